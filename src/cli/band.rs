//! The engines that play a song's parts, and their mix.

use std::iter::Peekable;
use std::vec;

use crate::dsp::limiter::{Limiter, Work};
use crate::dsp::without_denormals;
use crate::engine::Engine;
use crate::files::midi::{Cue, Message, Tuner};
use crate::patch::{Mode, Param, Preset};
use crate::performance::Transport;

/// A sound and what it has to play.
pub struct Player {
    preset: Preset,
    tuner: Tuner,
    cues: Peekable<vec::IntoIter<Cue>>,
}

impl Player {
    pub fn new(preset: Preset, selects_tunings: bool, cues: Vec<Cue>) -> Self {
        Self {
            tuner: Tuner::new(preset.tuning.pitches(), selects_tunings),
            preset,
            cues: cues.into_iter().peekable(),
        }
    }

    fn engine(&self, rate: u32) -> Engine {
        let mut engine = Engine::of(&self.preset, rate as f32);
        engine.set_limiter(false);
        engine
    }

    fn send(&mut self, cue: &Cue, engine: &mut Engine) {
        if let Some(pitches) = self.tuner.follow(&cue.message) {
            engine.set_pitches(pitches);
        }
        match cue.message {
            Message::Tempo(microseconds) => engine.set_transport(Some(Transport {
                playing: true,
                tempo: Some(60e6 / f64::from(microseconds)),
                beats: Some(cue.beats),
                loop_beats: None,
            })),
            Message::Event(event) => engine.handle(event),
            _ => {}
        }
    }

    /// Splits the block that begins at frame `start` at every cue, so that each falls on its frame.
    fn play(&mut self, engine: &mut Engine, rate: u32, start: u64, [left, right]: [&mut [f32]; 2]) {
        let frame_of = |cue: &Cue| (cue.seconds * f64::from(rate)).round() as u64;
        let mut done = 0;
        while done < left.len() {
            let frame = start + done as u64;
            while let Some(cue) = self.cues.next_if(|cue| frame_of(cue) <= frame) {
                self.send(&cue, engine);
            }
            let until_cue = self
                .cues
                .peek()
                .map_or(u64::MAX, |cue| frame_of(cue) - frame);
            let span = done..done + until_cue.min((left.len() - done) as u64) as usize;
            done = span.end;
            engine.process(&mut left[span.clone()], &mut right[span]);
            while engine.pop_ended().is_some() {}
        }
    }
}

pub struct Band {
    members: Vec<(Player, Engine)>,
    /// The instrument's one limiter, after the mix. The effect has none there.
    limiter: Option<Limiter>,
    rate: u32,
    frame: u64,
}

impl Band {
    /// Takes one effect, or any number of instruments from one up.
    pub fn new(players: Vec<Player>, rate: u32) -> Self {
        let is_instrument = players[0].preset.mode == Mode::Instrument;
        let seat = |player: Player| {
            let engine = player.engine(rate);
            (player, engine)
        };
        Self {
            members: players.into_iter().map(seat).collect(),
            limiter: is_instrument.then(|| Limiter::new(rate as f32)),
            rate,
            frame: 0,
        }
    }

    /// The frames played so far.
    pub fn frame(&self) -> u64 {
        self.frame
    }

    pub fn latency_frames(&self) -> u64 {
        self.members[0].1.latency_frames().into()
    }

    pub fn is_sounding(&self) -> bool {
        self.members.iter().any(|(_, engine)| engine.is_sounding())
    }

    pub fn stop_sequencers(&mut self) {
        for (_, engine) in &mut self.members {
            engine.set(Param::SeqRun, 0.0);
        }
    }

    pub fn take_limiter_work(&mut self) -> Work {
        self.limiter
            .as_mut()
            .map(Limiter::take_work)
            .unwrap_or_default()
    }

    /// Instruments overwrite the block, and the effect works in place.
    pub fn process(&mut self, left: &mut [f32], right: &mut [f32]) {
        without_denormals(|| {
            let ((player, engine), others) = self.members.split_first_mut().expect("there is one");
            player.play(engine, self.rate, self.frame, [left, right]);
            let mut part = [(); 2].map(|()| vec![0.0; left.len()]);
            for (player, engine) in others {
                let block = part.each_mut().map(Vec::as_mut_slice);
                player.play(engine, self.rate, self.frame, block);
                for (mix, part) in [&mut *left, &mut *right].into_iter().zip(&part) {
                    mix.iter_mut()
                        .zip(part)
                        .for_each(|(sum, sample)| *sum += sample);
                }
            }
            if let Some(limiter) = &mut self.limiter {
                limiter.process(left, right);
            }
        });
        self.frame += left.len() as u64;
    }
}
