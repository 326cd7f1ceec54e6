//! One of the two LFOs.

use std::f32::consts::TAU;

use crate::dsp::noise::Noise;
use crate::dsp::swell;
use crate::params::{Param, Patch};

/// The quarter notes in a cycle, for each choice of the sync after Free and Note.
const CYCLE_BEATS: [f64; 14] = [
    32.0,
    16.0,
    8.0,
    4.0,
    2.0,
    1.5,
    1.0,
    2.0 / 3.0,
    0.75,
    0.5,
    1.0 / 3.0,
    0.25,
    1.0 / 6.0,
    0.125,
];

/// The song at one moment.
#[derive(Clone, Copy)]
pub struct Song {
    pub beats_a_frame: f64,
    /// Its position, while it plays.
    pub beats: Option<f64>,
}

#[derive(Clone, Copy)]
pub struct Oscillator {
    /// Its rate, its shape and its sync.
    params: [Param; 3],
    /// The cycles that it had run at a time, and those in each frame since.
    turns: f64,
    time: u64,
    speed: f64,
}

impl Oscillator {
    pub fn both() -> [Self; 2] {
        use Param::*;
        [
            [Lfo1Rate, Lfo1Shape, Lfo1Sync],
            [Lfo2Rate, Lfo2Shape, Lfo2Sync],
        ]
        .map(|params| Self {
            params,
            turns: 0.0,
            time: 0,
            speed: 0.0,
        })
    }

    pub fn turns_at(&self, time: u64) -> f64 {
        self.turns + (time as f64 - self.time as f64) * self.speed
    }

    pub fn starts_with_note(&self, patch: &Patch) -> bool {
        patch[self.params[2]] == 1.0
    }

    pub fn advance(&mut self, time: u64, patch: &Patch, song: Song, rate: f32) {
        let cycle = (patch[self.params[2]] as usize)
            .checked_sub(2)
            .map(|it| CYCLE_BEATS[it]);
        self.turns = cycle
            .zip(song.beats)
            .map_or(self.turns_at(time), |(cycle, beats)| beats / cycle);
        self.speed = cycle.map_or(f64::from(patch[self.params[0]] / rate), |cycle| {
            song.beats_a_frame / cycle
        });
        self.time = time;
    }

    /// Its value from −1 to 1 after so many cycles.
    pub fn value(&self, turns: f64, patch: &Patch, chance: Noise) -> f32 {
        let (cycle, phase) = (turns.floor() as i64 as i32, (turns - turns.floor()) as f32);
        let drawn = |cycle: i32| {
            chance
                .stream(self.params[0].spec().slot as u32)
                .between(cycle, [-1.0, 1.0])
        };
        match patch[self.params[1]] as u8 {
            0 => (TAU * phase).sin(),
            1 => 1.0 - (4.0 * (phase + 0.25).fract() - 2.0).abs(),
            2 => 2.0 * phase - 1.0,
            3 => 1.0 - 2.0 * phase,
            4 => 1f32.copysign(0.5 - phase),
            5 => drawn(cycle),
            _ => drawn(cycle) + swell(phase) * (drawn(cycle.wrapping_add(1)) - drawn(cycle)),
        }
    }
}
