//! The codes with which VST3's calls answer.

use vst3::Steinberg::Vst::{String128, TChar};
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

/// A text for the host, which is cut off where it does not fit.
pub fn string(text: &str) -> String128 {
    let mut units = text.encode_utf16().take(127);
    std::array::from_fn(|_| units.next().unwrap_or(0) as TChar)
}

/// A text from the host.
///
/// # Safety
///
/// `text` is null, or ends in a zero.
pub unsafe fn read_string(text: *const TChar) -> Option<String> {
    // SAFETY: the caller's promise.
    let units = (0..).map(|index| unsafe { *text.add(index) } as u16);
    (!text.is_null())
        .then(|| String::from_utf16_lossy(&Vec::from_iter(units.take_while(|it| *it != 0))))
}
