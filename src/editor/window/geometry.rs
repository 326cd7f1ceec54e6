//! What is known of the window's size and scale.

use nice_plug::editor::dpi::PhysicalSize;

/// Shared by the window's thread and the host's. Scales are in pixels per point.
#[derive(Clone, Copy)]
pub struct Geometry {
    /// Only an open window can find this out.
    pub screen_scale: f64,
    pub host_scale: Option<f64>,
    pub open_size: Option<PhysicalSize<u32>>,
}

impl Geometry {
    /// A host knows better than the screen, as it may scale its plugins by a setting of its own.
    pub fn scale(&self) -> f64 {
        self.host_scale.unwrap_or(self.screen_scale)
    }
}
