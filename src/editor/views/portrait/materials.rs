//! The woods and metals of the drawings, and a string that swings.

use egui::{Color32, Painter, Pos2, Rect, Shape, Vec2, pos2};

use crate::editor::theme::{self, stroke};
use crate::editor::views::plot::{band, glow, shine};
use crate::performance::{STRING_POINTS, StringView};

pub const EBONY: Color32 = Color32::from_rgb(0x1b, 0x16, 0x14);
pub const ROSEWOOD: Color32 = Color32::from_rgb(0x33, 0x22, 0x1b);
pub const MAHOGANY: Color32 = Color32::from_rgb(0x55, 0x31, 0x1e);
pub const SPRUCE: Color32 = Color32::from_rgb(0x8e, 0x63, 0x36);
pub const BONE: Color32 = Color32::from_rgb(0xd8, 0xcf, 0xba);
pub const WIRE: Color32 = Color32::from_rgb(0x9a, 0x9c, 0x9e);
pub const FELT: Color32 = Color32::from_rgb(0x8c, 0x2f, 0x33);
pub const SHADOW: Color32 = Color32::from_rgb(0x08, 0x07, 0x07);

/// A smooth curve through some points, as Catmull and Rom made it.
pub fn curve(points: &[Pos2]) -> Vec<Pos2> {
    const STEPS: u8 = 6;
    let at = |index: usize| points[index.saturating_sub(1).min(points.len() - 1)].to_vec2();
    let span = |index: usize| {
        let [a, b, c, d] = [0, 1, 2, 3].map(|offset| at(index + offset));
        (0..STEPS).map(move |step| {
            let t = f32::from(step) / f32::from(STEPS);
            (b + 0.5
                * t
                * (c - a + t * (2.0 * a - 5.0 * b + 4.0 * c - d + t * (3.0 * (b - c) + d - a))))
                .to_pos2()
        })
    };
    (0..points.len() - 1)
        .flat_map(span)
        .chain(points.last().copied())
        .collect()
}

/// Fills an outline, all of which can be seen from `centre`, with a varnish that darkens to its edge.
pub fn varnish(
    painter: &Painter,
    outline: &[Pos2],
    centre: Pos2,
    [inner, outer]: [Color32; 2],
    binding: Color32,
) {
    const SHADES: [(f32, f32); 4] = [(0.0, 0.0), (0.6, 0.12), (0.85, 0.5), (1.0, 1.0)];
    for ring in SHADES.windows(2) {
        let rung = |at: &Pos2| {
            [ring[0], ring[1]]
                .map(|(far, dark)| (centre.lerp(*at, far), inner.lerp_to_gamma(outer, dark)))
        };
        band(painter, outline.iter().chain(outline.first()).map(rung));
    }
    painter.add(Shape::closed_line(outline.to_vec(), stroke(2.0, binding)));
}

/// A piece of wood or metal that the light falls on from above.
pub fn slab(painter: &Painter, rect: Rect, radius: f32, color: Color32) {
    painter.rect_filled(
        rect.translate(Vec2::new(1.0, 2.0)),
        radius,
        SHADOW.gamma_multiply(0.5),
    );
    painter.rect_filled(rect, radius, color);
    let edge = stroke(1.0, color.lerp_to_gamma(theme::IVORY, 0.22));
    painter.line_segment(
        [
            pos2(rect.left() + radius, rect.top() + 0.5),
            pos2(rect.right() - radius, rect.top() + 0.5),
        ],
        edge,
    );
}

/// A string between its bridge and its other end.
pub struct Wire {
    pub ends: [Pos2; 2],
    pub gauge: f32,
    pub color: Color32,
    /// How far aside the loudest note is drawn.
    pub reach: f32,
}

impl Wire {
    /// `glows` are those of its own sound and of its ring in sympathy. A note gives it its shape too.
    pub fn paint(&self, painter: &Painter, [own, sympathy]: [f32; 2], note: Option<&StringView>) {
        let own = note.map_or(own, |it| glow(it.level));
        let lit = self
            .color
            .lerp_to_gamma(theme::PATINA, sympathy)
            .lerp_to_gamma(theme::BRASS.lerp_to_gamma(theme::IVORY, 0.45), own.sqrt());
        let [bridge, end] = self.ends;
        let Some(note) = note else {
            if own.max(sympathy) > 0.0 {
                shine(painter, self.ends.into(), self.gauge, lit);
            } else {
                painter.line_segment(self.ends, stroke(self.gauge, lit));
            }
            return;
        };
        let aside = (end - bridge).normalized().rot90() * self.reach * own * own;
        let along = |point: usize| bridge.lerp(end, point as f32 / (STRING_POINTS - 1) as f32);
        // The eye sees a string blurred between its shape and the one half a period later, which is that turned about.
        let blur = theme::BRASS.gamma_multiply(0.4 * own);
        let rung = |point: usize| {
            let swing = note.shape[point]
                .abs()
                .max(note.shape[STRING_POINTS - 1 - point].abs());
            [-swing, swing].map(|it| (along(point) + it * aside, blur))
        };
        band(painter, (0..STRING_POINTS).map(rung));
        shine(
            painter,
            (0..STRING_POINTS)
                .map(|point| along(point) + note.shape[point] * aside)
                .collect(),
            self.gauge,
            lit,
        );
    }
}

/// The width with which a string of this key is drawn.
pub fn gauge(key: u8) -> f32 {
    egui::remap_clamp(key.into(), 28.0..=68.0, 3.0..=1.0)
}
