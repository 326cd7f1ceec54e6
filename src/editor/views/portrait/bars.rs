//! Bars, tines and reeds from above, laid out as a keyboard is.

use std::ops::RangeInclusive;

use egui::{Painter, Pos2, Rect, lerp, pos2, remap, vec2};

use super::materials::{FELT, MAHOGANY, SHADOW, WIRE, slab};
use super::{Drawing, Scene};
use crate::editor::theme::{self, Type, stroke};
use crate::editor::views::keyboard::is_black;
use crate::params::note_name;

/// A free bar's first mode is at rest at this share of its length from either end, so it is held there.
const NODE: f32 = 0.224;

pub struct Bars {
    keys: RangeInclusive<u8>,
    area: Rect,
}

impl Bars {
    pub fn new(keys: RangeInclusive<u8>, area: Rect) -> Self {
        Self {
            keys,
            area: area.shrink2(vec2(16.0, 6.0)),
        }
    }

    /// The sharps have the upper row.
    fn bar(&self, key: u8) -> Rect {
        let naturals = |end: u8| {
            (*self.keys.start()..end)
                .filter(|it| !is_black(*it))
                .count() as f32
        };
        let pitch = self.area.width() / (naturals(self.keys.end() + 1) + 0.5);
        let x =
            self.area.left() + pitch * (naturals(key) + if is_black(key) { 0.25 } else { 0.75 });
        let share = remap(
            key.into(),
            f32::from(*self.keys.start())..=f32::from(*self.keys.end()),
            0.0..=1.0,
        );
        let length = 0.49 * self.area.height() * (-1.1 * share).exp2();
        let y =
            self.area.center().y + (0.5 * length + 3.0) * if is_black(key) { -1.0 } else { 1.0 };
        Rect::from_center_size(pos2(x, y), vec2(0.82 * pitch, length))
    }
}

impl Drawing for Bars {
    fn paint(&self, painter: &Painter, scene: &Scene) {
        let nodes = |bar: Rect| [NODE, 1.0 - NODE].map(|it| bar.lerp_inside(vec2(0.5, it)));
        for is_sharp in [false, true] {
            let row = Vec::from_iter(
                self.keys
                    .clone()
                    .filter(|it| is_black(*it) == is_sharp)
                    .map(|it| nodes(self.bar(it))),
            );
            for rail in 0..2 {
                let mut points = Vec::from_iter(row.iter().map(|it| it[rail]));
                points.insert(0, pos2(self.area.left() - 8.0, points[0].y));
                points.push(pos2(self.area.right() + 8.0, points[points.len() - 1].y));
                painter.line(points, stroke(7.0, MAHOGANY));
            }
        }
        for key in self.keys.clone() {
            let (bar, [own, sympathy]) = (self.bar(key), scene.glows(key));
            let metal = WIRE.lerp_to_gamma(SHADOW, if is_black(key) { 0.35 } else { 0.05 });
            if own > 0.0 {
                painter.rect_filled(
                    bar.expand(5.0 * own),
                    7.0,
                    theme::BRASS.gamma_multiply(0.25 * own),
                );
            }
            slab(
                painter,
                bar,
                3.0,
                metal
                    .lerp_to_gamma(theme::PATINA, 0.6 * sympathy)
                    .lerp_to_gamma(theme::BRASS, own.sqrt()),
            );
            for node in nodes(bar) {
                painter.circle_filled(node, 1.8, SHADOW.gamma_multiply(0.7));
            }
            if key % 12 == 0 {
                Type::Axis
                    .ink(theme::WELL)
                    .centered(painter, bar.center(), &note_name(key.into()));
            }
        }
        for key in self.keys.clone().filter(|it| scene.stroke(*it) > 0.0) {
            let (strength, head) = (scene.stroke(key), self.bar(key).center());
            painter.line_segment(
                [head, head + vec2(26.0, 84.0)],
                stroke(2.5, theme::IVORY.gamma_multiply(strength)),
            );
            painter.circle_filled(
                head,
                lerp(14.0..=9.0, strength),
                FELT.gamma_multiply(strength),
            );
        }
    }

    fn key_at(&self, at: Pos2) -> Option<u8> {
        self.keys
            .clone()
            .min_by_key(|it| self.bar(*it).distance_sq_to_pos(at) as u32)
    }
}
