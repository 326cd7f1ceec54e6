//! AppKit's accessibility, which AccessKit answers by subclassing the editor's view.

use std::sync::LazyLock;

use accesskit_macos::SubclassingAdapter;
use baseview::WindowContext;
use egui::accesskit::TreeUpdate;
use objc2::runtime::AnyClass;
use raw_window_handle::{HasWindowHandle, RawWindowHandle};

use super::Inbox;

/// AccessKit's classes have fixed names, and a process can have only one class of a name. So of all the libraries in
/// a host that use it, only the first to open a window can.
static OWNS_CLASSES: LazyLock<bool> = LazyLock::new(|| {
    [c"AccessKitNode", c"AccessKitSubclassAssociatedObject"]
        .iter()
        .all(|name| AnyClass::get(name).is_none())
});

pub struct Adapter(SubclassingAdapter);

impl Adapter {
    pub fn new(window: &WindowContext, inbox: &Inbox) -> Option<Self> {
        let (RawWindowHandle::AppKit(handle), true) =
            (window.window_handle().ok()?.as_raw(), *OWNS_CLASSES)
        else {
            return None;
        };
        // SAFETY: the handle names a view that is alive, and this is the main thread.
        Some(Self(unsafe {
            SubclassingAdapter::new(handle.ns_view.as_ptr(), inbox.clone(), inbox.clone())
        }))
    }

    pub fn update(&mut self, window: &WindowContext, update: TreeUpdate) {
        let events = [
            self.0.update_if_active(|| update),
            self.0.update_view_focus_state(window.has_focus()),
        ];
        events.into_iter().flatten().for_each(|it| it.raise());
    }
}
