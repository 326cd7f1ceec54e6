//! How far a track is from the tuning that is set, learnt from its last notes.

use std::f32::consts::TAU;

use num_complex::Complex32;

use super::is_same_note;

/// This many notes are remembered, and the next constant says how many it takes to move the strings.
const NOTES: usize = 6;
const FEWEST_NOTES: usize = 3;

/// Notes that scatter by more semitones than this have no tuning in common.
const WIDEST_SCATTER: f32 = 0.15;

/// A track that is nearer to the set tuning than this counts as in tune, and the strings do not move
/// for less than half of it.
const NEAREST_SEMITONES: f32 = 0.05;

#[derive(Default)]
pub struct Detuning {
    /// The latest first: each note's pitch in the scale, and its distance from there as a point on a
    /// circle that is a semitone round. So notes on both sides of a quarter tone agree.
    notes: [Option<(f32, Complex32)>; NOTES],
    semitones: f32,
}

impl Detuning {
    pub fn semitones(&self) -> f32 {
        self.semitones
    }

    /// Takes a note of the scale that was `heard` at some pitch. Each note of the scale counts once,
    /// as one string that is out of tune is no other tuning.
    pub fn learn(&mut self, note: f32, heard: f32) {
        let is_same =
            |it: &Option<(f32, _)>| it.is_some_and(|(other, _)| is_same_note(note, other));
        let replaced = self.notes.iter().position(is_same).unwrap_or(NOTES - 1);
        self.notes[..=replaced].rotate_right(1);
        self.notes[0] = Some((note, Complex32::cis(TAU * (heard - note))));
        let points = self.notes.iter().flatten().map(|(_, point)| point);
        let count = points.clone().count();
        let mean = points.sum::<Complex32>() / count as f32;
        let (middle, scatter) = (
            mean.arg() / TAU,
            (-2.0 * mean.norm().min(1.0).ln()).sqrt() / TAU,
        );
        if count < FEWEST_NOTES || scatter > WIDEST_SCATTER {
            return;
        }
        // A player's own intonation is no other tuning, so the mean has to be beyond its doubt.
        let doubt = 2.5 * scatter / ((count - 1) as f32).sqrt();
        let wanted = if middle.abs() > NEAREST_SEMITONES.max(doubt) {
            middle
        } else {
            0.0
        };
        if (wanted - self.semitones).abs() > (0.5 * NEAREST_SEMITONES).max(doubt.min(wanted.abs()))
        {
            self.semitones = wanted;
        }
    }
}
