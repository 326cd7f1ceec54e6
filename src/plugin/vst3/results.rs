//! The codes with which VST3's calls answer.

use vst3::Steinberg::{kInvalidArgument, kResultFalse, kResultOk, tresult};

use crate::plugin::foreign;

pub fn result(is_done: bool) -> tresult {
    if is_done { kResultOk } else { kResultFalse }
}

/// Writes an answer, if there is one, where the host has left room for it.
///
/// # Safety
///
/// `place` is null or valid for writing.
pub unsafe fn answer<T>(place: *mut T, value: Option<T>) -> tresult {
    // SAFETY: the caller's promise.
    if value.is_some_and(|value| unsafe { foreign::answer(place, value) }) {
        kResultOk
    } else {
        kInvalidArgument
    }
}
