//! The chain's plain filters: a pickup's coil, the low cut, bass and treble, and the DC blocker.

use std::f32::consts::FRAC_1_SQRT_2;

use fearless_simd::{Level, prelude::*};

use super::stage::{Stage, StageContext};
use crate::dsp::dc::DcBlocker;
use crate::dsp::filter::{Svf, SvfOutput, prewarp};
use crate::dsp::ramp::Ramp;
use crate::dsp::{ANTI_SUBNORMAL, CHUNK, decibels_to_gain};
use crate::instrument::bus::{BUS_CHANNELS, Bus, speakers};
use crate::params::Param;

/// A single coil on a few metres of cable resonates at this frequency, with this Q.
const COIL_HERTZ: f32 = 4200.0;
const COIL_Q: f32 = 1.4;
/// Below this frequency the low cut is faded out, so that at zero it costs nothing.
const LOWEST_CUT_HERTZ: f32 = 15.0;
/// Each shelf has its parameter, the frequency at which it has made half of its step, and the way in which it lies from there.
const TONE_SHELVES: [(Param, f32, f32); 2] =
    [(Param::Bass, 200.0, -1.0), (Param::Treble, 2500.0, 1.0)];
const DC_HERTZ: f32 = 7.0;

/// A filter on the whole bus that is faded in and out, and costs nothing while it is out.
#[derive(Default)]
struct FadedFilter {
    filter: Svf,
    mix: Ramp,
    states: [[f32; 2]; BUS_CHANNELS],
}

impl FadedFilter {
    fn clear(&mut self) {
        self.states = Default::default();
    }

    /// `output` picks the filter's kind.
    #[inline(always)]
    fn process(&mut self, bus: &mut Bus, output: impl Fn(SvfOutput) -> f32) {
        if self.mix.stays_at(0.0) {
            return self.clear();
        }
        let mut states = self.states;
        for frame in 0..CHUNK {
            for (channel, state) in bus.iter_mut().zip(&mut states) {
                let filtered = output(self.filter.tick(state, channel[frame] + ANTI_SUBNORMAL));
                channel[frame] += self.mix.at(frame) * (filtered - channel[frame]);
            }
        }
        self.states = states;
    }
}

/// A magnetic pickup's coil and its cable, which are a resonant low-pass.
pub struct Coil(FadedFilter);

impl Stage for Coil {
    fn new(_: Level, rate: f32) -> Self {
        Self(FadedFilter {
            filter: Svf::new(prewarp(COIL_HERTZ, rate), COIL_Q),
            ..FadedFilter::default()
        })
    }

    #[inline(always)]
    fn advance(&mut self, context: &StageContext) {
        self.0.mix.follow(
            context.smoothed.now.fraction(Param::Pickup),
            context.after_silence,
        );
    }

    #[inline(always)]
    fn process<S: Simd>(&mut self, _: S, _: &StageContext, bus: &mut Bus) {
        self.0.process(bus, |output| output.low);
    }

    fn clear(&mut self) {
        self.0.clear();
    }
}

/// The high-pass of an instrument that is too small to radiate its lowest partials.
pub struct LowCut {
    rate: f32,
    filter: FadedFilter,
}

impl Stage for LowCut {
    fn new(_: Level, rate: f32) -> Self {
        Self {
            rate,
            filter: FadedFilter::default(),
        }
    }

    #[inline(always)]
    fn advance(&mut self, context: &StageContext) {
        let hertz = context.smoothed.now[Param::LowCut];
        if context.smoothed.moved([Param::LowCut]) {
            self.filter.filter = Svf::new(
                prewarp(hertz.max(LOWEST_CUT_HERTZ), self.rate),
                FRAC_1_SQRT_2,
            );
        }
        self.filter
            .mix
            .follow((hertz / LOWEST_CUT_HERTZ).min(1.0), context.after_silence);
    }

    #[inline(always)]
    fn process<S: Simd>(&mut self, _: S, _: &StageContext, bus: &mut Bus) {
        self.filter.process(bus, |output| output.high);
    }

    fn clear(&mut self) {
        self.filter.clear();
    }
}

/// The shelves of `bass` and `treble`. Each adds a share of a low-pass or a high-pass, so that it is out at 0 dB.
pub struct Tone {
    rate: f32,
    shelves: [ToneShelf; 2],
}

/// Its low-pass is trapezoidal, which stays smooth while its frequency moves.
#[derive(Default)]
struct ToneShelf {
    share: Ramp,
    coefficient: Ramp,
    states: [f32; BUS_CHANNELS],
}

impl Stage for Tone {
    fn new(_: Level, rate: f32) -> Self {
        Self {
            rate,
            shelves: Default::default(),
        }
    }

    #[inline(always)]
    fn advance(&mut self, context: &StageContext) {
        if self.shelves.iter().all(|shelf| shelf.share.stays_at(0.0))
            && !context.smoothed.moved([Param::Bass, Param::Treble])
        {
            return;
        }
        for (shelf, (param, hertz, way)) in self.shelves.iter_mut().zip(TONE_SHELVES) {
            let (mut share, mut coefficient) = (shelf.share.end(), shelf.coefficient.end());
            if context.smoothed.moved([param]) {
                let gain = decibels_to_gain(context.smoothed.now[param]);
                let tangent = prewarp(hertz * gain.powf(0.5 * way), self.rate);
                (share, coefficient) = (gain - 1.0, tangent / (1.0 + tangent));
            }
            shelf.share.follow(share, context.after_silence);
            shelf.coefficient.follow(coefficient, context.after_silence);
        }
    }

    #[inline(always)]
    fn process<S: Simd>(&mut self, _: S, _: &StageContext, bus: &mut Bus) {
        for (shelf, (_, _, way)) in self.shelves.iter_mut().zip(TONE_SHELVES) {
            if shelf.share.stays_at(0.0) {
                continue;
            }
            for frame in 0..CHUNK {
                for (channel, state) in bus.iter_mut().zip(&mut shelf.states) {
                    let step =
                        shelf.coefficient.at(frame) * (channel[frame] + ANTI_SUBNORMAL - *state);
                    let low = *state + step;
                    *state = low + step;
                    channel[frame] +=
                        shelf.share.at(frame) * if way > 0.0 { channel[frame] - low } else { low };
                }
            }
        }
    }

    fn clear(&mut self) {
        self.shelves
            .iter_mut()
            .for_each(|shelf| shelf.states = Default::default());
    }
}

impl Stage for DcBlocker {
    fn new(_: Level, rate: f32) -> Self {
        Self::new(DC_HERTZ, rate)
    }

    #[inline(always)]
    fn process<S: Simd>(&mut self, simd: S, _: &StageContext, bus: &mut Bus) {
        self.process(simd, speakers(bus));
    }

    fn is_sounding(&self) -> bool {
        !self.is_quiet()
    }

    fn clear(&mut self) {
        self.clear();
    }
}
