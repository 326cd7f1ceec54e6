//! What the keys and the sequencer's steps do to the voices: they start them, hand them from one
//! press to another, and let them go.

use super::Now;
use super::keys::{Keys, Press};
use super::player::Player;
use super::striker::Stroke;
use super::strokes::Strokes;
use crate::instrument::segment::Segment;
use crate::instrument::voice::{Owner, Source, Voice};
use crate::patch::{Patch, VoiceMode};
use crate::performance::channels::Channels;
use crate::performance::{Expression, Intonation, Note, NoteFilter, Retuning};

/// A velocity of zero, which CLAP allows, is played as MIDI's lowest.
const SOFTEST_VELOCITY: f32 = 1.0 / 127.0;

impl Player {
    /// With `muted`, the key is noted but not played.
    pub(super) fn note_on(&mut self, note: Note, velocity: f32, now: Now, muted: bool) {
        if let Some(oldest) = self.keys.surplus() {
            self.forget_presses(|note| note == oldest);
            self.release(now, muted, |note| note == oldest);
        }
        // Unlike `clamp`, `max` makes a number of NaN.
        let velocity = velocity.max(SOFTEST_VELOCITY);
        let press = Press::new(note, velocity.min(1.0), now.time);
        self.voices.await_end(note);
        self.keys.press(press);
        if !muted {
            self.play(press, Source::Keys, now);
        }
    }

    pub(super) fn note_off(&mut self, filter: NoteFilter, now: Now, muted: bool) {
        self.keys
            .answer(filter, now.time, |note| self.voices.key_lifted(note));
        self.release(now, muted, |note| filter.matches(note));
        self.lapse(now, muted);
    }

    /// Lifts the presses that have been left over for too long.
    #[inline]
    pub fn lapse(&mut self, now: Now, muted: bool) {
        while self.keys.awaits_a_lapse()
            && let Some(lapsed) = self.keys.pop_lapsed(now.time)
        {
            self.voices.key_lifted(lapsed);
            self.release(now, muted, |note| note == lapsed);
        }
    }

    /// Takes one of the notes whose key is up and whose sound is over.
    pub fn pop_ended(&mut self) -> Option<Note> {
        self.voices
            .pop_ended(|| self.keys.iter().map(|press| press.note))
    }

    pub(super) fn forget_presses(&mut self, chosen: impl Fn(Note) -> bool) {
        self.keys
            .forget(chosen, |note| self.voices.key_lifted(note));
    }

    pub(super) fn choke(&mut self, now: Now, chosen: impl Fn(Note) -> bool) {
        self.cancel_strum(&chosen);
        self.forget_presses(&chosen);
        self.voices.silence(now.time, |voice| chosen(voice.note()));
    }

    pub(super) fn express(&mut self, chosen: impl Fn(Note) -> bool, expression: Expression) {
        self.keys.express(&chosen, expression);
        self.voices.change(false, |voice| {
            let is_chosen = voice.source() == Source::Keys && chosen(voice.note());
            if is_chosen {
                voice.express(expression);
            }
            is_chosen
        });
    }

    /// Ringing notes move to their keys' new pitches. Returns whether the table is a new one.
    pub fn retune(&mut self, retuning: Retuning, patch: &Patch) -> bool {
        let is_new = self.intonation.retune(retuning);
        if is_new {
            self.voices.change(false, |voice| {
                pitch_of(&self.intonation, voice.note()).is_some_and(|pitch| voice.retune(pitch))
            });
            let transposition = self.intonation.transposition(patch);
            if std::mem::replace(&mut self.transposition, transposition) != transposition {
                self.voices.stir_all();
            }
        }
        is_new
    }

    /// Lets go of the chosen voices whose presses are gone. A voice goes back to another press of
    /// its key if there is one, and in Mono and Legato to the last key that is still down.
    fn release(&mut self, now: Now, muted: bool, chosen: impl Fn(Note) -> bool) {
        let is_lifted = |voice: &Voice, keys: &Keys| {
            let Owner { note, source, .. } = *voice.owner();
            voice.is_held() && source == Source::Keys && chosen(note) && !keys.holds(note)
        };
        if now.patch.voice_mode() != VoiceMode::Poly && !muted {
            let is_playable = |press: &&Press| pitch_of(&self.intonation, press.note).is_some();
            let held = || self.voices.live().filter(|(_, voice)| voice.is_held());
            let last = self.keys.iter().rfind(is_playable).copied().filter(|last| {
                let returns =
                    |voice: &Voice| is_lifted(voice, &self.keys) && !voice.is_on_key_of(last.note);
                held().next().is_some() && held().all(|(_, voice)| returns(voice))
            });
            if let Some(last) = last {
                self.play(last, Source::Keys, now);
            }
        }
        let (keys, channels) = (&self.keys, &self.channels);
        self.voices.change(true, |voice| {
            if !is_lifted(voice, keys) {
                return false;
            }
            let note = voice.note();
            match keys.iter().rfind(|press| press.note.shares_key_with(note)) {
                Some(press) => voice.pass_to(owner(press, Source::Keys, channels)),
                None => _ = voice.let_go(now.time),
            }
            true
        });
    }

    /// Ends the sequencer's last note and plays its next, if that is no rest.
    pub fn play_step(&mut self, step: Option<(Note, f32)>, now: Now) {
        let played = step.filter(|&(note, velocity)| {
            self.play(Press::new(note, velocity, now.time), Source::Sequencer, now)
        });
        self.voices.change(true, |voice| {
            voice.source() == Source::Sequencer
                && played.is_none_or(|(note, _)| note != voice.note())
                && voice.let_go(now.time)
        });
    }

    /// Sounds a press. Returns whether the tuning has a pitch for its key.
    fn play(&mut self, press: Press, source: Source, now: Now) -> bool {
        let Some(pitch) = pitch_of(&self.intonation, press.note) else {
            return false;
        };
        let mut strokes = Strokes {
            rate: self.rate,
            voices: &mut self.voices,
            striker: &mut self.striker,
            channels: &self.channels,
            now,
        };
        strokes.play(Stroke {
            owner: owner(&press, source, &self.channels),
            velocity: press.velocity,
            slide: Segment::steady(pitch),
            a4_hertz: self.intonation.a4_hertz(now.patch),
            is_hammer_on: false,
        });
        true
    }
}

fn owner(press: &Press, source: Source, channels: &Channels) -> Owner {
    Owner {
        note: press.note,
        source,
        touch: channels.own(press.note.channel),
        expressions: press.expressions,
    }
}

/// A key's pitch, kept where glides and key tracking stay finite. The bank clamps further.
fn pitch_of(intonation: &Intonation, note: Note) -> Option<f32> {
    let pitch = intonation.pitches().get(note.key)?;
    Some(pitch.clamp(-24.0, 160.0) as f32)
}
