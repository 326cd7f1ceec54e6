//! The editor as CLAP's extension. Its window is made once the host has named a parent.

use std::ffi::{CStr, c_char};
use std::num::NonZeroIsize;
use std::ptr::NonNull;

use clap_sys::ext::gui::*;
use clap_sys::plugin::clap_plugin;
use nice_plug::editor::ParentWindowHandle;

use super::layer::Layer;
use crate::editor::{Extent, Window};
use crate::plugin::embedded::Embedded;
use crate::plugin::foreign::{answer, c_str};

const API: &CStr = if cfg!(windows) {
    CLAP_WINDOW_API_WIN32
} else if cfg!(target_os = "macos") {
    CLAP_WINDOW_API_COCOA
} else {
    CLAP_WINDOW_API_X11
};

pub static GUI: clap_plugin_gui = clap_plugin_gui {
    is_api_supported: Some(is_supported),
    get_preferred_api: Some(preferred),
    create: Some(is_supported),
    destroy: Some(destroy),
    set_scale: Some(set_scale),
    get_size: Some(size),
    can_resize: Some(can_resize),
    get_resize_hints: Some(resize_hints),
    adjust_size: Some(adjust_size),
    set_size: Some(set_size),
    set_parent: Some(set_parent),
    set_transient: Some(set_transient),
    suggest_title: Some(suggest_title),
    show: Some(show),
    hide: Some(hide),
};

/// Runs `work` on the plugin's editor, and returns false if there is none.
///
/// # Safety
///
/// As for [`Layer::of`].
unsafe fn with_editor(plugin: *const clap_plugin, work: impl FnOnce(&Embedded) -> bool) -> bool {
    // SAFETY: the caller's promise.
    let layer = unsafe { Layer::of(plugin) };
    (layer.and_then(|layer| layer.editor.as_ref())).is_some_and(work)
}

unsafe extern "C" fn is_supported(_: *const clap_plugin, api: *const c_char, floats: bool) -> bool {
    // SAFETY: the host passes a C string.
    !floats && unsafe { c_str(api) } == Some(API)
}

unsafe extern "C" fn preferred(
    _: *const clap_plugin,
    api: *mut *const c_char,
    floats: *mut bool,
) -> bool {
    // SAFETY: the host passes room for the answers.
    unsafe { answer(api, API.as_ptr()) && answer(floats, false) }
}

unsafe extern "C" fn destroy(plugin: *const clap_plugin) {
    let close = |editor: &Embedded| {
        editor.close();
        true
    };
    // SAFETY: the host passes its plugin.
    unsafe { with_editor(plugin, close) };
}

unsafe extern "C" fn set_scale(plugin: *const clap_plugin, scale: f64) -> bool {
    // SAFETY: the host passes its plugin.
    unsafe { with_editor(plugin, |editor| editor.window.set_scale(scale)) }
}

unsafe extern "C" fn size(plugin: *const clap_plugin, width: *mut u32, height: *mut u32) -> bool {
    // SAFETY: the host passes its plugin, and room for the answers.
    unsafe {
        with_editor(plugin, |editor| {
            let size = editor.window.size();
            answer(width, size.width) && answer(height, size.height)
        })
    }
}

extern "C" fn can_resize(_: *const clap_plugin) -> bool {
    true
}

unsafe extern "C" fn resize_hints(
    _: *const clap_plugin,
    place: *mut clap_gui_resize_hints,
) -> bool {
    let hint = Window::resize_hint();
    let hints = clap_gui_resize_hints {
        can_resize_horizontally: hint.can_resize_horizontally,
        can_resize_vertically: hint.can_resize_vertically,
        preserve_aspect_ratio: hint.preserve_aspect_ratio,
        aspect_ratio_width: hint.aspect_ratio_width,
        aspect_ratio_height: hint.aspect_ratio_height,
    };
    // SAFETY: the host passes room for the answer.
    unsafe { answer(place, hints) }
}

unsafe extern "C" fn adjust_size(
    plugin: *const clap_plugin,
    width: *mut u32,
    height: *mut u32,
) -> bool {
    // SAFETY: the host passes its plugin, and a size that may be changed.
    unsafe {
        !width.is_null()
            && !height.is_null()
            && with_editor(plugin, |editor| {
                let size = editor.window.nearest_size(Extent::new(*width, *height));
                answer(width, size.width) && answer(height, size.height)
            })
    }
}

unsafe extern "C" fn set_size(plugin: *const clap_plugin, width: u32, height: u32) -> bool {
    // SAFETY: the host passes its plugin.
    unsafe { with_editor(plugin, |editor| editor.set_size(Extent::new(width, height))) }
}

unsafe extern "C" fn set_parent(plugin: *const clap_plugin, window: *const clap_window) -> bool {
    // SAFETY: the host passes its plugin, and a window whose `api` names the union's member.
    unsafe {
        let window = window
            .as_ref()
            .filter(|window| c_str(window.api) == Some(API));
        let parent = window.and_then(|window| {
            if cfg!(windows) {
                NonZeroIsize::new(window.specific.win32 as isize).map(ParentWindowHandle::Win32Hwnd)
            } else if cfg!(target_os = "macos") {
                NonNull::new(window.specific.cocoa).map(ParentWindowHandle::AppKitNsView)
            } else {
                let id = window.specific.x11;
                (id != 0).then_some(ParentWindowHandle::XlibWindow(id))
            }
        });
        (parent.zip(Layer::of(plugin))).is_some_and(|(parent, layer)| {
            with_editor(plugin, |editor| editor.open(parent, layer.host.clone()))
        })
    }
}

/// This and the title are for floating windows, which the editor does not offer.
extern "C" fn set_transient(_: *const clap_plugin, _: *const clap_window) -> bool {
    false
}

extern "C" fn suggest_title(_: *const clap_plugin, _: *const c_char) {}

unsafe extern "C" fn show(plugin: *const clap_plugin) -> bool {
    // SAFETY: the host passes its plugin.
    unsafe { with_editor(plugin, |editor| editor.set_visible(true)) }
}

unsafe extern "C" fn hide(plugin: *const clap_plugin) -> bool {
    // SAFETY: the host passes its plugin.
    unsafe { with_editor(plugin, |editor| editor.set_visible(false)) }
}
