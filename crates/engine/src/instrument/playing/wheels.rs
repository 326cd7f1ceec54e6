//! Tells a pitch wheel that jumps from one that is played.
//!
//! A sequencer sets the wheel for the next note at the very end of the last, whose tail must not
//! follow. A fall or a vibrato that goes on through a note's end is meant for the tail too.

use crate::performance::channels::{CHANNELS, index};

/// A jump this near to a note-off, before or after it, leaves the tail alone.
const NEAR_SECONDS: f32 = 0.01;

/// A step is a jump if it is at least this wide, and either the wheel has rested for this long or
/// the step is this many times as wide as the last.
const NARROWEST_SEMITONES: f32 = 0.1;
const REST_SECONDS: f32 = 0.06;
const SUDDENNESS: f32 = 3.0;

/// A move of a wheel, at a time in frames since the last reset.
#[derive(Clone, Copy, Default)]
struct Move {
    time: u64,
    semitones: f32,
}

pub struct Wheels {
    near_frames: u64,
    rest_frames: u64,
    last_steps: [Move; CHANNELS],
    /// A jump includes the steps that follow it at once, as those of a wheel that springs home do.
    last_jumps: [Option<Move>; CHANNELS],
}

impl Wheels {
    pub fn new(rate: f32) -> Self {
        Self {
            near_frames: (NEAR_SECONDS * rate).ceil() as u64,
            rest_frames: (REST_SECONDS * rate) as u64,
            last_steps: Default::default(),
            last_jumps: Default::default(),
        }
    }

    /// Whether an `earlier` moment and a later `time` count as one.
    pub fn are_near(&self, earlier: u64, time: u64) -> bool {
        time - earlier <= self.near_frames
    }

    /// Notes a step of a channel's wheel, and returns whether it is part of a jump.
    pub fn step(&mut self, channel: u8, semitones: f32, time: u64) -> bool {
        if semitones == 0.0 {
            return false;
        }
        let step = Move { time, semitones };
        let last = std::mem::replace(&mut self.last_steps[index(channel)], step);
        let is_sudden = time - last.time > self.rest_frames
            || semitones.abs() > SUDDENNESS * last.semitones.abs();
        let begun = self.last_jumps[index(channel)].filter(|it| self.are_near(it.time, time));
        let jump = match begun {
            Some(jump) => Move {
                semitones: jump.semitones + semitones,
                ..jump
            },
            None if is_sudden && semitones.abs() >= NARROWEST_SEMITONES => step,
            None => return false,
        };
        self.last_jumps[index(channel)] = Some(jump);
        true
    }

    /// The semitones by which a wheel has jumped just before `time`, under a note that began at `start`.
    pub fn jump_before(&self, channel: u8, start: u64, time: u64) -> f32 {
        let counts = |jump: &Move| jump.time > start && self.are_near(jump.time, time);
        (self.last_jumps[index(channel)].filter(counts)).map_or(0.0, |jump| jump.semitones)
    }
}
