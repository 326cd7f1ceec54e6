//! An engine, and the cues that it has to play.

use std::iter::Peekable;
use std::vec;

use crate::engine::Engine;
use crate::files::midi::{Cue, Message, Tuner};
use crate::params::Param;
use crate::performance::Transport;
use crate::presets::Preset;

pub struct Player {
    engine: Engine,
    rate: u32,
    tuner: Tuner,
    cues: Peekable<vec::IntoIter<Cue>>,
}

impl Player {
    pub fn new(preset: &Preset, rate: u32, selects_tunings: bool, cues: Vec<Cue>) -> Self {
        let mut engine = preset.engine(rate as f32);
        // The band limits the mix of its players instead.
        engine.set_limiter(false);
        Self {
            engine,
            rate,
            tuner: Tuner::new(preset.sound.tuning.pitches(), selects_tunings),
            cues: cues.into_iter().peekable(),
        }
    }

    pub fn latency_frames(&self) -> u64 {
        self.engine.latency_frames().into()
    }

    pub fn is_sounding(&self) -> bool {
        self.engine.is_sounding()
    }

    pub fn stop_sequencer(&mut self) {
        self.engine.set(Param::SeqRun, 0.0);
    }

    fn send(&mut self, cue: &Cue) {
        if let Some(pitches) = self.tuner.follow(&cue.message) {
            self.engine.set_pitches(pitches);
        }
        match cue.message {
            Message::Tempo(microseconds) => self.engine.set_transport(Some(Transport {
                playing: true,
                tempo: Some(60e6 / f64::from(microseconds)),
                beats: Some(cue.beats),
                loop_beats: None,
            })),
            Message::Event(event) => self.engine.handle(event),
            _ => {}
        }
    }

    /// Splits the block that begins at frame `start` at every cue, so that each falls on its frame.
    pub fn play(&mut self, start: u64, [left, right]: [&mut [f32]; 2]) {
        let rate = f64::from(self.rate);
        let frame_of = |cue: &Cue| (cue.seconds * rate).round() as u64;
        let mut done = 0;
        while done < left.len() {
            let frame = start + done as u64;
            while let Some(cue) = self.cues.next_if(|cue| frame_of(cue) <= frame) {
                self.send(&cue);
            }
            let until_cue = self
                .cues
                .peek()
                .map_or(u64::MAX, |cue| frame_of(cue) - frame);
            let span = done..done + until_cue.min((left.len() - done) as u64) as usize;
            done = span.end;
            self.engine
                .process(&mut left[span.clone()], &mut right[span]);
            while self.engine.pop_ended().is_some() {}
        }
    }
}
