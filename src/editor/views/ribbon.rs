//! A fretless string above the keys: touch to pluck, slide for any pitch.

use egui::{CornerRadius, Id, Rect, Role, Sense, Ui, WidgetInfo, pos2, remap};

use super::keyboard::{KEYS, is_black, pitch_x};
use super::playable::finger;
use super::plot::glow;
use crate::editor::readouts;
use crate::editor::session::Session;
use crate::editor::theme::{self, stroke};
use crate::params::note_name;
use crate::performance::{Event, Expression, Note};
use crate::sound::KeyPitches;

const VELOCITY: f32 = 0.8;

#[derive(Default)]
pub struct Ribbon {
    /// Each touch is a note with an id of its own, which its slide is sent to.
    touches: i32,
    touch: Option<Touch>,
}

struct Touch {
    note: Note,
    key_pitch: f32,
    sent_pitch: Option<f32>,
}

impl Ribbon {
    pub fn show(&mut self, ui: &Ui, session: &mut Session, rect: Rect) {
        let response = ui.interact(rect, Id::unique("ribbon"), Sense::CLICK | Sense::DRAG);
        response.widget_info(|| WidgetInfo::labeled(Role::Image, true, "Ribbon"));
        let pitch_at = |x| remap(x, pitch_x(rect, 0.0)..=pitch_x(rect, 127.0), 0.0..=127.0);
        let touched = finger(&response);
        match touched {
            Some(at) => self.slide(session, pitch_at(at.x)),
            None => self.touch = None,
        }

        let painter = ui.painter();
        let back = CornerRadius {
            nw: 6,
            ne: 6,
            ..CornerRadius::ZERO
        };
        painter.rect_filled(rect, back, theme::WELL);
        let y = rect.center().y;
        for key in KEYS.filter(|&key| !is_black(key)) {
            let reach = if key.is_multiple_of(12) { 6.0 } else { 3.0 };
            let fret = stroke(1.0, theme::RAISED);
            painter.vline(pitch_x(rect, key.into()), y - reach..=y + reach, fret);
        }
        let wire = theme::BRASS.gamma_multiply(if response.hovered() { 0.9 } else { 0.5 });
        painter.hline(rect.x_range().shrink(4.0), y, stroke(1.0, wire));
        let bead = |x: f32, brightness: f32, color: egui::Color32| {
            let at = pos2(rect.x_range().shrink(4.0).clamp(x), y);
            painter.circle_filled(at, 7.5, color.gamma_multiply(0.16 * brightness));
            painter.circle_filled(at, 3.0, color.gamma_multiply(brightness));
        };
        for string in session.view().strings.iter().flatten() {
            bead(
                pitch_x(rect, string.pitch),
                glow(string.level),
                theme::BRASS,
            );
        }
        if let Some(at) = touched.or(response.hover_pos()) {
            bead(at.x, 1.0, theme::IVORY);
            let pitch = pitch_at(at.x);
            let help = format!(
                "Touch to pluck, slide for any pitch: {}, {} cents",
                note_name(pitch.round() as i32),
                readouts::signed(100.0 * (pitch - pitch.round())),
            );
            session.explain(&response, "Ribbon", &help);
        }
    }

    fn slide(&mut self, session: &mut Session, pitch: f32) {
        if self.touch.is_none() {
            self.touches = self.touches.wrapping_add(1);
            self.touch = nearest_key(session.pitches(), pitch).map(|(key, key_pitch)| Touch {
                note: Note {
                    channel: Note::EDITOR_CHANNEL,
                    key,
                    id: Some(self.touches),
                },
                key_pitch,
                sent_pitch: None,
            });
        }
        let Some(touch) = &mut self.touch else { return };
        session.hold(touch.note, VELOCITY);
        if touch.sent_pitch.replace(pitch) != Some(pitch) {
            let tuning = Expression::Tuning(pitch - touch.key_pitch);
            session.send(Event::Expression(touch.note.into(), tuning));
        }
    }
}

/// The key that sounds nearest to a pitch, and its own pitch: the ribbon ignores any scale.
fn nearest_key(pitches: &KeyPitches, pitch: f32) -> Option<(u8, f32)> {
    let keys = (0..=127).filter_map(|key| Some((key, pitches.get(key)? as f32)));
    keys.min_by(|a, b| (a.1 - pitch).abs().total_cmp(&(b.1 - pitch).abs()))
}
