//! Values as a musician types them.

use super::notes::named_key;
use super::{Range, Spec, Unit, ValueError, plain_minus};

impl Spec {
    /// Reads a bare number in the parameter's unit, a number with a unit, a note's name or a
    /// choice. A value outside the range is refused.
    pub fn parse(&self, text: &str) -> Result<f32, ValueError> {
        let value = self.read(text)?;
        if !self.contains(value) {
            Err(self.refuse(text, "is out of range"))
        } else if self.range.is_stepped() && value.fract() != 0.0 {
            Err(self.refuse(text, "is not a whole number"))
        } else {
            Ok(value)
        }
    }

    /// Like [`Spec::parse`], but takes the nearest value that the parameter can have.
    pub fn parse_clamped(&self, text: &str) -> Result<f32, ValueError> {
        self.read(text).map(|value| self.clamp(value))
    }

    /// Like [`Spec::parse_clamped`], for a control that shows the value `shown`. A bare number is in
    /// the unit that it shows, so 250 is milliseconds beside "180 ms". A number that would then be
    /// absurd, as 2500 is beside "6 kHz", is in the control's other unit.
    pub fn parse_beside(&self, text: &str, shown: f32) -> Result<f32, ValueError> {
        /// A value is absurd if it is beyond the range by more than this factor.
        const ABSURD: f32 = 4.0;
        let mut units = match self.range.unit() {
            Unit::Seconds => ["s", "ms"],
            Unit::Hertz => ["Hz", "kHz"],
            _ => return self.parse_clamped(text),
        };
        if self.format(shown).ends_with(units[1]) {
            units.reverse();
        }
        if !text
            .trim_end()
            .ends_with(|last: char| last.is_ascii_digit() || last == '.')
        {
            return self.parse_clamped(text);
        }
        let (min, max) = self.range.bounds();
        match units.map(|unit| self.read(&format!("{text} {unit}"))) {
            [Ok(value), Ok(other)]
                if !(min / ABSURD..=max * ABSURD).contains(&value) && self.contains(other) =>
            {
                Ok(other)
            }
            [Ok(value), _] => Ok(self.clamp(value)),
            [Err(_), _] => self.parse_clamped(text),
        }
    }

    fn contains(&self, value: f32) -> bool {
        let (min, max) = self.range.bounds();
        (min..=max).contains(&value)
    }

    fn refuse(&self, text: &str, reason: &str) -> ValueError {
        let (id, range) = (self.id, self.describe_range());
        ValueError(format!("{:?} {reason}: {id} takes {range}", text.trim()))
    }

    fn read(&self, text: &str) -> Result<f32, ValueError> {
        let plain = simplify(text);
        let unreadable = || self.refuse(text, "is not understood");
        if let Range::Choice(names) = self.range {
            return choice(names, &plain).ok_or_else(|| self.refuse(text, "is not a choice"));
        }
        let unit = self.range.unit();
        if let Some(value) = self.named_value(&plain) {
            return Ok(value);
        }
        let number = plain.trim_end_matches(|c: char| !c.is_ascii_digit() && c != '.');
        let factor = factor(unit, &plain[number.len()..]).ok_or_else(unreadable)?;
        let scaled = |number: String| Some((number.parse::<f64>().ok()? * factor) as f32);
        let grouped = is_grouped(number)
            .then(|| scaled(number.replace(',', "")))
            .flatten()
            .filter(|&value| self.contains(value));
        match (scaled(number.replace(',', ".")), grouped) {
            (Some(decimal), Some(grouped)) if self.contains(decimal) => {
                let [decimal, grouped] = [decimal, grouped].map(|value| self.format(value));
                Err(self.refuse(text, &format!("could be {decimal} or {grouped}")))
            }
            (decimal, grouped) => grouped.or(decimal).ok_or_else(unreadable),
        }
    }

    fn named_value(&self, plain: &str) -> Option<f32> {
        let bottom = Some(self.range.bounds().0);
        match (self.range.unit(), plain.trim_end_matches("db")) {
            (Unit::Key, _) => named_key(plain).map(|key| key as f32),
            (Unit::Decibels | Unit::DecibelsOrOff, "-inf" | "-infinity" | "-∞") => bottom,
            (Unit::DecibelsOrOff, "off") => bottom,
            _ => None,
        }
    }
}

/// Lower case, without spaces, and with a plain minus sign.
fn simplify(text: &str) -> String {
    let unspaced: String = text.split_whitespace().collect();
    plain_minus(&unspaced).to_lowercase()
}

/// Whether a comma may separate thousands, as in `12,000`.
fn is_grouped(number: &str) -> bool {
    number.split_once(',').is_some_and(|(thousands, rest)| {
        let units = rest.split('.').next().unwrap_or(rest);
        !thousands.is_empty() && !thousands.starts_with(['0', '-']) && units.len() == 3
    })
}

/// What a number with this suffix is multiplied by to be in `unit`.
fn factor(unit: Unit, suffix: &str) -> Option<f64> {
    Some(match (unit, suffix) {
        (_, "")
        | (Unit::Percent, "%")
        | (Unit::Seconds, "s" | "sec" | "second" | "seconds")
        | (Unit::Milliseconds, "ms" | "msec")
        | (Unit::Hertz, "hz")
        | (Unit::Decibels | Unit::DecibelsOrOff, "db")
        | (Unit::Cents, "c" | "ct" | "cts" | "cent" | "cents" | "¢")
        | (Unit::Semitones, "st" | "semi" | "semis" | "semitone" | "semitones") => 1.0,
        (Unit::Seconds, "ms" | "msec") => 1e-3,
        (Unit::Semitones, "ct" | "cent" | "cents") => 1e-2,
        (Unit::Milliseconds, "s" | "sec") | (Unit::Hertz, "k" | "khz") => 1e3,
        (Unit::Semitones, "oct" | "octave" | "octaves") => 12.0,
        _ => return None,
    })
}

fn choice(names: &[&str], plain: &str) -> Option<f32> {
    let bare = |text: &str| simplify(text).replace(['-', '_'], "");
    let wanted = match (names, plain) {
        (["Off", "On"], "0" | "false" | "no") => "off".to_owned(),
        (["Off", "On"], "1" | "true" | "yes") => "on".to_owned(),
        _ => bare(plain),
    };
    let index = names.iter().position(|name| bare(name) == wanted)?;
    Some(index as f32)
}
