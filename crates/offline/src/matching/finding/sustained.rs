//! Where a recording holds one pitch. A bowed note may start too gently to have an onset, and a
//! slur has none at all.

use std::ops::Range;

use num_complex::Complex32;

use crate::dsp::filter::{FirstOrder, Shelf};
use crate::matching::signal::{Clip, mean_power, median, restore, transform};

/// Three periods of the lowest note.
const WINDOW_SECONDS: f32 = 0.125;
const HOP_SECONDS: f32 = 0.05;
const PITCHES_HERTZ: Range<f32> = 24.0..4800.0;

/// What lies below this may be the floor's rumble. A low note has its pitch in its harmonics too.
const RUMBLE_HERTZ: f32 = 90.0;

/// A frame has a pitch if it is this much like itself a period later, and within 30 dB of the
/// loudest. Of its periods, the shortest counts that comes this near to the best.
const LEAST_LIKENESS: f32 = 0.8;
const FAINTEST_POWER: f32 = 1e-3;
const NEAR_THE_BEST: f32 = 0.95;

/// A note goes on while it is within this of its usual pitch, which allows for a wide vibrato, or
/// has left it for no more than so many frames.
const REACH_SEMITONES: f32 = 0.7;
const LONGEST_GAP: usize = 3;

const SHORTEST_SECONDS: f32 = 0.45;

/// A note's frames, and its usual pitch.
pub struct Held {
    pub frames: Range<usize>,
    pub hertz: f32,
}

/// The pitch of a span of audio, by its normalised autocorrelation, after McLeod and Wyvill.
pub fn pitch(samples: &[f32], rate: f32, range_hertz: Range<f32>) -> Option<f32> {
    /// The correlation is interpolated, as a high note's peaks fall between whole frames.
    const FINER: usize = 4;
    let offset = samples.iter().sum::<f32>() / samples.len().max(1) as f32;
    let mut filters = [FirstOrder::new(Shelf::high_pass(RUMBLE_HERTZ).coefficients(rate)); 2];
    let filtered = |sample: &f32| {
        filters
            .iter_mut()
            .fold(sample - offset, |it, filter| filter.tick(it))
    };
    let samples: Vec<f32> = samples.iter().map(filtered).collect();
    let longest = ((rate / range_hertz.start) as usize + 2).min(samples.len() / 2);
    let size = (samples.len() + longest).next_power_of_two().max(2);
    let mut powers = transform(samples.iter().copied(), size);
    powers
        .iter_mut()
        .for_each(|bin| *bin = bin.norm_sqr().into());
    powers.resize(FINER * size / 2 + 1, Complex32::ZERO);
    let mut likeness = restore(powers);
    likeness.truncate(FINER * longest);
    let mut energy = 2.0 * samples.iter().map(|it| it * it).sum::<f32>();
    for (lag, values) in likeness.chunks_mut(FINER).enumerate() {
        let scale = 2.0 * FINER as f32 / energy.max(1e-20);
        values.iter_mut().for_each(|it| *it *= scale);
        energy -= samples[lag].powi(2) + samples[samples.len() - 1 - lag].powi(2);
    }

    let first = likeness.iter().position(|it| *it < 0.0)?;
    let first = first
        .max((FINER as f32 * rate / range_hertz.end) as usize)
        .max(1);
    let is_peak =
        |lag: &usize| likeness[*lag] > likeness[lag - 1] && likeness[*lag] >= likeness[lag + 1];
    let peaks = || (first..likeness.len() - 1).filter(is_peak);
    let best = peaks().map(|lag| likeness[lag]).reduce(f32::max)?;
    let lag = peaks().find(|lag| likeness[*lag] >= (NEAR_THE_BEST * best).max(LEAST_LIKENESS))?;
    let [low, top, high] = [lag - 1, lag, lag + 1].map(|it| likeness[it]);
    Some(FINER as f32 * rate / (lag as f32 + 0.5 * (low - high) / (low - 2.0 * top + high)))
}

/// It gives up once `is_cancelled`.
pub fn find(clip: &Clip, is_cancelled: impl Fn() -> bool) -> Vec<Held> {
    let (length, hop) = (
        (WINDOW_SECONDS * clip.rate) as usize,
        (HOP_SECONDS * clip.rate) as usize,
    );
    let frames = || clip.samples.windows(length).step_by(hop);
    let floor = FAINTEST_POWER * frames().map(mean_power).fold(0.0, f32::max);
    let pitch_of = |frame: &[f32]| {
        (mean_power(frame) > floor && !is_cancelled())
            .then(|| pitch(frame, clip.rate, PITCHES_HERTZ))?
    };
    let pitches: Vec<Option<f32>> = frames().map(pitch_of).collect();

    let (mut notes, mut first) = (Vec::new(), 0);
    while first < pitches.len() {
        let (mut heard, mut last) = (Vec::from_iter(pitches[first]), first);
        for (index, hertz) in pitches.iter().enumerate().skip(first + 1) {
            if heard.is_empty() || index - last > LONGEST_GAP + 1 {
                break;
            }
            let usual = median(heard.iter().copied().take(40));
            if let Some(hertz) =
                hertz.filter(|it| 12.0 * (it / usual).log2().abs() < REACH_SEMITONES)
            {
                heard.push(hertz);
                last = index;
            }
        }
        let frames = first * hop..last * hop + length;
        if frames.len() as f32 >= SHORTEST_SECONDS * clip.rate && 2 * heard.len() > last - first {
            notes.push(Held {
                frames,
                hertz: median(heard),
            });
            first = last;
        }
        first += 1;
    }
    // A weak fundamental or a creak can put part of a note on another of its harmonics.
    notes.dedup_by(|next, last| {
        let ratio = next.hertz.max(last.hertz) / next.hertz.min(last.hertz);
        let is_harmonic = (ratio / ratio.round() - 1.0).abs() < 0.02;
        let is_same = is_harmonic && next.frames.start < last.frames.end + LONGEST_GAP * hop;
        if is_same && next.frames.len() > last.frames.len() {
            std::mem::swap(next, last);
        }
        is_same
    });
    notes
}
