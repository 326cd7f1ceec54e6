//! The instrument's body, as modes in parallel with a direct path.
//!
//! Every mode is in phase with the force at its peak, as in the admittance of a real bridge. So
//! the body never cancels the bare strings that it is mixed with.

use fearless_simd::{Level, prelude::*};

use super::stage::{Stage, StageContext};
use crate::dsp::CHUNK;
use crate::dsp::modes::{Modes, Motion, Resonance};
use crate::dsp::noise::Noise;
use crate::dsp::ramp::{Ramp, fade_step};
use crate::dsp::vector::LANES;
use crate::instrument::bus::{BUS_CHANNELS, Bus};
use crate::params::{Body as Choice, Param, Patch};
use crate::performance::SMOOTHING_SECONDS;

const ROWS: usize = 4;

struct Build {
    /// The lowest modes, which can be heard one by one: hertz, Q and gain.
    signature: &'static [(f32, f32, f32)],
    /// Above them, modes crowd together up to this frequency.
    highest_hertz: f32,
    crowd_q: f32,
    /// The crowd's gain: at its ends, and on a hill of an octave's width at a frequency.
    crowd_gain: (f32, f32),
    hill: (f32, f32),
    direct: f32,
}

/// The air and the first top-plate modes of a classical guitar, and its bridge's hill.
const GUITAR: Build = Build {
    signature: &[
        (101.0, 9.0, 1.1),
        (198.0, 10.0, 1.35),
        (247.0, 13.0, 0.7),
        (318.0, 16.0, 0.45),
        (402.0, 15.0, 1.1),
        (486.0, 18.0, 0.6),
        (571.0, 18.0, 0.75),
    ],
    highest_hertz: 6500.0,
    crowd_q: 24.0,
    crowd_gain: (0.65, 0.3),
    hill: (2600.0, 0.3),
    direct: 0.42,
};

/// A long, tapering board on a box with holes: warm, and dull above 2 kHz.
const HARP: Build = Build {
    signature: &[
        (134.0, 8.0, 0.9),
        (172.0, 9.0, 1.1),
        (226.0, 11.0, 0.9),
        (289.0, 12.0, 1.05),
        (364.0, 13.0, 0.9),
    ],
    highest_hertz: 4000.0,
    crowd_q: 20.0,
    crowd_gain: (0.95, 0.08),
    hill: (800.0, 0.15),
    direct: 0.33,
};

/// A large ribbed plate: modes from far down, well damped, and even.
const SOUNDBOARD: Build = Build {
    signature: &[
        (62.0, 7.0, 0.5),
        (91.0, 8.0, 0.7),
        (121.0, 9.0, 0.8),
        (158.0, 10.0, 0.75),
        (197.0, 12.0, 0.85),
    ],
    highest_hertz: 6000.0,
    crowd_q: 17.0,
    crowd_gain: (0.85, 0.4),
    hill: (1100.0, 0.25),
    direct: 0.45,
};

/// A membrane, with modes at 1, 1.59, 2.14, 2.30 and 2.65 times the lowest: no bass, and a bark.
const BANJO: Build = Build {
    signature: &[
        (285.0, 8.0, 0.8),
        (453.0, 12.0, 0.7),
        (610.0, 16.0, 0.8),
        (656.0, 12.0, 1.0),
        (755.0, 18.0, 0.9),
    ],
    highest_hertz: 7500.0,
    crowd_q: 28.0,
    crowd_gain: (0.9, 0.45),
    hill: (3200.0, 0.25),
    direct: 0.3,
};

/// The body of each choice after Off.
const BUILDS: [Build; 4] = [GUITAR, HARP, SOUNDBOARD, BANJO];

/// The gain of a patch's body at any frequency.
pub fn body_response(patch: &Patch) -> impl Fn(f32) -> f32 + use<> {
    let (build, mix) = (
        (patch.body() as usize).checked_sub(1),
        patch.fraction(Param::BodyMix),
    );
    let (direct, mut modes) = build.map_or((1.0, Vec::new()), |it| BUILDS[it].resonances());
    modes.iter_mut().for_each(|mode| mode.gain *= mix);
    move |hertz| power(1.0 + mix * (direct - 1.0), &modes, hertz).sqrt()
}

impl Build {
    /// The direct gain and the modes, as loud together as the bare strings.
    fn resonances(&self) -> (f32, Vec<Resonance>) {
        let mut modes: Vec<_> = self
            .signature
            .iter()
            .map(|&(hertz, q, gain)| Resonance { hertz, q, gain })
            .collect();
        let (lowest, crowd) = (modes[modes.len() - 1].hertz, ROWS * LANES - modes.len());
        let scatter = Noise::new(lowest as u32);
        modes.extend((1..=crowd as i32).map(|index| {
            let place = (index as f32 + 0.18 * scatter.at(index)) / crowd as f32;
            let hertz = lowest * (self.highest_hertz / lowest).powf(place);
            let hill = self.hill.1 * (-2.0 * (hertz / self.hill.0).log2().powi(2)).exp();
            let gain = self.crowd_gain.0 + (self.crowd_gain.1 - self.crowd_gain.0) * place + hill;
            Resonance {
                hertz,
                q: self.crowd_q * (1.0 + 0.15 * scatter.at(-index)),
                gain: gain * (1.0 + 0.2 * scatter.at(100 + index)),
            }
        }));
        // Pink, from 110 Hz over the four octaves that hold most of a note's power.
        let powers =
            (0..192).map(|step| power(self.direct, &modes, 110.0 * (step as f32 / 48.0).exp2()));
        let scale = (powers.sum::<f32>() / 192.0).sqrt().recip();
        modes.iter_mut().for_each(|mode| mode.gain *= scale);
        (self.direct * scale, modes)
    }
}

fn power(direct: f32, modes: &[Resonance], hertz: f32) -> f32 {
    let (real, imaginary) = modes
        .iter()
        .map(|mode| mode.response(hertz))
        .fold((direct, 0.0), |sum, part| (sum.0 + part.0, sum.1 + part.1));
    real * real + imaginary * imaginary
}

pub struct Body {
    /// The direct gain and the modes of each choice after Off.
    builds: Box<[(f32, Modes<ROWS>); 4]>,
    motions: [Motion<ROWS>; BUS_CHANNELS],
    choice: Choice,
    /// A body fades out before another fades in.
    presence: Ramp,
    step: f32,
    mix: Ramp,
}

impl Stage for Body {
    fn new(_: Level, rate: f32) -> Self {
        let builds = BUILDS.map(|build| {
            let (direct, modes) = build.resonances();
            (direct, Modes::new(modes, rate))
        });
        Self {
            builds: Box::new(builds),
            motions: Default::default(),
            choice: Choice::Off,
            presence: Ramp::default(),
            step: fade_step(SMOOTHING_SECONDS / 2.0, rate),
            mix: Ramp::default(),
        }
    }

    fn clear(&mut self) {
        self.motions = Default::default();
    }

    fn is_sounding(&self) -> bool {
        self.choice != Choice::Off
            && !self
                .motions
                .iter()
                .all(|motion| self.builds[0].1.is_quiet(motion))
    }

    #[inline(always)]
    fn process<S: Simd>(&mut self, simd: S, context: &StageContext, bus: &mut Bus) {
        let (choice, mix) = (
            context.smoothed.now.body(),
            context.smoothed.now.fraction(Param::BodyMix),
        );
        let choice = if mix == 0.0 { Choice::Off } else { choice };
        if context.after_silence {
            (self.choice, self.presence, self.mix) = (choice, Ramp::steady(1.0), Ramp::steady(mix));
        } else if choice != self.choice
            && (self.presence.end() == 0.0 || self.choice == Choice::Off)
        {
            (self.choice, self.presence, self.mix) = (choice, Ramp::default(), Ramp::default());
            self.clear();
        }
        let Some((direct, modes)) = (self.choice as usize)
            .checked_sub(1)
            .map(|index| &self.builds[index])
        else {
            return;
        };
        self.presence
            .approach(f32::from(choice == self.choice), self.step);
        self.mix.next(mix * self.presence.end());
        for (channel, motion) in bus.iter_mut().zip(&mut self.motions) {
            let ringing = modes.process(simd, motion, channel);
            for frame in 0..CHUNK {
                channel[frame] +=
                    self.mix.at(frame) * (ringing[frame] + (direct - 1.0) * channel[frame]);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_note_booms_or_vanishes() {
        for build in BUILDS {
            let (direct, modes) = build.resonances();
            for step in 0..24 * 8 {
                let hertz = 27.5 * (step as f32 / 24.0).exp2();
                let decibels = 10.0 * power(direct, &modes, hertz).log10();
                assert!(
                    (-10.0..6.5).contains(&decibels),
                    "{decibels} dB at {hertz} Hz"
                );
            }
        }
    }
}
