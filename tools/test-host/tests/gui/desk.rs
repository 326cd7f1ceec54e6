//! A host's window with a plugin's editor in it, and a hand on the mouse.

use std::process::Command;
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};
use std::thread::sleep;
use std::time::{Duration, Instant};

use test_host::clack_extensions::gui::{GuiApiType, GuiConfiguration, GuiSize, PluginGui, Window};
use test_host::{Plugin, built_for_test};
use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    ConfigureWindowAux, ConnectionExt, CreateWindowAux, EventMask, ImageFormat, WindowClass,
};
use x11rb::rust_connection::RustConnection;

use crate::audio::Audio;

pub const INSTRUMENT: &str = "tautline_instrument";
pub const EFFECT: &str = "tautline_effect";

/// In pixels. The window lies at the screen's corner.
pub type Point = [i32; 2];

/// Only a failing test waits this long.
const PATIENCE: Duration = Duration::from_secs(60);
/// Long enough for software OpenGL on a busy machine to draw what the hand has done.
const BREATH: Duration = Duration::from_millis(300);

/// The tests take turns, as there is one pointer. They share one connection, because an X server
/// restarts whenever its last client leaves.
static SCREEN: LazyLock<Mutex<RustConnection>> = LazyLock::new(|| {
    Mutex::new(
        RustConnection::connect(None)
            .expect("DISPLAY names an X server")
            .0,
    )
});

pub struct Desk {
    pub audio: Audio,
    pub plugin: Plugin,
    /// What the host says of the screen's density.
    pub scale: Option<f64>,
    /// How many have reached the host's window.
    pub key_presses: usize,
    gui: PluginGui,
    x11: MutexGuard<'static, RustConnection>,
    window: u32,
}

impl Desk {
    pub fn new(name: &str) -> Self {
        let x11 = SCREEN.lock().unwrap_or_else(PoisonError::into_inner);
        let (root, window) = (x11.setup().roots[0].root, x11.generate_id().unwrap());
        let traits = CreateWindowAux::new()
            .override_redirect(1)
            .background_pixel(0)
            .event_mask(EventMask::KEY_PRESS);
        let class = WindowClass::INPUT_OUTPUT;
        (x11.create_window(0, window, root, 0, 0, 1, 1, 0, class, 0, &traits)).unwrap();
        x11.map_window(window).unwrap().check().unwrap();

        let mut plugin = Plugin::open(&built_for_test(name)).unwrap();
        plugin.activate(48_000.0).unwrap();
        Self {
            audio: Audio::start(plugin.player.take().unwrap()),
            gui: plugin.control.extension().unwrap(),
            plugin,
            scale: None,
            key_presses: 0,
            x11,
            window,
        }
    }

    /// Automates a parameter to what a user would type.
    pub fn set(&mut self, id: &str, typed: &str) {
        let message = self.plugin.control.typed(id, typed).unwrap();
        self.audio.send(message);
    }

    pub fn open(&mut self) {
        let configuration = GuiConfiguration {
            api_type: GuiApiType::X11,
            is_floating: false,
        };
        let plugin = self.plugin.control.instance.plugin_handle();
        self.gui.create(&plugin, configuration).unwrap();
        if let Some(scale) = self.scale {
            self.gui.set_scale(&plugin, scale).unwrap();
        }
        let size = self.gui.get_size(&plugin).unwrap();
        self.resize_window(size);
        // A host takes a while to build its own window.
        self.breathe();
        let plugin = self.plugin.control.instance.plugin_handle();
        let parent = Window::from_x11_handle(self.window.into());
        // SAFETY: the window lives until `self` is dropped, which closes the editor first.
        unsafe { self.gui.set_parent(&plugin, parent) }.unwrap();
        self.gui.show(&plugin).unwrap();
        self.wait_until_drawn();
    }

    pub fn close(&mut self) {
        self.gui
            .destroy(&self.plugin.control.instance.plugin_handle());
    }

    /// Resizes as a user does by the host's frame, and returns the size that the plugin chose.
    pub fn resize(&mut self, [width, height]: [u32; 2]) -> [u32; 2] {
        let plugin = self.plugin.control.instance.plugin_handle();
        let size = self.gui.adjust_size(&plugin, GuiSize { width, height });
        self.gui.set_size(&plugin, size.unwrap()).unwrap();
        self.resize_window(size.unwrap());
        self.wait_until_drawn();
        self.size()
    }

    fn resize_window(&self, size: GuiSize) {
        let size = ConfigureWindowAux::new()
            .width(size.width)
            .height(size.height);
        let resized = self.x11.configure_window(self.window, &size);
        resized.unwrap().check().unwrap();
    }

    pub fn size(&self) -> [u32; 2] {
        let window = self.x11.get_geometry(self.window).unwrap().reply().unwrap();
        [window.width.into(), window.height.into()]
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

    fn wait_until_drawn(&mut self) {
        self.wait_for("a picture", |desk| desk.picture().last() != Some(&[0; 3]));
        self.breathe();
        self.breathe();
    }

    /// One turn of the host's main loop.
    fn idle(&mut self) {
        self.plugin.control.idle();
        let wanted = self
            .plugin
            .control
            .callbacks()
            .wanted_size
            .lock()
            .unwrap()
            .take();
        if let Some(size) = wanted {
            self.resize_window(size);
        }
        while let Some(event) = self.x11.poll_for_event().unwrap() {
            self.key_presses += usize::from(matches!(event, Event::KeyPress(_)));
        }
        sleep(Duration::from_millis(10));
    }

    pub fn wait_for(&mut self, what: &str, mut has_happened: impl FnMut(&mut Self) -> bool) {
        let start = Instant::now();
        while !has_happened(self) {
            assert!(start.elapsed() < PATIENCE, "waited in vain for {what}");
            self.idle();
        }
    }

    pub fn breathe(&mut self) {
        let start = Instant::now();
        self.wait_for("a moment", |_| start.elapsed() > BREATH);
    }

    pub fn xdotool(&mut self, command: &str) {
        let status = Command::new("xdotool").args(command.split(' ')).status();
        assert!(status.expect("xdotool is installed").success());
        self.breathe();
    }

    pub fn point_at(&mut self, [x, y]: Point) {
        self.xdotool(&format!("mousemove {x} {y}"));
    }

    pub fn click(&mut self, at: Point) {
        self.point_at(at);
        self.xdotool("click 1");
    }

    pub fn drag(&mut self, from: Point, to: Point) {
        self.point_at(from);
        self.xdotool("mousedown 1");
        self.point_at([0, 1].map(|axis| (from[axis] + to[axis]) / 2));
        self.point_at(to);
        self.xdotool("mouseup 1");
    }
}

impl Drop for Desk {
    fn drop(&mut self) {
        self.close();
        self.plugin.player = self.audio.stop();
        self.x11.destroy_window(self.window).ok();
    }
}
