//! The MIDI that moves parameters and chooses presets, until its frame is about to be rendered.
//!
//! It waits because VST3 has controllers only as parameters, and some hosts set them all to zero
//! when they load a project. Taken at its word, such a wipe would turn every learnt knob down.

use crate::performance::Event;

/// So many different controllers zeroed in one frame are taken for a wipe.
const LEAST_WIPED: u32 = 12;
const CONTROLLERS: usize = 128;

/// Controllers 1 to 31 have their low bytes so many numbers higher.
const LOW_BYTES: u8 = 32;

/// The controller that this one may be the low byte of.
pub fn coarse_of(number: u8) -> Option<u8> {
    number
        .checked_sub(LOW_BYTES)
        .filter(|coarse| (1..LOW_BYTES).contains(coarse))
}

#[derive(Default)]
pub struct MidiLearnBuffer {
    frame: Frame,
    /// The last value of each controller that may have a low byte, and the last that was kept at all.
    high_bytes: [Option<u8>; LOW_BYTES as usize],
    last_kept: Option<u8>,
}

/// What has come in the present frame.
struct Frame {
    /// The last value of each controller that was kept from the engine. A low byte is its fraction.
    values: [Option<f32>; CONTROLLERS],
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
        normalized: f32,
    },
    /// A kept controller that was part of a wipe. The engine gets it after all, because it has to
    /// hear the whole of a wipe to recognise one.
    Pass(Event),
}

impl Default for Frame {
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
fn normalized(value: f32) -> f32 {
    let above = value - 64.0;
    0.5 + above / if above > 0.0 { 126.0 } else { 128.0 }
}

impl MidiLearnBuffer {
    /// Is told of every controller, and keeps those that the engine is not to hear.
    pub fn hear(&mut self, channel: u8, number: u8, value: u8, is_kept: bool) {
        let (frame, place) = (&mut self.frame, usize::from(number) % CONTROLLERS);
        frame.zeroed |= u128::from(value == 0) << place;
        if is_kept {
            (frame.values[place], frame.has_kept) = (Some(value.into()), true);
            frame.zeroed_channels[place] |= u16::from(value == 0) << (channel % 16);
            self.last_kept = Some(number);
            if let Some(high_byte) = self.high_bytes.get_mut(place) {
                *high_byte = Some(value);
            }
        }
    }

    pub fn last_kept(&self) -> Option<u8> {
        self.last_kept
    }

    /// Refines the last value of the controller `coarse`, which is below 32.
    pub fn hear_low_byte(&mut self, coarse: u8, low_byte: u8) {
        let place = usize::from(coarse);
        if let Some(high_byte) = self.high_bytes[place] {
            let value = f32::from(high_byte) + f32::from(low_byte) / 128.0;
            (self.frame.values[place], self.frame.has_kept) = (Some(value), true);
        }
    }

    pub fn choose(&mut self, program: u8) {
        (self.frame.program, self.frame.has_kept) = (Some(program), true);
    }

    /// Hands over what has waited, the program first.
    #[inline]
    pub fn take(&mut self, mut obey: impl FnMut(Command)) {
        if !self.frame.has_kept {
            self.frame.zeroed = 0;
            return;
        }
        let heard = std::mem::take(&mut self.frame);
        let is_wipe = heard.zeroed.count_ones() >= LEAST_WIPED;
        let counts = |value: &f32| *value > 0.0 || !is_wipe;
        if let Some(program) = heard.program.filter(|it| counts(&f32::from(*it))) {
            obey(Command::Program(program));
        }
        for (number, (value, zeroed)) in (0..).zip(heard.values.iter().zip(heard.zeroed_channels)) {
            if let Some(value) = value.filter(counts) {
                let normalized = normalized(value);
                obey(Command::Turn { number, normalized });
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
