//! An outline of the chosen body, with its strings.

use egui::epaint::QuadraticBezierShape;
use egui::{Color32, Painter, Pos2, Rect, Shape, vec2};

use crate::editor::theme::{self, stroke};
use crate::params::{Body, Patch};

/// The outlines are drawn at this share of their size.
const SCALE: f32 = 0.56;

/// In points from the middle of the picture.
type Point = [f32; 2];

#[rustfmt::skip]
const GUITAR: &[Point] = &[
    [-55.0, -13.0], [-44.0, -26.0], [-27.0, -25.0], [-17.0, -14.0], [-7.0, -19.0], [6.0, -19.0],
    [11.0, -6.0], [11.0, 6.0], [6.0, 19.0], [-7.0, 19.0], [-17.0, 14.0], [-27.0, 25.0],
    [-44.0, 26.0], [-55.0, 13.0],
];
#[rustfmt::skip]
const HARP: &[Point] = &[
    [-22.0, -28.0], [-22.0, -28.0], [-8.0, -30.0], [4.0, -12.0], [22.0, -19.0], [27.0, -12.0],
    [-12.0, 26.0], [-12.0, 26.0], [-22.0, 26.0], [-22.0, 26.0],
];
#[rustfmt::skip]
const PIANO: &[Point] = &[
    [-40.0, -26.0], [-40.0, -26.0], [20.0, -26.0], [42.0, -26.0], [42.0, 2.0], [8.0, 2.0],
    [-6.0, 26.0], [-26.0, 26.0], [-40.0, 26.0], [-40.0, 26.0],
];

pub fn paint(painter: &Painter, rect: Rect, patch: &Patch) {
    let at = |[x, y]: Point| rect.center() + SCALE * vec2(x, y);
    let (wood, wire) = (stroke(1.2, theme::COPPER), stroke(0.6, theme::MUTED));
    let outline = |points: &[Point]| rounded(painter, points.iter().copied().map(at).collect());
    let string = |from, to| painter.line_segment([at(from), at(to)], wire);
    let neck = |bridge: f32, heel: f32| {
        painter.line_segment([at([bridge, -7.0]), at([bridge, 7.0])], wood);
        for y in [-4.5, 4.5] {
            painter.line_segment([at([heel, y]), at([44.0, y])], wood);
        }
        let head = Rect::from_two_pos(at([44.0, -6.0]), at([57.0, 6.0]));
        painter.rect_stroke(head, 1.5, wood, egui::StrokeKind::Middle);
        for y in [-2.0, 0.0, 2.0] {
            string([bridge, 1.5 * y], [44.0, y]);
        }
    };
    match patch.body() {
        Body::Off => {
            for y in [-8.0, 0.0, 8.0] {
                string([-44.0, y], [44.0, y]);
                painter.circle_filled(at([-44.0, y]), 1.8, theme::MUTED);
                painter.circle_filled(at([44.0, y]), 1.8, theme::MUTED);
            }
        }
        Body::Guitar => {
            outline(GUITAR);
            painter.circle_stroke(at([-9.0, 0.0]), SCALE * 7.0, wood);
            neck(-38.0, 11.0);
        }
        Body::Banjo => {
            painter.circle_stroke(at([-30.0, 0.0]), SCALE * 24.0, wood);
            painter.circle_stroke(at([-30.0, 0.0]), SCALE * 20.0, stroke(0.8, theme::COPPER));
            neck(-38.0, -6.5);
        }
        Body::Harp => {
            outline(HARP);
            let tops = [
                [-16.0, -28.5],
                [-10.0, -27.0],
                [-4.0, -23.0],
                [2.0, -17.5],
                [8.0, -15.0],
                [14.0, -15.5],
            ];
            for [x, top] in tops {
                string([x, top], [x, (14.0 - x).min(26.0)]);
            }
        }
        Body::Soundboard => {
            outline(PIANO);
            painter.line_segment([at([-32.0, -26.0]), at([-32.0, 26.0])], wood);
            for (index, end) in [32.0, 35.0, 33.0, 14.0, 1.0, -5.0, -11.0]
                .into_iter()
                .enumerate()
            {
                let y = -19.5 + 6.5 * index as f32;
                string([-32.0, y], [end, y]);
            }
        }
    }
}

/// A closed curve that is drawn towards each point. A doubled point makes a corner.
fn rounded(painter: &Painter, points: Vec<Pos2>) {
    let point = |index: usize| points[index % points.len()];
    let mut curve: Vec<Pos2> = Vec::new();
    for index in 0..points.len() {
        let [before, corner, after] = [0, 1, 2].map(|ahead| point(index + ahead));
        let bend = [before.lerp(corner, 0.5), corner, corner.lerp(after, 0.5)];
        let bend = QuadraticBezierShape::from_points_stroke(
            bend,
            false,
            Color32::TRANSPARENT,
            egui::Stroke::NONE,
        );
        curve.extend((0..8).map(|step| bend.sample(step as f32 / 8.0)));
    }
    curve.dedup();
    painter.add(Shape::closed_line(curve, stroke(1.2, theme::COPPER)));
}
