//! The MIDI channels together: whose controllers reach a note, with and without MPE.

mod channel;
mod registered;
mod zones;

use self::channel::Channel;
use self::registered::{Registered, Value};
pub use self::zones::Zones;
use self::zones::{LOWER_MASTER, Role, UPPER_MASTER};
use crate::patch::{MpeSlide, Param, Patch};
use crate::performance::{Note, controller as cc};

/// MIDI's sixteen, and the editor's.
pub const CHANNELS: usize = Note::EDITOR_CHANNEL as usize + 1;

/// The bend ranges that MPE's configuration message sets.
const MASTER_RANGE: Value = Value::whole(2);
const MEMBER_RANGE: Value = Value::whole(48);

/// What a channel gives a note.
#[derive(Clone, Copy, Debug)]
pub struct Touch {
    pub semitones: f32,
    pub brightness: f32,
    pub pressure: f32,
    pub gain: f32,
    /// The gain without CC 11, for a bowed note, where that controller moves the bow instead.
    pub volume: f32,
    pub pan: f32,
}

impl Touch {
    const NONE: Self = Self {
        semitones: 0.0,
        brightness: 0.0,
        pressure: 0.0,
        gain: 1.0,
        volume: 1.0,
        pan: 0.0,
    };
}

/// The two pedals that hold a note's damper off.
#[derive(Clone, Copy)]
pub struct Pedals {
    pub sustain: f32,
    pub sostenuto: bool,
}

/// What a control change asks of the voices.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Nothing,
    /// Pitch, tone, level or place moves.
    Expression,
    /// Dampers move.
    Pedals,
    /// All that `Expression` and `Pedals` ask, and the keys' pressures end too.
    ControllersReset,
    /// The zones or their ranges may have changed, and with them [`Channels::settings`].
    Setup,
    SoundOff,
    NotesOff,
}

pub struct Channels {
    channels: [Channel; CHANNELS],
    zones: Zones,
    /// Each channel's role in the zones, which every pose asks for.
    roles: [Role; CHANNELS],
    /// The range of a channel that has none of its own, and that of all members.
    bend_range: Value,
    member_range: Value,
    slide_rest: MpeSlide,
    follows_mix: bool,
}

/// A channel that does not exist counts as the editor's.
pub fn index(channel: u8) -> usize {
    usize::from(channel).min(CHANNELS - 1)
}

impl Channels {
    pub fn new(patch: &Patch) -> Self {
        let mut channels = Self {
            channels: [Channel::AT_REST; CHANNELS],
            zones: Zones::of(patch),
            roles: [Role::Plain; CHANNELS],
            bend_range: Value::whole(patch[Param::BendRange] as u8),
            member_range: Value::whole(patch[Param::MpeRange] as u8),
            slide_rest: patch.mpe_slide(),
            follows_mix: patch.is_on(Param::MixControllers),
        };
        channels.set_zones(channels.zones);
        channels
    }

    /// Forgets the controllers. The set-up stays, since a controller sends it only once.
    pub fn reset(&mut self) {
        for (channel, role) in self.channels.iter_mut().zip(self.roles) {
            *channel = Channel {
                bend_range: channel.bend_range.filter(|_| role == Role::Master),
                ..Channel::AT_REST
            };
        }
    }

    /// Follows a new value of a parameter. Returns whether it is one that concerns the channels.
    pub fn follow(&mut self, param: Param, patch: &Patch) -> bool {
        match param {
            Param::Mpe | Param::MpeLower | Param::MpeUpper => self.set_zones(Zones::of(patch)),
            Param::MpeRange => self.member_range = Value::whole(patch[param] as u8),
            Param::MpeSlide => self.slide_rest = patch.mpe_slide(),
            Param::MixControllers => self.follows_mix = patch.is_on(param),
            Param::BendRange => {
                // The latest word holds, so this ends the ranges from RPN 0.
                self.bend_range = Value::whole(patch[param] as u8);
                for channel in &mut self.channels {
                    channel.bend_range = None;
                }
            }
            _ => return false,
        }
        true
    }

    /// The parameters that MIDI can change, with the values that are in force.
    pub fn settings(&self) -> impl Iterator<Item = (Param, f32)> + use<> {
        self.zones.settings().into_iter().chain([
            (Param::MpeRange, self.member_range.coarse.into()),
            (Param::BendRange, self.bend_range.coarse.into()),
        ])
    }

    /// A channel that joins or leaves a zone changes its meaning, so what it last received no
    /// longer holds. One that only gains or loses members keeps its wheels and pedals.
    fn set_zones(&mut self, zones: Zones) {
        self.zones = zones;
        for number in 0..Note::EDITOR_CHANNEL {
            let (channel, role) = (&mut self.channels[index(number)], zones.role(number));
            match (
                std::mem::replace(&mut self.roles[index(number)], role),
                role,
            ) {
                (old, new) if old == new => {}
                (Role::Member { .. }, _) | (_, Role::Member { .. }) => {
                    *channel = Channel {
                        selection: channel.selection,
                        ..Channel::AT_REST
                    }
                }
                _ => channel.bend_range = None,
            }
        }
    }

    /// The channel of the sequencer's notes while no key is held. The editor's notes follow it too.
    pub fn home(&self) -> u8 {
        self.zones.home()
    }

    fn get(&self, channel: u8) -> &Channel {
        &self.channels[index(channel)]
    }

    /// The channel whose wheels and pedals a note on `channel` follows.
    fn leader(&self, channel: u8) -> u8 {
        match self.roles[index(channel)] {
            Role::Member { master } => master,
            _ if channel >= Note::EDITOR_CHANNEL => self.home(),
            _ => channel,
        }
    }

    /// Whether a note on this channel is in one of MPE's zones.
    pub fn is_mpe(&self, channel: u8) -> bool {
        self.roles[index(self.leader(channel))] == Role::Master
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

    /// The sustain pedal that is furthest down.
    pub fn any_sustain(&self) -> f32 {
        self.channels
            .iter()
            .fold(0.0, |most, it| it.sustain.max(most))
    }

    pub fn sostenuto(&self, channel: u8) -> bool {
        self.get(channel).sostenuto || self.get(self.leader(channel)).sostenuto
    }

    /// The pedals that a note on each channel follows.
    pub fn pedals(&self) -> [Pedals; CHANNELS] {
        std::array::from_fn(|channel| Pedals {
            sustain: self.sustain(channel as u8),
            sostenuto: self.sostenuto(channel as u8),
        })
    }

    pub fn soft(&self, channel: u8) -> f32 {
        self.strongest(channel, |channel| channel.soft)
    }

    pub fn wheel(&self, channel: u8) -> f32 {
        self.strongest(channel, |channel| channel.wheel)
    }

    pub fn pressure(&self, channel: u8) -> f32 {
        self.strongest(channel, |channel| channel.pressure)
    }

    /// The gain that CC 11 and CC 2 ask of a bow.
    pub fn bow_swell(&self, channel: u8) -> f32 {
        let swell = |number: u8| self.get(number).expression * self.get(number).breath;
        match self.leader(channel) {
            leader if leader == channel => swell(channel),
            leader => swell(channel) * swell(leader),
        }
    }

    /// The semitones by which RPN 1 and 2 tune the whole keyboard.
    pub fn tuning(&self) -> f32 {
        self.get(self.home()).semitones(0.0)
    }

    fn range(&self, channel: u8) -> Value {
        match self.roles[index(channel)] {
            Role::Member { .. } => self.member_range,
            _ => self.get(channel).bend_range.unwrap_or(self.bend_range),
        }
    }

    #[inline]
    fn touch(&self, number: u8) -> Touch {
        let channel = self.get(number);
        let mut touch = Touch {
            semitones: channel.semitones(self.range(number).as_range()),
            ..Touch::NONE
        };
        if self.roles[index(number)] != Role::Plain {
            touch.brightness = channel.brightness(self.slide_rest);
            touch.pressure = channel.pressure;
        }
        if self.follows_mix {
            (touch.gain, touch.volume, touch.pan) = (channel.gain(), channel.volume, channel.pan);
        }
        touch
    }

    /// What all notes that follow the same channel share.
    #[inline]
    pub fn common(&self, channel: u8) -> Touch {
        self.touch(self.leader(channel))
    }

    /// What a member of a zone gives its own note besides.
    pub fn own(&self, channel: u8) -> Touch {
        match self.roles[index(channel)] {
            Role::Member { .. } => self.touch(channel),
            _ => Touch::NONE,
        }
    }

    pub fn bend(&mut self, channel: u8, amount: f32) {
        self.channels[index(channel)].bend = amount;
    }

    pub fn press(&mut self, channel: u8, amount: f32) {
        self.channels[index(channel)].pressure = amount;
    }

    pub fn control(&mut self, channel: u8, number: u8, data: u8) -> Outcome {
        let data = data.min(127);
        self.channels[index(channel)].control(number, data);
        match number {
            cc::MOD_WHEEL | cc::BREATH | cc::VOLUME | cc::PAN | cc::EXPRESSION | cc::SLIDE => {
                Outcome::Expression
            }
            cc::SUSTAIN | cc::SOSTENUTO => Outcome::Pedals,
            cc::DATA_COARSE | cc::DATA_FINE | cc::DATA_INCREMENT | cc::DATA_DECREMENT => {
                self.enter(channel, number, data)
            }
            cc::ALL_SOUND_OFF => Outcome::SoundOff,
            cc::RESET_CONTROLLERS => {
                for other in 0..Note::EDITOR_CHANNEL {
                    if self.reaches(channel, other) {
                        self.channels[index(other)].reset_controllers();
                    }
                }
                Outcome::ControllersReset
            }
            // MIDI's changes of mode end all notes too.
            cc::ALL_NOTES_OFF..=cc::POLY_MODE => Outcome::NotesOff,
            _ => Outcome::Nothing,
        }
    }

    /// Gives data to the registered parameter that the channel has selected.
    fn enter(&mut self, source: u8, number: u8, data: u8) -> Outcome {
        let (range, channel) = (self.range(source), &mut self.channels[index(source)]);
        let Some(parameter) = channel.selection.parameter() else {
            return Outcome::Nothing;
        };
        let entered = |old| parameter.enter(old, number, data);
        match parameter {
            Registered::FineTuning => channel.fine_tuning = entered(channel.fine_tuning),
            Registered::CoarseTuning => channel.coarse_tuning = entered(channel.coarse_tuning),
            Registered::BendRange => return self.set_range(source, entered(range)),
            Registered::Zone
                if number == cc::DATA_COARSE && matches!(source, LOWER_MASTER | UPPER_MASTER) =>
            {
                self.set_zones(self.zones.configured(source, data));
                if data > 0 {
                    self.member_range = MEMBER_RANGE;
                    self.set_range(source, MASTER_RANGE);
                }
                return Outcome::Setup;
            }
            Registered::Zone => return Outcome::Nothing,
        }
        Outcome::Expression
    }

    fn set_range(&mut self, source: u8, range: Value) -> Outcome {
        let within = |param: Param| param.spec().clamp(range.coarse.into()) as u8;
        match self.roles[index(source)] {
            Role::Plain => {
                self.channels[index(source)].bend_range = Some(range);
                return Outcome::Expression;
            }
            Role::Member { .. } => {
                let coarse = within(Param::MpeRange);
                self.member_range = Value { coarse, ..range };
            }
            Role::Master => {
                // A project keeps a master's range as `bend_range`, which the other channels would
                // then follow, so they take its old value as their own.
                for channel in &mut self.channels {
                    channel.bend_range.get_or_insert(self.bend_range);
                }
                self.channels[index(source)].bend_range = Some(range);
                self.bend_range = Value::whole(within(Param::BendRange));
            }
        }
        Outcome::Setup
    }
}
