//! The editor as a VST3 view.

use std::ffi::{CStr, c_void};
use std::num::NonZeroIsize;
use std::ptr::{self, NonNull};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use keyboard_types::KeyState;
use nice_plug::editor::ParentWindowHandle;
use parking_lot::Mutex;
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComRef, ComWrapper};

use super::frame::{HostFrame, extent, rect};
use super::host::Host;
use super::keys;
use super::results::{answer, result};
#[cfg(target_os = "linux")]
use super::timer::Timer;
use crate::editor::{Extent, HostWindow, Window};
use crate::plugin::embedded::Embedded;
use crate::plugin::foreign::c_str;

const PLATFORM: &CStr = if cfg!(windows) {
    c"HWND"
} else if cfg!(target_os = "macos") {
    c"NSView"
} else {
    c"X11EmbedWindowID"
};

/// The host makes every call of a view on its UI thread.
pub struct View {
    editor: Arc<Embedded>,
    host: Arc<Host>,
    frame: Arc<HostFrame>,
    /// Whether it is this view that has opened the editor's window.
    is_attached: AtomicBool,
    /// The size that the host knows, while it is asked for another and has not yet given it.
    former_size: Mutex<Option<Extent>>,
    #[cfg(target_os = "linux")]
    timer: Mutex<Option<Timer>>,
}

impl View {
    /// Without a view, a host shows its generic controls.
    pub fn create(editor: Arc<Embedded>, host: Arc<Host>) -> Option<ComPtr<IPlugView>> {
        if !host.needs_view() && !Window::can_draw() {
            return None;
        }
        let frame = Arc::new(HostFrame::default());
        let view = ComWrapper::new(Self {
            editor,
            host,
            frame: frame.clone(),
            is_attached: AtomicBool::new(false),
            former_size: Mutex::default(),
            #[cfg(target_os = "linux")]
            timer: Mutex::new(None),
        });
        let view = view.to_com_ptr::<IPlugView>()?;
        frame.set_view(view.as_ptr());
        Some(view)
    }

    #[cfg(target_os = "linux")]
    fn start_timer(&self) {
        let frame = self.frame.get();
        let run_loop = (frame.and_then(|it| it.cast())).or_else(|| self.host.context()?.cast());
        // A host may keep the handler for longer than the plugin.
        let (editor, host) = (Arc::downgrade(&self.editor), Arc::downgrade(&self.host));
        let frame = Arc::downgrade(&self.frame);
        let tick = move || {
            if let (Some(editor), Some(host), Some(frame)) =
                (editor.upgrade(), host.upgrade(), frame.upgrade())
            {
                host.tell_news();
                frame.tick();
                editor.idle();
            }
        };
        *self.timer.lock() = run_loop.and_then(|run_loop| Timer::start(run_loop, tick));
    }

    fn offer_key(
        &self,
        state: KeyState,
        character: char16,
        code: int16,
        modifiers: int16,
    ) -> tresult {
        let key = keys::translate(state, character, code, modifiers);
        result(key.is_some_and(|key| self.editor.window.offer_key(key)))
    }

    /// A host may hold a second view, which must not close the first one's window.
    fn detach(&self) {
        if self.is_attached.swap(false, Ordering::Relaxed) {
            #[cfg(target_os = "linux")]
            self.timer.lock().take();
            self.editor.close();
            self.host.tell_news();
        }
    }
}

impl Drop for View {
    fn drop(&mut self) {
        self.frame.set_view(ptr::null_mut());
        self.detach();
    }
}

impl Class for View {
    type Interfaces = (IPlugView, IPlugViewContentScaleSupport);
}

impl IPlugViewTrait for View {
    unsafe fn isPlatformTypeSupported(&self, platform: FIDString) -> tresult {
        // SAFETY: the host passes a C string.
        result(unsafe { c_str(platform) } == Some(PLATFORM))
    }

    unsafe fn attached(&self, parent: *mut c_void, platform: FIDString) -> tresult {
        let parent = if cfg!(windows) {
            NonZeroIsize::new(parent as isize).map(ParentWindowHandle::Win32Hwnd)
        } else if cfg!(target_os = "macos") {
            NonNull::new(parent).map(ParentWindowHandle::AppKitNsView)
        } else {
            (!parent.is_null()).then_some(ParentWindowHandle::XlibWindow(parent as _))
        };
        // SAFETY: the host passes a C string.
        let is_supported = unsafe { self.isPlatformTypeSupported(platform) } == kResultOk;
        let Some(parent) = parent.filter(|_| is_supported) else {
            return kInvalidArgument;
        };
        self.detach();
        if self.editor.is_open() {
            return kResultFalse;
        }
        self.host.note_ui_thread();
        self.frame.open_at(self.editor.window.size());
        // Ardour aborts at a failure here, so a window that cannot open stays empty.
        if self.editor.open(parent, self.frame.clone()) {
            self.is_attached.store(true, Ordering::Relaxed);
            #[cfg(target_os = "linux")]
            self.start_timer();
        }
        kResultOk
    }

    unsafe fn removed(&self) -> tresult {
        self.detach();
        kResultOk
    }

    /// The window gets the wheel from the system.
    unsafe fn onWheel(&self, _distance: f32) -> tresult {
        kResultFalse
    }

    /// Some hosts catch keys before the window does, the space bar above all, and offer them here.
    unsafe fn onKeyDown(&self, character: char16, code: int16, modifiers: int16) -> tresult {
        self.offer_key(KeyState::Down, character, code, modifiers)
    }

    unsafe fn onKeyUp(&self, character: char16, code: int16, modifiers: int16) -> tresult {
        self.offer_key(KeyState::Up, character, code, modifiers)
    }

    unsafe fn onFocus(&self, _has_focus: TBool) -> tresult {
        kResultOk
    }

    unsafe fn getSize(&self, size: *mut ViewRect) -> tresult {
        let former = *self.former_size.lock();
        let known = former.unwrap_or_else(|| self.editor.window.size());
        // SAFETY: the host passes room for the answer.
        unsafe { answer(size, Some(rect(known))) }
    }

    unsafe fn onSize(&self, size: *mut ViewRect) -> tresult {
        // SAFETY: the host passes null or a size.
        let size = unsafe { size.as_ref() }.map(extent);
        *self.former_size.lock() = None;
        result(size.is_some_and(|size| self.editor.set_size(size)))
    }

    unsafe fn setFrame(&self, frame: *mut IPlugFrame) -> tresult {
        // SAFETY: the host passes null or one of its objects.
        let frame = unsafe { ComRef::from_raw(frame) };
        self.frame.set(frame.map(|it| it.to_com_ptr()));
        kResultOk
    }

    unsafe fn canResize(&self) -> tresult {
        result(!self.frame.is_fixed())
    }

    unsafe fn checkSizeConstraint(&self, size: *mut ViewRect) -> tresult {
        // SAFETY: the host passes null or a size that may be changed.
        let Some(size) = (unsafe { size.as_mut() }) else {
            return kInvalidArgument;
        };
        let nearest = rect(self.editor.window.nearest_size(extent(size)));
        size.right = size.left.saturating_add(nearest.right);
        size.bottom = size.top.saturating_add(nearest.bottom);
        kResultOk
    }
}

impl IPlugViewContentScaleSupportTrait for View {
    unsafe fn setContentScaleFactor(&self, scale: f32) -> tresult {
        let window = &self.editor.window;
        let (before, is_taken) = (window.size(), window.set_scale(scale.into()));
        // An open window asks for its new size itself.
        if window.size() != before {
            *self.former_size.lock() = Some(before);
            self.frame.resize(window.size());
            *self.former_size.lock() = None;
        }
        result(is_taken)
    }
}
