//! What the keys do to the voices: they start them, hand them from one
//! press to another, and let them go.

use super::Now;
use super::player::Player;
use super::starting::owner;
use super::strokes::Stroke;
use super::wheels::Wheels;
use crate::instrument::exciter::Technique;
use crate::instrument::voice::{Owner, Source, USUAL_RELEASE_SPEED, Voice};
use crate::params::{Param, Patch, VoiceMode};
use crate::performance::channels::{CHANNELS, Channels};
use crate::performance::{Expression, Keys, Note, NoteFilter, Press};

/// A velocity of zero, which CLAP allows, is played as MIDI's lowest.
const SOFTEST_VELOCITY: f32 = 1.0 / 127.0;
/// Either end of `velocity_curve` halves or doubles the velocity's exponent so many times.
const CURVE_OCTAVES: f32 = 1.5;

impl Player {
    /// A press at a velocity as it came, under the patch's curve.
    pub(super) fn press(note: Note, velocity: f32, patch: &Patch) -> Press {
        // Unlike `clamp`, `max` makes a number of NaN.
        let velocity = velocity.max(SOFTEST_VELOCITY);
        let exponent = (-CURVE_OCTAVES * patch.fraction(Param::VelocityCurve)).exp2();
        Press::new(note, velocity.min(1.0).powf(exponent).max(SOFTEST_VELOCITY))
    }

    /// With `muted`, the key is noted but not played.
    pub(super) fn note_on(&mut self, note: Note, velocity: f32, now: Now, muted: bool) {
        let press = Self::press(note, velocity, now.patch);
        self.voices.await_end(note);
        if let Some(oldest) = self.keys.press(press) {
            self.voices.key_lifted(oldest);
            self.release(now, USUAL_RELEASE_SPEED, true, |note| note == oldest);
        }
        self.follow_keys(true, now);
        if !muted && !self.makes_shape(now.patch) {
            self.play(press, Source::Keys, now);
        }
    }

    pub(super) fn note_off(&mut self, filter: NoteFilter, speed: f32, now: Now, muted: bool) {
        // A speed that is not a number fails this comparison too.
        let speed = if speed > 0.0 {
            speed.min(1.0)
        } else {
            USUAL_RELEASE_SPEED
        };
        self.keys
            .answer(filter, |note| self.voices.key_lifted(note));
        self.release(now, speed, muted, |note| filter.matches(note));
    }

    /// Lifts the presses whose note-offs may have been lost.
    pub fn forget_doubtful_presses(&mut self, now: Now) {
        self.keys
            .forget_doubtful(|note| self.voices.key_lifted(note));
        self.switches
            .forget_doubtful(|note| self.voices.key_lifted(note));
        self.release(now, USUAL_RELEASE_SPEED, true, |_| true);
    }

    /// Takes one of the notes whose key is up and whose sound is over.
    pub fn pop_ended(&mut self) -> Option<Note> {
        self.voices.pop_ended(|| {
            self.keys
                .iter()
                .chain(self.switches.iter())
                .map(|press| press.note)
        })
    }

    pub(super) fn forget_presses(&mut self, chosen: impl Fn(Note) -> bool, now: Now) {
        for keys in [&mut self.keys, &mut self.switches] {
            keys.forget(&chosen, |note| self.voices.key_lifted(note));
        }
        self.strokes.cancel(|stroke| chosen(stroke.press.note));
        self.follow_keys(false, now);
    }

    pub(super) fn choke(&mut self, now: Now, chosen: impl Fn(Note) -> bool) {
        self.cancel_strum(&chosen);
        self.forget_presses(&chosen, now);
        self.voices.silence(now.time, |voice| chosen(voice.note()));
    }

    pub(super) fn express(&mut self, chosen: impl Fn(Note) -> bool, expression: Expression) {
        self.keys.express(&chosen, expression);
        if let Expression::Offset(..) = expression {
            self.voices.expect_offsets();
        }
        self.voices.change(false, |voice| {
            let is_chosen = voice.source() == Source::Keys && chosen(voice.note());
            if is_chosen {
                voice.express(expression);
            }
            is_chosen
        });
    }

    /// Lets go of the chosen voices whose presses are gone. A voice goes back to another press of
    /// its key if there is one, and in Mono and Legato to the last key of its line that is still down.
    fn release(&mut self, now: Now, speed: f32, muted: bool, chosen: impl Fn(Note) -> bool) {
        let is_lifted = |voice: &Voice, keys: &Keys| {
            let Owner { note, source, .. } = *voice.owner();
            voice.is_held() && source == Source::Keys && chosen(note) && !keys.holds(note)
        };
        if now.patch.voice_mode() != VoiceMode::Poly && !muted {
            for line in 0..CHANNELS as u8 {
                if let Some(last) = self.press_to_return_to(line, is_lifted) {
                    self.play(last, Source::Keys, now);
                }
            }
        }
        if now.patch.voice_mode() == VoiceMode::Poly && !muted {
            let pulled_off = self
                .voices
                .live()
                .map(|(_, voice)| voice)
                .filter(|voice| is_lifted(voice, &self.keys))
                .find_map(|voice| {
                    Some((
                        self.press_to_pull_off_to(voice, now)?,
                        voice.technique().articulation,
                    ))
                });
            if let Some((press, articulation)) = pulled_off {
                self.make(
                    Stroke {
                        press,
                        source: Source::Keys,
                        technique: Technique {
                            articulation,
                            fingering: None,
                        },
                    },
                    now,
                );
            }
        }
        self.follow_keys(false, now);
        let (keys, channels, wheels) = (&self.keys, &self.channels, &self.wheels);
        self.voices.change(true, |voice| {
            if !is_lifted(voice, keys) {
                return false;
            }
            let note = voice.note();
            match keys.iter().rfind(|press| press.note.shares_key_with(note)) {
                Some(press) => voice.pass_to(owner(press, Source::Keys, channels)),
                None => lift_key(voice, speed, channels, wheels, now),
            }
            true
        });
        self.follow_releases(speed, now);
    }

    /// The last press of a line, if all of the line's held voices are lifted from other keys.
    fn press_to_return_to(
        &self,
        line: u8,
        is_lifted: impl Fn(&Voice, &Keys) -> bool,
    ) -> Option<Press> {
        let is_in_line = |note: Note| self.channels.leader(note.channel) == line;
        let is_playable = |note: Note| self.pitch_of(note).is_some();
        let last = self
            .keys
            .iter()
            .rfind(|it| is_in_line(it.note) && is_playable(it.note))?;
        let voices = self.voices.live().map(|(_, voice)| voice);
        let mut held = voices
            .filter(|it| it.is_held() && is_in_line(it.note()))
            .peekable();
        held.peek()?;
        held.all(|voice| is_lifted(voice, &self.keys) && !voice.is_on_key_of(last.note))
            .then_some(*last)
    }

    /// Lifts the keys of the chosen voices.
    pub(super) fn let_go(&mut self, now: Now, chosen: impl Fn(&Voice) -> bool) {
        let (channels, wheels) = (&self.channels, &self.wheels);
        self.voices.change(true, |voice| {
            let is_lifted = voice.is_held() && chosen(voice);
            if is_lifted {
                lift_key(voice, USUAL_RELEASE_SPEED, channels, wheels, now);
            }
            is_lifted
        });
        self.follow_releases(USUAL_RELEASE_SPEED, now);
    }

    /// Does all that follows from the keys that have just come up.
    fn follow_releases(&mut self, speed: f32, now: Now) {
        while let Some(id) = self.voices.pop_released() {
            self.sound_release(id, speed, now);
        }
        self.stop_passed_notes(now);
    }
}

/// Lifts a voice's key. If its wheel has just jumped, the tail goes back to the pitch that it had.
fn lift_key(voice: &mut Voice, speed: f32, channels: &Channels, wheels: &Wheels, now: Now) {
    let (channel, start) = (voice.note().channel, voice.onset().time);
    let leader = Some(channels.leader(channel)).filter(|leader| *leader != channel);
    for source in std::iter::once(channel).chain(leader) {
        voice.resist_bend(wheels.jump_before(source, start, now.time));
    }
    voice.let_go(now.time, speed, channels);
}
