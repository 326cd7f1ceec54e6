//! What the controls and pictures may read of the session.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::Session;
use super::live::Live;
use crate::dsp::pitch::pitch_to_hertz;
use crate::link::{HostParams, Saved};
use crate::params::{Mode, Param, Patch};
use crate::performance::View;
use crate::presets::{Family, Preset};
use crate::sound::KeyPitches;

/// Travels closer than this count as equal, because a host rounds a knob's travel to 32 bits, and
/// a preset its value to six digits.
const SAME_VALUE: f32 = 2e-5;

impl Session {
    pub fn params(&self) -> &Arc<HostParams> {
        &self.params
    }

    pub fn mode(&self) -> Mode {
        self.mode
    }

    pub fn patch(&self) -> &Patch {
        &self.patch
    }

    /// A copy of what the project stores.
    pub fn saved(&self) -> &Saved {
        &self.saved
    }

    /// The preset that the sound came from.
    pub fn origin(&self) -> &Preset {
        &self.origin
    }

    /// The family that the sound is shown as: its preset's, unless the user has made something else of it.
    pub fn family(&self) -> Family {
        match Family::of_sound(self.mode, &self.patch, &self.saved.side.sound) {
            heard if heard == Family::Bowed || self.mode == Mode::Effect => heard,
            heard
                if self.origin.family == Family::Plain
                    && heard
                        != Family::of_sound(self.mode, &self.origin.patch, &self.origin.sound) =>
            {
                heard
            }
            _ => self.origin.family,
        }
    }

    /// The keys that the instrument has, if it is a certain one.
    pub fn range(&self) -> Option<RangeInclusive<u8>> {
        self.saved.side.sound.range(&self.patch)
    }

    pub fn live(&self) -> &Live {
        &self.live
    }

    /// The latest picture of the engine.
    pub fn view(&self) -> &View {
        &self.live.view
    }

    /// The name of what the pointer is on, and a line about it.
    pub fn help(&self) -> Option<&(String, String)> {
        self.help.as_ref()
    }

    /// An error that has yet to be dismissed.
    pub fn notice(&self) -> Option<&str> {
        self.notice.as_deref()
    }

    /// The keys' pitches, under an MTS-ESP master or else under the stored tuning.
    pub fn pitches(&self) -> &KeyPitches {
        self.intonation.pitches()
    }

    /// The frequency of pitch 69.
    pub fn a4_hertz(&self) -> f32 {
        self.intonation.a4_hertz(&self.patch)
    }

    /// A key's frequency under the tuning, or its usual one if the tuning leaves it out.
    pub fn key_hertz(&self, key: u8) -> f32 {
        let pitch = self.pitches().get(key).unwrap_or(key.into());
        pitch_to_hertz(pitch, self.a4_hertz().into()) as f32
    }

    /// Whether the sound differs from the preset that it came from.
    pub fn is_edited(&self) -> bool {
        let (sound, origin) = (&self.saved.side.sound, &self.origin);
        // The origin is kept without its voicings. Nothing edits the first.
        let second_voicing = sound.second_voicing.as_ref().map(|it| it.name());
        let has_other_parts = sound.without_voicings() != origin.sound
            || second_voicing != self.saved.side.origin.second_voicing.as_deref();
        let has_moved = |param: Param| {
            let normalized = |patch: &Patch| param.spec().normalize(patch[param]);
            self.params.takes_from(origin, param)
                && (normalized(&self.patch) - normalized(&origin.patch)).abs() > SAME_VALUE
        };
        self.mode.params().any(has_moved) || has_other_parts
    }

    /// The sound as a preset, with another's name and description.
    pub fn as_preset(&self, named: &Preset) -> Preset {
        Preset {
            patch: self.patch.clone(),
            sound: self.saved.side.sound.clone(),
            ..named.clone()
        }
    }
}
