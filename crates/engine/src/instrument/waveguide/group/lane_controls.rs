//! The controls of a group's voices, lane by lane. They are kept, so that a vibrato needs no new ones.

use fearless_simd::prelude::*;

use crate::dsp::vector::{LANES, Lanes, Vector, load};
use crate::instrument::waveguide::VoiceControls;
use crate::instrument::waveguide::design::Settings;

#[derive(Clone, Copy, Default)]
#[repr(align(32))]
pub struct LaneControls {
    /// The pitches here are the voices' own, before any string's detuning.
    pub settings: Settings,
    pub buzz: Lanes,
    /// The semitones by which the second string is higher.
    octave: Lanes,
    vibrato: Lanes,
    /// The semitones that are added to the shared detuning.
    detune: Lanes,
    /// The semitones of a full vibrato when the controls were taken, and now.
    taken_swing: f32,
    pub swing: f32,
}

impl LaneControls {
    pub fn take(&mut self, lane_controls: &[VoiceControls; LANES], swing: f32) {
        let settings = &mut self.settings;
        for (lane, controls) in lane_controls.iter().enumerate() {
            (settings.pitch[lane], self.vibrato[lane]) = (controls.pitch, controls.vibrato);
            (settings.key[lane], settings.lift[lane]) = (controls.key, controls.lift);
            settings.brightness[lane] = controls.brightness + controls.trim.brightness;
            settings.log2_decay[lane] = controls.trim.log2_decay;
            settings.log2_release[lane] = controls.log2_release;
            (settings.dispersion[lane], self.detune[lane]) =
                (controls.trim.dispersion, controls.trim.detune);
            settings.slack[lane] = controls.trim.slack;
            self.octave[lane] = if controls.octave { 12.0 } else { 0.0 };
            self.buzz[lane] = controls.buzz;
        }
        (self.taken_swing, self.swing) = (swing, swing);
    }

    /// Whether any of the first `count` lanes has one.
    pub fn has_vibrato(&self, count: usize) -> bool {
        self.vibrato[..count].iter().any(|share| *share > 0.0)
    }

    /// The present pitch of one string of each course, which is moved by a share of the shared `detune`.
    #[inline(always)]
    pub fn pitch<S: Simd>(&self, simd: S, (string, place): (usize, f32), detune: f32) -> Vector<S> {
        let taken = load(simd, self.settings.pitch);
        let pitch = load(simd, self.vibrato).mul_add(self.swing - self.taken_swing, taken)
            + (load(simd, self.detune) + detune) * place;
        if string == 1 {
            pitch + load(simd, self.octave)
        } else {
            pitch
        }
    }
}
