//! What the window library leaves undone on X11: it may never draw its first frame, it cannot
//! resize inside some hosts' windows, it does not wait for its thread, and it unloads the driver.

use std::cell::Cell;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::sync::{Arc, Once};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use egui::Context;
use nice_plug_egui::Frame;
use raw_window_handle::{HasWindowHandle, RawWindowHandle};
use x11rb::protocol::present::ConnectionExt as _;
use x11rb::protocol::xproto::{ChangeWindowAttributesAux, ConnectionExt as _};
use x11rb::rust_connection::RustConnection;

use super::x11_keys::Keyboard;
use crate::editor::keys::Claim;

const PROMPT_INTERVAL: Duration = Duration::from_millis(40);

thread_local! {
    /// Each window has a thread of its own, and this is dropped as that thread ends.
    static ALIVE: Cell<Option<Sender<()>>> = const { Cell::new(None) };
}

pub struct X11 {
    /// Absent without a host.
    keyboard: Option<Keyboard>,
    /// Runs until the sender is dropped.
    prompter: Option<(Sender<()>, JoinHandle<()>)>,
}

impl X11 {
    /// To be called on the window's thread, which keeps a copy of `alive` until it ends.
    pub fn new(frame: &Frame, has_host: bool, alive: &Sender<()>) -> Option<Self> {
        ALIVE.set(Some(alive.clone()));
        keep_driver_loaded();
        let handle = frame.baseview_window().window_handle().ok()?;
        let RawWindowHandle::Xlib(handle) = handle.as_raw() else {
            return None;
        };
        let window = handle.window.try_into().ok()?;
        let connection = Arc::new(RustConnection::connect(None).ok()?.0);
        let mut keyboard = None;
        if has_host {
            // A GTK parent, such as Ardour's, would otherwise turn down each new size unseen.
            let own_master = ChangeWindowAttributesAux::new().override_redirect(1);
            let changed = connection.change_window_attributes(window, &own_master);
            changed.ok()?.check().ok()?;
            keyboard = Keyboard::new(connection.clone(), window).ok();
        }
        Some(Self {
            keyboard,
            prompter: start_prompting(connection, window),
        })
    }

    pub fn begin_frame(&mut self, ctx: &Context) {
        self.stop_prompting();
        if let Some(keyboard) = &mut self.keyboard {
            keyboard.collect(ctx).ok();
        }
    }

    /// An error means that the host's window has gone, and then no key matters any more.
    pub fn end_frame(&mut self, ctx: &Context, claim: Claim) {
        if let Some(keyboard) = &mut self.keyboard {
            keyboard.share(ctx, claim).ok();
        }
    }

    fn stop_prompting(&mut self) {
        if let Some((stop, thread)) = self.prompter.take() {
            drop(stop);
            thread.join().ok();
        }
    }
}

impl Drop for X11 {
    fn drop(&mut self) {
        self.stop_prompting();
    }
}

/// Mesa leaks a few kilobytes each time that it is unloaded, and is slow to load again.
fn keep_driver_loaded() {
    static ONCE: Once = Once::new();
    // SAFETY: the window library has just loaded this very library, or has failed to.
    ONCE.call_once(|| std::mem::forget(unsafe { libloading::Library::new("libEGL.so.1") }));
}

/// baseview 0.4 draws when the server answers its request for a frame, but listens only once
/// the window is shown. If a host pauses before showing it, the answer to request 0 is lost,
/// and no other is ever made. So this repeats request 0; a spare answer is ignored.
fn start_prompting(
    connection: Arc<RustConnection>,
    window: u32,
) -> Option<(Sender<()>, JoinHandle<()>)> {
    let (stop, stopped) = mpsc::channel();
    let prompt = move || {
        while stopped.recv_timeout(PROMPT_INTERVAL) == Err(RecvTimeoutError::Timeout) {
            let request = connection.present_notify_msc(window, 0, 0, 0, 0);
            if !request.is_ok_and(|request| request.check().is_ok()) {
                return;
            }
        }
    };
    let thread = thread::Builder::new().name("Tautline prompt".into());
    thread.spawn(prompt).ok().map(|thread| (stop, thread))
}
