//! What one MIDI channel has last been told.

use super::registered::{Selection, Value};
use super::sound_controllers::SoundControllers;
use crate::params::MpeSlide;
use crate::performance::controller as cc;

/// The times of a portamento at the two ends of CC 5, between which it grows in equal ratios.
const PORTAMENTO_SECONDS: [f32; 2] = [0.005, 2.0];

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
    /// The gain of CC 2. Many files set it to zero and never move it, so it is `None` until it has
    /// been above zero.
    pub breath: Option<f32>,
    pub sound: SoundControllers,
    /// CC 91, as a factor on the preset's reverb.
    pub reverb: f32,
    /// The switch, the time once CC 5 has come, and the key that CC 84 has named for the next note.
    pub portamento: bool,
    pub portamento_seconds: Option<f32>,
    pub portamento_key: Option<u8>,
    /// The pan runs from −1 (left) to 1.
    pub pan: f32,
    /// CC 68, which slurs the next notes.
    pub legato: bool,
    pub sostenuto: bool,
    /// A bit for each key that was down when the sostenuto pedal was last pressed.
    pub caught_keys: u128,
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
        breath: None,
        sound: SoundControllers::NEUTRAL,
        reverb: 1.0,
        portamento: false,
        portamento_seconds: None,
        portamento_key: None,
        pan: 0.0,
        legato: false,
        sostenuto: false,
        caught_keys: 0,
        wheel: 0.0,
        pressure: 0.0,
        sustain: 0.0,
        soft: 0.0,
    };

    /// Follows a controller that concerns this channel alone, and ignores any other.
    pub fn control(&mut self, number: u8, data: u8) {
        let value = f32::from(data);
        let amount = value / 127.0;
        let over_rest = value / f32::from(cc::resting_value(number));
        let from_middle = (value - 64.0) / 64.0;
        match number {
            cc::MOD_WHEEL => self.wheel = amount,
            cc::BREATH if data > 0 || self.breath.is_some() => {
                self.breath = Some(amount * amount.sqrt())
            }
            // The square of a value is General MIDI's curve of 40·log₁₀.
            cc::VOLUME => self.volume = over_rest.powi(2),
            cc::EXPRESSION => self.expression = amount.powi(2),
            // Both 0 and 1 are hard left, which puts 64 in the very middle.
            cc::PAN => self.pan = ((value - 64.0) / 63.0).max(-1.0),
            cc::SUSTAIN => self.sustain = amount,
            cc::SOSTENUTO => self.sostenuto = data >= 64,
            cc::LEGATO => self.legato = data >= 64,
            cc::SOFT_PEDAL => self.soft = amount,
            cc::HARMONIC_INTENSITY => self.sound.intensity = from_middle,
            cc::RELEASE_TIME => self.sound.release = from_middle,
            cc::ATTACK_TIME => self.sound.attack = from_middle,
            cc::SLIDE => (self.slide, self.sound.brightness) = (Some(data), from_middle),
            cc::REVERB => self.reverb = over_rest,
            cc::PORTAMENTO => self.portamento = data >= 64,
            cc::PORTAMENTO_TIME => {
                let [shortest, longest] = PORTAMENTO_SECONDS;
                self.portamento_seconds = Some(shortest * (longest / shortest).powf(amount));
            }
            // A host that sends every controller's default does not mean a glide from key 0.
            cc::PORTAMENTO_CONTROL => self.portamento_key = (data > 0).then_some(data),
            cc::NRPN_FINE | cc::NRPN_COARSE | cc::RPN_FINE | cc::RPN_COARSE => {
                self.selection.follow(number, data)
            }
            _ => {}
        }
    }

    /// CC 121 as RP-015 has it: the mix, the sound controllers and the parameters' values stay.
    pub fn reset_controllers(&mut self) {
        *self = Self {
            slide: self.slide,
            sound: self.sound,
            reverb: self.reverb,
            portamento_seconds: self.portamento_seconds,
            volume: self.volume,
            pan: self.pan,
            ..self.registered_only()
        };
    }

    /// A channel at rest, with the values of this one's RPN 0, 1 and 2.
    pub fn registered_only(&self) -> Self {
        Self {
            bend_range: self.bend_range,
            fine_tuning: self.fine_tuning,
            coarse_tuning: self.coarse_tuning,
            ..Self::AT_REST
        }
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
