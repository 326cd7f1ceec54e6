//! How and where a note is played: its articulation, and its place on the neck.

use std::borrow::Cow;

use crate::params::{Articulation, Exciter, Param, Patch};
use crate::sound::Fingering;

/// A pizzicato is plucked with the flesh of a finger, over the fingerboard.
const FLESH: [(Param, f32); 5] = [
    (Param::Exciter, Exciter::Pluck as u8 as f32),
    (Param::Timbre, 8.0),
    (Param::Color, 25.0),
    (Param::PickAngle, 35.0),
    (Param::Click, 0.0),
];
const PIZZICATO: [(Param, f32); 3] = [
    (Param::Bow, 0.0),
    (Param::PickPosition, 27.0),
    (Param::Knock, 30.0),
];
/// A dead note is mostly the sound of the pick or the bow, so these controls are at least so high.
const THUD: [(Param, f32); 2] = [(Param::Knock, 60.0), (Param::Click, 45.0)];

#[derive(Clone, Copy, Debug)]
pub struct Technique {
    pub articulation: Articulation,
    /// A note has none without a neck, or outside its reach.
    pub fingering: Option<Fingering>,
}

impl Technique {
    pub const PLAIN: Self = Self {
        articulation: Articulation::Normal,
        fingering: None,
    };

    /// The technique with which the same key is taken to have been recorded.
    pub fn usual(&self) -> Self {
        Self {
            fingering: self.fingering.map(|it| Fingering {
                fret: it.usual_fret,
                ..it
            }),
            ..Self::PLAIN
        }
    }

    pub fn is_bowed(&self, patch: &Patch) -> bool {
        patch.is_on(Param::Bow) && self.articulation != Articulation::Plucked
    }

    /// The semitones by which the note sounds above its key. A finger on the string's middle leaves its even partials.
    pub fn semitones(&self) -> f32 {
        if self.articulation == Articulation::Harmonic {
            12.0
        } else {
            0.0
        }
    }

    /// See [`Fingering::excess`].
    pub fn excess(&self) -> f32 {
        self.fingering.map_or(0.0, |it| it.excess())
    }

    pub fn string(&self) -> Option<u8> {
        self.fingering.map(|it| it.string)
    }

    /// The open string's length over that of what swings of it.
    pub fn shortening(&self) -> f32 {
        let halves = if self.articulation == Articulation::Harmonic {
            2.0
        } else {
            1.0
        };
        halves * self.fingering.map_or(1.0, |it| it.shortening())
    }

    /// The patch with which the note is struck. A copy of a patch does not allocate.
    pub fn patch<'a>(&self, patch: &'a Patch) -> Cow<'a, Patch> {
        let mut played = Cow::Borrowed(patch);
        match self.articulation {
            Articulation::Plucked => {
                let pizzicato = PIZZICATO.iter().filter(|_| patch.is_on(Param::Bow));
                FLESH
                    .iter()
                    .chain(pizzicato)
                    .for_each(|(param, value)| played.to_mut().set(*param, *value));
            }
            Articulation::Dead => THUD
                .iter()
                .for_each(|(param, least)| played.to_mut().set(*param, patch[*param].max(*least))),
            _ => {}
        }
        played
    }
}
