//! Files that are dropped on the window. Their names say what they are.

use std::path::PathBuf;

use super::command::FileKind;
use crate::params::Mode;
use crate::presets::{FileError, Preset, Tuning};

/// What a drop has brought. If a file cannot be read, it brings nothing.
#[derive(Default)]
pub struct Dropped {
    pub preset: Option<Preset>,
    pub tuning: Option<Tuning>,
    /// Files and folders.
    pub recordings: Vec<PathBuf>,
    /// A message about the files that are of no use.
    pub refusal: Option<String>,
}

/// What the window takes, as the end of a sentence.
pub const WANTED: &str = "a preset, a scale, a key map, or recordings to match";

impl Dropped {
    /// A scale or a key map joins the `heard` tuning.
    pub fn read(mut paths: Vec<PathBuf>, mode: Mode, heard: &Tuning) -> Result<Self, FileError> {
        let mut dropped = Self::default();
        let is_recording = |path: &mut PathBuf| path.is_dir() || FileKind::Recording.includes(path);
        dropped
            .recordings
            .extend(paths.extract_if(.., is_recording));
        let mut only = |kind: FileKind| match &Vec::from_iter(
            paths.extract_if(.., |it| kind.includes(it)),
        )[..]
        {
            [_, second, ..] => Err(FileError::new(
                second,
                format!("is a second {}; drop one at a time", kind.noun()),
            )),
            one => Ok(one.first().cloned()),
        };
        if let Some(path) = only(FileKind::Preset)? {
            dropped.preset = Some(Preset::load(&path, mode)?);
        }
        if let Some(path) = only(FileKind::Scale)? {
            (dropped.tuning.get_or_insert_with(|| heard.clone())).load_scale(&path)?;
        }
        if let Some(path) = only(FileKind::KeyMap)? {
            (dropped.tuning.get_or_insert_with(|| heard.clone())).load_keymap(&path)?;
        }
        dropped.refusal = paths.first().map(|first| {
            let name = first.file_name().unwrap_or(first.as_os_str()).display();
            let others = match paths.len() {
                1 => String::new(),
                count => format!(" and {} more", count - 1),
            };
            format!("{name}{others} cannot be used here.\nDrop {WANTED}.")
        });
        Ok(dropped)
    }
}
