//! What a processor shares with the layer around its wrapper.

use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};

use clap_sys::ext::state::{CLAP_EXT_STATE, clap_host_state};
use clap_sys::host::clap_host;

use crate::link::HostRequests;

thread_local! {
    /// The wrapper makes its plugin with `Default`, which takes no arguments.
    static OFFERED: Cell<Option<Arc<Bridge>>> = const { Cell::new(None) };
}

pub struct Bridge {
    /// Valid until the host destroys the instance, which owns the processor and its editor.
    host: &'static clap_host,
    /// Raised by any thread, lowered by the main thread.
    is_unsaved: AtomicBool,
    /// Used by the audio thread alone.
    is_block_empty: AtomicBool,
    /// The bits of the sample rate, set at activation.
    rate_bits: AtomicU32,
}

impl Bridge {
    /// Makes a bridge, and leaves it for the next processor that this thread creates.
    pub(super) fn offer(host: &'static clap_host) -> Arc<Self> {
        let bridge = Arc::new(Self {
            host,
            is_unsaved: AtomicBool::new(false),
            is_block_empty: AtomicBool::new(false),
            rate_bits: AtomicU32::new(0),
        });
        OFFERED.set(Some(bridge.clone()));
        bridge
    }

    pub fn take_offered() -> Option<Arc<Self>> {
        OFFERED.take()
    }

    /// Whether the wrapper's one frame merely carries the events of a block that has none.
    pub fn is_block_empty(&self) -> bool {
        self.is_block_empty.load(Ordering::Relaxed)
    }

    pub(super) fn set_block_empty(&self, is_empty: bool) {
        self.is_block_empty.store(is_empty, Ordering::Relaxed);
    }

    pub fn set_rate(&self, rate: f32) {
        self.rate_bits.store(rate.to_bits(), Ordering::Relaxed);
    }

    pub(super) fn rate(&self) -> f32 {
        f32::from_bits(self.rate_bits.load(Ordering::Relaxed))
    }

    /// Does what CLAP allows on the main thread alone.
    pub(super) fn on_main_thread(&self) {
        if self.is_unsaved.swap(false, Ordering::Relaxed)
            && let Some(extension) = self.host.get_extension
        {
            // SAFETY: the host answers this id with null or with a `clap_host_state`.
            unsafe {
                let state = extension(self.host, CLAP_EXT_STATE.as_ptr()).cast::<clap_host_state>();
                if let Some(mark_dirty) = state.as_ref().and_then(|state| state.mark_dirty) {
                    mark_dirty(self.host);
                }
            }
        }
    }

    fn request(&self, request: Option<unsafe extern "C" fn(*const clap_host)>) {
        if let Some(request) = request {
            // SAFETY: the host's requests take the host, from any thread.
            unsafe { request(self.host) };
        }
    }
}

impl HostRequests for Bridge {
    fn wake(&self) {
        self.request(self.host.request_process);
    }

    fn mark_unsaved(&self) {
        self.is_unsaved.store(true, Ordering::Relaxed);
        self.request(self.host.request_callback);
    }
}
