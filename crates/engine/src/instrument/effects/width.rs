//! Width: each partial gets a place of its own between the speakers, as it does from two microphones.
//!
//! An instrument and two microphones are a fixed pair of filters, so one filter serves all notes. It
//! makes a side signal from the centre, which one speaker adds and the other subtracts, so the sum to mono
//! keeps every partial. The filter is an allpass, so a partial's phase alone decides where it lies, and
//! its power stays. Only the bass is kept out, and stays in the middle.

use fearless_simd::{Level, prelude::*};

use super::stage::{Stage, StageContext};
use crate::dsp::dc::DcBlocker;
use crate::dsp::delay_lines::{DelayLines, Memory, allpass};
use crate::dsp::ramp::Ramp;
use crate::dsp::vector::{LANES, Vector, read_row, write_row};
use crate::dsp::{CHUNK, Chunk, Stereo, TAIL_FLOOR, chunks_in, exceeds};
use crate::instrument::bus::{Bus, CENTRE, LEFT, RIGHT};
use crate::params::Param;

/// The side signal's gain at full width.
const WIDEST: f32 = 0.8;
/// A plain delay comes first, and then three allpasses. Of many sets of times, with these a scale leans
/// least to one side over any two octaves.
const DELAY_SECONDS: [f32; 4] = [0.004_75, 0.002_146, 0.002_833, 0.005_417];
const FEEDBACKS: [f32; 3] = [0.5, -0.5, 0.5];
/// Two high-passes at this frequency keep the bass out of the side signal.
const BASS_HERTZ: f32 = 90.0;
/// No sound stays in the filter for longer than this time without showing at its output.
const LONGEST_PATH_SECONDS: f32 = 0.02;

/// Takes the three channels of the bus, and leaves all of the sound in the left and the right one.
pub struct Width {
    centre_gain: Ramp,
    side_gain: Ramp,
    /// The blocker has two channels. The second filters the first one's last chunk once more.
    high_passes: DcBlocker,
    high_passed: Stereo,
    memory: Memory,
    lines: DelayLines,
    delays: [i32; LANES],
    longest_path: u32,
    /// The chunks until the filter's tail counts as ended. It is zero while the memory is clear.
    awake_for: u32,
}

impl Width {
    /// The side signal for a chunk of the centre.
    #[inline(always)]
    fn side<S: Simd>(&mut self, simd: S, centre: &Chunk) -> Chunk {
        self.high_passed = [*centre, self.high_passed[0]];
        // The gain comes first, so that the filter starts softly when the width is turned up from zero.
        self.side_gain.apply(&mut self.high_passed[0]);
        let is_fed = exceeds(&self.high_passed[0], TAIL_FLOOR);
        self.high_passes.process(simd, &mut self.high_passed);

        let memory = self.memory.cells();
        let (heads, tails) = (
            self.lines.heads(simd, memory),
            self.lines.tails(simd, memory, &self.delays),
        );
        let mut side = self.high_passed[1];
        for (frame, row) in (0..).step_by(LANES).zip(side.chunks_exact_mut(LANES)) {
            write_row(Vector::from_slice(simd, row), heads.get(0), frame);
            let mut sound = read_row(simd, tails.get(0), frame);
            for (line, feedback) in (1..).zip(FEEDBACKS) {
                sound = allpass(
                    simd,
                    sound,
                    (feedback, 1.0),
                    (tails.get(line), heads.get(line)),
                    frame,
                );
            }
            sound.store_slice(row);
        }
        self.lines.advance(simd, memory);

        if is_fed || exceeds(&side, TAIL_FLOOR) {
            self.awake_for = self.longest_path;
        } else if self.awake_for > 1 {
            self.awake_for -= 1;
        } else {
            self.clear();
        }
        side
    }
}

impl Stage for Width {
    fn new(_: Level, rate: f32) -> Self {
        let mut delays = [CHUNK; LANES];
        for (delay, seconds) in delays.iter_mut().zip(DELAY_SECONDS) {
            *delay = ((seconds * rate).round() as usize).max(CHUNK);
        }
        // The second high-pass is already a chunk late.
        delays[0] -= CHUNK;
        let mut used = 0;
        let lines = DelayLines::laid_out(delays, &mut used);
        Self {
            centre_gain: Ramp::steady(1.0),
            side_gain: Ramp::default(),
            high_passes: DcBlocker::new(BASS_HERTZ, rate),
            high_passed: Stereo::default(),
            memory: Memory::new(used),
            lines,
            delays: delays.map(|delay| delay as i32),
            longest_path: chunks_in(LONGEST_PATH_SECONDS, rate) + DELAY_SECONDS.len() as u32,
            awake_for: 0,
        }
    }

    #[inline(always)]
    fn advance(&mut self, context: &StageContext) {
        if !context.smoothed.moved([Param::Width]) {
            self.centre_gain.next(self.centre_gain.end());
            return self.side_gain.next(self.side_gain.end());
        }
        let side = WIDEST * context.smoothed.now.fraction(Param::Width);
        let centre = (1.0 + side * side).sqrt().recip();
        self.centre_gain.follow(centre, context.after_silence);
        self.side_gain.follow(centre * side, context.after_silence);
    }

    #[inline(always)]
    fn process<S: Simd>(&mut self, simd: S, _: &StageContext, bus: &mut Bus) {
        let centre = std::mem::take(&mut bus[CENTRE]);
        let has_side =
            self.is_sounding() || (!self.side_gain.stays_at(0.0) && exceeds(&centre, TAIL_FLOOR));
        let side = if has_side {
            self.side(simd, &centre)
        } else {
            Chunk::default()
        };
        for (channel, sign) in [(LEFT, 1.0), (RIGHT, -1.0)] {
            for (frame, sample) in bus[channel].iter_mut().enumerate() {
                *sample =
                    (*sample + centre[frame]) * self.centre_gain.at(frame) + sign * side[frame];
            }
        }
    }

    fn is_sounding(&self) -> bool {
        self.awake_for > 0
    }

    fn clear(&mut self) {
        if std::mem::take(&mut self.awake_for) > 0 {
            self.memory.samples().fill(0.0);
        }
        self.high_passes.clear();
        self.high_passed = Stereo::default();
    }
}
