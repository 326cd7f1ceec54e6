//! The MIDI that moves parameters and chooses presets, until its frame is about to be rendered.
//!
//! It waits because VST3 has controllers only as parameters, and some hosts set them all to zero
//! when they load a project. Taken at its word, such a wipe would turn every learnt knob down.

use crate::performance::Event;

/// So many different controllers zeroed in one frame are taken for a wipe.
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
    /// Whether a controller or a program waits. Nearly every frame has neither.
    has_kept: bool,
}

/// What a frame's MIDI comes to.
pub enum Command {
    Program(u8),
    /// A controller has moved to a travel from 0 to 1.
    Turn {
        number: u8,
        travel: f32,
    },
    /// A kept controller that was part of a wipe. The engine gets it after all, because it has to
    /// hear the whole of a wipe to recognise one.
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

/// The travel for a controller's value. 64 is exactly the middle, as a centre detent sends it.
fn travel(value: u8) -> f32 {
    let above = f32::from(value) - 64.0;
    0.5 + above / if above > 0.0 { 126.0 } else { 128.0 }
}

impl Remote {
    /// Is told of every controller, and keeps those that the engine is not to hear.
    pub fn hear(&mut self, channel: u8, number: u8, value: u8, is_kept: bool) {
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
    pub fn take(&mut self, mut obey: impl FnMut(Command)) {
        if !self.has_kept {
            self.zeroed = 0;
            return;
        }
        let heard = std::mem::take(self);
        let is_wipe = heard.zeroed.count_ones() >= LEAST_WIPED;
        let counts = |value: &u8| *value > 0 || !is_wipe;
        if let Some(program) = heard.program.filter(counts) {
            obey(Command::Program(program));
        }
        for (number, (value, zeroed)) in (0..).zip(heard.values.iter().zip(heard.zeroed_channels)) {
            if let Some(value) = value.filter(counts) {
                let travel = travel(value);
                obey(Command::Turn { number, travel });
            }
            for channel in (0..16).filter(|channel| is_wipe && zeroed >> channel & 1 == 1) {
                obey(Command::Pass(Event::Controller {
                    channel,
                    number,
                    value: 0,
                }));
            }
        }
    }
}
