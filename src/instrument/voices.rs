//! The voices and their strings: starting, stealing, fading and ending them.

use std::collections::VecDeque;

use fearless_simd::Level;

use super::bank::{Bank, Hands, Kind, MAX_VOICES, Material, Pose, StringNow, VoiceId};
use super::voice::{Moment, Segment, Voice};
use crate::dsp::{CHUNK, Chunk, Stereo};
use crate::patch::Patch;
use crate::performance::Note;

/// The fade of a voice that is stolen or choked.
pub const QUICK_FADE_SECONDS: f32 = 0.012;

/// More than the events that a host sends in one block.
const MOST_ENDINGS: usize = 16384;

/// Notes whose end the host has yet to be told.
pub struct Endings(VecDeque<Note>);

impl Endings {
    pub fn push(&mut self, note: Note) {
        if note.channel < Note::EDITOR_CHANNEL && self.0.len() < MOST_ENDINGS {
            self.0.push_back(note);
        }
    }

    pub fn pop(&mut self) -> Option<Note> {
        self.0.pop_front()
    }
}

pub struct Voices {
    rate: f32,
    pub bank: Bank,
    pub endings: Endings,
    slots: Vec<Option<Voice>>,
    /// The slots in use, from the oldest voice on.
    order: Vec<VoiceId>,
}

impl Voices {
    pub fn new(level: Level, material: Material, rate: f32) -> Self {
        Self {
            rate,
            bank: Bank::new(level, material, rate),
            endings: Endings(VecDeque::with_capacity(MOST_ENDINGS)),
            slots: vec![None; MAX_VOICES],
            order: Vec::with_capacity(MAX_VOICES),
        }
    }

    pub fn clear(&mut self) {
        self.order.drain(..).for_each(|id| self.slots[id] = None);
        self.bank.clear();
        self.endings.0.clear();
    }

    pub fn is_empty(&self) -> bool {
        self.order.is_empty()
    }

    pub fn span_frames(&self) -> u64 {
        u64::from(self.bank.span()) * CHUNK as u64
    }

    fn all(&self) -> impl DoubleEndedIterator<Item = (VoiceId, &Voice)> {
        self.order
            .iter()
            .filter_map(|id| Some((*id, self.slots[*id].as_ref()?)))
    }

    /// The voices that are not fading out, from the oldest on.
    pub fn live(&self) -> impl DoubleEndedIterator<Item = (VoiceId, &Voice)> {
        self.all().filter(|(_, voice)| voice.is_live())
    }

    pub fn get_mut(&mut self, id: VoiceId) -> Option<&mut Voice> {
        self.slots[id].as_mut()
    }

    /// Lets `change` alter each live voice, and redesigns those for which it returns true: at once
    /// if `urgent`, and otherwise within a span.
    pub fn change(&mut self, urgent: bool, mut change: impl FnMut(&mut Voice) -> bool) {
        for &id in &self.order {
            if self.slots[id]
                .as_mut()
                .is_some_and(|voice| voice.is_live() && change(voice))
            {
                if urgent {
                    self.bank.hurry(id)
                } else {
                    self.bank.stir(id)
                }
            }
        }
    }

    /// Starts a voice. If the fading ones have used up the strings, the faintest is cut off.
    pub fn start(&mut self, voice: Voice, kind: Kind) {
        while self.order.len() == MAX_VOICES || !self.bank.has_room_for(kind) {
            let fading = self.all().filter(|(_, voice)| !voice.is_live());
            let faintest = fading.min_by_key(|(id, _)| self.bank.level(*id).to_bits());
            self.remove(faintest.map_or(self.order[0], |(id, _)| id));
        }
        if let Some(id) = self.slots.iter().position(Option::is_none) {
            self.slots[id] = Some(voice);
            self.order.push(id);
            self.bank.add(id, kind);
        }
    }

    /// Ends a voice's note now, and its sound over `seconds`.
    pub fn fade(&mut self, id: VoiceId, now: u64, seconds: f32) {
        let Some(voice) = &mut self.slots[id] else {
            return;
        };
        if !voice.has_sounded() {
            return self.remove(id);
        }
        if std::mem::take(&mut voice.unreported) {
            self.endings.push(voice.note);
        }
        let (from, frames) = (
            voice.fade.map_or(1.0, |fade| fade.at(now)),
            seconds * self.rate,
        );
        if voice
            .fade
            .is_none_or(|fade| (now - fade.start) as f32 + frames < fade.frames)
        {
            voice.fade = Some(Segment {
                from,
                to: 0.0,
                start: now,
                frames,
            });
        }
        self.bank.hurry(id);
    }

    /// Fades out the voices that `chosen` picks, also those that are fading more slowly.
    pub fn silence(&mut self, now: u64, chosen: impl Fn(&Voice) -> bool) {
        for index in (0..self.order.len()).rev() {
            let id = self.order[index];
            if self.slots[id].as_ref().is_some_and(&chosen) {
                self.fade(id, now, QUICK_FADE_SECONDS);
            }
        }
    }

    /// Steals voices until at most `most` are live: the faintest released one, or else the oldest.
    pub fn thin_to(&mut self, most: usize, now: u64) {
        for _ in most..self.live().count() {
            let released = self.live().filter(|(_, voice)| !voice.held);
            let faintest = released.min_by_key(|(id, _)| self.bank.level(*id).to_bits());
            if let Some((id, _)) = faintest.or_else(|| self.live().next()) {
                self.fade(id, now, QUICK_FADE_SECONDS);
            }
        }
    }

    fn remove(&mut self, id: VoiceId) {
        if let Some(voice) = self.slots[id].take() {
            if voice.unreported {
                self.endings.push(voice.note);
            }
            self.order.retain(|other| *other != id);
            self.bank.remove(id);
        }
    }

    /// Adds a chunk to the mid and side channels.
    pub fn render(&mut self, patch: &Patch, moment: &Moment, bus: &mut Stereo) {
        self.bank.render(
            &mut Playing {
                slots: &mut self.slots,
                patch,
                moment,
                swing: None,
            },
            bus,
        );
        while let Some(id) = self.bank.pop_silent() {
            self.remove(id);
        }
    }
}

struct Playing<'a> {
    slots: &'a mut [Option<Voice>],
    patch: &'a Patch,
    moment: &'a Moment<'a>,
    /// The vibrato in this chunk, once a pose has needed it.
    swing: Option<f32>,
}

impl Hands for Playing<'_> {
    fn pose(&mut self, voices: &[VoiceId], poses: &mut [Pose]) -> bool {
        let (mut any_moves, (depth, angle)) = (false, self.moment.vibrato);
        let swing = *self.swing.get_or_insert_with(|| depth * angle.sin());
        for (id, pose) in voices.iter().zip(poses) {
            if let Some(voice) = &mut self.slots[*id] {
                let moves;
                (*pose, moves) = voice.pose(self.moment, swing);
                any_moves |= moves;
            }
        }
        any_moves
    }

    fn drive(&mut self, voice: VoiceId, strings: &[StringNow], force: &mut [Chunk]) -> bool {
        self.slots[voice].as_mut().is_some_and(|voice| {
            let key_down = voice.held && voice.is_live();
            voice.exciter.render(self.patch, key_down, strings, force)
        })
    }
}
