//! What the window library leaves undone on X11: it passes no key on to the host, and it may
//! never draw its first frame.

use std::error::Error;
use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use nice_plug_egui::Frame;
use raw_window_handle::{HasWindowHandle, RawWindowHandle};
use x11rb::connection::Connection;
use x11rb::protocol::present::ConnectionExt as _;
use x11rb::protocol::xproto::{
    ConnectionExt as _, EventMask, KEY_PRESS_EVENT, KEY_RELEASE_EVENT, KeyPressEvent,
};
use x11rb::rust_connection::RustConnection;

/// X11 names a Latin-1 key by its character.
const SPACE_KEYSYM: u32 = b' ' as u32;
const PROMPT_INTERVAL: Duration = Duration::from_millis(40);

pub struct X11 {
    connection: Arc<RustConnection>,
    window: u32,
    /// Runs until the sender is dropped.
    prompter: Option<(Sender<()>, JoinHandle<()>)>,
}

impl X11 {
    pub fn new(frame: &Frame) -> Option<Self> {
        let handle = frame.baseview_window().window_handle().ok()?;
        let RawWindowHandle::Xlib(handle) = handle.as_raw() else {
            return None;
        };
        let mut x11 = Self {
            connection: Arc::new(RustConnection::connect(None).ok()?.0),
            window: handle.window.try_into().ok()?,
            prompter: None,
        };
        x11.start_prompting();
        Some(x11)
    }

    /// baseview 0.4 draws when the server answers its request for a frame, but listens only once
    /// the window is shown. If a host pauses before showing it, the answer to request 0 is lost,
    /// and no other is ever made. So this repeats request 0; a spare answer is ignored.
    fn start_prompting(&mut self) {
        let (connection, window) = (self.connection.clone(), self.window);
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
        self.prompter = thread.spawn(prompt).ok().map(|thread| (stop, thread));
    }

    /// To be called once a frame has been drawn.
    pub fn stop_prompting(&mut self) {
        if let Some((stop, thread)) = self.prompter.take() {
            drop(stop);
            thread.join().ok();
        }
    }

    /// Gives a press or a release of the space bar to the host's window.
    pub fn send_space_bar(&self, is_down: bool) -> Result<(), Box<dyn Error>> {
        let setup = self.connection.setup();
        let (first, count) = (setup.min_keycode, setup.max_keycode - setup.min_keycode + 1);
        let mapping = self
            .connection
            .get_keyboard_mapping(first, count)?
            .reply()?;
        let place = mapping.keysyms.iter().position(|&it| it == SPACE_KEYSYM);
        let key = place.ok_or("no space bar")? / usize::from(mapping.keysyms_per_keycode);
        let tree = self.connection.query_tree(self.window)?.reply()?;
        let (response_type, mask) = if is_down {
            (KEY_PRESS_EVENT, EventMask::KEY_PRESS)
        } else {
            (KEY_RELEASE_EVENT, EventMask::KEY_RELEASE)
        };
        let event = KeyPressEvent {
            response_type,
            detail: first + key as u8,
            root: tree.root,
            event: tree.parent,
            same_screen: true,
            ..KeyPressEvent::default()
        };
        let sent = self.connection.send_event(true, tree.parent, mask, event)?;
        Ok(sent.check()?)
    }
}

impl Drop for X11 {
    fn drop(&mut self) {
        self.stop_prompting();
    }
}
