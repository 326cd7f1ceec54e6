//! A timer on a Linux host's UI thread, which is the only way there from the editor's own.

use vst3::Steinberg::Linux::*;
use vst3::Steinberg::kResultOk;
use vst3::{Class, ComPtr, ComWrapper};

/// About one frame of the editor.
const MILLISECONDS: u64 = 15;

/// Ticks until it is dropped.
pub struct Timer {
    run_loop: ComPtr<IRunLoop>,
    handler: ComPtr<ITimerHandler>,
}

struct Handler(Box<dyn Fn()>);

impl Class for Handler {
    type Interfaces = (ITimerHandler,);
}

impl ITimerHandlerTrait for Handler {
    unsafe fn onTimer(&self) {
        self.0();
    }
}

impl Timer {
    pub fn start(run_loop: ComPtr<IRunLoop>, tick: impl Fn() + 'static) -> Option<Self> {
        let handler = ComWrapper::new(Handler(Box::new(tick))).to_com_ptr::<ITimerHandler>()?;
        // SAFETY: the handler lives until it is unregistered.
        let result = unsafe { run_loop.registerTimer(handler.as_ptr(), MILLISECONDS) };
        (result == kResultOk).then(|| Self { run_loop, handler })
    }
}

impl Drop for Timer {
    fn drop(&mut self) {
        // SAFETY: the handler was registered with this loop.
        unsafe { self.run_loop.unregisterTimer(self.handler.as_ptr()) };
    }
}
