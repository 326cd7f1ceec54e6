//! Pianos and harpsichords from above: a string for each key, with its hammer or jack and its damper.

use std::ops::RangeInclusive;

use egui::{Painter, Pos2, Rect, lerp, pos2, remap, remap_clamp, vec2};

use super::materials::{
    BONE, EBONY, FELT, MAHOGANY, ROSEWOOD, SHADOW, SPRUCE, WIRE, Wire, curve, gauge, slab, varnish,
};
use super::{Drawing, Scene};
use crate::editor::theme::{self, Type, stroke};
use crate::editor::views::plot::glow;
use crate::params::{Exciter, Param, note_name};

/// The room under the strings, for the hammers and the names of the keys.
const ACTION_HEIGHT: f32 = 52.0;
const RIM: f32 = 22.0;
/// Strings up to this key are wound with copper.
const HIGHEST_WOUND_KEY: u8 = 47;

pub struct Keyed {
    keys: RangeInclusive<u8>,
    /// The box around the strings.
    harp: Rect,
}

impl Keyed {
    pub fn new(keys: RangeInclusive<u8>, area: Rect) -> Self {
        let harp = Rect::from_min_max(
            area.min + vec2(RIM + 8.0, RIM - 4.0),
            area.max - vec2(RIM + 8.0, ACTION_HEIGHT),
        );
        Self { keys, harp }
    }

    fn span(&self) -> RangeInclusive<f32> {
        f32::from(*self.keys.start())..=f32::from(*self.keys.end())
    }

    /// The far end of the strings at a share of the way from the bass to the treble. It gives the case its wing.
    fn bridge(&self, share: f32) -> Pos2 {
        let length = 0.25 + 0.75 / (1.0 + (share / 0.42).powi(4));
        pos2(
            lerp(self.harp.x_range(), share),
            self.harp.bottom() - length * self.harp.height(),
        )
    }

    fn paint_case(&self, painter: &Painter) {
        let bridge = Vec::from_iter((0..=14).map(|it| self.bridge(it as f32 / 14.0)));
        let front = self.harp.bottom() + ACTION_HEIGHT - 18.0;
        let (left, right) = (self.harp.left() - RIM, self.harp.right() + RIM);
        let mut wing = vec![
            pos2(left, self.harp.top() + 44.0),
            pos2(left + 4.0, self.harp.top() + 14.0),
            pos2(left + 26.0, self.harp.top() - 10.0),
        ];
        wing.extend(bridge[1..14].iter().map(|it| *it + vec2(8.0, 6.0 - RIM)));
        wing.extend([
            pos2(right - 10.0, bridge[14].y - RIM + 9.0),
            pos2(right, bridge[14].y + 12.0),
        ]);
        let outline = Vec::from_iter(
            curve(&wing)
                .into_iter()
                .chain([pos2(right, front), pos2(left, front)]),
        );
        let centre = pos2(lerp(self.harp.x_range(), 0.25), self.harp.bottom() - 20.0);
        varnish(
            painter,
            &outline,
            centre,
            [SPRUCE.lerp_to_gamma(EBONY, 0.45), ROSEWOOD],
            MAHOGANY,
        );
        painter.add(egui::Shape::closed_line(
            outline,
            stroke(6.0, theme::RAISED),
        ));
        painter.add(egui::Shape::line(
            curve(&bridge),
            stroke(6.0, MAHOGANY.lerp_to_gamma(SPRUCE, 0.4)),
        ));
        let action =
            Rect::from_x_y_ranges(left + 3.0..=right - 3.0, self.harp.bottom()..=front - 3.0);
        painter.rect_filled(action, 0.0, SHADOW);
        painter.hline(action.x_range(), action.top(), stroke(4.0, FELT));
    }
}

impl Drawing for Keyed {
    fn paint(&self, painter: &Painter, scene: &Scene) {
        self.paint_case(painter);
        let (patch, view) = (scene.session.patch(), scene.view());
        let width = (self.harp.width() / self.keys.len() as f32 - 3.0).min(11.0);
        let has_hammers = patch.exciter() == Exciter::Hammer && !patch.is_on(Param::Jack);
        for key in self.keys.clone() {
            let bridge = self.bridge(remap(key.into(), self.span(), 0.0..=1.0));
            let near = pos2(bridge.x, self.harp.bottom());
            let color = if key <= HIGHEST_WOUND_KEY {
                theme::COPPER.lerp_to_gamma(ROSEWOOD, 0.45)
            } else {
                WIRE.lerp_to_gamma(ROSEWOOD, 0.25)
            };
            Wire {
                ends: [bridge, near],
                gauge: 0.8 * gauge(key),
                color,
                reach: 7.0,
            }
            .paint(painter, scene.glows(key), scene.note_of(key));

            let is_held =
                view.keys_held[usize::from(key)] || scene.note_of(key).is_some_and(|it| it.held);
            // A hammer falls back half way while its key is down. The soft pedal moves them all aside.
            let rise = scene.stroke(key).max(0.4 * f32::from(is_held));
            let head = near + vec2(3.0 * view.controllers.soft, lerp(19.0..=2.0, rise));
            let size = vec2(if has_hammers { width } else { 0.5 * width }, 14.0);
            painter.rect_filled(
                Rect::from_center_size(head, size),
                if has_hammers { 3.5 } else { 1.0 },
                BONE.gamma_multiply(0.75)
                    .lerp_to_gamma(theme::BRASS, rise.sqrt()),
            );

            if f32::from(key) <= patch[Param::UndampedAbove] {
                let is_free = is_held
                    || view.controllers.sostenuto > 0.5
                        && glow(view.key_levels[usize::from(key)]) > 0.0;
                let lift = view.controllers.sustain.max(f32::from(is_free));
                let damper =
                    Rect::from_center_size(near - vec2(0.0, 20.0 + 13.0 * lift), vec2(width, 18.0));
                slab(
                    painter,
                    damper,
                    2.0,
                    EBONY.lerp_to_gamma(theme::PATINA, 0.55 * lift),
                );
            }
            if key % 12 == 0 {
                Type::Axis.ink(theme::FAINT).centered(
                    painter,
                    near + vec2(0.0, ACTION_HEIGHT - 5.0),
                    &note_name(key.into()),
                );
            }
        }
    }

    fn key_at(&self, at: Pos2) -> Option<u8> {
        Some(remap_clamp(at.x, self.harp.x_range(), self.span()).round() as u8)
    }
}
