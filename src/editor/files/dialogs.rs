//! The dialogs. They lie inside the editor's window, so they hold up no host.

use egui::{Color32, Context, Frame, Id, Key, Modal, Rect, Ui};

use super::command::{Command, FileKind, Proposal};
use super::picker::Picker;
use crate::editor::layout::{CONTROL_HEIGHT, Cut, GAP, next_row};
use crate::editor::session::Session;
use crate::editor::theme::{self, Pen, Type};
use crate::editor::widgets::{self, Button, Field, select_all};
use crate::presets::{Family, Preset, UserPreset};

const WIDTH: f32 = 460.0;
const BUTTON_WIDTH: f32 = 84.0;

pub enum Dialog {
    /// Holds the name, the family and the description as they are entered, and the text of the tags.
    Save(Box<Preset>, String),
    Rename(Box<UserPreset>, String),
    Pick(Picker),
}

impl Dialog {
    pub fn show(&mut self, ctx: &Context, session: &Session) -> Option<Command> {
        let (title, verb) = self.title_and_verb();
        modal(ctx, session, &title, verb, theme::BRASS, &mut |ui| {
            self.contents(ui, session)
        })
    }

    fn title_and_verb(&self) -> (String, &'static str) {
        match self {
            Self::Save(..) => ("Save preset".to_owned(), "Save"),
            Self::Rename(..) => ("Rename preset".to_owned(), "Rename"),
            Self::Pick(picker) if picker.kind == FileKind::Recording => {
                ("Choose recordings, or a folder of them".to_owned(), "Match")
            }
            Self::Pick(picker) => (format!("Load a {}", picker.kind.noun()), "Open"),
        }
    }

    fn contents(&mut self, ui: &mut Ui, session: &Session) -> Proposal {
        match self {
            Self::Save(draft, tags) => {
                let is_name_entered = field(ui, "Name", &mut draft.name, true);
                family_menu(ui, draft);
                let entered = [
                    is_name_entered,
                    field(ui, "Tags", tags, false),
                    field(ui, "Description", &mut draft.description, false),
                ];
                draft.tags.clear();
                draft.add_tags(tags);
                let sound = session.as_preset(draft);
                Proposal {
                    command: is_named(&draft.name).then(|| Command::Save(sound.into())),
                    is_entered: entered.contains(&true),
                }
            }
            Self::Rename(file, name) => {
                let is_entered = field(ui, "Name", name, true);
                Proposal {
                    command: is_named(name).then(|| Command::Rename(file.clone(), name.clone())),
                    is_entered,
                }
            }
            Self::Pick(picker) => picker.show(ui),
        }
    }
}

fn is_named(name: &str) -> bool {
    !name.trim().is_empty()
}

/// Asked before something is destroyed.
pub struct Question {
    title: String,
    text: String,
    verb: &'static str,
    command: Command,
}

impl Question {
    pub fn replace(preset: Box<Preset>) -> Self {
        Self {
            title: format!("Replace “{}”?", preset.name.trim()),
            text: "You have a preset of this name. This sound takes its place for good.".into(),
            verb: "Replace",
            command: Command::Replace(preset),
        }
    }

    pub fn delete(file: Box<UserPreset>) -> Self {
        Self {
            title: format!("Delete “{}”?", file.preset.name),
            text: "Its file is deleted for good. Projects that use it keep their sound.".into(),
            verb: "Delete",
            command: Command::Delete(file),
        }
    }

    pub fn show(&self, ctx: &Context, session: &Session) -> Option<Command> {
        let mut contents = |ui: &mut Ui| {
            paragraph(ui, Type::Body.ink(theme::MUTED), &self.text);
            Proposal {
                command: Some(self.command.clone()),
                is_entered: false,
            }
        };
        modal(
            ctx,
            session,
            &self.title,
            self.verb,
            theme::ALARM,
            &mut contents,
        )
    }
}

/// Shows the contents between a title and two buttons, of which the main one says `verb`.
fn modal(
    ctx: &Context,
    session: &Session,
    title: &str,
    verb: &str,
    accent: Color32,
    contents: &mut dyn FnMut(&mut Ui) -> Proposal,
) -> Option<Command> {
    let frame = Frame::popup(&ctx.global_style()).inner_margin(20.0);
    let modal = Modal::new(Id::unique(("dialog", verb))).frame(frame);
    let shown = modal
        .backdrop_color(Color32::from_black_alpha(150))
        .show(ctx, |ui| {
            ui.set_width(WIDTH);
            paragraph(ui, Type::Title.ink(theme::IVORY), title);
            let Proposal {
                command,
                is_entered,
            } = contents(ui);
            if let Some(notice) = session.notice() {
                paragraph(ui, Type::Label.ink(theme::ALARM), notice);
            }
            ui.add_space(GAP);
            let mut buttons = next_row(ui, CONTROL_HEIGHT, 0.0);
            let main = Button::new(verb).accent(accent).enabled(command.is_some());
            let main = main.show(ui, buttons.cut_right(BUTTON_WIDTH, GAP));
            // The second half of a double click that opened the dialog is no answer to it.
            let is_confirmed = main.clicked() && !main.double_clicked();
            let cancel = Button::new("Cancel").show(ui, buttons.cut_right(BUTTON_WIDTH, GAP));
            if cancel.clicked() {
                Some(Command::Cancel)
            } else {
                command.filter(|_| is_confirmed || is_entered)
            }
        });
    let is_escaped = ctx.input(|input| input.key_pressed(Key::Escape));
    shown.inner.or(is_escaped.then_some(Command::Cancel))
}

fn paragraph(ui: &mut Ui, pen: Pen, text: &str) {
    let pen = pen.within(WIDTH).rows(6);
    let rect = next_row(ui, pen.size(ui.painter(), text).y, 12.0);
    pen.left(ui.painter(), rect.left_center(), text);
    widgets::label(ui, rect, text, text);
}

/// Writes a caption at the left of the next row, and returns the rest of the row.
fn captioned_row(ui: &mut Ui, name: &str) -> Rect {
    let mut rect = next_row(ui, CONTROL_HEIGHT + 2.0, GAP);
    let caption = rect.cut_left(80.0, 0.0).left_center();
    Type::Label
        .ink(theme::MUTED)
        .left(ui.painter(), caption, name);
    rect
}

fn family_menu(ui: &mut Ui, draft: &mut Preset) {
    let (rect, families) = (captioned_row(ui, "Family"), Family::all(draft.mode));
    let names = Vec::from_iter(families.iter().map(|it| it.name().to_owned()));
    let chosen = families
        .iter()
        .position(|it| *it == draft.family)
        .unwrap_or(0);
    if let (Some(picked), _) = widgets::list_button(ui, rect, "Family", &names, chosen) {
        draft.family = families[picked];
    }
}

/// Returns whether Enter was pressed in it.
fn field(ui: &mut Ui, name: &str, text: &mut String, is_first: bool) -> bool {
    let rect = captioned_row(ui, name);
    let id = Id::unique(("dialog field", name));
    if is_first && ui.memory(|memory| memory.focused().is_none()) {
        select_all(ui.ctx(), id, text);
    }
    let response = Field::new(id, name).show(ui, rect, text);
    if response.gained_focus() && !response.hovered() {
        select_all(ui.ctx(), id, text);
    }
    response.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter))
}
