//! The strings' pitches in motion: glides to new notes, and the LFO.

use std::f64::consts::TAU;

use super::design::SHORTEST_LOOP;
use super::follow::Follower;
use super::notes::Notes;
use crate::dsp::vector::Lanes;
use crate::dsp::{CHUNK, Stereo};
use crate::patch::{Param, Patch, ResonatorParams, pitch_to_hertz};
use crate::performance::Retuning;

/// The time constant of a glide to a new note.
const GLIDE_SECONDS: f32 = 0.012;

/// For each string: its pitch with A4 at 440 Hz; how odd it is; and whether it has a pitch at all.
type Strings = [[f32; 4]; 3];

pub struct Tuning {
    rate: f32,
    /// The share of the way that a glide goes in a span.
    speed: f32,
    notes: Notes,
    /// `None` once the notes or the patch may have changed.
    wanted: Option<Strings>,
    now: Strings,
    /// In turns.
    lfo_phase: f64,
}

impl Tuning {
    /// `span` is the chunks between calls of [`Tuning::advance`].
    pub fn new(rate: f32, span: u32) -> Self {
        let speed = 1.0 - (-((span as usize * CHUNK) as f32) / (GLIDE_SECONDS * rate)).exp();
        Self {
            rate,
            speed,
            notes: Notes::default(),
            wanted: None,
            now: Strings::default(),
            lfo_phase: 0.0,
        }
    }

    pub fn reset(&mut self) {
        self.notes().forget_keys();
        self.notes.forget_harmony();
        self.lfo_phase = 0.0;
    }

    /// The notes, to change them.
    pub fn notes(&mut self) -> &mut Notes {
        self.invalidate();
        &mut self.notes
    }

    pub fn retune(&mut self, retuning: Retuning) {
        if self.notes.intonation.retune(retuning) {
            self.invalidate();
        }
    }

    pub fn hear(&mut self, follower: &mut Follower, input: &Stereo, patch: &Patch) {
        if self.notes.hear(follower, input, patch) {
            self.invalidate();
        }
    }

    pub fn invalidate(&mut self) {
        self.wanted = None;
    }

    fn wanted(&self, patch: &Patch) -> Strings {
        let transposition = self.notes.intonation.transposition(patch);
        let highest =
            69.0 + 12.0 * (self.rate / SHORTEST_LOOP / 440.0).log2() - patch[Param::ResLfoDepth];
        let (mut wanted, pitches) = (self.now, self.notes.pitches(patch));
        for (string, params) in ResonatorParams::STRINGS.iter().enumerate() {
            let odd = patch[params.odd];
            if let Some(pitch) = pitches[string] {
                let pitch = pitch + transposition + patch[params.fine] / 100.0;
                let octaves_too_high = ((pitch - highest) / 12.0 + odd).ceil().max(0.0);
                wanted[0][string] = pitch - 12.0 * octaves_too_high;
            }
            (wanted[1][string], wanted[2][string]) = (odd, f32::from(pitches[string].is_some()));
        }
        wanted
    }

    /// Where each string is going, without the LFO; zero for one that has no pitch.
    pub fn hertz(&self, patch: &Patch) -> [f32; 4] {
        let [pitch, _, presence] = self.wanted(patch);
        std::array::from_fn(|string| {
            presence[string] * pitch_to_hertz(pitch[string].into(), 440.0) as f32
        })
    }

    pub fn followed(&self, patch: &Patch) -> [Option<f32>; 4] {
        self.notes.followed(patch)
    }

    /// Moves the LFO a chunk on.
    #[inline]
    pub fn advance_lfo(&mut self, patch: &Patch) {
        self.lfo_phase += f64::from(patch[Param::ResLfoRate] * CHUNK as f32 / self.rate);
        self.lfo_phase -= f64::from(self.lfo_phase >= 1.0);
    }

    /// Moves the glides a span on. Returns whether any pitch has moved.
    #[inline]
    pub fn advance(&mut self, patch: &Patch, at_once: bool) -> bool {
        let wanted = self.wanted.unwrap_or_else(|| self.wanted(patch));
        self.wanted = Some(wanted);
        let gliding = self.now != wanted;
        if gliding {
            for (now, wanted) in self
                .now
                .as_flattened_mut()
                .iter_mut()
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
        let wobble = patch[Param::ResLfoDepth] * ((TAU * self.lfo_phase) as f32).sin();
        let [pitch, odd, presence] = self.now;
        [pitch.map(|pitch| pitch + wobble), odd, presence]
            .map(|[a, b, c, d]| [a, b, c, d, a, b, c, d])
    }
}
