//! The argument of `--part`.

use std::path::PathBuf;
use std::str::FromStr;

/// A preset for a channel. Users count ports and channels from 1, and these fields from 0.
#[derive(Clone)]
pub struct Assignment {
    /// `None` for every port.
    pub port: Option<u8>,
    pub channel: u8,
    pub preset: PathBuf,
}

impl Assignment {
    pub fn covers(&self, port: u8, channel: u8) -> bool {
        self.channel == channel && self.port.is_none_or(|own| own == port)
    }
}

impl FromStr for Assignment {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (place, preset) = text
            .split_once('=')
            .filter(|(_, preset)| !preset.trim().is_empty())
            .ok_or("write CHANNEL=PRESET, as in 2=\"Upright Bass\"")?;
        let index =
            |word: &str| u8::try_from(word.trim().parse::<u16>().ok()?.checked_sub(1)?).ok();
        let (port, channel) = match place.split_once(':') {
            Some((port, channel)) => (Some(index(port).ok_or("ports run from 1 to 256")?), channel),
            None => (None, place),
        };
        let channel = index(channel).filter(|&channel| channel < 16);
        Ok(Self {
            port,
            channel: channel.ok_or("channels run from 1 to 16")?,
            preset: preset.trim().into(),
        })
    }
}

pub fn channel_name(port: Option<u8>, channel: u8) -> String {
    match port {
        Some(port) => format!("channel {} of port {}", channel + 1, u16::from(port) + 1),
        None => format!("channel {}", channel + 1),
    }
}
