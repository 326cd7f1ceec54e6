//! Spreads a chord's notes over time, in order of pitch.
//!
//! A chord's first note is never delayed, so nothing here knows how many will follow. Each further
//! note shares out the time anew among those that still wait.

use std::mem::discriminant;

use super::Now;
use super::strokes::strum_haste;
use crate::dsp::noise::Noise;
use crate::params::{Param, StrumDirection};
use crate::performance::{Event, Expression, Note, NoteFilter};

/// Notes that come this soon after a chord's first belong to it. A hand takes about half of that.
const GATHERING_SECONDS: f32 = 0.04;

/// A note whose key is up before its turn sounds for as long as it was held, up to this.
const LONGEST_LATE_NOTE_SECONDS: f32 = 0.1;

/// Room for every key twice. Any further note sounds at once.
const MOST_WAITING: usize = 256;

/// Each kind of expression, and the offsets of four parameters.
const EXPRESSION_KINDS: usize = 11;

#[derive(Clone, Copy)]
struct Chord {
    start: u64,
    is_falling: bool,
    /// The factor that the player's life has on its time.
    haste: f32,
    /// A bit for each of its keys, and for each of those that have sounded.
    keys: u128,
    sounded: u128,
}

/// A press that waits for its turn, or one that has had it and waits for its late release.
#[derive(Clone, Copy)]
struct Waiting {
    note: Note,
    /// The velocity is taken away once the note has sounded.
    velocity: Option<f32>,
    /// The last of each kind that it has been sent.
    expressions: [Option<Expression>; EXPRESSION_KINDS],
    pressed: u64,
    /// How long it is to sound, once its key is up.
    frames: Option<u64>,
    due: u64,
}

pub struct Strum {
    rate: f32,
    waiting: Vec<Waiting>,
    chord: Option<Chord>,
    /// Whether the last chord of more than one key rose.
    has_risen: bool,
    /// Counts the presses, and seeds each chord's chance.
    presses: u32,
    due: u64,
}

impl Strum {
    pub fn new(rate: f32) -> Self {
        Self {
            rate,
            waiting: Vec::with_capacity(MOST_WAITING),
            chord: None,
            has_risen: false,
            presses: 0,
            due: u64::MAX,
        }
    }

    /// Forgets the last chord, so that the next one is the first.
    pub fn restart(&mut self) {
        (self.chord, self.has_risen, self.presses) = (None, false, 0);
    }

    /// The notes that wait for their turn while their keys are still down.
    pub fn keys_down(&self) -> impl Iterator<Item = Note> {
        let down = self.waiting.iter().filter(|it| it.frames.is_none());
        down.map(|waiting| waiting.note)
    }

    /// Whether a note sounds only because its key came up before its turn.
    pub fn holds_late(&self, note: Note) -> bool {
        (self.waiting.iter()).any(|it| it.note == note && it.velocity.is_none())
    }

    /// The time of the next turn, or the largest time if nothing waits.
    pub fn due(&self) -> u64 {
        self.due
    }

    fn frames(&self, seconds: f32) -> u64 {
        (seconds * self.rate).round() as u64
    }

    fn find_due(&mut self) {
        let dues = self.waiting.iter().map(|waiting| waiting.due);
        self.due = dues.min().unwrap_or(u64::MAX);
    }

    /// Takes a press into a chord, and returns whether there was room.
    pub fn press(&mut self, note: Note, velocity: f32, now: Now) -> bool {
        if self.waiting.len() == MOST_WAITING {
            return false;
        }
        self.presses = self.presses.wrapping_add(1);
        let gathering = self.frames(GATHERING_SECONDS);
        let open = self.chord.filter(|it| now.time - it.start <= gathering);
        let mut chord = open.unwrap_or(Chord {
            start: now.time,
            is_falling: match now.patch.strum_direction() {
                StrumDirection::Rising => false,
                StrumDirection::Falling => true,
                StrumDirection::Alternating => self.has_risen,
            },
            haste: strum_haste(
                now.patch.fraction(Param::Life),
                Noise::of_take(self.presses, now.patch.take()),
            ),
            keys: 0,
            sounded: 0,
        });
        chord.keys |= note.key_bit();
        if chord.keys.count_ones() > 1 {
            self.has_risen = !chord.is_falling;
        }
        self.chord = Some(chord);
        self.waiting.push(Waiting {
            note,
            velocity: Some(velocity),
            expressions: [None; _],
            pressed: now.time,
            frames: None,
            due: now.time,
        });
        self.share_out(&chord, now);
        true
    }

    /// Gives each waiting key of the chord its turn. Two presses of one key have the same.
    fn share_out(&mut self, chord: &Chord, now: Now) {
        let span = self.frames(now.patch[Param::Strum] * chord.haste);
        let gaps = u64::from(chord.keys.count_ones() - 1).max(1);
        for waiting in &mut self.waiting {
            let key = waiting.note.key_bit();
            if waiting.pressed < chord.start || chord.sounded & key != 0 {
                continue;
            }
            let below = key - 1;
            let earlier = if chord.is_falling {
                !(below | key)
            } else {
                below
            };
            let turn = u64::from((chord.sounded | chord.keys & earlier).count_ones());
            waiting.due = (chord.start + span * turn / gaps).max(now.time);
        }
        self.find_due();
    }

    fn unsounded(&mut self, filter: NoteFilter) -> impl Iterator<Item = &mut Waiting> {
        let is_meant = move |it: &&mut Waiting| it.velocity.is_some() && filter.matches(it.note);
        self.waiting.iter_mut().filter(is_meant)
    }

    /// Keeps the release of a press that still waits, and returns whether there was one.
    pub fn release(&mut self, filter: NoteFilter, time: u64) -> bool {
        let longest = self.frames(LONGEST_LATE_NOTE_SECONDS);
        let held = self.unsounded(filter).find(|it| it.frames.is_none());
        held.map(|it| it.frames = Some((time - it.pressed).min(longest)))
            .is_some()
    }

    pub fn express(&mut self, filter: NoteFilter, expression: Expression) {
        let fits = |slot: &&mut Option<Expression>| {
            slot.is_none_or(|last| match (last, expression) {
                (Expression::Offset(one, _), Expression::Offset(other, _)) => one == other,
                _ => discriminant(&last) == discriminant(&expression),
            })
        };
        for waiting in self.unsounded(filter) {
            if let Some(slot) = waiting.expressions.iter_mut().find(fits) {
                *slot = Some(expression);
            }
        }
    }

    /// Forgets the chosen presses, and tells `dropped` of those that never sounded.
    pub fn cancel(&mut self, chosen: impl Fn(Note) -> bool, mut dropped: impl FnMut(Note)) {
        self.waiting.retain(|waiting| {
            let is_chosen = chosen(waiting.note);
            if is_chosen && waiting.velocity.is_some() {
                dropped(waiting.note);
            }
            !is_chosen
        });
        self.find_due();
    }

    /// Takes the events of one turn that has come: a note-on with its expressions, or a note-off.
    pub fn pop(&mut self, time: u64) -> Option<impl Iterator<Item = Event> + use<>> {
        let index = self.waiting.iter().position(|it| it.due <= time)?;
        let turn = self.waiting[index];
        match (turn.velocity, turn.frames) {
            (Some(_), Some(frames)) => {
                self.waiting[index] = Waiting {
                    velocity: None,
                    expressions: [None; _],
                    due: time + frames,
                    ..turn
                };
            }
            _ => _ = self.waiting.remove(index),
        }
        if let Some(chord) = self.chord.as_mut().filter(|it| turn.pressed >= it.start) {
            chord.sounded |= turn.note.key_bit();
        }
        self.find_due();
        let (note, filter) = (turn.note, turn.note.into());
        let first = (turn.velocity).map_or(Event::NoteOff(filter, 0.0), |velocity| Event::NoteOn {
            note,
            velocity,
        });
        let expressions = turn.expressions.into_iter().flatten();
        Some(std::iter::once(first).chain(expressions.map(move |it| Event::Expression(filter, it))))
    }
}
