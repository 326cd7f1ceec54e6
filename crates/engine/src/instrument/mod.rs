//! The instrument: `playing` turns events into a `voice` for each note, whose `exciter` drives its
//! `waveguide` and its `modal` layer. Their sum on the `bus` passes the `effects`.
//!
//! It renders whole chunks, each once all of its events are known, and so sounds one chunk late.
//! Within the chunk every note starts at its own frame.

pub mod bus;
mod effects;
mod exciter;
mod modal;
mod playing;
mod preview;
mod string_set;
mod voice;
pub mod waveguide;

use fearless_simd::Level;

use bus::Bus;
use effects::{EffectChain, MidiLevels, StageContext};
use playing::player::Player;
use playing::sequencer::{Sequencer, Tick};
pub use playing::stretch::stretch_tuning;
use playing::{Beat, Now};
pub use preview::{contour, partials};
pub use string_set::string_set;
use voice::VoicePool;
use waveguide::StringParams;

use crate::dsp::{CHUNK, chunks_in};
use crate::params::{Design, Param, ParamSet, Patch};
use crate::performance::channels::{Channels, Outcome};
use crate::performance::{
    Event, Note, Retuning, SMOOTHING_SECONDS, SmoothedPatch, Transport, View,
};
use crate::resonator::Resonator;
use crate::sound::{SoundTables, Steps};

pub struct Instrument {
    rate: f32,
    /// Frames since the last reset.
    time: u64,
    smoothed: SmoothedPatch,
    /// The parameters that MIDI has changed, until they have been handed out.
    set_by_midi: ParamSet,
    player: Player,
    sequencer: Sequencer,
    is_host_playing: bool,
    steps: Steps,
    effects: EffectChain,
    midi_levels: MidiLevels,
    /// See [`StageContext::fader`].
    fader: f32,
    /// The weights of the three loss filters, which fade into each other.
    damping: [f32; 3],
    /// The chunk being played out, and whether it is all zeros with nothing ringing behind it.
    output: Bus,
    silent: bool,
}

impl Instrument {
    pub const LATENCY_FRAMES: usize = CHUNK;

    pub fn new(level: Level, rate: f32, patch: &Patch) -> Self {
        let damping = StringParams::damping_of(patch);
        let string_params = StringParams::new(patch, damping, rate);
        let voices = VoicePool::new(level, string_params, rate);
        Self {
            rate,
            time: 0,
            smoothed: SmoothedPatch::new(patch, chunks_in(SMOOTHING_SECONDS, rate)),
            set_by_midi: ParamSet::default(),
            player: Player::new(voices, patch, rate),
            sequencer: Sequencer::new(rate),
            is_host_playing: false,
            steps: Steps::default(),
            effects: EffectChain::new(level, rate),
            midi_levels: MidiLevels::NEUTRAL,
            fader: 1.0,
            damping,
            output: Bus::default(),
            silent: true,
        }
    }

    /// Does now what a first note would otherwise wait for. It is for an instrument that has not played.
    pub fn prepare(&mut self) {
        exciter::Exciter::prepare();
        self.player.touch_memory();
    }

    pub fn resonator(&mut self) -> &mut Resonator {
        self.effects.resonator()
    }

    pub fn reset(&mut self) {
        self.interrupt();
        self.player.reset_controllers();
        self.follow_channels();
    }

    pub fn channels(&self) -> &Channels {
        self.player.channels()
    }

    pub fn resume(&mut self, earlier: &Channels) {
        self.player.resume(earlier, &self.smoothed.target);
        self.follow_channels();
    }

    pub fn change_preset(&mut self) {
        self.player.fade_notes(self.time);
        self.effects.change_preset();
    }

    /// Gives the stages after the strings what General MIDI has set for them.
    fn follow_channels(&mut self) {
        self.fader = self.player.fader();
        self.midi_levels = MidiLevels {
            reverb: self.player.reverb_factor(),
            master: self.channels().master_gain(),
        };
        self.effects
            .resonator()
            .transpose(self.player.channels().tuning());
    }

    pub fn interrupt(&mut self) {
        self.player.interrupt();
        self.sequencer.reset();
        self.effects.reset();
        self.smoothed.touch_all();
        (self.time, self.output, self.silent) = (0, Bus::default(), true);
        self.modulate();
    }

    fn modulate(&mut self) {
        self.player.modulate(&mut self.smoothed, self.time);
        self.sequencer.wake();
    }

    pub fn set(&mut self, param: Param, value: f32) {
        if self.smoothed.set(param, value) {
            self.player
                .follow(param, Now::at(self.time, &self.smoothed));
            self.effects.resonator().follow(param);
            self.follow_channels();
            self.sequencer.wake();
            if self.player.modulator.has_routes() {
                self.modulate();
            }
        }
    }

    pub fn set_tables(&mut self, tables: &SoundTables) {
        self.steps = tables.steps;
        self.player.set_tables(tables, &self.smoothed.given);
        self.modulate();
    }

    pub fn retune(&mut self, retuning: Retuning) {
        if self.player.retune(retuning, &self.smoothed.now) {
            self.effects.resonator().retune(retuning);
        }
    }

    pub fn set_transport(&mut self, transport: Option<Transport>) {
        let is_playing = transport.is_some_and(|transport| transport.playing);
        if std::mem::replace(&mut self.is_host_playing, is_playing) && !is_playing {
            self.player
                .forget_doubtful_presses(Now::at(self.time, &self.smoothed));
            self.effects.resonator().forget_doubtful_presses();
        }
        self.sequencer.set_transport(transport, self.time);
        self.player.modulator.set_transport(transport, self.time);
    }

    pub fn handle(&mut self, event: Event) {
        let now = Now::at(self.time, &self.smoothed);
        let muted = self.sequencer.is_running(now.patch);
        if !self.player.switch(event, now) && !self.player.defer(event, now, muted) {
            self.play_at_once(event);
        }
    }

    fn play_at_once(&mut self, event: Event) {
        let now = Now::at(self.time, &self.smoothed);
        self.effects.resonator().handle(event, now.patch);
        let muted = self.sequencer.is_running(now.patch);
        match self.player.handle(event, now, muted) {
            Outcome::SoundOff if !self.player.has_note() => self.effects.fade_out(),
            Outcome::Setup => {
                for (param, value) in self.player.settings() {
                    if self.smoothed.set(param, value) {
                        self.set_by_midi.insert(param);
                    }
                }
            }
            _ => {}
        }
        self.follow_channels();
    }

    pub fn pop_ended(&mut self) -> Option<Note> {
        self.player.pop_ended()
    }

    pub fn pop_setting(&mut self) -> Option<(Param, f32)> {
        let param = self.set_by_midi.next()?;
        Some((param, self.smoothed.target[param]))
    }

    pub fn set_limiter(&mut self, on: bool) {
        self.effects.set_limiter(on);
    }

    pub fn fill_view(&mut self, view: &mut View) {
        *view = View {
            playhead: self.sequencer.playhead(),
            sources: (self.player.modulator.has_routes() && self.rings())
                .then(|| self.player.modulator.values(self.time, &self.smoothed.now)),
            ..View::default()
        };
        self.player.fill_view(view);
        self.effects.fill_view(&self.smoothed, view);
    }

    fn rings(&self) -> bool {
        self.player.rings() || self.effects.is_sounding()
    }

    pub fn is_sounding(&self) -> bool {
        !self.silent
            || self.rings()
            || self.player.is_waiting()
            || self.smoothed.target.is_on(Param::SeqRun)
    }

    pub fn process(&mut self, left: &mut [f32], right: &mut [f32], mut heard: Option<&mut [f32]>) {
        let mut done = 0;
        while done < left.len() {
            if self.sequencer.due() <= self.time {
                self.run_sequencer();
            }
            if self.player.due() <= self.time {
                self.run_player();
            }
            let place = self.time as usize % CHUNK;
            let due = self.sequencer.due().min(self.player.due());
            let until_due = usize::try_from(due - self.time).unwrap_or(CHUNK);
            let frames = (left.len() - done).min(CHUNK - place).min(until_due);
            let (from, to) = (place..place + frames, done..done + frames);
            copy(&self.output[0][from.clone()], &mut left[to.clone()]);
            copy(&self.output[1][from.clone()], &mut right[to.clone()]);
            if let Some(heard) = &mut heard {
                copy(&self.effects.heard()[from], &mut heard[to]);
            }
            done += frames;
            self.time += frames as u64;
            if place + frames == CHUNK {
                self.render_chunk();
            }
        }
    }

    fn run_player(&mut self) {
        while let Some(events) = self.player.pop_strummed(self.time) {
            events.for_each(|event| self.play_at_once(event));
        }
        let now = Now::at(self.time, &self.smoothed);
        self.player
            .play_due(self.sequencer.is_running(now.patch), now);
        self.follow_channels();
    }

    fn run_sequencer(&mut self) {
        let now = Now::at(self.time, &self.smoothed);
        let Some(tick) = self.sequencer.tick(now.patch, now.time) else {
            return;
        };
        match tick {
            Tick::Step { index, is_even } => self.player.play_step(
                Beat {
                    step: self.steps.0[index],
                    is_even,
                    time: now.time,
                },
                now,
            ),
            Tick::End => self.player.end_step(now),
        }
        self.follow_channels();
    }

    /// Renders the chunk that has just ended.
    fn render_chunk(&mut self) {
        let after_silence = self.silent;
        // The first note after a silence sets the shared routes before it sounds.
        if self.player.modulator.is_due(self.time)
            || after_silence && self.player.modulator.has_routes() && self.player.rings()
        {
            self.modulate();
        }
        self.player.end_chunk(
            Now::at(self.time, &self.smoothed),
            self.effects.knocks_and_noises(),
        );
        self.smoothed.advance(after_silence);
        self.follow_build(after_silence);
        let context = StageContext {
            smoothed: &self.smoothed,
            midi: self.midi_levels,
            fader: self.fader,
            after_silence,
        };
        self.effects.advance(&context);
        let patch = &self.smoothed.now;
        self.player.advance_vibrato(patch);

        self.silent = !self.rings();
        if after_silence && self.silent {
            return;
        }
        self.effects.make_way(|| self.player.has_note());
        self.output = Bus::default();
        let playing = self
            .player
            .render(&self.smoothed, self.time, &mut self.output);
        if self.silent {
            return self.effects.rest();
        }
        self.effects
            .follow_dampers(patch, || self.player.dampers(patch, self.time, playing));
        self.effects.process(&context, &mut self.output, playing);
    }

    fn follow_build(&mut self, at_once: bool) {
        let patch = &self.smoothed.now;
        let wanted = StringParams::damping_of(patch);
        let concerns_voices = self.smoothed.is_stale(Design::Strings);
        if concerns_voices || self.smoothed.is_stale(Design::Loops) || self.damping != wanted {
            let speed = if at_once {
                1.0
            } else {
                (4.0 * CHUNK as f32 / (SMOOTHING_SECONDS * self.rate)).min(1.0)
            };
            for (weight, wanted) in self.damping.iter_mut().zip(wanted) {
                *weight = if (wanted - *weight).abs() < 1e-5 {
                    wanted
                } else {
                    *weight + (wanted - *weight) * speed
                };
            }
            let string_params = StringParams::new(patch, self.damping, self.rate);
            self.effects.set_string_params(string_params);
            self.player.set_build(string_params, patch, concerns_voices);
        }
    }
}

/// A whole chunk is copied without a call.
#[inline(always)]
fn copy(from: &[f32], to: &mut [f32]) {
    match (from.first_chunk::<CHUNK>(), to.first_chunk_mut()) {
        (Some(from), Some(to)) => *to = *from,
        _ => to.copy_from_slice(from),
    }
}
