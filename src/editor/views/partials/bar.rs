//! One bar of the partials, and how it is drawn on.

use egui::{CursorIcon, Id, Painter, Rect, Response, Sense, Ui, WidgetInfo, pos2};

use super::axes::{Axes, FLOOR_DB, LONGEST_SECONDS, SHORTEST_SECONDS, TOP_DB};
use crate::dsp::decibels_to_gain;
use crate::editor::session::Session;
use crate::editor::theme::{self, stroke};
use crate::editor::views::plot::{band, decibels};
use crate::editor::{readouts, widgets};
use crate::performance::Partial;
use crate::sound::{Drawing, Drawn};

const DECAY_PER_NOTCH: f32 = 1.12;

#[derive(Clone, Copy, Debug, Hash, PartialEq)]
pub enum Lane {
    Level,
    Decay,
}

/// One partial's level or decay.
pub struct Bar<'a> {
    pub axes: &'a Axes,
    pub lane: Lane,
    pub x: f32,
    /// As it is without the drawing.
    pub partial: &'a Partial,
    /// The note's pitch.
    pub hertz: f32,
}

impl Bar<'_> {
    /// Its level in decibels, and its decay in seconds.
    fn figures(&self, drawn: Drawn) -> (f32, f32) {
        let share = drawn.level(decibels_to_gain(self.partial.level_db));
        (decibels(share), self.partial.t60_seconds * drawn.decay)
    }

    fn tip(&self, drawn: Drawn) -> f32 {
        match (self.lane, self.figures(drawn)) {
            (Lane::Level, (db, _)) => self.axes.level_y(db),
            (Lane::Decay, (_, seconds)) => self.axes.decay_y(seconds),
        }
    }

    /// Changes `drawn` so that the bar ends at a height.
    fn reach(&self, drawn: &mut Drawn, y: f32) {
        match self.lane {
            Lane::Level => {
                drawn.level_db = self.axes.level_at(y) - self.partial.level_db.max(FLOOR_DB)
            }
            Lane::Decay => drawn.decay = self.axes.decay_at(y) / self.partial.t60_seconds,
        }
    }

    fn reset(&self, drawn: &mut Drawn) {
        match self.lane {
            Lane::Level => drawn.level_db = Drawn::NONE.level_db,
            Lane::Decay => drawn.decay = Drawn::NONE.decay,
        }
    }

    pub fn show(&self, ui: &Ui, session: &mut Session, drawing: &mut Drawing) {
        let (number, reach) = (
            self.partial.number,
            0.5 * (self.axes.x(1.0) - self.axes.x(0.0)),
        );
        let (lane, noun) = match self.lane {
            Lane::Level => (self.axes.levels, "level"),
            Lane::Decay => (self.axes.decays, "decay"),
        };
        let place =
            Rect::from_x_y_ranges(self.x - reach..=self.x + reach, lane.y_range().expand(4.0));
        let response = ui.interact(
            place,
            Id::unique((self.lane, number)),
            if session.patch().is_struck() {
                Sense::click_and_drag()
            } else {
                Sense::hover()
            },
        );
        let mut drawn = Drawn::NONE;
        if session.patch().is_struck() {
            self.edit(&response, session, drawing);
            drawn = drawing.get(number);
        }
        let (db, seconds) = self.figures(drawn);
        let value = if self.lane == Lane::Level {
            db
        } else {
            seconds
        };
        response.widget_info(|| {
            WidgetInfo::slider(
                session.patch().is_struck(),
                value.into(),
                format!("Partial {number} {noun}"),
            )
        });
        let is_active = response.hovered() || response.dragged() || response.has_focus();
        widgets::focus_ring(ui, &response);
        if is_active {
            let cents = 1200.0 * (self.partial.hertz / (self.hertz * number as f32)).log2();
            let help = format!(
                "{}, {} cents from the harmonic. Starts at {} dB and rings for {}. {}",
                readouts::hertz(self.partial.hertz),
                readouts::signed(cents),
                readouts::signed(db),
                readouts::seconds(seconds),
                if session.patch().is_struck() {
                    "Drag to change that"
                } else {
                    "Drawing needs Pluck or Hammer"
                },
            );
            session.explain(&response, &format!("Partial {number}"), &help);
        }
        self.paint(ui.painter(), drawn, is_active);
    }

    fn edit(&self, response: &Response, session: &mut Session, drawing: &mut Drawing) {
        let (number, notches) = (self.partial.number, widgets::notches(response));
        let mut drawn = drawing.get(number);
        let range = match self.lane {
            Lane::Level => FLOOR_DB..=TOP_DB,
            Lane::Decay => SHORTEST_SECONDS..=LONGEST_SECONDS,
        };
        if let Some(value) = widgets::offer_range(response, range, 0.1) {
            self.reach(
                &mut drawn,
                if self.lane == Lane::Level {
                    self.axes.level_y(value)
                } else {
                    self.axes.decay_y(value)
                },
            );
        }
        let items = [("Reset this bar", false), ("Reset all partials", true)];
        match widgets::context_menu(response, &items) {
            Some(true) => return *drawing = Drawing::default(),
            Some(false) => self.reset(&mut drawn),
            None if response.double_clicked() => self.reset(&mut drawn),
            None if notches != 0 => {
                session.prolong_change();
                match self.lane {
                    Lane::Level => drawn.level_db += notches as f32,
                    Lane::Decay => drawn.decay *= DECAY_PER_NOTCH.powi(notches),
                }
            }
            None => {
                if let Some(pointer) = response
                    .interact_pointer_pos()
                    .filter(|_| response.dragged())
                {
                    self.reach(&mut drawn, pointer.y);
                }
            }
        }
        drawing.set(number, drawn);
        response
            .clone()
            .on_hover_and_drag_cursor(CursorIcon::ResizeVertical);
    }

    /// A bar that was drawn keeps a mark where it would end by itself.
    fn paint(&self, painter: &Painter, drawn: Drawn, is_active: bool) {
        let (foot, color) = match self.lane {
            Lane::Level => (self.axes.levels.bottom(), theme::BRASS),
            Lane::Decay => (self.axes.decays.top(), theme::PATINA),
        };
        let (tip, own) = (self.tip(drawn), self.tip(Drawn::NONE));
        let color = if is_active { theme::IVORY } else { color };
        let rung = |y, opacity| {
            [-2.0, 2.0].map(|side| (pos2(self.x + side, y), color.gamma_multiply(opacity)))
        };
        band(painter, [rung(foot, 0.12), rung(tip, 0.6)]);
        if (tip - own).abs() > 0.01 {
            painter.hline(
                self.x - 4.0..=self.x + 4.0,
                own,
                stroke(1.0, theme::IVORY.gamma_multiply(0.7)),
            );
        }
        painter.circle_filled(pos2(self.x, tip), 2.4, color);
    }
}
