//! What a match is worth, in plain words, and what to record next.

use std::collections::BTreeSet;

use super::building::{Matched, MatchedNote};
use super::signal::median;
use crate::params::note_name;

/// From this distance on a note is not its recording. Bowed notes are compared otherwise, and lie further.
const POOR_DB: f32 = 4.5;
const POOR_BOWED_DB: f32 = 7.0;
/// Notes from the music of one clean instrument lie 1.7 to 2.4 dB from the model, and those from a band's 3 dB or more.
const MIXED_DB: f32 = 2.8;
/// Between keys that are further apart than this, the tone is a guess.
const WIDEST_GAP: u8 = 7;
const FEWEST_KEYS: usize = 4;
/// A shorter note does not show how its string rings out, unless it has faded by then.
const SHORTEST_SECONDS: f32 = 1.0;
const FADED_DB: f32 = 25.0;

impl MatchedNote {
    fn poor_db(&self) -> f32 {
        if self.take.is_bowed {
            POOR_BOWED_DB
        } else {
            POOR_DB
        }
    }

    pub(super) fn is_poor(&self) -> bool {
        self.likeness.distance_db > self.poor_db()
    }
}

fn names(keys: impl IntoIterator<Item = u8>) -> String {
    Vec::from_iter(keys.into_iter().map(|key| note_name(key.into()))).join(", ")
}

impl Matched {
    /// Whole sentences, the gravest first. There are none if nothing is wanting.
    pub fn verdict(&self) -> Vec<String> {
        let mut sentences = Vec::new();
        let keys: BTreeSet<u8> = self.notes.iter().map(|it| it.take.key).collect();
        let keys = Vec::from_iter(keys);
        if self
            .notes
            .first()
            .is_some_and(|it| self.distance_db() > it.poor_db())
        {
            sentences.push(
                "This is a poor match, and will not sound like the instrument. Record single notes, \
                 close up and in a quiet room."
                    .to_owned(),
            );
        }
        if self.notes.iter().all(|it| it.take.is_pooled) && self.distance_db() > MIXED_DB {
            sentences.push(
                "This music has more in it than one clean instrument, such as a band, distortion or a room, and the \
                 match has some of that. Use a dry stem of the instrument alone."
                    .to_owned(),
            );
        }
        let doubtful = self.notes.iter().filter(|it| it.doubt.is_some());
        let doubtful: BTreeSet<_> = doubtful.map(|it| it.take.key).collect();
        if !doubtful.is_empty() {
            sentences.push(format!(
                "Check the doubtful notes, or record them again: {}.",
                names(doubtful)
            ));
        }
        let gaps = keys.windows(2).filter(|it| it[1] - it[0] > WIDEST_GAP);
        let missing = names(gaps.map(|it| it[0].midpoint(it[1])));
        if keys.len() < FEWEST_KEYS {
            sentences.push(format!(
                "This is a thin match: away from {}, the tone is a guess. Record a note every three or \
                 four semitones.",
                names(keys.iter().copied())
            ));
        } else if !missing.is_empty() {
            sentences.push(format!(
                "The range has gaps, where the tone is a guess. Record {missing} next."
            ));
        }
        let takes = || self.notes.iter().map(|it| &it.take);
        let is_cut_short = median(takes().map(|it| it.clip.seconds())) < SHORTEST_SECONDS;
        if is_cut_short
            && !takes().any(|it| it.is_bowed)
            && median(takes().map(|it| it.fall_db())) < FADED_DB
        {
            sentences.push(
                "The notes are too short to show how they ring out. Let each sound for 3 to 5 s."
                    .to_owned(),
            );
        }
        if keys.len() == self.notes.len() {
            sentences.push(
                "Each key has one dynamic. Record it softer and harder too, and velocity will change the \
                 tone as it does on the instrument."
                    .to_owned(),
            );
        }
        sentences
    }
}
