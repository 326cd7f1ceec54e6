//! What decides which presets the browser lists, and how much of them is loaded: families, tags and locks.

use egui::{Rect, Ui, vec2};

use super::preset_list::{PresetList, Section};
use crate::editor::layout::{CONTROL_HEIGHT, Cut, GAP, cell};
use crate::editor::session::Session;
use crate::editor::theme::{self, Type};
use crate::editor::widgets::{self, Button};
use crate::link::Lock;
use crate::params::{Mode, same_name};
use crate::presets::Family;

const TAG_HEIGHT: f32 = 22.0;
const TAG_GAP: f32 = 5.0;
/// Tags that find no room in these rows can still be searched for.
const TAG_ROWS: usize = 2;

pub fn sections(ui: &mut Ui, preset_list: &mut PresetList, mode: Mode, rect: Rect) {
    let (_, below) = widgets::card(ui, rect, "Families", theme::MUTED);
    let mut sections = vec![
        ("All".to_owned(), Section::All),
        ("Favourites".to_owned(), Section::Favourites),
        ("Yours".to_owned(), Section::User),
    ];
    if !preset_list.errors().is_empty() {
        sections.push(("Unreadable files".to_owned(), Section::Broken));
    }
    sections.extend(
        Family::all(mode)
            .iter()
            .map(|it| (it.name().to_owned(), Section::Family(*it))),
    );
    let (found, mut chosen) = (preset_list.found(), None);
    widgets::list(
        ui,
        "sections",
        below,
        sections.len(),
        None,
        &mut |ui, index| {
            let (name, section) = &sections[index];
            let count = match section {
                Section::Broken => preset_list.errors().len(),
                _ => found.iter().filter(|entry| entry.is_in(section)).count(),
            };
            if widgets::row(
                ui,
                None,
                name,
                &count.to_string(),
                preset_list.section == *section,
            )
            .clicked()
            {
                chosen = Some(section.clone());
            }
        },
    );
    if let Some(section) = chosen {
        preset_list.section = section;
    }
}

/// Takes its rows from the top of `rect`.
pub fn tags(ui: &Ui, preset_list: &mut PresetList, rect: &mut Rect) {
    let mut offered = preset_list.offered_tags().into_iter().peekable();
    for _ in 0..TAG_ROWS {
        let mut row = rect.cut_top(TAG_HEIGHT, TAG_GAP).shrink2(vec2(6.0, 0.0));
        let width =
            |tag: &str| (Type::Label.ink(theme::IVORY).size(ui.painter(), tag).x + 20.0).min(160.0);
        while let Some(tag) = offered.next_if(|tag| width(tag) <= row.width()) {
            let (chosen, name) = (
                preset_list.tags.iter().position(|it| same_name(it, &tag)),
                format!("Tag {tag}"),
            );
            if Button::new(&name)
                .text(&tag)
                .lit(chosen.is_some())
                .show(ui, row.cut_left(width(&tag), TAG_GAP))
                .clicked()
            {
                match chosen {
                    Some(index) => _ = preset_list.tags.remove(index),
                    None => preset_list.tags.push(tag),
                }
            }
        }
    }
}

/// Takes its card from the bottom of `rect`.
pub fn locks(ui: &Ui, session: &mut Session, rect: &mut Rect) {
    let pairs = Lock::all(session.mode()).chunks(2);
    let height = 52.0 + pairs.len() as f32 * (CONTROL_HEIGHT + TAG_GAP);
    let (_, mut below) = widgets::card(
        ui,
        rect.cut_bottom(height, GAP),
        "Keep while browsing",
        theme::MUTED,
    );
    for pair in pairs {
        let row = below
            .cut_top(CONTROL_HEIGHT, TAG_GAP)
            .shrink2(vec2(GAP, 0.0));
        for (index, &lock) in pair.iter().enumerate() {
            let (is_locked, name) = (
                session.saved().locks.contains(&lock),
                format!("Lock {}", lock.name()),
            );
            let place = cell(row, index, 2).shrink2(vec2(0.5 * TAG_GAP, 0.0));
            let response = Button::new(&name)
                .text(lock.name())
                .lit(is_locked)
                .show(ui, place);
            session.explain(
                &response,
                &name,
                "Keeps this part of the sound as it is when another preset is loaded",
            );
            if response.clicked() {
                session
                    .edit_saved(|saved| _ = saved.locks.insert(lock) || saved.locks.remove(&lock));
            }
        }
    }
}
