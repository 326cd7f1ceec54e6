//! The MIDI that moves parameters and chooses presets, until its frame is about to be rendered.
//!
//! It waits so that a controller's two bytes move a knob once, and so that a program comes before the
//! controllers of its frame, in whatever order the host has them.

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
    program: Option<u8>,
    /// Whether a controller or a program waits. Nearly every frame has neither.
    has_kept: bool,
}

/// What a frame's MIDI comes to.
pub enum Command {
    Program(u8),
    /// A controller has moved to a normalized value from 0 to 1.
    Turn {
        number: u8,
        normalized: f32,
    },
}

impl Default for Frame {
    fn default() -> Self {
        Self {
            values: [None; _],
            program: None,
            has_kept: false,
        }
    }
}

/// The normalized value for a controller's value. 64 is exactly the middle, as a centre detent sends it.
fn normalized(value: f32) -> f32 {
    let above = value - 64.0;
    0.5 + above / if above > 0.0 { 126.0 } else { 128.0 }
}

impl MidiLearnBuffer {
    /// Keeps the value of a controller that is learnt, or that may be learnt now.
    pub fn keep(&mut self, number: u8, value: u8) {
        let place = usize::from(number) % CONTROLLERS;
        (self.frame.values[place], self.frame.has_kept) = (Some(value.into()), true);
        self.last_kept = Some(number);
        if let Some(high_byte) = self.high_bytes.get_mut(place) {
            *high_byte = Some(value);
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
            return;
        }
        let heard = std::mem::take(&mut self.frame);
        if let Some(program) = heard.program {
            obey(Command::Program(program));
        }
        for (number, value) in (0..).zip(heard.values) {
            if let Some(normalized) = value.map(normalized) {
                obey(Command::Turn { number, normalized });
            }
        }
    }
}
