//! Values as text.

use super::{Range, Spec, Taper, Unit, note_name};

/// How much of a number is written: so many significant digits, but no more than so many decimals.
#[derive(Clone, Copy)]
struct Precision {
    digits: i32,
    decimals: i32,
}

impl Precision {
    /// Far finer than hearing, yet coarse enough to drop the noise of a host's 32-bit arithmetic.
    const STORED: Self = Self {
        digits: 6,
        decimals: 5,
    };

    fn shown(range: Range) -> Self {
        let (digits, decimals) = match range {
            // The concert pitch, where a hundredth of a hertz is 0.04 cent.
            Range::Continuous {
                unit: Unit::Hertz,
                taper: Taper::Linear,
                ..
            } => (5, 2),
            _ => match range.unit() {
                Unit::Seconds => (3, 4),
                Unit::Hertz | Unit::None => (3, 3),
                Unit::Semitones => (3, 2),
                _ => (3, 1),
            },
        };
        Self { digits, decimals }
    }

    fn round(self, value: f64) -> f64 {
        let magnitude = value.abs().max(1e-9).log10().floor() as i32;
        round_to(value, self.decimals.min(self.digits - 1 - magnitude))
    }
}

fn round_to(value: f64, decimals: i32) -> f64 {
    let scale = 10f64.powi(decimals.abs());
    let rounded = if decimals < 0 {
        (value / scale).round() * scale
    } else {
        (value * scale).round() / scale
    };
    // Adding zero turns −0 into 0.
    rounded + 0.0
}

impl Spec {
    /// A value with its unit, as short as a knob's readout should be.
    pub fn format(&self, value: f32) -> String {
        self.write(value, Precision::shown(self.range))
    }

    /// A value with its unit and with the digits that a preset keeps.
    pub fn format_precisely(&self, value: f32) -> String {
        self.write(value, Precision::STORED)
    }

    /// What the parameter accepts, such as `50 ms to 30 s` or `Off, On`.
    pub fn describe_range(&self) -> String {
        let (min, max) = self.range.bounds();
        match (self.range, self.range.unit()) {
            (Range::Choice(names), _) => names.join(", "),
            (_, Unit::DecibelsOrOff) => format!("{min} dB (off) to {}", self.format(max)),
            (_, Unit::Key) => format!(
                "{} ({min}) to {} ({max})",
                self.format(min),
                self.format(max)
            ),
            _ => format!("{} to {}", self.format(min), self.format(max)),
        }
    }

    fn write(&self, value: f32, precision: Precision) -> String {
        let value = self.clamp(value);
        if let Range::Choice(names) = self.range {
            return names[value as usize].to_owned();
        }
        // Rounded before the unit is chosen, or 0.9999 s would be "1000 ms" and read back as "1 s".
        let value = precision.round(f64::from(value));
        let (value, symbol) = match self.range.unit() {
            Unit::Key => return note_name(value as i32),
            Unit::None => return value.to_string(),
            Unit::DecibelsOrOff if value <= f64::from(self.range.bounds().0) => {
                return "-inf dB".to_owned();
            }
            Unit::Decibels | Unit::DecibelsOrOff => (value, "dB"),
            Unit::Seconds if value < 1.0 => (value * 1e3, "ms"),
            Unit::Seconds => (value, "s"),
            Unit::Milliseconds => (value, "ms"),
            Unit::Hertz if value >= 1e3 => (value / 1e3, "kHz"),
            Unit::Hertz => (value, "Hz"),
            Unit::Percent => (value, "%"),
            Unit::Cents => (value, "ct"),
            Unit::Semitones => (value, "st"),
        };
        format!("{} {symbol}", round_to(value, Precision::STORED.decimals))
    }
}
