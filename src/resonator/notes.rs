//! Which pitch each of the four strings has: from the patch, the tuning and the keys.

use crate::patch::{Param, Patch, ResMidi, ResonatorParams};
use crate::performance::Intonation;

/// An offset moves at most this many semitones to reach a pitch of the scale.
const SNAP_SEMITONES: f64 = 1.5;

#[derive(Default)]
pub struct Notes {
    pub intonation: Intonation,
    /// In Transpose, the key that has replaced the base note.
    base: Option<u8>,
    /// In Chord, each string's key and when it was pressed.
    chord: [Option<(u8, u64)>; 4],
    presses: u64,
}

impl Notes {
    pub fn forget_keys(&mut self) {
        (self.base, self.chord) = Default::default();
    }

    pub fn forget_key_of(&mut self, string: usize) {
        self.chord[string] = None;
    }

    /// A new key takes the string that was tuned longest ago, so the others ring on.
    pub fn press(&mut self, key: u8, patch: &Patch) {
        if self.intonation.pitches().get(key).is_none() {
            return;
        }
        match patch.res_midi() {
            ResMidi::Off => {}
            ResMidi::Transpose => self.base = Some(key),
            ResMidi::Chord => {
                self.presses += 1;
                let claim = |string: &&mut Option<(u8, u64)>| {
                    string.map_or(1, |(own, time)| if own == key { 0 } else { 1 + time })
                };
                if let Some(string) = self.chord.iter_mut().min_by_key(claim) {
                    *string = Some((key, self.presses));
                }
            }
        }
    }

    /// Each string's pitch before its fine tuning; `None` if the tuning has none for its key.
    pub fn pitches(&self, patch: &Patch) -> [Option<f32>; 4] {
        let pitches = self.intonation.pitches();
        let base = pitches.get(self.base.unwrap_or(patch[Param::ResNote] as u8));
        std::array::from_fn(|string| {
            let offset = f64::from(patch[ResonatorParams::STRINGS[string].offset]);
            let pitch = match self.chord[string] {
                Some((key, _)) => pitches.get(key),
                None => base.map(|base| self.snap(base + offset)),
            };
            pitch.map(|pitch| pitch.clamp(-24.0, 200.0) as f32)
        })
    }

    /// The scale's nearest pitch, so that a fifth is the scale's own fifth whatever its size.
    fn snap(&self, pitch: f64) -> f64 {
        let distance = |other: &f64| (other - pitch).abs();
        let nearest = self
            .intonation
            .pitches()
            .0
            .iter()
            .flatten()
            .copied()
            .min_by_key(|other| distance(other).to_bits());
        nearest
            .filter(|nearest| distance(nearest) < SNAP_SEMITONES)
            .unwrap_or(pitch)
    }
}
