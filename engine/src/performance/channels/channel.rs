//! What one MIDI channel has last been told.

use super::registered::{Selection, Value};
use crate::patch::MpeSlide;
use crate::performance::controller as cc;

/// The value of CC 7 that leaves the level alone, and at which General MIDI starts.
const UNITY_VOLUME: f32 = 100.0;

#[derive(Clone, Copy)]
pub struct Channel {
    /// The pitch wheel, from −1 to 1.
    pub bend: f32,
    /// The range that RPN 0 has set. Until it has, the patch's range holds.
    pub bend_range: Option<Value>,
    pub fine_tuning: Value,
    pub coarse_tuning: Value,
    pub selection: Selection,
    /// CC 74, once it has come.
    pub slide: Option<u8>,
    /// The gains of CC 7 and CC 11.
    pub volume: f32,
    pub expression: f32,
    /// The gain of CC 2, which only a bow follows.
    pub breath: f32,
    /// From −1 (left) to 1.
    pub pan: f32,
    pub sostenuto: bool,
    // The rest run from 0 to 1.
    pub wheel: f32,
    pub pressure: f32,
    pub sustain: f32,
    pub soft: f32,
}

impl Channel {
    pub const AT_REST: Self = Self {
        bend: 0.0,
        bend_range: None,
        fine_tuning: Value::CENTRE,
        coarse_tuning: Value::CENTRE,
        selection: Selection::NONE,
        slide: None,
        volume: 1.0,
        expression: 1.0,
        breath: 1.0,
        pan: 0.0,
        sostenuto: false,
        wheel: 0.0,
        pressure: 0.0,
        sustain: 0.0,
        soft: 0.0,
    };

    /// Follows a controller that concerns this channel alone, and ignores any other.
    pub fn control(&mut self, number: u8, data: u8) {
        let value = f32::from(data);
        let amount = value / 127.0;
        match number {
            cc::MOD_WHEEL => self.wheel = amount,
            cc::BREATH => self.breath = amount * amount.sqrt(),
            // The square of a value is General MIDI's curve of 40·log₁₀.
            cc::VOLUME => self.volume = (value / UNITY_VOLUME).powi(2),
            cc::EXPRESSION => self.expression = amount.powi(2),
            // Both 0 and 1 are hard left, which puts 64 in the very middle.
            cc::PAN => self.pan = ((value - 64.0) / 63.0).max(-1.0),
            cc::SUSTAIN => self.sustain = amount,
            cc::SOSTENUTO => self.sostenuto = data >= 64,
            cc::SOFT_PEDAL => self.soft = amount,
            cc::SLIDE => self.slide = Some(data),
            cc::NRPN_FINE | cc::NRPN_COARSE | cc::RPN_FINE | cc::RPN_COARSE => {
                self.selection.follow(number, data)
            }
            _ => {}
        }
    }

    /// CC 121 as RP-015 has it: the mix, the sound controllers and the parameters' values stay.
    pub fn reset_controllers(&mut self) {
        *self = Self {
            bend_range: self.bend_range,
            fine_tuning: self.fine_tuning,
            coarse_tuning: self.coarse_tuning,
            slide: self.slide,
            volume: self.volume,
            pan: self.pan,
            ..Self::AT_REST
        };
    }

    /// How far the channel moves its notes: the pitch wheel over `range`, plus its fine and coarse tuning.
    #[inline]
    pub fn semitones(&self, range: f32) -> f32 {
        let from_centre = |value: Value| f32::from(value.coarse) - 64.0;
        let fine = from_centre(self.fine_tuning) + f32::from(self.fine_tuning.fine) / 128.0;
        self.bend * range + (from_centre(self.coarse_tuning) + fine / 64.0)
    }

    pub fn gain(&self) -> f32 {
        self.volume * self.expression
    }

    /// What CC 74 adds to the patch's brightness: nothing at rest, and a half at its top.
    pub fn brightness(&self, rest: MpeSlide) -> f32 {
        self.slide.map_or(0.0, |data| match rest {
            MpeSlide::Centred => (f32::from(data) - 64.0) / 128.0,
            MpeSlide::FromZero => f32::from(data) / 254.0,
        })
    }
}
