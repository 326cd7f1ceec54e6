//! A host's window on an X server, with `xdotool` for a hand.

use std::process::Command;
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};

use x11rb::CURRENT_TIME;
use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::*;
use x11rb::rust_connection::RustConnection;

use crate::desk::Point;

/// The tests take turns, as there is one pointer. They share one connection, because an X server
/// restarts whenever its last client leaves.
static SERVER: LazyLock<Mutex<RustConnection>> = LazyLock::new(|| {
    let connected = RustConnection::connect(None);
    Mutex::new(connected.expect("DISPLAY names an X server").0)
});

/// The keys that the tests look for in the host's window, by X11's names.
const KEYS: [(u32, &str); 6] = [
    (0x20, "space"),
    (0x71, "q"),
    (0x73, "s"),
    (0xff0d, "Return"),
    (0xff52, "Up"),
    (0xffe3, "ctrl"),
];

pub struct Screen {
    x11: MutexGuard<'static, RustConnection>,
    window: u32,
}

impl Screen {
    pub fn new() -> Self {
        let x11 = SERVER.lock().unwrap_or_else(PoisonError::into_inner);
        let (root, window) = (x11.setup().roots[0].root, x11.generate_id().unwrap());
        // Like Ardour's, the window takes over its children's requests for a size.
        let traits = CreateWindowAux::new()
            .override_redirect(1)
            .background_pixel(0)
            .event_mask(EventMask::KEY_PRESS | EventMask::SUBSTRUCTURE_REDIRECT);
        let class = WindowClass::INPUT_OUTPUT;
        (x11.create_window(0, window, root, 0, 0, 1, 1, 0, class, 0, &traits)).unwrap();
        x11.map_window(window).unwrap().check().unwrap();
        Self { x11, window }
    }

    pub fn handle(&self) -> usize {
        self.window as usize
    }

    pub fn resize(&self, [width, height]: [u32; 2]) {
        let size = ConfigureWindowAux::new().width(width).height(height);
        let resized = self.x11.configure_window(self.window, &size);
        resized.unwrap().check().unwrap();
    }

    pub fn size(&self) -> [u32; 2] {
        let window = self.x11.get_geometry(self.window).unwrap().reply().unwrap();
        [window.width.into(), window.height.into()]
    }

    pub fn has_editor(&self) -> bool {
        let tree = self.x11.query_tree(self.window).unwrap().reply().unwrap();
        !tree.children.is_empty()
    }

    pub fn is_drawn(&self) -> bool {
        self.picture().last() != Some(&[0; 3])
    }

    /// The window's red, green and blue, row by row.
    pub fn picture(&self) -> Vec<[u8; 3]> {
        let [width, height] = self.size().map(|it| it as u16);
        let image =
            (self.x11).get_image(ImageFormat::Z_PIXMAP, self.window, 0, 0, width, height, !0);
        let bytes = image.unwrap().reply().unwrap().data;
        let pixels = bytes.as_chunks().0.iter();
        pixels
            .map(|&[blue, green, red, _]| [red, green, blue])
            .collect()
    }

    /// Handles the window's events, and returns the keys that have gone down in it.
    pub fn pump(&self) -> Vec<&'static str> {
        let mut keys = Vec::new();
        while let Some(event) = self.x11.poll_for_event().unwrap() {
            if let Event::KeyPress(key) = event {
                let mapping = self.x11.get_keyboard_mapping(key.detail, 1).unwrap();
                let symbol = mapping.reply().unwrap().keysyms[0];
                keys.push(
                    KEYS.iter()
                        .find(|it| it.0 == symbol)
                        .map_or("other", |it| it.1),
                );
            }
        }
        keys
    }

    /// Gives the keys to a window of the host's that the pointer is not in, as GTK does.
    pub fn take_focus(&self) {
        let (proxy, class) = (self.x11.generate_id().unwrap(), WindowClass::INPUT_ONLY);
        let traits = CreateWindowAux::new();
        (self
            .x11
            .create_window(0, proxy, self.window, -1, -1, 1, 1, 0, class, 0, &traits))
        .unwrap();
        self.x11.map_window(proxy).unwrap();
        let taken = self
            .x11
            .set_input_focus(InputFocus::PARENT, proxy, CURRENT_TIME);
        taken.unwrap().check().unwrap();
    }

    pub fn point_at(&self, [x, y]: Point) {
        xdotool(&format!("mousemove {x} {y}"));
    }

    pub fn set_button(&self, is_down: bool) {
        xdotool(if is_down { "mousedown 1" } else { "mouseup 1" });
    }

    pub fn right_click(&self) {
        xdotool("click 3");
    }

    pub fn type_text(&self, text: &str) {
        xdotool(&format!("type {text}"));
    }

    /// Presses keys one after another, as in `ctrl+s 2 space Return`.
    pub fn press(&self, keys: &str) {
        xdotool(&format!("key {keys}"));
    }
}

impl Drop for Screen {
    fn drop(&mut self) {
        let root = InputFocus::POINTER_ROOT;
        self.x11.set_input_focus(root, root, CURRENT_TIME).ok();
        self.x11.destroy_window(self.window).ok();
    }
}

fn xdotool(command: &str) {
    let status = Command::new("xdotool").args(command.split(' ')).status();
    assert!(status.expect("xdotool is installed").success());
}
