//! The window's size is the zoom: the canvas is scaled to fit it, and the project remembers it.

use egui::{Context, Rect, Vec2, ViewportCommand};

use super::layout::CANVAS;
use crate::link::{HostParams, Saved};

/// A host may force a window below the smallest size. Tiny is better than cut off.
const LAST_RESORT: f32 = 0.25;

#[derive(Default)]
pub struct Zoom {
    last: Option<Seen>,
}

/// What one frame has found.
#[derive(Clone, Copy)]
struct Seen {
    window: Vec2,
    /// The project's zoom.
    saved: f32,
    scale: Option<f32>,
}

impl Zoom {
    /// Takes the window's size without any zoom, and returns the canvas in egui's points.
    pub fn fit(&mut self, ctx: &Context, params: &HostParams, window: Vec2) -> Rect {
        let (fitting, scale) = (fitting(window), ctx.native_pixels_per_point());
        let mut saved = params.read_saved(|saved| saved.zoom);
        let is_new = (self.last).is_none_or(|last| last.saved != saved || last.scale != scale);
        if is_new && fitting != saved {
            request(ctx, saved);
        } else if self.last.is_some_and(|last| last.window != window) {
            saved = fitting.max(Saved::MIN_ZOOM);
            params.edit_saved(|stored| stored.zoom = saved);
        }
        self.last = Some(Seen {
            window,
            saved,
            scale,
        });
        let spare = (window / ctx.zoom_factor() - CANVAS).max(Vec2::ZERO);
        Rect::from_min_size((0.5 * spare).floor().to_pos2(), CANVAS)
    }
}

/// Gives the next frame the zoom for a window, and returns it. The pointer's places have to be in its terms.
pub fn apply(ctx: &Context, window: Vec2) -> f32 {
    // egui's own setter would give that frame the last one's size.
    ctx.options_mut(|options| options.zoom_factor = fitting(window));
    fitting(window)
}

/// The zoom at which the canvas fills a window.
pub fn fitting(window: Vec2) -> f32 {
    let zoom = (window / CANVAS).min_elem();
    // To whole percents, so that rounding to pixels does not turn 125 % into 124.9 %.
    ((zoom * 100.0 + 0.2).floor() / 100.0).clamp(LAST_RESORT, Saved::MAX_ZOOM)
}

/// Asks for the window that goes with a zoom. The zoom follows if the host agrees.
pub fn request(ctx: &Context, zoom: f32) {
    let size = (CANVAS * zoom.clamp(Saved::MIN_ZOOM, Saved::MAX_ZOOM)).round();
    ctx.send_viewport_cmd(ViewportCommand::InnerSize(size / ctx.zoom_factor()));
}
