//! The editor inside a host's window, for both formats.

use std::cell::RefCell;
use std::error::Error;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;
use std::sync::Arc;

use nice_plug::context::gui::{GuiContext, GuiContextInner};
use nice_plug::editor::dpi::{NativeSize, Size};
use nice_plug::editor::{
    Editor, EditorHandle, HostCallbacks, HostMainThreadCaller, HostMethods, ParentWindowHandle,
    ResizeHint, SpawnedEditor,
};
use nice_plug::prelude::{ParamPtr, PluginApi, PluginState};
use parking_lot::ReentrantMutex;

use super::state;
use crate::editor::Window;
use crate::link::{Edit, EditorLink, HostParams};

/// In points on macOS, and in pixels elsewhere.
pub type Extent = NativeSize<u32>;

/// The host's window, in which the editor's own lies.
pub trait HostWindow: Send + Sync + 'static {
    /// Asks for another size, and returns whether the host agrees. Called on the main thread.
    fn resize(&self, size: Extent) -> bool;

    /// Asks for a call of [`Embedded::idle`]. Called on any thread.
    fn call_back(&self);
}

type Open = SpawnedEditor<<Window as Editor>::Handle>;

pub struct Embedded {
    window: Window,
    gui: GuiContext,
    /// Used by the host's main thread. A host answers a request for a size by calling back at once,
    /// so the lock can be entered again, and each call works on its own `Rc`.
    open: ReentrantMutex<RefCell<Option<Rc<Open>>>>,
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
        let host = HostMethods {
            callbacks: Box::new(Requests(host.clone())),
            main_thread_caller: Box::new(Requests(host)),
        };
        let spawned = guarded(|| {
            let gui = self.gui.clone();
            (self
                .window
                .spawn(Some(parent), false, None, gui, Some(host)))
            .ok()
        });
        open.replace(spawned.flatten().map(Rc::new));
        let is_shown = self.set_visible(true);
        if !is_shown {
            self.close();
        }
        is_shown
    }

    /// Closes the editor if it is open, which ends the gesture in hand.
    pub fn close(&self) {
        let open = self.open.lock();
        if let Some(window) = open.take() {
            guarded(|| drop(window));
        }
        self.window.wait_until_closed();
    }

    pub fn is_open(&self) -> bool {
        self.with_open(|_| ()).is_some()
    }

    pub fn set_visible(&self, is_visible: bool) -> bool {
        let changed = self.with_open(|SpawnedEditor { handle, window }| {
            if is_visible {
                handle.show(window).is_ok()
            } else {
                handle.hide(window).is_ok()
            }
        });
        changed == Some(true)
    }

    pub fn size(&self) -> Extent {
        self.window.size()
    }

    /// The size in the editor's shape and range that is nearest to the one that a host wants.
    pub fn nearest_size(&self, wanted: Extent) -> Extent {
        self.window.nearest_size(wanted)
    }

    pub fn resize_hint(&self) -> ResizeHint {
        self.window.resize_hint()
    }

    /// Takes the host's pixels per point, and returns whether it has.
    pub fn set_scale(&self, scale: f64) -> bool {
        self.window.set_scale(scale)
    }

    /// Takes the size that the host has given to its own window.
    pub fn set_size(&self, size: Extent) -> bool {
        // X11 counts pixels in 16 bits.
        let is_possible = |side| (1..=i16::MAX as u32).contains(&side);
        if !is_possible(size.width) || !is_possible(size.height) {
            return false;
        }
        let resized = self.with_open(|open| open.handle.set_size(size, &open.window).is_ok());
        resized.unwrap_or_else(|| {
            self.window.open_at(size);
            true
        })
    }

    /// Passes the window's requests on to the host. For the main thread.
    pub fn idle(&self) {
        self.with_open(|open| open.handle.host_main_thread_callback(&open.window));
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

/// The window library panics if OpenGL fails or if the host destroys its window too early, and
/// raises that panic again as it closes. That may cost the editor, but never the host.
fn guarded<T>(work: impl FnOnce() -> T) -> Option<T> {
    catch_unwind(AssertUnwindSafe(work)).ok()
}

/// Passes the window library's requests on to the host.
struct Requests(Arc<dyn HostWindow>);

impl HostCallbacks for Requests {
    fn request_resize(&mut self, size: Size, scale: f64) -> Result<(), Box<dyn Error>> {
        let is_agreed = self.0.resize(Extent::from_size(size, scale));
        (is_agreed.then_some(())).ok_or_else(|| "the host keeps its size".into())
    }

    /// A host closes an embedded window itself, in its own time.
    fn destroyed(&mut self) {}
}

impl HostMainThreadCaller for Requests {
    fn call_main_thread(&mut self) {
        self.0.call_back();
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

    unsafe fn raw_set_parameter_normalized(&self, ptr: ParamPtr, travel: f32) {
        self.edit(ptr, Edit::Move(travel));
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
