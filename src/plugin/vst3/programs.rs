//! Program changes, which a VST3 host sends through a list of programs on the root unit.

use std::sync::atomic::Ordering;

use vst3::Steinberg::Vst::ParameterInfo_::ParameterFlags_::{kIsList, kIsProgramChange};
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;

use super::layer::{Layer, pass_on};
use super::midi::PROGRAM_PARAMETER;
use super::results::{answer, string};
use crate::performance::Transport;
use crate::plugin::message::Message;

pub const PROGRAM_LIST: ProgramListID = 0;

/// The list has every number of MIDI's, so a normalized value always means the same program.
pub const LAST_PROGRAM: u8 = 127;

pub fn program_at(normalized: f64) -> u8 {
    (normalized.clamp(0.0, 1.0) * f64::from(LAST_PROGRAM)).round() as u8
}

pub fn parameter() -> ParameterInfo {
    // Scripts pass over the controllers by the start of their names, and so over this.
    let title = string("MIDI Ch. All Program");
    ParameterInfo {
        id: PROGRAM_PARAMETER,
        title,
        shortTitle: title,
        units: string(""),
        stepCount: LAST_PROGRAM.into(),
        defaultNormalizedValue: 1.0,
        unitId: kRootUnitId,
        flags: kIsList | kIsProgramChange,
    }
}

impl<const IS_EFFECT: bool> Layer<IS_EFFECT> {
    pub fn program_name(&self, number: u8) -> String {
        let name = self.params().program_name(number);
        format!("{} {}", number + 1, name.as_deref().unwrap_or("(none)"))
    }

    /// The message with which a host may follow a state, if this block is the first after one. It
    /// restores the last program as it does any parameter, and that must not undo the edits made since.
    pub fn restored_program(
        &self,
        frames: usize,
        clock: Option<Transport>,
    ) -> Option<Message<'static>> {
        let is_first = self.has_new_state.fetch_and(frames == 0, Ordering::Relaxed);
        let number = self.params().last_program()?;
        (is_first && !clock.is_some_and(|it| it.playing)).then_some(Message::Program(number))
    }
}

impl<const IS_EFFECT: bool> IUnitInfoTrait for Layer<IS_EFFECT> {
    pass_on! {
        getProgramInfo(list: ProgramListID, index: int32, key: Vst::CString, value: *mut String128)
            -> tresult;
        getSelectedUnit() -> UnitID;
        selectUnit(unit: UnitID) -> tresult;
        setUnitProgramData(owner: int32, index: int32, stream: *mut IBStream) -> tresult;
    }

    /// The key switches' names hold for whatever program plays.
    unsafe fn hasProgramPitchNames(&self, list: ProgramListID, _program: int32) -> tresult {
        if list == PROGRAM_LIST && !self.params().key_switches().is_empty() {
            kResultTrue
        } else {
            kResultFalse
        }
    }

    unsafe fn getProgramPitchName(
        &self,
        list: ProgramListID,
        _program: int32,
        key: int16,
        name: *mut String128,
    ) -> tresult {
        let switch = self
            .params()
            .key_switches()
            .iter()
            .find(|row| list == PROGRAM_LIST && i16::from(row.0) == key);
        // SAFETY: the host passes null or room for the answer.
        unsafe { answer(name, switch.map(|row| string(row.1))) }
    }

    /// The wrapper lists the groups of parameters, and leaves out the root.
    unsafe fn getUnitCount(&self) -> int32 {
        // SAFETY: this has no conditions.
        unsafe { self.wrapper.getUnitCount() + 1 }
    }

    unsafe fn getUnitInfo(&self, index: int32, info: *mut UnitInfo) -> tresult {
        let root = UnitInfo {
            id: kRootUnitId,
            parentUnitId: kNoParentUnitId,
            name: string("Root"),
            programListId: PROGRAM_LIST,
        };
        // SAFETY: the host passes null or room for the answer.
        unsafe {
            match index {
                ..=0 => answer(info, (index == 0).then_some(root)),
                _ => self.wrapper.getUnitInfo(index - 1, info),
            }
        }
    }

    unsafe fn getUnitByBus(
        &self,
        media: MediaType,
        direction: BusDirection,
        bus: int32,
        channel: int32,
        unit: *mut UnitID,
    ) -> tresult {
        let notes = (MediaTypes_::kEvent as i32, BusDirections_::kInput as i32, 0);
        let is_midi = (media, direction, bus) == notes && (0..16).contains(&channel);
        // SAFETY: the host passes null or room for the answer.
        unsafe { answer(unit, is_midi.then_some(kRootUnitId)) }
    }

    unsafe fn getProgramListCount(&self) -> int32 {
        1
    }

    unsafe fn getProgramListInfo(&self, index: int32, info: *mut ProgramListInfo) -> tresult {
        let list = ProgramListInfo {
            id: PROGRAM_LIST,
            name: string("Program changes"),
            programCount: i32::from(LAST_PROGRAM) + 1,
        };
        // SAFETY: the host passes null or room for the answer.
        unsafe { answer(info, (index == 0).then_some(list)) }
    }

    unsafe fn getProgramName(
        &self,
        list: ProgramListID,
        index: int32,
        name: *mut String128,
    ) -> tresult {
        let number = u8::try_from(index)
            .ok()
            .filter(|it| list == PROGRAM_LIST && *it <= LAST_PROGRAM);
        // SAFETY: the host passes null or room for the answer.
        unsafe { answer(name, number.map(|it| string(&self.program_name(it)))) }
    }
}
