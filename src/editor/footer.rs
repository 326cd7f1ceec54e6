//! The bottom row, with the help, the voices and the zoom; and the banner for errors.

use egui::{
    Align2, CursorIcon, Id, Rect, Role, Sense, StrokeKind, Ui, Vec2, WidgetInfo, pos2, vec2,
};

use super::layout::{CANVAS, Cut, GAP, MARGIN, PADDING, control_row};
use super::session::Session;
use super::theme::{self, Type, stroke};
use super::widgets::{self, Button, Icon};
use super::zoom;
use crate::patch::Mode;

const ZOOM_PERCENTS: [u8; 7] = [75, 90, 100, 125, 150, 175, 200];
const NOTICE_WIDTH: f32 = 640.0;
pub const WAITING: &str = "Waiting for the disk…";
const KNOB_HELP: &str =
    "Drag a knob, with Shift for fine steps. Double-click to reset it. Click its value to type one";

pub fn show(ui: &Ui, session: &mut Session, is_waiting: bool, mut rect: Rect) {
    let corner = rect.right_bottom() + vec2(MARGIN, 0.0);
    grip(
        ui,
        session,
        Rect::from_min_max(corner - Vec2::splat(MARGIN), corner),
    );
    zoom_menu(ui, session, control_row(rect.cut_right(56.0, GAP)));
    let painter = ui.painter();
    if session.mode == Mode::Instrument {
        let (place, voices) = (rect.cut_right(70.0, GAP), session.live.view.voices);
        let text = format!("{voices} voice{}", if voices == 1 { "" } else { "s" });
        let pen = Type::Label.ink(theme::MUTED);
        pen.right(painter, place.right_center(), &text);
        widgets::label(ui, place, "voices", &text);
    }
    let (help, ink) = match &session.help {
        _ if is_waiting => (WAITING, theme::FAINT),
        Some((name, help)) => {
            let pen = Type::Label.ink(theme::IVORY).within(0.5 * rect.width());
            let taken = pen.left(painter, rect.left_center(), name);
            rect.cut_left(taken.width(), 10.0);
            (help.as_str(), theme::MUTED)
        }
        None => (KNOB_HELP, theme::FAINT),
    };
    let pen = Type::Label.ink(ink).within(rect.width());
    pen.left(painter, rect.left_center(), help);
    widgets::label(ui, rect, "help", help);
}

fn zoom_menu(ui: &Ui, session: &mut Session, mut rect: Rect) {
    let response = ui.interact(rect, Id::unique("zoom"), Sense::click());
    response.widget_info(|| WidgetInfo::labeled(Role::ComboBox, true, "Zoom"));
    session.explain(
        &response,
        "Zoom",
        "The window's size, kept with the project",
    );
    let percent = (100.0 * zoom::shown(ui.ctx())).round() as u8;
    let names = ZOOM_PERCENTS.map(|percent| format!("{percent} %"));
    let chosen = ZOOM_PERCENTS.iter().position(|&it| it == percent);
    if let Some(index) = widgets::popup(&response, &names, chosen) {
        zoom::request(ui.ctx(), f32::from(ZOOM_PERCENTS[index]) / 100.0);
    }
    let ink = if response.hovered() {
        theme::IVORY
    } else {
        theme::MUTED
    };
    Icon::Up.paint(ui.painter(), rect.cut_right(12.0, 4.0).center(), ink);
    let pen = Type::Label.ink(ink);
    pen.right(ui.painter(), rect.right_center(), &format!("{percent} %"));
    widgets::focus_ring(ui, &response);
}

/// Many hosts give a plugin's window no frame to resize it by.
fn grip(ui: &Ui, session: &mut Session, rect: Rect) {
    let response = ui.interact(rect, Id::unique("grip"), Sense::DRAG);
    response.widget_info(|| WidgetInfo::labeled(Role::Splitter, true, "Resize"));
    session.explain(&response, "Resize", "Drag for any zoom from 75 to 200 %");
    // A frame in which the pointer has not moved may hold its place under an earlier zoom.
    if let Some(pointer) = response.interact_pointer_pos()
        && response.drag_delta() != Vec2::ZERO
    {
        let corner = (pointer.to_vec2() + 0.5 * rect.size()) * zoom::shown(ui.ctx());
        let zoom = corner.dot(CANVAS) / CANVAS.length_sq();
        zoom::request(ui.ctx(), (100.0 * zoom).round() / 100.0);
    }
    Icon::Grip.paint(ui.painter(), rect.center(), theme::FAINT);
    response.on_hover_and_drag_cursor(CursorIcon::ResizeNwSe);
}

/// Shows the last error at the top of `page` until it is dismissed.
pub fn notice(ui: &Ui, session: &mut Session, page: Rect) {
    let Some(text) = &session.notice else { return };
    let painter = ui.painter();
    let pen = Type::Body.ink(theme::IVORY).within(NOTICE_WIDTH).rows(6);
    let size = pen.layout(painter, text).size() + vec2(2.0 * PADDING + 30.0, 2.0 * PADDING - 4.0);
    let rect = Align2::CENTER_TOP.anchor_size(page.center_top() + vec2(0.0, GAP), size);
    ui.interact(rect, Id::unique("notice"), Sense::CLICK | Sense::DRAG)
        .widget_info(|| WidgetInfo::labeled(Role::Alert, true, text));
    let radius = theme::CARD_RADIUS;
    painter.add(ui.visuals().popup_shadow.as_shape(rect, radius));
    let (face, edge) = (theme::CARD.lerp_to_gamma(theme::ALARM, 0.12), theme::ALARM);
    painter.rect(rect, radius, face, stroke(1.0, edge), StrokeKind::Inside);
    pen.left(painter, rect.left_center() + vec2(PADDING, 1.0), text);
    let close =
        Rect::from_center_size(pos2(rect.right() - 21.0, rect.center().y), vec2(24.0, 24.0));
    if Button::new("Dismiss")
        .icon(Icon::Close)
        .show(ui, close)
        .clicked()
    {
        session.notice = None;
    }
}
