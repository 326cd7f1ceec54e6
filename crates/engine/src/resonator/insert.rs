//! The resonator on its own, as it is inserted on a track: fed in blocks of any length.

use fearless_simd::Level;

use super::Resonator;
use crate::dsp::noise::Noise;
use crate::dsp::{CHUNK, chunks_in};
use crate::modulation::Modulator;
use crate::params::{Mode, Param, Patch};
use crate::performance::controller::ALL_SOUND_OFF;
use crate::performance::{
    Endings, Event, Note, Retuning, SMOOTHING_SECONDS, SmoothedPatch, Transport, View,
};
use crate::sound::Routes;

pub struct Insert {
    resonator: Resonator,
    bypassed: bool,
    is_host_playing: bool,
    smoothed: SmoothedPatch,
    endings: Endings,
    modulator: Modulator,
    /// Frames since the last reset.
    time: u64,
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
            modulator: Modulator::new(Mode::Effect, rate),
            time: 0,
            fresh: true,
        }
    }

    pub fn resonator(&mut self) -> &mut Resonator {
        &mut self.resonator
    }

    pub fn reset(&mut self) {
        self.resonator.reset();
        self.smoothed.touch_all();
        self.modulator.reset();
        (self.time, self.fresh) = (0, true);
        self.modulate();
    }

    fn modulate(&mut self) {
        self.resonator
            .transpose(self.modulator.apply(&mut self.smoothed, self.time));
    }

    pub fn set_routes(&mut self, routes: Routes) {
        if self.modulator.set_routes(routes) {
            self.modulate();
        }
    }

    pub fn set(&mut self, param: Param, value: f32) {
        if self.smoothed.set(param, value) {
            self.resonator.follow(param);
            if self.modulator.has_routes() {
                self.modulate();
            }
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
        self.modulator.set_transport(transport, self.time);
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
            Event::NoteOn { note, velocity } => {
                self.modulator.latest = self.modulator.begin_note(
                    self.time,
                    (note.key, velocity),
                    Noise::new(self.time as u32),
                );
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
        view.sources = (self.modulator.has_routes() && self.is_sounding())
            .then(|| self.modulator.values(self.time, &self.smoothed.now));
    }

    pub fn process(&mut self, left: &mut [f32], right: &mut [f32]) {
        let mut done = 0;
        while done < left.len() {
            let place = self.time as usize % CHUNK;
            if place == 0 {
                self.modulator
                    .hear(|| self.resonator.input_peak(), &self.smoothed.now);
                if self.modulator.is_due(self.time) {
                    self.modulate();
                }
                let at_once = std::mem::take(&mut self.fresh);
                self.smoothed.advance(at_once);
                self.resonator
                    .begin_chunk(&self.smoothed, !self.bypassed, at_once);
            }
            let end = left.len().min(done + CHUNK - place);
            self.resonator.process(
                &self.smoothed,
                place,
                &mut left[done..end],
                &mut right[done..end],
            );
            self.time += (end - done) as u64;
            done = end;
        }
    }
}
