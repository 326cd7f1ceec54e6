//! The note that a voice sounds for.

use crate::params::{Param, Patch};
use crate::performance::channels::{ChannelControls, Channels};
use crate::performance::{Expressions, Note};

/// At full `spread`, a key this far from middle C is wholly to one side: the piano's lowest.
const SPREAD_KEYS: f32 = 39.0;

/// The key that level, tone and decay track at a pitch. It is kept where all of them stay finite.
pub fn tracked_key(pitch: f32) -> f32 {
    pitch.clamp(-24.0, 160.0)
}

/// Who played a note.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    Keys,
    /// The sequencer or a chord shape, whose notes have no keys of their own.
    Pattern,
}

/// The note that a voice sounds for, with its own controls.
#[derive(Clone, Copy)]
pub struct Owner {
    pub note: Note,
    pub source: Source,
    /// What an MPE channel gives this note alone. It is no longer updated once the key is up,
    /// because the channel then serves another note.
    pub touch: ChannelControls,
    pub expressions: Expressions,
    /// The semitones of the wheel that its tail does not follow.
    pub resisted_bend: f32,
    /// Those that routes add.
    pub modulated_semitones: f32,
}

impl Owner {
    /// A key's pitch with all that bends this note.
    pub fn bent(&self, pitch: f32, channels: &Channels) -> f32 {
        self.bent_with(pitch, &channels.common(self.note.channel))
    }

    pub(super) fn bent_with(&self, pitch: f32, common: &ChannelControls) -> f32 {
        pitch + common.semitones + self.touch.semitones + self.expressions.tuning
            - self.resisted_bend
            + self.modulated_semitones
    }

    /// The note's gain, and its pan from −1 to 1, when it is on a key.
    pub fn placement(&self, channels: &Channels, key: f32, patch: &Patch) -> (f32, f32) {
        self.placement_with(&channels.common(self.note.channel), key, patch)
    }

    pub(super) fn placement_with(
        &self,
        common: &ChannelControls,
        key: f32,
        patch: &Patch,
    ) -> (f32, f32) {
        let spread = patch.fraction(Param::Spread) * ((key - 60.0) / SPREAD_KEYS).clamp(-1.0, 1.0);
        (
            common.gain * self.touch.gain * self.expressions.volume * self.expressions.swell,
            (common.pan + self.touch.pan + self.expressions.pan + spread).clamp(-1.0, 1.0),
        )
    }
}
