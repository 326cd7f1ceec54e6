//! Measuring what the program writes.

use std::path::Path;

use hound::{SampleFormat, WavReader, WavSpec};

/// What a successful run wrote and said.
pub struct Sound {
    pub spec: WavSpec,
    pub frames: Vec<[f32; 2]>,
    pub messages: String,
}

impl Sound {
    #[track_caller]
    pub fn read(path: &Path, messages: String) -> Self {
        let mut reader = WavReader::open(path).unwrap();
        let spec = reader.spec();
        assert_eq!(spec.channels, 2);
        let full_scale = 2f32.powi(i32::from(spec.bits_per_sample) - 1);
        let samples: Vec<f32> = match spec.sample_format {
            SampleFormat::Float => reader.samples().map(Result::unwrap).collect(),
            SampleFormat::Int => reader
                .samples::<i32>()
                .map(|s| s.unwrap() as f32 / full_scale)
                .collect(),
        };
        Self {
            spec,
            frames: samples.as_chunks().0.to_vec(),
            messages,
        }
    }

    pub fn seconds(&self) -> f64 {
        self.frames.len() as f64 / f64::from(self.spec.sample_rate)
    }

    /// The frames up to the last that is not silent.
    pub fn without_tail(&self) -> &[[f32; 2]] {
        let last = self.frames.iter().rposition(|frame| *frame != [0.0; 2]);
        &self.frames[..last.map_or(0, |last| last + 1)]
    }

    /// Asserts that this is the mix of sounds that are all audible, apart from what lies below
    /// −100 dBFS, where each of them has ended.
    #[track_caller]
    pub fn assert_is_sum(&self, parts: &[Sound]) {
        let mut rest = self.frames.concat();
        for part in parts {
            assert!(part.peak(0.0, part.seconds()) > 1e-3, "a part is silent");
            rest.resize(rest.len().max(2 * part.frames.len()), 0.0);
            for (rest, sample) in rest.iter_mut().zip(part.frames.as_flattened()) {
                *rest -= sample;
            }
        }
        let error = rest.iter().fold(0.0, |error, rest| rest.abs().max(error));
        assert!(error < 1e-5, "differs from the sum by {error}");
    }

    fn span(&self, from: f64, to: f64) -> &[[f32; 2]] {
        let frame = |seconds: f64| {
            ((seconds * f64::from(self.spec.sample_rate)) as usize).min(self.frames.len())
        };
        &self.frames[frame(from)..frame(to)]
    }

    pub fn peak(&self, from: f64, to: f64) -> f32 {
        self.span(from, to)
            .iter()
            .flatten()
            .fold(0.0, |peak, sample| peak.max(sample.abs()))
    }

    /// The times at which sound begins after 20 ms of quiet, in whole hundredths of a second.
    pub fn onsets(&self) -> Vec<u32> {
        let rate = f64::from(self.spec.sample_rate);
        let loud = (0..self.frames.len()).filter(|&frame| self.frames[frame][0].abs() > 1e-3);
        let mut last = -1.0;
        loud.map(|frame| frame as f64 / rate)
            .filter(|&time| time - std::mem::replace(&mut last, time) > 0.02)
            .map(|time| (time * 100.0).round() as u32)
            .collect()
    }

    /// Asserts that the strongest frequency within a semitone of `hertz` is within a cent of it.
    #[track_caller]
    pub fn assert_pitch(&self, from: f64, to: f64, hertz: f64) {
        let span = self.span(from, to);
        let strength = |cents: i32| {
            let step = std::f64::consts::TAU * hertz * (f64::from(cents) / 1200.0).exp2()
                / f64::from(self.spec.sample_rate);
            let (mut real, mut imaginary) = (0.0, 0.0);
            for (index, frame) in span.iter().enumerate() {
                let window = (std::f64::consts::PI * index as f64 / span.len() as f64)
                    .sin()
                    .powi(2);
                let (sine, cosine) = (step * index as f64).sin_cos();
                real += window * f64::from(frame[0]) * cosine;
                imaginary += window * f64::from(frame[0]) * sine;
            }
            real.hypot(imaginary) / span.len() as f64
        };
        let strengths = (-100..=100).map(|cents| (cents, strength(cents)));
        let (cents, level) = strengths
            .max_by(|one, other| one.1.total_cmp(&other.1))
            .unwrap();
        assert!(
            cents.abs() <= 1 && level > 1e-6,
            "{cents} cents from {hertz} Hz, at {level}"
        );
    }
}
