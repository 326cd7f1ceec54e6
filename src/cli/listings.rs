//! The lists of presets and parameters.

use super::terminal::{printable, warn};
use crate::params::{Mode, Param};
use crate::presets::{Library, Preset};

const PAGE_INTRODUCTION: &str = "\
# Parameters

<!-- Generated: cargo run -- params --markdown > docs/parameters.md -->

Tautline has every parameter below; Tautline FX has those marked in the FX column. Presets and
`--set` use the ids, and hosts show the names. [Presets](presets.md#values) lists the ways to type
a value.
";

/// Rows as lines, with each column as wide as its widest cell.
fn columns<const N: usize>(rows: &[[String; N]]) -> String {
    let widths: [usize; N] = std::array::from_fn(|column| {
        let lengths = rows.iter().map(|row| row[column].chars().count());
        lengths.max().unwrap_or(0)
    });
    let line = |row: &[String; N]| {
        let cells = row
            .iter()
            .zip(widths)
            .map(|(cell, width)| format!("  {cell:width$}"));
        format!("{}\n", cells.collect::<String>().trim_end())
    };
    rows.iter().map(line).collect()
}

pub fn presets() -> String {
    let row =
        |preset: &Preset| [&preset.name, preset.family.name(), &preset.description].map(printable);
    let library = Library::user();
    let mut sections = Vec::new();
    for (mode, command) in [(Mode::Instrument, "render"), (Mode::Effect, "resonate")] {
        let factory: Vec<_> = Preset::factory(mode).iter().map(row).collect();
        sections.push(format!(
            "Factory presets for `tautline {command}`\n{}",
            columns(&factory)
        ));

        let listing = library.list(mode);
        for error in &listing.errors {
            warn(error);
        }
        let own: Vec<_> = listing
            .presets
            .iter()
            .map(|user| row(&user.preset))
            .collect();
        let lines = if own.is_empty() {
            "  none yet\n".to_owned()
        } else {
            columns(&own)
        };
        sections.push(format!(
            "Your own, in {}\n{lines}",
            printable(library.folder(mode).display())
        ));
    }
    sections.join("\n")
}

/// The parameters under the name of each group.
fn groups() -> impl Iterator<Item = (&'static str, Vec<Param>)> {
    let runs = Param::ALL.chunk_by(|one, next| one.spec().group == next.spec().group);
    runs.map(|run| {
        let in_use = run.iter().copied().filter(|param| !param.spec().is_retired);
        (run[0].spec().group.name(), in_use.collect())
    })
}

pub fn params() -> String {
    let mut text = "`render` takes every parameter, `resonate` those marked *.\n".to_owned();
    for (group, params) in groups() {
        text += &format!("\n{group}\n");
        for param in params {
            let spec = param.spec();
            let id = format!(
                "{}{}",
                spec.id,
                if param.is_in(Mode::Effect) { " *" } else { "" }
            );
            let (range, default) = (spec.describe_range(), spec.format(spec.default));
            text += &format!(
                "  {id:18} {}\n  {:18} {range}; default {default}\n",
                spec.help, ""
            );
        }
    }
    text
}

pub fn params_page() -> String {
    let mut text = PAGE_INTRODUCTION.to_owned();
    for (group, params) in groups() {
        text += &format!("\n## {group}\n\n| Id | Name | Range | Default | FX | Meaning |\n");
        text += "|---|---|---|---|---|---|\n";
        for param in params {
            let spec = param.spec();
            let cells: [&str; 6] = [
                &format!("`{}`", spec.id),
                spec.name,
                &spec.describe_range(),
                &spec.format(spec.default),
                if param.is_in(Mode::Effect) { "yes" } else { "" },
                spec.help,
            ];
            text += &format!("| {} |\n", cells.join(" | "));
        }
    }
    text
}
