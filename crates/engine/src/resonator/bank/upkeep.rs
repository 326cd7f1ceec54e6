//! What is done to the bank's strings once in a span: which are open, their tuning and dampers, and which rows run.

use fearless_simd::prelude::*;

use super::rows::{BATCH, Tuning};
use super::{Bank, IDLE_ROW, KEYS};
use crate::dsp::CHUNK;
use crate::params::{Param, Patch};
use crate::resonator::even::Evenness;
use crate::resonator::pitches::{GLIDE_SECONDS, Pitches};
use crate::sound::StringSet;

/// A row with less power, −130 dBFS, is not computed unless it is driven.
const SILENCE: f32 = 1e-13;
/// At full Even, each of four open strings has at most this share of the input's power. It falls with the root of their number.
const HELD_POWER: f32 = 0.25;
/// The amplitude of a string that is plucked from the editor.
const PLUCK: f32 = 0.2;
/// The power gain of the open strings for noise, which is the four strings'.
const NOISE_POWER: f32 = 0.55;

impl Bank {
    /// Takes the open keys and their pitches. Returns whether other keys are open than before.
    pub(super) fn follow_notes(
        &mut self,
        patch: &Patch,
        pitches: &mut Pitches,
        is_waking: bool,
    ) -> bool {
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

    pub(super) fn pluck(&mut self, plucks: u128) {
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
    pub(super) fn begin_span<S: Simd>(
        &mut self,
        simd: S,
        patch: &Patch,
        wobble: f32,
        is_waking: bool,
    ) {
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

    pub(super) fn list_rows(&mut self) {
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
}
