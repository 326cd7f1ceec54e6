//! Measurements of rendered audio at [`RATE`]. Pitches are key numbers with fractions.

use std::f64::consts::TAU;
use std::ops::Range;

use measure::hertz;
pub use measure::{level_db, peak};
use rustfft::algorithm::Radix4;
use rustfft::num_complex::Complex64;
use rustfft::{Fft, FftDirection};

use crate::rig::RATE;

pub fn span(audio: &[f32], seconds: Range<f64>) -> &[f32] {
    &audio[(seconds.start * RATE).round() as usize..(seconds.end * RATE).round() as usize]
}

pub fn pitch_at(hertz: f64) -> f64 {
    69.0 + 12.0 * (hertz / 440.0).log2()
}

fn decibels(power: f64) -> f64 {
    measure::decibels(power.sqrt())
}

/// The largest second difference against the peak, in dB: large for a click in a dark sound.
pub fn roughness_db(audio: &[f32]) -> f64 {
    let bends: Vec<_> = audio.windows(3).map(|x| x[0] - 2.0 * x[1] + x[2]).collect();
    decibels(f64::from(peak(&bends) / peak(audio)).powi(2))
}

/// How late a pluck's onset may be, in seconds.
pub const ATTACK: f64 = 0.001;

/// The times at which the sound rises past a twentieth of its peak after 20 ms below it.
pub fn onsets(audio: &[f32]) -> Vec<f64> {
    let threshold = peak(audio) / 20.0;
    let loud = (0..audio.len()).filter(|&frame| audio[frame].abs() > threshold);
    let mut last = f64::NEG_INFINITY;
    loud.map(|frame| frame as f64 / RATE)
        .filter(|&time| time - std::mem::replace(&mut last, time) > 0.02)
        .collect()
}

/// A power spectrum under a Hann window, in which a sinusoid peaks at its own mean power.
pub struct Spectrum {
    power: Vec<f64>,
    bin_hertz: f64,
}

impl Spectrum {
    pub fn of(audio: &[f32]) -> Self {
        let length = audio.len() as f64;
        let window = |frame: usize| 1.0 - (TAU * frame as f64 / length).cos();
        let mut bins = vec![Complex64::ZERO; (audio.len() * 4).next_power_of_two()];
        for (frame, &sample) in audio.iter().enumerate() {
            bins[frame].re = f64::from(sample) * window(frame) / length;
        }
        // One algorithm, as a planner would take long to compile all of them.
        Radix4::new(bins.len(), FftDirection::Forward).process(&mut bins);
        Self {
            power: Vec::from_iter(
                bins[..=bins.len() / 2]
                    .iter()
                    .map(|bin| 2.0 * bin.norm_sqr()),
            ),
            bin_hertz: RATE / bins.len() as f64,
        }
    }

    fn bins(&self, pitches: Range<f64>) -> Range<usize> {
        let bin = |pitch| (hertz(pitch) / self.bin_hertz).round() as usize;
        bin(pitches.start).max(1)..(bin(pitches.end) + 1).min(self.power.len() - 1)
    }

    /// The pitch and the level in dB of the strongest line among some pitches.
    pub fn strongest(&self, pitches: Range<f64>) -> (f64, f64) {
        let by_power = |a: &usize, b: &usize| self.power[*a].total_cmp(&self.power[*b]);
        let bin = self.bins(pitches).max_by(by_power).unwrap();
        let [below, at, above] = [bin - 1, bin, bin + 1].map(|bin| decibels(self.power[bin]));
        let offset = (0.5 * (below - above) / (below - 2.0 * at + above)).clamp(-1.0, 1.0);
        let hertz = (bin as f64 + offset) * self.bin_hertz;
        (pitch_at(hertz), at)
    }

    /// The power among some pitches, in dB from a reference that depends on the audio's length.
    pub fn band_db(&self, pitches: Range<f64>) -> f64 {
        decibels(self.power[self.bins(pitches)].iter().sum())
    }
}

/// The level in dB of the line at a pitch.
pub fn tone_db(audio: &[f32], pitch: f64) -> f64 {
    Spectrum::of(audio).strongest(pitch - 0.2..pitch + 0.2).1
}

/// The pitch of the strongest line.
pub fn pitch_of(audio: &[f32]) -> f64 {
    Spectrum::of(audio).strongest(24.0..120.0).0
}

/// The level of what lies above 2 kHz, against the whole, in dB.
pub fn treble_db(audio: &[f32]) -> f64 {
    let spectrum = Spectrum::of(audio);
    spectrum.band_db(95.0..135.0) - spectrum.band_db(24.0..135.0)
}

/// How far the pitch near `pitch` wanders over a few tenths of a second, in cents.
pub fn wander_cents(audio: &[f32], pitch: f64) -> f64 {
    let glimpses = audio.windows(1440).step_by(480);
    let heard = glimpses.map(|part| Spectrum::of(part).strongest(pitch - 3.0..pitch + 3.0).0);
    let (low, high) = heard.fold((f64::MAX, f64::MIN), |(low, high), pitch| {
        (low.min(pitch), high.max(pitch))
    });
    100.0 * (high - low)
}

/// Asserts that strings sound at these pitches within a cent, and none below them.
#[track_caller]
pub fn assert_pitches(audio: &[f32], pitches: &[f64]) {
    let (spectrum, level) = (Spectrum::of(audio), level_db(audio));
    assert!(level > -80.0, "silence where {pitches:?} should sound");
    for &pitch in pitches {
        let (heard, line) = spectrum.strongest(pitch - 0.4..pitch + 0.4);
        let loudest = pitch_of(audio);
        assert!(line > level - 30.0, "no {pitch}; {loudest:.3} is loudest");
        assert!((heard - pitch).abs() < 0.01, "{heard:.4} is not {pitch}");
    }
    let lowest = pitches.iter().copied().fold(f64::MAX, f64::min);
    let (stray, line) = spectrum.strongest(lowest - 25.0..lowest - 1.5);
    assert!(line < level - 30.0, "{stray:.2} sounds below {pitches:?}");
}

/// Asserts that no string sounds at a pitch.
#[track_caller]
pub fn assert_absent(audio: &[f32], pitch: f64) {
    let (line, level) = (tone_db(audio, pitch), level_db(audio));
    assert!(line < (level - 40.0).max(-120.0), "{pitch} is at {line} dB");
}

#[track_caller]
pub fn assert_near(value: f64, wanted: f64, tolerance: f64) {
    let is_near = (value - wanted).abs() <= tolerance;
    assert!(is_near, "{value} is not within {tolerance} of {wanted}");
}

#[test]
fn a_known_tone_is_measured_rightly() {
    let phase = |frame| TAU * hertz(60.37) * f64::from(frame) / RATE;
    let tone: Vec<_> = (0..24_000).map(|it| 0.1 * phase(it).sin() as f32).collect();
    assert_near(pitch_of(&tone), 60.37, 0.001);
    assert_near(tone_db(&tone, 60.37), -23.01, 0.1);
    assert_near(level_db(&tone), -23.01, 0.1);
    assert!(wander_cents(&tone, 60.0) < 1.0);
}
