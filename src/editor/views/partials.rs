//! The last note's partials: how loud each starts, and how long it rings.

use egui::{Id, Painter, Rect, Role, Sense, Ui, WidgetInfo, pos2, remap_clamp, vec2};

use super::plot::{band, legend, level_line};
use crate::editor::layout::Cut;
use crate::editor::session::Session;
use crate::editor::theme::{self, Type};
use crate::editor::{labels, widgets};
use crate::engine;
use crate::patch::{Patch, Voicing, note_name};
use crate::performance::Partial;

/// What is shown before anything has been played.
const FIRST_NOTE: (u8, f32) = (60, 0.8);
/// The plot's width, in multiples of the first partial's frequency.
const HARMONICS: u8 = 32;
const FLOOR_DB: f32 = -60.0;
const SHORTEST_SECONDS: f32 = 0.02;
const LONGEST_SECONDS: f32 = 40.0;

#[derive(Default)]
pub struct Partials {
    designed_for: Option<(Patch, Option<Voicing>, u8, f32, f32)>,
    partials: Vec<Partial>,
}

impl Partials {
    pub fn show(&mut self, ui: &Ui, session: &mut Session, rect: Rect) {
        let (key, velocity) = session.live.view.last_note.unwrap_or(FIRST_NOTE);
        let hertz = session.key_hertz(key);
        let design = Some((
            session.patch.clone(),
            session.voicing.clone(),
            key,
            hertz,
            velocity,
        ));
        if self.designed_for != design {
            self.partials = engine::partials(
                &session.patch,
                session.voicing.as_ref(),
                key,
                hertz,
                velocity,
            );
            self.designed_for = design;
        }

        let (beside, mut plot) = widgets::stage(ui, rect, "Partials");
        let painter = ui.painter();
        let note = format!("{}  ·  {}", note_name(key.into()), labels::hertz(hertz));
        let pen = Type::Label.ink(theme::IVORY);
        pen.left(painter, beside.left_center(), &note);
        let entries = [(theme::BRASS, "Level"), (theme::PATINA, "Decay")];
        legend(painter, beside, &entries);

        plot.cut_left(32.0, 0.0);
        plot.cut_bottom(6.0, 0.0);
        let response = ui.interact(plot, Id::unique("partials"), Sense::hover());
        response.widget_info(|| WidgetInfo::labeled(Role::Image, true, "Partials"));
        let levels = plot.cut_top((0.5 * plot.height()).round(), 16.0);
        let axes = Axes {
            levels,
            decays: plot,
        };
        axes.paint(painter);

        let x = |partial: &Partial| axes.x(partial.hertz / hertz);
        let shown = || {
            (1..)
                .zip(&self.partials)
                .filter(|(_, p)| x(p) < plot.right())
        };
        let hovered = response.hover_pos().and_then(|pointer| {
            let distance = |partial| (x(partial) - pointer.x).abs();
            shown().min_by(|a, b| distance(a.1).total_cmp(&distance(b.1)))
        });
        for (number, partial) in shown() {
            let is_hovered = hovered.is_some_and(|(hovered, _)| hovered == number);
            axes.paint_partial(painter, x(partial), partial, is_hovered);
        }
        if let Some((number, partial)) = hovered {
            let cents = 1200.0 * (partial.hertz / (hertz * number as f32)).log2();
            let help = format!(
                "{}, {} cents from the harmonic. Starts at {} dB and rings for {}",
                labels::hertz(partial.hertz),
                labels::signed(cents),
                labels::signed(partial.level_db),
                labels::seconds(partial.t60_seconds),
            );
            session.explain(&response, &format!("Partial {number}"), &help);
        }
    }
}

/// Levels rise from the row of harmonics, and decay times hang from it.
struct Axes {
    levels: Rect,
    decays: Rect,
}

impl Axes {
    fn x(&self, harmonic: f32) -> f32 {
        self.levels.left() + self.levels.width() * (harmonic - 0.2) / (f32::from(HARMONICS) + 0.4)
    }

    fn level_y(&self, db: f32) -> f32 {
        remap_clamp(db, FLOOR_DB..=0.0, self.levels.bottom()..=self.levels.top())
    }

    fn decay_y(&self, seconds: f32) -> f32 {
        let range = SHORTEST_SECONDS.ln()..=LONGEST_SECONDS.ln();
        remap_clamp(seconds.ln(), range, self.decays.y_range())
    }

    fn paint(&self, painter: &Painter) {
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

    fn paint_partial(&self, painter: &Painter, x: f32, partial: &Partial, is_hovered: bool) {
        let level = [self.levels.bottom(), self.level_y(partial.level_db)];
        let decay = [self.decays.top(), self.decay_y(partial.t60_seconds)];
        for ([foot, tip], color) in [(level, theme::BRASS), (decay, theme::PATINA)] {
            let color = if is_hovered { theme::IVORY } else { color };
            let rung = |y, opacity| {
                [-2.0, 2.0]
                    .map(|side| (pos2(x, y) + vec2(side, 0.0), color.gamma_multiply(opacity)))
            };
            band(painter, [rung(foot, 0.12), rung(tip, 0.6)]);
            painter.circle_filled(pos2(x, tip), 2.4, color);
        }
    }
}
