//! Guitars, basses, other lutes and bowed instruments: the neck from the player's side, with the hand, and the pick or the bow.

use egui::{Color32, Painter, Pos2, Rect, Shape, lerp, pos2, remap, vec2};

use super::materials::{BONE, EBONY, MAHOGANY, ROSEWOOD, SHADOW, WIRE, Wire, gauge, slab};
use super::outlines::Build;
use super::{Drawing, Scene};
use crate::editor::session::Session;
use crate::editor::theme::{self, Type, stroke};
use crate::editor::views::{bow, pick};
use crate::params::{Param, note_name};
use crate::performance::StringView;
use crate::sound::{Fingering, Neck};

/// The frets of an octave that have an inlay.
const INLAYS: [u8; 5] = [0, 3, 5, 7, 9];
const HEAD_LENGTH: f32 = 104.0;
/// The body's length against its width. It is longer than life, as the strings need room for a finger.
const BODY_SHAPE: f32 = 1.6;

pub struct Necked {
    build: Build,
    neck: Neck,
    capo: u8,
    has_hand: bool,
    body: Rect,
    nut_x: f32,
    bridge_x: f32,
    /// The height of all strings at the nut and at the bridge.
    spans: [f32; 2],
}

impl Necked {
    pub fn new(session: &Session, area: Rect) -> Self {
        let (build, neck) = (Build::of(session), session.saved().side.sound.neck);
        let body = area.with_min_x(area.right() - BODY_SHAPE * area.height());
        let span = (neck.open_strings().len() as f32 * 16.0).clamp(62.0, 104.0);
        Self {
            build,
            neck,
            capo: (session.patch()[Param::Capo] as u8).min(neck.reach()),
            has_hand: session.patch().is_on(Param::Neck),
            body,
            nut_x: area.left() + HEAD_LENGTH,
            bridge_x: lerp(body.x_range(), build.bridge()),
            spans: [0.86 * span, 1.08 * span],
        }
    }

    /// A fret lies where it leaves the string short enough for its pitch.
    fn fret_x(&self, fret: f32) -> f32 {
        lerp(self.bridge_x..=self.nut_x, (-fret / 12.0).exp2())
    }

    /// Where the finger lies: just behind its fret, or on the very place if there are none.
    fn finger_x(&self, fret: f32) -> f32 {
        self.fret_x(fret - if self.neck.frets() > 0 { 0.4 } else { 0.0 })
    }

    /// A place across the strings, from −1 at the top to 1 at the bottom.
    fn across(&self, x: f32, aside: f32) -> Pos2 {
        let span = remap(x, self.nut_x..=self.bridge_x, self.spans[0]..=self.spans[1]);
        pos2(x, self.body.center().y + 0.5 * aside * span)
    }

    /// The bass is at the bottom, as in tablature.
    fn on_string(&self, string: usize, x: f32) -> Pos2 {
        self.across(
            x,
            1.0 - (2 * string + 1) as f32 / self.neck.open_strings().len() as f32,
        )
    }

    /// The hand's own choice, or the lowest fret while the neck is off. A note on a spare string has no place.
    fn place(&self, note: &StringView) -> Option<Fingering> {
        let strings = (0..self.neck.open_strings().len()).filter(|_| !self.has_hand);
        let lowest = || {
            strings
                .filter_map(|it| self.neck.fingering(it, note.key.into(), self.capo))
                .min_by_key(|it| it.fret)
        };
        note.fingering
            .or_else(lowest)
            .filter(|it| usize::from(it.string) < self.neck.open_strings().len())
    }

    fn paint_neck(&self, painter: &Painter) {
        let end_x = self.fret_x(f32::from(self.neck.reach()) + 0.6).max(
            self.body.right()
                - self.body.height()
                    * if self.build == Build::Drum {
                        0.9
                    } else {
                        BODY_SHAPE - 0.1
                    },
        );
        let has_frets = self.neck.frets() > 0;
        let left = self.nut_x - HEAD_LENGTH;
        let head = [
            (left, -1.2),
            (self.nut_x - 26.0, -1.32),
            (self.nut_x, -1.0),
            (self.nut_x, 1.0),
            (self.nut_x - 26.0, 1.32),
            (left, 1.2),
        ];
        let count = self.neck.open_strings().len();
        for peg in 0..count {
            let x = lerp(
                left + 16.0..=self.nut_x - 36.0,
                (peg / 2) as f32 / ((count - 1) / 2).max(1) as f32,
            );
            let at = self.across(x, if peg % 2 == 0 { 1.3 } else { -1.3 });
            let out = vec2(0.0, (at.y - self.body.center().y).signum() * 13.0);
            painter.line_segment([at - out, at + out], stroke(3.0, WIRE.gamma_multiply(0.6)));
            slab(
                painter,
                Rect::from_center_size(at + out, vec2(15.0, 10.0)),
                4.0,
                if self.build == Build::Viol {
                    ROSEWOOD
                } else {
                    WIRE
                },
            );
        }
        painter.add(Shape::convex_polygon(
            head.map(|(x, aside)| self.across(x, aside)).into(),
            ROSEWOOD,
            stroke(1.5, MAHOGANY),
        ));
        let board = [
            (self.nut_x, -1.0),
            (end_x, -1.0),
            (end_x, 1.0),
            (self.nut_x, 1.0),
        ]
        .map(|(x, aside)| self.across(x, aside));
        painter.add(Shape::convex_polygon(
            board.into(),
            if has_frets { ROSEWOOD } else { EBONY },
            stroke(1.5, MAHOGANY),
        ));
        let line = |x: f32, width: f32, color: Color32| {
            painter.line_segment(
                [-1.0, 1.0].map(|it| self.across(x, it)),
                stroke(width, color),
            )
        };
        for fret in (1..=self.neck.reach()).filter(|_| has_frets) {
            line(self.fret_x(fret.into()), 1.5, WIRE.gamma_multiply(0.6));
            let x = self.fret_x(f32::from(fret) - 0.5);
            let asides: &[f32] = if fret % 12 == 0 {
                &[-0.34, 0.34]
            } else {
                &[0.0]
            };
            for aside in asides.iter().filter(|_| INLAYS.contains(&(fret % 12))) {
                painter.circle_filled(self.across(x, *aside), 3.5, BONE.gamma_multiply(0.5));
            }
            if INLAYS.contains(&(fret % 12)) && x < self.body.left() - 10.0 {
                Type::Axis.ink(theme::FAINT).centered(
                    painter,
                    self.across(x, 1.0) + vec2(0.0, 14.0),
                    &fret.to_string(),
                );
            }
        }
        line(self.nut_x, 6.0, BONE);
    }

    fn paint_strings(&self, painter: &Painter, scene: &Scene) {
        let (tail, narrower) = self.build.tail();
        for (string, open) in self.neck.open_strings().iter().enumerate() {
            let is_on_it = |note: &&StringView| {
                self.place(note)
                    .is_some_and(|it| usize::from(it.string) == string)
            };
            let note = scene.notes().filter(is_on_it).max_by_key(|it| it.serial);
            let place = note.and_then(|it| self.place(it));
            let fret = place.map_or(self.capo, |it| it.fret.min(self.neck.reach()));
            let [nut, stop, bridge] = [self.nut_x, self.fret_x(fret.into()), self.bridge_x]
                .map(|x| self.on_string(string, x));
            let end = pos2(
                lerp(self.body.x_range(), tail),
                lerp(self.body.center().y..=bridge.y, narrower),
            );
            for still in [[nut, stop], [bridge, end]] {
                painter.line_segment(still, stroke(gauge(*open), WIRE));
            }
            let sympathy = scene.glows(open + self.capo)[1];
            Wire {
                ends: [bridge, stop],
                gauge: gauge(*open),
                color: WIRE,
                reach: 9.0,
            }
            .paint(painter, [0.0, sympathy], note);
            let name = note_name((open + self.capo).into());
            Type::Axis
                .ink(theme::IVORY)
                .right(painter, nut - vec2(12.0, 0.0), &name);
        }
        if self.capo > 0 {
            let centre = self.across(self.fret_x(f32::from(self.capo) - 0.25), 0.0);
            slab(
                painter,
                Rect::from_center_size(centre, vec2(11.0, self.spans[1] + 8.0)),
                5.0,
                theme::STEEL,
            );
        }
    }

    fn paint_hand(&self, painter: &Painter, scene: &Scene) {
        if self.has_hand {
            let first = scene.hand.max(f32::from(self.capo) + 1.0);
            let [from, to] = [first - 1.0, first + f32::from(self.neck.stretch())]
                .map(|fret| self.fret_x(fret.min(self.neck.reach().into())));
            let bracket = [(from, 0.0), (from + 6.0, -7.0), (to - 6.0, -7.0), (to, 0.0)]
                .map(|(x, up)| self.across(x, -1.0) + vec2(0.0, up - 6.0));
            painter.add(Shape::line(bracket.into(), stroke(2.0, theme::BRASS)));
            if to < self.body.left() {
                Type::Axis.ink(theme::BRASS).centered(
                    painter,
                    bracket[1].lerp(bracket[2], 0.5) - vec2(0.0, 11.0),
                    "Hand",
                );
            }
        }
        for (note, place) in scene
            .notes()
            .filter(|it| it.held)
            .filter_map(|it| Some((it, self.place(it).filter(|it| !it.is_open)?)))
        {
            // Without frets the finger follows the pitch, and rocks with a vibrato.
            let off = if place.has_frets {
                0.0
            } else {
                (note.pitch - f32::from(note.key)).clamp(-12.0, 12.0)
            };
            let at = self.on_string(
                place.string.into(),
                self.finger_x((f32::from(place.fret.min(self.neck.reach())) + off).max(0.0)),
            );
            painter.circle(at, 8.5, theme::BRASS, stroke(1.0, SHADOW));
            let name = note_name(note.key.into());
            Type::Axis.ink(theme::WELL).centered(
                painter,
                at,
                name.trim_end_matches(|it: char| it.is_ascii_digit() || it == '-'),
            );
        }
    }

    /// The pick or the bow stands at its point on the open strings, and at the string that was played last.
    fn paint_tool(&self, painter: &Painter, scene: &Scene) {
        let patch = scene.session.patch();
        let x = lerp(
            self.bridge_x..=self.nut_x,
            patch.fraction(Param::PickPosition),
        );
        let on_strings = || {
            scene
                .notes()
                .filter_map(|it| Some((it, self.on_string(self.place(it)?.string.into(), x))))
        };
        if patch.is_on(Param::Bow) {
            let middle =
                self.body.center().y + 0.28 * self.body.height() * scene.history.bow_travel;
            let [tip, frog] = [-0.5, 0.5].map(|it| pos2(x, middle + it * self.body.height()));
            painter.line_segment([tip, frog], stroke(5.0, BONE.gamma_multiply(0.75)));
            let stick = [
                tip,
                tip + vec2(-13.0, 6.0),
                tip.lerp(frog, 0.5) - vec2(8.0, 0.0),
                frog + vec2(-14.0, 12.0),
            ];
            painter.add(Shape::line(stick.into(), stroke(6.0, SHADOW)));
            painter.add(Shape::line(
                stick.into(),
                stroke(3.5, MAHOGANY.lerp_to_gamma(theme::COPPER, 0.35)),
            ));
            slab(
                painter,
                Rect::from_center_size(frog - vec2(5.0, 10.0), vec2(17.0, 26.0)),
                3.0,
                EBONY,
            );
            for (note, at) in on_strings() {
                note.slips
                    .into_iter()
                    .for_each(|slips| bow::paint_contact(painter, at, slips));
            }
        } else if patch.is_struck() {
            let latest = on_strings()
                .max_by_key(|it| it.0.serial)
                .map(|(note, at)| (scene.stroke(note.key), at));
            let rest = self.across(x, -1.0) - vec2(0.0, 12.0);
            pick::paint_tool(
                painter,
                latest.map_or(rest, |(stroke, at)| rest.lerp(at, stroke.sqrt())),
                patch.exciter(),
                theme::IVORY,
            );
        }
    }
}

impl Drawing for Necked {
    fn paint(&self, painter: &Painter, scene: &Scene) {
        self.build.paint(painter, self.body, self.spans[1]);
        self.paint_neck(painter);
        self.paint_strings(painter, scene);
        self.paint_hand(painter, scene);
        self.paint_tool(painter, scene);
    }

    /// Beyond either end of the fingerboard a string is open, so that it can be strummed there.
    fn key_at(&self, at: Pos2) -> Option<u8> {
        let strings = self.neck.open_strings();
        let string = (0..strings.len())
            .min_by_key(|it| (self.on_string(*it, at.x).y - at.y).abs() as u32)?;
        let is_stopped =
            (self.nut_x..self.fret_x(f32::from(self.neck.reach()) + 0.6)).contains(&at.x);
        let nearest = (1..=self.neck.reach())
            .min_by_key(|it| (self.finger_x((*it).into()) - at.x).abs() as u32);
        Some(strings[string] + nearest.filter(|_| is_stopped).unwrap_or(0).max(self.capo))
            .filter(|key| *key < 128)
    }

    fn describe(&self, note: &StringView) -> String {
        let (name, count) = (note_name(note.key.into()), self.neck.open_strings().len());
        match self.place(note) {
            Some(it) => format!(
                "{name} on string {} at fret {}",
                count - usize::from(it.string),
                it.fret
            ),
            None => name,
        }
    }
}
