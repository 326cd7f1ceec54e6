//! The resonator on its own, as it is inserted on a track: fed in blocks of any length.

use fearless_simd::Level;

use super::Resonator;
use crate::dsp::{CHUNK, chunks_in};
use crate::params::{Param, Patch};
use crate::performance::controller::ALL_SOUND_OFF;
use crate::performance::{
    Endings, Event, Note, Retuning, SMOOTHING_SECONDS, SmoothedPatch, Transport, View,
};

pub struct Insert {
    resonator: Resonator,
    bypassed: bool,
    is_host_playing: bool,
    smoothed: SmoothedPatch,
    endings: Endings,
    /// The next frame's place in its chunk.
    place: usize,
    /// Whether no frame has passed since the last reset.
    fresh: bool,
}

impl Insert {
    pub fn new(level: Level, rate: f32, patch: &Patch) -> Self {
        let smoothed = SmoothedPatch::new(patch, chunks_in(SMOOTHING_SECONDS, rate));
        Self {
            resonator: Resonator::new(level, rate),
            bypassed: false,
            is_host_playing: false,
            smoothed,
            endings: Endings::new(),
            place: 0,
            fresh: true,
        }
    }

    pub fn resonator(&mut self) -> &mut Resonator {
        &mut self.resonator
    }

    pub fn reset(&mut self) {
        self.resonator.reset();
        self.smoothed.touch_all();
        (self.place, self.fresh) = (0, true);
    }

    pub fn set(&mut self, param: Param, value: f32) {
        if self.smoothed.set(param, value) {
            self.resonator.follow(param);
        }
    }

    pub fn set_bypass(&mut self, bypassed: bool) {
        self.bypassed = bypassed;
    }

    pub fn set_mono(&mut self, mono: bool) {
        self.resonator.set_mono(mono);
    }

    pub fn retune(&mut self, retuning: Retuning) {
        self.resonator.retune(retuning);
    }

    pub fn set_transport(&mut self, transport: Option<Transport>) {
        let is_playing = transport.is_some_and(|transport| transport.playing);
        if std::mem::replace(&mut self.is_host_playing, is_playing) && !is_playing {
            self.resonator.forget_doubtful_presses();
        }
    }

    /// Fades the tail out.
    pub fn fade_out(&mut self) {
        self.resonator.fade_out();
    }

    pub fn is_sounding(&self) -> bool {
        self.resonator.is_sounding()
    }

    pub fn handle(&mut self, event: Event) {
        self.resonator.handle(event, &self.smoothed.target);
        match event {
            // A key only tunes the strings, so its note is over as soon as it has begun.
            Event::NoteOn { note, .. } => {
                self.endings.begin(note);
                self.endings.let_go(note);
            }
            Event::Reset
            | Event::Controller {
                number: ALL_SOUND_OFF,
                ..
            } => self.resonator.fade_out(),
            _ => {}
        }
    }

    pub fn pop_ended(&mut self) -> Option<Note> {
        self.endings.pop(std::iter::empty)
    }

    pub fn fill_view(&mut self, view: &mut View) {
        self.resonator.fill_view(&self.smoothed, view);
    }

    pub fn process(&mut self, left: &mut [f32], right: &mut [f32]) {
        let mut done = 0;
        while done < left.len() {
            if self.place == 0 {
                let at_once = std::mem::take(&mut self.fresh);
                self.smoothed.advance(at_once);
                self.resonator
                    .begin_chunk(&self.smoothed, !self.bypassed, at_once);
            }
            let end = left.len().min(done + CHUNK - self.place);
            self.resonator.process(
                &self.smoothed,
                self.place,
                &mut left[done..end],
                &mut right[done..end],
            );
            self.place = (self.place + end - done) % CHUNK;
            done = end;
        }
    }
}
