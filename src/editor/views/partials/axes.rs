//! The scales of the partials.

use egui::{Painter, Rect, pos2, remap_clamp};

use crate::editor::theme::{self, Type};
use crate::editor::views::plot::level_line;
use crate::sound::DRAWN_PARTIALS;

/// The plot's width, in multiples of the first partial's frequency.
const HARMONICS: u8 = DRAWN_PARTIALS as u8;
/// Against the strongest partial. A drawing can raise a partial from the one to the other.
pub const FLOOR_DB: f32 = -60.0;
pub const TOP_DB: f32 = 6.0;
pub const SHORTEST_SECONDS: f32 = 0.02;
pub const LONGEST_SECONDS: f32 = 40.0;

/// Levels rise from the row of harmonics, and decay times hang from it.
pub struct Axes {
    pub levels: Rect,
    pub decays: Rect,
}

impl Axes {
    pub fn x(&self, harmonic: f32) -> f32 {
        self.levels.left() + self.levels.width() * (harmonic - 0.2) / (f32::from(HARMONICS) + 0.4)
    }

    pub fn level_y(&self, db: f32) -> f32 {
        remap_clamp(
            db,
            FLOOR_DB..=TOP_DB,
            self.levels.bottom()..=self.levels.top(),
        )
    }

    pub fn decay_y(&self, seconds: f32) -> f32 {
        let range = SHORTEST_SECONDS.ln()..=LONGEST_SECONDS.ln();
        remap_clamp(seconds.ln(), range, self.decays.y_range())
    }

    pub fn level_at(&self, y: f32) -> f32 {
        remap_clamp(y, self.levels.y_range(), TOP_DB..=FLOOR_DB)
    }

    pub fn decay_at(&self, y: f32) -> f32 {
        remap_clamp(
            y,
            self.decays.y_range(),
            SHORTEST_SECONDS.ln()..=LONGEST_SECONDS.ln(),
        )
        .exp()
    }

    pub fn paint(&self, painter: &Painter) {
        let across = self.levels.x_range();
        for (db, label) in [(0.0, "0 dB"), (-20.0, "−20"), (-40.0, "−40")] {
            level_line(painter, across, self.level_y(db), label);
        }
        for (seconds, label) in [(0.1, "0.1"), (1.0, "1"), (10.0, "10 s")] {
            level_line(painter, across, self.decay_y(seconds), label);
        }
        // Where the partials of a string without stiffness would be.
        let y = 0.5 * (self.levels.bottom() + self.decays.top());
        for harmonic in 1..=HARMONICS {
            let at = pos2(self.x(harmonic.into()), y);
            if harmonic == 1 || harmonic % 4 == 0 {
                let pen = Type::Axis.ink(theme::FAINT);
                pen.centered(painter, at, &harmonic.to_string());
            } else {
                painter.circle_filled(at, 0.9, theme::FAINT);
            }
        }
    }
}
