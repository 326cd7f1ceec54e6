//! The window as nice-plug's standalone application opens it. No host ever comes this way.

use std::error::Error;

use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::Size;
use nice_plug::editor::{Editor, EditorHandle, HostMethods, ParentWindowHandle, SpawnedEditor};

use super::{Extent, OpenWindow, Window};

pub struct Handle;

impl Editor for Window {
    type Handle = Handle;

    fn spawn(
        &self,
        _parent: Option<ParentWindowHandle>,
        _wait_for_parent: bool,
        _fallback_scale: Option<f64>,
        gui: GuiContext,
        _host: Option<HostMethods>,
    ) -> Result<SpawnedEditor<Handle>, Box<dyn Error>> {
        let window = self.open(gui, None)?;
        Ok(SpawnedEditor {
            handle: Handle,
            window,
        })
    }

    fn size(&self) -> Extent {
        self.size()
    }

    unsafe fn assume_standalone_in_process(&self) {
        // SAFETY: the caller's promise, which is the same.
        unsafe { baseview::assume_standalone_in_process() };
    }
}

impl EditorHandle for Handle {
    type Window = OpenWindow;
    type Error = baseview::Error;

    fn run_until_closed(open: OpenWindow) -> Result<(), Self::Error> {
        open.window.run_until_closed()
    }

    fn set_parent(&self, parent: ParentWindowHandle, open: &OpenWindow) -> Result<(), Self::Error> {
        open.window.set_parent(&parent)
    }

    fn show(&self, open: &OpenWindow) -> Result<(), Self::Error> {
        open.window.show()
    }

    fn hide(&self, open: &OpenWindow) -> Result<(), Self::Error> {
        open.window.hide()
    }

    fn set_size(&self, size: Extent, open: &OpenWindow) -> Result<(), Self::Error> {
        open.window.resize(Size::from(size))
    }

    fn host_main_thread_callback(&self, _open: &OpenWindow) {}

    /// The parameters ask for a repaint themselves.
    fn param_value_changed(&self, _id: &str, _travel: f32) {}

    fn param_modulation_changed(&self, _id: &str, _travel: f32) {}
}
