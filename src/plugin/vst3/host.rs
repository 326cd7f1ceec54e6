//! Every call into a VST3 host's component handler. The host takes them on its UI thread alone.

use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};
use std::sync::{Arc, OnceLock, Weak};
use std::thread::{self, ThreadId};

use parking_lot::Mutex;
use vst3::Steinberg::FUnknown;
use vst3::Steinberg::Vst::*;
use vst3::{ComPtr, ComRef};

use super::programs::PROGRAM_LIST;
use super::results::{read_string, string};
use crate::link::{Edit, HostParams, HostRequests};

#[derive(Default)]
pub struct Host {
    /// Set once, as the layer is made. It is weak because the parameters hold this host.
    params: OnceLock<Weak<HostParams>>,
    /// Used by the UI thread, as the context is. No lock is held during a call, since the host may
    /// call back at once.
    handler: Mutex<Option<ComPtr<IComponentHandler>>>,
    context: Mutex<Option<ComPtr<FUnknown>>>,
    /// The thread that last gave the plugin a handler or a window. Any thread but the audio thread
    /// reads it, to learn whether it may call the host.
    ui_thread: Mutex<Option<ThreadId>>,
    /// Whether the host has yet to hear that the project is unsaved. Any thread raises it, and the
    /// UI thread lowers it.
    is_unsaved: AtomicBool,
    /// The same for a state that has been loaded.
    is_loaded: AtomicBool,
    /// The same for the names of the programs.
    has_other_programs: AtomicBool,
    /// Whether the key switches were on when the UI thread last told the host its news.
    had_key_switches: AtomicBool,
    /// How often the UI thread has been asked to tell the news since it began to.
    tellings: AtomicU32,
}

impl Host {
    pub fn serve(&self, params: &Arc<HostParams>) {
        self.params.get_or_init(|| Arc::downgrade(params));
    }

    pub fn set_handler(&self, handler: Option<ComRef<IComponentHandler>>) {
        self.note_ui_thread();
        let old = std::mem::replace(&mut *self.handler.lock(), handler.map(|it| it.to_com_ptr()));
        drop(old);
    }

    pub fn set_context(&self, context: Option<ComRef<FUnknown>>) {
        *self.context.lock() = context.map(|context| context.to_com_ptr());
    }

    pub fn context(&self) -> Option<ComPtr<FUnknown>> {
        self.context.lock().clone()
    }

    /// DawDreamer has no generic controls, and loads no state into a plugin without a view.
    pub fn needs_view(&self) -> bool {
        let Some(host) = self.context().and_then(|it| it.cast::<IHostApplication>()) else {
            return false;
        };
        let mut name = string("");
        // SAFETY: the host is alive, and writes a name that ends in a zero or leaves the empty one.
        let name = unsafe {
            host.getName(&mut name);
            read_string(name.as_ptr())
        };
        name.is_some_and(|it| it.starts_with("dawdreamer"))
    }

    /// Takes the calling thread for the UI thread. Call it only where VST3 promises that it is.
    pub fn note_ui_thread(&self) {
        *self.ui_thread.lock() = Some(thread::current().id());
    }

    /// Makes the host read every value again.
    pub fn mark_loaded(&self) {
        self.is_loaded.store(true, Ordering::Relaxed);
        self.tell_news();
    }

    /// On the UI thread, tells the host all that it has yet to hear. On any other it does nothing,
    /// and the news waits for the open editor's timer.
    pub fn tell_news(&self) {
        if *self.ui_thread.lock() != Some(thread::current().id()) {
            return;
        }
        // A host may close the editor within an edit, and must still hear the gesture's end last.
        if self.tellings.fetch_add(1, Ordering::Relaxed) == 0 {
            self.call_handler();
            while self.tellings.fetch_sub(1, Ordering::Relaxed) > 1 {
                self.call_handler();
            }
        }
    }

    fn call_handler(&self) {
        let handler = self.handler.lock().clone();
        let (Some(handler), Some(params)) = (handler, self.params.get().and_then(Weak::upgrade))
        else {
            return;
        };
        // SAFETY: the handler is alive, this is its thread, and the arguments are plain numbers.
        unsafe {
            params.take_edits(|slot, edit| {
                match edit {
                    Edit::Begin => handler.beginEdit(slot.number()),
                    Edit::Move(normalized) => handler.performEdit(slot.number(), normalized.into()),
                    Edit::End => handler.endEdit(slot.number()),
                };
            });
            if self.is_loaded.swap(false, Ordering::Relaxed) {
                handler.restartComponent(RestartFlags_::kParamValuesChanged as i32);
            }
            let has_key_switches = !params.key_switches().is_empty();
            if self
                .had_key_switches
                .swap(has_key_switches, Ordering::Relaxed)
                != has_key_switches
            {
                handler.restartComponent(RestartFlags_::kKeyswitchChanged as i32);
                self.has_other_programs.store(true, Ordering::Relaxed);
            }
            if self.has_other_programs.swap(false, Ordering::Relaxed)
                && let Some(handler) = handler.cast::<IUnitHandler>()
            {
                handler.notifyProgramListChange(PROGRAM_LIST, kAllProgramInvalid);
            }
            if self.is_unsaved.swap(false, Ordering::Relaxed)
                && let Some(handler) = handler.cast::<IComponentHandler2>()
            {
                handler.setDirty(1);
            }
        }
    }
}

impl HostRequests for Host {
    /// VST3 has no such request. Its hosts keep a plugin with an endless tail awake.
    fn wake(&self) {}

    fn mark_unsaved(&self) {
        self.is_unsaved.store(true, Ordering::Relaxed);
        self.tell_news();
    }

    fn rename_programs(&self) {
        self.has_other_programs.store(true, Ordering::Relaxed);
        self.tell_news();
    }

    fn edited(&self) {
        self.tell_news();
    }
}
