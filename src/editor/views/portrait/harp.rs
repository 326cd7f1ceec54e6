//! A harp from the side: a string for each white key, with a lever that sharpens it.

use std::ops::RangeInclusive;

use egui::{Color32, Painter, Pos2, Rect, Shape, lerp, pos2, remap_clamp, vec2};

use super::materials::{BONE, FELT, MAHOGANY, ROSEWOOD, SPRUCE, WIRE, Wire, curve, gauge};
use super::{Drawing, Scene};
use crate::editor::theme::{self, Type, stroke};
use crate::editor::views::keyboard::is_black;
use crate::editor::views::plot::band;
use crate::params::note_name;

/// A harpist finds the way by the red C strings and the blue F strings.
const F_STRING: Color32 = Color32::from_rgb(0x44, 0x62, 0xa8);

pub struct Harp {
    strings: Vec<u8>,
    frame: Rect,
}

impl Harp {
    pub fn new(keys: RangeInclusive<u8>, area: Rect) -> Self {
        let width = area.width().min(2.7 * area.height());
        let frame = Rect::from_center_size(area.center(), vec2(width, area.height()))
            .shrink2(vec2(30.0, 20.0));
        Self {
            strings: keys.filter(|it| !is_black(*it)).collect(),
            frame,
        }
    }

    /// The foot and the top of a string, at a share of the way from the pillar to the shoulder.
    fn ends(&self, share: f32) -> [Pos2; 2] {
        let top = 0.02 + 0.2 * (share * std::f32::consts::PI * 0.8).sin().powi(3);
        [lerp(0.96..=0.26, share), top].map(|down| self.frame.lerp_inside(vec2(share, down)))
    }

    fn share(&self, string: usize) -> f32 {
        lerp(0.05..=0.93, string as f32 / (self.strings.len() - 1) as f32)
    }

    fn paint_frame(&self, painter: &Painter) {
        let ([foot, crown], [shoulder, _]) = (self.ends(0.0), self.ends(1.0));
        let (deep, shallow) = (foot + vec2(70.0, 24.0), shoulder + vec2(14.0, 12.0));
        band(
            painter,
            [
                [(foot + vec2(-4.0, 0.0), SPRUCE), (deep, ROSEWOOD)],
                [(shoulder, SPRUCE), (shallow, ROSEWOOD)],
            ],
        );
        painter.add(Shape::closed_line(
            vec![foot, shoulder, shallow, deep, foot + vec2(0.0, 24.0)],
            stroke(2.0, MAHOGANY),
        ));
        band(
            painter,
            [
                [(foot, SPRUCE), (foot + vec2(0.0, 24.0), ROSEWOOD)],
                [(foot, SPRUCE), (deep, ROSEWOOD)],
            ],
        );
        let arch = (0..=10)
            .map(|it| self.ends(it as f32 / 10.0)[1] - vec2(0.0, 6.0))
            .chain([shoulder + vec2(12.0, -14.0), shoulder + vec2(6.0, 8.0)]);
        let pillar = [
            crown - vec2(0.0, 16.0),
            crown.lerp(foot, 0.5) - vec2(16.0, 0.0),
            foot + vec2(0.0, 24.0),
        ];
        for limb in [curve(&Vec::from_iter(arch)), curve(&pillar)] {
            painter.add(Shape::line(limb.clone(), stroke(19.0, MAHOGANY)));
            painter.add(Shape::line(
                limb,
                stroke(9.0, MAHOGANY.lerp_to_gamma(SPRUCE, 0.5)),
            ));
        }
    }
}

impl Drawing for Harp {
    fn paint(&self, painter: &Painter, scene: &Scene) {
        self.paint_frame(painter);
        for (string, &key) in self.strings.iter().enumerate() {
            let ends @ [foot, top] = self.ends(self.share(string));
            let is_sharp = is_black(key + 1) && scene.glows(key + 1)[0] > scene.glows(key)[0];
            let sounding = key + u8::from(is_sharp);
            let color = match key % 12 {
                0 => FELT.lerp_to_gamma(theme::ALARM, 0.4),
                5 => F_STRING,
                _ => BONE.gamma_multiply(0.55),
            };
            Wire {
                ends,
                gauge: 0.8 * gauge(key),
                color,
                reach: 8.0,
            }
            .paint(painter, scene.glows(sounding), scene.note_of(sounding));
            painter.circle_filled(top - vec2(0.0, 5.0), 2.0, WIRE);
            if is_sharp {
                painter.circle_filled(top + vec2(0.0, 12.0), 4.0, theme::BRASS);
            }
            if key % 12 == 0 {
                Type::Axis.ink(theme::FAINT).centered(
                    painter,
                    pos2(
                        foot.x + 12.0,
                        (foot.y + 46.0).min(self.frame.bottom() + 22.0),
                    ),
                    &note_name(key.into()),
                );
            }
        }
    }

    fn key_at(&self, at: Pos2) -> Option<u8> {
        let [first, last] = [0, self.strings.len() - 1].map(|it| self.ends(self.share(it))[0].x);
        self.strings
            .get(
                remap_clamp(at.x, first..=last, 0.0..=(self.strings.len() - 1) as f32).round()
                    as usize,
            )
            .copied()
    }
}
