//! One of the resonator's strings: click it to pluck it, drag it to retune it.

use std::f32::consts::PI;

use egui::{
    Color32, CursorIcon, Id, Painter, Pos2, Rect, Response, Role, Sense, Shape, Ui, WidgetInfo,
    vec2,
};

use super::plot::{band, glow, shine};
use crate::dsp::pitch::hertz_to_pitch;
use crate::editor::layout::Cut;
use crate::editor::session::Session;
use crate::editor::theme::{self, Type, stroke};
use crate::editor::{readouts, widgets};
use crate::params::{Param, ResFollow, ResMidi, ResonatorParams, note_name};
use crate::performance::Event;

/// The drag for one semitone on a string's card.
const SEMITONE_DRAG: f32 = 8.0;
const POINTS: usize = 32;

pub struct ResonatorString {
    pub index: usize,
    pub params: ResonatorParams,
    pub color: Color32,
    pub hertz: f32,
    /// Whether the tuning has no pitch for it.
    pub is_silent: bool,
    /// On the scale of key numbers.
    pitch: f32,
    /// From 0 to 1.
    brightness: f32,
}

impl ResonatorString {
    pub fn all(session: &Session) -> [Self; 4] {
        let patch = session.patch();
        std::array::from_fn(|index| {
            let (params, view) = (
                ResonatorParams::STRINGS[index],
                session.view().resonator[index],
            );
            let semitones = patch[params.offset] + patch[params.fine] / 100.0;
            let plain_hertz =
                session.key_hertz(patch[Param::ResNote] as u8) * (semitones / 12.0).exp2();
            // The engine says nothing while the host does not run it, so it is asked only where
            // keys, the input, a scale or an MTS-ESP master have a say.
            let is_plain = patch.res_midi() == ResMidi::Off
                && patch.res_follow() == ResFollow::Off
                && session.saved().side.sound.tuning.is_default()
                && session.view().absolute_pitches.is_none();
            let hertz = if is_plain || view.hertz == 0.0 {
                plain_hertz
            } else {
                view.hertz
            };
            Self {
                index,
                params,
                color: theme::RESONATOR_STRINGS[index],
                hertz,
                is_silent: view.hertz == 0.0
                    && session.pitches().get(patch[Param::ResNote] as u8).is_none(),
                pitch: hertz_to_pitch(hertz.into(), session.a4_hertz().into()) as f32,
                brightness: glow(view.level),
            }
        })
    }

    pub fn note_name(&self) -> String {
        note_name(self.pitch.round() as i32)
    }

    /// The string at the head of its row, with its note and its frequency.
    pub fn show(&self, ui: &Ui, session: &mut Session, rect: Rect) {
        let id = Id::unique(("string", self.index));
        let response = ui.interact(rect, id, Sense::click_and_drag());
        let name = format!("String {}", self.index + 1);
        self.answer(&response, session, &name, SEMITONE_DRAG);

        let painter = session.painter_for(ui, self.params.offset);
        painter.rect_filled(rect, theme::CONTROL_RADIUS, theme::WELL);
        let mut inner = rect.shrink2(vec2(10.0, 0.0));
        let text = inner.cut_left(100.0, 10.0).left_center();
        let pen = Type::Display.ink(self.color);
        pen.left(&painter, text, &self.note_name());
        let pen = Type::Label.ink(theme::MUTED);
        let hertz = if self.is_silent {
            "Silent".to_owned()
        } else {
            readouts::hertz(self.hertz)
        };
        pen.left(&painter, text + vec2(46.0, 1.0), &hertz);
        let ends = [inner.left_center(), inner.right_center()];
        self.paint(&painter, ends, 14.0, &response);
        for end in ends {
            painter.circle_filled(end, 2.5, self.color);
        }
        widgets::focus_ring(ui, &response);
    }

    /// Plucks on a click, and retunes on a drag: by semitones, or with Shift by cents.
    pub fn answer(&self, response: &Response, session: &mut Session, name: &str, semitone: f32) {
        if response.clicked() {
            session.send(Event::PluckResonator(self.index as u8));
        }
        let is_fine = widgets::is_fine(response);
        let param = if is_fine {
            self.params.fine
        } else {
            self.params.offset
        };
        if response.dragged() {
            let (min, max) = param.spec().range.bounds();
            let moved = response.drag_delta();
            let steps = (moved.x - moved.y) / if is_fine { 0.4 } else { semitone };
            widgets::travel_by_drag(response, session, param, steps / (max - min));
        }
        widgets::adjust(response, session, param);
        let tuning = format!("{}, {}", self.note_name(), readouts::hertz(self.hertz));
        response.widget_info(|| WidgetInfo {
            current_text_value: Some(tuning.clone()),
            ..WidgetInfo::labeled(Role::Button, true, name)
        });
        let help = match session.needs(self.params.offset) {
            Some(need) => format!("{tuning}. Needs {need}"),
            None => format!("{tuning}. Click to pluck it. Drag to retune it, with Shift by cents"),
        };
        session.explain(response, &format!("String {}", self.index + 1), &help);
        response
            .clone()
            .on_hover_and_drag_cursor(CursorIcon::ResizeHorizontal);
    }

    /// The blur of a swinging string, as wide as the string is loud.
    pub fn paint(&self, painter: &Painter, [from, to]: [Pos2; 2], reach: f32, response: &Response) {
        let across = (to - from).normalized().rot90() * reach * self.brightness.powi(2);
        let point = |index: usize, side: f32| {
            let along = index as f32 / POINTS as f32;
            from.lerp(to, along) + across * side * (PI * along).sin()
        };
        let curve = |side| (0..=POINTS).map(|index| point(index, side)).collect();
        let color = if response.hovered() || response.dragged() {
            theme::IVORY
        } else {
            self.color
        };
        if self.brightness > 0.0 {
            let blur = self.color.gamma_multiply(0.16 * self.brightness);
            let rung = |index| [-1.0, 1.0].map(|side| (point(index, side), blur));
            band(painter, (0..=POINTS).map(rung));
            for side in [-0.55, 0.55] {
                let ghost = stroke(1.0, self.color.gamma_multiply(0.25 * self.brightness));
                painter.add(Shape::line(curve(side), ghost));
            }
        }
        for side in [-1.0, 1.0] {
            let color = color.gamma_multiply(0.45 + 0.45 * self.brightness);
            shine(painter, curve(side), 1.0, color);
        }
    }
}
