//! A host's window with a plugin's editor in it, and a hand on the mouse.

use std::ops::{Deref, DerefMut};
use std::path::PathBuf;
use std::thread::sleep;
use std::time::{Duration, Instant};

use tempfile::TempDir;

use crate::guests::{Clap, Guest};
use crate::screen::Screen;

pub const INSTRUMENT: &str = "tautline_instrument";
pub const EFFECT: &str = "tautline_effect";

/// In pixels. The window lies at the screen's corner.
pub type Point = [i32; 2];

/// Only a failing test waits this long.
const PATIENCE: Duration = Duration::from_secs(60);
/// Long enough for software OpenGL on a busy machine to draw what the hand has done.
const BREATH: Duration = Duration::from_millis(300);

pub struct Desk<G: Guest = Clap> {
    guest: G,
    /// It stands in for the user's own presets.
    library: TempDir,
    pub screen: Screen,
    /// What the host says of the screen's density.
    pub scale: Option<f64>,
    /// The keys that have gone down in the host's window.
    pub keys: Vec<&'static str>,
}

impl<G: Guest> Desk<G> {
    pub fn new(name: &str) -> Self {
        let (screen, library) = (Screen::new(), TempDir::new().unwrap());
        // SAFETY: the screen is one test's at a time, and the others do nothing but wait for it.
        unsafe { std::env::set_var("TAUTLINE_PRESETS", library.path()) };
        Self {
            screen,
            library,
            guest: G::new(name),
            scale: None,
            keys: Vec::new(),
        }
    }

    pub fn open(&mut self) {
        let size = self.guest.create(self.scale);
        self.screen.resize(size);
        // A host takes a while to build its own window.
        self.breathe();
        self.attach();
        self.wait_until_drawn();
    }

    /// The folder of the instrument's user presets.
    pub fn presets(&self) -> PathBuf {
        self.library.path().join("instrument")
    }

    /// A field of the state as the host would save it now, or nothing.
    pub fn field(&mut self, name: &str) -> String {
        let state = self.guest.save();
        let start = state.windows(2).position(|it| it == b"{\"").unwrap();
        let state: serde_json::Value = serde_json::from_slice(&state[start..]).unwrap();
        state["fields"][name].as_str().unwrap_or("").to_owned()
    }

    pub fn attach(&mut self) {
        self.guest.attach(&self.screen);
    }

    pub fn wait_until_drawn(&mut self) {
        self.wait_for("a picture", |desk| desk.screen.is_drawn());
        self.breathe();
        self.breathe();
    }

    /// One turn of the host's main loop.
    fn idle(&mut self) {
        if let Some(size) = self.guest.idle() {
            self.screen.resize(size);
        }
        self.keys.extend(self.screen.pump());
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

    pub fn press(&mut self, keys: &str) {
        self.screen.press(keys);
        self.breathe();
    }

    pub fn point_at(&mut self, at: Point) {
        self.screen.point_at(at);
        self.breathe();
    }

    pub fn click(&mut self, at: Point) {
        self.point_at(at);
        self.screen.set_button(true);
        self.let_go();
    }

    pub fn open_menu(&mut self, at: Point) {
        self.point_at(at);
        self.screen.right_click();
        self.breathe();
    }

    /// Drags, and keeps the button down.
    pub fn pull(&mut self, from: Point, to: Point) {
        self.point_at(from);
        self.screen.set_button(true);
        self.breathe();
        self.point_at([0, 1].map(|axis| (from[axis] + to[axis]) / 2));
        self.point_at(to);
    }

    pub fn let_go(&mut self) {
        self.screen.set_button(false);
        self.breathe();
    }

    pub fn drag(&mut self, from: Point, to: Point) {
        self.pull(from, to);
        self.let_go();
    }
}

impl Desk {
    /// Resizes as a user does by the host's frame, and returns the size that the plugin chose.
    pub fn resize(&mut self, size: [u32; 2]) -> [u32; 2] {
        let size = self.guest.resize(size);
        self.screen.resize(size);
        self.wait_until_drawn();
        self.screen.size()
    }
}

impl<G: Guest> Deref for Desk<G> {
    type Target = G;

    fn deref(&self) -> &G {
        &self.guest
    }
}

impl<G: Guest> DerefMut for Desk<G> {
    fn deref_mut(&mut self) -> &mut G {
        &mut self.guest
    }
}

impl<G: Guest> Drop for Desk<G> {
    fn drop(&mut self) {
        self.guest.close();
    }
}
