//! The table of parameters, as the host sees it.

use std::collections::BTreeMap;
use std::sync::Arc;

use nice_plug::prelude::{
    BoolParam, FloatParam, FloatRange, IntParam, IntRange, Param as _, ParamPtr, ParamSetter,
    Params, RemoteControlsPage,
};
use parking_lot::Mutex;
use triple_buffer::{Input, Output};

use super::HostRequests;
use super::changes::Changes;
use super::saved::{Saved, Score};
use super::travel::value_at;
use crate::patch::{Mode, Param, Patch};

/// The effect's bypass belongs to the host and not to the sound, so the table lacks it.
pub const BYPASS_ID: &str = "bypass";

enum Handle {
    /// Holds the knob's travel, because nice-plug's ranges have no logarithmic taper.
    Travel(FloatParam),
    /// Holds a whole number or a choice's index.
    Stepped(IntParam),
}

/// Evaluates an expression with either kind of handle.
macro_rules! with_handle {
    ($handle:expr, $name:ident => $body:expr) => {
        match $handle {
            Handle::Travel($name) => $body,
            Handle::Stepped($name) => $body,
        }
    };
}

impl Handle {
    fn new(param: Param, changes: Arc<Changes>) -> Self {
        let spec = param.spec();
        let parse = move |text: &str| spec.parse_clamped(text).ok();
        if spec.range.is_stepped() {
            let (min, max) = spec.range.bounds();
            let (min, max) = (min as i32, max as i32);
            Self::Stepped(
                IntParam::new(
                    spec.name,
                    spec.default as i32,
                    IntRange::Linear { min, max },
                )
                .with_value_to_string(Arc::new(|value| spec.format(value as f32)))
                .with_string_to_value(Arc::new(move |text| Some(parse(text)? as i32)))
                .with_callback(Arc::new(move |_| changes.mark(param))),
            )
        } else {
            let range = FloatRange::Linear { min: 0.0, max: 1.0 };
            Self::Travel(
                FloatParam::new(spec.name, spec.normalize(spec.default), range)
                    .with_value_to_string(Arc::new(|travel| spec.format(value_at(spec, travel))))
                    .with_string_to_value(Arc::new(move |text| Some(spec.normalize(parse(text)?))))
                    .with_callback(Arc::new(move |_| changes.mark(param))),
            )
        }
    }
}

/// Everything that the host automates or stores for one instance.
pub struct HostParams {
    mode: Mode,
    /// One for each parameter of the table. The host is shown those of the mode alone.
    handles: Vec<Handle>,
    bypass: BoolParam,
    pub(super) changes: Arc<Changes>,
    /// Locked by the editor and the host's main thread, never by the audio thread.
    saved: Mutex<(Saved, Input<Score>)>,
    host: Option<Arc<dyn HostRequests>>,
}

impl HostParams {
    /// Also returns the audio thread's end of the steps and the tuning.
    pub(super) fn new(mode: Mode, host: Option<Arc<dyn HostRequests>>) -> (Self, Output<Score>) {
        let changes = Arc::new(Changes::default());
        let saved = Saved::default();
        let (send_score, score) = triple_buffer::triple_buffer(&saved.score());
        let params = Self {
            mode,
            handles: Param::ALL
                .iter()
                .map(|&param| Handle::new(param, changes.clone()))
                .collect(),
            bypass: BoolParam::new("Bypass", false).make_bypass(),
            changes,
            saved: Mutex::new((saved, send_score)),
            host,
        };
        (params, score)
    }

    pub fn mode(&self) -> Mode {
        self.mode
    }

    fn handle(&self, param: Param) -> &Handle {
        &self.handles[param as usize]
    }

    /// The value that the user has set, in the table's unit.
    pub fn value(&self, param: Param) -> f32 {
        let travel = with_handle!(self.handle(param), it => it.unmodulated_normalized_value());
        value_at(param.spec(), travel)
    }

    /// The value that sounds: [`HostParams::value`] with the host's modulation.
    pub fn modulated(&self, param: Param) -> f32 {
        match self.handle(param) {
            Handle::Travel(travel) => value_at(param.spec(), travel.value()),
            Handle::Stepped(whole) => whole.value() as f32,
        }
    }

    /// Every value that the user has set.
    pub fn patch(&self) -> Patch {
        let mut patch = Patch::default();
        for param in self.mode.params() {
            patch.set(param, self.value(param));
        }
        patch
    }

    pub fn is_bypassed(&self) -> bool {
        self.bypass.value()
    }

    pub fn ptr(&self, param: Param) -> ParamPtr {
        with_handle!(self.handle(param), it => it.as_ptr())
    }

    /// Tells the host that the user has taken hold of a parameter.
    pub fn begin(&self, setter: &ParamSetter, param: Param) {
        with_handle!(self.handle(param), it => setter.begin_set_parameter(it));
    }

    /// Sends a value in the table's unit. It shows in [`HostParams::value`] a block later.
    pub fn set(&self, setter: &ParamSetter, param: Param, value: f32) {
        let travel = param.spec().normalize(value);
        with_handle!(self.handle(param), it => setter.set_parameter_normalized(it, travel));
    }

    pub fn end(&self, setter: &ParamSetter, param: Param) {
        with_handle!(self.handle(param), it => setter.end_set_parameter(it));
    }

    pub fn add_to_page(&self, page: &mut impl RemoteControlsPage, param: Param) {
        with_handle!(self.handle(param), it => page.add_param(it));
    }

    /// Reads what the project stores beside the parameters. Not for the audio thread.
    pub fn read_saved<T>(&self, read: impl FnOnce(&Saved) -> T) -> T {
        read(&self.saved.lock().0)
    }

    /// Changes what the project stores; new steps or a new tuning sound from the next block.
    pub fn edit_saved(&self, edit: impl FnOnce(&mut Saved)) {
        if self.store(edit)
            && let Some(host) = &self.host
        {
            host.mark_unsaved();
        }
    }

    /// Returns whether the sound has changed.
    fn store(&self, edit: impl FnOnce(&mut Saved)) -> bool {
        let (saved, score) = &mut *self.saved.lock();
        let before = saved.score();
        edit(saved);
        let after = saved.score();
        let has_changed = after != before;
        if has_changed {
            score.write(after);
        }
        has_changed
    }

    pub(super) fn wake_host(&self) {
        if let Some(host) = &self.host {
            host.wake();
        }
    }
}

// SAFETY: the pointers lead into `self`, whose handles are never moved or dropped once it is in
// the `Arc` that the wrapper keeps.
unsafe impl Params for HostParams {
    fn param_map(&self) -> Vec<(String, ParamPtr, String)> {
        let table = self.mode.params().map(|param| {
            let spec = param.spec();
            (spec.id, self.ptr(param), spec.group.name())
        });
        let bypass = (self.mode == Mode::Effect).then(|| (BYPASS_ID, self.bypass.as_ptr(), ""));
        table
            .chain(bypass)
            .map(|(id, ptr, group)| (id.to_owned(), ptr, group.to_owned()))
            .collect()
    }

    fn serialize_fields(&self) -> BTreeMap<String, String> {
        self.read_saved(Saved::to_fields)
    }

    fn deserialize_fields(&self, fields: &BTreeMap<String, String>) {
        let loaded = Saved::from_fields(fields);
        self.store(|saved| *saved = loaded);
        // The sequencer plays with no event that would wake the plugin.
        if self.value(Param::SeqRun) > 0.0 {
            self.wake_host();
        }
    }
}
