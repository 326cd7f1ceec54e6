//! The preset browser. It takes the page's place, so the keys below it can try each preset.

use egui::{Align2, Id, Key, Rect, Ui, Vec2, vec2};

use super::command::{Command, FileKind};
use super::filters;
use super::preset_list::{PresetList, Section, position};
use crate::editor::layout::{CONTROL_HEIGHT, Cut, GAP, PADDING, cell, columns};
use crate::editor::session::Session;
use crate::editor::theme::{self, Type};
use crate::editor::widgets::{self, Button, Field, Icon};
use crate::presets::{FileError, Preset};

/// The room at the right of a row, for the button that plays its phrase and for the scroll bar.
const PLAY_WIDTH: f32 = CONTROL_HEIGHT + 10.0;

/// While a dialog lies over the browser, the keys are the dialog's.
pub fn show(
    ui: &mut Ui,
    preset_list: &mut PresetList,
    session: &mut Session,
    rect: Rect,
    has_dialog: bool,
) -> Option<Command> {
    let mut left = columns(rect, 0..3);
    filters::locks(ui, session, &mut left);
    filters::sections(ui, preset_list, session.mode(), left);
    let middle = columns(rect, 3..9);
    let (mut beside, mut below) = widgets::stage(ui, middle, "Presets");
    let search = Field::new(Id::unique("search"), "Search").search();
    let place = beside.cut_right(240.0, 0.0);
    let search = search.show(ui, place, &mut preset_list.search);
    if search.changed() {
        preset_list.section = Section::All;
    }
    let is_pressed = |key| ui.input(|input| input.key_pressed(key));
    let is_taken = (search.has_focus() && is_pressed(Key::ArrowDown))
        || (search.lost_focus() && is_pressed(Key::Enter));
    if is_taken {
        search.surrender_focus();
    }
    let first = is_taken.then(|| {
        Some(Command::Load(
            preset_list.listed().first()?.preset.clone().into(),
        ))
    });
    below = below.expand2(vec2(PADDING - 6.0, 0.0));
    let chosen = if preset_list.section == Section::Broken {
        errors(ui, preset_list.errors(), below);
        None
    } else {
        filters::tags(ui, preset_list, &mut below);
        presets(ui, preset_list, session, below)
    };
    let asked = details(ui, preset_list, session, columns(rect, 9..12));
    let is_alone = !has_dialog && !ui.text_edit_focused();
    let by_key = ui.input(|input| {
        let keys = [
            (Key::ArrowUp, Command::Step(-1)),
            (Key::ArrowDown, Command::Step(1)),
            (Key::Escape, Command::Browse(false)),
        ];
        let mut keys = keys.into_iter().filter(|_| is_alone);
        keys.find_map(|(key, command)| input.key_pressed(key).then_some(command))
    });
    first.unwrap_or(chosen.or(asked).or(by_key))
}

fn presets(
    ui: &mut Ui,
    preset_list: &PresetList,
    session: &Session,
    rect: Rect,
) -> Option<Command> {
    let entries = preset_list.listed();
    if entries.is_empty() {
        let text = match preset_list.search.is_empty() && preset_list.tags.is_empty() {
            true if preset_list.section == Section::Favourites => {
                "Nothing here yet. Click the star before a preset"
            }
            true => "Nothing here yet. Save a sound to keep it",
            false => "No preset has these words and tags",
        };
        let pen = Type::Body.ink(theme::FAINT);
        pen.centered(ui.painter(), rect.center(), text);
    }
    let (loaded, mut chosen) = (position(&entries, session.origin()), None);
    let moved_to = widgets::if_moved(ui, "shown preset", loaded);
    widgets::list(
        ui,
        "presets",
        rect,
        entries.len(),
        moved_to,
        &mut |ui, index| {
            let (preset, is_own) = (entries[index].preset, entries[index].file.is_some());
            let mut note = format!(
                "{}{}",
                if is_own { "Yours  ·  " } else { "" },
                preset.family.name()
            );
            if let Some(program) = entries[index].program(session.saved()) {
                note += &format!("  ·  {}", program + 1);
            }
            ui.set_max_width(rect.width() - PLAY_WIDTH);
            let row = widgets::row(
                ui,
                Some(Icon::Blank),
                &preset.name,
                &note,
                loaded == Some(index),
            );
            let (is_favourite, whose) = (
                entries[index].star.is_some(),
                if is_own { "your " } else { "" },
            );
            let name = format!("Star {whose}{}", preset.name);
            let star = Button::new(&name)
                .icon(if is_favourite {
                    Icon::FullStar
                } else {
                    Icon::Star
                })
                .lit(is_favourite);
            let is_starred = widgets::row_button(ui, &row, star);
            let place = Rect::from_min_size(row.rect.right_top(), Vec2::splat(CONTROL_HEIGHT));
            if Button::new(&format!("Hear {whose}{}", preset.name))
                .icon(Icon::Play)
                .show(ui, place)
                .clicked()
            {
                chosen = Some(Command::Audition(Box::new(preset.clone())));
            } else if is_starred {
                chosen = Some(Command::Star(preset.name.clone(), !is_favourite));
            } else if row.double_clicked() && loaded == Some(index) {
                chosen = Some(Command::Browse(false));
            } else if row.clicked() {
                chosen = Some(Command::Load(Box::new(preset.clone())));
            }
        },
    );
    chosen
}

fn errors(ui: &mut Ui, errors: &[FileError], rect: Rect) {
    let advice = "Mend these files in a text editor, or take them out of the folder.";
    let errors: Vec<_> = errors.iter().map(FileError::to_string).collect();
    let mut texts = vec![(theme::MUTED, advice)];
    texts.extend(errors.iter().map(|error| (theme::ALARM, error.as_str())));
    widgets::paragraphs(ui, "errors", rect.shrink2(vec2(GAP, 0.0)), &texts);
}

/// The loaded preset, and what can be done with it.
fn details(
    ui: &Ui,
    preset_list: &PresetList,
    session: &mut Session,
    rect: Rect,
) -> Option<Command> {
    let heading = if session.is_edited() {
        "Edited"
    } else {
        "Loaded"
    };
    let (mut beside, below) = widgets::card(ui, rect, heading, theme::BRASS);
    let mut below = below.shrink2(vec2(GAP, 0.0));
    let close = beside
        .cut_right(CONTROL_HEIGHT, 0.0)
        .translate(vec2(5.0, 0.0));
    below.cut_bottom(GAP, 0.0);
    let general = below.cut_bottom(CONTROL_HEIGHT, GAP);
    let own = below.cut_bottom(CONTROL_HEIGHT, GAP);
    let vary = Button::new("Vary").show(ui, below.cut_bottom(CONTROL_HEIGHT, GAP));
    session.explain(
        &vary,
        "Vary",
        "Makes a neighbour of this sound. Undo takes it back",
    );
    describe(ui, session.origin(), below);

    let all = preset_list.all();
    let file = position(&all, session.origin()).and_then(|index| all[index].file);
    let file = || file.cloned().map(Box::new);
    let half = |row: Rect, index| {
        cell(row.expand2(vec2(0.5 * GAP, 0.0)), index, 2).shrink2(vec2(0.5 * GAP, 0.0))
    };
    let buttons = [
        (
            Button::new("Close the browser").icon(Icon::Close),
            close,
            Some(Command::Browse(false)),
        ),
        (
            Button::new("Rename…"),
            half(own, 0),
            file().map(Command::AskNewName),
        ),
        (
            Button::new("Delete…"),
            half(own, 1),
            file().map(Command::AskDelete),
        ),
        (
            Button::new("Open file…"),
            half(general, 0),
            Some(Command::Pick(FileKind::Preset)),
        ),
        (
            Button::new("Save…").accent(theme::BRASS),
            half(general, 1),
            Some(Command::AskName),
        ),
    ];
    let mut asked = vary.clicked().then_some(Command::Vary);
    for (button, place, command) in buttons {
        if button.enabled(command.is_some()).show(ui, place).clicked() {
            asked = command;
        }
    }
    asked
}

fn describe(ui: &Ui, preset: &Preset, mut rect: Rect) {
    let kind = Vec::from_iter(
        [preset.family.name()]
            .into_iter()
            .chain(preset.tags.iter().map(String::as_str)),
    )
    .join("  ·  ");
    widgets::label(
        ui,
        rect,
        "description",
        &format!("{}. {}", preset.name, preset.description),
    );
    let lines = [
        (Type::Display.ink(theme::IVORY).rows(2), &preset.name, 0.0),
        (Type::Label.ink(theme::FAINT).rows(2), &kind, PADDING),
        (
            Type::Body.ink(theme::MUTED).rows(10),
            &preset.description,
            0.0,
        ),
    ];
    for (pen, text, gap) in lines {
        let pen = pen.within(rect.width());
        let taken = pen.write(ui.painter(), rect.left_top(), Align2::LEFT_TOP, text);
        rect.cut_top(taken.height(), gap);
    }
}
