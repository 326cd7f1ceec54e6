//! The key switches, as pads beside the keys. They lie below the lowest of those.

use egui::{Id, Rect, Role, Sense, Ui, WidgetInfo};

use super::keyboard::finger;
use crate::editor::layout::cell;
use crate::editor::session::Session;
use crate::editor::theme::{self, Type};
use crate::params::{Articulation, Param, note_name};
use crate::performance::{KeySwitch, Note};

pub const WIDTH: f32 = 270.0;
const PADS_A_ROW: usize = 5;
const STRUM_VELOCITY: f32 = 0.75;

pub fn show(ui: &Ui, session: &mut Session, rect: Rect) {
    let rows = rect.split_top_bottom_at_fraction(0.5);
    let is_held = |session: &Session, key: u8| session.view().keys_held[usize::from(key)];
    let is_overruled = KeySwitch::ALL
        .iter()
        .any(|row| matches!(row.2, KeySwitch::Hold(_)) && is_held(session, row.0));
    for (index, (key, name, switch)) in KeySwitch::ALL.into_iter().enumerate() {
        let place = cell(
            if index < PADS_A_ROW { rows.0 } else { rows.1 },
            index % PADS_A_ROW,
            PADS_A_ROW,
        )
        .shrink(1.0);
        let response = ui.interact(
            place,
            Id::unique(("key switch", key)),
            Sense::CLICK | Sense::DRAG,
        );
        let (title, key_name) = (format!("{name} switch"), note_name(key.into()));
        response.widget_info(|| WidgetInfo::labeled(Role::Button, true, &title));
        let is_chosen = switch == KeySwitch::Hold(session.patch().articulation());
        let (caption, help) = match switch {
            KeySwitch::Upstroke => ("Up", "strums the held chord from the treble down"),
            KeySwitch::Downstroke => ("Down", "strums the held chord from the bass up"),
            KeySwitch::Hold(_) => (
                name,
                "chooses this while it is held. A click keeps it on, and another ends it",
            ),
        };
        session.explain(&response, &title, &format!("Key {key}, {key_name}, {help}"));
        match switch {
            // One pointer cannot hold a switch and play, so a click sets the parameter.
            KeySwitch::Hold(articulation) if response.clicked() => {
                let wanted = if is_chosen {
                    Articulation::Normal
                } else {
                    articulation
                };
                session.set(Param::Articulation, f32::from(wanted as u8));
            }
            KeySwitch::Upstroke | KeySwitch::Downstroke if finger(&response).is_some() => session
                .hold(
                    Note {
                        channel: Note::EDITOR_CHANNEL,
                        key,
                        id: None,
                    },
                    STRUM_VELOCITY,
                ),
            _ => {}
        }

        let (face, ink, faint) = match response.hovered() {
            _ if is_held(session, key) || (is_chosen && !is_overruled) => {
                (theme::PATINA, theme::WELL, theme::WELL)
            }
            true => (theme::HOVERED, theme::IVORY, theme::MUTED),
            false => (theme::RAISED, theme::IVORY, theme::MUTED),
        };
        let (painter, (upper, lower)) = (
            ui.painter(),
            place.shrink(4.0).split_top_bottom_at_fraction(0.5),
        );
        painter.rect_filled(place, 3.0, face);
        Type::Axis
            .ink(ink)
            .centered(painter, upper.center(), caption);
        Type::Axis
            .ink(faint)
            .centered(painter, lower.center(), &key_name);
    }
}
