//! What a note leaves once its modes are gone: the thump, and the partials above the measured ones.

use std::f32::consts::FRAC_PI_2;

use super::bands::{Bins, Powers, SETTLED, TIMES};
use super::upper::take_upper;
use crate::dsp::bands::WIDENING;
use crate::matching::finding::series::Series;
use crate::matching::signal::{Clip, Spectrum, mean_power, power_db};
use crate::sound::voicing::table::{
    MAX_PARTIALS, MeasuredNote, THUMP_BANDS, THUMP_SECONDS, band_hertz,
};

/// Once the attack is over a band falls at least this fast, so that it never hangs on as a hiss.
const LEAST_FALL_DB_A_SECOND: f32 = 10.0;

/// Fills in the note's thump and its upper partials.
pub fn describe(residue: &Clip, series: &Series, tail: &Spectrum, note: &mut MeasuredNote) {
    let spectrum = Bins::of(residue);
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
