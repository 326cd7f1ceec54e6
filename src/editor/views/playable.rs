//! What every picture that can be played answers to: the pointer, the arrow keys with Enter, and a screen reader.

use std::ops::RangeInclusive;

use egui::accesskit::Action;
use egui::{Key, Pos2, Response, Ui, WidgetInfo};

use crate::editor::session::Session;
use crate::editor::widgets;
use crate::params::note_name;
use crate::performance::Note;

pub const USUAL_VELOCITY: f32 = 0.75;
/// A screen reader's click holds a note for so long.
const TAP_SECONDS: f64 = 0.6;

/// The key that the arrows have chosen, and the time until which it is held.
#[derive(Clone, Copy)]
struct Cursor {
    key: u8,
    until: f64,
}

/// Where a finger is on something to play, even if it came and went within one frame.
pub fn finger(response: &Response) -> Option<Pos2> {
    let is_down = response.is_pointer_button_down_on();
    let began = response.ctx.input(|input| input.pointer.any_pressed());
    let pointer = response.interact_pointer_pos()?;
    (is_down || began).then(|| response.rect.shrink(0.01).clamp(pointer))
}

pub fn hold(session: &mut Session, key: u8, velocity: f32) {
    session.hold(
        Note {
            channel: Note::EDITOR_CHANNEL,
            key,
            id: None,
        },
        velocity,
    );
}

/// Names a picture and lets it be played. `note_at` gives the key and the velocity of a place on it. Returns the
/// key that the arrows have chosen, while the picture has the keyboard's focus.
pub fn play(
    ui: &Ui,
    session: &mut Session,
    (response, name): (&Response, &str),
    keys: RangeInclusive<u8>,
    note_at: impl Fn(Pos2) -> Option<(u8, f32)>,
) -> Option<u8> {
    let (now, [lowest, highest]) = (
        ui.input(|input| input.time),
        [*keys.start(), *keys.end()].map(f32::from),
    );
    let mut cursor = ui
        .data(|data| data.get_temp(response.id))
        .unwrap_or(Cursor {
            key: 60,
            until: 0.0,
        });
    let asked = widgets::offer_range(response, lowest..=highest, 1.0).unwrap_or(cursor.key.into());
    cursor.key = (asked + widgets::arrow_notches(response) as f32).clamp(lowest, highest) as u8;
    let has_focus = response.has_focus();
    if ui.input(|input| {
        input.has_accesskit_action_request(response.id, Action::Click)
            || has_focus && input.key_pressed(Key::Enter)
    }) {
        cursor.until = now + TAP_SECONDS;
    }
    if let Some((key, velocity)) = finger(response).and_then(note_at) {
        hold(session, key, velocity);
    } else if now < cursor.until {
        hold(session, cursor.key, USUAL_VELOCITY);
        ui.ctx().request_repaint();
    }
    ui.data_mut(|data| data.insert_temp(response.id, cursor));
    response.widget_info(|| WidgetInfo {
        current_text_value: Some(note_name(cursor.key.into())),
        ..WidgetInfo::slider(true, cursor.key.into(), name)
    });
    let help = format!(
        "Click or slide to play. Or choose a note with the arrow keys, now {}, and press Enter",
        note_name(cursor.key.into())
    );
    session.explain(response, name, &help);
    widgets::focus_ring(ui, response);
    has_focus.then_some(cursor.key)
}
