//! Buttons, and the ring that shows the keyboard's focus.

use egui::{Color32, Id, Rect, Response, Role, Sense, StrokeKind, Ui, WidgetInfo};

use super::Icon;
use crate::editor::theme::{self, Type, stroke};

pub struct Button<'a> {
    name: &'a str,
    text: &'a str,
    icon: Option<Icon>,
    accent: Option<Color32>,
    is_enabled: bool,
    /// Whether what it switches is on, if it is a switch.
    lit: Option<bool>,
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
            lit: None,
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
        Self {
            lit: Some(is_lit),
            ..self
        }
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
        response.widget_info(|| WidgetInfo {
            selected: self.lit,
            ..WidgetInfo::labeled(Role::Button, self.is_enabled, self.name)
        });
        let is_hovered = response.hovered() && self.is_enabled;
        let is_lit = self.lit == Some(true);
        let accent = self
            .accent
            .or((is_lit && self.icon.is_none()).then_some(theme::BRASS));
        let (face, ink) = match (accent, is_hovered) {
            (Some(color), true) => (color.lerp_to_gamma(Color32::WHITE, 0.2), theme::WELL),
            (Some(color), false) => (color, theme::WELL),
            (None, true) => (theme::HOVERED, theme::IVORY),
            (None, false) if self.icon.is_some() => (Color32::TRANSPARENT, theme::MUTED),
            (None, false) => (theme::RAISED, theme::IVORY),
        };
        painter.rect_filled(rect, theme::CONTROL_RADIUS, face);
        if let Some(icon) = self.icon {
            icon.paint(
                &painter,
                rect.center(),
                if is_lit { theme::BRASS } else { ink },
            );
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
        let ring = stroke(1.5, theme::IVORY.gamma_multiply(0.8));
        let (rect, radius) = (response.rect, theme::CONTROL_RADIUS);
        ui.painter()
            .rect_stroke(rect, radius, ring, StrokeKind::Inside);
    }
}
