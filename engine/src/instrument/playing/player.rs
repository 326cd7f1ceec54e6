//! From keys, pedals and wheels to voices.

use super::Now;
use super::channels::{CHANNELS, Channels, Outcome, index};
use super::keys::{Keys, Press};
use super::striker::{Striker, Stroke};
use super::strokes::Strokes;
use super::strum::Strum;
use crate::dsp::lfo::Lfo;
use crate::instrument::damper::PedalChange;
use crate::instrument::segment::Segment;
use crate::instrument::voice::{Owner, Source, Voice};
use crate::instrument::voices::Voices;
use crate::patch::{Param, Patch, VoiceMode};
use crate::performance::{Event, Expression, Intonation, Note, Retuning};

/// A velocity of zero, which CLAP allows, is played as MIDI's lowest.
const SOFTEST_VELOCITY: f32 = 1.0 / 127.0;

/// A sustain pedal below this is fully up. A continuous one does not always return to zero.
const PEDAL_UP: f32 = 0.05;

pub struct Player {
    pub(super) rate: f32,
    pub(super) voices: Voices,
    pub(super) keys: Keys,
    pub(super) channels: Channels,
    pub(super) striker: Striker,
    pub(super) strum: Strum,
    pub(super) intonation: Intonation,
    /// From the `tune` parameter, in semitones.
    pub(super) transposition: f32,
    pub(super) vibrato: Lfo,
    /// The last time that all sustain pedals came up.
    pub(super) pedal_change: Option<PedalChange>,
}

impl Player {
    pub fn new(voices: Voices, patch: &Patch, rate: f32) -> Self {
        Self {
            rate,
            striker: Striker::new(rate, voices.span_frames() as f32 / rate),
            voices,
            keys: Keys::new(rate),
            strum: Strum::new(rate),
            channels: Channels::new(patch),
            intonation: Intonation::default(),
            transposition: 0.0,
            vibrato: Lfo::default(),
            pedal_change: None,
        }
    }

    /// Ends all notes at once. The controllers stay.
    pub fn interrupt(&mut self) {
        self.cancel_strum(|_| true);
        self.strum.restart();
        self.voices.clear();
        self.keys.clear();
        self.striker.reset();
        (self.pedal_change, self.vibrato) = (None, Lfo::default());
    }

    pub fn reset_controllers(&mut self) {
        self.channels.reset();
    }

    /// The parameters that MIDI can set, with the values that it has left them at.
    pub fn settings(&self) -> impl IntoIterator<Item = (Param, f32)> + use<> {
        self.channels.settings()
    }

    /// The note that the sequencer counts from: the last key that is down, or else the patch's root.
    pub fn root(&self, patch: &Patch) -> Note {
        let pressed = self.keys.iter().next_back().map(|press| press.note);
        pressed.unwrap_or(Note {
            channel: self.channels.home(),
            key: patch[Param::SeqRoot] as u8,
            id: None,
        })
    }

    /// The frame at which the next strummed note has its turn.
    pub fn strum_due(&self) -> u64 {
        self.strum.due()
    }

    /// Takes the events of one strummed note whose turn has come.
    pub fn pop_strummed(&mut self, time: u64) -> Option<impl Iterator<Item = Event> + use<>> {
        self.strum.pop(time)
    }

    /// Whether a strummed note or a left-over press waits for time to pass.
    pub fn is_waiting(&self) -> bool {
        !self.strum.is_empty() || self.keys.awaits_a_lapse()
    }

    /// Ringing notes move to their keys' new pitches. Returns whether the table is a new one.
    pub fn retune(&mut self, retuning: Retuning, patch: &Patch) -> bool {
        let is_new = self.intonation.retune(retuning);
        if is_new {
            self.voices.change(false, |voice| {
                let pitch = pitch_of(&self.intonation, voice.owner.note).unwrap_or(voice.slide.to);
                if voice.slide.frames == 0.0 {
                    voice.slide.from = pitch;
                }
                std::mem::replace(&mut voice.slide.to, pitch) != pitch
            });
            let transposition = self.intonation.transposition(patch);
            if std::mem::replace(&mut self.transposition, transposition) != transposition {
                self.voices.stir_all();
            }
        }
        is_new
    }

    /// Follows a new value of a parameter that changes what the keys and controllers mean.
    pub fn follow(&mut self, param: Param, now: Now) {
        if param == Param::Polyphony {
            self.voices.thin_to(now.patch[param] as usize, now.time);
        } else if self.channels.follow(param, now.patch) {
            self.follow_setup();
        }
    }

    fn follow_setup(&mut self) {
        let channels = &self.channels;
        self.voices.change(false, |voice| {
            let channel = voice.owner.note.channel;
            voice.latched &= channels.sostenuto(channel);
            if voice.is_held() || !channels.is_mpe(channel) {
                voice.owner.touch = channels.own(channel);
            }
            true
        });
    }

    /// Keeps an event that has to wait for its turn in a strum, and returns whether it did.
    pub fn defer(&mut self, event: Event, now: Now, muted: bool) -> bool {
        match event {
            Event::NoteOn { note, velocity } => {
                let is_poly = now.patch.voice_mode() == VoiceMode::Poly;
                let is_strummed = now.patch[Param::Strum] > 0.0 && is_poly && !muted;
                return is_strummed && self.strum.press(note, velocity, now);
            }
            Event::NoteOff(filter) if filter.names_a_note() => {
                return self.strum.release(filter, now.time);
            }
            Event::NoteOff(filter) => self.cancel_strum(|note| filter.matches(note)),
            Event::Expression(filter, expression) => self.strum.express(filter, expression),
            _ => {}
        }
        false
    }

    /// The host is told of the end of a note that never had its turn, as of any other.
    fn cancel_strum(&mut self, chosen: impl Fn(Note) -> bool) {
        let endings = &mut self.voices.endings;
        self.strum.cancel(chosen, |note| {
            endings.begin(note);
            endings.let_go(note);
        });
    }

    /// With `muted`, keys are noted but not played. Returns what the event asked of the channels.
    pub fn handle(&mut self, event: Event, now: Now, muted: bool) -> Outcome {
        match event {
            Event::NoteOn { note, velocity } => {
                if let Some(oldest) = self.keys.surplus() {
                    let endings = &mut self.voices.endings;
                    self.keys.forget(endings, |note| note == oldest);
                    self.release(now, muted, |note| note == oldest);
                }
                // Unlike `clamp`, `max` makes a number of NaN.
                let velocity = velocity.max(SOFTEST_VELOCITY);
                let press = Press::new(note, velocity.min(1.0), now.time);
                self.voices.endings.begin(note);
                self.keys.press(press);
                if !muted {
                    self.play(press, Source::Keys, now);
                }
            }
            Event::NoteOff(filter) => {
                self.keys.answer(&mut self.voices.endings, filter, now.time);
                self.release(now, muted, |note| filter.matches(note));
                self.lapse(now, muted);
            }
            Event::Choke(filter) => self.choke(now, |note| filter.matches(note)),
            Event::Expression(filter, expression) => {
                self.express(|note| filter.matches(note), expression);
            }
            Event::Bend { channel, amount } if !amount.is_nan() => {
                self.channels.bend(channel, amount.clamp(-1.0, 1.0));
                self.touch(channel);
            }
            Event::Pressure { channel, amount } if !amount.is_nan() => {
                self.channels.press(channel, amount.clamp(0.0, 1.0));
                self.touch(channel);
            }
            Event::Controller {
                channel,
                number,
                value,
            } => return self.control(channel, (number, value), now),
            Event::Reset => {
                self.choke(now, |_| true);
                self.channels.reset();
                return Outcome::SoundOff;
            }
            Event::Bend { .. } | Event::Pressure { .. } | Event::PluckResonator(_) => {}
        }
        Outcome::Nothing
    }

    /// Lifts the presses that have been left over for too long.
    #[inline]
    pub fn lapse(&mut self, now: Now, muted: bool) {
        while self.keys.awaits_a_lapse()
            && let Some(lapsed) = self.keys.pop_lapsed(&mut self.voices.endings, now.time)
        {
            self.release(now, muted, |note| note == lapsed);
        }
    }

    /// Takes one of the notes whose key is up and whose sound is over.
    pub fn pop_ended(&mut self) -> Option<Note> {
        self.voices
            .pop_ended(|| self.keys.iter().map(|press| press.note))
    }

    fn choke(&mut self, now: Now, chosen: impl Fn(Note) -> bool) {
        self.cancel_strum(&chosen);
        self.keys.forget(&mut self.voices.endings, &chosen);
        self.voices
            .silence(now.time, |voice| chosen(voice.owner.note));
    }

    fn express(&mut self, chosen: impl Fn(Note) -> bool, expression: Expression) {
        self.keys.express(&chosen, expression);
        self.voices.change(false, |Voice { owner, .. }| {
            let is_chosen = owner.source == Source::Keys && chosen(owner.note);
            if is_chosen {
                owner.expressions.set(expression);
            }
            is_chosen
        });
    }

    /// Gives the voices that `source` reaches their channels' controllers.
    fn touch(&mut self, source: u8) {
        let channels = &self.channels;
        self.voices.change(false, |voice| {
            let is_reached = channels.reaches(source, voice.owner.note.channel);
            if is_reached && voice.is_held() {
                voice.owner.touch = channels.own(voice.owner.note.channel);
            }
            is_reached
        });
    }

    fn control(&mut self, source: u8, (number, value): (u8, u8), now: Now) -> Outcome {
        let before: [_; CHANNELS] = std::array::from_fn(|channel| {
            let (channels, channel) = (&self.channels, channel as u8);
            (channels.sustain(channel), channels.sostenuto(channel))
        });
        let outcome = self.channels.control(source, number, value);
        let reach: [_; CHANNELS] =
            std::array::from_fn(|channel| self.channels.reaches(source, channel as u8));
        let reached = |note: Note| reach[index(note.channel)];
        match outcome {
            Outcome::Nothing => {}
            Outcome::Expression => self.touch(source),
            Outcome::Pedals => self.move_dampers(&before, now, reached),
            Outcome::ControllersReset => {
                self.move_dampers(&before, now, reached);
                self.express(reached, Expression::Pressure(0.0));
                self.touch(source);
            }
            Outcome::Setup => self.follow_setup(),
            Outcome::SoundOff => self.choke(now, reached),
            Outcome::NotesOff => {
                self.cancel_strum(reached);
                self.keys.forget(&mut self.voices.endings, reached);
                self.voices.change(true, |voice| {
                    reached(voice.owner.note) && voice.let_go(now.time)
                });
            }
        }
        outcome
    }

    /// Follows the pedals. `before` has each channel's sustain and sostenuto as they were.
    fn move_dampers(
        &mut self,
        before: &[(f32, bool); CHANNELS],
        now: Now,
        reached: impl Fn(Note) -> bool,
    ) {
        let channels = &self.channels;
        let change = PedalChange::new(now.time, now.patch[Param::Release], self.rate);
        if before.iter().any(|it| it.0 >= PEDAL_UP) && channels.any_sustain() < PEDAL_UP {
            self.pedal_change = Some(change);
        }
        self.voices.change(true, |voice| {
            let channel = voice.owner.note.channel;
            let (sustain, sostenuto) = before[index(channel)];
            let is_caught = voice.is_held() && !sostenuto;
            voice.latched = channels.sostenuto(channel) && (voice.latched || is_caught);
            if sustain >= PEDAL_UP && channels.sustain(channel) < PEDAL_UP && !voice.latched {
                voice.pedal_change = Some(change);
            }
            reached(voice.owner.note) && !voice.is_held()
        });
    }

    /// Lets go of the chosen voices whose presses are gone. A voice goes back to another press of
    /// its key if there is one, and in Mono and Legato to the last key that is still down.
    fn release(&mut self, now: Now, muted: bool, chosen: impl Fn(Note) -> bool) {
        let is_lifted = |voice: &Voice, keys: &Keys| {
            let Owner { note, source, .. } = voice.owner;
            voice.is_held() && source == Source::Keys && chosen(note) && !keys.holds(note)
        };
        if now.patch.voice_mode() != VoiceMode::Poly && !muted {
            let is_playable = |press: &&Press| pitch_of(&self.intonation, press.note).is_some();
            let held = || self.voices.live().filter(|(_, voice)| voice.is_held());
            let last = self.keys.iter().rfind(is_playable).copied().filter(|last| {
                let returns = |voice: &Voice| {
                    is_lifted(voice, &self.keys) && !voice.owner.note.shares_key_with(last.note)
                };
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
            let note = voice.owner.note;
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
            voice.owner.source == Source::Sequencer
                && played.is_none_or(|(note, _)| note != voice.owner.note)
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
