//! An instrument's strings, as a bank of modes that the input drives.
//!
//! All that sets a string's level acts on what goes into it: its damper, the number of open strings, and Even. So a
//! tail always rings freely, and nothing pumps.

mod rows;

use std::ops::Range;
use std::sync::Arc;

use fearless_simd::prelude::*;

use self::rows::{BATCH, Row, Tuning};
use super::design::level_to_gain;
use super::even::Evenness;
use super::pitches::{GLIDE_SECONDS, Pitches};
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
/// A row with less power, −130 dBFS, is not computed unless it is driven.
const SILENCE: f32 = 1e-13;

/// The power gain of the open strings for noise, and the share of the input that Direct passes. Both are the four strings'.
const NOISE_POWER: f32 = 0.55;
const DIRECT: f32 = 0.5;
/// At full Even, each of four open strings has at most this share of the input's power. It falls with the root of their number.
const HELD_POWER: f32 = 0.25;
/// The amplitude of a string that is plucked from the editor.
const PLUCK: f32 = 0.2;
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
    /// Each lane's gain to the left and to the right.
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
            pans: Default::default(),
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
        self.pans = [-width, width].map(|side| PLACES.map(|place| (1.0 + side * place).sqrt()));
    }

    /// Takes the open keys and their pitches. Returns whether other keys are open than before.
    fn follow_notes(&mut self, patch: &Patch, pitches: &mut Pitches, is_waking: bool) -> bool {
        let (notes, have_changed) = pitches.take_notes();
        let Some(set) = self
            .playing
            .as_deref()
            .filter(|_| have_changed || is_waking)
        else {
            return false;
        };
        let (transposition, is_equal_tempered) = (
            notes.transposition(patch),
            notes.intonation().is_equal_tempered(),
        );
        for ((number, string), key) in StringSet::KEYS.zip(&*set.strings).zip(self.keys.iter_mut())
        {
            if let Some((pitch, own)) = notes
                .pitch_of(number, string, is_equal_tempered)
                .zip(string.pitch)
            {
                key.wanted_shift = pitch - own + transposition;
            }
        }
        let open = notes.open_keys(patch, set) >> StringSet::KEYS.start();
        let powers = set
            .strings
            .iter()
            .enumerate()
            .map(|(key, it)| it.power * (open >> key & 1) as f32);
        // One faint key is not turned up further than an average one.
        let mean = set.strings.iter().map(|it| it.power).sum::<f32>() / KEYS as f32;
        self.open_power = powers.sum::<f32>().max(mean).max(1e-12);
        std::mem::replace(&mut self.open, open) != open
    }

    fn pluck(&mut self, plucks: u128) {
        let strings = self
            .playing
            .iter()
            .flat_map(|it| it.strings.iter().enumerate());
        for (index, string) in strings.filter(|it| plucks != 0 && plucks >> it.0 & 1 == 1) {
            let size = string
                .rows
                .iter()
                .flat_map(|it| it.gain)
                .fold(1e-9, f32::hypot);
            self.rows[index * StringSet::MOST_ROWS..][..string.rows.len()]
                .iter_mut()
                .for_each(|row| row.push(PLUCK / size));
            self.keys[index].ringing = string.rows.len();
        }
    }

    /// Tunes and damps each string, and finds how much it may take of the input.
    #[inline(always)]
    fn begin_span<S: Simd>(&mut self, simd: S, patch: &Patch, wobble: f32, is_waking: bool) {
        let Some(set) = self.playing.as_deref() else {
            return self.chunks_left = self.span;
        };
        let (ring, seconds) = (
            patch.fraction(Param::ResRing),
            (self.span as usize * CHUNK) as f32 / self.rate,
        );
        let glide = if is_waking {
            1.0
        } else {
            1.0 - (-seconds / GLIDE_SECONDS).exp()
        };
        let weight = (NOISE_POWER / (self.open_power * ring)).sqrt() * StringSet::RATE / self.rate;
        let share = HELD_POWER * (4.0 / self.open.count_ones().max(1) as f32).sqrt();
        let ceiling =
            Evenness::ceiling(patch.fraction(Param::ResEven)) * share * self.held_power + 1e-30;
        let (loss, mut last) = (1.0 / (ring * self.rate), (0.0, 1.0));
        for (index, (key, string)) in self.keys.iter_mut().zip(&*set.strings).enumerate() {
            let (is_open, way) = (self.open >> index & 1 == 1, key.wanted_shift - key.shift);
            key.shift = if way.abs() < 1e-3 {
                key.wanted_shift
            } else {
                key.shift + glide * way
            };
            let rows = &mut self.rows[index * StringSet::MOST_ROWS..][..string.rows.len()];
            if is_open || key.ringing > 0 {
                // Most keys are moved alike.
                if last.0 != key.shift + wobble {
                    last = (key.shift + wobble, ((key.shift + wobble) / 12.0).exp2());
                }
                let tuning = Tuning {
                    cycles: last.1 / self.rate,
                    loss,
                    damper: loss * set.damper_loss * f32::from(!is_open),
                };
                if std::mem::replace(&mut key.tuning, tuning) != tuning {
                    for (row, modes) in rows.iter_mut().zip(&string.rows) {
                        row.tune(simd, modes, tuning);
                    }
                }
            }
            let (rung, mut is_last) = (key.ringing, !(is_open && self.was_fed));
            key.power = 0.0;
            for row in rows[..rung].iter_mut().rev() {
                let power = row.power(simd);
                is_last &= power < SILENCE;
                if is_last {
                    row.stop();
                    key.ringing -= 1;
                } else {
                    key.power += power;
                }
            }
            key.wanted_weight =
                weight * f32::from(is_open) * (2.0 - 2.0 * key.power / ceiling).clamp(0.0, 1.0);
        }
        (self.chunks_left, self.is_driven) = (self.span, std::mem::take(&mut self.was_fed));
        self.list_rows();
    }

    fn list_rows(&mut self) {
        self.running.clear();
        let strings = self.playing.iter().flat_map(|it| &*it.strings);
        for (index, (key, string)) in self.keys.iter_mut().zip(strings).enumerate() {
            if self.is_driven && self.open >> index & 1 == 1 {
                key.ringing = string.rows.len();
            }
            self.running
                .extend((index * StringSet::MOST_ROWS..).take(key.ringing));
        }
        self.running
            .resize(self.running.len().next_multiple_of(BATCH), IDLE_ROW);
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
