//! A note's own controls, as the host last set them.

use super::Offsets;
use super::event::Expression;

/// Each value has the unit of its [`Expression`], but the brightness is an offset from the patch's,
/// and the swell is a gain.
#[derive(Clone, Copy, Debug)]
pub struct Expressions {
    pub tuning: f32,
    pub volume: f32,
    pub swell: f32,
    pub pan: f32,
    pub brightness: f32,
    pub vibrato: f32,
    pub pressure: f32,
    /// The brightness as it was sent, or 0.
    pub slide: f32,
    pub offsets: Offsets,
}

impl Expressions {
    pub const NEUTRAL: Self = Self {
        tuning: 0.0,
        volume: 1.0,
        swell: 1.0,
        pan: 0.0,
        brightness: 0.0,
        vibrato: 0.0,
        pressure: 0.0,
        slide: 0.0,
        offsets: Offsets::NONE,
    };

    /// A value that is not a number is ignored.
    pub fn set(&mut self, expression: Expression) {
        let (place, value, low, high) = match expression {
            Expression::Tuning(semitones) => (&mut self.tuning, semitones, -120.0, 120.0),
            Expression::Volume(gain) => (&mut self.volume, gain, 0.0, 4.0),
            Expression::Swell(amount) => (&mut self.swell, amount * amount.abs().sqrt(), 0.0, 1.0),
            Expression::Pan(pan) => (&mut self.pan, pan, -1.0, 1.0),
            Expression::Brightness(amount) => (&mut self.brightness, amount - 0.5, -0.5, 0.5),
            Expression::Vibrato(amount) => (&mut self.vibrato, amount, 0.0, 1.0),
            Expression::Pressure(amount) => (&mut self.pressure, amount, 0.0, 1.0),
            Expression::Offset(param, travel) => {
                if param.is_modulated_by_note() && !travel.is_nan() {
                    self.offsets.set(param, travel.clamp(-1.0, 1.0));
                }
                return;
            }
        };
        if !value.is_nan() {
            *place = value.clamp(low, high);
            if let Expression::Brightness(_) = expression {
                self.slide = self.brightness + 0.5;
            }
        }
    }
}
