//! Arrays, texts and answers as they cross a C interface, where any pointer may be null.

use std::ffi::{CStr, CString, c_char};
use std::ptr::NonNull;

/// A C array as a slice, which is empty if the array is null or its count is negative.
///
/// # Safety
///
/// `first` is null, or leads to `count` values that stay as they are for `'a`.
pub unsafe fn array<'a, T>(first: *const T, count: impl TryInto<usize>) -> &'a [T] {
    match count.try_into() {
        // SAFETY: the caller's promise.
        Ok(count) if !first.is_null() => unsafe { std::slice::from_raw_parts(first, count) },
        _ => &[],
    }
}

/// A text from the host, unless it is null.
///
/// # Safety
///
/// `text` is null, or a C string that outlives `'a`.
pub unsafe fn c_str<'a>(text: *const c_char) -> Option<&'a CStr> {
    // SAFETY: the caller's promise.
    (!text.is_null()).then(|| unsafe { CStr::from_ptr(text) })
}

/// A text for the host. A zero would end it early, so any is left out.
pub fn c_string(text: &str) -> CString {
    CString::new(text.replace('\0', "")).unwrap_or_default()
}

/// Writes an answer where the host has left room for it, and returns whether it has.
///
/// # Safety
///
/// `place` is null or valid for writing.
pub unsafe fn answer<T>(place: *mut T, value: T) -> bool {
    // SAFETY: the caller's promise.
    (NonNull::new(place).map(|place| unsafe { place.write(value) })).is_some()
}
