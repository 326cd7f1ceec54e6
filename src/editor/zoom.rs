//! The window's size is the zoom: the canvas is scaled to fit it, and the project remembers it.

use egui::{Context, Id, Rect, Vec2, ViewportCommand};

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
    shown: f32,
    boost: f32,
}

impl Zoom {
    /// Takes the window's size without any zoom, and returns the canvas in egui's points.
    pub fn fit(&mut self, ctx: &Context, params: &HostParams, window: Vec2) -> Rect {
        let (fitting, shown, boost) = (fitting(window), shown(ctx), boost(ctx));
        let mut saved = params.read_saved(|saved| saved.zoom);
        if self.last.is_some_and(|last| last.shown != shown) {
            // The framework answers a new zoom by resizing the window, unless it is given a size.
            ctx.send_viewport_cmd(ViewportCommand::InnerSize(window / shown));
        }
        let is_new = (self.last).is_none_or(|last| last.saved != saved || last.boost != boost);
        if is_new && fitting != saved {
            request(ctx, saved);
        } else if self.last.is_some_and(|last| last.window != window) {
            saved = fitting.max(Saved::MIN_ZOOM);
            params.edit_saved(|stored| stored.zoom = saved);
        }
        self.last = Some(Seen {
            window,
            saved,
            shown,
            boost,
        });
        ctx.set_zoom_factor(fitting * boost);
        let spare = (window / shown - CANVAS).max(Vec2::ZERO);
        Rect::from_min_size((0.5 * spare).floor().to_pos2(), CANVAS)
    }
}

/// The zoom at which the canvas fills a window.
pub fn fitting(window: Vec2) -> f32 {
    let zoom = (window / CANVAS).min_elem();
    // To whole percents, so that rounding to pixels does not turn 125 % into 124.9 %.
    ((zoom * 100.0 + 0.2).floor() / 100.0).clamp(LAST_RESORT, Saved::MAX_ZOOM)
}

/// The zoom that the user sees.
pub fn shown(ctx: &Context) -> f32 {
    ctx.zoom_factor() / boost(ctx)
}

/// Asks for the window that goes with a zoom. The zoom follows if the host agrees.
pub fn request(ctx: &Context, zoom: f32) {
    let size = (CANVAS * zoom.clamp(Saved::MIN_ZOOM, Saved::MAX_ZOOM)).round();
    ctx.send_viewport_cmd(ViewportCommand::InnerSize(size / shown(ctx)));
}

/// Sets the host's scale as a multiple of the screen's. The window library knows the screen's
/// alone, so the rest is hidden in egui's zoom.
pub fn set_boost(ctx: &Context, boost: f32) {
    ctx.data_mut(|data| data.insert_temp(Id::unique("boost"), boost));
}

fn boost(ctx: &Context) -> f32 {
    (ctx.data(|data| data.get_temp(Id::unique("boost")))).unwrap_or(1.0)
}
