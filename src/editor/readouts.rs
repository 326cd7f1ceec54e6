//! Values as the editor writes them, and as it reads them when they are typed.

use crate::params::{Param, ResonatorParams};

pub fn is_pan(param: Param) -> bool {
    param == Param::Pan || ResonatorParams::STRINGS.iter().any(|it| it.pan == param)
}

/// What a text field starts with.
pub fn typable(param: Param, value: f32) -> String {
    if is_pan(param) {
        readout(param, value)
    } else {
        param.spec().format(value)
    }
}

/// Reads a typed value. A pan may also be `L`, `C` or `R`, with a percentage of the way to that side.
pub fn read(param: Param, text: &str, shown: f32) -> Result<f32, String> {
    let side = |text: &str| {
        let amount = text.trim_matches(['l', 'r', '%', ' ']);
        let amount: f32 = if amount.is_empty() {
            100.0
        } else {
            amount.replace(',', ".").parse().ok()?
        };
        let is = |side| text.contains(side) && amount >= 0.0;
        (is('l') != is('r')).then(|| 50.0 + if is('l') { -0.5 } else { 0.5 } * amount)
    };
    match text.trim().to_lowercase().as_str() {
        "c" if is_pan(param) => Ok(50.0),
        text if is_pan(param)
            && let Some(value) = side(text) =>
        {
            Ok(value)
        }
        _ => param
            .spec()
            .parse_beside(text, shown)
            .map_err(|error| error.to_string()),
    }
}

/// A value as the editor writes it, with a true minus sign.
pub fn readout(param: Param, value: f32) -> String {
    if param == Param::OctaveBelow && value == 0.0 {
        return "Off".to_owned();
    }
    if is_pan(param) {
        return match (2.0 * (value - 50.0)).round() {
            0.0 => "C".to_owned(),
            left @ ..0.0 => format!("L {}", -left),
            right => format!("R {right}"),
        };
    }
    let text = param.spec().format(value);
    match text.strip_prefix('-') {
        Some(rest) => format!("−{}", rest.replace("inf", "∞")),
        None => text,
    }
}

/// A frequency to four digits.
pub fn hertz(hertz: f32) -> String {
    match hertz {
        ..100.0 => format!("{hertz:.2} Hz"),
        ..1000.0 => format!("{hertz:.1} Hz"),
        _ => format!("{hertz:.0} Hz"),
    }
}

/// A time to two digits.
pub fn seconds(seconds: f32) -> String {
    match seconds {
        ..1.0 => format!("{:.0} ms", seconds * 1e3),
        ..10.0 => format!("{seconds:.1} s"),
        _ => format!("{seconds:.0} s"),
    }
}

/// A whole number with its sign.
pub fn signed(number: f32) -> String {
    match number.round() as i32 {
        0 => "0".to_owned(),
        whole @ 1.. => format!("+{whole}"),
        whole => format!("−{}", whole.unsigned_abs()),
    }
}
