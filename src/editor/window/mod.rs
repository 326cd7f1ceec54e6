//! The editor as a host sees it: a window that opens, resizes and closes.

mod geometry;
mod shell;
#[cfg(windows)]
mod win32;
#[cfg(target_os = "linux")]
mod x11;
#[cfg(target_os = "linux")]
mod x11_keys;

use std::error::Error;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{LogicalSize, NativeSize, PhysicalSize, Size};
use nice_plug::editor::{Editor, HostMethods, ParentWindowHandle, ResizeHint, SpawnedEditor};
use nice_plug_egui::{EguiEditorHandle, EguiEditorState, EguiNiceSettings, create_egui_editor};
use parking_lot::Mutex;

use self::geometry::Geometry;
use self::shell::Shell;
use super::app::Lasting;
use super::layout::CANVAS;
use super::zoom;
use crate::link::{EditorLink, HostParams, Saved};

/// The scales that screens have. A host that names another is mistaken.
const SCALES: std::ops::RangeInclusive<f64> = 0.25..=8.0;
/// A window's thread ends within milliseconds, unless its graphics driver hangs.
const CLOSING_TIME: Duration = Duration::from_secs(5);

/// The editor of either plugin.
pub struct Window {
    lasting: Lasting,
    params: Arc<HostParams>,
    geometry: Arc<Mutex<Geometry>>,
    /// Nothing is sent. The sender is dropped when the last window has gone, with its thread.
    closing: Mutex<Option<Receiver<()>>>,
}

fn size_at(zoom: f32) -> LogicalSize<f32> {
    LogicalSize::new((CANVAS.x * zoom).round(), (CANVAS.y * zoom).round())
}

/// The window library times its frames with a call that macOS has had since version 14.
fn is_system_able() -> bool {
    #[cfg(target_os = "macos")]
    return objc2::available!(macos = 14.0);
    #[cfg(not(target_os = "macos"))]
    true
}

impl Window {
    /// Returns `None` on a system that cannot show the editor.
    pub(crate) fn new(link: EditorLink) -> Option<Self> {
        let geometry = Geometry {
            screen_scale: 1.0,
            host_scale: None,
            open_size: None,
        };
        is_system_able().then(|| Self {
            params: link.params.clone(),
            lasting: Lasting::new(link),
            geometry: Arc::new(Mutex::new(geometry)),
            closing: Mutex::new(None),
        })
    }

    /// Takes the host's scale, and returns whether it has. macOS scales every window itself.
    pub(crate) fn set_scale(&self, scale: f64) -> bool {
        let is_taken = !cfg!(target_os = "macos") && SCALES.contains(&scale);
        if is_taken {
            self.geometry.lock().host_scale = Some(scale);
            self.lasting.repaint_notifier().request_repaint();
        }
        is_taken
    }

    /// The size in the editor's shape and range that is nearest to the one that a host wants.
    pub(crate) fn nearest_size(&self, wanted: NativeSize<u32>) -> NativeSize<u32> {
        let scale = self.geometry.lock().scale();
        self.resize_hint().adjust_size(wanted, self.size(), scale)
    }

    /// Takes the size at which a host wants to open the editor.
    pub(crate) fn open_at(&self, size: NativeSize<u32>) {
        if size != self.size() {
            let scale = self.geometry.lock().scale();
            let points = size.to_physical(scale).to_logical::<f32>(scale);
            let zoom = zoom::fitting(egui::vec2(points.width, points.height));
            (self.params).edit_saved(|saved| saved.zoom = zoom.max(Saved::MIN_ZOOM));
        }
    }

    /// To be called when a window has been dropped. On X11 the window library leaves its thread
    /// to end by itself, and that thread must not outlive the host's window or this library.
    pub(crate) fn wait_until_closed(&self) {
        let closing = self.closing.lock().take();
        if let Some(closing) = closing {
            closing.recv_timeout(CLOSING_TIME).ok();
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
        // The window library would hold the limits at the screen's scale, and not at the host's.
        let hint = match host {
            Some(_) => ResizeHint::resizable(),
            None => self.resize_hint(),
        };
        let settings = EguiNiceSettings::new()
            .with_tile("Tautline")
            .with_resize_hint(hint);
        let (alive, closing) = mpsc::channel();
        *self.closing.lock() = Some(closing);
        let shell = Shell::new(
            self.lasting.clone(),
            self.geometry.clone(),
            host.is_some(),
            alive,
        );
        let state = EguiEditorState::from_size(size, self.zoom());
        let repaint = self.lasting.repaint_notifier();
        create_egui_editor(state, repaint, settings, shell)
            .ok_or("the editor cannot be created")?
            .spawn(parent, wait_for_parent, fallback_scale, gui, host)
    }

    fn size(&self) -> NativeSize<u32> {
        let geometry = *self.geometry.lock();
        let size = (geometry.open_size).map_or_else(|| size_at(self.zoom()).into(), Size::from);
        NativeSize::from_size(size, geometry.scale())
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
