//! The two surfaces: cards hold controls, and stages hold pictures.

use egui::{
    Color32, Id, Rect, Role, ScrollArea, Sense, StrokeKind, Ui, UiBuilder, WidgetInfo, vec2,
};

use crate::editor::layout::{Cut, GAP, PADDING, control_row};
use crate::editor::theme::{self, Type, stroke};

const HEADING_HEIGHT: f32 = 44.0;

/// Returns the room beside the heading, and the room below it.
pub fn card(ui: &Ui, rect: Rect, heading: &str, color: Color32) -> (Rect, Rect) {
    ui.painter()
        .rect_filled(rect, theme::CARD_RADIUS, theme::CARD);
    let (beside, mut below) = head(ui, rect, heading, color);
    below.max.y -= 6.0;
    (beside, below.shrink2(vec2(6.0, 0.0)))
}

/// A dark surface for a picture. Returns the same two places as [`card`].
pub fn stage(ui: &Ui, rect: Rect, heading: &str) -> (Rect, Rect) {
    let (radius, edge) = (theme::CARD_RADIUS, stroke(1.0, theme::RULE));
    ui.painter()
        .rect(rect, radius, theme::WELL, edge, StrokeKind::Inside);
    let (beside, mut below) = head(ui, rect, heading, theme::MUTED);
    below.max.y -= 8.0;
    (beside, below.shrink2(vec2(PADDING, 0.0)))
}

fn head(ui: &Ui, mut rect: Rect, heading: &str, color: Color32) -> (Rect, Rect) {
    let row = control_row(rect.cut_top(HEADING_HEIGHT, 0.0)).shrink2(vec2(PADDING, 0.0));
    let pen = Type::Heading.ink(color);
    let taken = pen.left(ui.painter(), row.left_center(), heading);
    (row.with_min_x(taken.right() + PADDING), rect)
}

/// Gives painted text to assistive technology.
pub fn label(ui: &Ui, rect: Rect, id: &str, text: &str) {
    let response = ui.interact(rect, Id::unique(id), Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(Role::Label, true, text));
}

/// Messages, each in its colour, that scroll within `rect`.
pub fn paragraphs(ui: &mut Ui, id: &str, rect: Rect, texts: &[(Color32, &str)]) {
    let mut ui = ui.new_child(UiBuilder::new().id_salt(id).max_rect(rect));
    ui.shrink_clip_rect(rect);
    ScrollArea::vertical()
        .auto_shrink(false)
        .min_scrolled_height(0.0)
        .show(&mut ui, |ui| {
            for &(ink, text) in texts {
                let pen = Type::Label.ink(ink).within(rect.width() - GAP).rows(6);
                let size = vec2(rect.width(), pen.size(ui.painter(), text).y + 4.0);
                let (place, response) = ui.allocate_exact_size(size, Sense::hover());
                pen.left(ui.painter(), place.left_center(), text);
                response.widget_info(|| WidgetInfo::labeled(Role::Label, true, text));
            }
        });
}
