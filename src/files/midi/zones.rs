//! Which channels of a port belong together under MPE.

use std::ops::RangeInclusive;

use crate::patch::{Param, Patch};

const LAST_CHANNEL: u8 = 15;

/// How many member channels each MPE zone has.
#[derive(Clone, Copy, Debug, Default)]
pub struct Zones {
    lower: u8,
    upper: u8,
}

impl Zones {
    pub fn of(patch: &Patch) -> Self {
        let mut zones = Self::default();
        if patch.is_on(Param::Mpe) {
            zones.configure(0, patch[Param::MpeLower] as u8);
            zones.configure(LAST_CHANNEL, patch[Param::MpeUpper] as u8);
        }
        zones
    }

    /// Gives a master's zone so many members, which the other zone loses if they were its own.
    pub(super) fn configure(&mut self, master: u8, members: u8) {
        let (own, other) = match master {
            0 => (&mut self.lower, &mut self.upper),
            LAST_CHANNEL => (&mut self.upper, &mut self.lower),
            _ => return,
        };
        *own = members.min(LAST_CHANNEL);
        if *own > 0 {
            *other = (*other).min((LAST_CHANNEL - 1).saturating_sub(*own));
        }
    }

    /// The master and all the channels of the zone that a channel is in.
    pub(super) fn around(self, channel: u8) -> Option<(u8, RangeInclusive<u8>)> {
        let lower = (self.lower > 0).then_some((0, 0..=self.lower));
        let upper =
            (self.upper > 0).then(|| (LAST_CHANNEL, LAST_CHANNEL - self.upper..=LAST_CHANNEL));
        lower
            .into_iter()
            .chain(upper)
            .find(|(_, zone)| zone.contains(&channel))
    }
}
