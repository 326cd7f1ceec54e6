//! The bodies of the instruments that have a neck, which points to the left.

use std::f32::consts::TAU;

use egui::{Color32, Painter, Pos2, Rect, Shape, lerp, pos2, vec2};

use super::materials::{
    BONE, EBONY, MAHOGANY, ROSEWOOD, SHADOW, SPRUCE, WIRE, curve, slab, varnish,
};
use crate::editor::session::Session;
use crate::editor::theme::stroke;
use crate::params::{Body, Param};
use crate::presets::Family;

/// Half an outline: shares of the body's length from the neck on, and of half its width. A viol's has corners, at
/// which one curve ends and the next begins.
type Half = &'static [&'static [(f32, f32)]];

const GUITAR: Half = &[&[
    (0.0, 0.0),
    (0.005, 0.35),
    (0.06, 0.66),
    (0.19, 0.77),
    (0.31, 0.69),
    (0.41, 0.65),
    (0.53, 0.82),
    (0.7, 1.0),
    (0.88, 0.9),
    (0.98, 0.5),
    (1.0, 0.0),
]];
const SOLID: Half = &[&[
    (0.17, 0.0),
    (0.17, 0.38),
    (0.11, 0.52),
    (0.03, 0.6),
    (0.03, 0.74),
    (0.17, 0.84),
    (0.33, 0.74),
    (0.45, 0.68),
    (0.58, 0.85),
    (0.76, 1.0),
    (0.92, 0.85),
    (0.99, 0.45),
    (1.0, 0.0),
]];
const PEAR: Half = &[&[
    (0.0, 0.0),
    (0.0, 0.25),
    (0.16, 0.42),
    (0.38, 0.76),
    (0.62, 0.98),
    (0.84, 0.86),
    (0.97, 0.45),
    (1.0, 0.0),
]];
const VIOL: Half = &[
    &[
        (0.0, 0.0),
        (0.01, 0.3),
        (0.07, 0.66),
        (0.18, 0.8),
        (0.28, 0.73),
        (0.335, 0.76),
    ],
    &[
        (0.335, 0.76),
        (0.36, 0.59),
        (0.44, 0.53),
        (0.53, 0.62),
        (0.565, 0.89),
    ],
    &[
        (0.565, 0.89),
        (0.63, 0.87),
        (0.77, 1.0),
        (0.91, 0.84),
        (0.985, 0.42),
        (1.0, 0.0),
    ],
];

const AMBER: Color32 = Color32::from_rgb(0x9c, 0x52, 0x1f);
const LACQUER: Color32 = Color32::from_rgb(0x7c, 0x2a, 0x24);
const SKIN: Color32 = Color32::from_rgb(0x86, 0x7e, 0x6c);

#[derive(Clone, Copy, PartialEq)]
pub enum Build {
    Guitar,
    Solid,
    Pear,
    Drum,
    Viol,
}

impl Build {
    pub fn of(session: &Session) -> Self {
        let (patch, origin) = (session.patch(), session.origin());
        let has_skin = patch.body() == Body::Banjo || origin.has_tag("Skin");
        let is_electric = origin.has_tag("Electric") || patch.is_on(Param::Amp);
        match session.family() {
            Family::Bowed => Self::Viol,
            _ if is_electric => Self::Solid,
            _ if has_skin => Self::Drum,
            Family::Lute => Self::Pear,
            _ if session.saved().side.sound.neck.frets() == 0 => Self::Viol,
            _ => Self::Guitar,
        }
    }

    /// The bridge's place on the body's length.
    pub fn bridge(self) -> f32 {
        match self {
            Self::Viol => 0.66,
            Self::Guitar | Self::Pear => 0.76,
            Self::Solid | Self::Drum => 0.8,
        }
    }

    /// Paints the body with what is on it. `span` is the height of the strings at the bridge.
    pub fn paint(self, painter: &Painter, body: Rect, span: f32) {
        let at = |along: f32, aside: f32| {
            pos2(
                lerp(body.x_range(), along),
                body.center().y + 0.5 * aside * body.height(),
            )
        };
        let fill = |half: Half, colors, binding| {
            let side = |sign: f32| {
                half.iter().flat_map(move |it| {
                    curve(&Vec::from_iter(
                        it.iter().map(|(along, aside)| at(*along, sign * aside)),
                    ))
                })
            };
            let mut outline =
                Vec::from_iter(side(-1.0).chain(Vec::from_iter(side(1.0)).into_iter().rev()));
            outline.dedup();
            outline.pop();
            varnish(painter, &outline, at(0.55, 0.0), colors, binding);
        };
        let bridge = at(self.bridge(), 0.0);
        let across = |centre: Pos2, width: f32, more: f32| {
            Rect::from_center_size(centre, vec2(width, span + more))
        };
        match self {
            Self::Guitar | Self::Pear => {
                fill(
                    if self == Self::Pear { PEAR } else { GUITAR },
                    [SPRUCE, ROSEWOOD],
                    BONE.gamma_multiply(0.7),
                );
                paint_sound_hole(painter, at(0.5, 0.0), 0.42 * span + 6.0);
                slab(
                    painter,
                    across(bridge + vec2(8.0, 0.0), 34.0, 52.0),
                    6.0,
                    EBONY,
                );
            }
            Self::Solid => {
                fill(SOLID, [LACQUER, EBONY], LACQUER);
                for along in [0.5, 0.69] {
                    slab(painter, across(at(along, 0.0), 26.0, 16.0), 7.0, EBONY);
                    painter.vline(
                        at(along, 0.0).x,
                        across(bridge, 0.0, 0.0).y_range(),
                        stroke(4.0, WIRE.gamma_multiply(0.45)),
                    );
                }
                for (along, aside) in [(0.76, 0.76), (0.86, 0.64)] {
                    painter.circle(
                        at(along, aside),
                        10.0,
                        BONE.gamma_multiply(0.8),
                        stroke(2.0, EBONY),
                    );
                }
                slab(
                    painter,
                    across(bridge + vec2(10.0, 0.0), 32.0, 18.0),
                    3.0,
                    WIRE.lerp_to_gamma(EBONY, 0.45),
                );
            }
            Self::Drum => {
                let (radius, centre) = (
                    0.5 * body.height() - 7.0,
                    pos2(body.right() - 0.5 * body.height(), body.center().y),
                );
                let around = |count: u8, radius: f32| {
                    (0..count).map(move |it| {
                        centre + radius * egui::Vec2::angled(TAU * f32::from(it) / f32::from(count))
                    })
                };
                for hook in around(24, radius + 4.0) {
                    painter.circle_filled(hook, 3.5, WIRE);
                }
                varnish(
                    painter,
                    &Vec::from_iter(around(72, radius)),
                    centre,
                    [SKIN, SKIN.lerp_to_gamma(EBONY, 0.5)],
                    WIRE,
                );
                slab(
                    painter,
                    across(at(0.96, 0.0), 34.0, -20.0),
                    4.0,
                    WIRE.lerp_to_gamma(EBONY, 0.3),
                );
            }
            Self::Viol => {
                fill(VIOL, [AMBER, MAHOGANY.lerp_to_gamma(EBONY, 0.4)], MAHOGANY);
                for sign in [-1.0, 1.0] {
                    let hole = [
                        (0.53, 0.4),
                        (0.555, 0.36),
                        (0.62, 0.46),
                        (0.7, 0.55),
                        (0.745, 0.66),
                        (0.715, 0.7),
                    ]
                    .map(|(along, aside)| at(along, sign * aside));
                    painter.add(Shape::line(curve(&hole), stroke(4.5, SHADOW)));
                    painter.circle_filled(hole[0], 4.5, SHADOW);
                    painter.circle_filled(hole[5], 6.0, SHADOW);
                }
                let tail = [(0.77, -0.27), (0.99, -0.07), (0.99, 0.07), (0.77, 0.27)]
                    .map(|(along, aside)| at(along, aside));
                painter.add(Shape::convex_polygon(
                    tail.into(),
                    EBONY,
                    stroke(1.0, SHADOW),
                ));
            }
        }
        slab(painter, across(bridge, 5.0, 10.0), 2.0, BONE);
    }

    /// Where the strings end, beyond the bridge, as a share of the body's length and one of their span.
    pub fn tail(self) -> (f32, f32) {
        match self {
            Self::Viol => (0.79, 0.7),
            Self::Drum => (0.94, 0.7),
            _ => (self.bridge() + 0.035, 1.0),
        }
    }
}

fn paint_sound_hole(painter: &Painter, centre: Pos2, radius: f32) {
    painter.circle_stroke(centre, radius + 8.0, stroke(5.0, ROSEWOOD));
    painter.circle_stroke(centre, radius + 8.0, stroke(1.0, BONE.gamma_multiply(0.6)));
    painter.circle_filled(centre, radius, SHADOW);
}
