//! Which pitch each of the four strings has: from the patch, the tuning, the keys and the input.

use super::chord::{HeldChord, Voice};
use super::design::is_heard;
use super::follow::{Follower, Harmony};
use crate::dsp::Stereo;
use crate::params::{Param, Patch, ResFollow, ResMidi, ResonatorParams};
use crate::performance::{Intonation, Note, Retuning};
use crate::sound::{KeyString, StringSet};

/// An offset moves at most this many semitones to reach a pitch of the scale.
const SNAP_SEMITONES: f64 = 1.5;

#[derive(Default)]
pub struct Notes {
    intonation: Intonation,
    /// In Transpose, the key that has replaced the base note.
    base: Option<u8>,
    /// In Chord, the keys, and the one that each string follows.
    pub held: HeldChord,
    chord: [Option<Voice>; 4],
    /// The semitones of MIDI's tunings.
    pub midi_tuning: f32,
    /// What the input was last heard to play.
    harmony: Harmony,
}

impl Notes {
    /// Returns whether the table of pitches is a new one.
    pub fn retune(&mut self, retuning: Retuning) -> bool {
        self.intonation.retune(retuning)
    }

    pub fn intonation(&self) -> &Intonation {
        &self.intonation
    }

    /// The semitones by which the `tune` parameter and MIDI move all pitches.
    fn given_transposition(&self, patch: &Patch) -> f32 {
        self.intonation.transposition(patch) + self.midi_tuning
    }

    /// The transposition with the distance of the followed track from it.
    pub fn transposition(&self, patch: &Patch) -> f32 {
        self.given_transposition(patch) + self.harmony.detuning
    }

    pub fn forget_keys(&mut self) {
        (self.base, self.chord) = Default::default();
        self.held.clear();
    }

    pub fn forget_key_of(&mut self, string: usize) {
        self.chord[string] = None;
    }

    /// The pitches of the input that the strings follow.
    pub fn followed(&self, patch: &Patch) -> [Option<f32>; 4] {
        match patch.res_follow() {
            ResFollow::Off => [None; 4],
            ResFollow::Note => [self.harmony.note, None, None, None],
            ResFollow::Chord => self.harmony.chord,
        }
    }

    pub fn forget_harmony(&mut self) {
        self.harmony = Harmony::default();
    }

    /// Lets the follower hear a chunk. Returns whether the harmony has changed.
    pub fn hear(&mut self, follower: &mut Follower, input: &Stereo, patch: &Patch) -> bool {
        let snap = |pitch: f32| self.snap(pitch.into()) as f32;
        let harmony = follower.hear(input, self.harmony, self.given_transposition(patch), snap);
        std::mem::replace(&mut self.harmony, harmony) != harmony
    }

    pub fn press(&mut self, note: Note, patch: &Patch) {
        if self.intonation.pitches().get(note.key).is_none() {
            return;
        }
        match patch.res_midi() {
            ResMidi::Off => return,
            ResMidi::Transpose => self.base = Some(note.key),
            ResMidi::Chord => {}
        }
        self.held.press(note);
        self.take_chord(patch);
    }

    /// Gives the held chord to the strings.
    pub fn take_chord(&mut self, patch: &Patch) {
        if patch.res_midi() == ResMidi::Chord {
            let heard = std::array::from_fn(|string| is_heard(patch, string));
            self.chord = self.held.voices(self.chord, heard);
        }
    }

    /// The pitch of one of an instrument's strings. A scale or a tuning master overrules the instrument's own.
    pub fn pitch_of(&self, key: u8, string: &KeyString, is_equal_tempered: bool) -> Option<f32> {
        let own = string.pitch?;
        if is_equal_tempered {
            Some(own)
        } else {
            Some(self.intonation.pitches().get(key)?.clamp(0.0, 140.0) as f32)
        }
    }

    /// A bit for each of an instrument's keys that is open. The input's notes open all of their octaves.
    pub fn open_keys(&self, patch: &Patch, set: &StringSet) -> u128 {
        let (followed, is_equal_tempered) =
            (self.followed(patch), self.intonation.is_equal_tempered());
        let is_open = |(key, string): &(u8, &KeyString)| {
            let Some(pitch) = self.pitch_of(*key, string, is_equal_tempered) else {
                return false;
            };
            patch.res_midi() != ResMidi::Off
                || patch.res_follow() == ResFollow::Off && set.open >> key & 1 == 1
                || followed.iter().flatten().any(|note| {
                    (octave_nearest(*note, pitch.into()) - f64::from(pitch)).abs() < 0.5
                })
        };
        let open = StringSet::KEYS
            .zip(&*set.strings)
            .filter(is_open)
            .fold(0, |open, it| open | 1 << it.0);
        if patch.res_midi() == ResMidi::Off {
            open
        } else {
            open & self.held.held()
        }
    }

    /// Each string's pitch before its fine tuning; `None` if the tuning has none for its key.
    pub fn pitches(&self, patch: &Patch) -> [Option<f32>; 4] {
        let pitches = self.intonation.pitches();
        let mut base = pitches.get(self.base.unwrap_or(patch[Param::ResNote] as u8));
        let follow = self.base.map_or(patch.res_follow(), |_| ResFollow::Off);
        if let (ResFollow::Note, Some(note)) = (follow, self.harmony.note) {
            base = base.map(|base| self.snap(octave_nearest(note, base)));
        }
        let mut own = ResonatorParams::STRINGS
            .map(|string| base.map(|base| self.snap(base + f64::from(patch[string.offset]))));
        if follow == ResFollow::Chord {
            let is_free = std::array::from_fn(|string| {
                self.chord[string].is_none() && is_heard(patch, string)
            });
            own =
                cover(self.harmony.chord, own, is_free).map(|pitch| pitch.map(|it| self.snap(it)));
        }
        std::array::from_fn(|string| {
            let pitch = self.chord[string].map_or(own[string], |voice| {
                Some(pitches.get(voice.key)? + 12.0 * f64::from(voice.octaves))
            });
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

fn octave_nearest(note: f32, pitch: f64) -> f64 {
    f64::from(note) + 12.0 * ((pitch - f64::from(note)) / 12.0).round()
}

/// Gives each string a note of the chord. Of the ways in which the free strings, which are heard
/// and follow no key, cover the most notes, it takes the one that moves all strings least.
fn cover(chord: [Option<f32>; 4], own: [Option<f64>; 4], is_free: [bool; 4]) -> [Option<f64>; 4] {
    let moved = |string: usize, note: usize| Some(octave_nearest(chord[note]?, own[string]?));
    // Two bits for each string's note.
    let ways = (0..256).map(|way: usize| [0, 2, 4, 6].map(|shift| way >> shift & 3));
    let cost = |way: &[usize; 4]| {
        let (mut covered, mut distance) = (0u8, 0.0);
        for (string, &note) in way.iter().enumerate() {
            if let Some((to, from)) = moved(string, note).zip(own[string]) {
                covered |= u8::from(is_free[string]) << note;
                distance += (to - from).powi(2);
            }
        }
        (covered.count_zeros(), f64::to_bits(distance))
    };
    let ways = ways.filter(|way| way.iter().all(|note| chord[*note].is_some()));
    let best = ways.min_by_key(cost);
    best.map_or(own, |way| {
        std::array::from_fn(|string| moved(string, way[string]))
    })
}
