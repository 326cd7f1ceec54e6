//! How a voice's strings are moving, read from their last period.

use std::f32::consts::{PI, TAU};

use super::design::row;
use super::{VoiceId, Waveguides};
use crate::dsp::CHUNK;

#[derive(Clone, Copy, Debug, Default)]
pub struct Motion {
    /// The amplitude of a sine with the strings' mean energy. Unlike their sum, this does not beat.
    pub amplitude: f32,
    /// The first partial at the bridge is a cosine of this angle at the start of the next chunk.
    pub phase: f32,
}

impl Waveguides {
    /// The amplitude of [`Waveguides::motion`] alone, which is quick enough to read in every span.
    pub fn amplitude(&mut self, voice: VoiceId) -> f32 {
        let (group, lane) = self.places[voice];
        let (group, memory) = (&self.groups[group], self.shared.memory.samples());
        let strings = &group.strings[..group.kind.strings];
        let period = (PI / strings[0].design.now[row::HALF_ANGLE][lane]) as usize;
        let mut energies = [0.0; CHUNK];
        for string in strings {
            for age in (1..=period).rev().step_by(CHUNK) {
                let start = string.rings.start(lane, age as i32) as usize;
                for (energy, sample) in energies.iter_mut().zip(&memory[start..][..age.min(CHUNK)])
                {
                    *energy += sample * sample;
                }
            }
        }
        (2.0 * energies.iter().sum::<f32>() / (period * strings.len()) as f32).sqrt()
    }

    /// The voice has to have sounded. This reads every sample of a period, so it is for the start
    /// of a note and not for every chunk.
    pub fn motion(&mut self, voice: VoiceId) -> Motion {
        let (group, lane) = self.places[voice];
        let group = &self.groups[group];
        let (strings, memory) = (
            &group.strings[..group.kind.strings],
            self.shared.memory.samples(),
        );
        let period = PI / strings[0].design.now[row::HALF_ANGLE][lane];
        let (sin, cos) = (TAU / period).sin_cos();
        let (mut energy, mut sum, mut turn) = (0.0, (0.0, 0.0), (1.0, 0.0));
        for age in 1..=period as i32 {
            turn = (turn.0 * cos - turn.1 * sin, turn.0 * sin + turn.1 * cos);
            for string in strings {
                let sample = memory[string.rings.start(lane, age) as usize];
                energy += sample * sample;
                sum = (sum.0 + sample * turn.0, sum.1 + sample * turn.1);
            }
        }
        Motion {
            amplitude: (2.0 * energy / (period.floor() * strings.len() as f32)).sqrt(),
            phase: f32::atan2(sum.1, sum.0),
        }
    }
}
