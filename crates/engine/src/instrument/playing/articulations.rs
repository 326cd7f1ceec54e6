//! The articulation of the next note, the key switches that choose it, and the note that a slur goes on from.

use super::Now;
use super::player::Player;
use super::strokes::Direction;
use crate::instrument::voice::{Segment, Source, Voice};
use crate::params::{Articulation, Param, Patch};
use crate::performance::{Event, KeySwitch, Note, Press};

/// A note that began this recently belongs to the same chord, and is not slurred from.
const CHORD_SECONDS: f32 = 0.035;
/// A finger comes down, or is pulled off, in this time.
const SLUR_SECONDS: f32 = 0.006;
/// A slide takes the time of `glide`, and as long again for so many semitones.
const SLIDE_SEMITONES: f32 = 3.0;

impl Player {
    /// The last switch that is held decides, then CC 68, and then the parameter.
    pub(super) fn articulation(&self, channel: u8, patch: &Patch) -> Articulation {
        let held =
            self.switches
                .iter()
                .rev()
                .find_map(|press| match KeySwitch::on_key(press.note.key)? {
                    KeySwitch::Hold(articulation) => Some(articulation),
                    _ => None,
                });
        held.or(self
            .channels
            .has_legato(channel)
            .then_some(Articulation::Slur))
            .unwrap_or(patch.articulation())
    }

    /// Follows an event if it concerns the key switches. Returns whether nothing else is to see it.
    pub fn switch(&mut self, event: Event, now: Now) -> bool {
        match event {
            Event::NoteOn { note, velocity } if now.patch.is_on(Param::KeySwitches) => {
                let Some(switch) = KeySwitch::on_key(note.key) else {
                    return false;
                };
                let press = Self::press(note, velocity, now.patch);
                self.voices.await_end(note);
                if let Some(oldest) = self.switches.press(press) {
                    self.voices.key_lifted(oldest);
                }
                match switch {
                    KeySwitch::Upstroke => self.ask_for_strum(Direction::Up, press.velocity, now),
                    KeySwitch::Downstroke => {
                        self.ask_for_strum(Direction::Down, press.velocity, now)
                    }
                    KeySwitch::Hold(_) => self.rearticulate(now),
                }
                true
            }
            Event::NoteOff(filter, _)
                if self.switches.iter().any(|press| filter.matches(press.note)) =>
            {
                self.switches
                    .answer(filter, |note| self.voices.key_lifted(note));
                self.rearticulate(now);
                filter.names_a_note()
            }
            _ => false,
        }
    }

    /// Plays anew the keys that came at this very frame. A quantized clip puts a switch on its note's tick, in either order.
    fn rearticulate(&mut self, now: Now) {
        for place in 0..self.keys.iter().count() {
            let Some(&press) = self.keys.iter().nth(place) else {
                break;
            };
            let articulation = self.articulation(press.note.channel, now.patch);
            let is_early = |voice: &Voice| {
                voice.note() == press.note
                    && voice.source() == Source::Keys
                    && voice.onset().time == now.time
                    && !voice.onset().is_hammer_on
                    && voice.technique().articulation != articulation
            };
            if self.voices.live().any(|(_, voice)| is_early(voice)) {
                self.voices.fade_live(now.time, 0.0, is_early);
                self.play(press, Source::Keys, now);
            }
        }
    }

    /// The held voice whose string a Slur or a Slide takes over: the nearest in pitch, and of two the later.
    pub(super) fn slurred_voice(
        &self,
        note: Note,
        pitch: f32,
        articulation: Articulation,
        now: Now,
    ) -> Option<&Voice> {
        if !matches!(articulation, Articulation::Slur | Articulation::Slide) {
            return None;
        }
        let line = self.channels.leader(note.channel);
        let held = self
            .voices
            .live()
            .rev()
            .map(|(_, voice)| voice)
            .filter(|voice| {
                let is_earlier =
                    (now.time - voice.slide().start) as f32 > CHORD_SECONDS * self.rate;
                voice.is_held()
                    && voice.rings()
                    && is_earlier
                    && self.channels.leader(voice.note().channel) == line
            });
        let distance = |voice: &Voice| (voice.slide().to - pitch).abs();
        held.min_by(|a, b| distance(a).total_cmp(&distance(b)))
            .filter(|voice| voice.note().key != note.key)
    }

    /// The way of a slurred voice's pitch to its new note.
    pub(super) fn slur_slide(
        &self,
        voice: &Voice,
        pitch: f32,
        articulation: Articulation,
        now: Now,
    ) -> Segment {
        let from = voice.slide().at(now.time);
        let seconds = match articulation {
            Articulation::Slide => {
                now.patch[Param::Glide] * (1.0 + (pitch - from).abs() / SLIDE_SEMITONES)
            }
            _ => SLUR_SECONDS,
        };
        Segment {
            from,
            to: pitch,
            start: now.time,
            frames: seconds * self.rate,
        }
    }

    /// The press that a slurred voice goes back to when its own key comes up, as in a trill: the last of its line
    /// that has lost its string.
    pub(super) fn press_to_pull_off_to(&self, lifted: &Voice, now: Now) -> Option<Press> {
        let is_slurred = matches!(
            lifted.technique().articulation,
            Articulation::Slur | Articulation::Slide
        );
        let line = self.channels.leader(lifted.note().channel);
        let has_voice = |note: Note| {
            self.voices
                .live()
                .any(|(_, voice)| voice.is_on_key_of(note))
        };
        let has_time = (now.time - lifted.slide().start) as f32 > CHORD_SECONDS * self.rate;
        let waiting = self.keys.iter().rfind(|press| {
            self.channels.leader(press.note.channel) == line && !has_voice(press.note)
        });
        waiting.copied().filter(|_| is_slurred && has_time)
    }
}
