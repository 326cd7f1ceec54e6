//! How the pitch of a held note moves: its vibrato, and its slower wandering.

use std::f32::consts::TAU;

use num_complex::Complex32;

use crate::matching::finding::sustained;
use crate::matching::signal::{Clip, best, line_through, mean_power};

/// The start of a note is left out, as is all after this time.
const FROM_SECONDS: f32 = 0.15;
const TO_SECONDS: f32 = 2.5;
const HOP_SECONDS: f32 = 0.02;
/// The mean over so many hops is the pitch without its vibrato.
const VIBRATO_HOPS: usize = 9;
const FEWEST_HOPS: usize = 2 * VIBRATO_HOPS + 2;
/// The rates that are tried, in tenths of a hertz.
const RATES: std::ops::Range<u8> = 35..90;

/// The cents are root mean squares.
#[derive(Clone, Copy, Debug)]
pub struct Hold {
    pub vibrato_cents: f32,
    pub vibrato_hertz: f32,
    pub wander_cents: f32,
}

impl Hold {
    /// `None` if the note is too short.
    pub fn of(note: &Clip, hertz: f32) -> Option<Self> {
        let length = ((4.0 / hertz).max(2.0 * HOP_SECONDS) * note.rate) as usize;
        let spans = note
            .between(FROM_SECONDS, TO_SECONDS)
            .windows(length)
            .step_by((HOP_SECONDS * note.rate) as usize);
        let pitches =
            spans.map(|span| sustained::pitch(span, note.rate, 0.94 * hertz..1.06 * hertz));
        let cents = pitches
            .map(|it| Some(1200.0 * (it? / hertz).log2()).filter(|cents| cents.abs() < 100.0));
        // A moment with no pitch keeps the last one.
        let cents = Vec::from_iter(cents.scan(0.0, |last, now| {
            *last = now.unwrap_or(*last);
            Some(*last)
        }));
        if cents.len() < FEWEST_HOPS {
            return None;
        }
        let slow = smoothed(&cents);
        let fast = Vec::from_iter(
            cents[VIBRATO_HOPS / 2..]
                .iter()
                .zip(&slow)
                .map(|(all, slow)| all - slow),
        );
        let strength = |rate: &f32| {
            let turned = fast
                .iter()
                .zip(0..)
                .map(|(it, hop)| it * Complex32::cis(TAU * rate * HOP_SECONDS * hop as f32));
            turned.sum::<Complex32>().norm()
        };
        // One mean leaves a tenth of the vibrato, which is as much as a steady note wanders.
        let slow = smoothed(&slow);
        let trend = line_through(slow.iter().zip(0..).map(|(it, hop)| (hop as f32, *it, 1.0)));
        let wander = Vec::from_iter(
            slow.iter()
                .zip(0..)
                .map(|(it, hop)| it - trend.start - trend.slope * hop as f32),
        );
        Some(Self {
            vibrato_cents: mean_power(&fast).sqrt(),
            vibrato_hertz: best(RATES.map(|it| f32::from(it) / 10.0), strength)?,
            wander_cents: mean_power(&wander).sqrt(),
        })
    }
}

fn smoothed(cents: &[f32]) -> Vec<f32> {
    Vec::from_iter(
        cents
            .windows(VIBRATO_HOPS)
            .map(|it| it.iter().sum::<f32>() / VIBRATO_HOPS as f32),
    )
}
