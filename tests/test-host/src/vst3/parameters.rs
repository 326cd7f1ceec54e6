//! How this host finds the parameters behind MIDI's controllers and program changes.

use std::mem;

use vst3::Steinberg::Vst::ParameterInfo_::ParameterFlags_::kIsProgramChange;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::kResultOk;

use super::{Input, Plugin};

/// The controllers, the pressure and the pitch wheel. The numbers above are for a plugin's output.
const CONTROLLERS: i16 = ControllerNumbers_::kCountCtrlNumber as i16;

/// A name that a plugin has written.
pub fn text(name: &[TChar]) -> String {
    let length = name.iter().position(|it| *it == 0).expect("a text ends");
    String::from_utf16(&name[..length]).unwrap()
}

impl Plugin {
    /// All parameters, in the plugin's order.
    pub fn params(&self) -> Vec<ParameterInfo> {
        // SAFETY: zeros make a valid struct, which is the room for the answer.
        unsafe {
            let info = |index| {
                let mut info = mem::zeroed();
                assert_eq!(
                    self.controller.getParameterInfo(index, &mut info),
                    kResultOk
                );
                info
            };
            (0..self.controller.getParameterCount()).map(info).collect()
        }
    }

    /// The parameter through which a MIDI controller reaches the plugin. 129 is the pitch wheel.
    pub fn controller_id(&self, channel: i16, number: i16) -> u32 {
        assert!(
            number < CONTROLLERS,
            "no plugin is sent controller {number}"
        );
        let (mapping, mut id) = (self.controller.cast::<IMidiMapping>().unwrap(), 0);
        // SAFETY: there is room for the answer.
        let result = unsafe { mapping.getMidiControllerAssignment(0, channel, number, &mut id) };
        assert_eq!(result, kResultOk);
        id
    }

    /// The declared default of every controller, and of the program.
    pub(super) fn resting_controllers(&self) -> Vec<(i32, Input)> {
        let ids = (0..16).flat_map(|channel| (0..CONTROLLERS).map(move |it| (channel, it)));
        let mut ids = Vec::from_iter(ids.map(|(channel, it)| self.controller_id(channel, it)));
        ids.sort_unstable();
        let is_midi = |it: &ParameterInfo| {
            ids.binary_search(&it.id).is_ok() || it.flags & kIsProgramChange != 0
        };
        let midi = self.params().into_iter().filter(is_midi);
        Vec::from_iter(midi.map(|it| (0, Input::Param(it.id, it.defaultNormalizedValue))))
    }

    /// The list of programs of a MIDI channel's unit, and that unit's parameter for program changes.
    fn programs(&self, channel: i32) -> (ProgramListInfo, ParameterInfo) {
        let units = self.controller.cast::<IUnitInfo>().unwrap();
        let (events, input) = (MediaTypes_::kEvent as i32, BusDirections_::kInput as i32);
        // SAFETY: zeros make valid structs, which are the room for the answers.
        unsafe {
            let (mut id, mut unit, mut list): (_, UnitInfo, ProgramListInfo) = mem::zeroed();
            assert_eq!(
                units.getUnitByBus(events, input, 0, channel, &mut id),
                kResultOk
            );
            let is_unit = |index| units.getUnitInfo(index, &mut unit) == kResultOk && unit.id == id;
            assert!(
                (0..units.getUnitCount()).any(is_unit),
                "the unit is not listed"
            );
            let is_list = |index| {
                units.getProgramListInfo(index, &mut list) == kResultOk
                    && list.id == unit.programListId
            };
            assert!(
                (0..units.getProgramListCount()).any(is_list),
                "the unit has no programs"
            );
            let changes = |it: &ParameterInfo| it.flags & kIsProgramChange != 0 && it.unitId == id;
            (list, self.params().into_iter().find(changes).unwrap())
        }
    }

    /// A MIDI program change, as the SDK's own wrappers deliver it.
    pub fn program_change(&self, channel: i32, number: u8) -> Input {
        let (_, param) = self.programs(channel);
        Input::Param(param.id, f64::from(number) / f64::from(param.stepCount))
    }

    /// Each key switch with its title in an expression map, and its name in a piano roll.
    pub fn key_switches(&self) -> Vec<(i32, String, String)> {
        let (switches, units) = (
            self.controller.cast::<IKeyswitchController>().unwrap(),
            self.controller.cast::<IUnitInfo>().unwrap(),
        );
        // SAFETY: the info is plain data, and there is room for each answer.
        unsafe {
            let described = |index| {
                let (mut info, mut name): (KeyswitchInfo, _) = (std::mem::zeroed(), [0; 128]);
                assert_eq!(switches.getKeyswitchInfo(0, 0, index, &mut info), kResultOk);
                assert_eq!(
                    units.getProgramPitchName(
                        self.programs(0).0.id,
                        0,
                        info.keyswitchMin as i16,
                        &mut name
                    ),
                    kResultOk
                );
                (info.keyswitchMin, text(&info.title), text(&name))
            };
            (0..switches.getKeyswitchCount(0, 0))
                .map(described)
                .collect()
        }
    }

    /// What a host lists as the programs.
    pub fn program_names(&self) -> Vec<String> {
        let (units, (list, _)) = (
            self.controller.cast::<IUnitInfo>().unwrap(),
            self.programs(0),
        );
        let name = |index| {
            let mut name = [0; 128];
            // SAFETY: there is room for the answer.
            let result = unsafe { units.getProgramName(list.id, index, &mut name) };
            assert_eq!(result, kResultOk);
            text(&name)
        };
        (0..list.programCount).map(name).collect()
    }
}
