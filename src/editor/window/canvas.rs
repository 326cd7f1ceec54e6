//! The window's OpenGL context, and egui's painter on it.

use std::error::Error;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use baseview::gl::{GlConfig, GlContext};
use baseview::{
    Event, EventStatus, HandlerError, WindowContext, WindowHandler, WindowSettings, WindowSize,
};
use egui::{Context, FullOutput};
use egui_glow::{Painter, glow};

use super::guarded;
use crate::editor::theme;

/// The painter's textures and buffers are never freed one by one, which would take their context
/// being current. They go with that context.
pub struct Canvas {
    context: GlContext,
    painter: Painter,
}

/// The context while it is current. A host's own drawing must never land in it, even after a panic.
struct Current<'a>(&'a GlContext);

impl<'a> Current<'a> {
    fn new(context: &'a GlContext) -> Result<Self, baseview::Error> {
        // SAFETY: a context cannot leave its window's thread.
        unsafe { context.make_current() }.map(|()| Self(context))
    }
}

impl Drop for Current<'_> {
    fn drop(&mut self) {
        // SAFETY: as in `new`.
        unsafe { self.0.make_not_current() }.ok();
    }
}

impl Canvas {
    pub fn new(window: &WindowContext) -> Result<Self, Box<dyn Error>> {
        let context = window.gl_context().ok_or("the window has no OpenGL")?;
        let current = Current::new(&context)?;
        // SAFETY: the context is current, and gives its own functions.
        let functions =
            unsafe { glow::Context::from_loader_function_cstr(|it| context.get_proc_address(it)) };
        let painter = Painter::new(Arc::new(functions), "", None, true)?;
        drop(current);
        Ok(Self { context, painter })
    }

    pub fn max_texture_side(&self) -> usize {
        self.painter.max_texture_side()
    }

    pub fn paint(
        &mut self,
        ctx: &Context,
        output: &mut FullOutput,
        pixels: [u32; 2],
    ) -> Result<(), baseview::Error> {
        let (scale, shapes) = (output.pixels_per_point, std::mem::take(&mut output.shapes));
        let primitives = ctx.tessellate(shapes, scale);
        let _current = Current::new(&self.context)?;
        self.painter
            .clear(pixels, theme::WINDOW.to_normalized_gamma_f32());
        (self.painter).paint_and_update_textures(
            pixels,
            scale,
            &primitives,
            &mut output.textures_delta,
        );
        self.context.swap_buffers()
    }
}

pub fn settings() -> WindowSettings {
    WindowSettings::new()
        .with_title("Tautline")
        .with_gl_config(GlConfig::default())
}

/// Whether a window can draw. A VST3 host chooses between the editor and its generic controls before it
/// gives the editor a place, so this tries a window that is never shown, until one has worked.
pub fn is_available() -> bool {
    static HAS_WORKED: AtomicBool = AtomicBool::new(cfg!(target_os = "macos"));
    // Without a screen a host is scanning or rendering, and may remember the answer for a time with one.
    #[cfg(target_os = "linux")]
    if x11rb::connect(None).is_err() {
        return true;
    }
    if HAS_WORKED.load(Ordering::Relaxed) {
        return true;
    }
    let (alive, closing) = super::Closing::new();
    let (report, reports) = std::sync::mpsc::channel();
    let build = move |window: WindowContext| {
        super::system::enter_thread(alive);
        report
            .send(guarded(|| Canvas::new(&window).is_ok()) == Some(true))
            .ok();
        // On X11 a window that is dropped before its loop has begun never ends, so it gets no loop.
        match cfg!(target_os = "linux") {
            true => Err(HandlerError::from_boxed("the trial is over".into())),
            false => Ok(Trial),
        }
    };
    guarded(|| drop(baseview::Window::create(settings(), build)));
    drop(closing);
    match reports.try_recv() {
        Ok(can_draw) => HAS_WORKED.fetch_or(can_draw, Ordering::Relaxed) || can_draw,
        // Windows always has some context to try. It refuses a window only on an unfit thread.
        Err(_) => cfg!(windows),
    }
}

struct Trial;

impl WindowHandler for Trial {
    fn draw(&self) -> Result<(), HandlerError> {
        Ok(())
    }

    fn resized(&self, _size: WindowSize) -> Result<(), HandlerError> {
        Ok(())
    }

    fn on_event(&self, _event: Event) -> EventStatus {
        EventStatus::Ignored
    }
}
