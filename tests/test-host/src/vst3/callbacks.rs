//! What a VST3 plugin may ask of this host. Every call must come on the UI thread.

use std::cell::{Cell, RefCell};
use std::thread::{self, ThreadId};

use vst3::Steinberg::Linux::*;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComRef};

use super::view::{sides, size_of_view};
use crate::Sent;
use crate::repaint::repaint;
use crate::threads::require_main_thread;

/// A call of the component handler.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Heard {
    /// A gesture or a value, which here is a travel.
    Edit(Sent),
    /// A request to restart, with the flags that say what has changed.
    Restart(i32),
    /// The project is unsaved.
    Dirty,
    /// The programs have other names.
    Programs,
}

/// The component handler, the editor's frame and the run loop, in one object.
pub struct Callbacks {
    ui_thread: ThreadId,
    heard: RefCell<Vec<Heard>>,
    wanted_size: Cell<Option<[u32; 2]>>,
    timers: RefCell<Vec<ComPtr<ITimerHandler>>>,
}

impl Callbacks {
    pub(super) fn new() -> Self {
        Self {
            ui_thread: thread::current().id(),
            heard: RefCell::default(),
            wanted_size: Cell::default(),
            timers: RefCell::default(),
        }
    }

    /// The calls of the component handler so far, oldest first.
    pub fn heard(&self) -> Vec<Heard> {
        self.heard.borrow().clone()
    }

    /// The width and the height that the editor has asked for since the last call.
    pub fn take_wanted_size(&self) -> Option<[u32; 2]> {
        self.wanted_size.take()
    }

    /// One turn of the run loop.
    pub fn idle(&self) {
        let timers = self.timers.borrow().clone();
        for timer in timers {
            // SAFETY: the handler is alive, and this is the UI thread.
            unsafe { timer.onTimer() };
        }
    }

    /// How many timers the plugin has running.
    pub fn timer_count(&self) -> usize {
        self.timers.borrow().len()
    }

    fn hear(&self, heard: Heard) -> tresult {
        require_main_thread(self.ui_thread, "the component handler");
        self.heard.borrow_mut().push(heard);
        repaint();
        kResultOk
    }
}

impl Class for Callbacks {
    type Interfaces = (
        IComponentHandler,
        IComponentHandler2,
        IUnitHandler,
        IPlugFrame,
        IRunLoop,
    );
}

impl IComponentHandlerTrait for Callbacks {
    unsafe fn beginEdit(&self, id: ParamID) -> tresult {
        self.hear(Heard::Edit(Sent::Begin(id)))
    }

    unsafe fn performEdit(&self, id: ParamID, travel: ParamValue) -> tresult {
        self.hear(Heard::Edit(Sent::Value(id, travel)))
    }

    unsafe fn endEdit(&self, id: ParamID) -> tresult {
        self.hear(Heard::Edit(Sent::End(id)))
    }

    unsafe fn restartComponent(&self, flags: int32) -> tresult {
        self.hear(Heard::Restart(flags))
    }
}

impl IComponentHandler2Trait for Callbacks {
    unsafe fn setDirty(&self, _is_dirty: TBool) -> tresult {
        self.hear(Heard::Dirty)
    }

    unsafe fn requestOpenEditor(&self, _name: FIDString) -> tresult {
        kNotImplemented
    }

    unsafe fn startGroupEdit(&self) -> tresult {
        kNotImplemented
    }

    unsafe fn finishGroupEdit(&self) -> tresult {
        kNotImplemented
    }
}

impl IUnitHandlerTrait for Callbacks {
    unsafe fn notifyUnitSelection(&self, _unit: UnitID) -> tresult {
        kNotImplemented
    }

    unsafe fn notifyProgramListChange(&self, _list: ProgramListID, _index: int32) -> tresult {
        self.hear(Heard::Programs)
    }
}

impl IPlugFrameTrait for Callbacks {
    unsafe fn resizeView(&self, view: *mut IPlugView, size: *mut ViewRect) -> tresult {
        require_main_thread(self.ui_thread, "resizeView");
        // SAFETY: the plugin passes its view and a size. A host answers within this call.
        unsafe {
            let view = ComRef::from_raw(view).unwrap().to_com_ptr();
            // A view that says it has the size already gets no other window, as in the SDK's own host.
            if size_of_view(view.as_com_ref()) != sides(*size) {
                self.wanted_size.set(Some(sides(*size)));
                repaint();
                view.onSize(size);
                repaint();
            }
        }
        kResultOk
    }
}

impl IRunLoopTrait for Callbacks {
    unsafe fn registerEventHandler(&self, _: *mut IEventHandler, _: FileDescriptor) -> tresult {
        kNotImplemented
    }

    unsafe fn unregisterEventHandler(&self, _: *mut IEventHandler) -> tresult {
        kNotImplemented
    }

    unsafe fn registerTimer(&self, handler: *mut ITimerHandler, _: TimerInterval) -> tresult {
        require_main_thread(self.ui_thread, "registerTimer");
        // SAFETY: the plugin passes its handler.
        let handler = unsafe { ComRef::from_raw(handler) }.unwrap();
        self.timers.borrow_mut().push(handler.to_com_ptr());
        kResultOk
    }

    unsafe fn unregisterTimer(&self, handler: *mut ITimerHandler) -> tresult {
        require_main_thread(self.ui_thread, "unregisterTimer");
        self.timers.borrow_mut().retain(|it| it.as_ptr() != handler);
        kResultOk
    }
}
