//! The strings' pitches in motion: glides to new notes, and the LFO.

use super::design::SHORTEST_LOOP;
use super::filter::REFERENCE_RATE;
use super::follow::Follower;
use super::notes::Notes;
use crate::dsp::lfo::Lfo;
use crate::dsp::pitch::{USUAL_A4_HERTZ, hertz_key, pitch_to_hertz};
use crate::dsp::vector::Lanes;
use crate::dsp::{CHUNK, Stereo};
use crate::params::{Param, Patch, ResonatorParams};
use crate::performance::Retuning;
use crate::sound::{KeyPitches, StringSet};

/// The time constant of a glide to a new note.
pub const GLIDE_SECONDS: f32 = 0.012;

/// What glides, for each string.
#[derive(Clone, Copy, Default, PartialEq)]
struct Strings {
    /// As key numbers, with A4 at 440 Hz.
    pitch: [f32; 4],
    /// These two are one or zero, except while they glide: whether a string has odd partials only, and
    /// whether the tuning gives it a pitch at all.
    odd: [f32; 4],
    presence: [f32; 4],
}

pub struct Pitches {
    rate: f32,
    /// The share of the way that a glide goes in a span.
    speed: f32,
    notes: Notes,
    /// `None` once the notes or the patch may have changed.
    wanted: Option<Strings>,
    have_notes_changed: bool,
    now: Strings,
    lfo: Lfo,
}

impl Pitches {
    /// `span` is the chunks between calls of [`Pitches::advance`].
    pub fn new(rate: f32, span: u32) -> Self {
        let speed = 1.0 - (-((span as usize * CHUNK) as f32) / (GLIDE_SECONDS * rate)).exp();
        Self {
            rate,
            speed,
            notes: Notes::default(),
            wanted: None,
            have_notes_changed: true,
            now: Strings::default(),
            lfo: Lfo::default(),
        }
    }

    pub fn reset(&mut self) {
        self.notes().forget_keys();
        self.notes.forget_harmony();
        self.lfo = Lfo::default();
    }

    /// A tuning master's pitches, if there is one.
    pub fn absolute(&self) -> Option<KeyPitches> {
        self.notes.intonation().absolute().copied()
    }

    /// The notes, and whether they or the patch may have changed since the last call.
    pub fn take_notes(&mut self) -> (&Notes, bool) {
        (&self.notes, std::mem::take(&mut self.have_notes_changed))
    }

    pub fn open_keys(&self, patch: &Patch, set: &StringSet) -> u128 {
        self.notes.open_keys(patch, set)
    }

    /// The semitones of the LFO.
    #[inline]
    pub fn wobble(&self, patch: &Patch) -> f32 {
        patch[Param::ResLfoDepth] * self.lfo.sine()
    }

    /// The notes, to change them.
    pub fn notes(&mut self) -> &mut Notes {
        self.invalidate();
        &mut self.notes
    }

    pub fn retune(&mut self, retuning: Retuning) {
        if self.notes.retune(retuning) {
            self.invalidate();
        }
    }

    pub fn hear(&mut self, follower: &mut Follower, input: &Stereo, patch: &Patch) {
        if self.notes.hear(follower, input, patch) {
            self.invalidate();
        }
    }

    pub fn invalidate(&mut self) {
        (self.wanted, self.have_notes_changed) = (None, true);
    }

    fn wanted(&self, patch: &Patch) -> Strings {
        let transposition = self.notes.transposition(patch);
        let highest =
            hertz_key(self.rate.min(REFERENCE_RATE) / SHORTEST_LOOP) - patch[Param::ResLfoDepth];
        let (mut wanted, pitches) = (self.now, self.notes.pitches(patch));
        for (string, params) in ResonatorParams::STRINGS.iter().enumerate() {
            let odd = patch[params.odd];
            if let Some(pitch) = pitches[string] {
                let pitch = pitch + transposition + patch[params.fine] / 100.0;
                let octaves_too_high = ((pitch - highest) / 12.0 + odd).ceil().max(0.0);
                wanted.pitch[string] = pitch - 12.0 * octaves_too_high;
            }
            (wanted.odd[string], wanted.presence[string]) =
                (odd, f32::from(pitches[string].is_some()));
        }
        wanted
    }

    /// Where each string is going, without the LFO; zero for one that has no pitch.
    pub fn hertz(&self, patch: &Patch) -> [f32; 4] {
        let Strings {
            pitch, presence, ..
        } = self.wanted(patch);
        std::array::from_fn(|string| {
            presence[string] * pitch_to_hertz(pitch[string].into(), USUAL_A4_HERTZ) as f32
        })
    }

    pub fn followed(&self, patch: &Patch) -> [Option<f32>; 4] {
        self.notes.followed(patch)
    }

    /// Moves all pitches by the semitones of MIDI's tunings.
    pub fn transpose(&mut self, semitones: f32) {
        if self.notes.midi_tuning != semitones {
            self.notes().midi_tuning = semitones;
        }
    }

    /// Moves the LFO and the held chord a chunk on.
    #[inline]
    pub fn begin_chunk(&mut self, patch: &Patch) {
        if self.notes.held.advance() {
            self.notes().take_chord(patch);
        }
        self.lfo.advance(patch[Param::ResLfoRate], self.rate);
    }

    /// Moves the glides a span on. Returns whether any pitch has moved.
    #[inline]
    pub fn advance(&mut self, patch: &Patch, at_once: bool) -> bool {
        let wanted = self.wanted.unwrap_or_else(|| self.wanted(patch));
        self.wanted = Some(wanted);
        let gliding = self.now != wanted;
        if gliding {
            let Strings {
                pitch,
                odd,
                presence,
            } = &mut self.now;
            let wanted = [wanted.pitch, wanted.odd, wanted.presence];
            for (now, wanted) in [pitch, odd, presence]
                .into_iter()
                .flatten()
                .zip(wanted.as_flattened())
            {
                let way = wanted - *now;
                *now = if at_once || way.abs() < 1e-3 {
                    *wanted
                } else {
                    *now + way * self.speed
                };
            }
        }
        gliding || patch[Param::ResLfoDepth] > 0.0
    }

    /// Pitch, oddness and presence, for the left and the right lanes.
    #[inline]
    pub fn lanes(&self, patch: &Patch) -> [Lanes; 3] {
        let wobble = self.wobble(patch);
        let Strings {
            pitch,
            odd,
            presence,
        } = self.now;
        [pitch.map(|pitch| pitch + wobble), odd, presence]
            .map(|[a, b, c, d]| [a, b, c, d, a, b, c, d])
    }
}
