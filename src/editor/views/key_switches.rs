//! The key switches, on keys of their own below the lowest of the 88.

use egui::{Id, Rect, Role, Sense, Ui, WidgetInfo, vec2};

use super::keyboard::{KEYS, WHITE_KEYS, from_below, is_black, key_rect, paint_key};
use super::playable::{USUAL_VELOCITY, finger, hold};
use crate::editor::session::Session;
use crate::editor::theme::{self, Type};
use crate::editor::widgets;
use crate::params::{Articulation, Param, note_name};
use crate::performance::KeySwitch;

/// The octave that holds them has seven white keys, and takes this share of all.
pub const SHARE: f32 = 7.0 / (WHITE_KEYS + 7.0);

/// `above` has room for a caption.
pub fn show(ui: &Ui, session: &mut Session, rect: Rect, above: Rect) {
    let others = Rect::from_min_size(
        rect.right_top(),
        vec2(rect.width() * WHITE_KEYS / 7.0, rect.height()),
    );
    let is_held = |session: &Session, key: u8| session.view().keys_held[usize::from(key)];
    let held = KeySwitch::ALL
        .into_iter()
        .find(|row| matches!(row.2, KeySwitch::Hold(_)) && is_held(session, row.0));
    let chosen = held.map_or(KeySwitch::Hold(session.patch().articulation()), |row| row.2);
    let mut caption = KeySwitch::ALL
        .into_iter()
        .find(|row| row.2 == chosen)
        .map_or("Switches", |row| row.1);
    for key in from_below(KEYS.start() - 12..=KEYS.start() - 1) {
        let place = key_rect(others, key);
        let Some((_, name, switch)) = KeySwitch::ALL.into_iter().find(|row| row.0 == key) else {
            paint_key(
                ui.painter(),
                place,
                key,
                if is_black(key) {
                    theme::WINDOW
                } else {
                    theme::HOVERED
                },
                false,
            );
            continue;
        };
        // A white key's own part is its front, and the black ones lie on top of the rest.
        let front = if is_black(key) {
            place
        } else {
            place.with_min_y(key_rect(others, 1).bottom())
        };
        let response = ui.interact(
            front,
            Id::unique(("key switch", key)),
            Sense::click_and_drag(),
        );
        let title = format!("{name} switch");
        response.widget_info(|| WidgetInfo::selected(Role::Button, true, switch == chosen, &title));
        let help = match switch {
            KeySwitch::Upstroke => "strums the held chord from the treble down",
            KeySwitch::Downstroke => "strums the held chord from the bass up",
            KeySwitch::Hold(_) => {
                "chooses this while it is held. A click keeps it on, and another ends it"
            }
        };
        session.explain(
            &response,
            &title,
            &format!("Key {key}, {}, {help}", note_name(key.into())),
        );
        match switch {
            // One pointer cannot hold a switch and play, so a click sets the parameter.
            KeySwitch::Hold(articulation) if response.clicked() => {
                let wanted = if articulation == session.patch().articulation() {
                    Articulation::Normal
                } else {
                    articulation
                };
                session.set(Param::Articulation, f32::from(wanted as u8));
            }
            KeySwitch::Upstroke | KeySwitch::Downstroke
                if finger(&response).is_some() || response.clicked() =>
            {
                hold(session, key, USUAL_VELOCITY)
            }
            _ => {}
        }
        caption = if response.hovered() { name } else { caption };
        let is_on = is_held(session, key) || switch == chosen;
        let face = match is_black(key) {
            _ if is_on || response.hovered() => theme::IVORY,
            true => theme::WINDOW.lerp_to_gamma(theme::STEEL, 0.3),
            false => theme::STEEL,
        };
        paint_key(ui.painter(), place, key, face, is_on);
        widgets::focus_ring(ui, &response);
    }
    Type::Label
        .ink(theme::STEEL)
        .centered(ui.painter(), above.center(), caption);
}
