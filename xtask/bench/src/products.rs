//! The plugins under test, played through their CLAP interface.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use test_host::{Address, Message, Plugin, Timed};

pub const RATE: f64 = 48000.0;

/// One string with nothing after it.
const BARE: &str = "timbre=0 decay_track=0 stiffness=0 body=Off reverb_mix=0 polyphony=128";

/// Strings that ring on while they are timed, below the limiter.
pub const PLUCKED: &str = "decay=30 gain=-30";
pub const PIANO: &str = "decay=30 gain=-30 exciter=Hammer strings=3 coupling=50 stiffness=40";

pub struct Products {
    pub instrument: PathBuf,
    pub effect: PathBuf,
    pub program: PathBuf,
}

pub fn strike(keys: impl IntoIterator<Item = i16>) -> Vec<Timed> {
    keys.into_iter()
        .map(|key| Message::NoteOn(Address::key(key), 0.8).at(0.0))
        .collect()
}

impl Products {
    /// A bare string, with further settings.
    pub fn instrument(&self, settings: &str, rate: f64) -> Result<Plugin> {
        let mut plugin = Plugin::open(&self.instrument)?;
        plugin.set(&format!("{BARE} {settings}"))?;
        plugin.activate(rate)?;
        Ok(plugin)
    }

    /// The left channel of one held key.
    pub fn note(&self, settings: &str, key: i16, seconds: f64) -> Result<Vec<f32>> {
        let [left, _] = self
            .instrument(&format!("width=0 {settings}"), RATE)?
            .play(seconds, &strike([key]))?;
        Ok(left)
    }

    /// The levels in dBFS of the first 32 partials of an E3, once its attack is over.
    pub fn spectrum_of_e3(&self, settings: &str) -> Result<Vec<f64>> {
        const KEY: i16 = 52;
        let audio = self.note(settings, KEY, 0.4)?;
        let level = |number: u32| {
            let hertz = f64::from(number) * measure::hertz(KEY.into());
            measure::follow(&audio[4800..], RATE, hertz, 30.0)[0].level_db
        };
        Ok((1..=32).map(level).collect())
    }

    /// The factory's voiced grand piano in its room, with keys that ring, past their attacks.
    pub fn voiced_piano(&self, keys: &[i16]) -> Result<Plugin> {
        let mut plugin = self.instrument("", RATE)?;
        plugin.load_factory_voicing("grand-piano")?;
        plugin.set("reverb_mix=20 gain=-30")?;
        plugin.play(0.15, &strike(keys.iter().copied()))?;
        Ok(plugin)
    }

    /// An instrument whose keys ring, with their attacks over.
    pub fn ringing(&self, settings: &str, rate: f64, keys: &[i16]) -> Result<Plugin> {
        let mut plugin = self.instrument(settings, rate)?;
        let [sound, _] = plugin.play(0.15, &strike(keys.iter().copied()))?;
        ensure!(
            keys.is_empty() || measure::level_db(&sound) > -90.0,
            "{settings} made no sound"
        );
        Ok(plugin)
    }
}
