//! The players of a song's parts, and their mix.

use super::player::Player;
use crate::dsp::limiter::{Limiter, Work};
use crate::dsp::without_denormals;
use crate::params::Mode;

pub struct Band {
    players: Vec<Player>,
    /// The instrument's one limiter, after the mix. The effect has none there.
    limiter: Option<Limiter>,
    frame: u64,
}

impl Band {
    /// Takes one effect, or any number of instruments from one up.
    pub fn new(players: Vec<Player>, mode: Mode, rate: u32) -> Self {
        Self {
            players,
            limiter: (mode == Mode::Instrument).then(|| Limiter::new(rate as f32)),
            frame: 0,
        }
    }

    /// The frames played so far.
    pub fn frame(&self) -> u64 {
        self.frame
    }

    pub fn latency_frames(&self) -> u64 {
        self.players[0].latency_frames()
    }

    pub fn is_sounding(&self) -> bool {
        self.players.iter().any(Player::is_sounding)
    }

    pub fn stop_sequencers(&mut self) {
        self.players.iter_mut().for_each(Player::stop_sequencer);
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
            let (first, others) = self.players.split_first_mut().expect("there is one");
            first.play(self.frame, [left, right]);
            let frames = if others.is_empty() { 0 } else { left.len() };
            let mut part = [(); 2].map(|()| vec![0.0; frames]);
            for player in others {
                let block = part.each_mut().map(Vec::as_mut_slice);
                player.play(self.frame, block);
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
