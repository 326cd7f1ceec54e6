//! The controllers of the MIDI channels, and how MPE joins them.

use crate::performance::Note;

const CHANNELS: usize = Note::EDITOR_CHANNEL as usize + 1;

/// Under MPE, the channel whose controllers reach every note.
pub const MASTER: u8 = 0;

/// The bend range of MPE's other channels, in semitones.
const MEMBER_BEND_RANGE: f32 = 48.0;

const NO_RPN: [u8; 2] = [127, 127];
const BEND_RANGE_RPN: [u8; 2] = [0, 0];

#[derive(Clone, Copy)]
struct Channel {
    bend: f32,
    /// From RPN 0: semitones and cents.
    bend_range: Option<(u8, u8)>,
    rpn: [u8; 2],
    wheel: f32,
    pressure: f32,
    /// CC 74, from −0.5 to 0.5.
    brightness: f32,
    sustain: f32,
    sostenuto: bool,
    soft: f32,
}

impl Channel {
    const AT_REST: Self = Self {
        bend: 0.0,
        bend_range: None,
        rpn: NO_RPN,
        wheel: 0.0,
        pressure: 0.0,
        brightness: 0.0,
        sustain: 0.0,
        sostenuto: false,
        soft: 0.0,
    };

    fn semitones(&self, usual_range: f32) -> f32 {
        self.bend
            * self.bend_range.map_or(usual_range, |(semitones, cents)| {
                f32::from(semitones) + f32::from(cents) / 100.0
            })
    }
}

/// What an MPE channel gives its own note.
#[derive(Clone, Copy, Debug, Default)]
pub struct Touch {
    pub semitones: f32,
    pub brightness: f32,
    pub pressure: f32,
}

/// What a control change asks of the voices.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    None,
    /// Pitch or tone moves.
    Expression,
    /// Dampers move.
    Pedals,
    SoundOff,
    NotesOff,
}

pub struct Channels {
    channels: [Channel; CHANNELS],
    mpe: bool,
    bend_range: f32,
}

impl Channels {
    pub fn new(mpe: bool, bend_range: f32) -> Self {
        Self {
            channels: [Channel::AT_REST; CHANNELS],
            mpe,
            bend_range,
        }
    }

    pub fn reset(&mut self) {
        *self = Self::new(self.mpe, self.bend_range);
    }

    pub fn is_mpe(&self) -> bool {
        self.mpe
    }

    /// The other channels change their meaning, so what they last received no longer holds.
    pub fn set_mpe(&mut self, mpe: bool) {
        self.mpe = mpe;
        self.channels[1..].fill(Channel::AT_REST);
        self.channels[0].bend_range = None;
    }

    /// The latest word holds, so this ends the ranges from RPN 0.
    pub fn set_bend_range(&mut self, semitones: f32) {
        self.bend_range = semitones;
        let own = if self.mpe { 1 } else { CHANNELS };
        self.channels[..own]
            .iter_mut()
            .for_each(|channel| channel.bend_range = None);
    }

    fn get(&self, channel: u8) -> &Channel {
        &self.channels[usize::from(channel).min(CHANNELS - 1)]
    }

    fn get_mut(&mut self, channel: u8) -> &mut Channel {
        &mut self.channels[usize::from(channel).min(CHANNELS - 1)]
    }

    /// The channel whose wheels and pedals a note on `channel` follows.
    fn leader(&self, channel: u8) -> u8 {
        if self.mpe || channel >= Note::EDITOR_CHANNEL {
            MASTER
        } else {
            channel
        }
    }

    /// Whether a message on `source` concerns a note on `channel`.
    pub fn reaches(&self, source: u8, channel: u8) -> bool {
        source == channel || source == self.leader(channel)
    }

    fn strongest(&self, channel: u8, read: impl Fn(&Channel) -> f32) -> f32 {
        read(self.get(channel)).max(read(self.get(self.leader(channel))))
    }

    pub fn sustain(&self, channel: u8) -> f32 {
        self.strongest(channel, |channel| channel.sustain)
    }

    pub fn sostenuto(&self, channel: u8) -> bool {
        self.get(channel).sostenuto || self.get(self.leader(channel)).sostenuto
    }

    pub fn soft(&self, channel: u8) -> f32 {
        self.strongest(channel, |channel| channel.soft)
    }

    pub fn wheel(&self, channel: u8) -> f32 {
        self.strongest(channel, |channel| channel.wheel)
    }

    /// What all notes that follow the same channel share.
    #[inline]
    pub fn common(&self, channel: u8) -> Touch {
        let leader = self.get(self.leader(channel));
        let (brightness, pressure) = if self.mpe {
            (leader.brightness, leader.pressure)
        } else {
            (0.0, 0.0)
        };
        Touch {
            semitones: leader.semitones(self.bend_range),
            brightness,
            pressure,
        }
    }

    pub fn own(&self, channel: u8) -> Touch {
        let own = self.get(channel);
        if !self.mpe || channel == MASTER {
            return Touch::default();
        }
        Touch {
            semitones: own.semitones(MEMBER_BEND_RANGE),
            brightness: own.brightness,
            pressure: own.pressure,
        }
    }

    pub fn bend(&mut self, channel: u8, amount: f32) {
        self.get_mut(channel).bend = amount;
    }

    pub fn press(&mut self, channel: u8, amount: f32) {
        self.get_mut(channel).pressure = amount;
    }

    pub fn control(&mut self, channel: u8, number: u8, value: u8) -> Effect {
        let (channel, value) = (self.get_mut(channel), value.min(127));
        let amount = f32::from(value) / 127.0;
        let setting_range = channel.rpn == BEND_RANGE_RPN;
        match number {
            1 => channel.wheel = amount,
            6 if setting_range => channel.bend_range = Some((value, 0)),
            38 if setting_range => {
                channel.bend_range = channel.bend_range.map(|(whole, _)| (whole, value))
            }
            64 => channel.sustain = amount,
            66 => channel.sostenuto = value >= 64,
            67 => channel.soft = amount,
            74 => channel.brightness = (f32::from(value) - 64.0) / 128.0,
            // A non-registered parameter takes over the data entry.
            98 | 99 => channel.rpn = NO_RPN,
            100 => channel.rpn[1] = value,
            101 => channel.rpn[0] = value,
            121 => {
                *channel = Channel {
                    bend_range: channel.bend_range,
                    ..Channel::AT_REST
                }
            }
            _ => {}
        }
        match number {
            1 | 6 | 38 | 74 => Effect::Expression,
            64 | 66 | 121 => Effect::Pedals,
            120 => Effect::SoundOff,
            // MIDI's changes of mode end all notes too.
            123..=127 => Effect::NotesOff,
            _ => Effect::None,
        }
    }
}
