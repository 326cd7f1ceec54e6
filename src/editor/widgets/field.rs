//! A line of text to type in.

use egui::text::{CCursor, CCursorRange};
use egui::{Align2, Context, Frame, Id, Key, Rect, Response, StrokeKind, TextEdit, Ui, vec2};

use super::Icon;
use crate::editor::layout::Cut;
use crate::editor::theme::{self, Type, stroke};

pub struct Field<'a> {
    id: Id,
    name: &'a str,
    is_compact: bool,
    is_search: bool,
    hint: &'a str,
}

impl<'a> Field<'a> {
    pub fn new(id: Id, name: &'a str) -> Self {
        Self {
            id,
            name,
            is_compact: false,
            is_search: false,
            hint: "",
        }
    }

    /// Small enough to stand under a knob.
    pub fn compact(mut self) -> Self {
        self.is_compact = true;
        self
    }

    /// With a lens, and its name inside while it is empty.
    pub fn search(mut self) -> Self {
        self.is_search = true;
        Self {
            hint: self.name,
            ..self
        }
    }

    /// With this inside while it is empty.
    pub fn hint(self, hint: &'a str) -> Self {
        Self { hint, ..self }
    }

    /// Shows a stored text. Returns what was typed over it once the field loses the focus, unless Escape has ended that.
    pub fn edit(self, ui: &mut Ui, rect: Rect, stored: &str) -> (Option<String>, Response) {
        let id = self.id;
        let mut text = ui
            .data_mut(|data| data.remove_temp(id))
            .unwrap_or_else(|| stored.to_owned());
        let field = self.show(ui, rect, &mut text);
        if field.has_focus() {
            ui.data_mut(|data| data.insert_temp(id, text));
            return (None, field);
        }
        (
            Some(text)
                .filter(|it| it != stored && !ui.input(|input| input.key_pressed(Key::Escape))),
            field,
        )
    }

    pub fn show(self, ui: &mut Ui, rect: Rect, text: &mut String) -> Response {
        let border = if ui.memory(|memory| memory.has_focus(self.id)) {
            theme::BRASS
        } else {
            theme::RAISED
        };
        let (radius, border) = (theme::CONTROL_RADIUS, stroke(1.0, border));
        ui.painter()
            .rect(rect, radius, theme::WELL, border, StrokeKind::Inside);
        let (role, align, inset) = if self.is_compact {
            (Type::Label, Align2::CENTER_CENTER, 2.0)
        } else {
            (Type::Body, Align2::LEFT_CENTER, 8.0)
        };
        let mut inner = rect.shrink2(vec2(inset, 0.0));
        if self.is_search {
            Icon::Search.paint(
                ui.painter(),
                inner.cut_left(12.0, 6.0).center(),
                theme::FAINT,
            );
        }
        let edit = TextEdit::singleline(text)
            .id(self.id)
            .frame(Frame::NONE)
            .font(role.font())
            .text_color(theme::IVORY)
            .hint_text(self.hint.to_owned())
            .align(align)
            .desired_width(inner.width())
            .min_size(inner.size());
        ui.place(inner, edit).accessible_name(self.name)
    }
}

/// Gives a field the focus, so that typing replaces its text.
pub fn select_all(ctx: &Context, id: Id, text: &str) {
    let mut state = TextEdit::load_state(ctx, id).unwrap_or_default();
    let all = CCursorRange::two(CCursor::new(0), CCursor::new(text.chars().count()));
    state.cursor.set_char_range(Some(all));
    state.store(ctx, id);
    ctx.memory_mut(|memory| memory.request_focus(id));
}
