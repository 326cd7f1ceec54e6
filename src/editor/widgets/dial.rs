//! A knob's looks: its arc, its cap, and the reach of its modulation.

use std::f32::consts::PI;
use std::ops::RangeInclusive;

use egui::{Color32, Painter, Pos2, Shape, Vec2, vec2};

use crate::editor::theme::{self, stroke};

const SWEEP_RADIANS: f32 = 1.5 * PI;

/// The place of a travel on a circle about a knob's centre.
fn on_dial(center: Pos2, normalized: f32, radius: f32) -> Pos2 {
    center + radius * Vec2::angled((normalized - 0.5) * SWEEP_RADIANS - 0.5 * PI)
}

fn arc(center: Pos2, radius: f32, from: f32, to: f32) -> Vec<Pos2> {
    let count = ((to - from).abs() * 48.0).ceil().max(1.0) as usize;
    (0..=count)
        .map(|i| on_dial(center, from + (to - from) * i as f32 / count as f32, radius))
        .collect()
}

/// A thin arc outside the knob's own, with a dot at the value that sounds.
pub fn paint_reach(
    painter: &Painter,
    (center, radius): (Pos2, f32),
    reach: RangeInclusive<f32>,
    now: Option<f32>,
) {
    painter.add(Shape::line(
        arc(center, radius + 2.0, *reach.start(), *reach.end()),
        stroke(1.8, theme::STEEL),
    ));
    if let Some(now) = now {
        painter.circle(
            on_dial(center, now, radius + 2.0),
            3.0,
            theme::IVORY,
            stroke(1.0, theme::WELL),
        );
    }
}

/// Its coloured arc runs from the travel `rest`.
pub fn paint_dial(
    painter: &Painter,
    center: Pos2,
    radius: f32,
    rest: f32,
    normalized: f32,
    color: Color32,
    is_active: bool,
) {
    let at = |normalized: f32, radius: f32| on_dial(center, normalized, radius);
    let width = (radius / 8.0).max(2.25);
    let track = radius - 0.5 * width;
    let paint_arc = |from: f32, to: f32, color| {
        if from != to {
            painter.add(Shape::line(
                arc(center, track, from, to),
                stroke(width, color),
            ));
        }
        for end in [from, to] {
            painter.circle_filled(at(end, track), 0.5 * width, color);
        }
    };
    paint_arc(0.0, 1.0, theme::WELL);
    paint_arc(rest, normalized, color);

    let cap = radius - width - 3.0;
    let face = if is_active {
        theme::HOVERED
    } else {
        theme::RAISED
    };
    painter.circle_filled(center + vec2(0.0, 1.5), cap, Color32::from_black_alpha(90));
    painter.circle_filled(center, cap, face.lerp_to_gamma(theme::IVORY, 0.1));
    painter.circle_filled(center + vec2(0.0, 0.4), cap - 0.6, face);
    let pointer = [at(normalized, 0.35 * cap), at(normalized, cap - 2.5)];
    painter.add(Shape::line(pointer.into(), stroke(2.0, theme::IVORY)));
    for end in pointer {
        painter.circle_filled(end, 1.0, theme::IVORY);
    }
}
