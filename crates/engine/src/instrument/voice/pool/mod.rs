//! The voices and their strings: starting, stealing, fading and ending them.

mod rendering;
mod view;

use fearless_simd::Level;

use super::{Owner, Source, Voice};
use crate::dsp::CHUNK;
use crate::instrument::modal::{ModalLayer, OnsetQueue};
use crate::instrument::waveguide::{MAX_VOICES, Motion, StringParams, VoiceId, Waveguides};
use crate::performance::{Endings, Note};
use crate::sound::SoundTables;
use crate::sound::voicing::KeyTable;

/// The fade of a voice that is stolen or choked.
pub const QUICK_FADE_SECONDS: f32 = 0.012;

/// The most live voices of one key: a hammer's last blow, and two earlier ones.
const MOST_ON_A_KEY: usize = 3;

pub struct VoicePool {
    rate: f32,
    waveguides: Waveguides,
    modal: ModalLayer,
    /// The voices whose voiced notes have yet to start.
    queue: OnsetQueue,
    /// Whether a voice has started since the last chunk.
    has_new: bool,
    /// Whether any voice may be sharp with twang.
    is_stretched: bool,
    /// Whether any voice may have a patch of its own.
    has_offsets: bool,
    /// Whether nothing sounded in the last chunk.
    was_silent: bool,
    endings: Endings,
    slots: Vec<Option<Voice>>,
    /// The slots in use, from the oldest voice on.
    order: Vec<VoiceId>,
    /// The voices whose keys have come up, until the player has followed that.
    released: Vec<VoiceId>,
}

impl VoicePool {
    pub fn new(level: Level, string_params: StringParams, rate: f32) -> Self {
        let waveguides = Waveguides::new(level, string_params, rate);
        Self {
            rate,
            modal: ModalLayer::new(level, string_params, waveguides.span()),
            queue: OnsetQueue::new(),
            has_new: false,
            is_stretched: false,
            has_offsets: false,
            was_silent: true,
            waveguides,
            endings: Endings::new(),
            slots: vec![None; MAX_VOICES],
            released: Vec::with_capacity(MAX_VOICES),
            order: Vec::with_capacity(MAX_VOICES),
        }
    }

    pub fn touch_memory(&mut self) {
        self.waveguides.touch_memory();
        self.modal.touch_memory();
    }

    pub fn clear(&mut self) {
        self.order.drain(..).for_each(|id| self.slots[id] = None);
        self.waveguides.clear();
        self.modal.clear();
        self.queue.clear();
        self.was_silent = true;
        self.endings.let_go_of_all();
    }

    pub fn is_empty(&self) -> bool {
        self.order.is_empty() && !self.modal.is_sounding()
    }

    pub fn set_tables(&mut self, tables: &SoundTables) {
        self.modal.set_tables(tables);
    }

    /// `coupling` runs from 0 to 1.
    pub fn set_build(&mut self, string_params: StringParams, detune_cents: f32, coupling: f32) {
        self.waveguides
            .set_build(string_params, detune_cents, coupling);
        self.modal.set_build(string_params);
        // Resonators and offsets learn of the change only through their voices' controls.
        if self.modal.has_notes() || self.has_offsets {
            self.invalidate_all();
        }
    }

    /// Returns whether that is new.
    pub fn expect_offsets(&mut self) -> bool {
        !std::mem::replace(&mut self.has_offsets, true)
    }

    /// The voice that began last, if it is not fading out.
    pub fn latest(&mut self) -> Option<&mut Voice> {
        self.slots[*self.order.last()?]
            .as_mut()
            .filter(|it| it.is_live())
    }

    pub fn key_table(&self) -> Option<&KeyTable> {
        self.modal.key_table()
    }

    /// A voice's amplitude at the output.
    pub fn level(&self, id: VoiceId) -> f32 {
        self.waveguides.level(id)
    }

    /// Redesigns every voice within a span.
    pub fn invalidate_all(&mut self) {
        self.waveguides.invalidate_all();
    }

    pub fn span_frames(&self) -> u64 {
        u64::from(self.waveguides.span()) * CHUNK as u64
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

    /// The live voices that `chosen` picks from one key. The list borrows nothing.
    pub fn live_ids<F: Fn(&Voice) -> bool>(
        &self,
        chosen: F,
    ) -> impl Iterator<Item = VoiceId> + use<F> {
        let mut ids = self.live().filter(|(_, voice)| chosen(voice));
        let ids: [_; MOST_ON_A_KEY] = std::array::from_fn(|_| ids.next().map(|(id, _)| id));
        ids.into_iter().flatten()
    }

    pub fn get(&self, id: VoiceId) -> Option<&Voice> {
        self.slots[id].as_ref()
    }

    /// How a voice's strings move at the start of the chunk that `now` is in.
    pub fn motion(&mut self, id: VoiceId, now: u64) -> Motion {
        let Some(voice) = &self.slots[id] else {
            return Motion::default();
        };
        let mut motion = Motion::default();
        if voice.has_sounded() {
            motion = match self.modal.motion(id) {
                Some(modal) => Motion {
                    amplitude: modal.amplitude * voice.struck_amplitude(),
                    ..modal
                },
                None => self.waveguides.motion(id),
            };
            motion.amplitude *= voice.presence();
        }
        if voice.is_filling(now) {
            motion.amplitude = voice.amplitude();
        }
        motion
    }

    /// Takes one of the voices whose keys have come up since the last call.
    pub fn pop_released(&mut self) -> Option<VoiceId> {
        self.released.pop()
    }

    /// Counts a note-on, which [`pop_ended`](VoicePool::pop_ended) will answer once.
    pub fn await_end(&mut self, note: Note) {
        self.endings.begin(note);
    }

    /// Notes that a key has let go of a note, which has ended if no voice sounds for it.
    pub fn key_lifted(&mut self, note: Note) {
        self.endings.let_go(note);
    }

    /// Takes one of the notes that no voice sounds for, and that `pressed` does not list.
    pub fn pop_ended<I: Iterator<Item = Note>>(&mut self, pressed: impl Fn() -> I) -> Option<Note> {
        self.endings.pop(|| {
            let voices = self.order.iter().flat_map(|id| &self.slots[*id]);
            let played = voices.filter(|voice| voice.source() == Source::Keys);
            pressed().chain(played.map(|voice| voice.note()))
        })
    }

    /// Lets `change` alter a voice, and redesigns it at once.
    pub fn change_one(&mut self, id: VoiceId, change: impl FnOnce(&mut Voice)) {
        self.alter(id, change);
        self.waveguides.update_now(id);
    }

    /// Every change of a voice passes here, so that a note which loses its voice is not overlooked.
    #[inline]
    fn alter<T>(&mut self, id: VoiceId, change: impl FnOnce(&mut Voice) -> T) -> Option<T> {
        let voice = self.slots[id].as_mut()?;
        let Owner { note, source, .. } = *voice.owner();
        let was_held = voice.is_held();
        let result = change(voice);
        if was_held && !voice.is_held() {
            self.released.push(id);
        }
        if (note, source) != (voice.note(), voice.source()) {
            self.endings.let_go(note);
        }
        Some(result)
    }

    /// Lets `revise` alter the voices that have not sounded yet, their kind of string included.
    pub fn revise_unsounded(&mut self, mut revise: impl FnMut(&mut Voice)) {
        for &id in &self.order {
            if let Some(voice) = self.slots[id].as_mut().filter(|it| !it.has_sounded()) {
                let kind = voice.onset().kind;
                revise(voice);
                if voice.onset().kind != kind {
                    self.waveguides.remove(id);
                    self.waveguides.add(id, voice.onset().kind);
                }
            }
        }
    }

    /// Lets `change` alter each live voice, and redesigns those for which it returns true: at once
    /// if `urgent`, and otherwise within a span.
    pub fn change(&mut self, urgent: bool, mut change: impl FnMut(&mut Voice) -> bool) {
        for index in 0..self.order.len() {
            let id = self.order[index];
            if self.alter(id, |voice| voice.is_live() && change(voice)) == Some(true) {
                if urgent {
                    self.waveguides.update_now(id)
                } else {
                    self.waveguides.invalidate(id)
                }
            }
        }
    }

    /// Starts a voice. If fading and extra ones have used up the strings, the faintest is cut off.
    pub fn start(&mut self, voice: Voice) {
        let kind = voice.onset().kind;
        while self.order.len() == MAX_VOICES || !self.waveguides.has_room_for(kind) {
            let spare = self
                .all()
                .filter(|(_, voice)| !voice.is_live() || voice.is_extra());
            let faintest = spare.min_by_key(|(id, _)| self.waveguides.level(*id).to_bits());
            self.remove(faintest.map_or(self.order[0], |(id, _)| id));
        }
        if let Some(id) = self.slots.iter().position(Option::is_none) {
            self.slots[id] = Some(voice);
            self.order.push(id);
            self.waveguides.add(id, kind);
            self.has_new = true;
        }
    }

    /// Takes a voice from its key, and ends its sound over `seconds`.
    pub fn fade(&mut self, id: VoiceId, now: u64, seconds: f32) {
        let Some(voice) = &mut self.slots[id] else {
            return;
        };
        if !voice.has_sounded() {
            return self.remove(id);
        }
        voice.fade_out(now, seconds * self.rate);
        self.waveguides.update_now(id);
    }

    fn fade_all(&mut self, now: u64, seconds: f32, chosen: impl Fn(&Voice) -> bool) {
        for index in (0..self.order.len()).rev() {
            let id = self.order[index];
            if self.slots[id].as_ref().is_some_and(&chosen) {
                self.fade(id, now, seconds);
            }
        }
    }

    /// Fades out the live voices that `chosen` picks.
    pub fn fade_live(&mut self, now: u64, seconds: f32, chosen: impl Fn(&Voice) -> bool) {
        self.fade_all(now, seconds, |voice| voice.is_live() && chosen(voice));
    }

    /// Quickly fades out the voices that `chosen` picks, also those that are fading more slowly.
    pub fn silence(&mut self, now: u64, chosen: impl Fn(&Voice) -> bool) {
        self.fade_all(now, QUICK_FADE_SECONDS, chosen);
    }

    /// Steals notes until at most `most` are live: the faintest released one, or else the oldest.
    pub fn thin_to(&mut self, most: usize, now: u64) {
        let counts = |(_, voice): &(VoiceId, &Voice)| !voice.is_extra();
        for _ in most..self.live().filter(counts).count() {
            let notes = || self.live().filter(counts);
            let released = notes().filter(|(_, voice)| !voice.is_held());
            let faintest = released.min_by_key(|(id, _)| self.waveguides.level(*id).to_bits());
            if let Some((_, voice)) = faintest.or_else(|| notes().next()) {
                let note = voice.note();
                self.fade_live(now, QUICK_FADE_SECONDS, |voice| voice.is_on_key_of(note));
            }
        }
    }

    fn remove(&mut self, id: VoiceId) {
        if let Some(voice) = self.slots[id].take() {
            self.endings.let_go(voice.note());
            self.order.retain(|other| *other != id);
            self.modal.remove(id);
            self.queue.remove(id);
            self.waveguides.remove(id);
        }
    }
}
