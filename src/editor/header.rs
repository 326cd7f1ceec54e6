//! The top row: the name, the pages, the preset and the output.

use egui::accesskit::Live;
use egui::{DragAndDrop, Id, Painter, Pos2, Rect, Role, Sense, Shape, Ui, WidgetInfo, vec2};

use super::files::{Command, Files};
use super::layout::{CONTROL_HEIGHT, Cut, GAP, control_row};
use super::pages::{Page, Pages};
use super::session::Session;
use super::theme::{self, Type, stroke};
use super::views::meter;
use super::widgets::{self, Button, Dial, Icon};
use crate::params::{Mode, Param};

const GAIN_WIDTH: f32 = 88.0;
const PRESETS_WIDTH: f32 = 270.0;

pub fn show(ui: &mut Ui, session: &mut Session, files: &mut Files, pages: &mut Pages, rect: Rect) {
    let name_end = logo(ui.painter(), rect.left_center(), session.mode());
    let mut row = rect.with_min_x(name_end + 12.0);
    let (meter, gain) = (
        row.cut_right(meter::WIDTH, 0.0),
        row.cut_right(GAIN_WIDTH, GAP),
    );
    let place = row.cut_right(PRESETS_WIDTH, 0.0);
    tabs(ui, session, files, pages, &mut control_row(row));
    presets(ui, session, files, control_row(place));
    if session.mode() == Mode::Instrument {
        widgets::knob(ui, session, gain, Dial::Inline, theme::BRASS, Param::Gain);
    }
    meter::show(ui, session, meter);
}

/// A string drawn aside by a pick, and the name. Returns where they end.
fn logo(painter: &Painter, left: Pos2, mode: Mode) -> f32 {
    let string = [vec2(2.0, 6.0), vec2(9.0, -7.0), vec2(26.0, 6.0)].map(|at| left + at);
    let at_rest = stroke(1.0, theme::BRASS.gamma_multiply(0.4));
    painter.line_segment([string[0], string[2]], at_rest);
    painter.add(Shape::line(string.into(), stroke(1.8, theme::BRASS)));
    for end in [string[0], string[2]] {
        painter.circle_filled(end, 2.2, theme::BRASS);
    }
    let pen = Type::Title.ink(theme::IVORY);
    let name = pen.left(painter, left + vec2(36.0, 0.0), "Tautline");
    if mode == Mode::Effect {
        let pen = Type::Title.ink(theme::BRASS);
        return pen
            .left(painter, name.right_center() + vec2(5.0, 0.0), "FX")
            .right();
    }
    name.right()
}

fn tabs(ui: &Ui, session: &mut Session, files: &mut Files, pages: &mut Pages, row: &mut Rect) {
    let painter = ui.painter();
    for &page in Page::tabs(session.mode()) {
        let (name, help) = page.name_and_help();
        let width = Type::Body.ink(theme::IVORY).size(painter, name).x;
        let rect = row.cut_left(width.round() + 14.0, 0.0);
        let response = ui.interact(rect, Id::unique(("tab", name)), Sense::click());
        // A source that is dragged over a tab opens its page, and with that its knobs.
        let is_dragged_over = DragAndDrop::has_any_payload(ui.ctx())
            && ui
                .input(|input| input.pointer.latest_pos())
                .is_some_and(|it| rect.contains(it));
        if response.clicked() || is_dragged_over {
            pages.turn_to(page, session, files);
        }
        let is_shown = pages.shown(files) == Some(page);
        response.widget_info(|| {
            WidgetInfo::selected(Role::Tab, true, is_shown, format!("{name} page"))
        });
        session.explain(&response, name, help);
        let ink = if is_shown || response.hovered() {
            theme::IVORY
        } else {
            theme::MUTED
        };
        if is_shown {
            painter.rect_filled(rect, 13.0, theme::RAISED);
        }
        Type::Body.ink(ink).centered(painter, rect.center(), name);
        if page.is_at_work(session) {
            painter.circle_filled(rect.center_bottom() + vec2(0.0, 5.0), 2.0, theme::PATINA);
        }
        widgets::focus_ring(ui, &response);
    }
}

fn presets(ui: &Ui, session: &mut Session, files: &mut Files, mut rect: Rect) {
    let save = Button::new("Save preset").text("Save");
    let save = save.show(ui, rect.cut_right(46.0, 0.5 * GAP));
    session.explain(&save, "Save", "Keeps this sound among your own presets");
    if save.clicked() {
        files.run(session, Command::AskName);
    }
    let painter = ui.painter();
    painter.rect_filled(rect, theme::CONTROL_RADIUS, theme::WELL);
    let arrows = [
        (
            "Previous preset",
            Icon::Left,
            rect.cut_left(CONTROL_HEIGHT, 0.0),
            -1,
        ),
        (
            "Next preset",
            Icon::Right,
            rect.cut_right(CONTROL_HEIGHT, 0.0),
            1,
        ),
    ];
    for (name, icon, place, step) in arrows {
        if Button::new(name).icon(icon).show(ui, place).clicked() {
            files.run(session, Command::Step(step));
        }
    }

    let response = ui.interact(rect, Id::unique("presets"), Sense::click());
    if response.clicked() {
        files.run(session, Command::Browse(!files.is_browsing()));
    }
    let mark = match session.saved().side.origin.is_unsaved {
        true => Some(" (unsaved)"),
        false => session.is_edited().then_some(" (edited)"),
    };
    let state = format!("{}{}", session.origin().name, mark.unwrap_or_default());
    response.widget_info(|| WidgetInfo {
        current_text_value: Some(state.clone()),
        ..WidgetInfo::labeled(Role::Button, true, "Presets")
    });
    // A screen reader says each preset that the arrow keys step to.
    let spoken = Id::unique("loaded preset");
    ui.interact(rect, spoken, Sense::hover()).widget_info(|| {
        WidgetInfo::labeled(
            Role::Status,
            true,
            format!("{} is loaded", session.origin().name),
        )
    });
    ui.ctx()
        .accesskit_node_builder(spoken, |node| node.set_live(Live::Polite));
    session.explain(&response, &state, "Click to browse the presets");
    let ink = if files.is_browsing() || response.hovered() {
        theme::BRASS
    } else {
        theme::IVORY
    };
    let pen = Type::Body.ink(ink).within(rect.width() - 10.0);
    let taken = pen.centered(painter, rect.center(), &session.origin().name);
    if mark.is_some() {
        painter.circle_filled(taken.right_center() + vec2(6.0, 0.0), 2.5, theme::BRASS);
    }
    widgets::focus_ring(ui, &response);
}
