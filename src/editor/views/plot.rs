//! Strokes and scales that several pictures share.

use egui::{Color32, Mesh, Painter, Pos2, Rangef, Rect, Shape, pos2, remap_clamp, vec2};

use crate::editor::theme::{self, Type, stroke};

pub fn decibels(amplitude: f32) -> f32 {
    20.0 * amplitude.max(1e-9).log10()
}

/// How brightly to draw something that sounds, from 0 to 1.
pub fn glow(amplitude: f32) -> f32 {
    remap_clamp(decibels(amplitude), -72.0..=-16.0, 0.0..=1.0)
}

/// Like [`glow`], for a string that rings in sympathy. It is some 15 dB weaker than a played one.
pub fn sympathy_glow(amplitude: f32) -> f32 {
    glow(6.0 * amplitude)
}

/// Fills the band between two lines of coloured points.
pub fn band(painter: &Painter, rungs: impl IntoIterator<Item = [(Pos2, Color32); 2]>) {
    let mut mesh = Mesh::default();
    for (rung, ends) in (0..).zip(rungs) {
        for (at, color) in ends {
            mesh.colored_vertex(at, color);
        }
        if rung > 0 {
            let first = 2 * (rung - 1);
            mesh.add_triangle(first, first + 1, first + 2);
            mesh.add_triangle(first + 1, first + 2, first + 3);
        }
    }
    painter.add(mesh);
}

/// Shades the area below a curve, from `color` at the top of `plot` to nearly nothing at its foot.
pub fn shade(painter: &Painter, plot: Rect, curve: &[Pos2], color: Color32) {
    let tint = |y| color.gamma_multiply(remap_clamp(y, plot.y_range(), 1.0..=0.1));
    let rung = |at: &Pos2| [at.y, plot.bottom()].map(|y| (pos2(at.x, y), tint(y)));
    band(painter, curve.iter().map(rung));
}

/// A line with a halo.
pub fn shine(painter: &Painter, points: Vec<Pos2>, width: f32, color: Color32) {
    let halo = stroke(width + 3.5, color.gamma_multiply(0.14));
    painter.add(Shape::line(points.clone(), halo));
    painter.add(Shape::line(points, stroke(width, color)));
}

/// A level line across a plot, labelled at its left.
pub fn level_line(painter: &Painter, across: Rangef, y: f32, label: &str) {
    painter.hline(across, y, stroke(1.0, theme::RULE));
    let pen = Type::Axis.ink(theme::FAINT);
    pen.right(painter, pos2(across.min - 6.0, y), label);
}

/// An upright line through a plot, labelled at its foot.
pub fn upright_line(painter: &Painter, plot: Rect, x: f32, label: &str) {
    painter.vline(x, plot.y_range(), stroke(1.0, theme::RULE));
    let pen = Type::Axis.ink(theme::FAINT);
    pen.centered(painter, pos2(x, plot.bottom() + 10.0), label);
}

/// Says what each colour stands for, at the right of a row.
pub fn legend(painter: &Painter, row: Rect, entries: &[(Color32, &str)]) {
    let mut right = row.right_center();
    for (color, name) in entries.iter().rev() {
        let taken = Type::Label.ink(theme::MUTED).right(painter, right, name);
        painter.circle_filled(taken.left_center() - vec2(8.0, 0.0), 3.0, *color);
        right.x = taken.left() - 24.0;
    }
}
