//! The table of parameters, as the host sees it.

mod presets;
mod stored;

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicU8, AtomicU32, Ordering};

use atomic_float::AtomicF32;
use nice_plug::prelude::{
    BoolParam, Param as _, ParamPtr, ParamSetter, Params, RemoteControlsPage,
};
use parking_lot::Mutex;
use triple_buffer::Output;

use self::presets::Loading;
use super::audio_state::AudioState;
use super::edits::{Edit, Edits};
use super::handle::{Handle, with_handle};
use super::leftovers::Leftovers;
use super::normalized::value_at;
use super::publisher::StatePublisher;
use super::requests::{Request, Requests};
use super::{Fields, HostRequests, Repaint, Slot};
use crate::params::{AtomicParamSet, Mode, Param, Patch};
use crate::performance::KeySwitch;
use crate::presets::Library;

const NO_PROGRAM: u8 = u8::MAX;

/// Everything that the host automates or stores for one instance. Every thread shares it.
pub struct HostParams {
    mode: Mode,
    /// One for each parameter of the table. The host is shown those of the mode alone. Their
    /// values and that of the bypass are atomics, which any thread reads and writes.
    handles: Vec<Handle>,
    bypass: BoolParam,
    /// The mode's slots, sorted by their numbers.
    numbered: Vec<(u32, Slot)>,
    /// Each slot's modulation, normalized. nice-plug is never told of it, because it
    /// forgets a new value while modulation holds the sum at an end of the range. Written in a
    /// block or a flush, and read by any thread.
    modulations: [AtomicF32; Slot::COUNT],
    /// Marked by any thread, and taken by the audio thread.
    changes: Arc<AtomicParamSet>,
    /// Posted by the editor, and taken on the thread on which the format lets the host be told.
    edits: Edits,
    repaint: Repaint,
    /// Locked by the editor and the host's main thread, never by the audio thread.
    publisher: Mutex<StatePublisher>,
    /// The last program change. The audio thread writes it, and whoever takes the lock reads it.
    program_change: AtomicU32,
    /// Written by the audio thread and by the thread that loads a state.
    last_program: AtomicU8,
    loading: Loading,
    /// What the last state held that this release does not understand. The host's main thread uses it.
    pub leftovers: Mutex<Leftovers>,
    pub library: Library,
    host: Requests,
}

impl HostParams {
    /// Also returns the audio thread's end of what the project stores.
    pub(super) fn new(
        mode: Mode,
        library: Library,
        host: Option<Arc<dyn HostRequests>>,
    ) -> (Self, Output<AudioState>) {
        let changes = Arc::new(AtomicParamSet::default());
        let (publisher, state) = StatePublisher::new();
        let mut numbered: Vec<_> = Slot::of(mode).map(|slot| (slot.number(), slot)).collect();
        numbered.sort_by_key(|&(number, _)| number);
        let params = Self {
            mode,
            handles: Param::ALL
                .iter()
                .map(|&param| Handle::new(param, changes.clone()))
                .collect(),
            bypass: BoolParam::new("Bypass", false).make_bypass(),
            numbered,
            modulations: [const { AtomicF32::new(0.0) }; Slot::COUNT],
            changes,
            edits: Edits::default(),
            repaint: Repaint::default(),
            publisher: Mutex::new(publisher),
            program_change: AtomicU32::new(0),
            last_program: AtomicU8::new(NO_PROGRAM),
            loading: Loading::default(),
            leftovers: Mutex::default(),
            library,
            host: Requests::new(host),
        };
        (params, state)
    }

    pub fn mode(&self) -> Mode {
        self.mode
    }

    fn handle(&self, param: Param) -> &Handle {
        &self.handles[param as usize]
    }

    /// The slot that a host means by a number.
    pub fn find(&self, number: u32) -> Option<Slot> {
        let place = self.numbered.binary_search_by_key(&number, |it| it.0);
        Some(self.numbered[place.ok()?].1)
    }

    /// The normalized value, from 0 to 1, without the host's modulation.
    pub fn normalized(&self, slot: Slot) -> f32 {
        match slot {
            Slot::Sound(param) => {
                with_handle!(self.handle(param), it => it.unmodulated_normalized_value())
            }
            Slot::Bypass => self.bypass.unmodulated_normalized_value(),
        }
    }

    /// Moves a knob without telling the host. A normalized value that is no number is ignored.
    pub fn set_normalized(&self, slot: Slot, normalized: f32) {
        if normalized.is_finite() {
            let normalized = normalized.clamp(0.0, 1.0);
            // SAFETY: the pointer leads into `self`, and a parameter's values are atomics.
            if unsafe { self.ptr(slot)._internal_set_normalized_value(normalized) } {
                if slot == Slot::Sound(Param::ResDry) {
                    self.blame_dry_on_preset(false);
                }
                self.request_repaint();
            }
        }
    }

    /// Sets the normalized value that the host adds to a knob's own.
    pub fn modulate(&self, slot: Slot, normalized: f32) {
        if normalized.is_finite() {
            self.modulations[slot.index()].store(normalized, Ordering::Relaxed);
            if let Slot::Sound(param) = slot {
                self.changes.insert(param);
            }
        }
    }

    /// Visits the parameters that have moved since the last call. For the audio thread.
    pub(super) fn take_changes(&self, visit: impl FnMut(Param)) {
        self.changes.take().for_each(visit);
    }

    pub(super) fn mark_all_changed(&self) {
        (self.mode.params()).for_each(|param| self.changes.insert(param));
    }

    pub fn modulation(&self, slot: Slot) -> f32 {
        self.modulations[slot.index()].load(Ordering::Relaxed)
    }

    fn modulated_normalized(&self, slot: Slot) -> f32 {
        (self.normalized(slot) + self.modulation(slot)).clamp(0.0, 1.0)
    }

    /// The value that the user has set, in the table's unit.
    pub fn value(&self, param: Param) -> f32 {
        value_at(param.spec(), self.normalized(Slot::Sound(param)))
    }

    /// The value that sounds: [`HostParams::value`] with the host's modulation.
    pub fn modulated(&self, param: Param) -> f32 {
        value_at(param.spec(), self.modulated_normalized(Slot::Sound(param)))
    }

    /// Every value that the user has set.
    pub fn patch(&self) -> Patch {
        let mut patch = Patch::default();
        for param in self.mode.params() {
            patch.set(param, self.value(param));
        }
        patch
    }

    /// The key switches that a host is to name, which are none while they are off.
    pub fn key_switches(&self) -> &'static [(u8, &'static str, KeySwitch)] {
        if self.value(Param::KeySwitches) > 0.5 {
            &KeySwitch::ALL
        } else {
            &[]
        }
    }

    pub fn is_bypassed(&self) -> bool {
        self.modulated_normalized(Slot::Bypass) > 0.5
    }

    pub fn ptr(&self, slot: Slot) -> ParamPtr {
        match slot {
            Slot::Sound(param) => with_handle!(self.handle(param), it => it.as_ptr()),
            Slot::Bypass => self.bypass.as_ptr(),
        }
    }

    /// The parameter of the table that one of nice-plug's pointers leads to.
    pub fn param_at(&self, ptr: ParamPtr) -> Option<Param> {
        (self.mode.params()).find(|&param| self.ptr(Slot::Sound(param)) == ptr)
    }

    /// Makes an edit at once, and leaves word of it for the host.
    pub fn edit(&self, param: Param, edit: Edit) {
        if let Edit::Move(normalized) = edit {
            self.set_normalized(Slot::Sound(param), normalized);
        }
        self.edits.post(param, edit);
        self.host.make(Request::Edited);
    }

    /// Hands over the edits that the host has yet to hear of. One thread at a time may call this.
    pub fn take_edits(&self, tell: impl FnMut(Slot, Edit)) {
        self.edits.take(tell);
    }

    /// Tells the host that the user has taken hold of a parameter.
    pub fn begin(&self, setter: &ParamSetter, param: Param) {
        with_handle!(self.handle(param), it => setter.begin_set_parameter(it));
    }

    /// Sends a value in the table's unit. It may show in [`HostParams::value`] a block later.
    pub fn set(&self, setter: &ParamSetter, param: Param, value: f32) {
        let normalized = param.spec().normalize(value);
        with_handle!(self.handle(param), it => setter.set_parameter_normalized(it, normalized));
    }

    pub fn end(&self, setter: &ParamSetter, param: Param) {
        with_handle!(self.handle(param), it => setter.end_set_parameter(it));
    }

    pub fn add_to_page(&self, page: &mut impl RemoteControlsPage, param: Param) {
        with_handle!(self.handle(param), it => page.add_param(it));
    }

    pub(super) fn request_repaint(&self) {
        self.repaint.request();
    }

    pub fn repaint(&self) -> &Repaint {
        &self.repaint
    }

    /// Runs a frame of the editor. The host hears of what it did only afterwards, so a host that calls
    /// back at once finds nothing locked.
    pub fn holding_requests<T>(&self, frame: impl FnOnce() -> T) -> T {
        self.host.holding(frame)
    }

    /// Wakes the host if the sequencer is on, since no event arrives to wake it for those notes.
    pub fn wake_host_for_sequencer(&self) {
        if self.modulated(Param::SeqRun) > 0.0 {
            self.wake_host();
        }
    }

    pub(super) fn wake_host(&self) {
        self.host.wake();
    }
}

// SAFETY: the pointers lead into `self`, whose handles are never moved or dropped once it is in
// the `Arc` that the wrapper keeps.
unsafe impl Params for HostParams {
    fn param_map(&self) -> Vec<(String, ParamPtr, String)> {
        let row = |slot: Slot| {
            let group = match slot {
                Slot::Sound(param) => param.spec().group.name(),
                Slot::Bypass => "",
            };
            (slot.id().to_owned(), self.ptr(slot), group.to_owned())
        };
        Slot::of(self.mode).map(row).collect()
    }

    fn serialize_fields(&self) -> BTreeMap<String, String> {
        self.to_fields()
    }

    fn deserialize_fields(&self, fields: &BTreeMap<String, String>) {
        self.restore_fields(Fields(fields));
    }
}
