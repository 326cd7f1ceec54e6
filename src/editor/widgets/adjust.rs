//! What every control of a value answers to: the wheel, the arrow keys, a right click and assistive
//! technology.

use std::ops::RangeInclusive;

use egui::accesskit::{Action, ActionData};
use egui::{Event, EventFilter, Key, MouseWheelUnit, Response, WidgetInfo};

use super::context_menu::param_menu;
use crate::editor::session::Session;
use crate::editor::{labels, readouts};
use crate::params::{Param, Range};

/// A touchpad's travel for one notch of a wheel.
const POINTS_PER_NOTCH: f32 = 24.0;
const TRAVEL_PER_NOTCH: f32 = 0.02;
const FINE: f32 = 0.1;

pub fn is_fine(response: &Response) -> bool {
    response.ctx.input(|input| input.modifiers.shift)
}

fn gearing(response: &Response) -> f32 {
    if is_fine(response) { FINE } else { 1.0 }
}

/// The steps up, or down, that a control was asked to take in this frame.
pub fn notches(response: &Response) -> i32 {
    let is_pressed = response.is_pointer_button_down_on() || response.clicked();
    if is_pressed && response.sense.is_focusable() {
        response.request_focus();
    }
    arrow_notches(response) + wheel_notches(response)
}

/// Those of the [`notches`] that the arrow keys or a screen reader have asked for.
pub fn arrow_notches(response: &Response) -> i32 {
    let (ctx, id) = (&response.ctx, response.id);
    let arrows = EventFilter {
        horizontal_arrows: true,
        vertical_arrows: true,
        ..EventFilter::default()
    };
    ctx.memory_mut(|memory| memory.set_focus_lock_filter(id, arrows));
    let has_focus = response.has_focus();
    ctx.input(|input| {
        let count = |keys: [Key; 2], action| {
            let presses: usize = keys.map(|key| input.num_presses(key)).iter().sum();
            let presses = if has_focus { presses } else { 0 };
            (presses + input.num_accesskit_action_requests(id, action)) as i32
        };
        count([Key::ArrowUp, Key::ArrowRight], Action::Increment)
            - count([Key::ArrowDown, Key::ArrowLeft], Action::Decrement)
    })
}

fn wheel_notches(response: &Response) -> i32 {
    if !response.hovered() {
        return 0;
    }
    let turned: f32 = response.ctx.input(|input| {
        // Some systems turn the wheel sideways while Shift is down.
        let turns = input.events.iter().map(|event| match event {
            Event::MouseWheel { unit, delta, .. } if *unit == MouseWheelUnit::Point => {
                (delta.x + delta.y) / POINTS_PER_NOTCH
            }
            Event::MouseWheel { delta, .. } => delta.x + delta.y,
            _ => 0.0,
        });
        turns.sum()
    });
    response.ctx.data_mut(|data| {
        let remainder = data.get_temp_mut_or_default::<f32>(response.id.with("wheel"));
        *remainder += turned;
        let whole = remainder.trunc();
        *remainder -= whole;
        whole as i32
    })
}

/// Tells a screen reader that a control has values in a range, a `step` apart. Returns the one that it asks for.
pub fn offer_range(response: &Response, range: RangeInclusive<f32>, step: f32) -> Option<f32> {
    response.ctx.accesskit_node_builder(response.id, |node| {
        node.set_min_numeric_value((*range.start()).into());
        node.set_max_numeric_value((*range.end()).into());
        node.set_numeric_value_step(step.into());
        [Action::SetValue, Action::Increment, Action::Decrement]
            .into_iter()
            .for_each(|it| node.add_action(it));
    });
    response.ctx.input(|input| {
        input
            .accesskit_action_requests(response.id, Action::SetValue)
            .find_map(|request| match request.data {
                Some(ActionData::NumericValue(value)) if !value.is_nan() => {
                    Some((value as f32).clamp(*range.start(), *range.end()))
                }
                _ => None,
            })
    })
}

/// Moves a parameter by the wheel, the arrow keys, a screen reader and its menu.
pub fn adjust(response: &Response, session: &mut Session, param: Param) {
    param_menu(response, session, param);
    let (range, (min, max)) = (param.spec().range, param.spec().range.bounds());
    let step = if range.is_stepped() {
        1.0
    } else {
        FINE * TRAVEL_PER_NOTCH * (max - min)
    };
    if let Some(value) = offer_range(response, min..=max, step) {
        session.set(param, value);
    }
    let notches = notches(response) as f32;
    if notches == 0.0 {
        return;
    }
    let (spec, value) = (param.spec(), session.patch()[param]);
    let value = if spec.range.is_stepped() {
        value + notches
    } else {
        spec.denormalize(spec.normalize(value) + notches * TRAVEL_PER_NOTCH * gearing(response))
    };
    session.nudge(param, value);
}

/// Drags a parameter by `normalized`, or by a tenth of that with Shift. The control remembers the
/// unrounded travel, so that a slow drag adds up to whole steps.
pub fn travel_by_drag(response: &Response, session: &mut Session, param: Param, normalized: f32) {
    let (spec, id) = (param.spec(), response.id.with("travel"));
    let before = response.ctx.data(|data| data.get_temp::<(Param, f32)>(id));
    let before = match before {
        Some((dragged, normalized)) if dragged == param && !response.drag_started() => normalized,
        _ => spec.normalize(session.patch()[param]),
    };
    let after = (before + normalized * gearing(response)).clamp(0.0, 1.0);
    response
        .ctx
        .data_mut(|data| data.insert_temp(id, (param, after)));
    let value = if after == before {
        session.patch()[param]
    } else {
        spec.denormalize(after)
    };
    session.drag(param, value);
}

/// Names a parameter's control, and shows its help while the pointer is on it.
pub fn describe(response: &Response, session: &mut Session, param: Param) {
    let (spec, value) = (param.spec(), session.patch()[param]);
    response.widget_info(|| WidgetInfo {
        current_text_value: Some(match spec.range {
            Range::Choice(_) => {
                labels::choice(param, value, session.saved().side.sound.voicing.is_some())
            }
            _ => readouts::typable(param, value),
        }),
        ..WidgetInfo::slider(true, f64::from(value), spec.name)
    });
    session.explain(response, spec.name, &session.help_on(param));
}
