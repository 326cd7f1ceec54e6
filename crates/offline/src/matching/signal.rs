//! Transforms, windows and statistics that every step of a match uses.

use std::cell::RefCell;
use std::f32::consts::PI;

use num_complex::Complex32;
use tautline_fft::{Planner, WindowedFft};
pub use tautline_fft::{blackman, hann, window};

pub use crate::files::audio::peak;

/// A Blackman window takes in noise from so many hertz, if it lasts a second.
pub const BLACKMAN_BANDWIDTH: f32 = 1.73;

thread_local! {
    static PLANNER: RefCell<Planner> = RefCell::default();
}

/// Mono audio.
#[derive(Clone, Debug, Default)]
pub struct Clip {
    pub samples: Vec<f32>,
    pub rate: f32,
}

impl Clip {
    pub fn seconds(&self) -> f32 {
        self.samples.len() as f32 / self.rate
    }

    /// As much of the span as there is.
    pub fn between(&self, from_seconds: f32, to_seconds: f32) -> &[f32] {
        let frame = |seconds: f32| ((seconds * self.rate) as usize).min(self.samples.len());
        &self.samples[frame(from_seconds.min(to_seconds))..frame(to_seconds)]
    }
}

/// The bins from zero to Nyquist of the samples, cut or padded to an even `size`.
pub fn transform(samples: impl IntoIterator<Item = f32>, size: usize) -> Vec<Complex32> {
    let plan = PLANNER.with_borrow_mut(|planner| planner.forward(size));
    let mut input: Vec<f32> = samples.into_iter().take(size).collect();
    input.resize(size, 0.0);
    let mut bins = plan.make_output_vec();
    plan.process(&mut input, &mut bins)
        .expect("the lengths are the plan's");
    bins
}

/// The transform of `length` samples under a window, padded to `size`.
pub fn windowed(shape: fn(f32) -> f32, length: usize, size: usize) -> WindowedFft {
    PLANNER.with_borrow_mut(|planner| WindowedFft::new(planner, shape, length, size))
}

/// Undoes [`transform`].
pub fn restore(mut bins: Vec<Complex32>) -> Vec<f32> {
    let (last, size) = (bins.len() - 1, 2 * (bins.len() - 1));
    let plan = PLANNER.with_borrow_mut(|planner| planner.inverse(size));
    (bins[0].im, bins[last].im) = (0.0, 0.0);
    let mut samples = plan.make_output_vec();
    plan.process(&mut bins, &mut samples)
        .expect("the lengths are the plan's");
    samples.iter_mut().for_each(|it| *it /= size as f32);
    samples
}

/// Transforms in place, without any scale.
pub fn transform_complex(values: &mut [Complex32], is_inverse: bool) {
    let plan = PLANNER.with_borrow_mut(|planner| planner.complex(values.len(), is_inverse));
    plan.process(values);
}

/// The median of no values is zero.
pub fn median(values: impl IntoIterator<Item = f32>) -> f32 {
    let mut values: Vec<f32> = values.into_iter().collect();
    match values.len() {
        0 => 0.0,
        count => {
            let (lower, middle, _) = values.select_nth_unstable_by(count / 2, f32::total_cmp);
            let below = lower
                .iter()
                .copied()
                .reduce(f32::max)
                .filter(|_| count % 2 == 0);
            0.5 * (*middle + below.unwrap_or(*middle))
        }
    }
}

pub fn mean_power(samples: &[f32]) -> f32 {
    samples.iter().map(|it| it * it).sum::<f32>() / samples.len().max(1) as f32
}

pub fn power_db(power: f32) -> f32 {
    10.0 * power.max(1e-30).log10()
}

/// The item with the highest score.
pub fn best<T>(items: impl IntoIterator<Item = T>, mut score: impl FnMut(&T) -> f32) -> Option<T> {
    let scored = items.into_iter().map(|item| (score(&item), item));
    let best = scored.reduce(|best, next| {
        if next.0 > best.0 || best.0.is_nan() {
            next
        } else {
            best
        }
    });
    best.map(|(_, item)| item)
}

/// A straight line.
pub struct Trend {
    /// Its value at zero.
    pub start: f32,
    pub slope: f32,
}

/// The trend of least squares through points, each of which is a place, a value and a weight.
pub fn line_through(points: impl IntoIterator<Item = (f32, f32, f32)>) -> Trend {
    let (mut count, mut x, mut y, mut xx, mut xy) = (1e-30, 0.0, 0.0, 0.0, 0.0);
    for (place, value, weight) in points {
        let (place, value, weight) = (f64::from(place), f64::from(value), f64::from(weight));
        (count, x, y) = (count + weight, x + weight * place, y + weight * value);
        (xx, xy) = (xx + weight * place * place, xy + weight * place * value);
    }
    let spread = xx - x * x / count;
    let slope = if spread > 1e-9 * xx {
        (xy - x * y / count) / spread
    } else {
        0.0
    };
    Trend {
        start: ((y - slope * x) / count) as f32,
        slope: slope as f32,
    }
}

/// The amplitudes of the sines in a span of audio.
#[derive(Clone)]
pub struct Spectrum {
    pub amplitudes: Vec<f32>,
    pub bin_hertz: f32,
    /// The bandwidth of the noise that a bin takes in.
    pub resolution_hertz: f32,
}

impl Spectrum {
    pub fn of(samples: &[f32], rate: f32) -> Self {
        let length = samples.len().max(2);
        let size = (2 * length).next_power_of_two();
        let mut transform = windowed(blackman, length, size);
        let scale = transform.amplitude_scale();
        Self {
            amplitudes: transform
                .bins(samples.iter().copied())
                .iter()
                .map(|bin| bin.norm_sqr().sqrt() * scale)
                .collect(),
            bin_hertz: rate / size as f32,
            resolution_hertz: BLACKMAN_BANDWIDTH * rate / length as f32,
        }
    }

    /// The spectrum of a note's end, which is taken for the recording's noise.
    pub fn of_tail(note: &Clip) -> Self {
        const TAIL_SECONDS: f32 = 0.4;
        let end = note.seconds();
        Self::of(
            note.between(end - TAIL_SECONDS.min(0.3 * end), end),
            note.rate,
        )
    }

    pub fn around(&self, hertz: f32, reach_hertz: f32) -> &[f32] {
        let bin =
            |hertz: f32| ((hertz / self.bin_hertz + 0.5) as usize).min(self.amplitudes.len() - 1);
        &self.amplitudes[bin(hertz - reach_hertz)..=bin(hertz + reach_hertz)]
    }

    /// The square of a sine's amplitude that the noise between the lines has in each hertz.
    pub fn noise_density(&self, hertz: f32, reach_hertz: f32) -> f32 {
        // The median power of noise is ln 2 times its mean.
        let usual = median(self.around(hertz, reach_hertz).iter().copied());
        usual * usual / (std::f32::consts::LN_2 * self.resolution_hertz)
    }

    /// The frequency of the top of a peak, between its bins.
    pub fn top_hertz(&self, bin: usize) -> f32 {
        let [low, top, high] =
            [bin - 1, bin, bin + 1].map(|it| self.amplitudes[it].max(1e-20).ln());
        let offset = 0.5 * (low - high) / (low - 2.0 * top + high).min(-1e-9);
        (bin as f32 + offset.clamp(-0.5, 0.5)) * self.bin_hertz
    }
}

/// Reads audio between its frames, with a windowed sinc whose cutoff is `share` of Nyquist.
pub struct Interpolator {
    taps: usize,
    kernels: Vec<f32>,
}

impl Interpolator {
    const PHASES: usize = 1024;

    pub fn new(share: f32) -> Self {
        let taps = 16 * (1.0 / share).ceil() as usize;
        let weight = |index: usize| {
            let away = (index % taps) as f32
                - (taps / 2 - 1) as f32
                - (index / taps) as f32 / Self::PHASES as f32;
            let angle = PI * share * away;
            let sinc = if angle == 0.0 {
                1.0
            } else {
                angle.sin() / angle
            };
            share * sinc * blackman(0.5 + away / taps as f32)
        };
        Self {
            taps,
            kernels: (0..taps * (Self::PHASES + 1)).map(weight).collect(),
        }
    }

    /// The audio is silent outside its frames.
    pub fn at(&self, samples: &[f32], frame: f64) -> f32 {
        let phase = (frame.fract() * Self::PHASES as f64 + 0.5) as usize;
        let kernel = &self.kernels[phase * self.taps..][..self.taps];
        let first = frame as isize - (self.taps / 2 - 1) as isize;
        let samples = samples.get(first.max(0) as usize..).unwrap_or_default();
        let kernel = &kernel[(-first).max(0) as usize..];
        kernel.iter().zip(samples).map(|(a, b)| a * b).sum()
    }
}
