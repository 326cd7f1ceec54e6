//! Reading the preset format, with the line of every error.

use std::fmt::Display;

use toml::Spanned;
use toml::de::{DeString, DeTable, DeValue};

use super::{FORMAT, Preset};
use crate::patch::error::{Fault, FileError, excerpt};
use crate::patch::lookup::{same_name, suggestion};
use crate::patch::params::Mode;
use crate::patch::tuning::Tuning;
use crate::patch::voicing::Voicing;

const FIELDS: [&str; 11] = [
    "format",
    "mode",
    "name",
    "category",
    "description",
    "steps",
    "drawing",
    "values",
    "scale",
    "keymap",
    "voicing",
];

/// A key and its value, with the file that they stand in.
#[derive(Clone, Copy)]
struct Entry<'a> {
    source: &'a str,
    key: &'a Spanned<DeString<'a>>,
    value: &'a DeValue<'a>,
}

/// Fills in `preset` from `text`.
pub fn preset(text: &str, mut preset: Preset) -> Result<Preset, Fault> {
    let document = DeTable::parse(text).map_err(|error| syntax_fault(text, &error))?;
    let entries = entries(text, document.get_ref())?;
    // The version comes first, since a newer format may differ in anything else.
    let format = read_format(find(&entries, "format"))?;
    if format == 1 {
        start_from_format_1(&mut preset);
    }
    if let Some(entry) = find(&entries, "mode") {
        check_mode(entry, preset.mode)?;
    }
    // The voicing comes before the values, as it gives some of them other defaults.
    let is_voicing = |entry: &Entry| entry.value.is_table() && entry.name() == "voicing";
    if let Some(entry) = entries.iter().copied().find(is_voicing) {
        let voicing = read_voicing(entry, preset.mode)?;
        voicing.restore_controls(&mut preset.patch);
        preset.voicing = Some(voicing);
    }
    for entry in entries.into_iter().filter(|entry| !is_voicing(entry)) {
        match entry.name().as_str() {
            "format" | "mode" => {}
            "name" if entry.line_of_text()?.is_empty() => {}
            "name" => preset.name = entry.line_of_text()?,
            "category" => preset.category = entry.line_of_text()?,
            "description" => preset.description = entry.line_of_text()?,
            "steps" => preset.steps = entry.text()?.parse().map_err(|e| entry.fault(e))?,
            "drawing" => preset.drawing = entry.text()?.parse().map_err(|e| entry.fault(e))?,
            "values" => read_values(entry, format, &mut preset)?,
            "scale" => read_source(entry, &mut preset.tuning, Tuning::set_scale)?,
            "keymap" => read_source(entry, &mut preset.tuning, Tuning::set_keymap)?,
            name if preset.mode.param(name).is_ok() => {
                return Err(entry.fault(format!("{name} belongs below a line with [values]")));
            }
            _ => return Err(entry.unknown(&FIELDS)),
        }
    }
    Ok(preset)
}

/// Gives the parameters of the sound that format 1 lacked the values that leave it as it was.
fn start_from_format_1(preset: &mut Preset) {
    for param in preset.mode.params().filter(|param| !param.is_setup()) {
        if let Some(value) = param.format_1_value() {
            preset.patch.set(param, value);
        }
    }
}

fn read_format(entry: Option<Entry>) -> Result<i64, Fault> {
    let entry = entry.ok_or_else(|| {
        Fault::at(
            1,
            format!("this is not a Tautline preset, which begins with \"format = {FORMAT}\""),
        )
    })?;
    match entry.text()?.trim().parse::<i64>() {
        Ok(format @ 1..=FORMAT) => Ok(format),
        Ok(format @ 1..) => Err(entry.fault(format!(
            "this preset has the newer format {format}, and this release reads up to {FORMAT}; \
             update Tautline to open it"
        ))),
        _ => Err(entry.fault(format!("the format is a whole number, such as {FORMAT}"))),
    }
}

fn check_mode(entry: Entry, wanted: Mode) -> Result<(), Fault> {
    let id = entry.text()?;
    match Mode::ALL.into_iter().find(|mode| same_name(mode.id(), &id)) {
        Some(mode) if mode == wanted => Ok(()),
        Some(mode) => Err(entry.fault(format!(
            "this preset is for the {}, not the {}",
            mode.id(),
            wanted.id()
        ))),
        None => Err(entry.fault("the mode is \"instrument\" or \"effect\"")),
    }
}

fn read_values(table: Entry, format: i64, preset: &mut Preset) -> Result<(), Fault> {
    for entry in table.children()? {
        let param = preset
            .mode
            .param(entry.key.get_ref())
            .map_err(|e| entry.fault(e))?;
        let value = param
            .spec()
            .parse(&entry.text()?)
            .map_err(|e| entry.fault(e))?;
        preset.patch.set(param, value);
        // Format 1 was saved with every value that it had, so a default there is nobody's choice.
        let is_incidental =
            format == 1 && param.format_1_value().is_none() && value == param.spec().default;
        if param.is_setup() && !is_incidental {
            preset.setup.insert(param);
        }
    }
    Ok(())
}

fn read_source(
    table: Entry,
    tuning: &mut Tuning,
    set: fn(&mut Tuning, &str, &str) -> Result<(), FileError>,
) -> Result<(), Fault> {
    let (mut name, mut text) = (table.name(), None);
    for entry in table.children()? {
        match entry.name().as_str() {
            "name" => name = entry.text()?,
            "text" => text = Some(entry),
            _ => return Err(entry.unknown(&["name", "text"])),
        }
    }
    let text = text.ok_or_else(|| table.fault(format!("[{}] has no text", table.name())))?;
    set(tuning, &name, &text.text()?).map_err(|error| text.fault(format!("in {error}")))
}

/// A voicing with its text, or one of the factory's by its name alone.
fn read_voicing(table: Entry, mode: Mode) -> Result<Voicing, Fault> {
    if mode == Mode::Effect {
        return Err(table.fault("the effect takes no voicing"));
    }
    let (mut name, mut text) = (String::new(), None);
    for entry in table.children()? {
        match entry.name().as_str() {
            "name" => name = entry.line_of_text()?,
            "text" => text = Some(entry),
            _ => return Err(entry.unknown(&["name", "text"])),
        }
    }
    let Some(text) = text else {
        return Voicing::factory_named(&name).cloned().ok_or_else(|| {
            let hint = suggestion(&name, Voicing::factory().iter().map(Voicing::name));
            let name = excerpt(&name);
            table.fault(format!(
                "[voicing] has no text, and {name} is not built in{hint}"
            ))
        });
    };
    Voicing::parse(&name, &text.text()?).map_err(|fault| {
        // The text begins on the line after its opening quotes.
        let start = line_at(text.source, text.key.span().start);
        let cause = format!("in the voicing, {}", fault.cause);
        Fault::at(start + fault.line.unwrap_or(0), cause)
    })
}

fn syntax_fault(text: &str, error: &toml::de::Error) -> Fault {
    let line = line_at(text, error.span().map_or(0, |span| span.start));
    let found = text.lines().nth(line - 1).unwrap_or_default().trim();
    let hint = match found.split_once('=') {
        Some((_, value))
            if !value.contains(['"', '\'']) && value.trim().parse::<f64>().is_err() =>
        {
            "; put the value in straight quotes, as in decay = \"0,5 s\""
        }
        _ => "",
    };
    Fault::at(
        line,
        format!("{} is not TOML ({}){hint}", excerpt(found), error.message()),
    )
}

fn line_at(text: &str, offset: usize) -> usize {
    1 + text
        .bytes()
        .take(offset)
        .filter(|&byte| byte == b'\n')
        .count()
}

fn find<'a>(entries: &[Entry<'a>], name: &str) -> Option<Entry<'a>> {
    entries.iter().copied().find(|entry| entry.name() == name)
}

/// A table's entries in the file's order.
fn entries<'a>(source: &'a str, table: &'a DeTable<'a>) -> Result<Vec<Entry<'a>>, Fault> {
    let entry = |(key, value): (_, &'a Spanned<_>)| Entry {
        source,
        key,
        value: value.get_ref(),
    };
    let mut entries: Vec<Entry> = table.iter().map(entry).collect();
    entries.sort_by_key(|entry| entry.key.span().start);
    // TOML finds a repeated key only if it is spelled alike.
    let mut seen = std::collections::HashSet::new();
    match entries.iter().find(|entry| !seen.insert(entry.name())) {
        Some(entry) => Err(entry.fault(format!("{} is given twice", excerpt(&entry.name())))),
        None => Ok(entries),
    }
}

impl<'a> Entry<'a> {
    fn name(self) -> String {
        self.key.get_ref().trim().to_lowercase()
    }

    fn fault(self, cause: impl Display) -> Fault {
        Fault::at(line_at(self.source, self.key.span().start), cause)
    }

    fn unknown(self, known: &[&str]) -> Fault {
        let name = self.name();
        let hint = suggestion(&name, known.iter().copied());
        self.fault(format!("{} is not part of a preset{hint}", excerpt(&name)))
    }

    fn children(self) -> Result<Vec<Self>, Fault> {
        match self.value {
            DeValue::Table(table) => entries(self.source, table),
            _ => Err(self.fault(format!("write [{}] on a line of its own", self.name()))),
        }
    }

    /// The value as it would be typed, whether or not it stands in quotes.
    fn text(self) -> Result<String, Fault> {
        match self.value {
            DeValue::String(text) => Ok(text.to_string()),
            DeValue::Integer(number) => Ok(number.to_string()),
            DeValue::Float(number) => Ok(number.to_string()),
            DeValue::Boolean(switch) => Ok(switch.to_string()),
            _ => Err(self.fault(format!("{} takes a number, or text in quotes", self.name()))),
        }
    }

    fn line_of_text(self) -> Result<String, Fault> {
        self.text().map(|text| super::one_line(&text))
    }
}
