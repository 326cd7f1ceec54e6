//! A VST3 plugin's editor.

use std::ffi::{CStr, c_void};
use std::{mem, ptr};

use vst3::Steinberg::Vst::IEditControllerTrait;
use vst3::Steinberg::*;
use vst3::{ComPtr, ComRef};

use super::{Plugin, lend};

const PLATFORM: &CStr = if cfg!(windows) {
    c"HWND"
} else {
    c"X11EmbedWindowID"
};

pub(super) fn sides(size: ViewRect) -> [u32; 2] {
    [size.right - size.left, size.bottom - size.top].map(|side| side as u32)
}

pub(super) fn size_of_view(view: ComRef<IPlugView>) -> [u32; 2] {
    // SAFETY: zeros make a valid size, which is the room for the answer.
    unsafe {
        let mut size = mem::zeroed();
        assert_eq!(view.getSize(&mut size), kResultOk);
        sides(size)
    }
}

/// It must be dropped before its plugin, which closes the editor.
pub struct View(ComPtr<IPlugView>);

impl View {
    /// Makes the view, which has no window yet. Without one, a host shows its generic controls.
    pub fn new(plugin: &Plugin) -> Option<Self> {
        // SAFETY: the frame lives as long as the plugin.
        unsafe {
            let view = ComPtr::from_raw(plugin.controller.createView(c"editor".as_ptr()))?;
            view.setFrame(lend(&plugin.callbacks));
            Some(Self(view))
        }
    }

    /// Tells the editor how dense the screen is.
    pub fn set_scale(&self, scale: f64) {
        let view = self.0.cast::<IPlugViewContentScaleSupport>().unwrap();
        // SAFETY: the argument is a plain number.
        let result = unsafe { view.setContentScaleFactor(scale as f32) };
        assert_eq!(result, kResultOk);
    }

    /// The width and the height.
    pub fn size(&self) -> [u32; 2] {
        size_of_view(self.0.as_com_ref())
    }

    /// Offers a key as it goes down and comes up, and returns whether the editor takes it.
    pub fn offer_key(&self, character: char, code: i16) -> bool {
        // SAFETY: the arguments are plain numbers.
        unsafe {
            let is_taken = self.0.onKeyDown(character as u16, code, 0) == kResultTrue;
            self.0.onKeyUp(character as u16, code, 0);
            is_taken
        }
    }

    /// Opens the editor in a window.
    ///
    /// # Safety
    ///
    /// `parent` is a window that outlives the view.
    pub unsafe fn attach(&self, parent: usize) {
        // SAFETY: the caller's promise.
        let result = unsafe { self.0.attached(parent as *mut c_void, PLATFORM.as_ptr()) };
        assert_eq!(result, kResultOk);
    }
}

impl Drop for View {
    fn drop(&mut self) {
        // SAFETY: these are VST3's calls in its order.
        unsafe {
            self.0.removed();
            self.0.setFrame(ptr::null_mut());
        }
    }
}
