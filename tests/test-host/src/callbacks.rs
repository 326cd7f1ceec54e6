//! What a plugin may ask of this host. Requests are recorded for the tests to read.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::thread::{self, ThreadId};

use clack_extensions::gui::{GuiSize, HostGui, HostGuiImpl};
use clack_extensions::latency::{HostLatency, HostLatencyImpl};
use clack_extensions::params::{
    HostParams, HostParamsImplMainThread, HostParamsImplShared, ParamClearFlags, ParamRescanFlags,
};
use clack_extensions::state::{HostState, HostStateImpl};
use clack_extensions::thread_check::{HostThreadCheck, HostThreadCheckImpl};
use clack_extensions::voice_info::{HostVoiceInfo, HostVoiceInfoImpl};
use clack_host::prelude::*;

use crate::repaint::repaint;
use crate::threads::{self, require, require_main_thread};

/// This host, as a type for `clack_host`.
pub struct Host;

impl HostHandlers for Host {
    type Shared<'a> = Callbacks;
    type MainThread<'a> = MainThread<'a>;
    type AudioProcessor<'a> = ();

    fn declare_extensions(builder: &mut HostExtensions<Self>, _shared: &Callbacks) {
        builder
            .register::<HostGui>()
            .register::<HostLatency>()
            .register::<HostParams>()
            .register::<HostState>()
            .register::<HostThreadCheck>()
            .register::<HostVoiceInfo>();
    }
}

/// How often a plugin has made each request so far.
#[derive(Clone, Copy, Debug)]
pub struct Requests {
    /// To be activated anew.
    pub restarts: usize,
    /// To be woken.
    pub wakings: usize,
    /// To mark the project as unsaved.
    pub unsaved_marks: usize,
    /// To read its number of voices again.
    pub voice_changes: usize,
}

/// Takes the plugin's calls on any thread, and keeps them until the main thread reads them.
pub struct Callbacks {
    main_thread: ThreadId,
    wants_main_thread: AtomicBool,
    restarts: AtomicUsize,
    wakings: AtomicUsize,
    unsaved_marks: AtomicUsize,
    voice_changes: AtomicUsize,
    wanted_size: Mutex<Option<GuiSize>>,
}

impl Callbacks {
    pub(crate) fn new() -> Self {
        Self {
            main_thread: thread::current().id(),
            wants_main_thread: AtomicBool::new(false),
            restarts: AtomicUsize::new(0),
            wakings: AtomicUsize::new(0),
            unsaved_marks: AtomicUsize::new(0),
            voice_changes: AtomicUsize::new(0),
            wanted_size: Mutex::new(None),
        }
    }

    pub(crate) fn requests(&self) -> Requests {
        Requests {
            restarts: self.restarts.load(SeqCst),
            wakings: self.wakings.load(SeqCst),
            unsaved_marks: self.unsaved_marks.load(SeqCst),
            voice_changes: self.voice_changes.load(SeqCst),
        }
    }

    pub(crate) fn take_wish_for_main_thread(&self) -> bool {
        self.wants_main_thread.swap(false, SeqCst)
    }

    pub(crate) fn take_wanted_size(&self) -> Option<GuiSize> {
        self.wanted_size.lock().ok()?.take()
    }
}

impl SharedHandler<'_> for Callbacks {
    fn request_restart(&self) {
        self.restarts.fetch_add(1, SeqCst);
    }

    fn request_process(&self) {
        self.wakings.fetch_add(1, SeqCst);
    }

    fn request_callback(&self) {
        self.wants_main_thread.store(true, SeqCst);
    }
}

impl HostThreadCheckImpl for Callbacks {
    fn is_main_thread(&self) -> bool {
        threads::is_main_thread(self.main_thread)
    }

    fn is_audio_thread(&self) -> bool {
        threads::is_audio_thread()
    }
}

impl HostParamsImplShared for Callbacks {
    fn request_flush(&self) {
        require(!threads::is_audio_thread(), "request_flush");
        repaint();
    }
}

impl HostGuiImpl for Callbacks {
    fn resize_hints_changed(&self) {}

    fn request_resize(&self, size: GuiSize) -> Result<(), HostError> {
        repaint();
        let wanted = self.wanted_size.lock();
        *wanted.map_err(|_| HostError::Message("a test has failed"))? = Some(size);
        Ok(())
    }

    fn request_show(&self) -> Result<(), HostError> {
        Ok(())
    }

    fn request_hide(&self) -> Result<(), HostError> {
        Ok(())
    }

    fn closed(&self, _was_destroyed: bool) {}
}

/// The requests that must be made on the main thread.
pub struct MainThread<'a>(pub(crate) &'a Callbacks);

impl MainThread<'_> {
    fn expect(&self, call: &str) {
        require_main_thread(self.0.main_thread, call);
    }
}

impl<'a> MainThreadHandler<'a> for MainThread<'a> {}

impl HostParamsImplMainThread for MainThread<'_> {
    fn rescan(&self, _flags: ParamRescanFlags) {
        self.expect("rescan");
    }

    fn clear(&self, _id: ClapId, _flags: ParamClearFlags) {
        self.expect("clear");
    }
}

impl HostLatencyImpl for MainThread<'_> {
    fn changed(&self) {
        self.expect("the latency's changed");
    }
}

impl HostStateImpl for MainThread<'_> {
    fn mark_dirty(&self) {
        self.expect("mark_dirty");
        self.0.unsaved_marks.fetch_add(1, SeqCst);
    }
}

impl HostVoiceInfoImpl for MainThread<'_> {
    fn changed(&self) {
        self.expect("the voices' changed");
        self.0.voice_changes.fetch_add(1, SeqCst);
    }
}
