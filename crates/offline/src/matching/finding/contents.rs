//! The takes in one recording, however long it is.

use std::ops::ControlFlow;

use super::recording::{Recording, in_pieces};
use super::take::Take;
use super::{held, struck};
use crate::matching::manner::Observation;
use crate::matching::music;
use crate::matching::signal::{best, peak};
use crate::matching::work::Watcher;
use crate::presets::{FileError, MAX_NOTES};

/// A piece whose peak is below this, −90 dBFS, is silent.
const SILENCE: f32 = 3e-5;
/// A take whose peak is below this share of the recording's, 40 dB, is a sound in a pause.
const FAINTEST: f32 = 0.01;
/// Two pieces may place one start this differently.
const SAME_START_SECONDS: f32 = 0.1;

pub struct Contents {
    /// There is at least one.
    pub takes: Vec<Take>,
    /// Whether they overlap. Only then are chords among them.
    pub is_music: bool,
    pub damage: Option<FileError>,
}

fn remove_faint(takes: &mut Vec<Take>) {
    let loudest = takes
        .iter()
        .map(|it| peak(&it.clip.samples))
        .fold(0.0, f32::max);
    takes.retain(|it| peak(&it.clip.samples) > FAINTEST * loudest);
}

impl Contents {
    pub fn of(
        recording: &impl Recording,
        is_bowed: bool,
        key: Option<u8>,
        watcher: &dyn Watcher,
    ) -> Result<Self, FileError> {
        let (label, find) = (
            recording.label(),
            if is_bowed { held::takes } else { struck::takes },
        );
        let (mut takes, mut cause, mut loudest) = (Vec::<Take>::new(), "is silent", 0.0);
        let (mut texture, mut last_start) = (music::Texture::default(), f32::MIN);
        let damage = in_pieces(recording, watcher, |piece| {
            let level = peak(&piece.clip.samples);
            match (level >= SILENCE).then(|| find(label, &piece.clip, key, watcher)) {
                Some(Ok(mut found)) => {
                    let own = piece.own_seconds.start - SAME_START_SECONDS..piece.own_seconds.end;
                    found.retain_mut(|take| {
                        take.start_seconds += piece.start_seconds;
                        take.start_seconds > last_start + SAME_START_SECONDS
                            && own.contains(&take.start_seconds)
                    });
                    last_start = found.last().map_or(last_start, |it| it.start_seconds);
                    remove_faint(&mut found);
                    texture.hear(&found);
                    takes.append(&mut found);
                    if texture.is_music() {
                        music::thin(&mut takes);
                    }
                }
                Some(Err(why)) if level > loudest => cause = why,
                _ => {}
            }
            loudest = level.max(loudest);
            if takes.len() > MAX_NOTES {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        })?;
        if takes.len() > MAX_NOTES {
            let cause = "has more notes than a voicing can hold; cut it into pieces";
            return Err(FileError::new(label, cause));
        }
        remove_faint(&mut takes);
        let is_music = texture.is_music();
        if !is_music && takes.extract_if(.., |it| it.is_chord).count() > 0 {
            cause = "has chords and no single note; play one string at a time";
        }
        if takes.is_empty() {
            return Err(FileError::new(label, cause));
        }
        let has_releases = recording.clues().has_releases;
        for take in &mut takes {
            take.observations = vec![Observation::of(take, has_releases)];
        }
        Ok(Self {
            takes,
            is_music,
            damage: damage.map(|it| FileError::new(label, it)),
        })
    }

    pub fn loudest(&self) -> Option<&Take> {
        best(&self.takes, |it| it.power())
    }
}
