//! The bottom row, with the help, undo, A/B, the set-up and the zoom.

use egui::{CursorIcon, Id, Rect, Role, Sense, Ui, Vec2, WidgetInfo, vec2};

use super::files::Files;
use super::layout::{CANVAS, CONTROL_HEIGHT, Cut, GAP, MARGIN, control_row};
use super::pages::{Page, Pages};
use super::session::{Session, Way};
use super::theme::{self, Type};
use super::widgets::{self, Button, Icon};
use super::zoom;
use crate::params::Mode;

const ZOOM_PERCENTS: [u8; 7] = [75, 90, 100, 125, 150, 175, 200];
pub const WAITING: &str = "Waiting for the disk…";
const KNOB_HELP: &str = "Drag a knob, with Shift for fine steps. Double-click for the preset's value. Right-click for a menu";

pub fn show(ui: &Ui, session: &mut Session, files: &mut Files, pages: &mut Pages, mut rect: Rect) {
    let corner = rect.right_bottom() + vec2(MARGIN, 0.0);
    grip(
        ui,
        session,
        Rect::from_min_max(corner - Vec2::splat(MARGIN), corner),
    );
    zoom_menu(ui, session, control_row(rect.cut_right(54.0, 0.0)));
    set_up(
        ui,
        session,
        files,
        pages,
        control_row(rect.cut_right(CONTROL_HEIGHT, 4.0)),
    );
    compare(
        ui,
        session,
        control_row(rect.cut_right(48.0, 4.0)).shrink2(vec2(0.0, 3.0)),
    );
    for (way, name, icon, help) in [
        (Way::Forward, "Redo", Icon::Redo, "Ctrl+Shift+Z or Ctrl+Y"),
        (
            Way::Back,
            "Undo",
            Icon::Undo,
            "Takes back the last edit or preset. Ctrl+Z",
        ),
    ] {
        let button = Button::new(name).icon(icon).enabled(session.can_go(way));
        let button = button.show(ui, control_row(rect.cut_right(24.0, 0.0)));
        session.explain(&button, name, help);
        if button.clicked() {
            session.go(way);
        }
    }
    rect.cut_right(GAP, 0.0);
    let painter = ui.painter();
    if session.mode() == Mode::Instrument {
        let (place, voices) = (rect.cut_right(56.0, GAP), session.view().voices);
        let text = format!("{voices} voice{}", if voices == 1 { "" } else { "s" });
        let pen = Type::Label.ink(theme::MUTED);
        pen.right(painter, place.right_center(), &text);
        widgets::label(ui, place, "voices", &text);
    }
    if session.live().limiter_light > 0.0 {
        Type::Label.ink(theme::ALARM).right(
            painter,
            rect.cut_right(48.0, GAP).right_center(),
            "Limiting",
        );
    }
    let (help, ink) = match session.help() {
        _ if files.is_busy() => (WAITING, theme::FAINT),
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

fn set_up(ui: &Ui, session: &mut Session, files: &mut Files, pages: &mut Pages, rect: Rect) {
    let (name, help) = Page::Setup.name_and_help();
    let is_shown = pages.shown(files) == Some(Page::Setup);
    let label = format!("{name} page");
    let button = Button::new(&label)
        .icon(Icon::Sliders)
        .lit(is_shown)
        .show(ui, rect);
    session.explain(&button, name, help);
    if button.clicked() {
        let page = if is_shown {
            pages.before_set_up()
        } else {
            Page::Setup
        };
        pages.turn_to(page, session, files);
    }
}

fn compare(ui: &Ui, session: &mut Session, rect: Rect) {
    let side = usize::from(session.is_on_b());
    let (chosen, response) = widgets::options(ui, rect, "Sound", &["A", "B"], side, theme::BRASS);
    let help = "Two sounds to switch between. Right-click to copy this one to the other side";
    session.explain(&response, "Compare", help);
    if chosen.is_some_and(|chosen| chosen != side) {
        session.switch_sides();
    }
    if widgets::context_menu(&response, &[(["Copy A to B", "Copy B to A"][side], ())]).is_some() {
        session.copy_to_other_side();
    }
}

fn zoom_menu(ui: &Ui, session: &mut Session, mut rect: Rect) {
    let response = ui.interact(rect, Id::unique("zoom"), Sense::click());
    session.explain(
        &response,
        "Zoom",
        "The window's size, kept with the project",
    );
    let percent = (100.0 * ui.ctx().zoom_factor()).round() as u8;
    response.widget_info(|| WidgetInfo {
        current_text_value: Some(format!("{percent} %")),
        ..WidgetInfo::labeled(Role::ComboBox, true, "Zoom")
    });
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
    // A frame in which the pointer has not moved may hold its place under an earlier zoom. One
    // in which it moves and lets go has no drag, and still counts.
    if let Some(pointer) = response.interact_pointer_pos()
        && (response.dragged() || response.drag_stopped())
        && ui.input(|input| input.pointer.delta() != Vec2::ZERO)
    {
        let corner = (pointer.to_vec2() + 0.5 * rect.size()) * ui.ctx().zoom_factor();
        let zoom = corner.dot(CANVAS) / CANVAS.length_sq();
        zoom::request(ui.ctx(), (100.0 * zoom).round() / 100.0);
    }
    Icon::Grip.paint(ui.painter(), rect.center(), theme::FAINT);
    response.on_hover_and_drag_cursor(CursorIcon::ResizeNwSe);
}
