//! What the window's thread and the host's both know.

use std::sync::Arc;

use baseview::Event;
use parking_lot::Mutex;

use super::Extent;
use crate::editor::keys::Claim;

/// Its lock is never held during a call into the host, the system or the editor.
pub type Shared = Arc<Mutex<Facts>>;

pub struct Facts {
    /// In pixels per point. Only an open window can find out the screen's.
    pub screen_scale: f64,
    pub host_scale: Option<f64>,
    pub open_size: Option<Extent>,
    /// A size that the host has yet to be asked for.
    pub wanted_size: Option<Extent>,
    /// The keys that the last frame has claimed.
    pub claim: Claim,
    /// What has happened since the last frame.
    pub events: Vec<Event>,
}

impl Default for Facts {
    fn default() -> Self {
        Self {
            screen_scale: 1.0,
            host_scale: None,
            open_size: None,
            wanted_size: None,
            claim: Claim::default(),
            events: Vec::new(),
        }
    }
}

impl Facts {
    /// A host knows better than the screen, as it may scale its plugins by a setting of its own.
    pub fn scale(&self) -> f64 {
        self.host_scale.unwrap_or(self.screen_scale)
    }

    /// Forgets all but the scales, as a window closes.
    pub fn clear(&mut self) {
        *self = Self {
            screen_scale: self.screen_scale,
            host_scale: self.host_scale,
            ..Self::default()
        };
    }
}
