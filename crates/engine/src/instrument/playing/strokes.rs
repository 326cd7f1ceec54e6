//! The strokes that the player has yet to make: the strings of a strum, and the next pluck of a tremolo.

use super::Now;
use super::player::Player;
use crate::dsp::noise::Noise;
use crate::instrument::exciter::Technique;
use crate::instrument::voice::{Source, Voice};
use crate::params::{Articulation, Param};
use crate::performance::Press;

/// Room for a strum of every key, and a tremolo on each.
const MOST_WAITING: usize = 256;
/// A tremolo has about so many strokes a second, and its upstrokes this share of the velocity.
const TREMOLO_HERTZ: f32 = 12.0;
const TREMOLO_UPSTROKE: f32 = 0.86;
/// The following hold at full `life`. A strum's time differs by this share, and each string's velocity by the second.
const SPAN_DEVIATION: f32 = 0.25;
const STRING_DEVIATION: f32 = 0.08;
/// An upstroke has lost this share of its force when it reaches the bass, and a downstroke the second at the treble.
const FADING: [f32; 2] = [0.6, 0.15];

/// A downstroke begins at the bass, and so rises in pitch.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Down,
    Up,
}

#[derive(Clone, Copy)]
pub struct Stroke {
    pub press: Press,
    pub source: Source,
    pub technique: Technique,
}

#[derive(Clone, Copy)]
struct Waiting {
    stroke: Stroke,
    due: u64,
    /// A tremolo's stroke has the serial of the voice that it repeats, and knows its direction.
    repeats: Option<(u64, Direction)>,
}

/// The default has no room, and only stands in for the real one while that is borrowed.
#[derive(Default)]
pub struct Strokes {
    waiting: Vec<Waiting>,
    due: u64,
    /// Counts the strums, and seeds their chance.
    strums: u32,
}

impl Strokes {
    pub fn new() -> Self {
        Self {
            waiting: Vec::with_capacity(MOST_WAITING),
            due: u64::MAX,
            strums: 0,
        }
    }

    pub fn reset(&mut self) {
        self.cancel(|_| true);
        self.strums = 0;
    }

    /// The time of the next stroke, or the largest time if none waits.
    pub fn due(&self) -> u64 {
        self.due
    }

    fn add(&mut self, waiting: Waiting) {
        if self.waiting.len() < MOST_WAITING {
            self.due = self.due.min(waiting.due);
            self.waiting.push(waiting);
        }
    }

    pub fn cancel(&mut self, chosen: impl Fn(&Stroke) -> bool) {
        self.waiting.retain(|waiting| !chosen(&waiting.stroke));
        self.find_due();
    }

    fn find_due(&mut self) {
        self.due = self
            .waiting
            .iter()
            .map(|waiting| waiting.due)
            .min()
            .unwrap_or(u64::MAX);
    }

    fn pop(&mut self, time: u64) -> Option<Waiting> {
        let waiting = self
            .waiting
            .remove(self.waiting.iter().position(|it| it.due <= time)?);
        self.find_due();
        Some(waiting)
    }

    /// Spreads `count` strokes, which come from the bass up, over the patch's `strum`. The first is on the beat.
    pub fn strum(
        &mut self,
        strokes: impl Iterator<Item = Stroke>,
        count: u32,
        direction: Direction,
        now: Now,
        rate: f32,
    ) {
        self.strums = self.strums.wrapping_add(1);
        let (life, chance) = (
            now.patch.fraction(Param::Life),
            Noise::of_take(self.strums, now.patch.take()).stream(0),
        );
        let span = now.patch[Param::Strum] * rate * strum_haste(life, chance);
        // The arm speeds up or slows down on its way across.
        let curve = (0.25 * life * chance.at(-2)).exp();
        for (place, mut stroke) in (0..count).zip(strokes) {
            let (turn, fading) = match direction {
                Direction::Down => (place, FADING[1]),
                Direction::Up => (count - 1 - place, FADING[0]),
            };
            let progress = turn as f32 / (count - 1).max(1) as f32;
            stroke.press.velocity = (stroke.press.velocity
                * (1.0 + life * (STRING_DEVIATION * chance.at(place as i32) - fading * progress)))
                .min(1.0);
            self.cancel(|earlier| earlier.press.note.shares_key_with(stroke.press.note));
            self.add(Waiting {
                stroke,
                due: now.time + (span * progress.powf(curve)).round() as u64,
                repeats: None,
            });
        }
    }
}

/// The factor on the time of one strum.
pub fn strum_haste(life: f32, chance: Noise) -> f32 {
    (life * SPAN_DEVIATION * chance.at(-1)).exp()
}

impl Player {
    /// Makes the strokes whose time has come.
    pub(super) fn make_strokes(&mut self, now: Now) {
        while let Some(Waiting {
            mut stroke,
            repeats,
            ..
        }) = self.strokes.pop(now.time)
        {
            let note = stroke.press.note;
            if let Some((serial, direction)) = repeats {
                let is_repeated = |voice: &&Voice| {
                    voice.serial() == serial && voice.is_held() && voice.is_on_key_of(note)
                };
                let Some(&voice) = self.voices.live().map(|(_, voice)| voice).find(is_repeated)
                else {
                    continue;
                };
                (stroke.press.note, stroke.press.expressions) =
                    (voice.note(), voice.owner().expressions);
                let share = if direction == Direction::Up {
                    TREMOLO_UPSTROKE
                } else {
                    1.0
                };
                let mut played = stroke;
                played.press.velocity *= share;
                self.sound(played, now);
                self.repeat(stroke, direction, now);
            } else if self.make(stroke, now) && !self.holds(&stroke) {
                // A strum is finished even if its keys have come up, and the rest of it is damped at once.
                self.let_go(now, |voice| {
                    voice.note() == note && voice.source() == stroke.source
                });
            }
        }
    }

    /// Makes a stroke now, and goes on with it if it is a tremolo. Returns whether its key has a pitch.
    pub(super) fn make(&mut self, stroke: Stroke, now: Now) -> bool {
        let has_pitch = self.sound(stroke, now);
        if stroke.technique.articulation == Articulation::Tremolo
            && !stroke.technique.is_bowed(now.patch)
        {
            self.repeat(stroke, Direction::Down, now);
        }
        has_pitch
    }

    /// Plans the stroke of a tremolo that follows one in this direction.
    fn repeat(&mut self, stroke: Stroke, last: Direction, now: Now) {
        let Some((_, voice)) = self
            .voices
            .live()
            .rfind(|(_, voice)| voice.is_on_key_of(stroke.press.note))
        else {
            return;
        };
        let unevenness =
            1.0 + 0.1 * now.patch.fraction(Param::Life) * voice.onset().excitation.noise.at(-7);
        let next = if last == Direction::Down {
            Direction::Up
        } else {
            Direction::Down
        };
        self.strokes.add(Waiting {
            stroke,
            due: now.time + (self.rate * unevenness / TREMOLO_HERTZ) as u64,
            repeats: Some((voice.serial(), next)),
        });
    }
}
