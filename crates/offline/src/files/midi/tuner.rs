//! The pitches of one part's keys, as a file's tuning messages change them.

use std::collections::HashMap;

use super::message::Message;
use super::tuning::{Retuning, Target, TuningProgram};
use crate::performance::Event;
use crate::sound::KeyPitches;

pub struct Tuner {
    /// What a program holds until the file changes it.
    start: KeyPitches,
    programs: HashMap<TuningProgram, KeyPitches>,
    /// `None` in a file that never selects a program, where every message is meant to be heard.
    selected: Option<TuningProgram>,
    /// The pitches for new notes.
    wanted: KeyPitches,
    /// The pitches that the engine has. It moves ringing notes to any that it is given, so a change
    /// that must spare them is kept from it until the key is struck again.
    sounding: KeyPitches,
    may_ring: [bool; 128],
}

impl Tuner {
    pub fn new(start: KeyPitches, selects_programs: bool) -> Self {
        Self {
            start,
            programs: HashMap::new(),
            selected: selects_programs.then(TuningProgram::default),
            wanted: start,
            sounding: start,
            may_ring: [false; 128],
        }
    }

    /// Returns new pitches if the engine needs them, before it gets the message.
    pub fn follow(&mut self, message: &Message) -> Option<&KeyPitches> {
        match *message {
            Message::Event(Event::NoteOn { note, .. }) => {
                let key = usize::from(note.key);
                self.may_ring[key] = true;
                if self.sounding.0[key] == self.wanted.0[key] {
                    return None;
                }
                self.sounding.0[key] = self.wanted.0[key];
            }
            Message::Event(Event::Reset) => {
                self.selected = self.selected.and(Some(TuningProgram::default()));
                self.recall(false);
            }
            Message::SelectTuning(program) => {
                self.selected = Some(program);
                self.recall(true);
            }
            Message::Retune(ref retuning) => self.retune(retuning),
            _ => return None,
        }
        Some(&self.sounding)
    }

    fn recall(&mut self, moves_ringing: bool) {
        let stored = self.programs.get(&self.selected.unwrap_or_default());
        for (key, pitch) in stored.unwrap_or(&self.start).0.into_iter().enumerate() {
            self.set(key, pitch, moves_ringing);
        }
    }

    fn retune(&mut self, retuning: &Retuning) {
        if let Target::Program(program) = retuning.target {
            let program = self.selected.and(Some(program)).unwrap_or_default();
            let stored = self.programs.entry(program).or_insert(self.start);
            for &(key, pitch) in &retuning.pitches {
                stored.0[usize::from(key)] = Some(pitch);
            }
            if program != self.selected.unwrap_or_default() {
                return;
            }
        }
        for &(key, pitch) in &retuning.pitches {
            self.set(key.into(), Some(pitch), retuning.is_real_time);
        }
    }

    fn set(&mut self, key: usize, pitch: Option<f64>, moves_ringing: bool) {
        self.wanted.0[key] = pitch;
        if moves_ringing || !self.may_ring[key] {
            self.sounding.0[key] = pitch;
        }
    }
}
