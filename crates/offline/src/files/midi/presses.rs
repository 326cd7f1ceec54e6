//! Which keys are down, and which notes a file forgets to end.

use std::collections::{BTreeSet, HashMap};

use super::message::{Cue, Key, Message};
use crate::performance::{Event, NoteFilter, controller as cc};

pub fn most_keys_held<'a>(cues: impl IntoIterator<Item = &'a Cue>) -> usize {
    let mut presses: HashMap<Key, usize> = HashMap::new();
    let (mut most, mut seconds, mut struck) = (0, 0.0, 0);
    for cue in cues {
        let Some((key, is_down)) = cue.key_change() else {
            continue;
        };
        // Notes that only touch are no chord, in whichever order their messages come.
        if cue.seconds > std::mem::replace(&mut seconds, cue.seconds) {
            (most, struck) = (most.max(presses.len()), 0);
        }
        let count = presses.entry(key).or_default();
        if is_down {
            // Keys that are struck together are a chord, however short it is.
            (*count, struck) = (*count + 1, struck + usize::from(*count == 0));
            most = most.max(struck);
        } else if *count > 1 {
            *count -= 1;
        } else {
            presses.remove(&key);
        }
    }
    most.max(presses.len())
}

/// What becomes of a press that no note-off answers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Unanswered {
    /// CC 120, CC 123 or a reset lifts its key.
    Swept,
    Lost,
}

/// Whether a message lifts all keys: those of its channel, or if it has none those of its port.
fn sweeps(message: &Message) -> bool {
    match message {
        Message::Event(Event::Controller { number, .. }) => cc::lifts_all_keys(*number),
        _ => matches!(message, Message::Event(Event::Reset)),
    }
}

/// The places of the note-ons that no note-off answers. Each off answers its key's newest press.
pub fn unanswered(cues: &[Cue]) -> HashMap<usize, Unanswered> {
    let (mut presses, mut fates) = (HashMap::<Key, Vec<usize>>::new(), HashMap::new());
    for (place, cue) in cues.iter().enumerate() {
        match cue.key_change() {
            Some((key, true)) => presses.entry(key).or_default().push(place),
            Some((key, false)) => _ = presses.get_mut(&key).and_then(Vec::pop),
            None if sweeps(&cue.message) => {
                let channel = cue.message.channel();
                let swept = presses.extract_if(|key, _| {
                    key.port == cue.port && channel.is_none_or(|it| it == key.channel)
                });
                fates.extend(
                    swept
                        .flat_map(|(_, places)| places)
                        .map(|it| (it, Unanswered::Swept)),
                );
            }
            None => {}
        }
    }
    fates.extend(
        presses
            .into_values()
            .flatten()
            .map(|place| (place, Unanswered::Lost)),
    );
    fates
}

/// Gives a note-off to each note that would hang: just before its key's next press, or else at the
/// song's `end`. Returns how many there were.
pub fn end_lost_notes(cues: &mut Vec<Cue>, end: &Cue) -> usize {
    let fates = unanswered(cues);
    let lift = |key: Key, moment: &Cue| Cue {
        port: key.port,
        message: Message::Event(Event::NoteOff(NoteFilter {
            channel: Some(key.channel),
            key: Some(key.number),
            id: None,
        })),
        ..*moment
    };
    let (mut hanging, count) = (BTreeSet::new(), cues.len());
    for (place, cue) in std::mem::take(cues).into_iter().enumerate() {
        if let Some((key, true)) = cue.key_change() {
            cues.extend(hanging.take(&key).map(|key| lift(key, &cue)));
            if fates.get(&place) == Some(&Unanswered::Lost) {
                hanging.insert(key);
            }
        }
        cues.push(cue);
    }
    cues.extend(hanging.into_iter().map(|key| lift(key, end)));
    cues.len() - count
}
