//! The 88 keys: they show the instrument's range, what is held and what rings, and can be played.

use egui::{
    Color32, CornerRadius, Direction, Id, Painter, Rect, Sense, Shape, Ui, remap_clamp, vec2,
};

use super::playable;
use super::plot::{glow, sympathy_glow};
use crate::editor::session::Session;
use crate::editor::theme::{self, Type, stroke};
use crate::editor::widgets;
use crate::params::note_name;

pub const KEYS: std::ops::RangeInclusive<u8> = 21..=108;
pub const WHITE_KEYS: f32 = 52.0;
/// White keys from C-1 up to the lowest key.
const WHITES_BELOW: f32 = 12.0;
const WHITE: Color32 = Color32::from_rgb(0xd6, 0xd5, 0xd0);
/// A key that the instrument does not have is this far in the shade.
const SHADE: f32 = 0.36;

/// The place of a pitch. At the back of a keyboard all semitones are equally wide.
pub fn pitch_x(rect: Rect, pitch: f32) -> f32 {
    rect.left() + ((pitch + 0.5) * 7.0 / 12.0 - WHITES_BELOW) * rect.width() / WHITE_KEYS
}

pub fn is_black(key: u8) -> bool {
    matches!(key % 12, 1 | 3 | 6 | 8 | 10)
}

/// A key's colour at rest.
pub fn face(key: u8) -> Color32 {
    if is_black(key) { theme::WINDOW } else { WHITE }
}

/// `rect` holds the 88 keys. Lower ones lie to its left.
pub fn key_rect(rect: Rect, key: u8) -> Rect {
    let width = rect.width() / WHITE_KEYS;
    if is_black(key) {
        let x = pitch_x(rect, key.into());
        let keys = Rect::from_x_y_ranges(x - 0.3 * width..=x + 0.3 * width, rect.y_range());
        return keys.with_max_y(rect.top() + 0.6 * rect.height());
    }
    let whites = (0..key).filter(|&key| !is_black(key)).count();
    let left = rect.left() + width * (whites as f32 - WHITES_BELOW);
    Rect::from_x_y_ranges(left..=left + width, rect.y_range())
}

/// White keys first, as black ones lie on top of them.
pub fn from_below(keys: std::ops::RangeInclusive<u8>) -> impl DoubleEndedIterator<Item = u8> {
    let of = |black| keys.clone().filter(move |&key| is_black(key) == black);
    of(false).chain(of(true))
}

pub fn show(ui: &Ui, session: &mut Session, rect: Rect) {
    let response = ui.interact(rect, Id::unique("keyboard"), Sense::click_and_drag());
    let key_at = |at| from_below(KEYS).rfind(|&key| key_rect(rect, key).contains(at));
    // A key is louder nearer to its front.
    let note_at = |at| {
        key_at(at).map(|key| {
            (
                key,
                remap_clamp(at.y, key_rect(rect, key).y_range(), 0.3..=1.0),
            )
        })
    };
    let cursor = playable::play(ui, session, (&response, "Keyboard"), KEYS, note_at);
    let (pressed, hovered) = (
        playable::finger(&response).and_then(key_at),
        response.hover_pos().and_then(key_at).or(cursor),
    );

    let (view, range) = (session.view(), session.range().unwrap_or(KEYS));
    for key in from_below(KEYS) {
        let mut face = face(key);
        let is_held = view.keys_held[usize::from(key)] || pressed == Some(key);
        if is_held {
            face = theme::BRASS;
        } else if hovered == Some(key) {
            face = face.lerp_to_gamma(theme::BRASS, 0.5);
        } else if session.pitches().get(key).is_none() || !range.contains(&key) {
            face = face.lerp_to_gamma(theme::HOVERED, SHADE);
        }
        let sympathy = 0.5 * sympathy_glow(view.sympathy_levels[usize::from(key)]);
        let ringing = if is_held {
            0.0
        } else {
            glow(view.key_levels[usize::from(key)]).max(sympathy)
        };
        paint_key(
            ui.painter(),
            key_rect(rect, key),
            key,
            face.lerp_to_gamma(theme::PATINA, ringing),
            is_held,
        );
    }
    if let Some(range) = session.range() {
        let [from, to] = [
            f32::from(*range.start()) - 0.5,
            f32::from(*range.end()) + 0.5,
        ]
        .map(|it| rect.x_range().clamp(pitch_x(rect, it)));
        ui.painter()
            .hline(from..=to, rect.top(), stroke(2.5, theme::BRASS));
        let [lowest, highest] = [range.start(), range.end()].map(|key| note_name((*key).into()));
        widgets::label(
            ui,
            rect.with_max_y(rect.top()),
            "range",
            &format!("The instrument's range is {lowest} to {highest}"),
        );
    }
    widgets::focus_ring(ui, &response);
}

/// A held key has a dot on it.
pub fn paint_key(painter: &Painter, rect: Rect, key: u8, face: Color32, is_held: bool) {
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
    if is_held {
        painter.circle_filled(top.center_bottom() - vec2(0.0, 6.0), 2.2, theme::WELL);
    }
    let shadow = [Color32::from_black_alpha(90), Color32::TRANSPARENT];
    let back = top.with_max_y(top.top() + 7.0);
    painter.add(Shape::gradient_rect(back, Direction::TopDown, shadow));
    if key.is_multiple_of(12) && !is_held {
        let at = top.center_bottom() - vec2(0.0, 9.0);
        let pen = Type::Axis.ink(theme::WINDOW);
        // Beside the key switches there is room only for the octave.
        let name = note_name(key.into());
        let fits = pen.size(painter, &name).x + 2.0 < rect.width();
        pen.centered(painter, at, if fits { &name } else { &name[1..] });
    }
}
