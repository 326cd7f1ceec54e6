//! Where the notes of a recording start.

use std::collections::VecDeque;

use super::prediction::surprises;
use crate::matching::signal::{Clip, hann, peak, windowed};

const WINDOW_SECONDS: f32 = 0.04;
const HOP_SECONDS: f32 = 0.01;
const HIGHEST_HERTZ: f32 = 6000.0;

/// A bin is new if it is this much stronger than at any time in a span of hops before. A beat does
/// not rise that quickly, nor above what it was.
const RISE: f32 = 1.6;
const MEMORY_HOPS: usize = 16;
const GAP_HOPS: usize = 4;

/// A note starts where this share of the spectrum is new, in this share of its bins. A partial that
/// comes out of a beat may pass the first test, but has too few bins for the second.
const NEW_SHARE: f32 = 0.25;
const NEW_BINS: f32 = 0.06;

/// Under louder notes, a soft one shows only by its thump, which is new in this share of the bins.
const THUMP_BINS: f32 = 0.15;

/// What is new has to be within 36 dB of the file's strongest start.
const FAINTEST: f32 = 0.016;

/// Of starts that are closer than this, the strongest counts. The others are the finger's noise.
const NEAREST_SECONDS: f32 = 0.2;

/// A note that starts while another rings is so many times as loud as what is left of that, or has
/// this share of its peak. Anything less is a partial that comes out of a beat, or a stray noise.
const LEAP: f32 = 3.0;
const FOLLOWING: f32 = 0.3;

/// Where what rings has this share of a note's peak, it hides the start. That then lies where the sound
/// becomes so many times less predictable.
const RINGING: f32 = 0.05;
const SURPRISE: f32 = 1.5;
/// It also has this share of the largest surprise.
const LEAST_SURPRISE: f32 = 0.35;

/// A window in which enough of the spectrum is new for a note to have started.
#[derive(Clone, Copy)]
struct Rise {
    end_frame: usize,
    /// The amplitude of what is new.
    strength: f32,
}

/// The first frame of each note.
pub fn find(clip: &Clip) -> Vec<usize> {
    let length = 2 * (0.5 * WINDOW_SECONDS * clip.rate) as usize;
    let (hop, size) = (
        (HOP_SECONDS * clip.rate) as usize,
        length.next_power_of_two(),
    );
    let bins = ((HIGHEST_HERTZ / clip.rate * size as f32) as usize).min(size / 2);
    let mut transform = windowed(hann, length, size);
    let mut past = VecDeque::from(vec![vec![0.0f32; bins]; MEMORY_HOPS + GAP_HOPS]);
    let mut rises = Vec::new();
    for end in (hop..clip.samples.len() + hop).step_by(hop) {
        let sample = |index: usize| clip.samples.get((end + index).checked_sub(length)?);
        let samples = (0..length).map(|index| *sample(index).unwrap_or(&0.0));
        let now: Vec<f32> = transform.bins(samples)[..bins]
            .iter()
            .map(|it| it.norm_sqr().sqrt())
            .collect();
        let mut before = vec![0.0f32; bins];
        for earlier in past.iter().take(MEMORY_HOPS) {
            before
                .iter_mut()
                .zip(earlier)
                .for_each(|(most, it)| *most = most.max(*it));
        }
        let (mut new, mut new_power, mut new_bins) = (0.0, 0.0, 0.0);
        for (now, before) in now
            .iter()
            .zip(&before)
            .filter(|(now, before)| **now > RISE * **before)
        {
            (new, new_power) = (new + now - before, new_power + (now - before).powi(2));
            new_bins += 1.0;
        }
        let is_start = new > NEW_SHARE * now.iter().sum::<f32>()
            && new_bins > NEW_BINS * bins as f32
            || new_bins > THUMP_BINS * bins as f32;
        // A file that is cut off in mid-note ends with a splash, which is no start.
        if is_start && (end <= clip.samples.len() || rises.is_empty()) {
            rises.push(Rise {
                end_frame: end,
                strength: f32::sqrt(new_power),
            });
        }
        past.pop_front();
        past.push_back(now);
    }

    let strongest = rises.iter().fold(0.0, |most, rise| rise.strength.max(most));
    let nearest = (NEAREST_SECONDS * clip.rate) as usize;
    let mut chosen: Vec<Rise> = Vec::new();
    for rise in rises
        .into_iter()
        .filter(|rise| rise.strength > FAINTEST * strongest)
    {
        match chosen.last_mut() {
            Some(last)
                if rise.end_frame - last.end_frame < nearest && rise.strength > last.strength =>
            {
                *last = rise
            }
            Some(last) if rise.end_frame - last.end_frame < nearest => {}
            _ => chosen.push(rise),
        }
    }
    let start = |Rise { end_frame: end, .. }| {
        let from = end.saturating_sub(length + 2 * GAP_HOPS * hop);
        let before = peak(&clip.samples[from.saturating_sub(length)..from]);
        let span = &clip.samples[from..clip.samples.len().min(end + length)];
        let start = note_start(span, before, clip.rate);
        if before < RINGING * peak(span) || from < length {
            return from + start;
        }
        let errors = surprises(&clip.samples[from - length..from + span.len()], length);
        let (before, errors) = errors.split_at(length);
        // The string is often touched, or the last note damped, some time before the attack.
        let floor = (SURPRISE * peak(before)).max(LEAST_SURPRISE * peak(errors));
        from + start.min(note_start(errors, floor, clip.rate))
    };
    let mut starts: Vec<usize> = chosen.into_iter().map(start).collect();
    starts.dedup_by(|next, last| *next <= *last);
    let mut last_peak = 0.0;
    starts.retain(|&start| {
        let (before, after) = clip.samples.split_at(start);
        let before = peak(&before[start.saturating_sub(nearest)..]);
        let after = peak(&after[..after.len().min(nearest / 2)]);
        let is_new = after > LEAP * before || after > FOLLOWING * last_peak;
        last_peak = if is_new { after } else { last_peak };
        is_new
    });
    starts
}

/// The frame at which a note rises out of what sounded before it, which peaked at `before`.
pub fn note_start(samples: &[f32], before: f32, rate: f32) -> usize {
    /// A note is allowed so long to creep up before its attack. More would be felt as latency.
    const LEAD_SECONDS: f32 = 0.004;
    let top = peak(samples);
    let first_above = |share: f32, from: usize| {
        let level = (share * top).max(1.3 * before).min(0.9 * top);
        from + samples[from..]
            .iter()
            .position(|it| it.abs() > level)
            .unwrap_or(0)
    };
    let attack = first_above(0.1, 0);
    let creep = first_above(0.03, attack.saturating_sub((LEAD_SECONDS * rate) as usize));
    creep.saturating_sub((0.0007 * rate) as usize)
}
