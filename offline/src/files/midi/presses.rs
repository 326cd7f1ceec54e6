//! Which keys are down, and which notes a file forgets to end.

use std::collections::{HashMap, HashSet};

use super::message::{Cue, Key, Message};
use crate::performance::{Event, NoteFilter};

/// How long a note that never ends holds its key.
pub const LOST_NOTE_SECONDS: f64 = 8.0;

pub fn most_keys_held<'a>(cues: impl IntoIterator<Item = &'a Cue>) -> usize {
    let mut presses: HashMap<Key, usize> = HashMap::new();
    let (mut most, mut seconds) = (0, 0.0);
    for cue in cues {
        let Some((key, is_down)) = cue.key_change() else {
            continue;
        };
        // Notes that only touch are no chord, in whichever order their messages come.
        if cue.seconds > std::mem::replace(&mut seconds, cue.seconds) {
            most = most.max(presses.len());
        }
        let count = presses.entry(key).or_default();
        if is_down {
            *count += 1;
            most = most.max(1);
        } else if *count > 1 {
            *count -= 1;
        } else {
            presses.remove(&key);
        }
    }
    most.max(presses.len())
}

/// The places of the note-ons that no note-off answers. Each off answers its key's newest press.
pub fn unanswered(cues: &[Cue]) -> HashSet<usize> {
    let mut presses: HashMap<Key, Vec<usize>> = HashMap::new();
    for (place, cue) in cues.iter().enumerate() {
        match cue.key_change() {
            Some((key, true)) => presses.entry(key).or_default().push(place),
            Some((key, false)) => {
                presses.entry(key).or_default().pop();
            }
            None => {}
        }
    }
    presses.into_values().flatten().collect()
}

/// Gives a note-off to each note that would hang, and returns how many there were.
///
/// The engine learns that a press is left over only from a later note-off of its key. Where the key
/// is played again in time, the matter is left to the engine, as an added off could end the wrong
/// note.
pub fn end_lost_notes(cues: &mut Vec<Cue>) -> usize {
    let lost = unanswered(cues);
    let (mut next_use, mut ends) = (HashMap::new(), Vec::new());
    for (place, cue) in cues.iter().enumerate().rev() {
        let Some((key, _)) = cue.key_change() else {
            continue;
        };
        let seconds = cue.seconds + LOST_NOTE_SECONDS;
        let next = next_use.insert(key, cue.seconds);
        if lost.contains(&place) && next.is_none_or(|next| next >= seconds) {
            let filter = NoteFilter {
                channel: Some(key.channel),
                key: Some(key.number),
                id: None,
            };
            ends.push(Cue {
                seconds,
                message: Message::Event(Event::NoteOff(filter)),
                ..*cue
            });
        }
    }
    let count = ends.len();
    // An added end comes before the file's own messages of the same moment.
    cues.splice(..0, ends);
    cues.sort_by(|one, other| one.seconds.total_cmp(&other.seconds));
    count
}
