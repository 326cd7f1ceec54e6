//! The sounds that the options ask for: presets, then the changes to them.

use std::path::Path;

use super::arguments::Shared;
use super::error::Error;
use super::terminal::{note, warn};
use crate::params::{Mode, Param, ResMidi, ResStrings, same_name, suggestion};
use crate::performance::channels::Zones;
use crate::presets::{FileError, Library, Preset, RingingInstrument, Tuning};

/// The semitones of General MIDI's pitch wheel.
const GENERAL_MIDI_BEND: f32 = 2.0;

pub struct Sounds<'a> {
    /// The sound of `--preset`, with the changes.
    pub main: Preset,
    options: &'a Shared,
    settings: Vec<(Param, f32)>,
    /// How far the settings have moved the main sound's gain.
    gain_change_db: f32,
}

impl<'a> Sounds<'a> {
    pub fn choose(mode: Mode, options: &'a Shared) -> Result<Self, Error> {
        let mut main = match &options.preset {
            Some(name) => find_preset(mode, name)?,
            None => Preset::new(mode, ""),
        };
        let (own_gain_db, mut settings) = (main.patch[Param::Gain], Vec::new());
        for setting in &options.settings {
            let (param, value) = parse(setting, mode)
                .map_err(|cause| Error::Usage(format!("--set {setting}: {cause}")))?;
            settings.push((param, value));
        }
        // An exciter that is asked for is to be heard, unless the bow is asked for too.
        if settings.iter().any(|&(param, _)| param == Param::Exciter) {
            settings.insert(0, (Param::Bow, 0.0));
        }
        for &(param, value) in &settings {
            main.patch.set(param, value);
        }
        retune(&mut main.sound.tuning, options)?;
        if main.sound.tuning.ignores_keymap() {
            let cause = "the key map has no effect, since the scale gives every key its pitch";
            warn(cause);
        }
        Ok(Self {
            gain_change_db: main.patch[Param::Gain] - own_gain_db,
            main,
            options,
            settings,
        })
    }

    fn is_set(&self, param: Param) -> bool {
        self.settings.iter().any(|&(set, _)| set == param)
    }

    /// Plays a file in the MPE zone that it looks made for, unless `--set` or the preset has a say.
    pub fn assume_mpe(&mut self, zone: Zones) {
        if self.is_set(Param::Mpe) || self.main.holds(Param::Mpe) {
            return;
        }
        for (param, value) in zone.settings() {
            if !self.is_set(param) && !self.main.holds(param) {
                self.main.patch.set(param, value);
            }
        }
        note("the file looks like an MPE clip, and is played as one; --set mpe=Off overrules that");
    }

    /// Lets a MIDI file's keys tune the effect's strings. The file would do nothing with `res_midi`
    /// off, so unless `--set` asks for that, it gets the choice that suits the file.
    pub fn follow_keys(&mut self, most_keys_held: usize) {
        if self.is_set(Param::ResMidi) || self.main.patch.res_midi() != ResMidi::Off {
            return;
        }
        // Two keys overlap in any legato line; three make a chord.
        let choice = if most_keys_held >= 3 {
            ResMidi::Chord
        } else {
            ResMidi::Transpose
        };
        let value = f32::from(choice as u8);
        self.main.patch.set(Param::ResMidi, value);
        let name = Param::ResMidi.spec().format(value);
        note(format!("the keys tune the strings with res_midi={name}"));
    }

    /// Gives the effect an instrument, and switches its strings on unless `--set` has a say.
    pub fn ring_with(&mut self, name: &Path) -> Result<(), Error> {
        self.main.sound.instrument =
            Some(RingingInstrument::new(find_preset(Mode::Instrument, name)?));
        if !self.is_set(Param::ResStrings) {
            self.main
                .patch
                .set(Param::ResStrings, f32::from(ResStrings::Instrument as u8));
        }
        Ok(())
    }

    /// The sound for a `--part`.
    pub fn part(&self, name: &Path) -> Result<Preset, Error> {
        let mut preset = find_preset(self.main.mode, name)?;
        if !preset.sound.tuning.is_default() {
            retune(&mut preset.sound.tuning, self.options)?;
        }
        Ok(self.beside_main(preset))
    }

    /// A factory preset that answers chords and the wheel as a General MIDI file expects.
    pub fn program(&self, name: &str) -> Preset {
        let mut presets = Preset::factory(self.main.mode).iter();
        let preset = presets.find(|preset| preset.name == name);
        let mut preset = preset.expect("the programs name factory presets").clone();
        let polyphonic = Param::VoiceMode.spec().default;
        preset.patch.set(Param::VoiceMode, polyphonic);
        preset.patch.set(Param::KeySwitches, 0.0);
        preset.patch.set(Param::BendRange, GENERAL_MIDI_BEND);
        self.beside_main(preset)
    }

    /// A part shares the main sound's set-up and tuning unless it has its own. Its gain moves by as
    /// much as the main sound's, which keeps the presets' balance.
    fn beside_main(&self, mut preset: Preset) -> Preset {
        let gain_db = preset.patch[Param::Gain] + self.gain_change_db;
        preset.patch = preset.patch_over(&self.main.patch);
        for &(param, value) in &self.settings {
            preset.patch.set(param, value);
        }
        preset.patch.set(Param::Gain, gain_db);
        if preset.sound.tuning.is_default() {
            preset.sound.tuning = self.main.sound.tuning.clone();
        }
        preset
    }
}

fn parse(setting: &str, mode: Mode) -> Result<(Param, f32), Box<dyn std::error::Error>> {
    let (id, text) = setting
        .split_once('=')
        .ok_or("write ID=VALUE, as in tune=442")?;
    let param = mode.param(id)?;
    Ok((param, param.spec().parse(text)?))
}

fn retune(tuning: &mut Tuning, options: &Shared) -> Result<(), FileError> {
    if let Some(path) = &options.scale {
        tuning.load_scale(path)?;
    }
    if let Some(path) = &options.keymap {
        tuning.load_keymap(path)?;
    }
    Ok(())
}

/// A file if there is one at this path; else the user's preset of this name, or the factory's.
fn find_preset(mode: Mode, wanted: &Path) -> Result<Preset, Error> {
    if wanted.is_file() {
        return Ok(Preset::load(wanted, mode)?);
    }
    let name = wanted.to_string_lossy();
    if let Some(user) = Library::user().list_named(mode, &[&name]).find(&name)? {
        return Ok(user.preset.clone());
    }
    if let Some(preset) = Preset::factory(mode)
        .iter()
        .find(|preset| same_name(&preset.name, &name))
    {
        return Ok(preset.clone());
    }
    if wanted
        .extension()
        .is_some_and(|end| end.eq_ignore_ascii_case("toml"))
    {
        return Ok(Preset::load(wanted, mode)?);
    }
    let listing = Library::user().list(mode);
    // The preset that was meant may be one of these.
    for error in &listing.errors {
        warn(error);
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
            "{name:?} is a preset for the {}; give it to `tautline {command} --preset`",
            other.id()
        );
        return Err(Error::Usage(cause));
    }
    let known = listing
        .presets
        .iter()
        .map(|user| &user.preset)
        .chain(Preset::factory(mode));
    let hint = suggestion(&name, known.map(|preset| preset.name.as_str()));
    Err(Error::Usage(format!(
        "{name:?} is neither a file nor a name in `tautline presets`{hint}"
    )))
}
