//! What happens to the parameters when a preset takes the place of the sound.

use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};

use super::HostParams;
use crate::link::Side;
use crate::link::Slot;
use crate::link::normalized::value_at;
use crate::params::{AtomicParamSet, Mode, Param, Patch};
use crate::presets::Preset;

const DRY: Slot = Slot::Sound(Param::ResDry);

#[derive(Default)]
pub struct Loading {
    /// Counts the presets and states that were loaded. Any thread raises it, and a match reads it.
    count: AtomicU32,
    /// Raised by any thread before it sets another sound's values, and lowered by the audio thread.
    is_announced: AtomicBool,
    /// Whether it was a preset that turned Dry off, and not the user. Any thread writes it.
    has_turned_dry_off: AtomicBool,
    /// Values that were set on a thread from which no host may be told. The audio thread reports them.
    unreported: AtomicParamSet,
}

impl HostParams {
    /// It changes with every preset or state that is loaded.
    pub fn load_count(&self) -> u32 {
        self.loading.count.load(Ordering::Relaxed)
    }

    /// Call this before the values of a preset or a state are set. If they `differ` from the present
    /// ones, what rings is faded out.
    pub fn begin_loading(&self, differs: bool) {
        self.loading.count.fetch_add(1, Ordering::Relaxed);
        if differs {
            self.announce_other_sound();
        }
    }

    /// Has the engine fade out what rings, before it takes any value that is set after this.
    pub fn announce_other_sound(&self) {
        self.loading.is_announced.store(true, Ordering::Release);
    }

    /// Takes the announcement of another sound. Only the audio thread calls this.
    pub(in crate::link) fn take_announcement(&self) -> bool {
        let is_announced = &self.loading.is_announced;
        is_announced.load(Ordering::Acquire) && is_announced.swap(false, Ordering::AcqRel)
    }

    /// Whether the user has turned the effect's Dry off, as on a return. It then stays off.
    pub fn keeps_dry_off(&self) -> bool {
        let is_presets = self.loading.has_turned_dry_off.load(Ordering::Relaxed);
        self.mode == Mode::Effect && self.normalized(DRY) == 0.0 && !is_presets
    }

    /// Says whether a Dry that is off is so because of a preset. Call it after Dry has been set.
    pub fn blame_dry_on_preset(&self, is_presets: bool) {
        let is_off = self.normalized(DRY) == 0.0;
        self.loading
            .has_turned_dry_off
            .store(is_presets && is_off, Ordering::Relaxed);
    }

    /// Whether loading a preset sets a parameter.
    pub fn takes_from(&self, preset: &Preset, param: Param) -> bool {
        preset.holds(param) && !(param == Param::ResDry && self.keeps_dry_off())
    }

    /// Loads a preset's values over the `present` ones. `set` is given each that differs, and has to
    /// set it. Nothing here allocates.
    pub fn load_values(&self, preset: &Preset, present: &Patch, mut set: impl FnMut(Param, f32)) {
        let sets_dry = self.takes_from(preset, Param::ResDry);
        let mut wanted = present.clone();
        for param in self
            .mode
            .params()
            .filter(|&param| self.takes_from(preset, param))
        {
            wanted.set(
                param,
                value_at(param.spec(), param.spec().normalize(preset.patch[param])),
            );
        }
        self.begin_loading(wanted != *present);
        for param in self
            .mode
            .params()
            .filter(|&param| wanted[param] != present[param])
        {
            set(param, preset.patch[param]);
        }
        self.blame_dry_on_preset(sets_dry);
    }

    /// Moves the knobs to a preset's values, without telling the host. `moved` is given each.
    pub fn take_values(&self, preset: &Preset, mut moved: impl FnMut(Param)) {
        self.load_values(preset, &self.patch(), |param, value| {
            self.set_normalized(Slot::Sound(param), param.spec().normalize(value));
            moved(param);
        });
    }

    /// Loads a preset for the host, which then has to read the values again. Not for the audio thread.
    pub fn load(&self, preset: &Preset) {
        // The voicing takes longest, and the new values should not sound without it.
        self.edit_saved(|saved| saved.side.load(preset));
        self.take_values(preset, |_| {});
        self.request_repaint();
        self.wake_host_for_sequencer();
    }

    /// Takes a preset's values and changes the rest of the sound, from any thread but the audio thread
    /// and with or without a window. The host hears of the values in the next block.
    pub fn change_sound(&self, preset: &Preset, change: impl FnOnce(&mut Side)) {
        self.edit_saved(|saved| change(&mut saved.side));
        self.take_values(preset, |param| self.loading.unreported.insert(param));
        self.request_repaint();
        self.wake_host();
    }

    /// Visits the parameters that the host has to hear of in this block. For the audio thread.
    pub(in crate::link) fn take_unreported(&self, visit: impl FnMut(Param)) {
        self.loading.unreported.take().for_each(visit);
    }
}
