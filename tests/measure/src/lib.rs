//! Measurements of rendered audio. Frequencies are in hertz and times in seconds.

use std::f64::consts::TAU;

/// The frequency of a key number, with A4 at 440 Hz.
pub fn hertz(pitch: f64) -> f64 {
    440.0 * ((pitch - 69.0) / 12.0).exp2()
}

/// The interval from `reference` up to `hertz`.
pub fn cents(hertz: f64, reference: f64) -> f64 {
    1200.0 * (hertz / reference).log2()
}

/// An amplitude in decibels, with a floor at −300.
pub fn decibels(amplitude: f64) -> f64 {
    20.0 * (amplitude + 1e-15).log10()
}

/// The largest magnitude; infinite if any sample is not a number.
pub fn peak(audio: &[f32]) -> f32 {
    let magnitude = |x: &f32| if x.is_nan() { f32::INFINITY } else { x.abs() };
    audio.iter().map(magnitude).fold(0.0, f32::max)
}

/// The root mean square in decibels.
pub fn level_db(audio: &[f32]) -> f64 {
    let energy: f64 = audio.iter().map(|&x| f64::from(x).powi(2)).sum();
    decibels((energy / audio.len() as f64).sqrt())
}

/// The level of the difference between two sounds, against that of the first, in decibels.
pub fn difference_db(first: &[f32], second: &[f32]) -> f64 {
    let difference: Vec<f32> = first.iter().zip(second).map(|(a, b)| a - b).collect();
    level_db(&difference) - level_db(first)
}

/// The root-mean-square frequency in cycles per sample, which rises with brightness.
pub fn brightness(audio: &[f32]) -> f64 {
    let slopes: Vec<f32> = audio.windows(2).map(|pair| pair[1] - pair[0]).collect();
    10f64.powf((level_db(&slopes) - level_db(audio)) / 20.0) / TAU
}

/// The peak of the sixth difference, scaled to a gain of one at Nyquist. It takes 36 dB from a
/// third of that and 140 dB from a twenty-fourth, so a click stands out of a dark sound.
pub fn sharpest_edge(audio: &[f32]) -> f32 {
    const TAPS: [f32; 7] = [1.0, -6.0, 15.0, -20.0, 15.0, -6.0, 1.0];
    let edges = audio
        .windows(TAPS.len())
        .map(|part| part.iter().zip(TAPS).map(|(x, tap)| x * tap).sum::<f32>() / 64.0);
    peak(&edges.collect::<Vec<_>>())
}

/// One moment of a spectral line.
#[derive(Clone, Copy, Debug)]
pub struct Glimpse {
    /// The time of the window's middle.
    pub seconds: f64,
    /// The amplitude in decibels.
    pub level_db: f64,
    /// In turns, against a cosine of the frequency asked for; unwrapped.
    pub phase: f64,
}

/// Follows the line near `hertz` through the audio, deaf to lines `spacing` or more away.
pub fn follow(audio: &[f32], rate: f64, hertz: f64, spacing: f64) -> Vec<Glimpse> {
    // The sixth power of a sine has a main lobe of four bins each way and falls by 42 dB an octave.
    let length = (6.0 * rate / spacing).round() as usize;
    let window = (0..length).map(|frame| {
        (0.5 * TAU * frame as f64 / length as f64).sin().powi(6) * 6.4 / length as f64
    });
    let turns = |frame: usize| hertz * frame as f64 / rate;
    let kernel: Vec<_> = window
        .enumerate()
        .map(|(frame, weight)| (weight, (TAU * turns(frame)).sin_cos()))
        .collect();
    let (hop, mut last_phase) = (length.div_ceil(4), 0.0);
    let glimpse = |(index, part): (usize, &[f32])| {
        let (mut real, mut imaginary) = (0.0, 0.0);
        for (sample, (weight, (sin, cos))) in part.iter().zip(&kernel) {
            real += f64::from(*sample) * weight * cos;
            imaginary -= f64::from(*sample) * weight * sin;
        }
        let phase = f64::atan2(imaginary, real) / TAU - turns(index * hop);
        last_phase = phase - (phase - last_phase).round();
        let seconds = ((index * hop) as f64 + length as f64 / 2.0) / rate;
        Glimpse {
            seconds,
            level_db: decibels(real.hypot(imaginary)),
            phase: last_phase,
        }
    };
    audio
        .windows(length)
        .step_by(hop)
        .enumerate()
        .map(glimpse)
        .collect()
}

/// A decaying sinusoid.
#[derive(Clone, Copy, Debug)]
pub struct Partial {
    /// Its frequency.
    pub hertz: f64,
    /// The time in which it falls by 60 dB.
    pub t60: f64,
    /// Its amplitude at the start of the audio.
    pub level_db: f64,
}

impl Partial {
    /// Fits the line within a quarter of `spacing` of `hertz`, over the first 40 dB of its fall.
    pub fn near(audio: &[f32], rate: f64, hertz: f64, spacing: f64) -> Self {
        let mut glimpses = follow(audio, rate, hertz, spacing);
        let floor = glimpses[0].level_db - 40.0;
        let faded = glimpses.iter().position(|glimpse| glimpse.level_db < floor);
        glimpses.truncate(faded.map_or(usize::MAX, |count| count.max(2)));
        let (level_db, fall) = line_through(
            glimpses
                .iter()
                .map(|glimpse| (glimpse.seconds, glimpse.level_db)),
        );
        let (_, drift) = line_through(
            glimpses
                .iter()
                .map(|glimpse| (glimpse.seconds, glimpse.phase)),
        );
        Self {
            hertz: hertz + drift,
            t60: -60.0 / fall,
            level_db,
        }
    }
}

/// The value at zero and the slope of the line of least squares.
pub fn line_through(points: impl Iterator<Item = (f64, f64)> + Clone) -> (f64, f64) {
    let count = points.clone().count() as f64;
    let mean = |value: &dyn Fn(f64, f64) -> f64| {
        points.clone().map(|(x, y)| value(x, y)).sum::<f64>() / count
    };
    let (x0, y0) = (mean(&|x, _| x), mean(&|_, y| y));
    let slope = mean(&|x, y| (x - x0) * (y - y0)) / mean(&|x, _| (x - x0).powi(2));
    (y0 - slope * x0, slope)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_known_partial_is_found_between_its_neighbours() {
        for (rate, pitch) in [(44100.0, 21.04), (48000.0, 60.04), (192_000.0, 107.96)] {
            let base = hertz(pitch);
            let partial = |k: f64, time: f64| {
                (TAU * k * base * time + k).sin() * 1e-3f64.powf(time * k / 3.0) / 10.0
            };
            let sample = |frame: u32| {
                [1.0, 2.0, 3.0]
                    .iter()
                    .map(|k| partial(*k, f64::from(frame) / rate))
                    .sum::<f64>() as f32
            };
            let audio: Vec<f32> = (0..rate as u32).map(sample).collect();
            let found = Partial::near(&audio, rate, 2.0 * hertz(pitch.round()), base);
            assert!(cents(found.hertz, 2.0 * base).abs() < 0.005, "{found:?}");
            assert!((found.t60 / 1.5 - 1.0).abs() < 0.002, "{found:?}");
            assert!((found.level_db + 20.0).abs() < 0.1, "{found:?}");
        }
    }
}
