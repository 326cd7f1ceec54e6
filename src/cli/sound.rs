//! The sound that the options ask for: a preset, then the changes to it.

use std::path::Path;

use super::Error;
use super::arguments::Shared;
use super::terminal::report;
use crate::patch::{Library, Mode, Preset, same_name, suggestion};

pub fn choose(mode: Mode, options: &Shared) -> Result<Preset, Error> {
    let mut preset = match &options.preset {
        Some(name) => find_preset(mode, name)?,
        None => Preset::new(mode, ""),
    };
    for setting in &options.settings {
        apply(setting, &mut preset)
            .map_err(|cause| Error::Usage(format!("--set {setting}: {cause}")))?;
    }
    if let Some(path) = &options.scale {
        preset.tuning.load_scale(path)?;
    }
    if let Some(path) = &options.keymap {
        preset.tuning.load_keymap(path)?;
    }
    Ok(preset)
}

fn apply(setting: &str, preset: &mut Preset) -> Result<(), Box<dyn std::error::Error>> {
    let (id, text) = setting
        .split_once('=')
        .ok_or("write ID=VALUE, as in tune=442")?;
    let param = preset.mode.param(id)?;
    preset.patch.set(param, param.spec().parse(text)?);
    Ok(())
}

/// A file if there is one at this path; else the user's preset of this name, or the factory's.
fn find_preset(mode: Mode, wanted: &Path) -> Result<Preset, Error> {
    if wanted.is_file() {
        return Ok(Preset::load(wanted, mode)?);
    }
    let name = wanted.to_string_lossy();
    let listing = Library::user().list(mode);
    let own = listing.presets.iter().map(|user| &user.preset);
    let known: Vec<&Preset> = own.chain(Preset::factory(mode)).collect();
    if let Some(&preset) = known.iter().find(|preset| same_name(&preset.name, &name)) {
        return Ok(preset.clone());
    }
    if wanted
        .extension()
        .is_some_and(|end| end.eq_ignore_ascii_case("toml"))
    {
        return Ok(Preset::load(wanted, mode)?);
    }
    // The preset that was meant may be one of these.
    for error in &listing.errors {
        report("warning", error);
    }
    let (other, command) = match mode {
        Mode::Instrument => (Mode::Effect, "resonate"),
        Mode::Effect => (Mode::Instrument, "render"),
    };
    if Preset::factory(other)
        .iter()
        .any(|preset| same_name(&preset.name, &name))
    {
        let cause = format!(
            "{name:?} is a preset for the {}; use it with `tautline {command}`",
            other.id()
        );
        return Err(Error::Usage(cause));
    }
    let hint = suggestion(&name, known.iter().map(|preset| preset.name.as_str()));
    Err(Error::Usage(format!(
        "{name:?} is neither a file nor a name in `tautline presets`{hint}"
    )))
}
