//! The plain string: a monochord, whose movable bridge leaves each note its length.

use egui::{Painter, Pos2, Rect, lerp, pos2, vec2};

use super::materials::{BONE, EBONY, MAHOGANY, ROSEWOOD, SHADOW, SPRUCE, WIRE, Wire, slab};
use super::{Drawing, Scene};
use crate::editor::theme::{self, Type, stroke};
use crate::editor::views::{pick, plot::band};
use crate::params::{Param, note_name};

/// The whole string has the first of these pitches. Lengths halve only with every so many keys, which leaves room for five octaves.
const KEYS: [f32; 2] = [36.0, 96.0];
const HALVING_KEYS: f32 = 24.0;
const STRINGS: usize = 5;

pub struct Monochord {
    board: Rect,
}

impl Monochord {
    pub fn new(area: Rect) -> Self {
        Self {
            board: area.shrink2(vec2(8.0, 22.0)).translate(vec2(0.0, -8.0)),
        }
    }

    /// The fixed bridge is at the right.
    fn ends_x(&self) -> [f32; 2] {
        [self.board.right() - 44.0, self.board.left() + 44.0]
    }

    fn pitch_x(&self, pitch: f32) -> f32 {
        let [bridge, nut] = self.ends_x();
        lerp(
            bridge..=nut,
            ((KEYS[0] - pitch) / HALVING_KEYS).exp2().min(1.0),
        )
    }
}

impl Drawing for Monochord {
    fn paint(&self, painter: &Painter, scene: &Scene) {
        let (board, [bridge_x, nut_x]) = (self.board, self.ends_x());
        slab(painter, board, 8.0, MAHOGANY);
        let top = board.shrink(7.0);
        let light = SPRUCE.lerp_to_gamma(EBONY, 0.35);
        band(
            painter,
            [(0.0, ROSEWOOD), (0.3, light), (0.7, light), (1.0, ROSEWOOD)]
                .map(|(down, color)| [0.0, 1.0].map(|it| (top.lerp_inside(vec2(it, down)), color))),
        );
        for along in [0.22, 0.5] {
            let centre = top.lerp_inside(vec2(along, 0.5));
            painter.circle(centre, 26.0, SHADOW, stroke(5.0, ROSEWOOD));
        }
        for key in (KEYS[0] as u8..=KEYS[1] as u8).step_by(12) {
            let x = self.pitch_x(key.into());
            painter.vline(
                x,
                board.bottom() - 7.0..=board.bottom() + 6.0,
                stroke(1.0, BONE),
            );
            Type::Axis.ink(theme::FAINT).centered(
                painter,
                pos2(x, board.bottom() + 16.0),
                &note_name(key.into()),
            );
        }
        for x in [bridge_x, nut_x] {
            slab(
                painter,
                Rect::from_x_y_ranges(x - 4.0..=x + 4.0, top.y_range().shrink(8.0)),
                3.0,
                BONE,
            );
        }
        let patch = scene.session.patch();
        for string in 0..STRINGS {
            let y = lerp(
                top.y_range(),
                (string as f32 + 0.8) / (STRINGS as f32 + 0.6),
            );
            // Notes take the strings in turn, so that each keeps its own while it rings.
            let note = scene
                .notes()
                .filter(|it| it.serial % STRINGS as u64 == string as u64)
                .max_by_key(|it| it.serial);
            let stop = pos2(note.map_or(nut_x, |it| self.pitch_x(it.pitch)), y);
            for still in [
                [pos2(top.left() + 14.0, y), stop],
                [pos2(bridge_x, y), pos2(top.right() - 14.0, y)],
            ] {
                painter.line_segment(still, stroke(1.5, WIRE));
            }
            for x in [top.left() + 14.0, top.right() - 14.0] {
                painter.circle(pos2(x, y), 4.0, WIRE, stroke(1.0, SHADOW));
            }
            Wire {
                ends: [pos2(bridge_x, y), stop],
                gauge: 1.5,
                color: WIRE,
                reach: 17.0,
            }
            .paint(painter, [0.0; 2], note);
            if let Some(note) = note {
                slab(
                    painter,
                    Rect::from_center_size(stop, vec2(34.0, 20.0)),
                    5.0,
                    theme::BRASS,
                );
                Type::Axis
                    .ink(theme::WELL)
                    .centered(painter, stop, &note_name(note.key.into()));
                if patch.is_struck() && scene.stroke(note.key) > 0.0 {
                    let at = pos2(
                        lerp(bridge_x..=stop.x, patch.fraction(Param::PickPosition)),
                        y - 18.0 * (1.0 - scene.stroke(note.key)),
                    );
                    pick::paint_tool(painter, at, patch.exciter(), theme::IVORY);
                }
            }
        }
    }

    fn key_at(&self, at: Pos2) -> Option<u8> {
        (KEYS[0] as u8..=KEYS[1] as u8)
            .min_by_key(|it| (self.pitch_x((*it).into()) - at.x).abs() as u32)
    }
}
