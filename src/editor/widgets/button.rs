//! Buttons and the rows of lists.

use egui::{
    AsIdSalt, Color32, Id, Rect, Response, Role, ScrollArea, Sense, StrokeKind, Ui, UiBuilder,
    WidgetInfo, vec2,
};

use super::Icon;
use crate::editor::layout::{CONTROL_HEIGHT, Cut};
use crate::editor::theme::{self, Type, stroke};

pub struct Button<'a> {
    name: &'a str,
    text: &'a str,
    icon: Option<Icon>,
    accent: Option<Color32>,
    is_enabled: bool,
    is_lit: bool,
}

impl<'a> Button<'a> {
    /// No two buttons of one layer have the same name.
    pub fn new(name: &'a str) -> Self {
        Self {
            name,
            text: name,
            icon: None,
            accent: None,
            is_enabled: true,
            is_lit: false,
        }
    }

    /// Shows something shorter than the name.
    pub fn text(self, text: &'a str) -> Self {
        Self { text, ..self }
    }

    /// Shows a sign, without a face until it is hovered.
    pub fn icon(self, icon: Icon) -> Self {
        let icon = Some(icon);
        Self { icon, ..self }
    }

    pub fn accent(self, color: Color32) -> Self {
        let accent = Some(color);
        Self { accent, ..self }
    }

    pub fn enabled(self, is_enabled: bool) -> Self {
        Self { is_enabled, ..self }
    }

    /// Shows that what it switches is on.
    pub fn lit(self, is_lit: bool) -> Self {
        Self { is_lit, ..self }
    }

    pub fn show(self, ui: &Ui, rect: Rect) -> Response {
        let mut painter = ui.painter().clone();
        let sense = if self.is_enabled {
            Sense::click()
        } else {
            painter.multiply_opacity(theme::DIMMED);
            Sense::hover()
        };
        let response = ui.interact(rect, Id::unique((ui.layer_id(), self.name)), sense);
        response.widget_info(|| WidgetInfo::labeled(Role::Button, self.is_enabled, self.name));
        let is_hovered = response.hovered() && self.is_enabled;
        let (face, ink) = match (self.accent, is_hovered) {
            (Some(color), true) => (color.lerp_to_gamma(Color32::WHITE, 0.2), theme::WELL),
            (Some(color), false) => (color, theme::WELL),
            (None, true) => (theme::HOVERED, theme::IVORY),
            (None, false) if self.icon.is_some() => (Color32::TRANSPARENT, theme::MUTED),
            (None, false) => (theme::RAISED, theme::IVORY),
        };
        let ink = if self.is_lit { theme::BRASS } else { ink };
        painter.rect_filled(rect, theme::CONTROL_RADIUS, face);
        if let Some(icon) = self.icon {
            icon.paint(&painter, rect.center(), ink);
        } else {
            let pen = Type::Label.ink(ink).within(rect.width() - 8.0);
            pen.centered(&painter, rect.center(), self.text);
        }
        focus_ring(ui, &response);
        response
    }
}

/// Shows where the keyboard's focus is, unless the pointer has just put it there.
pub fn focus_ring(ui: &Ui, response: &Response) {
    if response.has_focus() && !response.hovered() {
        let ring = stroke(1.0, theme::IVORY.gamma_multiply(0.3));
        let (rect, radius) = (response.rect, theme::CONTROL_RADIUS);
        ui.painter()
            .rect_stroke(rect, radius, ring, StrokeKind::Inside);
    }
}

/// The next row of a list, with a note at its right.
pub fn row(ui: &mut Ui, icon: Option<Icon>, name: &str, note: &str, is_chosen: bool) -> Response {
    let size = vec2(ui.available_width(), CONTROL_HEIGHT);
    let (rect, response) = ui.allocate_exact_size(size, Sense::click());
    response.widget_info(|| WidgetInfo::selected(Role::Button, true, is_chosen, name));
    let painter = ui.painter();
    let (face, ink) = match (is_chosen, response.hovered()) {
        (true, _) => (theme::BRASS.gamma_multiply(0.14), theme::BRASS),
        (false, true) => (theme::IVORY.gamma_multiply(0.06), theme::IVORY),
        (false, false) => (Color32::TRANSPARENT, theme::IVORY),
    };
    painter.rect_filled(rect, theme::CONTROL_RADIUS, face);
    let mut inner = rect.shrink2(vec2(10.0, 0.0));
    if let Some(icon) = icon {
        icon.paint(painter, inner.cut_left(12.0, 8.0).center(), theme::FAINT);
    }
    let pen = Type::Label.ink(theme::FAINT).within(0.4 * inner.width());
    let note = pen.right(painter, inner.right_center(), note);
    let pen = Type::Body
        .ink(ink)
        .within(inner.width() - note.width() - 4.0);
    pen.left(painter, inner.left_center(), name);
    focus_ring(ui, &response);
    response
}

/// A list's chosen row, in the frame in which that has changed, to bring it into view.
pub fn if_moved(ui: &Ui, id: &str, chosen: Option<usize>) -> Option<usize> {
    ui.data_mut(|data| {
        let shown = data.get_temp_mut_or_default::<Option<usize>>(Id::unique(id));
        chosen.filter(|_| std::mem::replace(shown, chosen) != chosen)
    })
}

/// A list that scrolls within `rect`, and lays out only the rows that show.
pub fn list(
    ui: &mut Ui,
    id: impl AsIdSalt,
    rect: Rect,
    count: usize,
    bring_into_view: Option<usize>,
    mut show_row: impl FnMut(&mut Ui, usize),
) {
    let mut ui = ui.new_child(UiBuilder::new().id_salt(id).max_rect(rect));
    ui.shrink_clip_rect(rect);
    let area = ScrollArea::vertical().auto_shrink(false);
    area.show_rows(&mut ui, CONTROL_HEIGHT, count, |ui, rows| {
        if let Some(index) = bring_into_view {
            let top = ui.max_rect().top() + (index as f32 - rows.start as f32) * CONTROL_HEIGHT;
            let row = Rect::from_x_y_ranges(rect.x_range(), top..=top + CONTROL_HEIGHT);
            ui.scroll_to_rect(row, None);
        }
        for index in rows {
            show_row(ui, index);
        }
    });
}
