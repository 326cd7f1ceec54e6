//! UI Automation, which AccessKit answers by subclassing the editor's window.

use accesskit_windows::{HWND, SubclassingAdapter};
use baseview::WindowContext;
use egui::accesskit::TreeUpdate;
use raw_window_handle::{HasWindowHandle, RawWindowHandle};
use windows_sys::Win32::UI::WindowsAndMessaging::{
    IsWindowVisible, SW_HIDE, SW_SHOWNA, ShowWindow,
};

use super::Inbox;

pub struct Adapter(SubclassingAdapter);

impl Adapter {
    pub fn new(window: &WindowContext, inbox: &Inbox) -> Option<Self> {
        let RawWindowHandle::Win32(handle) = window.window_handle().ok()?.as_raw() else {
            return None;
        };
        let handle = handle.hwnd.get() as *mut std::ffi::c_void;
        // AccessKit refuses a window that shows, as one does at once inside a host's open window.
        // SAFETY: the handle names the editor's own window, and this is its thread.
        let was_shown = unsafe { IsWindowVisible(handle) != 0 && ShowWindow(handle, SW_HIDE) != 0 };
        let adapter = SubclassingAdapter::new(HWND(handle), inbox.clone(), inbox.clone());
        if was_shown {
            // SAFETY: as above.
            unsafe { ShowWindow(handle, SW_SHOWNA) };
        }
        Some(Self(adapter))
    }

    pub fn update(&mut self, _window: &WindowContext, update: TreeUpdate) {
        if let Some(events) = self.0.update_if_active(|| update) {
            events.raise();
        }
    }
}
