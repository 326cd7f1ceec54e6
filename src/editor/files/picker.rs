//! A browser of folders inside the window. A system's own dialog blocks the host, or crashes it.

use std::fs;
use std::path::{Path, PathBuf};

use egui::{Id, Key, Ui};

use super::command::{Command, FileKind, Proposal};
use crate::editor::layout::{CONTROL_HEIGHT, Cut, GAP, next_row};
use crate::editor::theme::{self, Type};
use crate::editor::widgets::{self, Button, Field, Icon};
use crate::matching::is_audio;
use crate::presets::FileError;

const VISIBLE_ROWS: f32 = 10.0;

#[derive(Default)]
pub struct Folder {
    pub path: PathBuf,
    /// Folders first, then the files of the wanted kind, each by name.
    items: Vec<Item>,
}

struct Item {
    is_folder: bool,
    name: String,
    path: PathBuf,
}

impl Folder {
    pub fn read(path: &Path, kind: FileKind) -> Result<Self, FileError> {
        let entries = fs::read_dir(path).map_err(|error| FileError::io(path, "read", &error))?;
        let item = |entry: fs::DirEntry| Item {
            is_folder: entry.path().is_dir(),
            name: entry.file_name().to_string_lossy().into_owned(),
            path: entry.path(),
        };
        let mut items: Vec<_> = entries.flatten().map(item).collect();
        items.retain(|item| {
            !item.name.starts_with('.') && (item.is_folder || kind.includes(&item.path))
        });
        items.sort_by_cached_key(|item| (!item.is_folder, item.name.to_lowercase()));
        let path = path.to_owned();
        Ok(Self { path, items })
    }

    fn has_file(&self, path: &Path) -> bool {
        self.items.iter().any(|it| it.path == path && !it.is_folder)
    }
}

pub struct Picker {
    pub kind: FileKind,
    /// The folders that are one click away.
    pub places: Vec<PathBuf>,
    folder: Folder,
    /// The folder's path, or whatever has been typed or pasted over it.
    typed: String,
    filter: String,
    /// One file or folder; or of recordings, any number of files.
    chosen: Vec<PathBuf>,
}

impl Picker {
    pub fn new(kind: FileKind) -> Self {
        Self {
            kind,
            places: Vec::new(),
            folder: Folder::default(),
            typed: String::new(),
            filter: String::new(),
            chosen: Vec::new(),
        }
    }

    pub fn home() -> PathBuf {
        let dirs = directories::BaseDirs::new();
        dirs.map_or_else(|| "/".into(), |dirs| dirs.home_dir().to_owned())
    }

    pub fn enter(&mut self, folder: Folder) {
        *self = Self {
            typed: folder.path.display().to_string(),
            folder,
            places: std::mem::take(&mut self.places),
            ..Self::new(self.kind)
        };
    }

    pub fn show(&mut self, ui: &mut Ui) -> Proposal {
        let mut top = next_row(ui, CONTROL_HEIGHT + 2.0, GAP);
        let parent = self.folder.path.parent().map(Path::to_owned);
        let up = Button::new("Parent folder").icon(Icon::Up);
        let up = up
            .enabled(parent.is_some())
            .show(ui, top.cut_left(28.0, 4.0));
        let mut opened = parent.filter(|_| up.clicked());

        let places = Button::new("Places and recent folders").icon(Icon::Down);
        let places = places.show(ui, top.cut_left(28.0, 4.0));
        let name = |path: &PathBuf| {
            path.file_name()
                .unwrap_or(path.as_os_str())
                .display()
                .to_string()
        };
        if let Some(index) =
            widgets::popup(&places, &Vec::from_iter(self.places.iter().map(name)), None)
        {
            opened = Some(self.places[index].clone());
        }
        let filter = top.cut_right(120.0, 4.0);
        let path = Field::new(Id::unique("path"), "Path").show(ui, top, &mut self.typed);
        if path.changed() {
            // Windows copies a path with quotes around it.
            self.chosen = vec![self.folder.path.join(self.typed.trim().trim_matches('"'))];
        }
        if path.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter)) {
            opened = self.chosen.first().cloned();
        }
        let field = Field::new(Id::unique("filter"), "Filter").search();
        field.show(ui, filter, &mut self.filter);

        let asked = self.show_items(ui);
        let open = |path| Command::Open(self.kind, path);
        let asked = asked.or(opened.map(open));
        let is_entered = asked.is_some();
        let command = match self.kind {
            _ if is_entered => asked,
            FileKind::Recording if self.chosen.is_empty() => {
                Some(Command::Match(vec![self.folder.path.clone()]))
            }
            FileKind::Recording => Some(Command::Match(self.chosen.clone())),
            _ => self.chosen.first().cloned().map(open),
        };
        Proposal {
            command,
            is_entered,
        }
    }

    fn show_items(&mut self, ui: &mut Ui) -> Option<Command> {
        let rect = next_row(ui, VISIBLE_ROWS * CONTROL_HEIGHT + GAP, 12.0);
        ui.painter()
            .rect_filled(rect, theme::CONTROL_RADIUS, theme::WELL);
        let filter = self.filter.to_lowercase();
        let mut items: Vec<_> = self.folder.items.iter().collect();
        items.retain(|item| item.name.to_lowercase().contains(&filter));
        if items.is_empty() {
            let text = format!("No folder and no {} here", self.kind.noun());
            let pen = Type::Body.ink(theme::FAINT);
            pen.centered(ui.painter(), rect.center(), &text);
        }
        let (mut opened, rect) = (None, rect.shrink(0.5 * GAP));
        // Each folder has a list of its own, so that each keeps its own scroll position.
        let id = self.folder.path.to_string_lossy();
        widgets::list(ui, &id, rect, items.len(), None, &mut |ui, index| {
            let item = items[index];
            let icon = match item.is_folder {
                true => Icon::Folder,
                false if is_audio(&item.path) => Icon::Blank,
                false => Icon::File,
            };
            let is_chosen = self.chosen.contains(&item.path);
            let row = widgets::row(ui, Some(icon), &item.name, "", is_chosen);
            let play = format!("Play {}", item.name);
            if matches!(icon, Icon::Blank)
                && widgets::row_button(ui, &row, Button::new(&play).icon(Icon::Play))
            {
                opened = Some(Command::Hear(item.path.clone()));
            }
            if !row.clicked() {
                return;
            }
            if self.kind == FileKind::Recording && !item.is_folder {
                self.chosen
                    .retain(|path| *path != item.path && self.folder.has_file(path));
                self.chosen.extend((!is_chosen).then(|| item.path.clone()));
            } else if is_chosen {
                // A second click on the same row, however slow, opens it.
                opened = Some(Command::Open(self.kind, item.path.clone()));
            } else {
                self.chosen = vec![item.path.clone()];
            }
        });
        opened
    }
}
