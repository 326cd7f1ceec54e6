//! Notes on the neck: where each is played, what that stops, and which strings it leaves open.

use super::Now;
use super::hand::Use;
use super::note_starter::REPLUCK_SECONDS;
use super::player::Player;
use crate::instrument::exciter::Technique;
use crate::instrument::voice::{Source, Voice};
use crate::params::{Articulation, Param, Patch, VoiceMode};
use crate::performance::Note;
use crate::sound::{Fingering, Neck};

/// A bowed note takes this time to give its string up to the next, which rises meanwhile.
const BOWED_HANDOVER_SECONDS: f32 = 0.07;

pub fn capo(patch: &Patch) -> u8 {
    patch[Param::Capo] as u8
}

/// Whether a key of the musician's own holds a voice. Such a voice is never taken.
fn has_key_down(voice: &Voice) -> bool {
    voice.is_held() && voice.source() == Source::Keys
}

impl Player {
    /// The place of a new note. One that goes on from a voice stays `along` that voice's string if it can.
    pub(super) fn finger(
        &self,
        note: Note,
        pitch: f32,
        along: Option<u8>,
        now: Now,
    ) -> Option<Fingering> {
        let (patch, key) = (now.patch, pitch.round() as i32);
        if !patch.is_on(Param::Neck) {
            return None;
        }
        let of_channel = self
            .neck
            .open_strings()
            .len()
            .checked_sub(usize::from(note.channel) + 1)
            .filter(|_| patch.is_on(Param::ChannelStrings));
        let mut uses = [Use::Silent; Neck::MOST_STRINGS];
        let mut own = None;
        for (_, voice) in self.voices.live() {
            let Some(string) = voice.technique().string() else {
                continue;
            };
            let is_lifted = voice.lift(&self.channels, now.time) > 0.5;
            let used = match patch.voice_mode() {
                _ if voice.is_on_key_of(note) => {
                    own = is_lifted.then_some(string);
                    Use::Silent
                }
                VoiceMode::Poly if voice.is_held() => Use::Held,
                VoiceMode::Poly if is_lifted => Use::Ringing,
                VoiceMode::Poly if !voice.is_bowed() => Use::Damped,
                _ => Use::Silent,
            };
            uses[usize::from(string)] = used.max(uses[usize::from(string)]);
        }
        let mut asked = of_channel.into_iter().chain(along.or(own).map(usize::from));
        asked
            .find_map(|string| self.neck.fingering(string, key, capo(patch)))
            .or_else(|| {
                self.hand
                    .choose(&self.neck, key, capo(patch), &uses, now.time)
            })
    }

    /// Moves the hand to a note that has just begun, and stops what rang on its string.
    pub(super) fn stop_string(&mut self, note: Note, technique: &Technique, now: Now) {
        let Some(fingering) = technique.fingering else {
            return;
        };
        if let Some(shift) = self
            .hand
            .take(&self.neck, &fingering, capo(now.patch), now.time)
        {
            self.sound_shift(&shift, note, now);
        }
        let seconds = if technique.is_bowed(now.patch) {
            BOWED_HANDOVER_SECONDS
        } else {
            REPLUCK_SECONDS
        };
        self.voices.fade_live(now.time, seconds, |voice| {
            voice.technique().string() == Some(fingering.string)
                && !voice.is_on_key_of(note)
                && !has_key_down(voice)
        });
    }

    /// A bit for the key of each open string that is free to ring in sympathy. The hand comes to rest
    /// on the strings with the last note, and lies on them for a muted one.
    pub(super) fn free_open_strings(&self, patch: &Patch, time: u64) -> u128 {
        let (mut is_free, mut stopped) = (false, 0u16);
        for (_, voice) in self.voices.live() {
            let Technique {
                articulation,
                fingering,
            } = voice.technique();
            let is_muted = matches!(articulation, Articulation::Muted | Articulation::Dead);
            is_free = !is_muted
                && (is_free || voice.is_bowed() || voice.lift(&self.channels, time) > 0.5);
            stopped |= fingering.map_or(0, |it| 1 << it.string);
        }
        let free = (0..)
            .zip(self.neck.open_strings())
            .filter(|(string, _)| is_free && stopped >> string & 1 == 0);
        free.fold(0, |keys, (_, open)| {
            keys | 1u128.checked_shl((open + capo(patch)).into()).unwrap_or(0)
        })
    }
}
