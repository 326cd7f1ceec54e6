//! The editor as a host sees it: a window that opens, resizes and closes.

use std::error::Error;
use std::sync::Arc;

use egui::{Context, Ui, vec2};
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{LogicalSize, NativeSize, PhysicalSize, Size};
use nice_plug::editor::{Editor, HostMethods, ParentWindowHandle, ResizeHint, SpawnedEditor};
use nice_plug_egui::baseview::{HandlerError, WindowSize};
use nice_plug_egui::{
    EguiEditorHandle, EguiEditorState, EguiNiceSettings, Frame, NiceEguiApp, create_egui_editor,
};
use parking_lot::Mutex;

use super::app::App;
use super::layout::CANVAS;
#[cfg(target_os = "linux")]
use super::x11::X11;
use super::{keys, theme};
use crate::link::{EditorLink, HostParams, Saved};
use crate::patch::Library;

/// The editor of either plugin. While it is closed it holds nothing but its link.
pub struct Window {
    link: Arc<Mutex<EditorLink>>,
    params: Arc<HostParams>,
    geometry: Arc<Mutex<Geometry>>,
}

/// Written by the window's thread, and read by the host's.
#[derive(Clone, Copy)]
struct Geometry {
    /// The screen's pixels per point. Only an open window can find this out.
    scale: f64,
    open_size: Option<PhysicalSize<u32>>,
}

fn size_at(zoom: f32) -> LogicalSize<f32> {
    LogicalSize::new((CANVAS.x * zoom).round(), (CANVAS.y * zoom).round())
}

impl Window {
    pub(crate) fn new(link: EditorLink) -> Self {
        let geometry = Geometry {
            scale: 1.0,
            open_size: None,
        };
        Self {
            params: link.params.clone(),
            link: Arc::new(Mutex::new(link)),
            geometry: Arc::new(Mutex::new(geometry)),
        }
    }

    fn zoom(&self) -> f32 {
        self.params.read_saved(|saved| saved.zoom)
    }
}

impl Editor for Window {
    type Handle = EguiEditorHandle;

    /// Each opening gets an egui editor of its own, because that reads its size and zoom once.
    fn spawn(
        &self,
        parent: Option<ParentWindowHandle>,
        wait_for_parent: bool,
        fallback_scale: Option<f64>,
        gui: GuiContext,
        host: Option<HostMethods>,
    ) -> Result<SpawnedEditor<Self::Handle>, Box<dyn Error>> {
        // The window opens at the size that the host was told, and asks for more once it knows
        // the screen's scale. macOS counts in points, so there the scale does not matter.
        let size: Size = if cfg!(target_os = "macos") || host.is_none() {
            size_at(1.0).into()
        } else {
            let told = self.size();
            PhysicalSize::new(told.width, told.height).into()
        };
        let shell = Shell {
            link: self.link.clone(),
            geometry: self.geometry.clone(),
            open: None,
            #[cfg(target_os = "linux")]
            x11: None,
        };
        let settings = EguiNiceSettings::new()
            .with_tile("Tautline")
            .with_resize_hint(self.resize_hint());
        let state = EguiEditorState::from_size(size, self.zoom());
        let repaint = self.link.lock().repaint_notifier();
        create_egui_editor(state, repaint, settings, shell)
            .ok_or("the editor cannot be created")?
            .spawn(parent, wait_for_parent, fallback_scale, gui, host)
    }

    fn size(&self) -> NativeSize<u32> {
        let Geometry { scale, open_size } = *self.geometry.lock();
        let size = open_size.map_or_else(|| size_at(self.zoom()).into(), Size::from);
        NativeSize::from_size(size, scale)
    }

    fn resize_hint(&self) -> ResizeHint {
        let [min, max] = [Saved::MIN_ZOOM, Saved::MAX_ZOOM].map(|zoom| Some(size_at(zoom)));
        ResizeHint {
            preserve_aspect_ratio: true,
            ..ResizeHint::resizable()
        }
        .with_aspect_ratio(CANVAS.x as u32, CANVAS.y as u32)
        .with_min_max_logical_size(min, max)
    }
}

/// Lives exactly as long as the open window.
struct Shell {
    link: Arc<Mutex<EditorLink>>,
    geometry: Arc<Mutex<Geometry>>,
    open: Option<(Context, App)>,
    #[cfg(target_os = "linux")]
    x11: Option<X11>,
}

impl NiceEguiApp for Shell {
    fn build(
        &mut self,
        ctx: Context,
        gui: GuiContext,
        frame: &mut Frame,
    ) -> Result<(), HandlerError> {
        theme::install(&ctx);
        frame.set_clear_color(theme::WINDOW.into());
        let app = App::new(&ctx, self.link.clone(), gui, Library::user());
        self.open = Some((ctx, app));
        #[cfg(target_os = "linux")]
        {
            self.x11 = X11::new(frame);
        }
        Ok(())
    }

    fn ui(&mut self, ui: &mut Ui, frame: &mut Frame) {
        let size = frame.baseview_window().size();
        *self.geometry.lock() = Geometry {
            scale: size.scale_factor,
            open_size: Some(size.physical),
        };
        // Windows and macOS pass on a key that is not captured.
        #[cfg(not(target_os = "linux"))]
        keys::take_space_bar(ui.ctx());
        #[cfg(target_os = "linux")]
        if let (strokes, Some(x11)) = (keys::take_space_bar(ui.ctx()), &mut self.x11) {
            x11.stop_prompting();
            for is_down in strokes {
                x11.send_space_bar(is_down).ok();
            }
        }
        if let Some((_, app)) = &mut self.open {
            app.show(
                ui,
                vec2(size.logical.width as f32, size.logical.height as f32),
            );
        }
        frame.set_key_capture(keys::capture(ui.ctx()));
    }

    fn resized(&mut self, size: WindowSize) {
        if let Some((ctx, _)) = &self.open {
            *self.geometry.lock() = Geometry {
                scale: size.scale_factor / f64::from(ctx.zoom_factor()),
                open_size: Some(size.physical),
            };
            ctx.request_repaint();
        }
    }
}

impl Drop for Shell {
    fn drop(&mut self) {
        self.geometry.lock().open_size = None;
    }
}
