//! The spectrum of a pluck or a hammer's blow with its notches filled in, so that one can be divided
//! by another. No real string has notches as deep as the comb's either.

use std::f32::consts::TAU;

use super::hammer::{self, Rebound};
use super::shaper::STAGES;
use super::{Excitation, pluck};
use crate::dsp::filter::Shelf;
use crate::dsp::math::ROUNDER;
use crate::dsp::swell;
use crate::params::{Exciter as Model, Patch};

/// The power at the bottom of the comb's notches, whose peaks have four.
const SHALLOWEST: f32 = 0.3;

pub struct Contour {
    shelves: [Shelf; STAGES],
    comb_seconds: f32,
    rebound: Rebound,
}

impl Contour {
    /// Any exciter but the hammer counts as a pluck.
    pub fn new(patch: &Patch, excitation: &Excitation) -> Self {
        let patch = &excitation.technique.patch(patch);
        let (shelves, rebound) = match patch.exciter() {
            Model::Hammer => hammer::shape(patch, excitation),
            _ => (pluck::shelves(patch, excitation), Rebound::default()),
        };
        Self {
            shelves,
            comb_seconds: excitation.position(patch) / excitation.hertz,
            rebound,
        }
    }

    /// The amplitudes, up to a common factor. Many at once are computed in vectors.
    pub fn at<const N: usize>(&self, frequencies: &[f32; N]) -> [f32; N] {
        let second = self.rebound.strength;
        let third = second * second;
        let apart = 1.0 + second * second + third * third;
        let together = (1.0 + second + third).powi(2);
        let mut powers = [0.0; N];
        for (power, hertz) in powers.iter_mut().zip(frequencies) {
            // The square of a sine is near enough to a smooth step over its distance from a notch.
            let turns = hertz * self.comb_seconds;
            let away = 2.0 * (turns - ((turns + ROUNDER) - ROUNDER)).abs();
            let comb = 4.0 * swell(away) + SHALLOWEST * turns.min(1.0);
            // The rebounds add up only in the lowest partials.
            let lag = TAU * hertz * self.rebound.seconds;
            *power = comb * (apart + (together - apart) / (1.0 + lag * lag));
        }
        for shelf in &self.shelves {
            for (power, hertz) in powers.iter_mut().zip(frequencies) {
                *power *= shelf.power_at(*hertz);
            }
        }
        powers.iter_mut().for_each(|power| *power = power.sqrt());
        powers
    }
}
