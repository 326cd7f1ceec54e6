//! What the sequencer's steps play in each of its modes.

use super::Now;
use super::chords::direction;
use super::player::Player;
use crate::instrument::voice::Source;
use crate::params::{Articulation, Param, SeqMode};
use crate::performance::{Note, Press, keys_in};
use crate::sound::Step;

/// A chord that comes this late for a step still gets it.
const LATEST_SECONDS: f32 = 0.1;

/// A step as it is played.
#[derive(Clone, Copy)]
pub struct Beat {
    pub step: Step,
    /// Whether it is an even step of the song, on which the arm comes down.
    pub is_even: bool,
    pub time: u64,
}

impl Player {
    /// Plays a step, which may be a rest.
    pub fn play_step(&mut self, beat: Beat, now: Now) {
        self.last_beat = None;
        self.settle_chord(true, now);
        self.last_beat = Some(beat);
        self.play_beat(beat, 0, now);
    }

    /// Ends the sequencer's notes, at its gate or as it stops.
    pub fn end_step(&mut self, now: Now) {
        (self.chord.is_gated, self.last_beat) = (true, None);
        self.let_go(now, |voice| voice.source() == Source::Pattern);
    }

    /// Gives the last step to a chord that has only just missed it. What that step has struck rings on.
    pub(super) fn catch_up(&mut self, now: Now) {
        if let Some(beat) = self
            .last_beat
            .filter(|beat| (now.time - beat.time) as f32 <= LATEST_SECONDS * self.rate)
        {
            self.play_beat(beat, self.struck_since(beat.time), now);
        }
    }

    /// `struck` has a bit for each key that has had its stroke already.
    fn play_beat(&mut self, Beat { step, is_even, .. }: Beat, struck: u128, now: Now) {
        let (patch, keys) = (now.patch, self.chord.keys);
        let velocity = f32::from(step.velocity.min(127)) / 127.0;
        // The chord's own velocity scales the pattern's, which holds as written at the usual one.
        let scaled =
            (velocity * self.chord_velocity() * 127.0 / f32::from(Step::DEFAULT_VELOCITY)).min(1.0);
        self.chord.is_gated &= step.rest;
        let kept = match patch.seq_mode() {
            SeqMode::Transpose => {
                let root = self.root(patch);
                let note = root
                    .key
                    .checked_add_signed(step.offset)
                    .filter(|_| !step.rest)
                    .map(|key| Note {
                        key,
                        id: None,
                        ..root
                    });
                let played = note
                    .filter(|note| self.play(Press::new(*note, velocity), Source::Pattern, now));
                return self.let_go(now, |voice| {
                    voice.source() == Source::Pattern && played != Some(voice.note())
                });
            }
            SeqMode::Arpeggio => {
                let key = rung(keys, step.offset).filter(|_| !step.rest);
                if let Some(key) = key.filter(|key| struck >> key & 1 == 0) {
                    self.make(self.chord_stroke(key, scaled, true, patch), now);
                }
                // A hand that holds a chord on a neck lets its strings ring.
                let ringing = if patch.is_on(Param::Neck) { keys } else { 0 };
                ringing | key.map_or(0, |key| 1 << key)
            }
            SeqMode::Strum => {
                let count = if step.offset > 0 {
                    step.offset as usize
                } else {
                    usize::MAX
                };
                let top = keys_in(keys)
                    .rev()
                    .take(count)
                    .fold(0, |top, key| top | 1 << key);
                if !step.rest {
                    let muted = (step.offset < 0).then_some(Articulation::Dead);
                    self.strum_chord(
                        top & !struck,
                        direction(patch, is_even),
                        scaled,
                        muted,
                        true,
                        now,
                    );
                }
                keys
            }
        };
        self.let_go(now, |voice| {
            voice.source() == Source::Pattern && kept & voice.note().key_bit() == 0
        });
    }
}

/// The key at a place in the ladder of some keys, which goes on in octaves both ways.
fn rung(keys: u128, place: i8) -> Option<u8> {
    let (place, count) = (i32::from(place), keys.count_ones() as i32);
    let key = keys_in(keys).nth(place.checked_rem_euclid(count)? as usize)?;
    u8::try_from(i32::from(key) + 12 * place.div_euclid(count))
        .ok()
        .filter(|key| *key < 128)
}
