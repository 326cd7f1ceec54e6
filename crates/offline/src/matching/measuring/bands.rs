//! The power of a note's residue through time, in the bands of the thump.

use std::f32::consts::{FRAC_PI_2, PI, TAU};

use num_complex::Complex32;

use crate::matching::signal::{Clip, median, transform, transform_complex};
use crate::sound::voicing::table::{THUMP_SECONDS, band_hertz};

/// A band is measured at each of [`THUMP_SECONDS`].
pub const TIMES: usize = THUMP_SECONDS.len();

/// The first of the times at which the attack is over.
pub const SETTLED: usize = 3;

/// The squares of amplitudes, like a partial's, for each time.
pub type Powers = [f32; TIMES];

/// The transform of a whole residue, from which any band can be turned back into time.
pub struct Bins {
    bins: Vec<Complex32>,
    per_hertz: f32,
    seconds: f32,
}

impl Bins {
    pub fn of(residue: &Clip) -> Self {
        let size = (residue.samples.len() + residue.rate as usize / 8).next_power_of_two();
        Self {
            bins: transform(residue.samples.iter().copied(), size),
            per_hertz: size as f32 / residue.rate,
            seconds: residue.seconds(),
        }
    }

    /// The squared amplitude through time of what a window over the frequencies lets pass, and how
    /// many values of it make a second.
    fn envelope(
        &self,
        from_hertz: f32,
        to_hertz: f32,
        window: impl Fn(f32) -> f32,
    ) -> (Vec<f32>, f32) {
        let bin = |hertz: f32| ((hertz * self.per_hertz) as usize).min(self.bins.len());
        let (first, scale) = (bin(from_hertz), 1.0 / (self.bins.len() - 1) as f32);
        let passed = (first..bin(to_hertz))
            .map(|it| self.bins[it] * (scale * window(it as f32 / self.per_hertz)));
        let mut values: Vec<_> = passed.collect();
        values.resize(
            values
                .len()
                .max((500.0 * self.per_hertz) as usize)
                .next_power_of_two(),
            Complex32::ZERO,
        );
        transform_complex(&mut values, true);
        let rate = values.len() as f32 / self.per_hertz;
        (values.iter().map(Complex32::norm_sqr).collect(), rate)
    }

    /// A band's powers. Neighbouring bands add up to all.
    pub fn band(&self, band: f32) -> Powers {
        let [low, middle, high] = [-1.0, 0.0, 1.0].map(|it| band_hertz(band + it));
        let window = |hertz: f32| {
            let width = if hertz < middle {
                middle - low
            } else {
                high - middle
            };
            (FRAC_PI_2 * (hertz - middle) / width).cos()
        };
        let (powers, rate) = self.envelope(low.max(25.0), high, window);
        let span = |from: f32, to: f32| {
            let frame = |seconds: f32| (seconds.min(self.seconds) * rate).round() as usize;
            &powers[frame(from)..frame(to).max(frame(from))]
        };
        // A median is deaf to a click. That of noise is ln 2 times its mean.
        let usual = |span: &[f32]| median(span.iter().copied()) / std::f32::consts::LN_2;
        std::array::from_fn(|time| {
            let now = THUMP_SECONDS[time];
            let from = time
                .checked_sub(1)
                .map_or(0.0, |it| (THUMP_SECONDS[it] * now).sqrt());
            let span = span(
                from,
                THUMP_SECONDS
                    .get(time + 1)
                    .map_or(1.4 * now, |it| (it * now).sqrt()),
            );
            let mean = span.iter().sum::<f32>() / span.len().max(1) as f32;
            if time > SETTLED {
                mean.min(1.5 * usual(span))
            } else {
                mean
            }
        })
    }

    /// Where in the period the sound above a frequency pulses, and how much of the period that fills.
    pub fn pulse(&self, from_hertz: f32, pitch_hertz: f32) -> (f32, f32) {
        let (powers, rate) = self.envelope(from_hertz, 2.0 * from_hertz, |_| 1.0);
        let period = rate / pitch_hertz;
        let (mut sum, mut all) = (Complex32::ZERO, 1e-30);
        for (frame, power) in powers.iter().enumerate().take((4.0 * period) as usize) {
            (sum, all) = (
                sum + Complex32::from_polar(*power, TAU * frame as f32 / period),
                all + power,
            );
        }
        // An even pulse of width w has a first harmonic of sinc(w), which this undoes nearly.
        let width = (6.0 * (1.0 - sum.norm() / all)).max(0.0).sqrt() / PI;
        (sum.arg() / TAU, (width + 0.47 * width.powi(3)).min(1.0))
    }
}
