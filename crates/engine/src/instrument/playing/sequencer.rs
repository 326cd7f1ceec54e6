//! The sequencer's clock: when the next step comes, and which it is.

use crate::params::{Param, Patch};
use crate::performance::Transport;

/// The length in quarter notes of each choice of `seq_sync` after Free.
const STEP_BEATS: [f64; 6] = [1.0, 0.5, 1.0 / 3.0, 0.25, 1.0 / 6.0, 0.125];

/// A host's position that is off by less than this, in seconds and in steps, is rounding or a tempo
/// ramp and not a jump. A step with no more than that left is not begun.
const SLACK_SECONDS: f64 = 0.015;
const SLACK_STEPS: f64 = 0.4;

/// A step begins at the frame nearest to its time.
const HALF_FRAME: f64 = 0.5;

/// What happens at a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tick {
    /// A step begins. It has its place in the pattern, and knows whether it is an even one of the song.
    Step { index: usize, is_even: bool },
    /// The gate closes, or the sequencer stops.
    End,
}

/// A position that moves at a steady speed. It is counted from an anchor, so it does not drift.
#[derive(Clone, Copy, Debug, Default)]
struct Clock {
    anchor: f64,
    anchor_time: u64,
    per_frame: f64,
}

impl Clock {
    fn at(&self, time: u64) -> f64 {
        self.anchor + (time - self.anchor_time) as f64 * self.per_frame
    }

    /// The first frame after `time` that has reached `position`.
    fn reaches(&self, position: f64, time: u64) -> u64 {
        let frames = ((position - self.anchor) / self.per_frame - HALF_FRAME).ceil();
        self.anchor_time.saturating_add(frames as u64).max(time + 1)
    }
}

/// The host's song, while it plays and gives its position.
#[derive(Clone, Copy, Debug)]
struct Song {
    beats: Clock,
    looping: Option<(f64, f64)>,
}

pub struct Sequencer {
    rate: f64,
    tempo: f64,
    host_stopped: bool,
    song: Option<Song>,
    /// The position in steps, for running without the song.
    free: Clock,
    /// The number of the step last begun, counted from the start of the song or of the run.
    begun: Option<i64>,
    /// The step's length in beats that `begun` was counted in; `None` when running freely.
    grid: Option<f64>,
    /// Whether the song has leapt or looped since the last tick, so that `begun` no longer counts.
    jumped: bool,
    /// The step of the pattern that sounds.
    playhead: Option<usize>,
    /// Whether that step has yet to be ended by the gate.
    is_gate_open: bool,
    /// The frame at which to look again.
    due: u64,
}

impl Sequencer {
    pub fn new(rate: f32) -> Self {
        Self {
            rate: rate.into(),
            tempo: Transport::USUAL_TEMPO,
            host_stopped: false,
            song: None,
            free: Clock::default(),
            begun: None,
            grid: None,
            jumped: false,
            playhead: None,
            is_gate_open: false,
            due: 0,
        }
    }

    pub fn reset(&mut self) {
        *self = Self::new(self.rate as f32);
    }

    pub fn playhead(&self) -> Option<usize> {
        self.playhead
    }

    pub fn due(&self) -> u64 {
        self.due
    }

    /// Looks again at the next frame, as a parameter has changed.
    pub fn wake(&mut self) {
        self.due = 0;
    }

    fn step_beats(patch: &Patch) -> Option<f64> {
        (patch[Param::SeqSync] as usize)
            .checked_sub(1)
            .map(|index| STEP_BEATS[index])
    }

    pub fn is_running(&self, patch: &Patch) -> bool {
        patch.is_on(Param::SeqRun) && !(self.host_stopped && Self::step_beats(patch).is_some())
    }

    pub fn set_transport(&mut self, transport: Option<Transport>, time: u64) {
        self.tempo = transport
            .and_then(Transport::sane_tempo)
            .unwrap_or(self.tempo);
        self.host_stopped = transport.is_some_and(|transport| !transport.playing);
        let per_frame = self.tempo / 60.0 / self.rate;
        let song = transport.and_then(|transport| {
            let anchor = transport.playing_beats()?;
            let looping = transport
                .loop_beats
                .filter(|(start, end)| anchor < *end && end - start > 1e-3 && *start > -1e9);
            Some(Song {
                beats: Clock {
                    anchor,
                    anchor_time: time,
                    per_frame,
                },
                looping,
            })
        });
        if let Some(mut old) = self.song
            && let Some(new) = song
        {
            // The loop's end may fall between two blocks.
            self.jumped |= old.wrap(time);
            let slack =
                (SLACK_SECONDS * self.rate * per_frame).min(SLACK_STEPS * self.grid.unwrap_or(1.0));
            self.jumped |= (new.beats.anchor - old.beats.at(time)).abs() > slack;
        }
        self.song = song;
        self.wake();
    }

    /// What happens at a frame that is due.
    pub fn tick(&mut self, patch: &Patch, time: u64) -> Option<Tick> {
        if !self.is_running(patch) {
            (self.due, self.begun) = (u64::MAX, None);
            return self.playhead.take().map(|_| Tick::End);
        }
        let beats = Self::step_beats(patch);
        let grid = beats.filter(|_| self.song.is_some());
        let (clock, mut due) = match (&mut self.song, grid) {
            (Some(song), Some(beats)) => {
                self.jumped |= song.wrap(time);
                let steps = Clock {
                    anchor: song.beats.anchor / beats,
                    per_frame: song.beats.per_frame / beats,
                    ..song.beats
                };
                (
                    steps,
                    song.looping
                        .map_or(u64::MAX, |(_, end)| song.beats.reaches(end, time)),
                )
            }
            _ => {
                let per_second = beats.map_or(patch[Param::SeqRate].into(), |beats| {
                    self.tempo / 60.0 / beats
                });
                if self.begun.is_none() || self.free.per_frame != per_second / self.rate {
                    let anchor = self.begun.map_or(0.0, |_| self.free.at(time));
                    self.free = Clock {
                        anchor,
                        anchor_time: time,
                        per_frame: per_second / self.rate,
                    };
                }
                (self.free, u64::MAX)
            }
        };
        self.free = clock;
        let position = clock.at(time) + (HALF_FRAME + 1e-3) * clock.per_frame;
        let swing = f64::from(patch.fraction(Param::SeqSwing));
        let start = |step: i64| step as f64 + swing * step.rem_euclid(2) as f64;
        let step = position.floor() as i64;
        let step = step - i64::from(position < start(step));
        let jumped = std::mem::take(&mut self.jumped) && grid.is_some();
        let regridded = std::mem::replace(&mut self.grid, grid) != grid && grid.is_some();
        let slack = (SLACK_SECONDS * self.rate * clock.per_frame).min(SLACK_STEPS);
        let begins = match self.begun {
            // On a new grid the step that sounds goes on, unless one of the grid's begins at this frame.
            Some(_) if regridded && !jumped => position - start(step) < clock.per_frame,
            Some(begun) if !jumped => step > begun,
            // A start or a jump plays the step that it lands in, unless that is nearly over.
            _ => start(step + 1) - position > slack,
        };
        let begun = self
            .begun
            .filter(|_| !jumped && !regridded)
            .map_or(step, |begun| begun.max(step));
        self.begun = Some(begun);
        due = due.min(clock.reaches(start(begun + 1), time));
        let gate = f64::from(patch.fraction(Param::SeqGate));
        let gate_end = start(begun) + gate * (start(begun + 1) - start(begun));
        let is_gated = gate < 1.0 && (begins || self.is_gate_open);
        let closes = is_gated && !begins && position >= gate_end;
        self.is_gate_open = begins || (self.is_gate_open && !closes);
        self.due = if is_gated && !closes {
            due.min(clock.reaches(gate_end, time))
        } else {
            due
        };
        let index = step.rem_euclid(patch[Param::SeqLength] as i64) as usize;
        if begins {
            self.playhead = Some(index);
            return Some(Tick::Step {
                index,
                is_even: step % 2 == 0,
            });
        }
        closes.then_some(Tick::End)
    }
}

impl Song {
    /// Goes back to the loop's start if its end has come. Returns whether it did.
    fn wrap(&mut self, time: u64) -> bool {
        let position = self.beats.at(time);
        let ended = self
            .looping
            .filter(|(_, end)| position + (HALF_FRAME + 1e-3) * self.beats.per_frame >= *end);
        if let Some((start, end)) = ended {
            (self.beats.anchor, self.beats.anchor_time) = (position - end + start, time);
        }
        ended.is_some()
    }
}
