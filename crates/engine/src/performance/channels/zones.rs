//! MPE's two zones: which channels are members, and which is their master.

use std::ops::RangeInclusive;

use crate::params::{Param, Patch};

pub const LOWER_MASTER: u8 = 0;
pub const UPPER_MASTER: u8 = 15;

/// The channels between the two masters, which the zones share when both are on.
const BETWEEN: u8 = 14;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// Outside the zones, a channel is as MIDI 1.0 has it.
    Plain,
    Master,
    Member {
        master: u8,
    },
}

/// The values of the parameters `mpe`, `mpe_lower` and `mpe_upper`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Zones {
    on: bool,
    lower: u8,
    upper: u8,
}

impl Zones {
    pub fn of(patch: &Patch) -> Self {
        Self {
            on: patch.is_on(Param::Mpe),
            lower: patch[Param::MpeLower] as u8,
            upper: patch[Param::MpeUpper] as u8,
        }
    }

    pub fn settings(self) -> [(Param, f32); 3] {
        [
            (Param::Mpe, self.on.into()),
            (Param::MpeLower, self.lower.into()),
            (Param::MpeUpper, self.upper.into()),
        ]
    }

    /// The members that the lower and the upper zone really have.
    fn members(self) -> (u8, u8) {
        if self.on {
            (beside(self.lower, self.upper), self.upper)
        } else {
            (0, 0)
        }
    }

    pub fn role(self, channel: u8) -> Role {
        let (lower, upper) = self.members();
        let member = |master| Role::Member { master };
        match channel {
            LOWER_MASTER if lower > 0 => Role::Master,
            UPPER_MASTER if upper > 0 => Role::Master,
            _ if lower > 0 && channel <= lower => member(LOWER_MASTER),
            _ if (UPPER_MASTER - upper..UPPER_MASTER).contains(&channel) => member(UPPER_MASTER),
            _ => Role::Plain,
        }
    }

    /// The master and all the channels of the zone that a channel is in.
    pub fn around(self, channel: u8) -> Option<(u8, RangeInclusive<u8>)> {
        let (lower, upper) = self.members();
        let master = match self.role(channel) {
            Role::Plain => return None,
            Role::Master => channel,
            Role::Member { master } => master,
        };
        Some(if master == LOWER_MASTER {
            (master, LOWER_MASTER..=lower)
        } else {
            (master, UPPER_MASTER - upper..=UPPER_MASTER)
        })
    }

    /// The channel whose wheels and pedals reach the notes that no channel has sent.
    pub fn home(self) -> u8 {
        match self.members() {
            (0, 1..) => UPPER_MASTER,
            _ => LOWER_MASTER,
        }
    }

    /// The zones after a configuration message, which only counts on a master's channel. The other
    /// zone gives way.
    pub fn configured(self, master: u8, members: u8) -> Self {
        if !matches!(master, LOWER_MASTER | UPPER_MASTER) {
            return self;
        }
        let (members, (lower, upper)) = (members.min(15), self.members());
        let (lower, upper) = if master == LOWER_MASTER {
            (members, beside(upper, members))
        } else {
            (beside(lower, members), members)
        };
        if lower + upper == 0 {
            // The sizes stay, so that the switch alone brings MPE back.
            return Self { on: false, ..self };
        }
        Self {
            on: true,
            lower,
            upper,
        }
    }
}

/// What is left of a zone's members beside those of the other zone.
fn beside(members: u8, others: u8) -> u8 {
    if others == 0 {
        members
    } else {
        members.min(BETWEEN.saturating_sub(others))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// One letter a channel: a master in capitals, its members in small letters.
    fn layout(messages: &[(u8, u8)]) -> String {
        let configure = |zones: Zones, &(master, members)| zones.configured(master, members);
        let zones = messages
            .iter()
            .fold(Zones::of(&Patch::default()), configure);
        let letter = |channel| match zones.role(channel) {
            Role::Plain => '.',
            Role::Master if channel == LOWER_MASTER => 'L',
            Role::Master => 'U',
            Role::Member { master: 0 } => 'l',
            Role::Member { .. } => 'u',
        };
        (0..16).map(letter).collect()
    }

    #[test]
    fn the_latest_configuration_takes_its_channels_from_the_other_zone() {
        assert_eq!(layout(&[]), "................");
        assert_eq!(layout(&[(0, 127)]), "Llllllllllllllll");
        assert_eq!(layout(&[(15, 3)]), "............uuuU");
        assert_eq!(layout(&[(0, 15), (15, 4)]), "LlllllllllluuuuU");
        assert_eq!(layout(&[(15, 10), (0, 7)]), "LllllllluuuuuuuU");
        assert_eq!(layout(&[(15, 4), (0, 14)]), "Lllllllllllllll.");
        assert_eq!(layout(&[(0, 4), (15, 15)]), "uuuuuuuuuuuuuuuU");
        assert_eq!(layout(&[(0, 15), (15, 4), (15, 0)]), "Lllllllllll.....");
        assert_eq!(layout(&[(0, 7), (0, 0)]), "................");
    }
}
