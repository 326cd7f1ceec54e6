//! Takes the place of the crate of this name, for baseview alone.
//!
//! baseview 0.4 reads a keymap for each window and never frees it, which leaks 60 kB whenever an
//! editor opens. Here the state that is made of a keymap takes it over. There is no
//! `xkb_keymap_unref`, so a baseview that frees the keymap itself will not build against this,
//! and that part of the patch can then go. It also gives baseview dead keys.

// The names are libxkbcommon's, and its manual describes them.
#![allow(non_camel_case_types, missing_docs)]

mod compose;

use std::ffi::{c_char, c_int, c_void};
use std::sync::LazyLock;

use libloading::Library;

pub type xkb_keycode_t = u32;
pub type xkb_context = c_void;
pub type xkb_keymap = c_void;
pub type xkb_state = c_void;

#[repr(C)]
pub enum xkb_context_flags {
    XKB_CONTEXT_NO_FLAGS,
}

#[repr(C)]
pub enum xkb_keymap_compile_flags {
    XKB_KEYMAP_COMPILE_NO_FLAGS,
}

#[repr(C)]
pub enum xkb_key_direction {
    XKB_KEY_UP,
    XKB_KEY_DOWN,
}

/// Declares a struct of functions, and a static that holds them if their library has them all.
macro_rules! functions {
    ($table:ident, $loaded:ident from $file:literal {
        $($seen:vis $name:ident($($argument:ty),*) $(-> $result:ty)?;)*
    }) => {
        pub struct $table {
            $($seen $name: unsafe extern "C" fn($($argument),*) $(-> $result)?,)*
        }

        static $loaded: LazyLock<Option<$table>> = LazyLock::new(|| {
            // SAFETY: the signatures are those of the library's headers, and it is never unloaded.
            unsafe {
                let library = std::mem::ManuallyDrop::new(Library::new($file).ok()?);
                Some($table { $($name: *library.get(stringify!($name).as_bytes()).ok()?,)* })
            }
        });
    };
}

functions!(XkbCommon, COMMON from "libxkbcommon.so.0" {
    pub xkb_context_new(xkb_context_flags) -> *mut xkb_context;
    pub xkb_context_unref(*mut xkb_context);
    pub xkb_state_key_get_utf8(*mut xkb_state, xkb_keycode_t, *mut c_char, usize) -> c_int;
    pub xkb_state_update_key(*mut xkb_state, xkb_keycode_t, xkb_key_direction) -> c_int;
    pub xkb_state_unref(*mut xkb_state);
    xkb_keymap_unref(*mut xkb_keymap);
    xkb_state_key_get_one_sym(*mut xkb_state, xkb_keycode_t) -> u32;
    xkb_compose_table_new_from_locale(*mut xkb_context, *const c_char, c_int) -> *mut c_void;
    xkb_compose_table_unref(*mut c_void);
    xkb_compose_state_new(*mut c_void, c_int) -> *mut c_void;
    xkb_compose_state_unref(*mut c_void);
    xkb_compose_state_feed(*mut c_void, u32) -> c_int;
    xkb_compose_state_get_status(*mut c_void) -> c_int;
    xkb_compose_state_get_utf8(*mut c_void, *mut c_char, usize) -> c_int;
});

pub fn xkbcommon_option() -> Option<&'static XkbCommon> {
    static MENDED: LazyLock<Option<XkbCommon>> = LazyLock::new(|| {
        Some(XkbCommon {
            xkb_state_update_key: compose::update_key,
            xkb_state_key_get_utf8: compose::key_text,
            ..*COMMON.as_ref()?
        })
    });
    MENDED.as_ref()
}

pub mod x11 {
    use super::*;

    pub type xcb_connection_t = c_void;

    functions!(XkbCommonX11, X11 from "libxkbcommon-x11.so.0" {
        pub xkb_x11_get_core_keyboard_device_id(*mut xcb_connection_t) -> i32;
        pub xkb_x11_keymap_new_from_device(
            *mut xkb_context, *mut xcb_connection_t, i32, xkb_keymap_compile_flags
        ) -> *mut xkb_keymap;
        pub xkb_x11_state_new_from_device(
            *mut xkb_keymap, *mut xcb_connection_t, i32
        ) -> *mut xkb_state;
    });

    pub fn xkbcommon_x11_option() -> Option<&'static XkbCommonX11> {
        static MENDED: LazyLock<Option<XkbCommonX11>> = LazyLock::new(|| {
            Some(XkbCommonX11 {
                xkb_x11_state_new_from_device: state_that_owns_keymap,
                ..*X11.as_ref()?
            })
        });
        MENDED.as_ref()
    }

    unsafe extern "C" fn state_that_owns_keymap(
        keymap: *mut xkb_keymap,
        connection: *mut xcb_connection_t,
        device: i32,
    ) -> *mut xkb_state {
        let (Some(common), Some(x11)) = (&*COMMON, &*X11) else {
            return std::ptr::null_mut();
        };
        // SAFETY: the state takes a reference of its own, and baseview never uses the keymap again.
        unsafe {
            let state = (x11.xkb_x11_state_new_from_device)(keymap, connection, device);
            (common.xkb_keymap_unref)(keymap);
            state
        }
    }
}
