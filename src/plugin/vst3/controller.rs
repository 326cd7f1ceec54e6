//! How a VST3 host sees the parameters, the note expressions and the editor.

use std::ptr;
use std::sync::atomic::Ordering;

use vst3::ComRef;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;

use super::events;
use super::layer::{Layer, pass_on};
use super::midi::{Control, PROGRAM, PROGRAM_PARAMETER};
use super::results::{answer, result};
use super::view::View;

impl<const IS_EFFECT: bool> IEditControllerTrait for Layer<IS_EFFECT> {
    pass_on! {
        getParamValueByString(number: ParamID, text: *mut TChar, travel: *mut ParamValue)
            -> tresult;
        normalizedParamToPlain(number: ParamID, travel: ParamValue) -> ParamValue;
        plainParamToNormalized(number: ParamID, value: ParamValue) -> ParamValue;
    }

    /// The component has read this very state, and shares its parameters with the controller.
    unsafe fn setComponentState(&self, _stream: *mut IBStream) -> tresult {
        kResultOk
    }

    unsafe fn setState(&self, _stream: *mut IBStream) -> tresult {
        kResultOk
    }

    unsafe fn getState(&self, _stream: *mut IBStream) -> tresult {
        kResultOk
    }

    /// The wrapper's parameters are followed by the one for program changes.
    unsafe fn getParameterCount(&self) -> int32 {
        // SAFETY: this has no conditions.
        unsafe { self.wrapper.getParameterCount() + 1 }
    }

    /// The wrapper takes the index just past its last for a parameter, and gives every MIDI control
    /// a default of zero.
    unsafe fn getParameterInfo(&self, index: int32, info: *mut ParameterInfo) -> tresult {
        // SAFETY: the host passes room for the answer, which the wrapper checks and fills.
        unsafe {
            let last = self.getParameterCount() - 1;
            if index > last || self.wrapper.getParameterInfo(index.min(last - 1), info) != kResultOk
            {
                return kInvalidArgument;
            }
            // The program parameter copies the last controller's flags, and so is hidden like it.
            // If it were flagged as a list of programs, hosts would restore it with the project,
            // over the sound that the project has stored.
            if index == last {
                // Scripts pass over the controllers by the start of their names, and so over this.
                let mut name = "MIDI Ch. All Program".encode_utf16();
                (*info).title = std::array::from_fn(|_| name.next().unwrap_or(0) as TChar);
                ((*info).id, (*info).shortTitle) = (PROGRAM_PARAMETER, (*info).title);
            }
            if let Some(control) = Control::of((*info).id) {
                (*info).defaultNormalizedValue = control.rest();
            }
            kResultOk
        }
    }

    unsafe fn getParamStringByValue(
        &self,
        number: ParamID,
        travel: ParamValue,
        text: *mut String128,
    ) -> tresult {
        if travel.is_nan() {
            return kInvalidArgument;
        }
        // SAFETY: the host passes room for the answer, which the wrapper checks.
        unsafe { self.wrapper.getParamStringByValue(number, travel, text) }
    }

    unsafe fn getParamNormalized(&self, number: ParamID) -> ParamValue {
        match self.params().find(number) {
            Some(slot) => self.echoes.travel(self.params(), slot).into(),
            None => Control::of(number).map_or(0.0, Control::rest),
        }
    }

    /// A host that is processing also sends the value in a block, at its proper frame.
    unsafe fn setParamNormalized(&self, number: ParamID, travel: ParamValue) -> tresult {
        let params = self.params();
        match params.find(number) {
            _ if travel.is_nan() => return kInvalidArgument,
            None => return result(Control::of(number).is_some()),
            Some(slot) if self.is_processing.load(Ordering::Relaxed) => {
                self.echoes.keep(params, slot, travel as f32);
            }
            Some(slot) => {
                self.echoes.forget();
                params.set_travel(slot, travel as f32);
            }
        }
        kResultOk
    }

    unsafe fn setComponentHandler(&self, handler: *mut IComponentHandler) -> tresult {
        // SAFETY: the host passes null or one of its objects.
        self.host.set_handler(unsafe { ComRef::from_raw(handler) });
        kResultOk
    }

    unsafe fn createView(&self, _name: FIDString) -> *mut IPlugView {
        let editor = self.editor.clone();
        let view = editor.and_then(|editor| View::create(editor, self.host.clone()));
        view.map_or(ptr::null_mut(), |view| view.into_raw())
    }
}

impl<const IS_EFFECT: bool> IMidiMappingTrait for Layer<IS_EFFECT> {
    unsafe fn getMidiControllerAssignment(
        &self,
        bus: int32,
        channel: int16,
        control: CtrlNumber,
        number: *mut ParamID,
    ) -> tresult {
        // SAFETY: the host passes null or room for the answer.
        unsafe {
            if (bus, control) == (0, PROGRAM.into()) && (0..16).contains(&channel) {
                answer(number, Some(PROGRAM_PARAMETER))
            } else {
                (self.wrapper).getMidiControllerAssignment(bus, channel, control, number)
            }
        }
    }
}

impl<const IS_EFFECT: bool> INoteExpressionControllerTrait for Layer<IS_EFFECT> {
    pass_on! {
        getNoteExpressionCount(bus: int32, channel: int16) -> int32;
        getNoteExpressionStringByValue(
            bus: int32, channel: int16, kind: NoteExpressionTypeID, value: NoteExpressionValue,
            text: *mut String128
        ) -> tresult;
        getNoteExpressionValueByString(
            bus: int32, channel: int16, kind: NoteExpressionTypeID, text: *const TChar,
            value: *mut NoteExpressionValue
        ) -> tresult;
    }

    /// The wrapper puts every expression's default in the middle, where volume is +6 dB.
    unsafe fn getNoteExpressionInfo(
        &self,
        bus: int32,
        channel: int16,
        index: int32,
        info: *mut NoteExpressionTypeInfo,
    ) -> tresult {
        // SAFETY: the host passes room for the answer, which the wrapper checks and fills.
        unsafe {
            let result = (self.wrapper).getNoteExpressionInfo(bus, channel, index, info);
            if result == kResultOk {
                (*info).valueDesc.defaultValue = events::expression_at_rest((*info).typeId);
            }
            result
        }
    }
}

impl<const IS_EFFECT: bool> IUnitInfoTrait for Layer<IS_EFFECT> {
    pass_on! {
        getUnitCount() -> int32;
        getUnitInfo(index: int32, info: *mut UnitInfo) -> tresult;
        getProgramListCount() -> int32;
        getProgramListInfo(index: int32, info: *mut ProgramListInfo) -> tresult;
        getProgramName(list: ProgramListID, index: int32, name: *mut String128) -> tresult;
        getProgramInfo(list: ProgramListID, index: int32, key: Vst::CString, value: *mut String128)
            -> tresult;
        hasProgramPitchNames(list: ProgramListID, index: int32) -> tresult;
        getProgramPitchName(list: ProgramListID, index: int32, key: int16, name: *mut String128)
            -> tresult;
        getSelectedUnit() -> UnitID;
        selectUnit(unit: UnitID) -> tresult;
        getUnitByBus(
            media: MediaType, direction: BusDirection, bus: int32, channel: int32,
            unit: *mut UnitID
        ) -> tresult;
        setUnitProgramData(owner: int32, index: int32, stream: *mut IBStream) -> tresult;
    }
}
