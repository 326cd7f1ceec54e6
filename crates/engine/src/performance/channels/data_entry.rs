//! What the registered parameters do to the channels: their tunings, bend ranges and MPE's zones.

use super::registered::{Registered, Value};
use super::zones::{LOWER_MASTER, Role, UPPER_MASTER};
use super::{Channels, Outcome, index};
use crate::params::Param;
use crate::performance::controller as cc;

/// The bend ranges that MPE's configuration message sets.
const MASTER_RANGE: Value = Value::whole(2);
const MEMBER_RANGE: Value = Value::whole(48);

impl Channels {
    /// Gives data to the registered parameter that the channel has selected.
    pub(super) fn enter(&mut self, source: u8, number: u8, data: u8) -> Outcome {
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
            Registered::Zone | Registered::TuningProgram | Registered::TuningBank => {
                return Outcome::Nothing;
            }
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
