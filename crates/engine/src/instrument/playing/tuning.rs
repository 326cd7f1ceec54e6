//! The pitch of each key: the tuning in use, and a piano tuner's stretch on top of equal temperament.

use super::player::Player;
use super::stretch::stretch_of;
use crate::params::Patch;
use crate::performance::{Intonation, Note, Retuning};

impl Player {
    pub(super) fn pitch_of(&self, note: Note) -> Option<f32> {
        pitch_of(&self.intonation, &self.stretch, note)
    }

    /// Ringing notes move to their keys' new pitches. Returns whether the table is a new one.
    pub fn retune(&mut self, retuning: Retuning, patch: &Patch) -> bool {
        let is_new = self.intonation.retune(retuning);
        if is_new {
            self.follow_stretch(patch);
            self.follow_pitches();
            let transposition = self.intonation.transposition(patch);
            if std::mem::replace(&mut self.transposition, transposition) != transposition {
                self.voices.invalidate_all();
            }
        }
        is_new
    }

    /// Works the stretch out anew.
    pub(super) fn follow_stretch(&mut self, patch: &Patch) {
        let stretch = stretch_of(
            patch,
            self.voices.key_table(),
            self.intonation.is_equal_tempered(),
        );
        if std::mem::replace(&mut self.stretch, stretch) != stretch {
            self.follow_pitches();
        }
    }

    fn follow_pitches(&mut self) {
        self.keyboard.made_for = None;
        self.voices.change(false, |voice| {
            pitch_of(&self.intonation, &self.stretch, voice.note())
                .is_some_and(|pitch| voice.retune(pitch))
        });
    }
}

/// A key's pitch, kept where glides and key tracking stay finite. The waveguides clamp further.
fn pitch_of(intonation: &Intonation, stretch: &[f32; 128], note: Note) -> Option<f32> {
    let pitch = intonation.pitches().get(note.key)?;
    Some(pitch.clamp(-24.0, 160.0) as f32 + stretch[usize::from(note.key)])
}
