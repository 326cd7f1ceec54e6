//! Edits on their way to the host, each between one begin and one end.

use std::sync::Arc;

use nice_plug::context::gui::GuiContext;

use crate::link::HostParams;
use crate::params::{Param, Patch};

pub struct Gestures {
    params: Arc<HostParams>,
    gui: GuiContext,
    /// The parameter in hand, and the time at which it is let go unless it is touched again.
    open: Option<(Param, f64)>,
    /// A host that is not processing never confirms a value, so it is shown from here.
    unconfirmed: [Option<Sent>; Param::COUNT],
}

#[derive(Clone, Copy)]
struct Sent {
    value: f32,
    /// What the host had at the time.
    replaces: f32,
}

impl Gestures {
    pub fn new(params: Arc<HostParams>, gui: GuiContext) -> Self {
        Self {
            params,
            gui,
            open: None,
            unconfirmed: [None; Param::COUNT],
        }
    }

    /// The host's values, with the edits that it has yet to take in.
    pub fn patch(&mut self) -> Patch {
        let mut patch = self.params.patch();
        for &param in Param::ALL {
            let is_held = self.holds(param);
            let sent = &mut self.unconfirmed[param as usize];
            sent.take_if(|sent| !is_held && sent.replaces != patch[param]);
            if let Some(sent) = sent {
                patch.set(param, sent.value);
            }
        }
        patch
    }

    pub fn holds(&self, param: Param) -> bool {
        self.open.is_some_and(|(held, _)| held == param)
    }

    /// Sends a value within the parameter's gesture, which begins now if it has not.
    pub fn send(&mut self, param: Param, value: f32, until: f64) {
        if !self.holds(param) {
            self.end();
            self.params.begin(&self.gui.param_setter(), param);
        }
        self.open = Some((param, until));
        let replaces = self.params.value(param);
        self.unconfirmed[param as usize] = Some(Sent { value, replaces });
        self.params.set(&self.gui.param_setter(), param, value);
    }

    /// Keeps the parameter's gesture open, if it has begun.
    pub fn prolong(&mut self, param: Param, until: f64) {
        if self.holds(param) {
            self.open = Some((param, until));
        }
    }

    /// Ends a gesture whose time has passed. Returns the time of one that is still open.
    pub fn expire(&mut self, now: f64) -> Option<f64> {
        if self.open.is_some_and(|(_, until)| until < now) {
            self.end();
        }
        self.open.map(|(_, until)| until)
    }

    pub fn end(&mut self) {
        if let Some((param, _)) = self.open.take() {
            self.params.end(&self.gui.param_setter(), param);
        }
    }
}

impl Drop for Gestures {
    fn drop(&mut self) {
        self.end();
    }
}
