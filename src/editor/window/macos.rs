//! What the window library leaves undone on macOS: the host's menu takes a text field's shortcuts,
//! and a window that is not the key one is not told where the pointer is.

use std::cell::Cell;
use std::ptr::{self, NonNull};
use std::rc::Rc;
use std::sync::mpsc::Sender;

use baseview::WindowContext;
use baseview::dpi::{LogicalPosition, PhysicalPosition};
use block2::RcBlock;
use egui::Context;
use objc2::rc::{Retained, Weak};
use objc2::runtime::AnyObject;
use objc2_app_kit::{NSEvent, NSEventMask, NSResponder, NSView};
use raw_window_handle::{HasWindowHandle, RawWindowHandle};

use crate::editor::keys::Claim;

pub struct System {
    /// Sees each key before the host's menu and window do.
    monitor: Retained<AnyObject>,
    claim: Rc<Cell<Claim>>,
}

/// The window has no thread of its own here.
pub fn enter_thread(_alive: Sender<()>) {}

fn view_of(window: &WindowContext) -> Option<Retained<NSView>> {
    let RawWindowHandle::AppKit(handle) = window.window_handle().ok()?.as_raw() else {
        return None;
    };
    // SAFETY: the handle names a view that is alive, and this is the main thread.
    unsafe { Retained::retain(handle.ns_view.as_ptr().cast()) }
}

/// Where the pointer is, which a click does not say.
pub fn pointer(window: &WindowContext) -> Option<PhysicalPosition<f64>> {
    let view = view_of(window)?;
    let point =
        view.convertPoint_fromView(view.window()?.mouseLocationOutsideOfEventStream(), None);
    Some(LogicalPosition::new(point.x, point.y).to_physical(window.scale_factor()))
}

fn has_keys(view: &NSView) -> bool {
    let window = view.window().filter(|it| it.isKeyWindow());
    let responder = window.and_then(|it| it.firstResponder());
    responder.is_some_and(|it| ptr::eq::<NSResponder>(&*it, &**view))
}

impl System {
    pub fn new(window: &WindowContext, _has_host: bool) -> Option<Self> {
        let (view, claim) = (
            Weak::from_retained(&view_of(window)?),
            Rc::<Cell<Claim>>::default(),
        );
        let claimed = claim.clone();
        let watch = RcBlock::new(move |event: NonNull<NSEvent>| {
            let is_typing = claimed.get() == Claim::Everything;
            let Some(view) = view.load().filter(|it| is_typing && has_keys(it)) else {
                return event.as_ptr();
            };
            // SAFETY: the system passes an event that outlives this call.
            view.keyDown(unsafe { event.as_ref() });
            ptr::null_mut()
        });
        // SAFETY: the block returns its own event or null.
        let monitor = unsafe {
            NSEvent::addLocalMonitorForEventsMatchingMask_handler(NSEventMask::KeyDown, &watch)
        }?;
        Some(Self { monitor, claim })
    }

    pub fn begin_frame(&mut self, _ctx: &Context) {}

    pub fn end_frame(&mut self, _ctx: &Context, claim: Claim) {
        self.claim.set(claim);
    }
}

impl Drop for System {
    fn drop(&mut self) {
        // SAFETY: the monitor is this one's own, and is removed once.
        unsafe { NSEvent::removeMonitor(&self.monitor) };
    }
}
