//! AT-SPI, over the session's D-Bus. AccessKit's thread for that never ends, so the plugins are linked to stay loaded.

use baseview::WindowContext;
use egui::accesskit::{Rect, TreeUpdate};

use super::Inbox;
use crate::editor::window::system::Place;

pub struct Adapter {
    adapter: accesskit_unix::Adapter,
    /// It is looked for once a reader listens.
    place: Option<Place>,
}

impl Adapter {
    pub fn new(_window: &WindowContext, inbox: &Inbox) -> Option<Self> {
        Some(Self {
            adapter: accesskit_unix::Adapter::new(inbox.clone(), inbox.clone(), inbox.clone()),
            place: None,
        })
    }

    pub fn update(&mut self, window: &WindowContext, update: TreeUpdate) {
        self.place = self.place.take().or_else(|| Place::of(window));
        if let Some([x, y]) = self.place.as_ref().and_then(Place::on_screen) {
            let size = window.size().physical;
            let bounds = Rect::new(x, y, x + f64::from(size.width), y + f64::from(size.height));
            self.adapter.set_root_window_bounds(bounds, bounds);
        }
        self.adapter.update_if_active(|| update);
        self.adapter.update_window_focus_state(window.has_focus());
    }
}
