//! The MIDI channels together: what they have received, and which leads which, with and without MPE.

mod channel;
mod data_entry;
mod reading;
mod registered;
mod sound_controllers;
mod zones;

use self::channel::Channel;
pub use self::reading::{ChannelControls, Pedals};
pub use self::registered::{Registered, Selection, Value};
pub use self::sound_controllers::SoundControllers;
use self::zones::Role;
pub use self::zones::Zones;
use crate::params::{MpeSlide, Param, Patch};
use crate::performance::{Controllers, Master, Note, controller as cc};

/// MIDI's sixteen, and the editor's.
pub const CHANNELS: usize = Note::EDITOR_CHANNEL as usize + 1;

/// The reach of the master's coarse tuning, each way.
const WIDEST_MASTER_SEMITONES: f32 = 64.0;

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

#[derive(Clone)]
pub struct Channels {
    channels: [Channel; CHANNELS],
    zones: Zones,
    /// Each channel's role in the zones, which every voice asks for in every span.
    roles: [Role; CHANNELS],
    /// The range of a channel that has none of its own, and that of all members.
    bend_range: Value,
    member_range: Value,
    slide_rest: MpeSlide,
    follows_mix: bool,
    /// The master volume's gain, and the semitones of the master's fine and coarse tuning.
    master_gain: f32,
    master_tuning: [f32; 2],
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
            master_gain: 1.0,
            master_tuning: [0.0; 2],
        };
        channels.set_zones(channels.zones);
        channels
    }

    /// Forgets the controllers, as a host's reset does. The tunings and the bend ranges stay, because
    /// a host that plays from the middle of a song cannot send them again.
    pub fn rest(&mut self) {
        self.channels = self.channels.map(|channel| channel.registered_only());
        self.master_gain = 1.0;
    }

    /// Takes what outlasts [`Channels::rest`] from the channels of an earlier engine.
    pub fn resume(&mut self, earlier: &Self, patch: &Patch) {
        *self = earlier.clone();
        self.rest();
        for (param, value) in earlier.settings() {
            if patch[param] != value {
                self.follow(param, patch);
            }
        }
        self.follow(Param::MpeSlide, patch);
        self.follow(Param::MixControllers, patch);
    }

    /// General MIDI's reset. Only MPE's set-up stays, since a controller sends it only once.
    pub fn reset(&mut self) {
        (self.master_gain, self.master_tuning) = (1.0, [0.0; 2]);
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

    /// Those of the home channel.
    pub fn controllers(&self) -> Controllers {
        let Channel {
            bend,
            wheel,
            sustain,
            sostenuto,
            soft,
            ..
        } = *self.get(self.home());
        Controllers {
            channel: self.home(),
            bend,
            wheel,
            sustain,
            sostenuto: sostenuto.into(),
            soft,
        }
    }

    fn get(&self, channel: u8) -> &Channel {
        &self.channels[index(channel)]
    }

    /// The channel whose wheels and pedals a note on `channel` follows. In Mono and Legato, all
    /// notes with the same leader are one line.
    pub fn leader(&self, channel: u8) -> u8 {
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

    /// Tells a channel which keys its sostenuto pedal has caught, a bit for each.
    pub fn catch(&mut self, channel: u8, keys: u128) {
        self.channels[index(channel)].caught_keys = keys;
    }

    /// Takes the key that CC 84 has named for the channel's next note.
    pub fn take_portamento_key(&mut self, channel: u8) -> Option<u8> {
        let senders = [channel, self.leader(channel)];
        (senders.into_iter()).find_map(|it| self.channels[index(it)].portamento_key.take())
    }

    fn range(&self, channel: u8) -> Value {
        match self.roles[index(channel)] {
            Role::Member { .. } => self.member_range,
            _ => self.get(channel).bend_range.unwrap_or(self.bend_range),
        }
    }

    /// Moves a pitch wheel, and returns the semitones by which that moves its notes.
    pub fn bend(&mut self, channel: u8, amount: f32) -> f32 {
        let before = std::mem::replace(&mut self.channels[index(channel)].bend, amount);
        (amount - before) * self.range(channel).as_range()
    }

    /// A value that is not a number is ignored.
    pub fn set_master(&mut self, master: Master) {
        let widest = WIDEST_MASTER_SEMITONES;
        match master {
            Master::Volume(it) | Master::FineTuning(it) | Master::CoarseTuning(it)
                if it.is_nan() => {}
            Master::Volume(position) => self.master_gain = position.clamp(0.0, 1.0).powi(2),
            Master::FineTuning(semitones) => self.master_tuning[0] = semitones.clamp(-1.0, 1.0),
            Master::CoarseTuning(semitones) => {
                self.master_tuning[1] = semitones.clamp(-widest, widest)
            }
        }
    }

    pub fn press(&mut self, channel: u8, amount: f32) {
        self.channels[index(channel)].pressure = amount;
    }

    pub fn control(&mut self, channel: u8, number: u8, data: u8) -> Outcome {
        let data = data.min(127);
        self.channels[index(channel)].control(number, data);
        match number {
            cc::MOD_WHEEL | cc::BREATH | cc::VOLUME | cc::PAN | cc::EXPRESSION => {
                Outcome::Expression
            }
            cc::HARMONIC_INTENSITY..=cc::SLIDE => Outcome::Expression,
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
}
