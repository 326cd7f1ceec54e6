//! The editor inside a host's window, for both formats.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use nice_plug::context::gui::{GuiContext, GuiContextInner};
use nice_plug::editor::ParentWindowHandle;
use nice_plug::prelude::{ParamPtr, PluginApi, PluginState};
use parking_lot::ReentrantMutex;

use super::state;
use crate::editor::{Extent, HostWindow, OpenWindow, Window, guarded};
use crate::link::{Edit, EditorLink, HostParams};

pub struct Embedded {
    pub window: Window,
    gui: GuiContext,
    /// Used by the host's main thread. The system may run the host's code within any call to a window,
    /// so the lock can be entered again, and each call works on its own `Rc`.
    open: ReentrantMutex<RefCell<Option<Rc<Open>>>>,
}

struct Open {
    editor: OpenWindow,
    host: Arc<dyn HostWindow>,
}

// SAFETY: the open window and every clone of its `Rc` are used under the lock alone. On Windows
// and macOS, where a window belongs to one thread, both formats make these calls on that thread.
unsafe impl Send for Embedded {}
// SAFETY: as for `Send`.
unsafe impl Sync for Embedded {}

impl Embedded {
    /// Returns `None` on a system that cannot show the editor.
    pub fn new(link: EditorLink, api: PluginApi) -> Option<Self> {
        let params = link.params.clone();
        Some(Self {
            window: Window::new(link)?,
            gui: GuiContext::new(Arc::new(Editing { params, api })),
            open: ReentrantMutex::default(),
        })
    }

    /// Opens the editor in a host's window, and returns whether that worked.
    pub fn open(&self, parent: ParentWindowHandle, host: Arc<dyn HostWindow>) -> bool {
        let open = self.open.lock();
        self.close();
        let place = Some((parent, host.clone()));
        let editor = guarded(|| self.window.open(self.gui.clone(), place).ok());
        open.replace(
            editor
                .flatten()
                .map(|editor| Rc::new(Open { editor, host })),
        );
        let is_shown = self.set_visible(true);
        if !is_shown {
            self.close();
        }
        is_shown
    }

    /// Closes the editor if it is open, which ends the gesture in hand.
    pub fn close(&self) {
        let open = self.open.lock();
        guarded(|| drop(open.take()));
        self.window.forget_window();
    }

    pub fn is_open(&self) -> bool {
        self.with_open(|_| ()).is_some()
    }

    pub fn set_visible(&self, is_visible: bool) -> bool {
        let changed = self.with_open(|open| match is_visible {
            true => open.editor.window.show().is_ok(),
            false => open.editor.window.hide().is_ok(),
        });
        changed == Some(true)
    }

    /// Takes the size that the host has given to its own window.
    pub fn set_size(&self, size: Extent) -> bool {
        // X11 counts pixels in 16 bits.
        let is_possible = |side| (1..=i16::MAX as u32).contains(&side);
        if !is_possible(size.width) || !is_possible(size.height) {
            return false;
        }
        let resized = self.with_open(|open| open.editor.window.resize(size).is_ok());
        resized.unwrap_or_else(|| {
            self.window.open_at(size);
            true
        })
    }

    /// Asks the host for the size that the window wants. For the main thread.
    pub fn idle(&self) {
        let wish = (self.window.take_wanted_size()).zip(self.with_open(|open| open.host.clone()));
        // A host that agrees need not name the size again.
        if let Some((size, host)) = wish
            && host.resize(size)
        {
            self.with_open(|open| open.editor.window.resize(size).ok());
        }
    }

    fn with_open<T>(&self, work: impl FnOnce(&Open) -> T) -> Option<T> {
        let lock = self.open.lock();
        let open = lock.borrow().clone()?;
        guarded(move || work(&open))
    }
}

impl Drop for Embedded {
    fn drop(&mut self) {
        self.close();
    }
}

/// Takes the editor's edits in the place of a wrapper, which would call the host from the
/// editor's own thread.
struct Editing {
    params: Arc<HostParams>,
    api: PluginApi,
}

impl Editing {
    fn edit(&self, ptr: ParamPtr, edit: Edit) {
        if let Some(param) = self.params.param_at(ptr) {
            self.params.edit(param, edit);
        }
    }
}

impl GuiContextInner for Editing {
    fn plugin_api(&self) -> PluginApi {
        self.api
    }

    unsafe fn raw_begin_set_parameter(&self, ptr: ParamPtr) {
        self.edit(ptr, Edit::Begin);
    }

    unsafe fn raw_set_parameter_normalized(&self, ptr: ParamPtr, normalized: f32) {
        self.edit(ptr, Edit::Move(normalized));
    }

    unsafe fn raw_end_set_parameter(&self, ptr: ParamPtr) {
        self.edit(ptr, Edit::End);
    }

    fn get_state(&self) -> PluginState {
        state::capture(&self.params)
    }

    fn set_state(&self, state: PluginState) {
        state::restore(&self.params, state);
    }

    /// Neither the latency nor the ports ever change, so no restart is ever needed.
    fn request_restart(&self) {}
}
