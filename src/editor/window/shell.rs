//! The editor inside an open window.

use std::sync::Arc;
use std::sync::mpsc::Sender;

use egui::{Context, Ui, vec2};
use nice_plug::context::gui::GuiContext;
use nice_plug_egui::baseview::{HandlerError, WindowSize};
use nice_plug_egui::{Frame, NiceEguiApp};
use parking_lot::Mutex;

use super::geometry::Geometry;
#[cfg(windows)]
use super::win32::Win32 as System;
#[cfg(target_os = "linux")]
use super::x11::X11 as System;
use crate::editor::app::{App, Lasting};
use crate::editor::keys::Claim;
use crate::editor::{theme, zoom};

/// Lives exactly as long as the open window.
pub struct Shell {
    lasting: Lasting,
    geometry: Arc<Mutex<Geometry>>,
    has_host: bool,
    open: Option<(Context, App)>,
    system: Option<System>,
    /// Kept for as long as any part of the window is left.
    alive: Sender<()>,
}

impl Shell {
    pub fn new(
        lasting: Lasting,
        geometry: Arc<Mutex<Geometry>>,
        has_host: bool,
        alive: Sender<()>,
    ) -> Self {
        Self {
            lasting,
            geometry,
            has_host,
            open: None,
            system: None,
            alive,
        }
    }

    /// Notes the window's size and the screen's scale, and returns all that is known.
    fn measure(&self, size: WindowSize, screen_scale: f64) -> Geometry {
        let mut geometry = self.geometry.lock();
        geometry.screen_scale = screen_scale;
        geometry.open_size = Some(size.physical);
        *geometry
    }
}

impl NiceEguiApp for Shell {
    fn build(
        &mut self,
        ctx: Context,
        gui: GuiContext,
        frame: &mut Frame,
    ) -> Result<(), HandlerError> {
        self.system = System::new(frame, self.has_host, &self.alive);
        theme::install(&ctx);
        frame.set_clear_color(theme::WINDOW.into());
        let app = App::new(&ctx, self.lasting.clone(), gui);
        self.open = Some((ctx, app));
        Ok(())
    }

    fn ui(&mut self, ui: &mut Ui, frame: &mut Frame) {
        let size = frame.baseview_window().size();
        let geometry = self.measure(size, size.scale_factor);
        zoom::set_boost(ui.ctx(), (geometry.scale() / geometry.screen_scale) as f32);
        let points = size.physical.to_logical(geometry.scale());
        if let Some(system) = &mut self.system {
            system.begin_frame(ui.ctx());
        }
        if let Some((_, app)) = &mut self.open {
            app.show(ui, vec2(points.width, points.height));
        }
        let claim = Claim::of(ui.ctx());
        frame.set_key_capture(claim.capture());
        if let Some(system) = &mut self.system {
            system.end_frame(ui.ctx(), claim);
        }
    }

    fn resized(&mut self, size: WindowSize) {
        if let Some((ctx, _)) = &self.open {
            self.measure(size, size.scale_factor / f64::from(ctx.zoom_factor()));
            ctx.request_repaint();
        }
    }
}

impl Drop for Shell {
    fn drop(&mut self) {
        self.geometry.lock().open_size = None;
    }
}

/// macOS needs nothing done: there the window library passes on each key that is not captured.
#[cfg(not(any(windows, target_os = "linux")))]
struct System;

#[cfg(not(any(windows, target_os = "linux")))]
impl System {
    fn new(_frame: &Frame, _has_host: bool, _alive: &Sender<()>) -> Option<Self> {
        Some(Self)
    }

    fn begin_frame(&mut self, _ctx: &Context) {}

    fn end_frame(&mut self, _ctx: &Context, _claim: Claim) {}
}
