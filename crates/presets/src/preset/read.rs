//! Reading the preset format.

use tautline_engine::params::{FORMAT, Mode, excerpt, same_name, suggestion};
use tautline_engine::sound::{Route, Source, Target};
use toml::de::DeTable;

use super::entry::{Entry, entries, find, syntax_fault};
use super::{Family, Preset};
use crate::error::Fault;
use crate::{FileError, RingingInstrument, Tuning, Voicing};

const FIELDS: [&str; 18] = [
    "format",
    "mode",
    "name",
    "family",
    "tags",
    "description",
    "steps",
    "open_strings",
    "frets",
    "drawing",
    "values",
    "scale",
    "keymap",
    "voicing",
    "second_voicing",
    "macros",
    "route",
    "instrument",
];

/// Fills in `preset` from `text`.
pub fn preset(text: &str, preset: Preset) -> Result<Preset, Fault> {
    let document = DeTable::parse(text).map_err(|error| syntax_fault(text, &error))?;
    fill(entries(text, document.get_ref())?, preset)
}

fn fill(entries: Vec<Entry>, mut preset: Preset) -> Result<Preset, Fault> {
    // The version comes first, since a newer format may differ in anything else.
    let format = read_format(find(&entries, "format"))?;
    start_from_format(format, &mut preset);
    if let Some(entry) = find(&entries, "mode") {
        check_mode(entry, preset.mode)?;
    }
    // The voicing comes before the values, as it gives some of them other defaults.
    let is_voicing = |entry: &Entry| entry.is_table() && entry.name() == "voicing";
    if let Some(entry) = entries.iter().copied().find(is_voicing) {
        let voicing = read_voicing(entry, preset.mode)?;
        voicing.restore_controls(&mut preset.patch);
        preset.sound.voicing = Some(voicing);
    }
    let (mut family, mut category) = (None, String::new());
    for entry in entries.into_iter().filter(|entry| !is_voicing(entry)) {
        match entry.name().as_str() {
            "format" | "mode" => {}
            "name" if entry.line_of_text()?.is_empty() => {}
            "name" => preset.name = entry.line_of_text()?,
            "family" => family = Some(read_family(entry, preset.mode)?),
            "tags" => preset.add_tags(&entry.list()?.join(",")),
            "category" => category = entry.line_of_text()?,
            "description" => preset.description = entry.line_of_text()?,
            "steps" => preset.sound.steps = entry.text()?.parse().map_err(|e| entry.fault(e))?,
            "drawing" => {
                preset.sound.drawing = entry.text()?.parse().map_err(|e| entry.fault(e))?
            }
            "open_strings" => preset
                .sound
                .neck
                .set_open_strings(&entry.text()?)
                .map_err(|e| entry.fault(e))?,
            "frets" => preset
                .sound
                .neck
                .set_frets(&entry.text()?)
                .map_err(|e| entry.fault(e))?,
            "second_voicing"
                if preset.sound.voicing.is_none() && preset.mode == Mode::Instrument =>
            {
                return Err(entry.fault("[second_voicing] needs a [voicing] to be blended with"));
            }
            "second_voicing" => {
                preset.sound.second_voicing = Some(read_voicing(entry, preset.mode)?)
            }
            "macros" => preset.sound.macros = read_macros(entry)?,
            "route" => entry
                .items()
                .into_iter()
                .try_for_each(|it| read_route(it, &mut preset))?,
            "instrument" => preset.sound.instrument = Some(read_instrument(entry)?),
            "values" => read_values(entry, format, &mut preset)?,
            "scale" if format == 1 => {
                read_source(entry, &mut preset.sound.tuning, Tuning::set_former_scale)?
            }
            "scale" => read_source(entry, &mut preset.sound.tuning, Tuning::set_scale)?,
            "keymap" => read_source(entry, &mut preset.sound.tuning, Tuning::set_keymap)?,
            name if preset.mode.param(name).is_ok() => {
                return Err(entry.fault(format!("{name} belongs below a line with [values]")));
            }
            _ => return Err(entry.unknown(&FIELDS)),
        }
    }
    // Formats 1 and 2 have a category of any name. One that is no family is kept as a tag.
    let named = Family::named(preset.mode, &category);
    if named.is_none() {
        preset.add_tags(&category);
    }
    preset.family = family.or(named).unwrap_or_else(|| preset.likely_family());
    Ok(preset)
}

fn read_family(entry: Entry, mode: Mode) -> Result<Family, Fault> {
    let name = entry.line_of_text()?;
    Family::named(mode, &name).ok_or_else(|| {
        let names = Vec::from_iter(Family::all(mode).iter().map(|it| it.name())).join(", ");
        entry.fault(format!(
            "{} is no family; choose among {names}, and put other words in tags",
            excerpt(&name)
        ))
    })
}

/// Gives the parameters of the sound that a format lacked the values that leave it as it was.
fn start_from_format(format: u32, preset: &mut Preset) {
    for param in preset.mode.params().filter(|param| !param.spec().is_setup) {
        if let Some(value) = param.value_for_format(format) {
            preset.patch.set(param, value);
        }
    }
}

fn read_format(entry: Option<Entry>) -> Result<u32, Fault> {
    let entry = entry.ok_or_else(|| {
        Fault::at(
            1,
            format!("this is not a Tautline preset, which begins with \"format = {FORMAT}\""),
        )
    })?;
    match entry.text()?.trim().parse::<u32>() {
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

fn read_values(table: Entry, format: u32, preset: &mut Preset) -> Result<(), Fault> {
    for entry in table.children()? {
        if let name @ ("open_strings" | "frets") = entry.name().as_str() {
            return Err(entry.fault(format!("{name} belongs above the line with [values]")));
        }
        let param = preset.mode.param(entry.key()).map_err(|e| entry.fault(e))?;
        let value = param
            .spec()
            .parse(&entry.text()?)
            .map_err(|e| entry.fault(e))?;
        if param.spec().is_retired {
            continue;
        }
        preset.patch.set(param, value);
        // Format 1 was saved with every value that it had, so a default there is nobody's choice.
        let is_incidental =
            format == 1 && param.value_for_format(1).is_none() && value == param.spec().default;
        if param.spec().is_setup && !is_incidental {
            preset.setup.insert(param);
        }
    }
    Ok(())
}

fn read_macros(entry: Entry) -> Result<[String; 4], Fault> {
    let mut names = entry
        .items()
        .into_iter()
        .map(Entry::line_of_text)
        .collect::<Result<Vec<_>, _>>()?;
    names.resize(names.len().max(4), String::new());
    names
        .try_into()
        .map_err(|_| entry.fault("there are four macros to name"))
}

fn read_route(table: Entry, preset: &mut Preset) -> Result<(), Fault> {
    const PARTS: [&str; 3] = ["from", "to", "amount"];
    let entries = table.children()?;
    if let Some(entry) = entries
        .iter()
        .find(|it| !PARTS.contains(&it.name().as_str()))
    {
        return Err(entry.unknown(&PARTS));
    }
    let first = entries.first().copied().unwrap_or(table);
    let [from, to, amount] = PARTS.map(|name| {
        find(&entries, name).ok_or_else(|| {
            first.fault(format!(
                "this route has no {name}; it needs from, to and amount"
            ))
        })
    });
    let (from, to, amount) = (from?, to?, amount?);
    let route = Route {
        source: Source::named(preset.mode, &from.text()?).map_err(|e| from.fault(e))?,
        target: Target::named(preset.mode, &to.text()?).map_err(|e| to.fault(e))?,
        amount: Route::amount_of(&amount.text()?).map_err(|e| amount.fault(e))?,
    };
    preset.sound.routes.push(route).map_err(|e| first.fault(e))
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
                "[{}] has no text, and {name} is not built in{hint}",
                table.name()
            ))
        });
    };
    Voicing::shared_or_parsed(&name, &text.text()?).map_err(|fault| {
        // The text begins on the line after its opening quotes.
        let cause = format!("in the voicing, {}", fault.cause);
        Fault::at(text.line() + fault.line.unwrap_or(0), cause)
    })
}

/// A whole preset, or one of the factory's by its name alone.
fn read_instrument(table: Entry) -> Result<RingingInstrument, Fault> {
    let (entries, mode) = (table.children()?, Mode::Instrument);
    if find(&entries, "format").is_some() {
        return fill(entries, Preset::new(mode, "")).map(RingingInstrument::new);
    }
    let (Some(entry), 1) = (find(&entries, "name"), entries.len()) else {
        return Err(
            table.fault("[instrument] has either a name alone, or a whole preset with its format")
        );
    };
    let (name, factory) = (entry.line_of_text()?, Preset::factory(mode));
    let preset = factory
        .iter()
        .find(|it| same_name(&it.name, &name))
        .ok_or_else(|| {
            let hint = suggestion(&name, factory.iter().map(|it| it.name.as_str()));
            entry.fault(format!(
                "the instrument {} is not built in{hint}",
                excerpt(&name)
            ))
        });
    preset.cloned().map(RingingInstrument::new)
}
