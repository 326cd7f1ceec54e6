//! What the keys and the sequencer's steps do to the voices: they start them, hand them from one
//! press to another, and let them go.

use super::Now;
use super::note_starter::{Glide, NoteStarter};
use super::player::Player;
use super::voice_factory::NoteRequest;
use super::wheels::Wheels;
use crate::instrument::voice::{Owner, Segment, Source, USUAL_RELEASE_SPEED, Voice};
use crate::params::{Param, VoiceMode};
use crate::performance::channels::{CHANNELS, Channels, index};
use crate::performance::{Expression, Keys, Note, NoteFilter, Press};

/// A velocity of zero, which CLAP allows, is played as MIDI's lowest.
const SOFTEST_VELOCITY: f32 = 1.0 / 127.0;
/// Either end of `velocity_curve` halves or doubles the velocity's exponent so many times.
const CURVE_OCTAVES: f32 = 1.5;

impl Player {
    /// With `muted`, the key is noted but not played.
    pub(super) fn note_on(&mut self, note: Note, velocity: f32, now: Now, muted: bool) {
        // Unlike `clamp`, `max` makes a number of NaN.
        let velocity = velocity.max(SOFTEST_VELOCITY);
        let press = Press::new(
            note,
            velocity
                .min(1.0)
                .powf((-CURVE_OCTAVES * now.patch.fraction(Param::VelocityCurve)).exp2())
                .max(SOFTEST_VELOCITY),
        );
        self.voices.await_end(note);
        if let Some(oldest) = self.keys.press(press) {
            self.voices.key_lifted(oldest);
            self.release(now, USUAL_RELEASE_SPEED, true, |note| note == oldest);
        }
        if !muted {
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
        self.release(now, USUAL_RELEASE_SPEED, true, |_| true);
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

    /// Ends the sequencer's last note and plays its next, if that is no rest.
    pub fn play_step(&mut self, step: Option<(Note, f32)>, now: Now) {
        let played = step.filter(|&(note, velocity)| {
            self.play(Press::new(note, velocity), Source::Sequencer, now)
        });
        self.let_go(now, |voice| {
            voice.source() == Source::Sequencer
                && played.is_none_or(|(note, _)| note != voice.note())
        });
    }

    /// Sounds a press. Returns whether the tuning has a pitch for its key.
    fn play(&mut self, press: Press, source: Source, now: Now) -> bool {
        let Some(pitch) = self.pitch_of(press.note) else {
            return false;
        };
        let (slide, glide) = self.slide_to(pitch, press.note, now);
        let phrasing = self.phrase(press.note, pitch, now);
        let mut starter = NoteStarter {
            rate: self.rate,
            voices: &mut self.voices,
            factory: &mut self.factory,
            channels: &self.channels,
            now,
        };
        let request = NoteRequest {
            owner: owner(&press, source, &self.channels),
            velocity: press.velocity,
            slide,
            a4_hertz: self.intonation.a4_hertz(now.patch),
            is_hammer_on: false,
            phrasing,
        };
        starter.play(request, glide);
        self.stop_passed_notes(now);
        let sounding = self.voices.live().map(|(_, voice)| voice.note().channel);
        self.sending = sounding.fold(0, |set, channel| {
            set | 1 << index(self.channels.leader(channel))
        });
        true
    }

    /// A new note's slide under its channel's portamento, and how it glides from a string that rings.
    fn slide_to(&mut self, pitch: f32, note: Note, now: Now) -> (Segment, Glide) {
        let (channel, line) = (note.channel, self.channels.leader(note.channel));
        let named = (self.channels.take_portamento_key(channel)).map(|key| Note { key, ..note });
        let has_portamento = named.is_some() || self.channels.has_portamento(channel);
        let seconds = self
            .channels
            .portamento_seconds(channel)
            .filter(|_| has_portamento);
        let frames = seconds.unwrap_or(now.patch[Param::Glide]) * self.rate;
        let origin = match named {
            Some(named) => self.pitch_of(named),
            None => self
                .portamento
                .origin(line, now.time)
                .filter(|_| has_portamento),
        };
        let slide = Segment {
            from: origin.unwrap_or(pitch),
            to: pitch,
            start: now.time,
            frames: origin.map_or(0.0, |_| frames),
        };
        self.portamento.remember(line, slide);
        (slide, Glide { frames, named })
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

fn owner(press: &Press, source: Source, channels: &Channels) -> Owner {
    Owner {
        note: press.note,
        source,
        touch: channels.own(press.note.channel),
        expressions: press.expressions,
        resisted_bend: 0.0,
    }
}
