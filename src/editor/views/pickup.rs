//! The pickup, which is dragged along under the strings.

use egui::{CursorIcon, Id, Rect, Sense, Ui, WidgetInfo, pos2, vec2};

use super::pick::slide;
use crate::editor::session::Session;
use crate::editor::theme::{self, stroke};
use crate::editor::widgets;
use crate::params::Param;

/// `span` runs from the bridge to the nut. The handle lies in `track`, below it.
pub fn show(ui: &Ui, session: &mut Session, span: Rect, track: Rect) {
    let param = Param::PickupPosition;
    let response = ui.interact(
        track.with_max_x(span.center().x + 16.0),
        Id::unique("pickup"),
        Sense::click_and_drag(),
    );
    slide(&response, session, param, span);
    let (name, percent) = ("Pickup under the strings", session.patch()[param]);
    response.widget_info(|| WidgetInfo::slider(true, percent.into(), name));
    session.explain(&response, name, &session.help_on(param));
    widgets::focus_ring(ui, &response);

    let color = if response.hovered() || response.dragged() {
        theme::IVORY
    } else {
        theme::COPPER
    };
    let x = span.left() + session.patch().fraction(param) * span.width();
    let painter = session.painter_for(ui, param);
    let field = color.gamma_multiply(0.12 * session.patch().fraction(Param::Pickup));
    painter.vline(x, span.y_range(), stroke(12.0, field));
    let handle = Rect::from_center_size(pos2(x, track.center().y), vec2(20.0, 9.0));
    painter.rect_filled(handle, 4.5, color);
    for pole in [-5.0, 0.0, 5.0] {
        painter.circle_filled(handle.center() + vec2(pole, 0.0), 1.2, theme::WELL);
    }
    response.on_hover_and_drag_cursor(CursorIcon::ResizeHorizontal);
}
