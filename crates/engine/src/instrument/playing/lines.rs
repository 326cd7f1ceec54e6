//! Melodic lines. A player shapes each note by those before it, and a new bowed note ends the last one's ring.

use super::Now;
use super::player::Player;
use crate::dsp::noise::Noise;
use crate::instrument::exciter::{Join, Phrasing, bow_rise_seconds};
use crate::instrument::voice::Voice;
use crate::params::Param;
use crate::performance::Note;
use crate::performance::channels::index;

/// Notes that begin within this time are a double stop, and are phrased alike.
const CHORD_SECONDS: f32 = 0.05;
/// A note joins one that has ended within this time.
const JOINING_SECONDS: f32 = 0.12;
/// No note is expected to last longer than this time. A longer wait was a rest, and says nothing.
const LONGEST_SECONDS: f32 = 3.0;
/// A line's clock starts again after this time, so that it keeps its precision.
const LONGEST_LINE_SECONDS: f32 = 1800.0;
/// A finger stops the last note in at least this time. Under a slowly rising note it takes longer.
const STOPPING_SECONDS: f32 = 0.07;

/// The last note of a line.
#[derive(Clone, Copy)]
pub struct LastNote {
    time: u64,
    pitch: f32,
    phrasing: Phrasing,
}

impl Player {
    /// Works out how a new note follows the last of its line, and remembers it.
    pub(super) fn phrase(&mut self, note: Note, pitch: f32, now: Now) -> Phrasing {
        let (line, mut phrasing) = (self.channels.leader(note.channel), Phrasing::FIRST);
        phrasing.line_noise = Noise::of_take(!u32::from(line), now.patch.take());
        if let Some(last) = self.last_notes[index(line)] {
            let seconds = (now.time - last.time) as f32 / self.rate;
            if seconds < CHORD_SECONDS {
                return Phrasing {
                    interval: 0.0,
                    ..last.phrasing
                };
            }
            phrasing.line_seconds =
                (last.phrasing.line_seconds + seconds.min(LONGEST_SECONDS)) % LONGEST_LINE_SECONDS;
            if seconds < LONGEST_SECONDS {
                phrasing.expected_seconds =
                    seconds.powf(0.8) * last.phrasing.expected_seconds.powf(0.2);
            }
            let voices = || {
                self.voices
                    .live()
                    .map(|(_, voice)| voice)
                    .filter(|voice| self.channels.leader(voice.note().channel) == line)
            };
            let has_just_ended = |voice: &Voice| {
                voice
                    .key_up()
                    .is_none_or(|time| (now.time - time) as f32 <= JOINING_SECONDS * self.rate)
            };
            let is_repeated =
                voices().any(|voice| voice.is_on_key_of(note) && has_just_ended(voice));
            if !is_repeated && voices().any(Voice::is_held) {
                phrasing.join = Join::SameBow;
            } else if voices().any(has_just_ended) {
                phrasing.join = Join::BowChange;
            }
            if phrasing.join != Join::Fresh {
                phrasing.interval = last.pitch - pitch;
            }
        }
        self.last_notes[index(line)] = Some(LastNote {
            time: now.time,
            pitch,
            phrasing,
        });
        phrasing
    }

    /// Stops the bowed notes that have ended in a line whose next note has just begun, as the fingers do when
    /// they move on. Call this after a key has gone down or come up.
    pub(super) fn stop_passed_notes(&mut self, now: Now) {
        if now.patch[Param::Life] == 0.0 || !now.patch.is_on(Param::Bow) {
            return;
        }
        let seconds =
            STOPPING_SECONDS.max(1.5 * bow_rise_seconds(now.patch.fraction(Param::Color)));
        let (channels, last_notes, rate) = (&self.channels, &self.last_notes, self.rate);
        self.voices.fade_live(now.time, seconds, |voice| {
            let last = last_notes[index(channels.leader(voice.note().channel))];
            let is_passed = last.is_some_and(|last| {
                voice.onset().time < last.time
                    && (now.time - last.time) as f32 <= JOINING_SECONDS * rate
            });
            is_passed && voice.is_bowed() && !voice.is_sustained(channels, now.time)
        });
    }
}
