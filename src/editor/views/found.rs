//! The notes that Match has found, each above its key, and higher the harder it was played.

use egui::{CornerRadius, Id, Rect, Role, Sense, Ui, WidgetInfo, pos2, remap_clamp, vec2};

use super::keyboard::{self, KEYS, pitch_x};
use super::plot::level_line;
use crate::editor::match_session::MatchSession;
use crate::editor::session::Session;
use crate::editor::theme::{self, stroke};

/// The velocities of p, m and f.
const MARKED: [u8; 3] = [40, 88, 120];

pub fn show(ui: &Ui, session: &mut Session, bench: &mut MatchSession, rect: Rect) {
    let painter = ui.painter();
    painter.rect_filled(
        rect,
        CornerRadius {
            nw: 6,
            ne: 6,
            ..CornerRadius::ZERO
        },
        theme::WELL,
    );
    let y = |velocity: u8| {
        remap_clamp(
            velocity.into(),
            12.0..=127.0,
            rect.bottom() - 6.0..=rect.top() + 6.0,
        )
    };
    for velocity in MARKED {
        let across = (rect.left() + 26.0..=rect.right() - 4.0).into();
        level_line(painter, across, y(velocity), &velocity.to_string());
    }
    let mut selected = bench.selected;
    for (index, note) in bench.recordings().notes.iter().enumerate() {
        let at = pos2(
            rect.x_range()
                .shrink(4.0)
                .clamp(pitch_x(rect, note.reading.key.into())),
            y(note.reading.velocity),
        );
        let response = ui.interact(
            Rect::from_center_size(at, vec2(11.0, 12.0)),
            Id::unique(("found", index)),
            Sense::CLICK,
        );
        let name = format!("Found {}", note.name());
        response.widget_info(|| {
            WidgetInfo::selected(Role::Button, true, index == bench.selected, &name)
        });
        session.explain(
            &response,
            &name,
            "Click to compare it with the model's note",
        );
        if response.clicked() {
            selected = index;
        }
        let color = if index == bench.selected || response.hovered() {
            theme::IVORY
        } else if note.doubt.is_some() {
            theme::COPPER
        } else {
            theme::BRASS
        };
        painter.vline(
            at.x,
            at.y + 4.0..=rect.bottom(),
            stroke(1.0, color.gamma_multiply(0.25)),
        );
        if note.is_in_preset() {
            painter.circle_filled(at, 3.8, color);
        } else {
            painter.circle(at, 3.2, theme::WELL, stroke(1.0, color.gamma_multiply(0.7)));
        }
    }
    bench.selected = selected;
}

/// Keys that only show, for the effect. Those that it has heard on its track are marked.
pub fn show_keys(ui: &Ui, bench: &MatchSession, rect: Rect) {
    let heard = bench.listening().map(|it| it.keys()).unwrap_or_default();
    for key in keyboard::from_below(KEYS) {
        let face = if heard.contains(&key) {
            theme::BRASS
        } else {
            keyboard::face(key)
        };
        keyboard::paint_key(
            ui.painter(),
            keyboard::key_rect(rect, key),
            key,
            face,
            heard.contains(&key),
        );
    }
}
