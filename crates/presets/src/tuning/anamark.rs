//! AnaMark tunings (`.tun`), which give every key its pitch.

use tautline_engine::dsp::pitch::{USUAL_A4_HERTZ, hertz_to_pitch};
use tautline_engine::sound::KeyPitches;

use super::lines::{Line, MAX_CENTS, decimal, frequency, missing};
use crate::error::Fault;

const WHOLE_CENTS: &str = "[tuning]";
const EXACT_CENTS: &str = "[exacttuning]";
const FORMULAS: &str = "[functionaltuning]";
const BEGIN: &str = "[scalebegin]";
const END: &str = "[scaleend]";

/// The cents above the base frequency, for the keys that a section lists.
type Listed = [Option<f64>; 128];

pub fn is_anamark(text: &str) -> bool {
    lines(text).any(|line| [WHOLE_CENTS, EXACT_CENTS, FORMULAS, BEGIN].contains(&&*id(line.text)))
}

/// Of a file with several tunings, the first is read.
pub fn parse(text: &str) -> Result<KeyPitches, Fault> {
    let (mut whole, mut exact): (Listed, Listed) = ([None; 128], [None; 128]);
    let (mut section, mut is_open, mut base_pitch) = (String::new(), false, 0.0);
    for line in lines(text) {
        if line.text.starts_with('[') {
            section = id(line.text);
            match &*section {
                BEGIN => is_open = true,
                END => {
                    is_open = false;
                    break;
                }
                _ => {}
            }
            continue;
        }
        let listed = match &*section {
            WHOLE_CENTS => &mut whole,
            EXACT_CENTS => &mut exact,
            _ => continue,
        };
        let not_an_entry = || line.is_not("an entry such as note 69=6900, for a key from 0 to 127");
        let (name, value) = line.text.split_once('=').ok_or_else(not_an_entry)?;
        let (name, value) = (id(name), value.trim());
        if let Some(key) = name.strip_prefix("note") {
            let key = key.parse::<usize>().ok();
            let entry = key.and_then(|key| listed.get_mut(key));
            let cents = decimal(value).filter(|cents| cents.abs() <= MAX_CENTS);
            let (entry, cents) = entry.zip(cents).ok_or_else(not_an_entry)?;
            *entry = Some(cents);
        } else if name == "basefreq" && section == EXACT_CENTS {
            let hertz =
                frequency(value).ok_or_else(|| line.is_not("a base frequency, in hertz"))?;
            base_pitch = hertz_to_pitch(hertz, USUAL_A4_HERTZ);
        }
    }
    if is_open {
        return Err(missing(text, "[Scale End]"));
    }
    let cents = match exact.iter().rposition(Option::is_some) {
        Some(highest) => repeated_above(highest, completed(exact)),
        None if whole.iter().any(Option::is_some) || base_pitch != 0.0 => completed(whole),
        None => {
            return Err(Fault::new(
                "lists no notes under [Tuning] or [Exact Tuning]; formulas are not read",
            ));
        }
    };
    Ok(KeyPitches(
        cents.map(|cents| Some(base_pitch + cents / 100.0)),
    ))
}

/// A key that is not listed is equal-tempered.
fn completed(listed: Listed) -> [f64; 128] {
    std::array::from_fn(|key| listed[key].unwrap_or(100.0 * key as f64))
}

/// An exact tuning may list one period alone, which ends at its highest key.
fn repeated_above(highest: usize, mut cents: [f64; 128]) -> [f64; 128] {
    if highest > 0 {
        let period = cents[highest] - cents[0];
        for key in highest + 1..cents.len() {
            cents[key] = cents[key - highest] + period;
        }
    }
    cents
}

/// The lines that say something, without their comments.
fn lines(text: &str) -> impl Iterator<Item = Line<'_>> {
    let all = (1..).zip(text.lines()).map(|(number, line)| Line {
        number,
        text: line.split(';').next().unwrap_or_default().trim(),
    });
    all.filter(|line| !line.is_blank())
}

/// Letter case and spaces do not count in the names of sections and entries.
fn id(name: &str) -> String {
    name.split_whitespace().collect::<String>().to_lowercase()
}
