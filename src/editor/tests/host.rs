//! A host that notes each edit that the editor sends it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use nice_plug::context::gui::GuiContextInner;
use nice_plug::prelude::{ParamPtr, PluginApi, PluginState};
use parking_lot::Mutex;

use crate::link::{HostParams, Slot};
use crate::params::Param;

/// What a host receives. Values are in the parameter's unit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Received {
    Begin(Param),
    Set(Param, f32),
    End(Param),
}

pub struct Host {
    pub params: Arc<HostParams>,
    /// A host that is not processing never hands an edit on to the plugin.
    pub is_stalled: AtomicBool,
    received: Mutex<Vec<Received>>,
}

impl Host {
    pub fn new(params: Arc<HostParams>) -> Self {
        Self {
            params,
            is_stalled: AtomicBool::new(false),
            received: Mutex::default(),
        }
    }

    fn param(&self, ptr: ParamPtr) -> Param {
        self.params.param_at(ptr).unwrap()
    }

    pub fn automate(&self, param: Param, value: f32) {
        let normalized = param.spec().normalize(value);
        self.params.set_normalized(Slot::Sound(param), normalized);
    }

    pub fn take(&self) -> Vec<Received> {
        std::mem::take(&mut self.received.lock())
    }
}

impl GuiContextInner for Host {
    fn plugin_api(&self) -> PluginApi {
        PluginApi::Clap
    }

    unsafe fn raw_begin_set_parameter(&self, ptr: ParamPtr) {
        self.received.lock().push(Received::Begin(self.param(ptr)));
    }

    unsafe fn raw_set_parameter_normalized(&self, ptr: ParamPtr, normalized: f32) {
        let param = self.param(ptr);
        let value = param.spec().denormalize(normalized);
        self.received.lock().push(Received::Set(param, value));
        if !self.is_stalled.load(Ordering::Relaxed) {
            self.automate(param, value);
        }
    }

    unsafe fn raw_end_set_parameter(&self, ptr: ParamPtr) {
        self.received.lock().push(Received::End(self.param(ptr)));
    }

    fn get_state(&self) -> PluginState {
        panic!("the editor has no business with the whole state");
    }

    fn set_state(&self, _: PluginState) {
        panic!("this hangs while the host is not processing");
    }

    fn request_restart(&self) {
        panic!("a restart interrupts the sound");
    }
}
