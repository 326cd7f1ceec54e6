//! The host's window around a VST3 view.

use std::sync::atomic::{AtomicBool, AtomicPtr, AtomicU32, Ordering};

use parking_lot::Mutex;
use vst3::ComPtr;
use vst3::Steinberg::{IPlugFrame, IPlugFrameTrait, IPlugView, ViewRect, kResultOk};

use crate::editor::{Extent, HostWindow};

/// For so many ticks of the timer a request is repeated, while the host takes in a new least size.
const REPEATS: u8 = 4;

/// The host's window, as one view knows it. All of this is used on the UI thread.
#[derive(Default)]
pub struct HostFrame {
    frame: Mutex<Option<ComPtr<IPlugFrame>>>,
    /// Null once the view is gone. It holds no reference, or the view would never go.
    view: AtomicPtr<IPlugView>,
    /// The narrowest that the view has been since it was attached.
    least_width: AtomicU32,
    /// Raised while the view pretends that its size is fixed.
    is_fixed: AtomicBool,
    /// A size that has to be asked for again, and how many more times.
    pending: Mutex<Option<(Extent, u8)>>,
}

impl HostFrame {
    #[cfg(target_os = "linux")]
    pub fn get(&self) -> Option<ComPtr<IPlugFrame>> {
        self.frame.lock().clone()
    }

    pub fn set(&self, frame: Option<ComPtr<IPlugFrame>>) {
        *self.frame.lock() = frame;
    }

    pub fn set_view(&self, view: *mut IPlugView) {
        self.view.store(view, Ordering::Relaxed);
    }

    /// Starts afresh for a view that is being attached at a size.
    pub fn open_at(&self, size: Extent) {
        self.least_width.store(size.width, Ordering::Relaxed);
        self.pending.lock().take();
    }

    pub fn is_fixed(&self) -> bool {
        self.is_fixed.load(Ordering::Relaxed)
    }

    /// Repeats the last request if that is still needed.
    #[cfg(target_os = "linux")]
    pub fn tick(&self) {
        let pending = self.pending.lock().take();
        if let Some((size, repeats)) = pending {
            *self.pending.lock() = (repeats > 1).then(|| (size, repeats - 1));
            self.ask_for(size);
        }
    }

    fn ask_for(&self, size: Extent) -> bool {
        let (frame, view) = (self.frame.lock().clone(), self.view.load(Ordering::Relaxed));
        // SAFETY: both objects are alive, and this is the UI thread.
        let ask = |frame: ComPtr<IPlugFrame>| unsafe { frame.resizeView(view, &mut rect(size)) };
        !view.is_null() && frame.map(ask) == Some(kResultOk)
    }
}

impl HostWindow for HostFrame {
    /// On Linux, Ardour takes the size at which a view opens for its least. It changes its mind only
    /// at the request of a view that cannot be resized, and only once it is next idle.
    fn resize(&self, size: Extent) -> bool {
        let narrowest = self.least_width.fetch_min(size.width, Ordering::Relaxed);
        let is_least = cfg!(target_os = "linux") && size.width < narrowest;
        if is_least {
            self.is_fixed.store(true, Ordering::Relaxed);
            self.ask_for(size);
            self.is_fixed.store(false, Ordering::Relaxed);
        }
        let is_agreed = self.ask_for(size);
        let mut pending = self.pending.lock();
        *pending = (is_agreed && (is_least || pending.is_some())).then_some((size, REPEATS));
        is_agreed
    }

    /// Only Linux needs this, and there the timer comes anyway.
    fn call_back(&self) {}

    /// VST3 has no word for that.
    fn lose_editor(&self) {}
}

pub fn rect(size: Extent) -> ViewRect {
    ViewRect {
        left: 0,
        top: 0,
        right: size.width as i32,
        bottom: size.height as i32,
    }
}

pub fn extent(rect: &ViewRect) -> Extent {
    let side = |start: i32, end: i32| end.saturating_sub(start).max(0) as u32;
    Extent::new(side(rect.left, rect.right), side(rect.top, rect.bottom))
}
