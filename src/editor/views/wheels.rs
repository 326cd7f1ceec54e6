//! The pitch wheel, the mod wheel and the pedals' lights, beside the keys.

use egui::{Id, Rect, Response, Role, Sense, Ui, WidgetInfo, lerp, remap_clamp, vec2};

use super::playable::finger;
use crate::editor::layout::Cut;
use crate::editor::session::Session;
use crate::editor::theme::{self, Type, stroke};
use crate::editor::widgets;
use crate::performance::{Event, controller};

pub const WIDTH: f32 = 116.0;
const WHEEL_WIDTH: f32 = 26.0;
/// An arrow key or a notch of the mouse's wheel moves a wheel by this.
const NOTCH: f32 = 0.125;

pub fn show(ui: &Ui, session: &mut Session, mut rect: Rect) {
    let now = session.view().controllers;
    let pitch = Wheel {
        name: "Pitch wheel",
        caption: "Pitch",
        bottom: -1.0,
        value: now.bend,
    };
    let (response, wanted) = pitch.show(ui, rect.cut_left(WHEEL_WIDTH, 3.0));
    session.explain(&response, pitch.name, "Bends the notes, and springs back");
    // The keyboard holds it for as long as it has the focus, and the pointer for as long as it drags.
    if response.drag_stopped() || response.clicked() {
        response.surrender_focus();
    } else if let Some(amount) = wanted.or(response.has_focus().then_some(now.bend)) {
        session.bend(amount);
    }

    let modulation = Wheel {
        name: "Mod wheel",
        caption: "Mod",
        bottom: 0.0,
        value: now.wheel,
    };
    let (response, wanted) = modulation.show(ui, rect.cut_left(WHEEL_WIDTH, 5.0));
    session.explain(&response, modulation.name, "Adds vibrato");
    if let Some(amount) = wanted.filter(|it| *it != now.wheel) {
        session.send(Event::Controller {
            channel: now.channel,
            number: controller::MOD_WHEEL,
            value: (127.0 * amount).round() as u8,
        });
    }

    let height = rect.height() / 3.0;
    for (caption, name, depth) in [
        ("Soft", "Soft pedal", now.soft),
        ("Sost.", "Sostenuto pedal", now.sostenuto),
        ("Sustain", "Sustain pedal", now.sustain),
    ] {
        let (mut row, is_down) = (rect.cut_top(height, 0.0), depth >= 0.5);
        let response = ui.interact(row, Id::unique(name), Sense::hover());
        response.widget_info(|| WidgetInfo::selected(Role::Status, true, is_down, name));
        session.explain(&response, name, "Fills as the pedal goes down");
        let lamp = row.cut_left(12.0, 3.0).center();
        ui.painter()
            .circle_stroke(lamp, 4.5, stroke(1.0, theme::FAINT));
        ui.painter().circle_filled(lamp, 5.0 * depth, theme::BRASS);
        Type::Axis
            .ink(if is_down { theme::IVORY } else { theme::FAINT })
            .left(ui.painter(), row.left_center(), caption);
    }
}

/// A wheel whose top is at 1.
struct Wheel {
    name: &'static str,
    caption: &'static str,
    bottom: f32,
    value: f32,
}

impl Wheel {
    /// Returns the value that it is moved to, if it is.
    fn show(&self, ui: &Ui, mut rect: Rect) -> (Response, Option<f32>) {
        let painter = ui.painter();
        Type::Axis.ink(theme::FAINT).centered(
            painter,
            rect.cut_bottom(12.0, 2.0).center(),
            self.caption,
        );
        let response = ui.interact(rect, Id::unique(self.name), Sense::click_and_drag());
        response.widget_info(|| WidgetInfo::slider(true, self.value.into(), self.name));
        let (wheel, notches) = (rect.shrink2(vec2(5.0, 3.0)), widgets::notches(&response));
        let travel = wheel.bottom() - 4.0..=wheel.top() + 4.0;
        let dragged =
            finger(&response).map(|at| remap_clamp(at.y, travel.clone(), self.bottom..=1.0));
        let nudged =
            (notches != 0).then(|| (self.value + NOTCH * notches as f32).clamp(self.bottom, 1.0));
        let asked = widgets::offer_range(&response, self.bottom..=1.0, NOTCH);
        if asked.is_some() {
            response.request_focus();
        }
        let wanted = dragged.or(nudged).or(asked);

        painter.rect_filled(rect.shrink2(vec2(2.0, 0.0)), 5.0, theme::WELL);
        painter.rect_filled(wheel, 3.0, theme::RAISED);
        for ridge in 1..10u8 {
            // The ridges crowd where the wheel turns away.
            let y = lerp(
                wheel.y_range(),
                0.5 - 0.5 * (f32::from(ridge) * 0.314).cos(),
            );
            painter.hline(wheel.x_range(), y, stroke(1.0, theme::CARD));
        }
        let y = remap_clamp(wanted.unwrap_or(self.value), self.bottom..=1.0, travel);
        let color = if response.hovered() || response.dragged() {
            theme::IVORY
        } else {
            theme::BRASS
        };
        painter.rect_filled(
            Rect::from_x_y_ranges(wheel.x_range(), y - 3.0..=y + 3.0),
            2.0,
            color,
        );
        widgets::focus_ring(ui, &response);
        (response, wanted)
    }
}
