//! The folders that the file dialog offers: those of the last files that were used, and the user's own.

use std::fs;
use std::path::{Path, PathBuf};

use directories::UserDirs;

use crate::presets::{decode, write_text};

const RECENT_FOLDERS: usize = 6;

/// `list` is the file with a line for each recent folder.
fn recent(list: &Path) -> Vec<PathBuf> {
    decode(&fs::read(list).unwrap_or_default())
        .lines()
        .map(PathBuf::from)
        .collect()
}

/// The recent folders come first, the latest at the top. All of them exist.
pub fn read(list: &Path) -> Vec<PathBuf> {
    let (mut places, user) = (Vec::new(), UserDirs::new());
    let own = user.iter().flat_map(|it| {
        [
            Some(it.home_dir()),
            it.desktop_dir(),
            it.document_dir(),
            it.download_dir(),
            it.audio_dir(),
        ]
    });
    for folder in recent(list)
        .into_iter()
        .chain(own.flatten().map(Path::to_owned))
    {
        if folder.is_dir() && !places.contains(&folder) {
            places.push(folder);
        }
    }
    places
}

/// A list that cannot be written costs only the shortcut, so that is no error.
pub fn remember(list: &Path, folder: &Path) {
    let others = recent(list).into_iter().filter(|it| it != folder);
    let folders = [folder.to_owned()]
        .into_iter()
        .chain(others)
        .take(RECENT_FOLDERS);
    let lines: String = folders.map(|it| format!("{}\n", it.display())).collect();
    write_text(list, &lines).ok();
}
