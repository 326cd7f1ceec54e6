//! The plugins under test, played through their CLAP interface.

use std::path::PathBuf;
use std::time::Duration;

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

/// The nanoseconds a frame that the plugin spends on 0.4 s of blocks, each with its messages.
pub fn time_blocks(
    plugin: &mut Plugin,
    frames: usize,
    mut messages: impl FnMut(usize) -> Vec<(u32, Message)>,
) -> Result<f64> {
    let player = plugin.player()?;
    let blocks = (0.4 * player.rate) as usize / frames;
    let input: Vec<f32> = (0..frames)
        .map(|frame| 0.05 * (frame as f32).powi(2).sin())
        .collect();
    let mut spent = Duration::ZERO;
    for block in 0..blocks {
        player.play_block(frames, &messages(block), [&input, &input])?;
        spent += player.spent;
    }
    Ok(spent.as_secs_f64() * 1e9 / (blocks * frames) as f64)
}

pub fn time(plugin: &mut Plugin, frames: usize) -> Result<f64> {
    time_blocks(plugin, frames, |_| Vec::new())
}

/// Each figure's least over some rounds. Other work on the machine only ever adds time.
pub fn least(rounds: usize, mut round: impl FnMut() -> Result<Vec<f64>>) -> Result<Vec<f64>> {
    let mut best = round()?;
    for _ in 1..rounds {
        best.iter_mut()
            .zip(round()?)
            .for_each(|(best, new)| *best = best.min(new));
    }
    Ok(best)
}
