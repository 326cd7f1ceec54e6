//! One chunk of all voices.

use std::f32::consts::TAU;

use super::VoicePool;
use crate::dsp::CHUNK;
use crate::instrument::bus::Bus;
use crate::instrument::modal::OnsetContext;
use crate::instrument::voice::driver::Driver;
use crate::instrument::voice::{RenderContext, Voice, tracked_key};
use crate::params::{Param, Patch};
use crate::performance::channels::Channels;

impl VoicePool {
    /// Makes each string as sharp as its swing does.
    fn stretch(&mut self, patch: &Patch, now: u64) {
        let was_stretched = std::mem::take(&mut self.is_stretched);
        for &id in &self.order {
            // A player who bows keeps the note in tune.
            let Some(voice) = self.slots[id].as_mut().filter(|it| !it.is_bowed()) else {
                continue;
            };
            let twang = voice
                .own_patch(patch)
                .as_ref()
                .unwrap_or(patch)
                .fraction(Param::Twang);
            if twang == 0.0 && !was_stretched {
                continue;
            }
            self.is_stretched |= twang > 0.0;
            let is_waiting = !voice.has_sounded() || self.queue.holds(id);
            let share = if is_waiting || voice.is_filling(now) {
                1.0
            } else if let Some(share) = self.modal.share_left(id) {
                share
            } else {
                self.waveguides.amplitude(id) / voice.struck_amplitude().max(1e-9)
            };
            if voice.stretch(twang, share) {
                self.waveguides.invalidate(id);
            }
        }
    }

    fn start_modal(&mut self, patch: &Patch, channels: &Channels) {
        self.queue.take_due(|id, chunks| {
            let Some(voice) = &self.slots[id] else {
                return;
            };
            // The vibration that it meets has gone on turning while it waited.
            let mut onset = *voice.onset();
            let turns = onset.excitation.hertz * (chunks * CHUNK) as f32 / self.rate;
            onset.meets = onset.meets.map(|phase| phase + TAU * turns);
            let own = voice.own_patch(patch);
            let onset_context = OnsetContext {
                onset: &onset,
                key: tracked_key(voice.owner().bent(voice.slide().to, channels)),
                has_octave: voice.has_octave(),
                patch: own.as_ref().unwrap_or(patch),
            };
            self.modal.strike(id, &onset_context);
            self.waveguides.update_now(id);
        });
    }

    /// Adds a chunk to the bus. New notes take their parameters from `onset_patch`.
    pub fn render(&mut self, onset_patch: &Patch, context: &RenderContext, bus: &mut Bus) {
        self.modal.begin_chunk(context.patch, self.was_silent);
        if context.patch[Param::Twang] > 0.0 || self.is_stretched || self.has_offsets {
            let now = context.time - self.span_frames();
            if self.has_new || now.is_multiple_of(self.span_frames()) {
                self.stretch(context.patch, now);
            }
        }
        if std::mem::take(&mut self.has_new) {
            for &id in &self.order {
                let is_voiced = |it: &Voice| {
                    self.modal
                        .takes(it.own_patch(onset_patch).as_ref().unwrap_or(onset_patch))
                };
                if self.slots[id]
                    .as_ref()
                    .is_some_and(|it| !it.has_sounded() && !it.is_bowed() && is_voiced(it))
                {
                    self.queue.push(id);
                }
            }
        }
        if !self.queue.is_empty() {
            self.start_modal(onset_patch, context.channels);
        }
        self.modal.tend_loops(&mut self.waveguides);
        let bowed = self.waveguides.render(
            &mut Driver {
                slots: &mut self.slots,
                modal: &mut self.modal,
                queue: &self.queue,
                context,
                swing: None,
            },
            bus,
        );
        self.modal.radiate(bowed.as_ref(), bus);
        if self.modal.has_notes() {
            self.modal.render(bus);
        }
        while let Some(id) = self.waveguides.pop_silent() {
            self.remove(id);
        }
        self.was_silent = self.is_empty();
        self.has_offsets &= !self.was_silent;
    }
}
