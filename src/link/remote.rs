//! The MIDI that moves parameters and chooses presets, until its frame is about to be rendered.
//!
//! It waits because VST3 has controllers only as parameters, and some hosts set them all to zero
//! when they load a project. Taken at its word, that would turn every learnt knob down.

use crate::performance::Event;

/// A host that zeroes so many different controllers at once has said nothing.
const LEAST_WIPED: u32 = 12;
const CONTROLLERS: usize = 128;

pub struct Remote {
    /// The last value of each controller that was kept from the engine.
    values: [Option<u8>; CONTROLLERS],
    /// For each of them, a bit for each channel on which it was zeroed.
    zeroed_channels: [u16; CONTROLLERS],
    /// A bit for each controller that was zeroed, kept or not.
    zeroed: u128,
    program: Option<u8>,
    has_kept: bool,
}

/// What a frame's MIDI comes to.
pub enum Order {
    Program(u8),
    /// A controller's number, and its travel from 0 to 1.
    Turn(u8, f32),
    /// A part of a wipe. The engine has to hear all of that to know it for one.
    Pass(Event),
}

impl Default for Remote {
    fn default() -> Self {
        Self {
            values: [None; _],
            zeroed_channels: [0; _],
            zeroed: 0,
            program: None,
            has_kept: false,
        }
    }
}

/// A knob's middle is exactly 64, as a centre detent has it.
fn travel(value: u8) -> f32 {
    let above = f32::from(value) - 64.0;
    0.5 + above / if above > 0.0 { 126.0 } else { 128.0 }
}

impl Remote {
    /// Is told of every controller, and keeps those that the engine is not to hear.
    pub fn hear(&mut self, (channel, number, value): (u8, u8, u8), is_kept: bool) {
        let number = usize::from(number) % CONTROLLERS;
        self.zeroed |= u128::from(value == 0) << number;
        if is_kept {
            (self.values[number], self.has_kept) = (Some(value), true);
            self.zeroed_channels[number] |= u16::from(value == 0) << (channel % 16);
        }
    }

    pub fn choose(&mut self, program: u8) {
        (self.program, self.has_kept) = (Some(program), true);
    }

    /// Hands over what has waited, the program first.
    #[inline]
    pub fn take(&mut self, mut obey: impl FnMut(Order)) {
        if !self.has_kept {
            self.zeroed = 0;
            return;
        }
        let heard = std::mem::take(self);
        let is_wipe = heard.zeroed.count_ones() >= LEAST_WIPED;
        let counts = |value: &u8| *value > 0 || !is_wipe;
        if let Some(program) = heard.program.filter(counts) {
            obey(Order::Program(program));
        }
        for (number, (value, zeroed)) in (0..).zip(heard.values.iter().zip(heard.zeroed_channels)) {
            if let Some(value) = value.filter(counts) {
                obey(Order::Turn(number, travel(value)));
            }
            for channel in (0..16).filter(|channel| is_wipe && zeroed >> channel & 1 == 1) {
                obey(Order::Pass(Event::Controller {
                    channel,
                    number,
                    value: 0,
                }));
            }
        }
    }
}
