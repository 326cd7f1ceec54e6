//! Running a band from the start of a song to the end of its tail.

use super::band::Band;
use super::destination::Sink;
use super::error::Error;
use super::terminal::Progress;
use crate::files::audio::peak;

pub const MAX_TAIL_SECONDS: u64 = 60;
/// The tail has died after half a second below −110 dBFS, which outlasts the reverb's predelay.
const SILENCE: f32 = 3.2e-6;
const BLOCK_FRAMES: u64 = 1024;

pub struct Bounce<'a, 'file> {
    band: &'a mut Band,
    output: &'a mut Sink<'file>,
    progress: &'a Progress,
}

impl<'a, 'file> Bounce<'a, 'file> {
    pub fn new(band: &'a mut Band, output: &'a mut Sink<'file>, progress: &'a Progress) -> Self {
        Self {
            band,
            output,
            progress,
        }
    }

    /// Sends a block through the band and writes it.
    pub fn play(&mut self, left: &mut [f32], right: &mut [f32]) -> Result<(), Error> {
        self.band.process(left, right);
        self.write(left, right)
    }

    /// Plays on without input.
    pub fn play_until(&mut self, frame: u64) -> Result<(), Error> {
        while self.band.frame() < frame {
            let [left, right] = self.process_silence(frame);
            self.write(&left, &right)?;
        }
        Ok(())
    }

    /// Plays until nothing is left to hear, and says whether the sound died by itself.
    pub fn ring_out(mut self) -> Result<bool, Error> {
        self.band.stop_sequencers();
        let (rate, mut last_heard) = (u64::from(self.output.rate()), self.band.frame());
        let end = self.band.frame() + MAX_TAIL_SECONDS * rate + self.band.latency_frames();
        while self.band.frame() < end {
            let first = self.band.frame();
            let mut block = self.process_silence(end);
            let frame = self.band.frame();
            if block.iter().any(|side| peak(side) > SILENCE) {
                last_heard = frame;
            }
            if end - frame < rate {
                block
                    .iter_mut()
                    .for_each(|side| fade(side, end - first, rate));
            }
            self.write(&block[0], &block[1])?;
            if !self.band.is_sounding() || frame - last_heard > rate / 2 {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn process_silence(&mut self, limit_frame: u64) -> [Vec<f32>; 2] {
        let frames = (limit_frame - self.band.frame()).min(BLOCK_FRAMES) as usize;
        let [mut left, mut right] = [vec![0.0; frames], vec![0.0; frames]];
        self.band.process(&mut left, &mut right);
        [left, right]
    }

    fn write(&mut self, left: &[f32], right: &[f32]) -> Result<(), Error> {
        // What comes out within the engine's latency lies before the song's start.
        let (frame, frames) = (self.band.frame(), left.len() as u64);
        let early = self.band.latency_frames().saturating_sub(frame - frames);
        let early = early.min(frames) as usize;
        self.output.write(&left[early..], &right[early..])?;
        self.progress.reach(frame)
    }
}

/// Fades a block that starts `remaining` frames before the end of a fade of `length` frames.
fn fade(samples: &mut [f32], remaining: u64, length: u64) {
    for (sample, remaining) in samples.iter_mut().zip((0..remaining).rev()) {
        *sample *= (remaining as f32 / length as f32).min(1.0).powi(2);
    }
}
