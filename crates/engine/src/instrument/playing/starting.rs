//! From a stroke to a request for a voice: its pitch, its slide, its phrasing and its place on the neck.

use super::Now;
use super::note_starter::{Glide, NoteStarter};
use super::player::Player;
use super::strokes::Stroke;
use super::voice_factory::NoteRequest;
use crate::instrument::exciter::Technique;
use crate::instrument::voice::{Owner, Segment, Source, Voice};
use crate::params::{Param, VoiceMode};
use crate::performance::channels::{Channels, index};
use crate::performance::{Note, Press};

impl Player {
    /// Plays a press with the present articulation. Returns whether the tuning has a pitch for its key.
    pub(super) fn play(&mut self, press: Press, source: Source, now: Now) -> bool {
        let technique = Technique {
            articulation: self.articulation(press.note.channel, now.patch),
            fingering: None,
        };
        self.make(
            Stroke {
                press,
                source,
                technique,
            },
            now,
        )
    }

    /// Sounds one stroke. The hand finds a place for one that has none. Returns whether its key has a pitch.
    pub(super) fn sound(&mut self, stroke: Stroke, now: Now) -> bool {
        let Stroke {
            press,
            source,
            mut technique,
        } = stroke;
        let note = press.note;
        let Some(stopped) = self.pitch_of(note) else {
            return false;
        };
        let pitch = stopped + technique.semitones();
        let (mut slide, mut glide) = self.slide_to(pitch, note, now);
        let slurred = self.slurred_voice(note, pitch, technique.articulation, now);
        if let Some(voice) = slurred {
            (slide, glide.named) = (
                self.slur_slide(voice, pitch, technique.articulation, now),
                Some(voice.note()),
            );
        }
        let along = slurred
            .or_else(|| self.legato_voice(note, now))
            .and_then(|voice| voice.technique().string());
        technique.fingering = technique
            .fingering
            .or_else(|| self.finger(note, stopped, along, now));

        let request = NoteRequest {
            owner: owner(&press, source, &self.channels),
            velocity: press.velocity,
            slide,
            a4_hertz: self.intonation.a4_hertz(now.patch),
            is_hammer_on: false,
            phrasing: self.phrase(note, pitch, now),
            technique,
        };
        let mut starter = NoteStarter {
            rate: self.rate,
            voices: &mut self.voices,
            factory: &mut self.factory,
            channels: &self.channels,
            modulator: &self.modulator,
            now,
        };
        starter.play(request, glide);
        self.stop_string(note, &technique, now);
        self.stop_passed_notes(now);
        let sounding = self.voices.live().map(|(_, voice)| voice.note().channel);
        self.sending = sounding.fold(0, |set, channel| {
            set | 1 << index(self.channels.leader(channel))
        });
        true
    }

    /// The held voice of a note's line, which Legato slides to it.
    fn legato_voice(&self, note: Note, now: Now) -> Option<&Voice> {
        let line = (now.patch.voice_mode() == VoiceMode::Legato)
            .then(|| self.channels.leader(note.channel))?;
        self.voices
            .live()
            .map(|(_, voice)| voice)
            .rfind(|voice| voice.is_held() && self.channels.leader(voice.note().channel) == line)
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

pub fn owner(press: &Press, source: Source, channels: &Channels) -> Owner {
    Owner {
        note: press.note,
        source,
        touch: channels.own(press.note.channel),
        expressions: press.expressions,
        resisted_bend: 0.0,
        modulated_semitones: 0.0,
    }
}
