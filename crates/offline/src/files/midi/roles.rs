//! What a file has made of each channel so far: its program, drums, or a share in an MPE zone.

use std::collections::HashMap;
use std::ops::RangeInclusive;

use super::message::{Cue, Message};
use super::setup::{Setting, Setup, Standard};
use super::tuning::TuningProgram;
use crate::performance::channels::{Registered, Selection, Value, Zones};
use crate::performance::{Event, controller as cc};

const DRUM_CHANNEL: usize = 9;

const BANK_SELECT: u8 = 0;
const GM2_DRUM_BANK: u8 = 120;
const GM2_MELODY_BANK: u8 = 121;
const XG_EFFECT_KIT_BANK: u8 = 126;
const XG_DRUM_BANK: u8 = 127;

/// Whether a message has a part in setting a registered parameter.
pub fn concerns_rpn(message: &Message) -> bool {
    matches!(
        message,
        Message::Event(Event::Controller {
            number: cc::DATA_COARSE | cc::DATA_FINE | cc::DATA_INCREMENT
                ..=cc::RPN_COARSE | cc::RESET_CONTROLLERS,
            ..
        })
    )
}

/// A channel at the moment of one of its notes. Ports and channels count from 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Role {
    pub port: u8,
    pub channel: u8,
    /// The master of its MPE zone, or else the channel itself.
    pub master: u8,
    /// The channels of its MPE zone, or else the channel alone.
    pub zone: RangeInclusive<u8>,
    /// The last program that was chosen on the master.
    pub program: Option<u8>,
    pub is_drums: bool,
}

/// Follows a song's cues as a sound module on each port would.
pub struct Roles {
    first_zones: Zones,
    modules: HashMap<u8, Module>,
}

impl Roles {
    pub fn new(zones: Zones) -> Self {
        Self {
            first_zones: zones,
            modules: HashMap::new(),
        }
    }

    /// Returns the tuning program that the cue selects for its channel, if it does.
    pub fn follow(&mut self, cue: &Cue) -> Option<TuningProgram> {
        let module = self.module(cue.port);
        match cue.message {
            Message::Event(Event::Controller {
                channel,
                number,
                value,
            }) => return module.control(channel, number, value),
            Message::ProgramChange { channel, program } => {
                module.set_listeners(channel, Setting::Program(program));
            }
            Message::Setup(Setup::Reset(standard)) => *module = Module::new(standard, module.zones),
            Message::Setup(Setup::Slot(slot, setting)) => {
                let module = self.module(cue.port.checked_add(slot / 16)?);
                module.slots[usize::from(slot % 16)].set(setting, module.standard);
            }
            _ => {}
        }
        None
    }

    pub fn of(&mut self, port: u8, channel: u8) -> Role {
        let module = self.module(port);
        let zone = module.zones.around(channel);
        let listeners = |channel| {
            module
                .slots
                .iter()
                .filter(move |slot| slot.channel == channel)
        };
        let is_drums = zone.is_none() && listeners(channel).any(|slot| slot.is_drums);
        let (master, zone) = zone.unwrap_or((channel, channel..=channel));
        Role {
            port,
            channel,
            master,
            zone,
            program: listeners(master).find_map(|slot| slot.program),
            is_drums,
        }
    }

    /// Whether a port has been sent MPE's configuration message.
    pub fn has_configuration(&mut self, port: u8) -> bool {
        self.module(port).has_configuration
    }

    fn module(&mut self, port: u8) -> &mut Module {
        let new = || Module::new(Standard::default(), self.first_zones);
        self.modules.entry(port).or_insert_with(new)
    }
}

/// The sound module on one port.
struct Module {
    standard: Standard,
    zones: Zones,
    has_configuration: bool,
    slots: [Slot; 16],
    /// For each channel, the registered parameter that data entry changes.
    rpns: [Selection; 16],
    tunings: [TuningProgram; 16],
}

impl Module {
    fn new(standard: Standard, zones: Zones) -> Self {
        Self {
            standard,
            zones,
            has_configuration: false,
            slots: std::array::from_fn(|channel| Slot {
                channel: channel as u8,
                is_drums: channel == DRUM_CHANNEL,
                ..Slot::default()
            }),
            rpns: [Selection::NONE; 16],
            tunings: Default::default(),
        }
    }

    fn set_listeners(&mut self, channel: u8, setting: Setting) {
        for slot in self.slots.iter_mut().filter(|slot| slot.channel == channel) {
            slot.set(setting, self.standard);
        }
    }

    fn control(&mut self, channel: u8, number: u8, value: u8) -> Option<TuningProgram> {
        let rpn = &mut self.rpns[usize::from(channel)];
        let tuning = &mut self.tunings[usize::from(channel)];
        match (number, rpn.parameter()) {
            (BANK_SELECT, _) => self.set_listeners(channel, Setting::Bank(value)),
            (cc::NRPN_FINE..=cc::RPN_COARSE | cc::RESET_CONTROLLERS, _) => {
                rpn.follow(number, value)
            }
            (cc::DATA_COARSE, Some(Registered::Zone)) => {
                (self.zones, self.has_configuration) =
                    (self.zones.configured(channel, value), true);
            }
            (
                cc::DATA_COARSE | cc::DATA_INCREMENT | cc::DATA_DECREMENT,
                Some(parameter @ (Registered::TuningProgram | Registered::TuningBank)),
            ) => {
                let field = match parameter {
                    Registered::TuningBank => &mut tuning.bank,
                    _ => &mut tuning.number,
                };
                *field = parameter.enter(Value::whole(*field), number, value).coarse;
                return Some(*tuning);
            }
            _ => {}
        }
        None
    }
}

/// One of a module's sixteen instruments, which GS and XG call parts. Any may listen to any channel.
#[derive(Default)]
struct Slot {
    channel: u8,
    is_drums: bool,
    /// A bank that has been selected, and that counts from the next program change.
    bank: Option<u8>,
    program: Option<u8>,
}

impl Slot {
    fn set(&mut self, setting: Setting, standard: Standard) {
        match setting {
            Setting::Channel(channel) => self.channel = channel,
            Setting::Drums(is_drums) => self.is_drums = is_drums,
            Setting::Bank(bank) => self.bank = Some(bank),
            Setting::Program(program) => {
                self.program = Some(program);
                self.is_drums = match (self.bank.take(), standard) {
                    (Some(GM2_DRUM_BANK), _) => true,
                    (Some(GM2_MELODY_BANK), _) => false,
                    // Under GS, the last two banks hold the melodic sounds of older modules.
                    (None, _) | (_, Standard::Gs) => self.is_drums,
                    (Some(XG_DRUM_BANK | XG_EFFECT_KIT_BANK), _) => true,
                    (Some(_), Standard::Xg) => false,
                    (Some(_), Standard::GeneralMidi) => {
                        self.is_drums && usize::from(self.channel) == DRUM_CHANNEL
                    }
                };
            }
        }
    }
}
