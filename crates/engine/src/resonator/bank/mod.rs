//! An instrument's strings, as a bank of modes that the input drives.
//!
//! All that sets a string's level acts on what goes into it: its damper, the number of open strings, and Even. So a
//! tail always rings freely, and nothing pumps.

mod rows;
mod upkeep;

use std::ops::Range;
use std::sync::Arc;

use fearless_simd::prelude::*;

use self::rows::{BATCH, Row, Tuning};
use super::design::level_to_gain;
use super::pitches::Pitches;
use crate::dsp::ramp::Ramp;
use crate::dsp::vector::{Frames, LANES, Lanes, add_lanes, load, out_of_line};
use crate::dsp::{CHUNK, Chunk, Stereo, chunks_in};
use crate::params::{Param, Patch};
use crate::sound::StringSet;

const KEYS: usize = (*StringSet::KEYS.end() - *StringSet::KEYS.start() + 1) as usize;
/// The index of a row that has no modes, with which a batch is filled up.
const IDLE_ROW: usize = KEYS * StringSet::MOST_ROWS;

/// The strings are looked after this often.
const SPAN_SECONDS: f32 = 0.002_67;
/// The time constants with which the input's power is taken, and forgotten. The second bridges the gaps between drums.
const RISE_SECONDS: f32 = 0.01;
const FALL_SECONDS: f32 = 0.5;

/// The share of the input that Direct passes, as in the four strings.
const DIRECT: f32 = 0.5;
/// Each lane's place between the speakers. Neighbours are far apart.
const PLACES: Lanes = [-1.0, 0.7, -0.4, 0.15, 1.0, -0.7, 0.4, -0.15];

#[derive(Clone, Copy, Default)]
struct Key {
    /// The semitones by which it is moved, now and at the end of its glide.
    shift: f32,
    wanted_shift: f32,
    /// What its rows were last tuned to.
    tuning: Tuning,
    /// The share of the input that drives it, and that at the span's end.
    weight: Ramp,
    wanted_weight: f32,
    power: f32,
    /// So many of its rows ring.
    ringing: usize,
}

pub struct Bank {
    rate: f32,
    /// The sound's instrument, the one for a sound that has none, and the one that rings.
    chosen: Option<Arc<StringSet>>,
    plain: Option<Arc<StringSet>>,
    playing: Option<Arc<StringSet>>,
    keys: Box<[Key; KEYS]>,
    rows: Vec<Row>,
    /// The rows that are computed, in their order.
    running: Vec<usize>,
    /// What drives each key, and last the idle row.
    forces: Box<[Chunk; KEYS + 1]>,
    /// A bit for each of [`StringSet::KEYS`] that is open, from the lowest on.
    open: u128,
    /// The sum of their [powers](crate::sound::KeyString::power).
    open_power: f32,
    span: u32,
    chunks_left: u32,
    /// Whether there has been input in this span, and whether all rows of the open keys run.
    was_fed: bool,
    is_driven: bool,
    /// The sum of the input's squares in this chunk, its power, and that as it is slowly forgotten.
    squares: f32,
    input_power: f32,
    held_power: f32,
    /// The instrument's width, and at that each lane's gain to the left and to the right.
    width: f32,
    pans: [Lanes; 2],
    wet: Ramp,
    direct: Ramp,
}

impl Bank {
    pub fn new(rate: f32) -> Self {
        Self {
            rate,
            chosen: None,
            plain: None,
            playing: None,
            keys: Box::new([Key::default(); KEYS]),
            rows: vec![Row::default(); IDLE_ROW + 1],
            running: Vec::with_capacity(IDLE_ROW + BATCH),
            forces: Box::new([Chunk::default(); KEYS + 1]),
            open: 0,
            open_power: 0.0,
            span: chunks_in(SPAN_SECONDS, rate),
            chunks_left: 0,
            was_fed: false,
            is_driven: false,
            squares: 0.0,
            input_power: 0.0,
            held_power: 0.0,
            width: 0.0,
            pans: [[1.0; LANES]; 2],
            wet: Ramp::default(),
            direct: Ramp::default(),
        }
    }

    pub fn set_plain(&mut self, plain: Arc<StringSet>) {
        self.plain = Some(plain);
    }

    pub fn choose(&mut self, set: &Option<Arc<StringSet>>) {
        self.chosen.clone_from(set);
    }

    /// The instrument that is to ring.
    pub fn wanted(&self) -> Option<&Arc<StringSet>> {
        self.chosen.as_ref().or(self.plain.as_ref())
    }

    /// Whether another instrument rings than that.
    pub fn is_outdated(&self) -> bool {
        self.wanted()
            .zip(self.playing.as_ref())
            .is_none_or(|(wanted, playing)| !wanted.is_same_as(playing))
    }

    pub fn is_quiet(&self) -> bool {
        self.running.is_empty()
    }

    /// Each key with its string's amplitude at the output.
    pub fn levels(&self) -> impl Iterator<Item = (u8, f32)> {
        StringSet::KEYS.zip(
            self.keys
                .iter()
                .map(|it| self.wet.end() * (2.0 * it.power).sqrt()),
        )
    }

    /// Begins with the wanted instrument at rest.
    fn wake(&mut self) {
        self.playing = self.wanted().cloned();
        self.keys.fill(Key::default());
        self.running.drain(..).for_each(|row| self.rows[row].stop());
        (
            self.chunks_left,
            self.squares,
            self.input_power,
            self.held_power,
        ) = Default::default();
        (self.was_fed, self.is_driven) = (false, false);
    }

    /// Readies a chunk. `plucks` has a bit for each key that is plucked.
    #[inline(always)]
    pub fn begin_chunk<S: Simd>(
        &mut self,
        simd: S,
        patch: &Patch,
        pitches: &mut Pitches,
        plucks: u128,
        Start {
            is_waking,
            is_mono,
            is_fading,
        }: Start,
    ) {
        if is_waking {
            self.wake();
        }
        let has_news = self.follow_notes(patch, pitches, is_waking);
        if has_news || plucks != 0 || self.chunks_left == 0 {
            self.pluck(plucks >> StringSet::KEYS.start());
            out_of_line!(
                simd,
                self.begin_span(simd, patch, pitches.wobble(patch), is_waking)
            );
        }
        for key in self.keys.iter_mut() {
            let way = (key.wanted_weight - key.weight.end()) / self.chunks_left as f32;
            let is_there = is_waking || self.chunks_left == 1;
            key.weight.follow(
                if is_there {
                    key.wanted_weight
                } else {
                    key.weight.end() + way
                },
                is_waking,
            );
        }
        self.chunks_left -= 1;
        // A tail that is fading out keeps its level, as that of a new preset may be far higher.
        let wet = if is_fading {
            self.wet.end()
        } else {
            level_to_gain(patch, Param::ResWet)
        };
        self.wet.follow(wet, is_waking);
        self.direct
            .follow(DIRECT * patch.fraction(Param::ResDirect), is_waking);
        let width = self
            .playing
            .as_ref()
            .filter(|_| !is_mono)
            .map_or(0.0, |it| it.width);
        if std::mem::replace(&mut self.width, width) != width {
            self.pans = [-width, width].map(|side| PLACES.map(|place| (1.0 + side * place).sqrt()));
        }
    }

    /// Writes some frames of the present chunk. The strings hear the middle of the input, which is zero unless it `is_fed`.
    #[inline(always)]
    pub fn render<S: Simd>(
        &mut self,
        simd: S,
        frames: Range<usize>,
        (input, is_fed): (&Stereo, bool),
        output: &mut Stereo,
    ) {
        self.was_fed |= is_fed;
        if is_fed && !std::mem::replace(&mut self.is_driven, true) {
            self.list_rows();
        }
        let middle: Chunk = std::array::from_fn(|frame| 0.5 * (input[0][frame] + input[1][frame]));
        self.squares = middle[frames.clone()]
            .iter()
            .fold(self.squares, |sum, it| sum + it * it);
        for (key, force) in self
            .keys
            .iter()
            .zip(self.forces.iter_mut())
            .filter(|it| it.0.ringing > 0)
        {
            *force = middle;
            key.weight.apply(force);
        }
        let mut sums = Frames::default();
        out_of_line!(
            simd,
            for &batch in self.running.as_chunks::<BATCH>().0 {
                let forces =
                    std::array::from_fn(|it| &self.forces[batch[it] / StringSet::MOST_ROWS]);
                rows::render(
                    simd,
                    &mut self.rows,
                    batch,
                    forces,
                    frames.clone(),
                    &mut sums,
                );
            }
        );
        for ((output, input), pans) in output.iter_mut().zip(input).zip(self.pans) {
            let mut panned = [[0.0; LANES]; CHUNK];
            for frame in 0..CHUNK {
                panned[frame] = (load(simd, sums.0[frame]) * load(simd, pans)).to_array();
                output[frame] = input[frame] * self.direct.at(frame);
            }
            add_lanes(simd, &panned, output);
            self.wet.apply(output);
        }
    }

    pub fn end_chunk(&mut self) {
        let share = |seconds: f32| (CHUNK as f32 / (seconds * self.rate)).min(1.0);
        // The constant keeps the powers from becoming subnormal.
        let power = std::mem::take(&mut self.squares) / CHUNK as f32 + 1e-30;
        self.input_power += share(RISE_SECONDS) * (power - self.input_power);
        self.held_power = self
            .input_power
            .max(self.held_power * (1.0 - share(FALL_SECONDS)));
    }
}

/// The resonator's state at the start of a chunk.
pub struct Start {
    pub is_waking: bool,
    pub is_mono: bool,
    pub is_fading: bool,
}
