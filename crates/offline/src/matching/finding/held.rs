//! The takes in a recording of bowed notes, each of which holds a pitch.

use std::path::Path;

use super::series::Series;
use super::sustained;
use super::take::{Take, cut_note, nearest_key};
use crate::dsp::pitch::key_hertz;
use crate::matching::bowed::is_one_string;
use crate::matching::signal::{Clip, mean_power};
use crate::matching::work::Watcher;

/// A key that is asked for may lie whole octaves from the pitch that was found.
pub fn series_of(hertz: f32, key: Option<u8>) -> Series {
    let octaves = key.map_or(0.0, |key| (key_hertz(key.into()) / hertz).log2().round());
    Series {
        hertz: hertz * octaves.exp2(),
        stretch: 0.0,
    }
}

/// There is at least one, or else a cause that reads on from the file's name.
pub fn takes(
    label: &Path,
    clip: &Clip,
    key: Option<u8>,
    watcher: &dyn Watcher,
) -> Result<Vec<Take>, &'static str> {
    let held = sustained::find(clip, || watcher.is_cancelled());
    let cause = if held.is_empty() {
        "has no pitch that is held for half a second; it may be noise, a drum or a chord"
    } else {
        "has only notes that fade as a plucked or struck string does, and none that is bowed"
    };
    let take = |sustained::Held { frames, hertz }| Take {
        label: label.to_owned(),
        start_seconds: frames.start as f32 / clip.rate,
        clip: cut_note(clip, frames),
        before: Vec::new(),
        after: Vec::new(),
        key: key.unwrap_or(nearest_key(hertz)),
        series: series_of(hertz, key),
        is_bowed: true,
        is_chord: false,
        partner: None,
        is_pooled: false,
        observations: Vec::new(),
    };
    let bowed = held
        .into_iter()
        .map(take)
        .filter(|it| !only_fades(&it.clip));
    let is_chord = |take: &Take| key.is_none() && !is_one_string(&take.clip, take.series.hertz);
    let takes = Vec::from_iter(bowed.map(|it| Take {
        is_chord: is_chord(&it),
        ..it
    }));
    if takes.is_empty() {
        Err(cause)
    } else {
        Ok(takes)
    }
}

/// Whether each third of a second is clearly weaker than the one before, as no bow leaves it.
fn only_fades(note: &Clip) -> bool {
    let third = note.between(0.0, 1.0).len() / 3;
    let [first, middle, last] =
        [0, 1, 2].map(|it| mean_power(&note.samples[it * third..][..third]));
    middle < 0.6 * first && last < 0.8 * middle
}
