//! What modulation adds to the parameters of one note.

use crate::params::Param;

/// Twelve routes, and four more parameters from a host.
const CAPACITY: usize = 16;

/// A share of the knob's travel for each of a few parameters. One that finds no room is left out.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Offsets {
    params: [Param; CAPACITY],
    travels: [f32; CAPACITY],
    count: u8,
}

impl Offsets {
    pub const NONE: Self = Self {
        params: [Param::Gain; CAPACITY],
        travels: [0.0; CAPACITY],
        count: 0,
    };

    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    pub fn iter(&self) -> impl Iterator<Item = (Param, f32)> + use<> {
        self.params
            .into_iter()
            .zip(self.travels)
            .take(self.count.into())
    }

    fn place(&self, param: Param) -> Option<usize> {
        self.params[..self.count.into()]
            .iter()
            .position(|it| *it == param)
    }

    pub fn get(&self, param: Param) -> f32 {
        self.place(param).map_or(0.0, |place| self.travels[place])
    }

    pub fn set(&mut self, param: Param, travel: f32) {
        let place = self.place(param).unwrap_or(self.count.into());
        if place < CAPACITY {
            (self.params[place], self.travels[place]) = (param, travel);
            self.count = self.count.max(place as u8 + 1);
        }
    }
}
