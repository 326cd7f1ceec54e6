//! The held chord, as its keys or as a guitarist's shape, and the strums that keys ask for.
//!
//! A chord's keys arrive one by one. So they only mark the chord as due, and it is looked at once all events of
//! that frame are known.

use super::Now;
use super::fingering::capo;
use super::note_starter::REPLUCK_SECONDS;
use super::player::Player;
use super::shapes::{Shape, pitch_classes, shape};
use super::strokes::{Direction, Stroke};
use crate::instrument::exciter::Technique;
use crate::instrument::voice::Source;
use crate::params::{Articulation, Param, Patch, SeqMode, StrumDirection};
use crate::performance::{Note, Press, keys_in};

/// So many keys make a shape.
const FEWEST_KEYS: u32 = 3;
/// Keys that go down or come up within this time of a press correct its chord, and start no new one.
const GATHERING_SECONDS: f32 = 0.06;
/// Under a pattern, a chord is looked at this long after its last key, or at the next step if that is sooner.
const SETTLING_SECONDS: f32 = 0.02;

/// What the keys have asked for since the chord was last looked at.
#[derive(Clone, Copy, Default)]
struct Asked {
    due: u64,
    has_press: bool,
    strum: Option<(Direction, f32)>,
}

#[derive(Default)]
pub struct Chord {
    /// A bit for each key that a strum strikes.
    pub keys: u128,
    /// The shape that those keys come from, with the channel of its notes.
    shape: Option<(Shape, u8)>,
    /// The time of the first press of the last chord.
    began: Option<u64>,
    /// The direction of the last chord's own strum.
    direction: Option<Direction>,
    asked: Option<Asked>,
    /// Whether the sequencer's gate has ended the last step.
    pub is_gated: bool,
}

impl Chord {
    /// The time at which the chord has to be looked at, or the largest time.
    pub fn due(&self) -> u64 {
        self.asked.map_or(u64::MAX, |asked| asked.due)
    }
}

/// Whether the sequencer plays the held chord, given whether it runs.
fn has_pattern(patch: &Patch, is_sequenced: bool) -> bool {
    is_sequenced && patch.seq_mode() != SeqMode::Transpose
}

impl Player {
    fn held_keys(&self) -> u128 {
        self.keys
            .iter()
            .fold(0, |keys, press| keys | press.note.key_bit())
    }

    /// Whether the held keys are played as a shape, and not each by itself.
    pub(super) fn makes_shape(&self, patch: &Patch) -> bool {
        patch.is_on(Param::ChordShapes) && self.held_keys().count_ones() >= FEWEST_KEYS
    }

    /// Marks the chord as due after a change of the keys, if anything plays it.
    pub(super) fn follow_keys(&mut self, is_press: bool, now: Now) {
        let patch = now.patch;
        let has_pattern = has_pattern(patch, patch.is_on(Param::SeqRun));
        if has_pattern || patch.is_on(Param::ChordShapes) || self.chord.keys != 0 {
            let asked = self.chord.asked.get_or_insert_default();
            asked.due = now.time
                + if has_pattern {
                    (SETTLING_SECONDS * self.rate) as u64
                } else {
                    0
                };
            asked.has_press |= is_press;
        }
    }

    /// Has the held chord strummed, with the keys that come at this frame too.
    pub(super) fn ask_for_strum(&mut self, direction: Direction, velocity: f32, now: Now) {
        let asked = self.chord.asked.get_or_insert_default();
        (asked.due, asked.strum) = (now.time, Some((direction, velocity)));
    }

    /// Does what the keys have asked for. `is_sequenced` says whether the sequencer runs.
    pub(super) fn settle_chord(&mut self, is_sequenced: bool, now: Now) {
        let asked = self.chord.asked.take().unwrap_or_default();
        if is_sequenced && !has_pattern(now.patch, true) {
            return self.chord = Chord::default();
        }
        let is_gathering = self
            .chord
            .began
            .is_some_and(|began| (now.time - began) as f32 <= GATHERING_SECONDS * self.rate);
        if asked.has_press && !is_gathering {
            self.chord.began = Some(now.time);
        }
        let before = self.chord.keys;
        self.take_chord(asked.has_press, is_gathering, now.patch);
        self.leave_old_chord(is_sequenced, now);

        let began = self.chord.began.unwrap_or(now.time);
        if let Some((direction, velocity)) = asked.strum {
            self.chord.is_gated = false;
            self.strum_chord(
                self.chord.keys,
                direction,
                velocity,
                None,
                is_sequenced,
                now,
            );
        } else if is_sequenced {
            if asked.has_press {
                self.catch_up(now);
            }
        } else if self.chord.shape.is_some() && (asked.has_press || self.chord.keys != before) {
            if !is_gathering || self.chord.direction.is_none() {
                self.chord.direction = Some(direction(
                    now.patch,
                    self.chord.direction != Some(Direction::Down),
                ));
            }
            let direction = self.chord.direction.unwrap_or(Direction::Down);
            self.chord.is_gated = false;
            self.strum_chord(
                self.chord.keys & !self.struck_since(began),
                direction,
                self.chord_velocity(),
                None,
                false,
                now,
            );
        }
    }

    /// Makes the chord of the held keys. A shape stays while its keys come up one by one.
    fn take_chord(&mut self, has_press: bool, is_gathering: bool, patch: &Patch) {
        let held = self.held_keys();
        if self.makes_shape(patch) && (has_press || is_gathering || self.chord.shape.is_none()) {
            let found = shape(&self.neck, capo(patch), held);
            let keys = found
                .iter()
                .flatten()
                .fold(0, |keys, (key, _)| keys | 1 << key);
            // A key for which the neck has no room sounds as itself. Shapes leave a fifth out on purpose.
            let covered = pitch_classes(keys) | 1 << ((held.trailing_zeros() + 7) % 12);
            let spare = keys_in(held).filter(|key| covered >> (key % 12) & 1 == 0);
            let channel = self.channels.leader(self.root(patch).channel);
            (self.chord.keys, self.chord.shape) = (
                spare.fold(keys, |keys, key| keys | 1 << key),
                Some((found, channel)),
            );
        } else if has_press
            || held == 0
            || self.chord.shape.is_none()
            || !patch.is_on(Param::ChordShapes)
        {
            (self.chord.keys, self.chord.shape) = (held, None);
        }
    }

    /// Ends the notes that the chord no longer has, and those of the keys that a shape now stands for.
    fn leave_old_chord(&mut self, is_sequenced: bool, now: Now) {
        let (keys, has_shape) = (self.chord.keys, self.chord.shape.is_some());
        // An arpeggio goes on into the next octaves.
        let has = |key: u8| {
            if is_sequenced {
                pitch_classes(keys) >> (key % 12) & 1 == 1
            } else {
                has_shape && keys >> key & 1 == 1
            }
        };
        self.let_go(now, |voice| {
            voice.source() == Source::Pattern && !has(voice.note().key)
        });
        if keys != 0 {
            self.strokes
                .cancel(|stroke| stroke.source == Source::Pattern && !has(stroke.press.note.key));
        }
        if has_shape {
            self.voices.fade_live(now.time, REPLUCK_SECONDS, |voice| {
                voice.source() == Source::Keys && voice.is_held()
            });
        }
    }

    /// A bit for the key of each held note of a pattern that began at a time or after it.
    pub(super) fn struck_since(&self, time: u64) -> u128 {
        let struck = self.voices.live().map(|(_, voice)| voice).filter(|voice| {
            voice.source() == Source::Pattern && voice.is_held() && voice.onset().time >= time
        });
        struck.fold(0, |keys, voice| keys | voice.note().key_bit())
    }

    /// The mean velocity of the held keys.
    pub(super) fn chord_velocity(&self) -> f32 {
        self.keys.iter().map(|press| press.velocity).sum::<f32>()
            / self.keys.iter().count().max(1) as f32
    }

    /// Whether a stroke's key or chord is still held.
    pub(super) fn holds(&self, stroke: &Stroke) -> bool {
        match stroke.source {
            Source::Keys => self.keys.holds(stroke.press.note),
            Source::Pattern => self.chord.keys != 0 && !self.chord.is_gated,
        }
    }

    /// The stroke for a key of the chord, or for one that an arpeggio has moved by octaves.
    pub(super) fn chord_stroke(
        &self,
        key: u8,
        velocity: f32,
        is_sequenced: bool,
        patch: &Patch,
    ) -> Stroke {
        let pressed = self
            .keys
            .iter()
            .rfind(|press| press.note.key % 12 == key % 12);
        let own = self.keys.iter().rfind(|press| press.note.key == key);
        let channel = self
            .chord
            .shape
            .map(|(_, channel)| channel)
            .or(own.or(pressed).map(|press| press.note.channel))
            .unwrap_or(self.channels.home());
        let (mut press, source) = match own {
            Some(press) if !is_sequenced && self.chord.shape.is_none() => (*press, Source::Keys),
            _ => (
                Press::new(
                    Note {
                        channel,
                        key,
                        id: None,
                    },
                    velocity,
                ),
                Source::Pattern,
            ),
        };
        press.velocity = velocity;
        let placed = self.chord.shape.and_then(|(shape, _)| {
            shape
                .into_iter()
                .flatten()
                .find(|(placed, _)| *placed == key)
        });
        let fingering = placed
            .map(|(_, fingering)| fingering)
            .filter(|_| patch.is_on(Param::Neck));
        Stroke {
            press,
            source,
            technique: Technique {
                articulation: self.articulation(channel, patch),
                fingering,
            },
        }
    }

    /// Strums some of the chord's keys, with the present articulation unless another is given.
    pub(super) fn strum_chord(
        &mut self,
        keys: u128,
        direction: Direction,
        velocity: f32,
        articulation: Option<Articulation>,
        is_sequenced: bool,
        now: Now,
    ) {
        let mut strokes = std::mem::take(&mut self.strokes);
        let stroke = |key| {
            let mut stroke = self.chord_stroke(key, velocity, is_sequenced, now.patch);
            stroke.technique.articulation = articulation.unwrap_or(stroke.technique.articulation);
            stroke
        };
        strokes.strum(
            keys_in(keys).map(stroke),
            keys.count_ones(),
            direction,
            now,
            self.rate,
        );
        self.strokes = strokes;
    }
}

/// The direction of a strum. Under Alternating it is a downstroke if that `is_due`.
pub fn direction(patch: &Patch, is_due: bool) -> Direction {
    match patch.strum_direction() {
        StrumDirection::Rising => Direction::Down,
        StrumDirection::Alternating if is_due => Direction::Down,
        StrumDirection::Falling | StrumDirection::Alternating => Direction::Up,
    }
}
