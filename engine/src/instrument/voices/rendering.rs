//! One chunk of all voices.

use std::f32::consts::TAU;

use super::Voices;
use crate::dsp::{CHUNK, Stereo};
use crate::instrument::hands::Playing;
use crate::instrument::voice::{Moment, tracked_key};
use crate::instrument::voiced::Struck;
use crate::patch::{Param, Patch};
use crate::performance::channels::Channels;

impl Voices {
    /// Makes each string as sharp as its swing does.
    fn stretch(&mut self, twang: f32, now: u64) {
        self.is_stretched = twang > 0.0;
        for &id in &self.order {
            // A player who bows keeps the note in tune.
            let Some(voice) = self.slots[id].as_mut().filter(|it| !it.is_bowed()) else {
                continue;
            };
            let is_waiting = !voice.has_sounded() || self.queue.holds(id);
            let share = if is_waiting || voice.is_filling(now) {
                1.0
            } else if let Some(share) = self.voiced.share_left(id) {
                share
            } else {
                self.bank.amplitude(id) / voice.struck_amplitude().max(1e-9)
            };
            if voice.stretch(twang, share) {
                self.bank.stir(id);
            }
        }
    }

    fn start_voiced(&mut self, patch: &Patch, channels: &Channels) {
        self.queue.take_due(|id, chunks| {
            let Some(voice) = &self.slots[id] else {
                return;
            };
            // The vibration that it meets has gone on turning while it waited.
            let mut blow = *voice.blow();
            let turns = blow.strike.hertz * (chunks * CHUNK) as f32 / self.rate;
            blow.meets = blow.meets.map(|phase| phase + TAU * turns);
            let struck = Struck {
                blow: &blow,
                key: tracked_key(voice.owner().bent(voice.slide().to, channels)),
                has_octave: voice.has_octave(),
                patch,
            };
            self.voiced.strike(id, &struck);
            self.bank.hurry(id);
        });
    }

    /// Adds a chunk to the mid and side channels. New notes take their controls from `struck_with`.
    pub fn render(&mut self, struck_with: &Patch, moment: &Moment, bus: &mut Stereo) {
        self.voiced.begin_chunk(moment.patch, self.was_silent);
        let twang = moment.patch.fraction(Param::Twang);
        if twang > 0.0 || self.is_stretched {
            let now = moment.time - self.span_frames();
            if self.has_new || now.is_multiple_of(self.span_frames()) {
                self.stretch(twang, now);
            }
        }
        if std::mem::take(&mut self.has_new) && self.voiced.takes(struck_with) {
            for &id in &self.order {
                if self.slots[id]
                    .as_ref()
                    .is_some_and(|it| !it.has_sounded() && !it.is_bowed())
                {
                    self.queue.push(id);
                }
            }
        }
        if !self.queue.is_empty() {
            self.start_voiced(struck_with, moment.channels);
        }
        for (id, floor) in self.voiced.loop_floors() {
            self.bank.end_loops_below(id, floor);
        }
        for (id, amplitude) in self.voiced.amplitudes() {
            self.bank.include(id, amplitude);
        }
        let bowed = self.bank.render(
            &mut Playing {
                slots: &mut self.slots,
                voiced: &mut self.voiced,
                queue: &self.queue,
                moment,
                swing: None,
            },
            bus,
        );
        self.voiced.radiate(bowed.as_ref(), bus);
        if self.voiced.has_notes() {
            self.voiced.render(bus);
        }
        while let Some(id) = self.bank.pop_silent() {
            self.remove(id);
        }
        self.was_silent = self.is_empty();
    }
}
