//! The instrument: keys and pedals, voices, exciters, the string bank, the body, the sequencer.
//!
//! It renders whole chunks, each once all of its events are known, and so sounds one chunk late.
//! Within the chunk every note starts at its own frame.

mod bank;
mod damper;
#[cfg_attr(not(feature = "plugin"), allow(dead_code))]
mod display;
mod exciter;
mod hands;
mod playing;
mod segment;
mod space;
mod tension;
mod voice;
mod voiced;
mod voices;

use std::f64::consts::TAU;
use std::sync::Arc;

use fearless_simd::Level;

use bank::{Image, Material};
pub use display::contour;
#[cfg(any(test, feature = "plugin"))]
pub use display::partials;
use playing::Now;
use playing::channels::Outcome;
use playing::inbox::Inbox;
use playing::player::Player;
use playing::sequencer::{Sequencer, Tick};
use space::{Space, sympathy};
use voice::Moment;
use voices::Voices;

use crate::dsp::{CHUNK, Stereo, chunks_in};
use crate::patch::voicing::Chart;
use crate::patch::{Drawing, Param, Patch, Steps};
use crate::performance::{Controls, Event, Note, ParamSet, Retuning, SMOOTHING_SECONDS, Transport};

/// What the design of a ringing string depends on.
const BUILD: ParamSet = ParamSet::span(Param::Decay, Param::Coupling).and(ParamSet::of(&[
    Param::Pickup,
    Param::PickupPosition,
    Param::Width,
    Param::Balanced,
    Param::Spread,
    Param::Tune,
]));

pub struct Instrument {
    rate: f32,
    /// Frames since the last reset.
    time: u64,
    controls: Controls,
    /// The parameters that MIDI has changed, until they have been handed out.
    set_by_midi: ParamSet,
    inbox: Inbox,
    player: Player,
    sequencer: Sequencer,
    steps: Steps,
    space: Space,
    /// The weights of the three loss filters, which fade into each other.
    damping: [f32; 3],
    /// From the `tune` parameter, in semitones.
    transposition: f32,
    /// In turns.
    vibrato_phase: f64,
    /// The chunk being played out, and whether it is all zeros with nothing ringing behind it.
    output: Stereo,
    silent: bool,
}

impl Instrument {
    pub const LATENCY_FRAMES: usize = CHUNK;

    pub fn new(level: Level, rate: f32, patch: &Patch) -> Self {
        let damping = Material::damping_of(patch);
        let material = Material::new(patch, damping, rate);
        let voices = Voices::new(level, material, rate);
        Self {
            rate,
            time: 0,
            controls: Controls::new(patch, chunks_in(SMOOTHING_SECONDS, rate)),
            set_by_midi: ParamSet::default(),
            inbox: Inbox::new(),
            player: Player::new(voices, patch, rate),
            sequencer: Sequencer::new(rate),
            steps: Steps::default(),
            space: Space::new(level, material),
            damping,
            transposition: 0.0,
            vibrato_phase: 0.0,
            output: Stereo::default(),
            silent: true,
        }
    }

    /// Does now what a first note would otherwise wait for. It is for an instrument that has not played.
    pub fn prepare(&mut self) {
        exciter::Exciter::prepare();
        self.player.voices.touch_memory();
    }

    pub fn reset(&mut self) {
        self.interrupt();
        self.player.channels.reset();
    }

    pub fn interrupt(&mut self) {
        self.empty_inbox();
        self.player.interrupt();
        self.sequencer.reset();
        self.space.reset();
        self.controls.touch_all();
        (self.time, self.vibrato_phase, self.output, self.silent) =
            (0, 0.0, Stereo::default(), true);
    }

    pub fn set(&mut self, param: Param, value: f32) {
        self.empty_inbox();
        if self.controls.set(param, value) {
            self.player.follow(
                param,
                Now {
                    time: self.time,
                    patch: &self.controls.target,
                },
            );
            self.space.resonator.follow(param);
            self.sequencer.wake();
        }
    }

    pub fn set_steps(&mut self, steps: &Steps) {
        self.steps = *steps;
    }

    pub fn set_drawing(&mut self, drawing: &Drawing) {
        self.empty_inbox();
        self.player.voices.set_drawing(drawing);
    }

    pub fn set_voicing(&mut self, chart: Option<&Arc<Chart>>) {
        self.empty_inbox();
        self.player.voices.set_chart(chart);
    }

    pub fn retune(&mut self, retuning: Retuning) {
        self.empty_inbox();
        if self.player.retune(retuning) {
            let transposition = self.player.intonation.transposition(&self.controls.now);
            if std::mem::replace(&mut self.transposition, transposition) != transposition {
                self.player.voices.bank.stir_all();
            }
            self.space.resonator.retune(retuning);
        }
    }

    pub fn set_transport(&mut self, transport: Option<Transport>) {
        self.sequencer.set_transport(transport, self.time);
    }

    pub fn handle(&mut self, event: Event) {
        if self.inbox.is_full() {
            self.empty_inbox();
        }
        if !self.inbox.keep(event) {
            self.play(event);
        }
    }

    #[inline]
    fn empty_inbox(&mut self) {
        while let Some(event) = self.inbox.pop() {
            self.play(event);
        }
    }

    fn play(&mut self, event: Event) {
        let now = Now {
            time: self.time,
            patch: &self.controls.target,
        };
        let muted = self.sequencer.is_running(now.patch);
        if !self.player.defer(event, now, muted) {
            self.play_at_once(event);
        }
    }

    fn play_at_once(&mut self, event: Event) {
        let now = Now {
            time: self.time,
            patch: &self.controls.target,
        };
        self.space.resonator.handle(event, now.patch);
        let muted = self.sequencer.is_running(now.patch);
        match self.player.handle(event, now, muted) {
            Outcome::SoundOff if self.player.voices.live().next().is_none() => self.space.hush(),
            Outcome::Setup => {
                for (param, value) in self.player.channels.settings() {
                    if self.controls.set(param, value) {
                        self.set_by_midi = self.set_by_midi.and(ParamSet::of(&[param]));
                    }
                }
            }
            _ => {}
        }
    }

    pub fn pop_ended(&mut self) -> Option<Note> {
        // A waiting note-on may be about to use a note again.
        self.inbox.is_empty().then(|| self.player.pop_ended())?
    }

    pub fn pop_setting(&mut self) -> Option<(Param, f32)> {
        let param = self.set_by_midi.pop()?;
        Some((param, self.controls.target[param]))
    }

    pub fn set_limiter(&mut self, on: bool) {
        self.space.limits = on;
    }

    fn rings(&self) -> bool {
        !self.player.voices.is_empty()
            || self.player.striker.knocks.is_sounding()
            || self.space.is_sounding()
    }

    pub fn is_sounding(&self) -> bool {
        // A host that stopped calling would stop the clock that a left-over press ages by.
        let is_waiting = !self.inbox.is_empty() || !self.player.strum.is_empty();
        let has_work = is_waiting || self.player.keys.awaits_a_lapse();
        !self.silent || self.rings() || has_work || self.controls.target.is_on(Param::SeqRun)
    }

    pub fn process(&mut self, left: &mut [f32], right: &mut [f32], mut heard: Option<&mut [f32]>) {
        if !left.is_empty() {
            self.empty_inbox();
        }
        let mut done = 0;
        while done < left.len() {
            if self.sequencer.due() <= self.time {
                self.run_sequencer();
            }
            if self.player.strum.due() <= self.time {
                self.run_strum();
            }
            let place = self.time as usize % CHUNK;
            let due = self.sequencer.due().min(self.player.strum.due());
            let until_due = usize::try_from(due - self.time).unwrap_or(CHUNK);
            let frames = (left.len() - done).min(CHUNK - place).min(until_due);
            let (from, to) = (place..place + frames, done..done + frames);
            copy(&self.output[0][from.clone()], &mut left[to.clone()]);
            copy(&self.output[1][from.clone()], &mut right[to.clone()]);
            if let Some(heard) = &mut heard {
                copy(&self.space.heard[from], &mut heard[to]);
            }
            done += frames;
            self.time += frames as u64;
            if place + frames == CHUNK {
                self.render_chunk();
                self.lapse();
            }
        }
    }

    #[inline]
    fn lapse(&mut self) {
        if self.player.keys.awaits_a_lapse() {
            let now = Now {
                time: self.time,
                patch: &self.controls.target,
            };
            self.player.lapse(now, self.sequencer.is_running(now.patch));
        }
    }

    fn run_strum(&mut self) {
        while let Some(events) = self.player.strum.pop(self.time) {
            events.for_each(|event| self.play_at_once(event));
        }
    }

    fn run_sequencer(&mut self) {
        let now = Now {
            time: self.time,
            patch: &self.controls.target,
        };
        let Some(tick) = self.sequencer.tick(now.patch, now.time) else {
            return;
        };
        let step = match tick {
            Tick::Step(index) => Some(self.steps.0[index]).filter(|step| !step.rest),
            Tick::Stop => None,
        };
        let root = self.player.keys.iter().next_back().map(|press| press.note);
        let root = root.unwrap_or(Note {
            channel: self.player.channels.home(),
            key: now.patch[Param::SeqRoot] as u8,
            id: None,
        });
        let note = step.and_then(|step| {
            let key = root.key.checked_add_signed(step.offset)?;
            Some((
                Note {
                    key,
                    id: None,
                    ..root
                },
                f32::from(step.velocity.min(127)) / 127.0,
            ))
        });
        self.player.play_step(note, now);
    }

    /// Renders the chunk that has just ended.
    fn render_chunk(&mut self) {
        let after_silence = self.silent;
        self.player.end_chunk(&self.controls.target);
        self.controls.advance(after_silence);
        self.follow_build(after_silence);
        self.space.advance(&self.controls, after_silence);
        let patch = &self.controls.now;
        let vibrato_step = f64::from(patch[Param::VibratoRate] / self.rate);
        self.vibrato_phase += vibrato_step * CHUNK as f64;
        self.vibrato_phase -= f64::from(self.vibrato_phase >= 1.0);
        self.silent = !self.rings();
        if after_silence && self.silent {
            return;
        }

        (self.space).make_way(|| self.player.voices.live().next().is_some());
        self.output = Stereo::default();
        let (playing, span) = (
            !self.player.voices.is_empty(),
            self.player.voices.span_frames(),
        );
        if playing {
            let moment = Moment {
                time: self.time - CHUNK as u64 + span,
                channels: &self.player.channels,
                transposition: self.transposition,
                vibrato: (
                    patch[Param::VibratoDepth] / 100.0,
                    (TAU * self.vibrato_phase) as f32,
                ),
                patch,
            };
            self.player
                .voices
                .render(&self.controls.target, &moment, &mut self.output);
        }
        if self.silent {
            self.space.limiter.clear();
        } else {
            self.follow_dampers(playing);
            self.space.process(
                &self.controls,
                &mut self.player.striker.knocks,
                &mut self.output,
                playing,
                after_silence,
            );
        }
    }

    #[inline]
    fn follow_dampers(&mut self, is_played: bool) {
        let (patch, sympathy) = (&self.controls.now, &mut self.space.sympathy);
        if sympathy.is_due() && (patch[Param::Sympathy] > 0.0 || sympathy.is_sounding()) {
            let setting = sympathy::Setting {
                amount: patch.fraction(Param::Sympathy),
                pedal: self.player.pedal(self.time),
                release_seconds: patch[Param::Release],
                is_played,
            };
            sympathy.follow(&self.player.keyboard(self.transposition), &setting);
        }
    }

    fn follow_build(&mut self, at_once: bool) {
        let patch = &self.controls.now;
        let wanted = Material::damping_of(patch);
        if self.controls.moved(BUILD) || self.damping != wanted {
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
            self.transposition = self.player.intonation.transposition(patch);
            let material = Material::new(patch, self.damping, self.rate);
            self.space.sympathy.set_material(material);
            let image = Image {
                width: patch.fraction(Param::Width),
                is_balanced: patch.is_on(Param::Balanced),
            };
            let coupling = patch.fraction(Param::Coupling);
            self.player
                .voices
                .set_build(material, patch[Param::Detune], coupling, image);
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
