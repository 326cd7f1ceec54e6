//! The editor as a host sees it: a window that opens, resizes and closes. The modules here are the
//! adapter between baseview, which has the system's window, and egui.

mod canvas;
mod frames;
mod handler;
mod input;
mod screen_reader;
mod shared;
mod standalone;
#[cfg_attr(target_os = "linux", path = "x11.rs")]
#[cfg_attr(target_os = "macos", path = "macos.rs")]
#[cfg_attr(windows, path = "win32.rs")]
mod system;
#[cfg(target_os = "linux")]
mod x11_keys;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::Duration;

use keyboard_types::KeyboardEvent;
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{LogicalSize, NativeSize, Size};
use nice_plug::editor::{ParentWindowHandle, ResizeHint};

use self::handler::Handler;
#[cfg(test)]
pub use self::input::DroppedFile;
use self::shared::Shared;
use super::app::Lasting;
use super::keys::Claim;
use super::layout::CANVAS;
use super::zoom;
use crate::link::{EditorLink, HostParams, Saved};

/// The scales that screens have. A host that names another is mistaken.
const SCALES: std::ops::RangeInclusive<f64> = 0.25..=8.0;
/// A window's thread ends within milliseconds, unless its graphics driver hangs.
const CLOSING_TIME: Duration = Duration::from_secs(5);

/// In points on macOS, and in pixels elsewhere.
pub type Extent = NativeSize<u32>;

/// The host's window, in which the editor's own lies.
pub trait HostWindow: Send + Sync + 'static {
    /// Asks for another size, and returns whether the host agrees. Called on the main thread.
    fn resize(&self, size: Extent) -> bool;

    /// Asks for a turn on the main thread. Called on any thread.
    fn call_back(&self);

    /// Says that the editor cannot draw any more. Called on any thread.
    fn lose_editor(&self);
}

/// The editor of either plugin.
#[derive(Clone)]
pub struct Window {
    lasting: Lasting,
    params: Arc<HostParams>,
    shared: Shared,
}

/// Dropping it closes the window.
pub struct OpenWindow {
    pub(crate) window: baseview::Window,
    _closing: Closing,
}

/// Waits, as it is dropped, for the last sender to go. On X11 the window library leaves its thread to
/// end by itself, and that thread must not outlive the host's window or this library.
struct Closing(Receiver<()>);

impl Closing {
    fn new() -> (Sender<()>, Self) {
        let (alive, closing) = mpsc::channel();
        (alive, Self(closing))
    }
}

impl Drop for Closing {
    fn drop(&mut self) {
        self.0.recv_timeout(CLOSING_TIME).ok();
    }
}

/// A panic may cost the editor, but never the host.
pub fn guarded<T>(work: impl FnOnce() -> T) -> Option<T> {
    catch_unwind(AssertUnwindSafe(work)).ok()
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
        is_system_able().then(|| Self {
            params: link.params.clone(),
            lasting: Lasting::new(link),
            shared: Shared::default(),
        })
    }

    /// Whether the screen has the OpenGL that the editor needs.
    pub(crate) fn can_draw() -> bool {
        canvas::is_available()
    }

    /// Makes the window, which is not shown yet. In a host it has the size that the host was told, and
    /// asks for another once it knows the screen's scale.
    pub(crate) fn open(
        &self,
        gui: GuiContext,
        place: Option<(ParentWindowHandle, Arc<dyn HostWindow>)>,
    ) -> Result<OpenWindow, baseview::Error> {
        let (parent, host) = place.unzip();
        let settings = match &parent {
            Some(parent) => canvas::settings()
                .with_parent(parent)
                .with_size(self.size()),
            None => (canvas::settings().with_size(size_at(self.zoom())))
                .with_min_size::<Size>(Some(size_at(Saved::MIN_ZOOM).into()))
                .with_max_size::<Size>(Some(size_at(Saved::MAX_ZOOM).into())),
        };
        let (editor, (alive, _closing)) = (self.clone(), Closing::new());
        let window = baseview::Window::create(settings.with_resizable(true), move |window| {
            system::enter_thread(alive);
            Handler::new(window, editor, gui, host)
        })?;
        Ok(OpenWindow { window, _closing })
    }

    /// To be called when the window has been dropped.
    pub(crate) fn forget_window(&self) {
        self.shared.lock().clear();
    }

    pub(crate) fn size(&self) -> Extent {
        let (zoom, facts) = (self.zoom(), self.shared.lock());
        (facts.open_size).unwrap_or_else(|| Extent::from_size(size_at(zoom).into(), facts.scale()))
    }

    pub(crate) fn resize_hint() -> ResizeHint {
        let [min, max] = [Saved::MIN_ZOOM, Saved::MAX_ZOOM].map(|zoom| Some(size_at(zoom)));
        ResizeHint {
            preserve_aspect_ratio: true,
            ..ResizeHint::resizable()
        }
        .with_aspect_ratio(CANVAS.x as u32, CANVAS.y as u32)
        .with_min_max_logical_size(min, max)
    }

    /// Takes the host's scale, and returns whether it has. macOS scales every window itself.
    pub(crate) fn set_scale(&self, scale: f64) -> bool {
        let is_taken = !cfg!(target_os = "macos") && SCALES.contains(&scale);
        if is_taken {
            self.shared.lock().host_scale = Some(scale);
            self.params.repaint().request();
        }
        is_taken
    }

    /// The size in the editor's shape and range that is nearest to the one that a host wants.
    pub(crate) fn nearest_size(&self, wanted: Extent) -> Extent {
        let scale = self.shared.lock().scale();
        Self::resize_hint().adjust_size(wanted, self.size(), scale)
    }

    /// Takes the size at which a host wants to open the editor.
    pub(crate) fn open_at(&self, size: Extent) {
        if size != self.size() {
            let scale = self.shared.lock().scale();
            let points = size.to_logical(scale);
            let zoom = zoom::fitting(egui::vec2(points.width as f32, points.height as f32));
            (self.params).edit_saved(|saved| saved.zoom = zoom.max(Saved::MIN_ZOOM));
        }
    }

    /// The size that the window has left for the main thread to ask the host for.
    pub(crate) fn take_wanted_size(&self) -> Option<Extent> {
        self.shared.lock().wanted_size.take()
    }

    /// Takes a key that the host has caught and now offers, if a text field is active.
    pub(crate) fn offer_key(&self, key: KeyboardEvent) -> bool {
        let mut facts = self.shared.lock();
        let is_taken = facts.claim == Claim::Everything;
        if is_taken {
            facts.events.push(baseview::Event::Keyboard(key));
            self.params.repaint().request();
        }
        is_taken
    }

    fn zoom(&self) -> f32 {
        self.params.read_saved(|saved| saved.zoom)
    }
}
