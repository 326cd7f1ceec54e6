//! One note from all the takes of its key.

use std::ops::Range;

use super::frames::{HOP_SECONDS, START};
use super::sighting::{EARLY, Sighting, amplify, largest};
use super::tone::{Strokes, Tone};
use crate::matching::finding::series::Series;
use crate::matching::finding::{Take, is_chord, note_start};
use crate::matching::measuring::Fading;
use crate::matching::signal::{Clip, mean_power, median, peak};
use crate::sound::voicing::table::MAX_PARTIALS;

/// So many of a key's takes are looked at.
pub const MOST_TAKES: usize = 12;
/// So many of them are tried as the leader, until one gives a note that is no chord.
const LEADERS: usize = 3;
/// The take that leads is within this of the key's usual level.
const USUAL_DB: f32 = 4.0;
/// A take that is softer by more than this factor is darker too, and says nothing of another's treble.
const SOFTEST_WITNESS: f32 = 1.6;
/// Two strokes differ by up to these factors in a partial and between the partials. What is stronger
/// than that is another note.
const PARTIAL_SPREAD: f32 = 4.0;
const NOISE_SPREAD: f32 = 2.0;
/// A bin of noise is weak in one take or another by chance, so so many on either side count with it.
const NOISE_REACH: usize = 2;
/// A partial does not outgrow what it was in so many frames before, which allow for a beat, less its usual
/// loss since then. What lies between the partials falls by this factor in so many.
const BEAT_FRAMES: usize = 14;
const NOISE_FALL: f32 = 0.85;
const NOISE_FRAMES: usize = 4;

fn sightings(takes: &[Take]) -> impl Iterator<Item = (&Take, Sighting)> {
    let looked_at = takes
        .iter()
        .step_by(takes.len().div_ceil(MOST_TAKES).max(1));
    looked_at.filter_map(|take| Some((take, Sighting::of(take)?)))
}

pub fn tones(takes: &[Take]) -> Vec<Tone> {
    let tone = |(take, it): (&Take, Sighting)| {
        Tone::of(take.key, &take.series, &it.sizes, it.frames.bin_hertz())
    };
    sightings(takes).map(tone).collect()
}

/// The note has the phases and the length of the take that is longest and least crowded.
pub fn pool(takes: &[Take], strokes: &Strokes, fading: &Fading) -> Option<Take> {
    let seen = Vec::from_iter(sightings(takes));
    let usual_db = median(seen.iter().map(|it| it.1.level_db()));
    let worth = |(_, it): &&(_, Sighting)| {
        let away_db = ((it.level_db() - usual_db).abs() - USUAL_DB).max(0.0);
        // Crowding grows with the note's own level, which does not count against it.
        let clearness_db = 0.6 * it.level_db() - 20.0 * it.crowding.log10();
        20.0 * (it.sizes.len() as f32).log10() + clearness_db - away_db
    };
    let mut leaders = Vec::from_iter(&seen);
    leaders.sort_by(|a, b| worth(b).total_cmp(&worth(a)));
    let mut notes = leaders
        .into_iter()
        .take(LEADERS)
        .map(|it| led_by(it, &seen, strokes, fading));
    let note = notes.find(|it| !is_chord(&it.clip, &[], &it.series))?;
    let observations = takes.iter().flat_map(|it| it.observations.clone());
    Some(Take {
        observations: observations.collect(),
        ..note
    })
}

fn led_by(
    (take, leader): &(&Take, Sighting),
    seen: &[(&Take, Sighting)],
    strokes: &Strokes,
    fading: &Fading,
) -> Take {
    let others = seen
        .iter()
        .filter(|it| it.0.clip.rate == take.clip.rate && !std::ptr::eq(it.0, *take));
    let others = Vec::from_iter(others.map(|(_, it)| Witness {
        gain: leader.gain_over(it),
        sizes: &it.sizes,
    }));

    let mut sizes = leader.sizes.clone();
    let bin_hertz = leader.frames.bin_hertz();
    let bins = |number: usize| {
        let middle = (take.series.partial(number as f32) / bin_hertz).round() as usize;
        middle.saturating_sub(2)..middle + 3
    };
    let partials = Vec::from_iter(
        (1..=MAX_PARTIALS)
            .map(bins)
            .take_while(|it| it.end <= sizes[0].len()),
    );
    give_usual_levels(&mut sizes, &partials, &others);
    remove_what_others_lack(&mut sizes, &partials, &others);
    let loss = |bin: usize| fading.loss(bin.max(1) as f32 * bin_hertz).unwrap_or(0.0);
    remove_later_notes(&mut sizes, take.series.hertz / bin_hertz, loss);
    let tone = Tone::of(take.key, &take.series, &sizes, bin_hertz);
    let gain = strokes.gains(&tone);
    let gains = Vec::from_iter((0..sizes[0].len()).map(|bin| gain(bin as f32 * bin_hertz)));
    amplify(&mut sizes, &gains);

    let mut clip = leader.frames.with_sizes(&sizes);
    let touch = touch_frames(&clip);
    clip.samples.drain(..touch);
    Take {
        start_seconds: take.start_seconds + touch as f32 / clip.rate,
        series: Series::find(&clip, take.series),
        clip,
        before: Vec::new(),
        after: Vec::new(),
        is_chord: false,
        partner: None,
        is_pooled: true,
        ..(*take).clone()
    }
}

/// Another take of the key, with the gain that makes it as loud as the leader.
struct Witness<'a> {
    gain: f32,
    sizes: &'a [Vec<f32>],
}

/// No two strokes are alike, so each partial gets the middle one of its levels. `partials` are their bins.
fn give_usual_levels(sizes: &mut [Vec<f32>], partials: &[Range<usize>], others: &[Witness]) {
    let own = largest(&sizes[EARLY]);
    let theirs = Vec::from_iter(others.iter().map(|it| (it.gain, largest(&it.sizes[EARLY]))));
    let mut gains = vec![1.0; own.len()];
    for bins in partials {
        let own = peak(&own[bins.clone()]).max(1e-12);
        let theirs = theirs
            .iter()
            .map(|(gain, early)| gain * peak(&early[bins.clone()]));
        let usual = usual(&mut Vec::from_iter(theirs.chain([own]))).unwrap_or(own);
        gains[bins.clone()].fill((usual / own).clamp(1.0 / PARTIAL_SPREAD, PARTIAL_SPREAD));
    }
    amplify(sizes, &gains);
}

/// What most of the key's other takes lack is turned down to what they have.
fn remove_what_others_lack(sizes: &mut [Vec<f32>], partials: &[Range<usize>], others: &[Witness]) {
    let mut leeways = vec![(NOISE_SPREAD, NOISE_REACH); sizes[0].len()];
    for bins in partials {
        leeways[bins.clone()].fill((PARTIAL_SPREAD, 0));
    }
    let mut theirs = Vec::new();
    for (frame, sizes) in sizes.iter_mut().enumerate() {
        let others = others
            .iter()
            .filter(|it| it.gain < SOFTEST_WITNESS && frame < it.sizes.len());
        for (bin, (size, (spread, reach))) in sizes.iter_mut().zip(&leeways).enumerate() {
            let around = bin.saturating_sub(*reach)..leeways.len().min(bin + reach + 1);
            let level =
                |it: &Witness| it.gain * mean_power(&it.sizes[frame][around.clone()]).sqrt();
            theirs.clear();
            theirs.extend(others.clone().map(level));
            if let Some(usual) = usual(&mut theirs).filter(|it| *size > spread * it) {
                *size = usual;
            }
        }
    }
}

/// The middle one of some levels. Of two in the middle, the higher may be another note's.
fn usual(levels: &mut [f32]) -> Option<f32> {
    let middle = levels.len().checked_sub(1)? / 2;
    Some(*levels.select_nth_unstable_by(middle, f32::total_cmp).1)
}

/// A note that is left alone only fades. `spacing` is the count of bins between its partials, and `loss` gives
/// the usual nepers a second of a partial in a bin.
fn remove_later_notes(sizes: &mut [Vec<f32>], spacing: f32, loss: impl Fn(usize) -> f32) {
    let early = largest(&sizes[EARLY]);
    let around =
        |bin: usize, reach: usize| bin.saturating_sub(reach)..early.len().min(bin + reach + 1);
    let is_top =
        |bin: usize| early[bin] >= peak(&early[around(bin, (0.5 * spacing).max(2.0) as usize)]);
    let tops: Vec<bool> = (0..early.len()).map(is_top).collect();
    for bin in 0..early.len() {
        let is_partial = tops[around(bin, 2)].contains(&true);
        let (memory, fall, fade) = if is_partial {
            (BEAT_FRAMES, 1.0, (-HOP_SECONDS * loss(bin)).exp())
        } else {
            (NOISE_FRAMES, NOISE_FALL, 1.0)
        };
        for frame in START + 6..sizes.len() {
            let past = &sizes[frame.saturating_sub(memory).max(START + 1)..frame];
            let most = fall * past.iter().fold(0.0, |most, it| it[bin].max(most * fade));
            sizes[frame][bin] = sizes[frame][bin].min(most);
        }
    }
}

/// The frames before the attack. A finger that touches the string before it plucks passes for a start.
fn touch_frames(note: &Clip) -> usize {
    /// An attack reaches half of the note's peak within this.
    const ATTACK_SECONDS: f32 = 0.02;
    let beginning = note.between(0.0, 0.2);
    let half = 0.5 * peak(beginning);
    let attack = beginning.iter().position(|it| it.abs() > half).unwrap_or(0);
    let (touch, rest) =
        beginning.split_at(attack.saturating_sub((ATTACK_SECONDS * note.rate) as usize));
    touch.len() + note_start(rest, peak(touch), note.rate)
}
