//! How a VST3 host sees the parameters and the editor.

use std::cmp::Ordering::{Equal, Greater, Less};
use std::ptr;
use std::sync::atomic::Ordering;

use vst3::ComRef;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;

use super::layer::{Layer, pass_on};
use super::midi::{Control, NUMBERS, PROGRAM_PARAMETER};
use super::programs::{self, LAST_PROGRAM, program_at};
use super::results::{answer, read_string, result, string};
use super::view::View;
use crate::link::Slot;
use crate::plugin::Processor;

/// The last format whose parameters are listed before the controllers.
const FORMAT_BEFORE_CONTROLLERS: u32 = 2;

impl<const IS_EFFECT: bool> Layer<IS_EFFECT> {
    /// The wrapper's index for the parameter at a place in the host's list, or `None` for the program.
    /// The wrapper has all controllers last, so each new parameter would move them.
    fn wrapped_index(index: usize) -> Option<usize> {
        let mode = Processor::<IS_EFFECT>::MODE;
        let (first, all) = (
            Slot::count_in_format(mode, FORMAT_BEFORE_CONTROLLERS),
            Slot::of(mode).count(),
        );
        match index.cmp(&(first + NUMBERS.len())) {
            Less if index < first => Some(index),
            Less => Some(index - first + all),
            Equal => None,
            Greater => Some(index - NUMBERS.len() - 1),
        }
    }
}

impl<const IS_EFFECT: bool> IEditControllerTrait for Layer<IS_EFFECT> {
    unsafe fn normalizedParamToPlain(&self, number: ParamID, normalized: ParamValue) -> ParamValue {
        match number {
            PROGRAM_PARAMETER => program_at(normalized).into(),
            // SAFETY: the arguments are plain numbers.
            _ => unsafe { self.wrapper.normalizedParamToPlain(number, normalized) },
        }
    }

    unsafe fn plainParamToNormalized(&self, number: ParamID, value: ParamValue) -> ParamValue {
        match number {
            PROGRAM_PARAMETER => value / f64::from(LAST_PROGRAM),
            // SAFETY: the arguments are plain numbers.
            _ => unsafe { self.wrapper.plainParamToNormalized(number, value) },
        }
    }

    unsafe fn getParamValueByString(
        &self,
        number: ParamID,
        text: *mut TChar,
        normalized: *mut ParamValue,
    ) -> tresult {
        // SAFETY: the host passes a text, and null or room for the answer.
        unsafe {
            if number != PROGRAM_PARAMETER {
                return self.wrapper.getParamValueByString(number, text, normalized);
            }
            let counted =
                read_string(text).and_then(|it| it.split_whitespace().next()?.parse::<u8>().ok());
            let program = counted
                .and_then(|it| it.checked_sub(1))
                .filter(|it| *it <= LAST_PROGRAM);
            answer(
                normalized,
                program.map(|it| self.plainParamToNormalized(number, it.into())),
            )
        }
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

    /// The wrapper lacks the one for program changes.
    unsafe fn getParameterCount(&self) -> int32 {
        // SAFETY: this has no conditions.
        unsafe { self.wrapper.getParameterCount() + 1 }
    }

    /// The wrapper gives every MIDI control a default of zero, and marks no list as one.
    unsafe fn getParameterInfo(&self, index: int32, info: *mut ParameterInfo) -> tresult {
        // SAFETY: the host passes null or room for the answer, which the wrapper checks and fills.
        unsafe {
            if !(0..self.getParameterCount()).contains(&index) {
                return kInvalidArgument;
            }
            let Some(index) = Self::wrapped_index(index as usize) else {
                return answer(info, Some(programs::parameter()));
            };
            if self.wrapper.getParameterInfo(index as i32, info) != kResultOk {
                return kInvalidArgument;
            }
            if let Some(control) = Control::of((*info).id) {
                (*info).defaultNormalizedValue = control.rest();
            } else if self.params().find((*info).id).is_some_and(Slot::is_list) {
                (*info).flags |= ParameterInfo_::ParameterFlags_::kIsList;
            }
            kResultOk
        }
    }

    unsafe fn getParamStringByValue(
        &self,
        number: ParamID,
        normalized: ParamValue,
        text: *mut String128,
    ) -> tresult {
        if normalized.is_nan() {
            return kInvalidArgument;
        }
        // SAFETY: the host passes null or room for the answer.
        unsafe {
            match number {
                PROGRAM_PARAMETER => answer(
                    text,
                    Some(string(&self.program_name(program_at(normalized)))),
                ),
                _ => self.wrapper.getParamStringByValue(number, normalized, text),
            }
        }
    }

    unsafe fn getParamNormalized(&self, number: ParamID) -> ParamValue {
        match self.params().find(number) {
            Some(slot) => self.echoes.normalized(self.params(), slot).into(),
            None => Control::of(number).map_or(0.0, Control::rest),
        }
    }

    /// A host that is processing also sends the value in a block, at its proper frame.
    unsafe fn setParamNormalized(&self, number: ParamID, normalized: ParamValue) -> tresult {
        let params = self.params();
        match params.find(number) {
            _ if normalized.is_nan() => return kInvalidArgument,
            None => return result(Control::of(number).is_some()),
            Some(slot) if self.is_processing.load(Ordering::Relaxed) => {
                self.echoes.keep(params, slot, normalized as f32);
            }
            Some(slot) => {
                self.echoes.forget();
                params.set_normalized(slot, normalized as f32);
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
    pass_on! {
        getMidiControllerAssignment(bus: int32, channel: int16, control: CtrlNumber, number: *mut ParamID)
            -> tresult;
    }
}
