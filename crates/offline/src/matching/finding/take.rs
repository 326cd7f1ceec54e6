//! One note, cut out of its recording.

use std::ops::Range;
use std::path::PathBuf;

use super::series::Series;
use crate::dsp::pitch::{hertz_key, key_hertz};
use crate::matching::manner::Observation;
use crate::matching::signal::{Clip, Spectrum, mean_power, peak, power_db};
use crate::params::note_name;
use crate::presets::FileError;
use crate::sound::voicing::table::LOUDNESS_SECONDS;

/// No more of a note is looked at.
const LONGEST_SECONDS: f32 = 5.0;

#[derive(Clone, Debug)]
pub struct Take {
    /// The label of its recording.
    pub label: PathBuf,
    /// Where in the recording the note starts.
    pub start_seconds: f32,
    /// Its sound, from that moment on.
    pub clip: Clip,
    /// What sounded just before, at the same rate.
    pub before: Vec<f32>,
    /// What sounded after the clip, if another note began while this one may still have rung.
    pub after: Vec<f32>,
    pub key: u8,
    pub series: Series,
    pub is_bowed: bool,
    /// Whether other notes began with it.
    pub is_chord: bool,
    /// The partials of one of those, if it could be told.
    pub partner: Option<Series>,
    /// Whether it was pooled from the takes of its key in music.
    pub is_pooled: bool,
    /// What each playing shows that has gone into it.
    pub observations: Vec<Observation>,
}

impl Take {
    /// How sharp it was played.
    pub fn cents(&self) -> f32 {
        1200.0 * (self.series.hertz / key_hertz(self.key.into())).log2()
    }

    /// The mean power of its beginning, which stands for its loudness.
    pub fn power(&self) -> f32 {
        mean_power(self.clip.between(0.0, LOUDNESS_SECONDS))
    }

    /// The centroid of its beginning's spectrum, in octaves from 1 Hz. What lies 60 dB under the
    /// strongest line does not count, as a soft note that was turned up has more hiss.
    pub fn brightness_octaves(&self) -> f32 {
        const HIGHEST_HERTZ: f32 = 8000.0;
        // The window's middle lies on the attack.
        let start = self.clip.between(0.0, LOUDNESS_SECONDS);
        let spectrum = Spectrum::of(&[&vec![0.0; start.len()], start].concat(), self.clip.rate);
        let (floor, mut sum, mut moment) = (1e-3 * peak(&spectrum.amplitudes), 1e-30, 1e-30);
        for (bin, amplitude) in spectrum.amplitudes.iter().enumerate() {
            let (hertz, weight) = (
                bin as f32 * spectrum.bin_hertz,
                (amplitude - floor).max(0.0),
            );
            if (0.7 * self.series.hertz..HIGHEST_HERTZ).contains(&hertz) {
                (sum, moment) = (sum + weight, moment + weight * hertz);
            }
        }
        f32::log2(moment / sum)
    }

    /// How far it falls in its first half second, or would if it were that long.
    pub fn fall_db(&self) -> f32 {
        fall_db(&self.clip)
    }

    /// Goes on through the sound from `start_seconds` on, if that is this note still ringing after a noise of
    /// its own, such as a fret's buzz.
    pub fn ring_on(&mut self, start_seconds: f32, rest: &Clip) {
        /// The two meet within these seconds, and are as loud and as lasting within this factor.
        const NEAR_SECONDS: f32 = 0.06;
        const STEP: f32 = 1.3;
        let end = self.clip.seconds();
        let [last, next] = [
            self.clip.between(end - NEAR_SECONDS, end),
            rest.between(0.0, NEAR_SECONDS),
        ]
        .map(peak);
        let meet = (start_seconds - self.start_seconds - end).abs() < NEAR_SECONDS;
        if meet && next < STEP * last && fall_db(rest) < STEP * self.fall_db() {
            self.clip.samples.extend(&rest.samples);
            self.clip = cut_note(&self.clip, 0..self.clip.samples.len());
            self.after.drain(..rest.samples.len().min(self.after.len()));
        }
    }

    /// An error about this note. The cause reads on from its name.
    pub fn fault(&self, cause: &str) -> FileError {
        let (name, seconds) = (note_name(self.key.into()), self.start_seconds);
        FileError::new(&self.label, format!("the {name} at {seconds:.1} s {cause}"))
    }
}

fn fall_db(note: &Clip) -> f32 {
    let late = note.seconds().min(0.65);
    let span = 0.25 * late;
    let level_db = |from: f32| power_db(mean_power(note.between(from, from + span)));
    (level_db(0.0) - level_db(late - span)) * 0.65 / late
}

pub fn nearest_key(hertz: f32) -> u8 {
    hertz_key(hertz).round() as u8
}

/// The note in these frames of a recording, or as much of it as is used.
pub fn cut_note(recording: &Clip, frames: Range<usize>) -> Clip {
    let longest = (LONGEST_SECONDS * recording.rate) as usize;
    Clip {
        samples: recording.samples[frames.start..frames.end.min(frames.start + longest)].to_vec(),
        rate: recording.rate,
    }
}
