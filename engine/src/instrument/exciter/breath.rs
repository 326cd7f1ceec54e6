//! The Noise exciter: the period of noise of 1983, which can go on as a breath.

use super::burst::{Burst, impulse, sampled};
use super::shaper::{AIR, STAGES, Shaper};
use super::{Strike, StringNow};
use crate::dsp::filter::Shelf;
use crate::dsp::ramp::Ramp;
use crate::dsp::{CHUNK, Chunk};
use crate::patch::{Param, Patch};

/// At the middle of its range, the breath falls to 1/e in this time.
const MIDDLE_SECONDS: f32 = 0.3;

/// The breath stops within about this time of the key.
const STOP_SECONDS: f32 = 0.004;

/// A breath weaker than this has ended.
const FAINTEST: f32 = 1e-3;

#[derive(Clone, Copy)]
pub struct Breath {
    strike: Strike,
    frame: i32,
    /// Frames until the filters have rung out.
    tail: i32,
    burst: Burst,
    whiteness: f32,
    pub shaper: Shaper,
    /// From one at the start; the breath keeps the string at this share of its first amplitude.
    pressure: f32,
    keep_per_chunk: f32,
    gain: Ramp,
}

impl Breath {
    pub fn new(patch: &Patch, strike: &Strike) -> Self {
        let (whiteness, length) = (patch.fraction(Param::Timbre), patch.fraction(Param::Color));
        let seconds = MIDDLE_SECONDS * (length / (1.0 - length)).powi(2);
        let mut shaper = Shaper::new(Self::shelves(strike, whiteness), None, strike.rate);
        shaper.set_loudness(strike, 0.0, |_| 1.0);
        Self {
            strike: *strike,
            frame: -(strike.offset as i32),
            tail: (strike.period() + shaper.tail(strike.rate)) as i32 + 2 * CHUNK as i32,
            burst: Burst::new(strike, 1.0),
            whiteness,
            shaper,
            pressure: 1.0,
            keep_per_chunk: (-(CHUNK as f32) / (seconds * strike.rate)).exp(),
            gain: Ramp::default(),
        }
    }

    /// A low-pass from twice the pitch to wide open, lower for soft notes, and no DC.
    fn shelves(strike: &Strike, whiteness: f32) -> [Shelf; STAGES] {
        let (darkest, whitest) = (2.0 * strike.hertz, 2.0 * AIR.hertz);
        let cutoff = darkest * (whitest / darkest).powf(whiteness * (0.6 + 0.4 * strike.velocity));
        let mut shelves = [Shelf::FLAT; STAGES];
        let rumble = Shelf::high_pass(0.4 * strike.hertz);
        shelves[..5].copy_from_slice(&[
            Shelf::low_pass(cutoff),
            Shelf::low_pass(4.0 * cutoff),
            rumble,
            rumble,
            AIR,
        ]);
        shelves
    }

    pub fn render(
        &mut self,
        patch: &Patch,
        key_down: bool,
        string: StringNow,
        force: &mut Chunk,
    ) -> bool {
        let strike = self.strike;
        *force = sampled(self.frame, impulse);
        self.burst
            .add(&sampled(self.frame, |frame| self.burst.grain(frame)), force);

        let stop = if key_down {
            1.0
        } else {
            (-(CHUNK as f32) / (STOP_SECONDS * strike.rate)).exp()
        };
        self.pressure *= self.keep_per_chunk * stop;
        if self.pressure > FAINTEST {
            self.follow(patch.fraction(Param::Timbre));
            // Noise adds in power, so this makes up for what each pass loses.
            let wanted =
                self.pressure * ((1.0 - (-2.0 * string.loss).exp()) / string.period).sqrt();
            self.gain.next(if key_down {
                wanted
            } else {
                self.gain.end() * stop
            });
            for (index, force) in force.iter_mut().enumerate() {
                let frame = self.frame + index as i32;
                // The other end of the sequence from the burst's, and silent before the strike.
                *force += if frame >= 0 {
                    self.gain.at(index) * strike.noise.at(!frame)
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

    fn follow(&mut self, whiteness: f32) {
        if whiteness != self.whiteness && self.frame > self.strike.period() as i32 {
            self.whiteness = whiteness;
            self.shaper
                .reshape(Self::shelves(&self.strike, whiteness), self.strike.rate);
            self.shaper.set_loudness(&self.strike, 0.0, |_| 1.0);
        }
    }
}
