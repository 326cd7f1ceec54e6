//! The neck from the player's side, with the hand and the notes that it stops. It can be played.

use egui::{Color32, Id, Painter, Pos2, Rect, Role, Sense, Ui, WidgetInfo, lerp, pos2, vec2};

use super::keyboard::finger;
use super::plot::{glow, shine, sympathy_glow};
use crate::editor::layout::Cut;
use crate::editor::session::Session;
use crate::editor::theme::{self, Type, stroke};
use crate::editor::widgets;
use crate::params::{Param, note_name};
use crate::performance::{Note, View};
use crate::sound::Neck;

const WOOD: Color32 = Color32::from_rgb(0x2a, 0x20, 0x1b);
/// The frets of an octave that have an inlay.
const INLAYS: [u8; 5] = [0, 3, 5, 7, 9];
const STRING_SPACING: f32 = 30.0;
/// The room before the nut, for the open strings' names.
const HEAD_WIDTH: f32 = 40.0;
const CLICK_VELOCITY: f32 = 0.75;

struct Board {
    rect: Rect,
    neck: Neck,
    capo: u8,
}

impl Board {
    /// A fret lies where it leaves the string short enough for its pitch.
    fn fret_x(&self, fret: f32) -> f32 {
        let from_nut = |fret: f32| 1.0 - (-fret / 12.0).exp2();
        lerp(
            self.rect.x_range(),
            from_nut(fret) / from_nut(f32::from(self.neck.reach()) + 0.4),
        )
    }

    /// The bass is at the bottom, as in tablature.
    fn string_y(&self, string: usize) -> f32 {
        self.rect.bottom()
            - (string as f32 + 0.5) * self.rect.height() / self.neck.open_strings().len() as f32
    }

    /// Where the finger lies: just behind its fret, or on the very place if there are none.
    fn finger_x(&self, fret: f32) -> f32 {
        self.fret_x(fret - if self.neck.frets() > 0 { 0.4 } else { 0.0 })
    }

    fn key_at(&self, at: Pos2) -> Option<u8> {
        let strings = self.neck.open_strings();
        let string =
            (0..strings.len()).min_by_key(|string| (self.string_y(*string) - at.y).abs() as u32)?;
        let distance = |fret: &u8| {
            (if *fret == 0 {
                self.rect.left() - 10.0
            } else {
                self.finger_x((*fret).into())
            } - at.x)
                .abs() as u32
        };
        let fret = (0..=self.neck.reach()).min_by_key(distance)?;
        Some(strings[string] + fret.max(self.capo)).filter(|key| *key < 128)
    }

    fn paint_wood(&self, painter: &Painter) {
        painter.rect_filled(self.rect, 3.0, WOOD);
        for fret in 1..=self.neck.reach() {
            let (x, has_frets) = (self.finger_x(fret.into()), self.neck.frets() > 0);
            if has_frets {
                painter.vline(
                    self.fret_x(fret.into()),
                    self.rect.y_range(),
                    stroke(1.5, theme::FAINT.gamma_multiply(0.7)),
                );
            }
            if INLAYS.contains(&(fret % 12)) {
                Type::Axis.ink(theme::FAINT).centered(
                    painter,
                    pos2(x, self.rect.bottom() + 11.0),
                    &fret.to_string(),
                );
                let heights: &[f32] = if fret % 12 == 0 {
                    &[0.33, 0.67]
                } else {
                    &[0.5]
                };
                for height in heights.iter().filter(|_| has_frets) {
                    painter.circle_filled(
                        pos2(
                            self.fret_x(f32::from(fret) - 0.5),
                            lerp(self.rect.y_range(), *height),
                        ),
                        4.0,
                        theme::IVORY.gamma_multiply(0.16),
                    );
                }
            }
        }
        painter.vline(
            self.rect.left(),
            self.rect.y_range(),
            stroke(5.0, theme::IVORY.gamma_multiply(0.75)),
        );
    }

    fn paint_strings(&self, painter: &Painter, view: &View) {
        for (string, open) in self.neck.open_strings().iter().enumerate() {
            let (y, key) = (self.string_y(string), open + self.capo);
            let sympathy = view
                .sympathy_levels
                .get(usize::from(key))
                .map_or(0.0, |level| sympathy_glow(*level));
            painter.hline(
                self.rect.x_range(),
                y,
                stroke(
                    gauge(*open),
                    theme::FAINT.lerp_to_gamma(theme::PATINA, sympathy),
                ),
            );
            Type::Label.ink(theme::MUTED).left(
                painter,
                pos2(self.rect.left() - HEAD_WIDTH, y),
                &note_name(key.into()),
            );
        }
        if self.capo > 0 {
            let x = self.fret_x(f32::from(self.capo.min(self.neck.reach())) - 0.25);
            painter.rect_filled(
                Rect::from_x_y_ranges(x - 5.0..=x + 5.0, self.rect.y_range().expand(5.0)),
                5.0,
                theme::STEEL,
            );
        }
    }

    /// Returns a line on each note, for assistive technology.
    fn paint_notes(&self, painter: &Painter, view: &View) -> Vec<String> {
        let (strings, mut lines) = (self.neck.open_strings(), Vec::new());
        for (note, place) in view
            .strings
            .iter()
            .flatten()
            .filter_map(|note| Some((note, note.fingering?)))
        {
            let Some(open) = strings.get(usize::from(place.string)) else {
                continue;
            };
            let (y, fret) = (
                self.string_y(place.string.into()),
                f32::from(place.fret.min(self.neck.reach())),
            );
            let color = theme::FAINT.lerp_to_gamma(theme::BRASS, glow(note.level).sqrt());
            shine(
                painter,
                vec![pos2(self.fret_x(fret), y), pos2(self.rect.right(), y)],
                gauge(*open),
                color,
            );
            let name = note_name(note.key.into());
            if !place.is_open {
                let at = pos2(self.finger_x(fret), y);
                painter.circle_filled(
                    at,
                    (0.45 * self.rect.height() / strings.len() as f32).min(11.0),
                    color,
                );
                Type::Axis.ink(theme::WELL).centered(
                    painter,
                    at,
                    name.trim_end_matches(|letter: char| letter.is_ascii_digit() || letter == '-'),
                );
            }
            lines.push(format!(
                "{name} on string {} at fret {}",
                strings.len() - usize::from(place.string),
                place.fret
            ));
        }
        lines
    }
}

/// The width with which a string of this key is drawn.
fn gauge(key: u8) -> f32 {
    egui::remap_clamp(key.into(), 28.0..=68.0, 3.4..=1.0)
}

pub fn show(ui: &Ui, session: &mut Session, rect: Rect) {
    let (beside, mut area) = widgets::stage(ui, rect, "Fretboard");
    let (neck, is_on) = (
        session.saved().side.sound.neck,
        session.patch().is_on(Param::Neck),
    );
    let hint = if is_on {
        "Click or slide to play"
    } else {
        "The neck is off, so each key has a string of its own"
    };
    Type::Label
        .ink(theme::FAINT)
        .right(ui.painter(), beside.right_center(), hint);
    area.cut_bottom(20.0, 0.0);
    let height = area
        .height()
        .min(STRING_SPACING * neck.open_strings().len() as f32);
    let area = Rect::from_center_size(area.center(), vec2(area.width(), height));
    let board = Board {
        rect: area.with_min_x(area.left() + HEAD_WIDTH),
        neck,
        capo: session.patch()[Param::Capo] as u8,
    };

    let response = ui.interact(area, Id::unique("fretboard"), Sense::CLICK | Sense::DRAG);
    response.widget_info(|| WidgetInfo::labeled(Role::Button, true, "Fretboard"));
    session.explain(
        &response,
        "Fretboard",
        "Shows the string and the fret that the hand has chosen for each note",
    );
    if let Some(key) = finger(&response).and_then(|at| board.key_at(at)) {
        session.hold(
            Note {
                channel: Note::EDITOR_CHANNEL,
                key,
                id: None,
            },
            CLICK_VELOCITY,
        );
    }

    let mut painter = ui.painter().clone();
    if !is_on {
        painter.multiply_opacity(theme::DIMMED);
    }
    board.paint_wood(&painter);
    if is_on {
        let first = session.view().hand.max(board.capo + 1);
        let first = ui.animate_value_with_time(Id::unique("hand"), first.into(), 0.1);
        let [from, to] = [first - 1.0, first + f32::from(neck.stretch())]
            .map(|fret| board.fret_x(fret).min(board.rect.right()));
        painter.rect_filled(
            Rect::from_x_y_ranges(from..=to, board.rect.y_range().expand(3.0)),
            8.0,
            theme::BRASS.gamma_multiply(0.1),
        );
    }
    board.paint_strings(&painter, session.view());
    let lines = board.paint_notes(&painter, session.view());
    if !lines.is_empty() {
        widgets::label(ui, beside, "fingerings", &lines.join(", "));
    }
}
