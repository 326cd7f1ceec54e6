//! One playing of a note in music: how long it rings, and its spectra without what rang before it.

use std::ops::Range;

use super::frames::{Frames, START};
use crate::matching::finding::Take;
use crate::matching::finding::series::Series;
use crate::matching::signal::{best, median, peak, power_db};

/// The frames after the thump in which the note has all of its lines, and the next has not begun.
pub const EARLY: Range<usize> = START + 2..START + 8;
/// So many partials tell when a note ends. It has, once most fall this much faster than they did at
/// first, or once nearly all rise, as the key is played again.
const PARTIALS: usize = 12;
const SPAN_FRAMES: usize = 4;
const DAMPED_DB: f32 = 7.0;
const PLAYED_AGAIN_DB: f32 = 6.0;
/// What rang before may swell by this factor in a beat, and is turned down by 30 dB at most.
const BEAT: f32 = 1.3;
const LEAST_GAIN: f32 = 0.03;

/// So many partials of a note that began with the take are taken out.
const PARTNER_PARTIALS: u8 = 16;

pub fn amplify(sizes: &mut [Vec<f32>], gains: &[f32]) {
    for frame in sizes {
        frame
            .iter_mut()
            .zip(gains)
            .for_each(|(size, gain)| *size *= gain);
    }
}

/// The largest size that each bin has in some frames.
pub fn largest(frames: &[Vec<f32>]) -> Vec<f32> {
    let bins = 0..frames.first().map_or(0, Vec::len);
    bins.map(|bin| frames.iter().map(|it| it[bin]).fold(0.0, f32::max))
        .collect()
}

/// A partial's bin, and how much it says about its note.
struct Line {
    bin: usize,
    weight: f32,
}

pub struct Sighting {
    pub frames: Frames,
    /// The sizes of the bins in each frame, until the note ends.
    pub sizes: Vec<Vec<f32>>,
    lines: Vec<Line>,
    /// How much sounds at its start, its own and others'. Faint lines count nearly as strong ones do.
    pub crowding: f32,
}

impl Sighting {
    /// `None` if the recording ends before the note has shown itself.
    pub fn of(take: &Take) -> Option<Self> {
        let frames = Frames::of(take);
        let mut sizes = frames.sizes();
        let (early, before) = (largest(sizes.get(EARLY)?), sizes[0].clone());
        let line = |number: usize| {
            let place = take.series.partial(number as f32) / frames.bin_hertz();
            let bins = (0.995 * place) as usize..((1.005 * place) as usize + 2).min(early.len());
            let bin = best(bins, |bin| early[*bin])?;
            Some(Line {
                bin,
                weight: (early[bin] - 2.0 * before[bin]).max(0.0).sqrt(),
            })
        };
        let mut lines: Vec<_> = (1..=PARTIALS).filter_map(line).collect();
        let heaviest = lines.iter().map(|it| it.weight).fold(0.0, f32::max);
        lines.retain(|it| it.weight >= 0.1 * heaviest);

        sizes.truncate(end(&sizes, &lines));
        for (bin, (before, early)) in before.iter().zip(&early).enumerate() {
            let gain = |size: f32| {
                let own = 1.0 - (BEAT * before / size.max(1e-12)).powi(2);
                own.max(0.0).sqrt().max(LEAST_GAIN)
            };
            for (frame, sizes) in sizes.iter_mut().enumerate() {
                // The attack has noise in bins where the note has no line.
                let attack = if frame < EARLY.start { sizes[bin] } else { 0.0 };
                sizes[bin] *= gain(early.max(attack));
            }
        }
        if let Some(partner) = &take.partner {
            remove_partner(&mut sizes, [&take.series, partner], frames.bin_hertz());
        }
        let crowding = before.iter().chain(&early).map(|it| it.powf(0.6)).sum();
        Some(Self {
            frames,
            sizes,
            lines,
            crowding,
        })
    }

    /// The usual level of its partials, which other notes hardly change.
    pub fn level_db(&self) -> f32 {
        median(
            self.lines
                .iter()
                .map(|it| 2.0 * power_db(self.sizes[START + 3][it.bin])),
        )
    }

    /// How many times as strong its partials are as those of another playing of its key.
    pub fn gain_over(&self, other: &Self) -> f32 {
        let [ours, theirs] = [self, other].map(|it| &it.sizes[START + 3]);
        median(
            self.lines
                .iter()
                .map(|it| ours[it.bin] / theirs[it.bin].max(1e-12)),
        )
    }
}

/// Turns down the partials of a note that began with the take. Where one meets a partial of the take's own, that is
/// taken to be no stronger than those on either side.
fn remove_partner(sizes: &mut [Vec<f32>], [own, partner]: [&Series; 2], bin_hertz: f32) {
    let early = largest(&sizes[EARLY]);
    let around = |hertz: f32, reach: usize| {
        let middle = ((hertz / bin_hertz).round() as usize).min(early.len() - 1);
        middle.saturating_sub(reach)..early.len().min(middle + reach + 1)
    };
    let mut gains = vec![1.0; early.len()];
    for hertz in (1..=PARTNER_PARTIALS).map(|it| partner.partial(it.into())) {
        let floor = median(early[around(hertz, 12)].iter().copied());
        let number = own.number_at(hertz).round().max(1.0);
        let level = |number: f32| peak(&early[around(own.partial(number), 1)]);
        let beside = if number > 1.0 {
            level(number - 1.0).max(level(number + 1.0))
        } else {
            f32::MAX
        };
        for bin in around(hertz, 2) {
            let is_own = (bin as f32 - own.partial(number) / bin_hertz).abs() < 1.5;
            gains[bin] = ((if is_own { beside } else { floor }) / early[bin].max(1e-12)).min(1.0);
        }
    }
    amplify(sizes, &gains);
}

/// The count of frames in which the note rings freely.
fn end(sizes: &[Vec<f32>], lines: &[Line]) -> usize {
    // The fall in decibels that this share of the lines, by their weights, stays under.
    let fall_db = |frame: usize, share: f32| {
        let level_db = |frame: usize, line: &Line| 2.0 * power_db(sizes[frame][line.bin]);
        let fall = |line| {
            (
                level_db(frame, line) - level_db(frame + SPAN_FRAMES, line),
                line.weight,
            )
        };
        let mut falls: Vec<(f32, f32)> = lines.iter().map(fall).collect();
        falls.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut left = share * falls.iter().map(|it| it.1).sum::<f32>();
        let reached = falls.iter().find(|(_, weight)| {
            left -= weight;
            left <= 0.0
        });
        reached.map_or(0.0, |it| it.0)
    };
    let usual_db = fall_db(START + 3, 0.5).max(0.0);
    let has_ended = |frame: &usize| {
        fall_db(*frame, 0.5) > usual_db + DAMPED_DB || fall_db(*frame, 0.85) < -PLAYED_AGAIN_DB
    };
    let last = (START + 6..sizes.len() - SPAN_FRAMES).find(has_ended);
    last.map_or(sizes.len(), |frame| frame + 2)
}
