//! The SysEx messages of Roland's GS and Yamaha's XG that say which channels have drums.

/// The set of rules that a reset has put a sound module under.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Standard {
    #[default]
    GeneralMidi,
    Gs,
    Xg,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Setup {
    Reset(Standard),
    /// A module has a slot for each channel, which the standards call a part. Slots from 16 up are
    /// those of the ports that follow.
    Slot(u8, Setting),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Setting {
    /// The channel that the slot listens to; from 16 up it is none of this port's.
    Channel(u8),
    Drums(bool),
    Bank(u8),
    Program(u8),
}

const ROLAND: u8 = 0x41;
const YAMAHA: u8 = 0x43;

impl Standard {
    /// The standard of a reset, from the message's bytes between F0 and F7.
    pub fn of_reset(body: &[u8]) -> Self {
        match body {
            [ROLAND, ..] => Self::Gs,
            [YAMAHA, ..] => Self::Xg,
            _ => Self::GeneralMidi,
        }
    }
}

/// The settings in a message's bytes between F0 and F7. One message may write a run of addresses.
pub fn parse(body: &[u8]) -> Vec<Setup> {
    type Meaning = fn(usize, u8) -> Option<Setting>;
    let (slot, first, values, meaning): (_, _, _, Meaning) = match *body {
        [
            ROLAND,
            _,
            0x42,
            0x12,
            group @ (0x40 | 0x50),
            block @ 0x10..=0x1f,
            first,
            ref values @ ..,
            _,
        ] => {
            // Roland numbers the drums' slot first, and the others in their order.
            let slot = match block & 0xf {
                0 => 9,
                block @ 1..=9 => block - 1,
                block => block,
            };
            (group - 0x40 + slot, first, values, gs_setting)
        }
        [
            YAMAHA,
            0x10..=0x1f,
            0x4c,
            0x08,
            slot @ 0..64,
            first,
            ref values @ ..,
        ] => (slot, first, values, xg_setting),
        [
            YAMAHA,
            0x00..=0x0f,
            0x4c,
            _,
            _,
            0x08,
            slot @ 0..64,
            first,
            ref values @ ..,
            _,
        ] => (slot, first, values, xg_setting),
        _ => return Vec::new(),
    };
    (usize::from(first)..)
        .zip(values)
        .filter_map(|(address, &value)| Some(Setup::Slot(slot, meaning(address, value)?)))
        .collect()
}

fn gs_setting(address: usize, value: u8) -> Option<Setting> {
    match address {
        0x00 => Some(Setting::Bank(value)),
        0x01 => Some(Setting::Program(value)),
        0x02 => Some(Setting::Channel(value)),
        0x15 => Some(Setting::Drums(value != 0)),
        _ => None,
    }
}

fn xg_setting(address: usize, value: u8) -> Option<Setting> {
    match address {
        0x01 => Some(Setting::Bank(value)),
        0x03 => Some(Setting::Program(value)),
        // Yamaha counts on through the ports, and has 127 for no channel.
        0x04 if value < 64 => Some(Setting::Channel(value % 16)),
        0x04 => Some(Setting::Channel(value)),
        0x07 => Some(Setting::Drums(value != 0)),
        _ => None,
    }
}
