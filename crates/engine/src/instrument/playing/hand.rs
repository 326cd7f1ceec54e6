//! The hand on the neck, which chooses a string and a fret for each note as it comes.

use crate::sound::{Fingering, Neck};

/// The following are costs, in frets of shifting. The first is for each fret from the capo, and the second for each
/// string that is crossed.
const HEIGHT: f32 = 0.25;
const CROSSING: f32 = 0.4;
/// An open string costs this for each fret that the hand is up the neck, where its tone would stand out.
const OPEN_STRING: f32 = 0.3;
/// A rest gives time to shift. From the first of these seconds on, the cost halves in the second.
const LEISURE_SECONDS: [f32; 2] = [0.5, 1.5];

/// What a string is doing. The later cases are the greater loss if the hand takes it.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Use {
    #[default]
    Silent,
    Damped,
    Ringing,
    /// A note on it would have to sound on a spare string beside it.
    Held,
}

/// A move of the hand along the neck.
pub struct Shift {
    pub frets: u8,
    /// The string on which the last finger lay, and the seconds since it came down.
    pub string: u8,
    pub seconds: f32,
}

pub struct Hand {
    rate: f32,
    /// The fret of the first finger.
    position: u8,
    /// The time and the string of the last note.
    last: Option<(u64, u8)>,
}

impl Hand {
    pub fn new(rate: f32) -> Self {
        Self {
            rate,
            position: 1,
            last: None,
        }
    }

    pub fn position(&self) -> u8 {
        self.position
    }

    /// The nearest position from which a finger reaches a place.
    fn position_for(&self, neck: &Neck, fingering: &Fingering, capo: u8) -> u8 {
        let position = self.position.max(capo + 1);
        if fingering.is_open {
            position
        } else {
            position.clamp(
                fingering.fret.saturating_sub(neck.stretch()),
                fingering.fret,
            )
        }
    }

    /// The easiest place for a key, if the neck has one. `uses` has each string's.
    pub fn choose(
        &self,
        neck: &Neck,
        key: i32,
        capo: u8,
        uses: &[Use],
        time: u64,
    ) -> Option<Fingering> {
        let rest = self
            .last
            .map_or(0.0, |(then, _)| (time - then) as f32 / self.rate);
        let haste = 1.0 / (1.0 + (rest - LEISURE_SECONDS[0]).max(0.0) / LEISURE_SECONDS[1]);
        let position = self.position.max(capo + 1);
        let cost = |place: &Fingering| {
            let shift = f32::from(self.position_for(neck, place, capo).abs_diff(position));
            let crossing = self.last.map_or(0.0, |(_, string)| {
                CROSSING * f32::from(string.abs_diff(place.string))
            });
            let open = f32::from(place.is_open)
                * OPEN_STRING
                * f32::from(position.saturating_sub(capo + 2));
            let loss = match uses[usize::from(place.string)] {
                Use::Silent => 0.0,
                Use::Damped => 0.3,
                Use::Ringing => 4.5,
                Use::Held => 6.5,
            };
            haste * (shift + crossing + open) + HEIGHT * f32::from(place.fret - capo) + loss
        };
        (0..neck.open_strings().len())
            .filter_map(|string| neck.fingering(string, key, capo))
            .min_by(|a, b| cost(a).total_cmp(&cost(b)))
    }

    /// Puts a finger down. Returns the shift, if that takes one after an earlier note.
    pub fn take(
        &mut self,
        neck: &Neck,
        fingering: &Fingering,
        capo: u8,
        time: u64,
    ) -> Option<Shift> {
        let before = self.position.max(capo + 1);
        self.position = self.position_for(neck, fingering, capo);
        let (then, string) = self.last.replace((time, fingering.string))?;
        let frets = before.abs_diff(self.position);
        (frets > 0).then_some(Shift {
            frets,
            string,
            seconds: (time - then) as f32 / self.rate,
        })
    }
}
