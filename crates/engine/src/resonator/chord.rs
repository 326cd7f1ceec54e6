//! The chord that the keys hold, and which string takes which of its notes.

use crate::performance::channels::{CHANNELS, index};
use crate::performance::{Event, Keys, Note, Press, controller as cc, keys_in};

/// A hand does not leave a chord's keys at one moment. A key that comes up leaves the chord only after
/// this long, and only if others are still held. So the last chord goes on ringing whole.
pub const RELEASE_SECONDS: f32 = 0.08;

/// A set of keys has a bit for each.
type KeySet = u128;

/// A key that a string takes, so many octaves up.
#[derive(Clone, Copy, PartialEq)]
pub struct Voice {
    pub key: u8,
    pub octaves: u8,
}

impl Voice {
    fn height(self) -> i32 {
        i32::from(self.key) + 12 * i32::from(self.octaves)
    }
}

#[derive(Default)]
pub struct HeldChord {
    presses: Keys,
    /// For each channel whose sustain pedal is down, the keys that have been down under it.
    pedalled: [Option<KeySet>; CHANNELS],
    /// The keys that the strings follow.
    chord: KeySet,
    /// The chunks until the keys that have come up leave the chord.
    waiting: u32,
}

impl HeldChord {
    pub fn clear(&mut self) {
        self.presses.clear();
        (self.pedalled, self.chord, self.waiting) = Default::default();
    }

    fn pressed(&self, chosen: impl Fn(Note) -> bool) -> KeySet {
        let notes = self.presses.iter().map(|press| press.note);
        notes
            .filter(|note| chosen(*note))
            .fold(0, |set, note| set | note.key_bit())
    }

    /// The keys that are down, or that the pedal holds.
    pub fn held(&self) -> KeySet {
        (self.pedalled.iter().flatten()).fold(self.pressed(|_| true), |set, keys| set | keys)
    }

    /// A new key makes a chord of what is held now.
    pub fn press(&mut self, note: Note) {
        self.presses.press(Press::new(note, 1.0));
        if let Some(keys) = &mut self.pedalled[index(note.channel)] {
            *keys |= note.key_bit();
        }
        (self.chord, self.waiting) = (self.held(), 0);
    }

    /// Follows an event that may lift keys. `wait` is [`RELEASE_SECONDS`] in chunks.
    pub fn release(&mut self, event: Event, wait: u32) {
        let before = self.held();
        match event {
            Event::NoteOff(filter, _) => self.presses.answer(filter, |_| {}),
            Event::Choke(filter) => self.presses.forget(|note| filter.matches(note), |_| {}),
            Event::Controller {
                channel,
                number,
                value,
            } => {
                let is_own = |note: Note| note.channel == channel;
                let (down, pedalled) = (self.pressed(is_own), &mut self.pedalled[index(channel)]);
                match number {
                    cc::SUSTAIN if value >= 64 => _ = pedalled.get_or_insert(down),
                    cc::SUSTAIN | cc::RESET_CONTROLLERS => *pedalled = None,
                    _ if cc::lifts_all_keys(number) => self.presses.forget(is_own, |_| {}),
                    _ => {}
                }
            }
            _ => {}
        }
        if self.held() != before {
            self.waiting = wait;
        }
    }

    /// Lifts the presses whose note-offs may have been lost.
    pub fn forget_doubtful(&mut self) {
        self.presses.forget_doubtful(|_| {});
        self.waiting = 1;
    }

    /// Moves a chunk on. Returns whether keys have left the chord.
    #[inline]
    pub fn advance(&mut self) -> bool {
        let is_due = self.waiting == 1;
        self.waiting = self.waiting.saturating_sub(1);
        let left = if is_due { self.held() & self.chord } else { 0 };
        left != 0 && std::mem::replace(&mut self.chord, left) != left
    }

    /// The chord on the strings that are heard. Those that had one of its notes `before` keep it,
    /// and the others take the rest from the bottom up.
    pub fn voices(&self, before: [Option<Voice>; 4], is_heard: [bool; 4]) -> [Option<Voice>; 4] {
        let mut wanted = voiced_for(self.chord, is_heard.iter().filter(|it| **it).count());
        let mut voices = [None; 4];
        let strings = || (0..4).filter(|string| is_heard[*string]);
        for string in strings() {
            voices[string] = wanted
                .iter_mut()
                .find(|it| **it == before[string])
                .and_then(Option::take);
        }
        for string in strings() {
            voices[string] = voices[string].or_else(|| wanted.iter_mut().find_map(Option::take));
        }
        voices
    }
}

/// A chord for so many strings, from the bottom up. Spare strings double its keys in higher octaves.
fn voiced_for(mut chord: KeySet, strings: usize) -> [Option<Voice>; 4] {
    while chord.count_ones() as usize > strings {
        chord &= !(1 << least_needed(chord));
    }
    let mut voices = [None; 4];
    let octaves = (0..4).flat_map(|octaves| keys_in(chord).map(move |key| Voice { key, octaves }));
    for voice in octaves {
        let is_taken = voices
            .iter()
            .flatten()
            .any(|it: &Voice| it.height() == voice.height());
        if let Some(free) = voices[..strings]
            .iter_mut()
            .find(|it| it.is_none() && !is_taken)
        {
            *free = Some(voice);
        }
    }
    voices.sort_unstable_by_key(|voice| voice.map_or(i32::MAX, Voice::height));
    voices
}

/// The key that a chord misses least: a doubled note, then the fifth, then an inner note, then the
/// top, and last of all the bass.
fn least_needed(chord: KeySet) -> u8 {
    let (bass, top) = (
        chord.trailing_zeros() as u8,
        127 - chord.leading_zeros() as u8,
    );
    let need = |&key: &u8| {
        let is_doubled = keys_in(chord).any(|other| other != key && other % 12 == key % 12);
        (key == bass, !is_doubled, (key - bass) % 12 != 7, key == top)
    };
    keys_in(chord).min_by_key(need).unwrap_or(bass)
}
