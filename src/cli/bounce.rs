//! Running the engine from the start of a song to the end of its tail.

use std::iter::Peekable;
use std::slice;

use super::Error;
use super::terminal::Progress;
use crate::engine::Engine;
use crate::files::audio::{Output, Summary, peak};
use crate::files::midi::{Cue, Song};
use crate::patch::{Param, Preset};
use crate::performance::{Event, NoteFilter};

pub const MAX_TAIL_SECONDS: u64 = 60;
/// How long a note that the file never ends rings on after the file's end.
const UNENDED_NOTE_SECONDS: u64 = 10;
/// The tail has died after half a second below −110 dBFS, which outlasts the reverb's predelay.
const SILENCE: f32 = 3.2e-6;
const BLOCK_FRAMES: u64 = 1024;

pub struct Bounce<'a> {
    engine: Engine,
    cues: Peekable<slice::Iter<'a, Cue>>,
    output: Output,
    progress: Progress,
    rate: u64,
    frame: u64,
}

impl<'a> Bounce<'a> {
    pub fn new(preset: &Preset, song: &'a Song, output: Output, progress: Progress) -> Self {
        let mut engine = Engine::new(preset.mode, output.rate() as f32, &preset.patch);
        engine.set_steps(&preset.steps);
        engine.set_pitches(&preset.tuning.pitches());
        Self {
            engine,
            cues: song.cues.iter().peekable(),
            rate: u64::from(output.rate()),
            output,
            progress,
            frame: 0,
        }
    }

    /// Sends a block through the engine and writes it.
    pub fn play(&mut self, left: &mut [f32], right: &mut [f32]) -> Result<(), Error> {
        self.process(left, right);
        self.write(left, right)
    }

    /// Plays on without input.
    pub fn play_until(&mut self, frame: u64) -> Result<(), Error> {
        while self.frame < frame {
            let [left, right] = self.process_silence(frame);
            self.write(&left, &right)?;
        }
        Ok(())
    }

    /// Plays until nothing is left to hear, completes the file, and says whether the sound died
    /// by itself.
    pub fn ring_out(mut self) -> Result<(Summary, bool), Error> {
        self.engine.set(Param::SeqRun, 0.0);
        let (start, mut last_heard) = (self.frame, self.frame);
        let release = start + UNENDED_NOTE_SECONDS * self.rate;
        let end = start + MAX_TAIL_SECONDS * self.rate + self.latency();
        let died = loop {
            if self.frame == release {
                self.engine.handle(Event::NoteOff(NoteFilter::default()));
            }
            let first = self.frame;
            let mut block = self.process_silence(if first < release { release } else { end });
            if block.iter().any(|side| peak(side) > SILENCE) {
                last_heard = self.frame;
            }
            if end - self.frame < self.rate {
                block
                    .iter_mut()
                    .for_each(|side| fade(side, end - first, self.rate));
            }
            self.write(&block[0], &block[1])?;
            if !self.engine.is_sounding() || self.frame - last_heard > self.rate / 2 {
                break true;
            }
            if self.frame == end {
                break false;
            }
        };
        Ok((self.output.finish()?, died))
    }

    fn latency(&self) -> u64 {
        u64::from(self.engine.latency_frames())
    }

    fn process_silence(&mut self, limit_frame: u64) -> [Vec<f32>; 2] {
        let frames = (limit_frame - self.frame).min(BLOCK_FRAMES) as usize;
        let [mut left, mut right] = [vec![0.0; frames], vec![0.0; frames]];
        self.process(&mut left, &mut right);
        [left, right]
    }

    /// Splits the block at every cue, so that each falls on its own frame.
    fn process(&mut self, left: &mut [f32], right: &mut [f32]) {
        let rate = self.rate as f64;
        let frame_of = |cue: &Cue| (cue.seconds * rate).round() as u64;
        let mut done = 0;
        while done < left.len() {
            while let Some(cue) = self.cues.next_if(|cue| frame_of(cue) <= self.frame) {
                cue.send_to(&mut self.engine);
            }
            let until_cue = self
                .cues
                .peek()
                .map_or(u64::MAX, |cue| frame_of(cue) - self.frame);
            let frames = until_cue.min((left.len() - done) as u64);
            let span = done..done + frames as usize;
            self.engine
                .process(&mut left[span.clone()], &mut right[span.clone()]);
            while self.engine.pop_ended().is_some() {}
            (done, self.frame) = (span.end, self.frame + frames);
        }
    }

    fn write(&mut self, left: &[f32], right: &[f32]) -> Result<(), Error> {
        // What comes out within the engine's latency lies before the song's start.
        let first = self.frame - left.len() as u64;
        let early = self.latency().saturating_sub(first).min(left.len() as u64) as usize;
        self.output.write(&left[early..], &right[early..])?;
        self.progress.reach(self.frame)
    }
}

/// Fades a block that starts `remaining` frames before the end of a fade of `length` frames.
fn fade(samples: &mut [f32], remaining: u64, length: u64) {
    for (sample, remaining) in samples.iter_mut().zip((0..remaining).rev()) {
        *sample *= (remaining as f32 / length as f32).min(1.0).powi(2);
    }
}
