//! What the window library leaves undone on X11: it may never draw its first frame, it cannot
//! resize inside some hosts' windows, it does not wait for its thread, and it unloads the driver.

use std::cell::Cell;
use std::sync::mpsc::Sender;
use std::sync::{Arc, Once};

use baseview::WindowContext;
use baseview::dpi::PhysicalPosition;
use egui::Context;
use raw_window_handle::{HasWindowHandle, RawWindowHandle};
use x11rb::connection::Connection as _;
use x11rb::protocol::present::ConnectionExt as _;
use x11rb::protocol::xproto::{ChangeWindowAttributesAux, ConnectionExt as _};
use x11rb::rust_connection::RustConnection;

use super::x11_keys::Keyboard;
use crate::editor::keys::Claim;

thread_local! {
    /// Each window has a thread of its own, and this is dropped as that thread ends.
    static ALIVE: Cell<Option<Sender<()>>> = const { Cell::new(None) };
}

/// To be called on a window's thread, which keeps `alive` until it ends.
pub fn enter_thread(alive: Sender<()>) {
    static ONCE: Once = Once::new();
    ALIVE.set(Some(alive));
    // Mesa leaks a few kilobytes each time that it is unloaded, and is slow to load again.
    // SAFETY: the window library has just loaded this very library, or has failed to.
    ONCE.call_once(|| std::mem::forget(unsafe { libloading::Library::new("libEGL.so.1") }));
}

/// The window has been told of every move before a click.
pub fn pointer(_window: &WindowContext) -> Option<PhysicalPosition<f64>> {
    None
}

/// The editor's window, with a connection of its own to the server.
pub struct Place {
    connection: Arc<RustConnection>,
    window: u32,
    root: u32,
}

impl Place {
    pub fn of(window: &WindowContext) -> Option<Self> {
        let RawWindowHandle::Xlib(handle) = window.window_handle().ok()?.as_raw() else {
            return None;
        };
        let (connection, screen) = RustConnection::connect(None).ok()?;
        Some(Self {
            window: handle.window.try_into().ok()?,
            root: connection.setup().roots.get(screen)?.root,
            connection: Arc::new(connection),
        })
    }

    /// The pixels from the screen's top left corner to the window's.
    pub fn on_screen(&self) -> Option<[f64; 2]> {
        let corner = self
            .connection
            .translate_coordinates(self.window, self.root, 0, 0)
            .ok()?
            .reply()
            .ok()?;
        Some([corner.dst_x, corner.dst_y].map(f64::from))
    }
}

pub struct System {
    connection: Arc<RustConnection>,
    window: u32,
    /// Absent without a host.
    keyboard: Option<Keyboard>,
}

impl System {
    pub fn new(window: &WindowContext, has_host: bool) -> Option<Self> {
        let Place {
            connection, window, ..
        } = Place::of(window)?;
        let mut keyboard = None;
        if has_host {
            // A GTK parent, such as Ardour's, would otherwise turn down each new size unseen.
            let own_master = ChangeWindowAttributesAux::new().override_redirect(1);
            let changed = connection.change_window_attributes(window, &own_master);
            changed.ok()?.check().ok()?;
            keyboard = Keyboard::new(connection.clone(), window).ok();
        }
        Some(Self {
            connection,
            window,
            keyboard,
        })
    }

    /// baseview 0.4 draws when the server answers its request for a frame, but listens only once the
    /// window is shown. If the host's window changes size before that, the answer to request 0 is
    /// lost, and no other is ever made. So this repeats request 0; a spare answer is ignored.
    pub fn prompt(&self) {
        if let Ok(request) = self.connection.present_notify_msc(self.window, 0, 0, 0, 0) {
            request.check().ok();
        }
    }

    pub fn begin_frame(&mut self, ctx: &Context) {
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
}
