//! The window's size is the zoom: the canvas is scaled to fit it, and the project remembers it.

use egui::{Context, Rect, Vec2, ViewportCommand};

use super::layout::CANVAS;
use crate::link::{HostParams, Saved};

/// A host may force a window below the smallest size. Tiny is better than cut off.
const LAST_RESORT: f32 = 0.25;

#[derive(Default)]
pub struct Zoom {
    /// The window's size, the project's zoom and egui's zoom in the last frame.
    last: Option<(Vec2, f32, f32)>,
}

impl Zoom {
    /// Takes the window's size without any zoom, and returns the canvas in egui's points.
    pub fn fit(&mut self, ctx: &Context, params: &HostParams, window: Vec2) -> Rect {
        let fitting = (window / CANVAS).min_elem();
        // To whole percents, so that rounding to pixels does not turn 125 % into 124.9 %.
        let fitting = ((fitting * 100.0 + 0.2).floor() / 100.0).clamp(LAST_RESORT, Saved::MAX_ZOOM);
        let (mut saved, shown) = (params.read_saved(|saved| saved.zoom), ctx.zoom_factor());
        if self.last.is_some_and(|(_, _, last)| last != shown) {
            // The framework answers a new zoom by resizing the window, unless it is given a size.
            ctx.send_viewport_cmd(ViewportCommand::InnerSize(window / shown));
        }
        let is_new = self.last.is_none_or(|(_, last, _)| last != saved);
        if is_new && fitting != saved {
            request(ctx, saved);
        } else if self.last.is_some_and(|(last, _, _)| last != window) {
            saved = fitting.max(Saved::MIN_ZOOM);
            params.edit_saved(|stored| stored.zoom = saved);
        }
        self.last = Some((window, saved, shown));
        ctx.set_zoom_factor(fitting);
        let spare = (window / shown - CANVAS).max(Vec2::ZERO);
        Rect::from_min_size((0.5 * spare).floor().to_pos2(), CANVAS)
    }
}

/// Asks for the window that goes with a zoom. The zoom follows if the host agrees.
pub fn request(ctx: &Context, zoom: f32) {
    let size = (CANVAS * zoom.clamp(Saved::MIN_ZOOM, Saved::MAX_ZOOM)).round();
    ctx.send_viewport_cmd(ViewportCommand::InnerSize(size / ctx.zoom_factor()));
}
