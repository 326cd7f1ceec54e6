//! From keys, pedals and wheels to voices.

use super::channels::{Channels, Effect};
use super::keys::{Key, Keys};
use super::striker::Striker;
use crate::instrument::voice::{Segment, Source, Voice};
use crate::instrument::voices::{QUICK_FADE_SECONDS, Voices};
use crate::patch::{Exciter, KeyPitches, Param, Patch, VoiceMode};
use crate::performance::{Event, Note, NoteFilter};

/// The fade of a string that is struck again. A finger stops it before it plucks; a hammer does
/// not, so there the old sound gives way slowly.
const REPLUCK_SECONDS: f32 = 0.02;
const RESTRIKE_SECONDS: f32 = 0.12;

/// When an event happens.
#[derive(Clone, Copy)]
pub struct Now<'a> {
    /// In frames since the last reset.
    pub time: u64,
    pub patch: &'a Patch,
}

pub struct Player {
    rate: f32,
    pub voices: Voices,
    pub keys: Keys,
    pub channels: Channels,
    pub striker: Striker,
    pitches: KeyPitches,
}

impl Player {
    pub fn new(voices: Voices, patch: &Patch, rate: f32) -> Self {
        Self {
            rate,
            striker: Striker::new(rate, voices.span_frames() as f32 / rate),
            voices,
            keys: Keys::new(),
            channels: Channels::new(patch.is_on(Param::Mpe), patch[Param::BendRange]),
            pitches: KeyPitches::default(),
        }
    }

    pub fn reset(&mut self) {
        self.voices.clear();
        self.keys.clear();
        self.striker.reset();
    }

    /// Ringing notes move to their keys' new pitches.
    pub fn set_pitches(&mut self, pitches: &KeyPitches) {
        self.pitches = *pitches;
        self.voices.change(false, |voice| {
            voice.slide.to = pitches.get(voice.note.key).map_or(voice.slide.to, playable);
            true
        });
    }

    /// Follows a new value of a parameter that changes what the controllers mean.
    pub fn follow(&mut self, param: Param, now: Now) {
        match param {
            Param::Mpe => self.channels.set_mpe(now.patch.is_on(Param::Mpe)),
            Param::BendRange => self.channels.set_bend_range(now.patch[Param::BendRange]),
            Param::Polyphony => {
                return self
                    .voices
                    .thin_to(now.patch[Param::Polyphony] as usize, now.time);
            }
            _ => return,
        }
        let channels = &self.channels;
        self.voices.change(false, |voice| {
            voice.latched &= channels.sostenuto(voice.note.channel);
            if voice.held || param == Param::Mpe {
                voice.touch = channels.own(voice.note.channel);
            }
            true
        });
    }

    /// With `muted`, keys are noted but not played. Returns what a control change asked for.
    pub fn handle(&mut self, event: Event, now: Now, muted: bool) -> Effect {
        match event {
            Event::NoteOn { note, velocity } => {
                // No velocity at all is a release, as in MIDI.
                if velocity.is_nan() || velocity <= 0.0 {
                    self.release(now, muted, |other| {
                        NoteFilter {
                            id: None,
                            ..note.into()
                        }
                        .matches(other)
                    });
                    self.voices.endings.push(note);
                } else {
                    self.keys
                        .press(note, velocity.min(1.0), &mut self.voices.endings);
                    if !muted {
                        self.play(
                            Key {
                                note,
                                velocity: velocity.min(1.0),
                                unreported: true,
                            },
                            Source::Keys,
                            now,
                        );
                    }
                }
            }
            Event::NoteOff(filter) => self.release(now, muted, |note| filter.matches(note)),
            Event::Choke(filter) => {
                self.keys
                    .lift(&mut self.voices.endings, |note| filter.matches(note));
                self.voices
                    .silence(now.time, |voice| filter.matches(voice.note));
            }
            Event::Expression(filter, expression) => self.voices.change(false, |voice| {
                let chosen = voice.source == Source::Keys && filter.matches(voice.note);
                if chosen {
                    voice.express(expression);
                }
                chosen
            }),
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
            Event::Bend { .. }
            | Event::Pressure { .. }
            | Event::PluckResonator(_)
            | Event::Reset => {}
        }
        Effect::None
    }

    /// Gives the voices that `source` reaches their channels' controllers.
    fn touch(&mut self, source: u8) {
        let channels = &self.channels;
        self.voices.change(false, |voice| {
            if voice.held {
                voice.touch = channels.own(voice.note.channel);
            }
            channels.reaches(source, voice.note.channel)
        });
    }

    fn control(&mut self, source: u8, (number, value): (u8, u8), now: Now) -> Effect {
        let was_latching: [bool; 17] =
            std::array::from_fn(|channel| self.channels.sostenuto(channel as u8));
        let effect = self.channels.control(source, number, value);
        let channels = &self.channels;
        let reached = |note: Note| channels.reaches(source, note.channel);
        match effect {
            Effect::None => {}
            Effect::Expression => self.touch(source),
            Effect::Pedals => {
                self.voices.change(true, |voice| {
                    let channel = voice.note.channel;
                    let caught =
                        voice.held && was_latching.get(usize::from(channel)) == Some(&false);
                    voice.latched = channels.sostenuto(channel) && (voice.latched || caught);
                    reached(voice.note) && !voice.held
                });
                self.touch(source);
            }
            Effect::SoundOff => {
                self.keys.lift(&mut self.voices.endings, reached);
                self.voices.silence(now.time, |voice| reached(voice.note));
            }
            Effect::NotesOff => {
                self.keys.lift(&mut self.voices.endings, reached);
                self.voices.change(true, |voice| {
                    reached(voice.note) && std::mem::take(&mut voice.held)
                });
            }
        }
        effect
    }

    /// Lifts keys. In Mono and Legato, the voice returns to the last key that is still down.
    fn release(&mut self, now: Now, muted: bool, chosen: impl Fn(Note) -> bool) {
        self.keys.lift(&mut self.voices.endings, &chosen);
        let lifted =
            |voice: &Voice| voice.held && voice.source == Source::Keys && chosen(voice.note);
        let returning = now.patch.voice_mode() != VoiceMode::Poly
            && !muted
            && self.voices.live().any(|(_, voice)| lifted(voice))
            && self
                .voices
                .live()
                .all(|(_, voice)| lifted(voice) || !voice.held);
        if let Some(key) = self.keys.last().filter(|_| returning) {
            self.play(key, Source::Keys, now);
        }
        self.voices.change(true, |voice| {
            lifted(voice) && std::mem::take(&mut voice.held)
        });
    }

    /// Ends the sequencer's last note and plays its next, if that is no rest.
    pub fn play_step(&mut self, step: Option<(Note, f32)>, now: Now) {
        let played = step.is_some_and(|(note, velocity)| {
            self.play(
                Key {
                    note,
                    velocity,
                    unreported: false,
                },
                Source::Sequencer,
                now,
            )
        });
        let newest = self
            .voices
            .live()
            .next_back()
            .filter(|_| played)
            .map(|(_, voice)| voice.serial);
        self.voices.change(true, |voice| {
            voice.source == Source::Sequencer
                && Some(voice.serial) != newest
                && std::mem::take(&mut voice.held)
        });
    }

    /// Sounds a key. Returns whether the tuning has a pitch for it.
    fn play(&mut self, key: Key, source: Source, now: Now) -> bool {
        let Some(pitch) = self.pitches.get(key.note.key).map(playable) else {
            return false;
        };
        let (patch, note) = (now.patch, key.note);
        let mode = patch.voice_mode();
        let same_string =
            |voice: &Voice| (voice.note.channel, voice.note.key) == (note.channel, note.key);
        let earlier = self
            .voices
            .live()
            .rev()
            .find(|(_, voice)| mode != VoiceMode::Poly || same_string(voice));
        let (mut slide, mut latched) = (Segment::steady(pitch), false);
        if source == Source::Keys
            && let Some(down) = self.keys.find_mut(note)
        {
            down.unreported = false;
        }

        if let Some((id, _)) = earlier
            && let Some(voice) = self.voices.get_mut(id)
        {
            latched = voice.latched && same_string(voice);
            // A key that stays down may get its voice back, so its note has not ended.
            if voice.note != note
                && let Some(down) = self.keys.find_mut(voice.note)
            {
                down.unreported |= std::mem::take(&mut voice.unreported);
            }
            // A string that is already damped is no place to glide from.
            if mode != VoiceMode::Poly && voice.has_sounded() && voice.lift(&self.channels) > 0.5 {
                slide = Segment {
                    from: voice.slide.at(now.time),
                    to: pitch,
                    start: now.time,
                    frames: patch[Param::Glide] * self.rate,
                };
            }
            if mode == VoiceMode::Legato && voice.held && voice.has_sounded() && !same_string(voice)
            {
                let ended =
                    std::mem::replace(&mut voice.unreported, key.unreported).then_some(voice.note);
                voice.pass_to(note, source, slide, self.channels.own(note.channel));
                ended
                    .into_iter()
                    .for_each(|note| self.voices.endings.push(note));
                self.voices.bank.hurry(id);
                return true;
            }
            let seconds = match (mode, patch.exciter()) {
                (VoiceMode::Poly, Exciter::Hammer) => RESTRIKE_SECONDS,
                (VoiceMode::Poly, _) => REPLUCK_SECONDS,
                _ => QUICK_FADE_SECONDS,
            };
            self.voices.fade(id, now.time, seconds);
        }

        let most = if mode == VoiceMode::Poly {
            patch[Param::Polyphony] as usize
        } else {
            1
        };
        self.voices.thin_to(most - 1, now.time);
        let (mut voice, kind) = self.striker.strike(key, source, slide, &self.channels, now);
        voice.latched = latched;
        self.voices.start(voice, kind);
        true
    }
}

/// A tuning's pitch, kept where glides and key tracking stay finite. The bank clamps further.
fn playable(pitch: f64) -> f32 {
    pitch.clamp(-24.0, 160.0) as f32
}
