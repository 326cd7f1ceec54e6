//! The 88 keys: they show what is held and what rings, and can be played.

use egui::{
    Color32, CornerRadius, Direction, Id, Painter, Pos2, Rect, Response, Role, Sense, Shape, Ui,
    WidgetInfo, remap_clamp, vec2,
};

use super::plot::{glow, sympathy_glow};
use crate::editor::session::Session;
use crate::editor::theme::{self, Type};
use crate::params::note_name;
use crate::performance::Note;

pub const KEYS: std::ops::RangeInclusive<u8> = 21..=108;
const WHITE_KEYS: f32 = 52.0;
/// White keys from C-1 up to the lowest key.
const WHITES_BELOW: f32 = 12.0;
const WHITE: Color32 = Color32::from_rgb(0xc9, 0xc8, 0xc3);

/// The place of a pitch. At the back of a keyboard all semitones are equally wide.
pub fn pitch_x(rect: Rect, pitch: f32) -> f32 {
    rect.left() + ((pitch + 0.5) * 7.0 / 12.0 - WHITES_BELOW) * rect.width() / WHITE_KEYS
}

pub fn is_black(key: u8) -> bool {
    matches!(key % 12, 1 | 3 | 6 | 8 | 10)
}

fn key_rect(rect: Rect, key: u8) -> Rect {
    let width = rect.width() / WHITE_KEYS;
    if is_black(key) {
        let x = pitch_x(rect, key.into());
        let keys = Rect::from_x_y_ranges(x - 0.3 * width..=x + 0.3 * width, rect.y_range());
        return keys.with_max_y(rect.top() + 0.6 * rect.height());
    }
    let whites = (*KEYS.start()..key).filter(|&key| !is_black(key)).count();
    let left = rect.left() + width * whites as f32;
    Rect::from_x_y_ranges(left..=left + width, rect.y_range())
}

/// White keys first, as black ones lie on top of them.
fn keys_from_below() -> impl DoubleEndedIterator<Item = u8> {
    let keys = |black| KEYS.filter(move |&key| is_black(key) == black);
    keys(false).chain(keys(true))
}

/// Where a finger is on something to play, even if it came and went within one frame.
pub fn finger(response: &Response) -> Option<Pos2> {
    let is_down = response.is_pointer_button_down_on();
    let began = response.ctx.input(|input| input.pointer.any_pressed());
    let pointer = response.interact_pointer_pos()?;
    (is_down || began).then(|| response.rect.shrink(0.01).clamp(pointer))
}

pub fn show(ui: &Ui, session: &mut Session, rect: Rect) {
    let response = ui.interact(rect, Id::unique("keyboard"), Sense::CLICK | Sense::DRAG);
    response.widget_info(|| WidgetInfo::labeled(Role::Button, true, "Keyboard"));
    let help = "Click or slide to play; nearer to the front is louder";
    session.explain(&response, "Keyboard", help);
    let key_at = |at| keys_from_below().rfind(|&key| key_rect(rect, key).contains(at));
    let pressed = finger(&response).and_then(|at| {
        let key = key_at(at)?;
        let note = Note {
            channel: Note::EDITOR_CHANNEL,
            key,
            id: None,
        };
        let velocity = remap_clamp(at.y, key_rect(rect, key).y_range(), 0.3..=1.0);
        session.hold(note, velocity);
        Some(key)
    });
    let hovered = response.hover_pos().and_then(key_at);

    let view = session.view();
    for key in keys_from_below() {
        let mut face = if is_black(key) { theme::WINDOW } else { WHITE };
        if view.keys_held[usize::from(key)] || pressed == Some(key) {
            face = theme::BRASS;
        } else if session.pitches().get(key).is_none() {
            face = face.lerp_to_gamma(theme::HOVERED, 0.75);
        } else if hovered == Some(key) {
            face = face.lerp_to_gamma(theme::BRASS, 0.3);
        }
        let sympathy = 0.5 * sympathy_glow(view.sympathy_levels[usize::from(key)]);
        let ringing = glow(view.key_levels[usize::from(key)]).max(sympathy);
        paint_key(ui.painter(), key_rect(rect, key), key, face, ringing);
    }
}

fn paint_key(painter: &Painter, rect: Rect, key: u8, face: Color32, ringing: f32) {
    let front = CornerRadius {
        sw: 3,
        se: 3,
        ..CornerRadius::ZERO
    };

    let top = if is_black(key) {
        painter.rect_filled(rect, front, theme::WELL);
        rect.shrink2(vec2(1.0, 0.0)).with_max_y(rect.bottom() - 1.5)
    } else {
        theme::parted(painter, rect)
    };
    painter.rect_filled(top, front, face);
    if ringing > 0.0 && face != theme::BRASS {
        painter.rect_filled(top, front, theme::PATINA.gamma_multiply(ringing));
    }
    let shadow = [Color32::from_black_alpha(90), Color32::TRANSPARENT];
    let back = top.with_max_y(top.top() + 7.0);
    painter.add(Shape::gradient_rect(back, Direction::TopDown, shadow));
    if key.is_multiple_of(12) {
        let at = rect.center_bottom() - vec2(0.0, 9.0);
        let pen = Type::Axis.ink(theme::HOVERED);
        // Beside the key switches there is room only for the octave.
        let name = note_name(key.into());
        let fits = pen.size(painter, &name).x < rect.width();
        pen.centered(painter, at, if fits { &name } else { &name[1..] });
    }
}
