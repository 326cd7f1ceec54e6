//! Which keys are down, and which notes a file forgets to end.

use std::collections::{BTreeSet, HashMap};

use super::message::{Cue, Key, Message};
use crate::performance::{Event, Keys, Note, NoteFilter, Press, controller as cc};

/// The presses of every port and channel, which pair with their note-offs as the engine's do.
#[derive(Default)]
struct Presses(HashMap<(u8, u8), Keys>);

impl Presses {
    /// Adds a press whose id is its `place` among the cues. If a channel's presses overflow, this returns the oldest.
    fn press(&mut self, key: Key, place: usize) -> Option<Note> {
        let note = Note {
            channel: key.channel,
            key: key.number,
            id: Some(place as i32),
        };
        self.0
            .entry((key.port, key.channel))
            .or_default()
            .press(Press::new(note, 1.0))
    }

    fn newest(&self, key: Key) -> Option<Note> {
        let notes = self
            .0
            .get(&(key.port, key.channel))?
            .iter()
            .map(|press| press.note);
        notes.rev().find(|note| note.key == key.number)
    }

    /// Answers a key's newest press. If a file has lost a note-off, it is then the earlier note that remains.
    fn answer(&mut self, key: Key) {
        if let Some(note) = self.newest(key) {
            self.0
                .entry((key.port, key.channel))
                .or_default()
                .answer(note.into(), |_| {});
        }
    }
}

pub fn most_keys_held<'a>(cues: impl IntoIterator<Item = &'a Cue>) -> usize {
    let (mut presses, mut held) = (Presses::default(), BTreeSet::new());
    let (mut most, mut seconds, mut struck) = (0, 0.0, 0);
    for (place, cue) in cues.into_iter().enumerate() {
        let Some((key, is_down)) = cue.key_change() else {
            continue;
        };
        // Notes that only touch are no chord, in whichever order their messages come.
        if cue.seconds > std::mem::replace(&mut seconds, cue.seconds) {
            (most, struck) = (most.max(held.len()), 0);
        }
        if is_down {
            presses.press(key, place);
            // Keys that are struck together are a chord, however short it is.
            struck += usize::from(held.insert(key));
            most = most.max(struck);
        } else {
            presses.answer(key);
            if presses.newest(key).is_none() {
                held.remove(&key);
            }
        }
    }
    most.max(held.len())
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

/// The places of the note-ons that no note-off answers.
pub fn unanswered(cues: &[Cue]) -> HashMap<usize, Unanswered> {
    let (mut presses, mut fates) = (Presses::default(), HashMap::new());
    let mut record = |note: Note, fate| fates.extend(note.id.map(|place| (place as usize, fate)));
    for (place, cue) in cues.iter().enumerate() {
        match cue.key_change() {
            Some((key, true)) => {
                if let Some(oldest) = presses.press(key, place) {
                    record(oldest, Unanswered::Lost);
                }
            }
            Some((key, false)) => presses.answer(key),
            None if sweeps(&cue.message) => {
                let is_swept =
                    |note: Note| cue.message.channel().is_none_or(|it| it == note.channel);
                for (_, keys) in presses
                    .0
                    .iter_mut()
                    .filter(|((port, _), _)| *port == cue.port)
                {
                    keys.forget(is_swept, |note| record(note, Unanswered::Swept));
                }
            }
            None => {}
        }
    }
    for press in presses.0.values().flat_map(Keys::iter) {
        record(press.note, Unanswered::Lost);
    }
    fates
}

/// Gives a note-off to each note that would hang: just before its key's next press, or else at the
/// song's `end`. Returns how many there were.
pub fn end_lost_notes(cues: &mut Vec<Cue>, end: &Cue) -> usize {
    let fates = unanswered(cues);
    let lift = |key: Key, moment: &Cue| Cue {
        port: key.port,
        message: Message::Event(Event::NoteOff(
            NoteFilter {
                channel: Some(key.channel),
                key: Some(key.number),
                id: None,
            },
            0.0,
        )),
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
