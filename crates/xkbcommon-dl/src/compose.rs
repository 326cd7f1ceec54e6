//! Dead keys and the Compose key, which baseview knows nothing of.
//!
//! It tells libxkbcommon of each key that goes down, and then asks for that key's text. In between,
//! the key passes through the locale's table of sequences here.

use std::cell::OnceCell;
use std::env;
use std::ffi::{CString, c_char, c_int, c_void};

use crate::*;

/// X11's names for the dead keys, and for the Compose key.
const DEAD_KEYS: std::ops::RangeInclusive<u32> = 0xfe50..=0xfe93;
const COMPOSE_KEY: u32 = 0xff20;

/// Two values of libxkbcommon's `xkb_compose_status`.
const COMPOSING: c_int = 1;
const COMPOSED: c_int = 2;

/// Its table has every common accent, and stands in for a locale that has none.
const USUAL_LOCALE: &str = "en_US.UTF-8";

thread_local! {
    /// Each window has a thread of its own. The table is read when a sequence first begins.
    static SEQUENCE: OnceCell<Option<Sequence>> = const { OnceCell::new() };
}

/// The keys of a sequence so far.
struct Sequence {
    /// An `xkb_compose_state`.
    state: *mut c_void,
    common: &'static XkbCommon,
}

impl Sequence {
    fn new(common: &'static XkbCommon) -> Option<Self> {
        let own = ["LC_ALL", "LC_CTYPE", "LANG"]
            .into_iter()
            .filter_map(|name| env::var(name).ok());
        // The tables of other encodings, that of "C" among them, lack most letters.
        let own = own.filter(|it| it.to_lowercase().replace('-', "").contains("utf8"));
        let locales = own
            .chain([USUAL_LOCALE.to_owned()])
            .filter_map(|it| CString::new(it).ok());
        // SAFETY: each object is checked before its use, and the next one holds a reference to it.
        unsafe {
            let context =
                (common.xkb_context_new)(xkb_context_flags::XKB_CONTEXT_NO_FLAGS).as_mut()?;
            let table = locales
                .map(|locale| {
                    (common.xkb_compose_table_new_from_locale)(context, locale.as_ptr(), 0)
                })
                .find(|table| !table.is_null());
            (common.xkb_context_unref)(context);
            let state = (common.xkb_compose_state_new)(table?, 0);
            (common.xkb_compose_table_unref)(table?);
            (!state.is_null()).then(|| Self { state, common })
        }
    }
}

impl Drop for Sequence {
    fn drop(&mut self) {
        // SAFETY: the state is this one's own.
        unsafe { (self.common.xkb_compose_state_unref)(self.state) };
    }
}

/// Stands in for `xkb_state_update_key`, and feeds each key that goes down to the sequence.
pub unsafe extern "C" fn update_key(
    state: *mut xkb_state,
    key: xkb_keycode_t,
    direction: xkb_key_direction,
) -> c_int {
    let Some(common) = &*COMMON else { return 0 };
    // SAFETY: baseview passes its state, and a sequence's is alive.
    unsafe {
        if let xkb_key_direction::XKB_KEY_DOWN = direction {
            let symbol = (common.xkb_state_key_get_one_sym)(state, key);
            SEQUENCE.with(|sequence| {
                if DEAD_KEYS.contains(&symbol) || symbol == COMPOSE_KEY {
                    sequence.get_or_init(|| Sequence::new(common));
                }
                if let Some(Some(sequence)) = sequence.get() {
                    (common.xkb_compose_state_feed)(sequence.state, symbol);
                }
            });
        }
        (common.xkb_state_update_key)(state, key, direction)
    }
}

/// Stands in for `xkb_state_key_get_utf8`. Within a sequence it gives the sequence's text.
pub unsafe extern "C" fn key_text(
    state: *mut xkb_state,
    key: xkb_keycode_t,
    text: *mut c_char,
    room: usize,
) -> c_int {
    let Some(common) = &*COMMON else { return -1 };
    let sequence = SEQUENCE.with(|it| it.get()?.as_ref().map(|it| it.state));
    // SAFETY: baseview passes its state and room for the text, and a sequence's state is alive.
    unsafe {
        match sequence.filter(|&it| {
            matches!(
                (common.xkb_compose_state_get_status)(it),
                COMPOSING | COMPOSED
            )
        }) {
            // This is empty until the sequence is whole.
            Some(sequence) => (common.xkb_compose_state_get_utf8)(sequence, text, room),
            None => (common.xkb_state_key_get_utf8)(state, key, text, room),
        }
    }
}
