//! What a note leaves once its modes are gone: the thump, and the partials above the measured ones.

use std::f32::consts::{FRAC_PI_2, LN_10, PI, TAU};

use num_complex::Complex32;

use crate::dsp::bands::WIDENING;
use crate::matching::finding::series::Series;
use crate::matching::signal::{
    Clip, Spectrum, line_through, mean_power, median, power_db, transform, transform_complex,
};
use crate::patch::voicing::table::*;

const TIMES: usize = THUMP_SECONDS.len();

/// The first of the times at which the attack is over.
const SETTLED: usize = 3;

/// From then on a band falls at least this fast, so that it never hangs on as a hiss.
const LEAST_FALL_DB_A_SECOND: f32 = 10.0;

/// The squares of amplitudes, like a partial's, for each time.
type Powers = [f32; TIMES];

/// Fills in the note's thump and its upper partials.
pub fn describe(residue: &Clip, series: &Series, tail: &Spectrum, note: &mut MeasuredNote) {
    let size = (residue.samples.len() + residue.rate as usize / 8).next_power_of_two();
    let spectrum = Bins {
        bins: transform(residue.samples.iter().copied(), size),
        per_hertz: size as f32 / residue.rate,
        seconds: residue.seconds(),
    };
    // The tail of a short recording is still the note's own.
    let trust = (residue.seconds() / 1.5).min(1.0);
    let floors: [f32; THUMP_BANDS] = std::array::from_fn(|band| trust * between_lines(tail, band));
    let mut bands: [Powers; THUMP_BANDS] = std::array::from_fn(|band| {
        spectrum
            .band(band as f32)
            .map(|it| (it - floors[band]).max(0.0))
    });
    let high = note
        .partials
        .iter()
        .filter(|it| it.number > MAX_PARTIALS - 12);
    if high.count() >= 6 {
        note.upper = take_upper(&mut bands, series, &spectrum);
    }
    let overlaps = overlaps();
    let attack = Spectrum::of(residue.between(0.0, THUMP_SECONDS[SETTLED]), residue.rate);
    for time in 0..TIMES {
        let (mut powers, seconds) = (bands.map(|band| band[time]), THUMP_SECONDS[time]);
        // Lines that no mode has taken are no noise, and played as noise they would hiss.
        if (1..SETTLED).contains(&time) {
            for (band, power) in powers.iter_mut().enumerate() {
                *power *= noisiness(&attack, band);
            }
        } else if time >= SETTLED {
            let around = Spectrum::of(residue.between(0.3 * seconds, 1.6 * seconds), residue.rate);
            for (band, power) in powers.iter_mut().enumerate() {
                *power = power
                    .min(between_lines(&around, band) - floors[band])
                    .max(0.0);
            }
        }
        let powers = sharpen(powers, &overlaps);
        for (band, power) in powers.into_iter().enumerate() {
            let mut level = power_db(power);
            if time > 0 {
                let (last, seconds) = (
                    note.thump_db[time - 1][band],
                    THUMP_SECONDS[time] - THUMP_SECONDS[time - 1],
                );
                let most = if time > SETTLED {
                    last - LEAST_FALL_DB_A_SECOND * seconds
                } else {
                    f32::MAX
                };
                // A band that sinks into the recording's noise does not end there at once.
                level = level.max(last - 18.0).min(most);
            }
            note.thump_db[time][band] = level;
        }
    }
}

/// The power that a band would have if all of it were like what lies between its lines.
fn between_lines(spectrum: &Spectrum, band: usize) -> f32 {
    let [low, middle, high] = [-0.5, 0.0, 0.5].map(|it| band_hertz(band as f32 + it));
    spectrum.noise_density(middle, 0.6 * (high - low)) * (high - low)
}

/// The share of a band's power that is not in lines. A short span of noise has some by chance.
fn noisiness(spectrum: &Spectrum, band: usize) -> f32 {
    const CHANCE: f32 = 2.0;
    let [low, middle, high] = [-1.0, 0.0, 1.0].map(|it| band_hertz(band as f32 + it));
    let reach = 0.5 * (high - low);
    let mean = mean_power(spectrum.around(middle, reach)) / spectrum.resolution_hertz;
    (CHANCE * spectrum.noise_density(middle, reach) / mean.max(1e-30)).min(1.0)
}

struct Bins {
    bins: Vec<Complex32>,
    per_hertz: f32,
    seconds: f32,
}

impl Bins {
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
    fn band(&self, band: f32) -> Powers {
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
    fn pulse(&self, from_hertz: f32, pitch_hertz: f32) -> (f32, f32) {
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

/// Takes from the bands what rings on above the last measured partial.
fn take_upper(
    bands: &mut [Powers; THUMP_BANDS],
    series: &Series,
    spectrum: &Bins,
) -> Option<Upper> {
    let lowest = series.partial(MAX_PARTIALS as f32 + 0.5);
    let first = (0..THUMP_BANDS).find(|band| band_hertz(*band as f32 - 0.3) > lowest)?;
    let square = |band: usize| (band_hertz(band as f32) / 1e3).powi(2);
    // Each time's seconds and level in nepers of amplitude, while the band is within 35 dB.
    let heard = |powers: Powers| {
        let floor = 3e-4 * powers[SETTLED - 1].max(powers[SETTLED]);
        let times = (SETTLED - 1..TIMES).take_while(move |time| powers[*time] > floor);
        times.map(move |time| {
            (
                THUMP_SECONDS[time],
                0.5 * powers[time].ln(),
                THUMP_SECONDS[time].sqrt(),
            )
        })
    };
    let strongest = bands[first..]
        .iter()
        .fold(1e-30, |most, band| band[SETTLED].max(most));
    let lasting = (first..THUMP_BANDS).filter(|band| heard(bands[*band]).count() >= 3);
    let losses: Vec<_> = lasting
        .map(|band| {
            (
                square(band),
                -line_through(heard(bands[band])).1,
                (bands[band][SETTLED] / strongest).sqrt(),
            )
        })
        .collect();
    let (middle, weights) = losses
        .iter()
        .fold((0.0, 0.0), |sum, it| (sum.0 + it.0 * it.2, sum.1 + it.2));
    let middle = (weights > 0.0).then(|| middle / weights)?;
    let (start, slope) = line_through(losses);
    // A loop cannot lose less than 0.025 nepers a second at 1 kHz, and loses most in its treble.
    let usual = (start + slope * middle).max(0.5);
    let treble_loss = slope.clamp(0.025f32.min(0.5 * usual / middle), 0.85 * usual / middle);
    let loss = usual - treble_loss * middle;

    let mut levels = Vec::new();
    for (band, powers) in bands.iter_mut().enumerate().skip(first) {
        let loss = loss + treble_loss * square(band);
        let starts: Vec<f32> = heard(*powers)
            .map(|(seconds, level, _)| level + loss * seconds)
            .collect();
        let largest = powers.iter().copied().fold(0.0, f32::max);
        let power = if starts.len() < 2 {
            0.0
        } else {
            (2.0 * median(starts)).exp().min(largest)
        };
        for (left, seconds) in powers.iter_mut().zip(THUMP_SECONDS) {
            *left =
                (*left - power * (-2.0 * loss * seconds).exp()).max(0.0) * f32::from(seconds < 0.2);
        }
        let [low, middle, high] = [-0.5, 0.0, 0.5].map(|it| band_hertz(band as f32 + it));
        levels.push((
            middle,
            10.0 / LN_10 * (power * series.hertz / (high - low)).max(1e-20).ln(),
        ));
    }
    let level_at = |point: usize| {
        let hertz = upper_ratio(point as f32) * series.hertz;
        let next = levels.partition_point(|(middle, _)| *middle < hertz);
        match (levels[next.saturating_sub(1)], levels.get(next)) {
            (below, Some(above)) if next > 0 => {
                below.1 + (above.1 - below.1) * (hertz - below.0) / (above.0 - below.0)
            }
            (nearest, _) if hertz < 16000.0 => nearest.1,
            _ => f32::MIN,
        }
    };
    let (pulse_turns, pulse_width) = spectrum.pulse(lowest, series.hertz);
    Some(Upper {
        levels_db: std::array::from_fn(level_at),
        loss,
        treble_loss,
        pulse_turns,
        pulse_width,
    })
}

/// For each of the engine's bands, the share of its power that is measured in each band.
fn overlaps() -> [[f32; THUMP_BANDS]; THUMP_BANDS] {
    const STEPS: usize = 6;
    std::array::from_fn(|source| {
        let [low, middle, high] = [-0.5, 0.0, 0.5].map(|it| band_hertz(source as f32 + it));
        let mut shares = [0.0; THUMP_BANDS];
        for step in 0..(THUMP_BANDS - 1) * STEPS {
            let place = (step as f32 + 0.5) / STEPS as f32;
            let hertz = band_hertz(place);
            let detuning = (hertz - middle * middle / hertz) / (WIDENING * (high - low));
            let power = (hertz + 700.0) / (1.0 + detuning * detuning).powi(2);
            let upper = (FRAC_PI_2 * place.fract()).sin().powi(2);
            shares[place as usize] += power * (1.0 - upper);
            shares[place as usize + 1] += power * upper;
        }
        let sum: f32 = shares.iter().sum();
        shares.map(|share| share / sum)
    })
}

/// The powers that the engine's bands need in order to measure like these, though they overlap.
fn sharpen(
    wanted: [f32; THUMP_BANDS],
    overlaps: &[[f32; THUMP_BANDS]; THUMP_BANDS],
) -> [f32; THUMP_BANDS] {
    let mut powers = wanted;
    for _ in 0..3 {
        let measured: [f32; THUMP_BANDS] = std::array::from_fn(|band| {
            powers
                .iter()
                .zip(overlaps)
                .map(|(power, shares)| power * shares[band])
                .sum()
        });
        for band in 0..THUMP_BANDS {
            powers[band] *= (wanted[band] / measured[band].max(1e-30)).powf(0.7);
        }
    }
    powers
}
