//! The Noise exciter: the period of noise of 1983, which can go on as a breath.

use super::burst::{Burst, impulse, sampled};
use super::shaper::{AIR, STAGES, Shaper};
use super::{DrivenTone, Excitation, StringNow, Sustain};
use crate::dsp::filter::Shelf;
use crate::dsp::ramp::Ramp;
use crate::dsp::{CHUNK, Chunk};
use crate::params::{Param, Patch};

/// At the middle of its range, the breath falls to 1/e in this time.
const MIDDLE_SECONDS: f32 = 0.3;

/// The breath stops within about this time of the key.
const STOP_SECONDS: f32 = 0.004;

/// The filters follow a bend or a slur in steps of this ratio, which is 17 cents.
const PITCH_STEP: f32 = 0.01;

/// A breath weaker than this has ended.
const FAINTEST: f32 = 1e-3;

#[derive(Clone, Copy)]
pub struct Breath {
    excitation: Excitation,
    frame: i32,
    /// Frames until the filters have rung out.
    tail: i32,
    burst: Burst,
    tone: DrivenTone,
    pub shaper: Shaper,
    /// From one at the start; the breath keeps the string at this share of its first amplitude.
    pressure: f32,
    keep_per_chunk: f32,
    gain: Ramp,
}

impl Breath {
    pub fn new(patch: &Patch, excitation: &Excitation) -> Self {
        let tone = DrivenTone::new(patch, excitation.velocity, excitation.controllers);
        let length = patch.fraction(Param::Color);
        let seconds = MIDDLE_SECONDS * (length / (1.0 - length)).powi(2);
        let mut shaper = Shaper::new(Self::shelves(excitation, tone), None, excitation.rate);
        shaper.set_loudness(excitation, 0.0, |_| 1.0);
        Self {
            excitation: *excitation,
            frame: -(excitation.offset as i32),
            tail: (excitation.period() + shaper.tail(excitation.rate)) as i32 + 2 * CHUNK as i32,
            burst: Burst::new(excitation, 1.0),
            tone,
            shaper,
            pressure: 1.0,
            keep_per_chunk: (-(CHUNK as f32) / (seconds * excitation.rate)).exp(),
            gain: Ramp::default(),
        }
    }

    /// A low-pass from twice the pitch to wide open, lower for soft notes, and no DC.
    fn shelves(excitation: &Excitation, tone: DrivenTone) -> [Shelf; STAGES] {
        let cutoff = tone.cutoff(tone.timbre, 2.0 * excitation.hertz, 2.0 * AIR.hertz);
        let mut shelves = [Shelf::FLAT; STAGES];
        let rumble = Shelf::high_pass(0.4 * excitation.hertz);
        shelves[..5].copy_from_slice(&[
            Shelf::low_pass(cutoff),
            Shelf::low_pass(4.0 * cutoff),
            rumble,
            rumble,
            AIR,
        ]);
        shelves
    }

    pub fn pressure(&self) -> f32 {
        self.pressure
    }

    pub fn render(
        &mut self,
        patch: &Patch,
        sustain: Sustain,
        string: StringNow,
        force: &mut Chunk,
    ) -> bool {
        let excitation = self.excitation;
        *force = sampled(self.frame, impulse);
        self.burst
            .add(&sampled(self.frame, |frame| self.burst.grain(frame)), force);

        let stop = if sustain.is_on {
            1.0
        } else {
            (-(CHUNK as f32) / (STOP_SECONDS * excitation.rate)).exp()
        };
        self.pressure *= self.keep_per_chunk * stop;
        if self.pressure > FAINTEST {
            let tone = DrivenTone::new(patch, sustain.effort, sustain.controllers);
            self.follow(tone, excitation.rate / string.period);
            // Noise adds in power, so this makes up for what each pass loses.
            let wanted =
                self.pressure * ((1.0 - (-2.0 * string.loss).exp()) / string.period).sqrt();
            self.gain.next(if sustain.is_on {
                wanted
            } else {
                self.gain.end() * stop
            });
            for (index, force) in force.iter_mut().enumerate() {
                let frame = self.frame + index as i32;
                // The other end of the sequence from the burst's, and silent before the strike.
                *force += if frame >= 0 {
                    self.gain.at(index) * excitation.noise.at(!frame)
                } else {
                    0.0
                };
            }
        } else {
            self.pressure = 0.0;
            self.tail -= CHUNK as i32;
        }
        self.shaper.process(force);
        // A breath that lasts for hours repeats its noise, but never its burst.
        self.frame = if self.frame < 1 << 30 {
            self.frame + CHUNK as i32
        } else {
            1 << 20
        };
        self.tail > 0
    }

    /// Shapes the breath as for a new note of this tone and pitch, once the burst is over.
    fn follow(&mut self, tone: DrivenTone, hertz: f32) {
        // The first string of a course is detuned, which is less than a step.
        let has_moved = (hertz / self.excitation.hertz - 1.0).abs() > PITCH_STEP;
        if (tone != self.tone || has_moved) && self.frame > self.burst.frames() as i32 {
            self.tone = tone;
            if has_moved {
                self.excitation.hertz = hertz;
            }
            self.shaper
                .reshape(Self::shelves(&self.excitation, tone), self.excitation.rate);
            self.shaper.set_loudness(&self.excitation, 0.0, |_| 1.0);
        }
    }
}
