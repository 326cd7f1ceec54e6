//! Which of the computer's keys are the editor's, and which stay with the host.

use egui::{Context, Event, Key};
use nice_plug_egui::{Frame, KeyCapture};

/// What a control with the focus answers to.
const CONTROL_KEYS: [&str; 7] = [
    "ArrowUp",
    "ArrowDown",
    "ArrowLeft",
    "ArrowRight",
    "Enter",
    "Escape",
    "Tab",
];

pub fn capture(ctx: &Context) -> KeyCapture {
    if ctx.text_edit_focused() {
        KeyCapture::CaptureAll
    } else {
        let keys = CONTROL_KEYS.iter().filter_map(|name| name.parse().ok());
        KeyCapture::CaptureKeys(keys.collect())
    }
}

/// Takes the space bar from egui, which would press the button that has the focus with it.
/// Returns whether it went down or up, for each time that it did.
pub fn take_space_bar(ctx: &Context) -> Vec<bool> {
    let mut strokes = Vec::new();
    if !ctx.text_edit_focused() {
        ctx.input_mut(|input| {
            input.events.retain(|event| match *event {
                Event::Key {
                    key: Key::Space,
                    pressed,
                    ..
                } => {
                    strokes.push(pressed);
                    false
                }
                _ => true,
            });
        });
    }
    strokes
}

#[derive(Default)]
pub struct Keys {
    #[cfg(target_os = "linux")]
    x11: Option<x11::Forwarder>,
}

impl Keys {
    /// Windows and macOS pass on a key that is not captured. X11 does not, so there the space
    /// bar is sent to the host's window.
    pub fn hand_over(&mut self, ctx: &Context, frame: &Frame) {
        let strokes = take_space_bar(ctx);
        #[cfg(target_os = "linux")]
        for is_down in strokes {
            self.x11 = self.x11.take().or_else(|| x11::Forwarder::new(frame));
            self.x11.take_if(|x11| x11.send(is_down).is_err());
        }
        #[cfg(not(target_os = "linux"))]
        let _ = (strokes, frame);
    }
}

#[cfg(target_os = "linux")]
mod x11 {
    use std::error::Error;

    use nice_plug_egui::Frame;
    use raw_window_handle::{HasWindowHandle, RawWindowHandle};
    use x11rb::connection::Connection;
    use x11rb::protocol::xproto::{
        ConnectionExt, EventMask, KEY_PRESS_EVENT, KEY_RELEASE_EVENT, KeyPressEvent,
    };
    use x11rb::rust_connection::RustConnection;

    /// X11 names a Latin-1 key by its character.
    const SPACE_KEYSYM: u32 = b' ' as u32;

    pub struct Forwarder {
        connection: RustConnection,
        window: u32,
        keycode: u8,
    }

    impl Forwarder {
        pub fn new(frame: &Frame) -> Option<Self> {
            let handle = frame.baseview_window().window_handle().ok()?;
            let RawWindowHandle::Xlib(handle) = handle.as_raw() else {
                return None;
            };
            let (connection, _) = RustConnection::connect(None).ok()?;
            let (first, last) = (
                connection.setup().min_keycode,
                connection.setup().max_keycode,
            );
            let mapping = connection.get_keyboard_mapping(first, last - first + 1);
            let mapping = mapping.ok()?.reply().ok()?;
            let place = mapping.keysyms.iter().position(|&it| it == SPACE_KEYSYM)?;
            Some(Self {
                connection,
                window: handle.window.try_into().ok()?,
                keycode: first + (place / usize::from(mapping.keysyms_per_keycode)) as u8,
            })
        }

        pub fn send(&self, is_down: bool) -> Result<(), Box<dyn Error>> {
            let tree = self.connection.query_tree(self.window)?.reply()?;
            let (response_type, mask) = if is_down {
                (KEY_PRESS_EVENT, EventMask::KEY_PRESS)
            } else {
                (KEY_RELEASE_EVENT, EventMask::KEY_RELEASE)
            };
            let event = KeyPressEvent {
                response_type,
                detail: self.keycode,
                root: tree.root,
                event: tree.parent,
                same_screen: true,
                ..KeyPressEvent::default()
            };
            let sent = self.connection.send_event(true, tree.parent, mask, event)?;
            Ok(sent.check()?)
        }
    }
}
