//! The takes in a recording of plucked or struck notes, each of which has an onset and then fades.

use std::path::Path;

use super::peaks::Peaks;
use super::series::Series;
use super::take::{Take, cut_note, nearest_key};
use super::{chords, onsets, pitch};
use crate::matching::signal::{Clip, mean_power, peak};
use crate::matching::work::Watcher;

/// A note that is shorter than either of these cannot be measured.
const SHORTEST_SECONDS: f32 = 0.15;
const FEWEST_PERIODS: f32 = 7.0;

/// So much of what came before a note is kept, to tell what is not the note.
const BEFORE_SECONDS: f32 = 0.3;
/// A note is followed so long under the notes after it.
const FOLLOWED_SECONDS: f32 = 2.5;
/// So much of its start tells its pitch.
const PITCH_SECONDS: f32 = 0.55;

/// There is at least one, or else a cause that reads on from the file's name.
pub fn takes(
    label: &Path,
    clip: &Clip,
    key: Option<u8>,
    watcher: &dyn Watcher,
) -> Result<Vec<Take>, &'static str> {
    let loudest = peak(&clip.samples);
    let starts = onsets::find(clip);
    let ends = starts.iter().skip(1).copied().chain([clip.samples.len()]);
    let (mut takes, mut cause) = (Vec::<Take>::new(), "is too short to hold a note");
    for (&start, end) in starts
        .iter()
        .zip(ends)
        .take_while(|_| !watcher.is_cancelled())
    {
        let frames = |seconds: f32| (seconds * clip.rate) as usize;
        let note = cut_note(clip, start..end);
        if note.seconds() < SHORTEST_SECONDS {
            continue;
        }
        if is_steady(&note, loudest) {
            cause = "has no note that fades as a plucked or struck string does; it may be hum, or bowed";
            continue;
        }
        let before = &clip.samples[start.saturating_sub(frames(BEFORE_SECONDS))..start];
        let Some(series) = series_of(&note, before, key) else {
            cause = "has no pitched note; it may be noise, a drum or a chord";
            if let Some(last) = takes.last_mut() {
                last.ring_on(start as f32 / clip.rate, &note);
            }
            continue;
        };
        let take = Take {
            is_chord: key.is_none() && is_chord(&note, before, &series),
            partner: None,
            is_pooled: false,
            label: label.to_owned(),
            start_seconds: start as f32 / clip.rate,
            key: key.unwrap_or(nearest_key(series.hertz)),
            clip: note,
            before: before.to_vec(),
            after: clip.samples[end..clip
                .samples
                .len()
                .min(start + frames(FOLLOWED_SECONDS))
                .max(end)]
                .to_vec(),
            series,
            is_bowed: false,
            observations: Vec::new(),
        };
        // The noise of a key's release can pass for a new start of the string that it damps.
        let is_echo = |last: &&mut Take| last.key == take.key && take.power() < mean_power(before);
        if let Some(last) = takes.last_mut().filter(is_echo) {
            last.ring_on(take.start_seconds, &take.clip);
        } else if take.clip.seconds() * series.hertz >= FEWEST_PERIODS {
            let peaks = Peaks::of(&take.clip, before, PITCH_SECONDS);
            let may_be_two = key.is_none() && starts.len() > 1;
            match may_be_two
                .then(|| chords::two_notes(&take.clip, peaks, series))
                .flatten()
            {
                Some([first, second]) => {
                    takes.extend([(second, first), (first, second)].map(|(own, other)| Take {
                        key: nearest_key(own.hertz),
                        series: own,
                        is_chord: take.is_chord || own.hertz != series.hertz,
                        partner: Some(other),
                        ..take.clone()
                    }))
                }
                None => takes.push(take),
            }
        }
    }
    if takes.is_empty() {
        Err(cause)
    } else {
        Ok(takes)
    }
}

/// Whether a sound is the room's and no string's. A short span of a low string hardly fades either,
/// so that counts only if it is also 20 dB under the file's peak.
fn is_steady(sound: &Clip, loudest: f32) -> bool {
    let third = sound.samples.len() / 3;
    let [first, last] = [0, 2].map(|it| mean_power(&sound.samples[it * third..][..third]));
    let is_telling = sound.seconds() > 1.5 || peak(&sound.samples) < 0.1 * loudest;
    is_telling && last > 0.8 * first
}

/// `None` if the note has no pitch.
pub fn series_of(note: &Clip, before: &[f32], key: Option<u8>) -> Option<Series> {
    let peaks = Peaks::of(note, before, PITCH_SECONDS);
    // A note that is nowhere near the key which is asked for is moved there.
    let guess = pitch::detect(&peaks, key)
        .or_else(|| pitch::lone_line(&peaks, key?))
        .or_else(|| key.and_then(|_| pitch::detect(&peaks, None)))?;
    Some(Series::find(note, guess))
}

pub fn is_chord(note: &Clip, before: &[f32], series: &Series) -> bool {
    chords::is_chord(&Peaks::of(note, before, PITCH_SECONDS), series)
}

pub fn is_full(take: &Take) -> bool {
    chords::is_full(
        &Peaks::of(&take.clip, &take.before, PITCH_SECONDS),
        &take.series,
    )
}
