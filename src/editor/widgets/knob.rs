//! The knob, with its caption and a value that can be typed.

use egui::{
    Color32, CursorIcon, DragAndDrop, Id, Key, Pos2, Rect, Response, Role, Sense, Ui, Vec2,
    WidgetInfo, pos2, vec2,
};

use super::context_menu::take_typed;
use super::dial::{paint_dial, paint_reach};
use super::{Field, adjust, describe, focus_ring, select_all, travel_by_drag};
use crate::editor::layout::{Cut, GAP, cell};
use crate::editor::session::Session;
use crate::editor::theme::{self, Pen, Type, stroke};
use crate::editor::{labels, readouts};
use crate::params::Param;
use crate::sound::{Source, Target};

/// The drag that turns a knob from end to end.
const FULL_DRAG: f32 = 220.0;
/// The drag from one value to the next on a knob with few values.
const STEP_DRAG: f32 = 36.0;
const FIELD_WIDTH: f32 = 72.0;
const LISTED_VALUE_WIDTH: f32 = 54.0;
const TEXT_HEIGHT: f32 = 16.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Dial {
    /// For the few controls of the first page.
    Huge,
    Large,
    Small,
    /// With the caption and the value at its right.
    Inline,
    /// With the caption and the value on one line.
    Listed,
    /// With only the value at its right, under the heading of a column.
    Tabled,
}

/// Knobs side by side, at equal distances.
pub fn knobs(
    ui: &mut Ui,
    session: &mut Session,
    row: Rect,
    dial: Dial,
    color: Color32,
    params: &[Param],
) {
    for (index, &param) in params.iter().enumerate() {
        let rect = cell(row, index, params.len());
        knob(ui, session, rect, dial, color, param);
    }
}

/// Knobs one under another, for a narrow card.
pub fn knob_list(ui: &mut Ui, session: &mut Session, rect: Rect, color: Color32, params: &[Param]) {
    let mut rest = rect.shrink2(vec2(GAP, 0.0)).with_max_y(rect.bottom() - 4.0);
    let height = rest.height() / params.len() as f32;
    for &param in params {
        let line = rest.cut_top(height, 0.0);
        knob(ui, session, line, Dial::Listed, color, param);
    }
}

pub fn knob(
    ui: &mut Ui,
    session: &mut Session,
    rect: Rect,
    dial: Dial,
    color: Color32,
    param: Param,
) {
    captioned_knob(
        ui,
        session,
        rect,
        (dial, color),
        param,
        labels::caption(param, session.patch()),
    );
}

pub fn captioned_knob(
    ui: &mut Ui,
    session: &mut Session,
    rect: Rect,
    (dial, color): (Dial, Color32),
    param: Param,
    name: &str,
) {
    let radius = match dial {
        Dial::Huge => 28.0,
        Dial::Large => 22.0,
        Dial::Small => 17.0,
        Dial::Inline | Dial::Tabled => 15.0,
        Dial::Listed => 13.0,
    };
    let line =
        |left: f32, y: f32| Rect::from_min_max(pos2(left, y), pos2(rect.right(), y + TEXT_HEIGHT));
    let beside = rect.left_center() + vec2(radius, 1.0);
    let (left, y) = (beside.x + radius + 4.0, rect.center().y);
    let (center, caption, value) = match dial {
        Dial::Inline => (beside, line(left, y - TEXT_HEIGHT), line(left, y - 1.0)),
        Dial::Listed => {
            let mut caption = line(left, y - 0.5 * TEXT_HEIGHT);
            let value = caption.cut_right(LISTED_VALUE_WIDTH, 0.0);
            (beside, caption, value)
        }
        Dial::Tabled => (
            beside,
            Rect::from_pos(beside),
            line(left, y - 0.5 * TEXT_HEIGHT),
        ),
        Dial::Huge | Dial::Large | Dial::Small => {
            let center = rect.center() + vec2(0.0, 1.0);
            // The gap leaves room for the arc of a route.
            let gap = if dial == Dial::Huge { 6.0 } else { 3.0 };
            let caption = line(rect.left(), center.y - radius - TEXT_HEIGHT - gap);
            (center, caption, line(rect.left(), center.y + radius - 1.0))
        }
    };
    let grip = Rect::from_center_size(center, Vec2::splat(2.0 * radius)).union(caption);
    let response = ui.interact(grip, Id::unique(param), Sense::click_and_drag());
    turn(&response, session, param);
    let is_typing = type_value(ui, session, &response, value, param);

    let painter = session.painter_for(ui, param);
    let is_active = response.hovered() || response.dragged() || response.has_focus();
    let normalized = param.spec().normalize(session.patch()[param]);
    let rest = rest_travel(param);
    paint_dial(&painter, center, radius, rest, normalized, color, is_active);
    if let Some((reach, now)) = session.reach_of(param) {
        paint_reach(ui.painter(), (center, radius), reach, now);
    }
    if !param.spec().range.is_stepped() {
        take_dropped_source(ui, session, (grip, center, radius), param);
    }
    if session.controller_of(param).is_some() || session.learning() == Some(param) {
        painter.circle_filled(center + vec2(0.0, radius - 2.0), 2.0, theme::STEEL);
    }
    focus_ring(ui, &response);
    let write = |pen: Pen, rect: Rect, text: &str| match dial {
        Dial::Listed | Dial::Inline | Dial::Tabled => {
            pen.left(&painter, rect.left_center() + vec2(4.0, 0.0), text)
        }
        Dial::Huge | Dial::Large | Dial::Small => pen.centered(&painter, rect.center(), text),
    };
    match dial {
        Dial::Tabled => {}
        Dial::Huge => _ = write(Type::Body.ink(theme::IVORY), caption, name),
        Dial::Inline => {
            _ = write(
                Type::Label.ink(theme::MUTED).within(caption.width()),
                caption,
                name,
            )
        }
        _ => _ = write(Type::Label.ink(theme::MUTED), caption, name),
    }
    if !is_typing {
        let pen = Type::Label.ink(if is_active { color } else { theme::IVORY });
        write(
            pen,
            value,
            &readouts::readout(param, session.patch()[param]),
        );
    }
}

/// Makes a route of a source that is let go over the knob.
fn take_dropped_source(
    ui: &Ui,
    session: &mut Session,
    (grip, center, radius): (Rect, Pos2, f32),
    param: Param,
) {
    let Some(source) = DragAndDrop::payload::<Source>(ui.ctx()) else {
        return;
    };
    let is_over = ui
        .input(|input| input.pointer.latest_pos())
        .is_some_and(|it| grip.contains(it));
    ui.painter().circle_stroke(
        center,
        radius + 2.0,
        stroke(if is_over { 3.0 } else { 1.0 }, theme::STEEL),
    );
    if is_over && ui.input(|input| input.pointer.any_released()) {
        session.add_route(*source, Target::Param(param));
    }
}

fn turn(response: &Response, session: &mut Session, param: Param) {
    let spec = param.spec();
    if response.double_clicked() {
        session.restore(param);
    } else if response.dragged() {
        let (min, max) = spec.range.bounds();
        let full_drag = if spec.range.is_stepped() {
            FULL_DRAG
                .min(STEP_DRAG * (max - min))
                .max(4.0 * (max - min))
        } else {
            FULL_DRAG
        };
        let moved = response.drag_delta();
        travel_by_drag(response, session, param, (moved.x - moved.y) / full_drag);
    }
    adjust(response, session, param);
    describe(response, session, param);
}

/// Lets the value be typed over after a click on it, or Enter on its knob. Returns whether it is.
fn type_value(
    ui: &mut Ui,
    session: &mut Session,
    knob: &Response,
    rect: Rect,
    param: Param,
) -> bool {
    let (spec, id) = (param.spec(), knob.id.with("typed"));
    let shown = readouts::typable(param, session.patch()[param]);
    let name = format!("{} value", spec.name);
    let Some(mut text) = ui.data_mut(|data| data.remove_temp::<String>(id)) else {
        let readout = ui.interact(rect, knob.id.with("readout"), Sense::CLICK);
        readout.widget_info(|| WidgetInfo {
            current_text_value: Some(shown.clone()),
            ..WidgetInfo::labeled(Role::Button, true, &name)
        });
        let help = format!("Click to type a value from {}", spec.describe_range());
        session.explain(&readout, spec.name, &help);
        adjust(&readout, session, param);
        // Unlike the focus, a click tells this key from the one that has just closed the knob's menu.
        let entered = knob.clicked()
            && ui.input(|input| input.key_pressed(Key::Enter) && !input.modifiers.shift);
        if readout.on_hover_cursor(CursorIcon::Text).clicked() || entered {
            ui.data_mut(|data| data.insert_temp(id, shown.clone()));
            ui.data_mut(|data| data.insert_temp(id, Opening));
            ui.ctx().request_repaint();
        }
        return false;
    };
    if ui.data(|data| data.get_temp::<Opening>(id).is_some()) {
        ui.data_mut(|data| data.remove::<Opening>(id));
        select_all(ui.ctx(), id, &text);
    }
    let field = Field::new(id, &name).compact();
    let size = vec2(rect.width().min(FIELD_WIDTH), rect.height() + 2.0);
    let field = field.show(ui, Rect::from_center_size(rect.center(), size), &mut text);
    if field.has_focus() {
        ui.data_mut(|data| data.insert_temp(id, text));
        return true;
    }
    if !ui.input(|input| input.key_pressed(Key::Escape)) {
        take_typed(session, param, &text);
    }
    if ui.input(|input| input.key_pressed(Key::Enter)) {
        knob.request_focus();
    }
    ui.ctx().request_repaint();
    true
}

/// Marks a field that takes the focus in the next frame, once the key that opened it has passed.
#[derive(Clone)]
struct Opening;

/// Where the coloured arc starts: in the middle, for a value that goes both ways.
fn rest_travel(param: Param) -> f32 {
    let (min, max) = param.spec().range.bounds();
    if readouts::is_pan(param) || min == -max {
        0.5
    } else {
        0.0
    }
}
