//! The instrument: keys and pedals, voices, exciters, the string bank, the body, the sequencer.
//!
//! It renders whole chunks, each once all of its events are known, and so sounds one chunk late.
//! Within the chunk every note starts at its own frame.

mod bank;
mod display;
mod exciter;
mod playing;
mod space;
mod voice;
mod voices;

use std::f64::consts::TAU;

use fearless_simd::Level;

use bank::Material;
pub use display::partials;
use playing::channels::{self, Effect};
use playing::player::{Now, Player};
use playing::sequencer::{Sequencer, Tick};
use space::Space;
use voice::Moment;
use voices::Voices;

use crate::dsp::{CHUNK, Stereo, chunks_in};
use crate::patch::{KeyPitches, Param, Patch, Steps};
use crate::performance::{Controls, Event, Note, ParamSet, SMOOTHING_SECONDS, Transport};

/// What the design of a ringing string depends on.
const BUILD: ParamSet =
    ParamSet::span(Param::Decay, Param::Coupling).and(ParamSet::of(&[Param::Width, Param::Tune]));

pub struct Instrument {
    rate: f32,
    /// Frames since the last reset.
    time: u64,
    controls: Controls,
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

fn damping_weights(patch: &Patch) -> [f32; 3] {
    std::array::from_fn(|index| f32::from(index == patch.damping() as usize))
}

impl Instrument {
    pub const LATENCY_FRAMES: usize = CHUNK;

    pub fn new(level: Level, rate: f32, patch: &Patch) -> Self {
        let damping = damping_weights(patch);
        let voices = Voices::new(level, Material::new(patch, damping, rate), rate);
        Self {
            rate,
            time: 0,
            controls: Controls::new(patch, chunks_in(SMOOTHING_SECONDS, rate)),
            player: Player::new(voices, patch, rate),
            sequencer: Sequencer::new(rate),
            steps: Steps::default(),
            space: Space::new(level, rate),
            damping,
            transposition: 0.0,
            vibrato_phase: 0.0,
            output: Stereo::default(),
            silent: true,
        }
    }

    pub fn reset(&mut self) {
        self.player.channels.reset();
        self.interrupt();
    }

    pub fn interrupt(&mut self) {
        self.player.reset();
        self.sequencer.reset();
        self.space.reset();
        self.controls.touch_all();
        (self.time, self.vibrato_phase, self.output, self.silent) =
            (0, 0.0, Stereo::default(), true);
    }

    pub fn set(&mut self, param: Param, value: f32) {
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

    pub fn set_pitches(&mut self, pitches: &KeyPitches) {
        self.player.set_pitches(pitches);
        self.space.resonator.set_pitches(pitches);
    }

    pub fn set_transport(&mut self, transport: Option<Transport>) {
        self.sequencer.set_transport(transport, self.time);
    }

    pub fn handle(&mut self, event: Event) {
        let now = Now {
            time: self.time,
            patch: &self.controls.target,
        };
        self.space.resonator.handle(event, now.patch);
        let effect = self
            .player
            .handle(event, now, self.sequencer.is_running(now.patch));
        if effect == Effect::SoundOff && self.player.voices.live().next().is_none() {
            self.space.hush();
        }
    }

    pub fn pop_ended(&mut self) -> Option<Note> {
        self.player.voices.endings.pop()
    }

    pub fn pop_setting(&mut self) -> Option<(Param, f32)> {
        None
    }

    pub fn set_limiter(&mut self, on: bool) {
        self.space.limits = on;
    }

    fn rings(&self) -> bool {
        !self.player.voices.is_empty()
            || self.player.striker.knock.is_sounding()
            || self.space.is_sounding()
    }

    pub fn is_sounding(&self) -> bool {
        !self.silent || self.rings() || self.controls.target.is_on(Param::SeqRun)
    }

    pub fn process(&mut self, left: &mut [f32], right: &mut [f32], mut heard: Option<&mut [f32]>) {
        let mut done = 0;
        while done < left.len() {
            if self.sequencer.due() <= self.time {
                self.run_sequencer();
            }
            let place = self.time as usize % CHUNK;
            let until_due = usize::try_from(self.sequencer.due() - self.time).unwrap_or(CHUNK);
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
            }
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
        let root = self.player.keys.last().map(|key| key.note);
        let root = root.unwrap_or(Note {
            channel: channels::MASTER,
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
            };
            self.player.voices.render(patch, &moment, &mut self.output);
        }
        if self.silent {
            self.space.limiter.clear();
        } else {
            self.space.process(
                &self.controls,
                &mut self.player.striker.knock,
                &mut self.output,
                playing,
                after_silence,
            );
        }
    }

    fn follow_build(&mut self, at_once: bool) {
        let patch = &self.controls.now;
        let wanted = damping_weights(patch);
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
            self.transposition = 12.0 * (patch[Param::Tune] / 440.0).log2();
            let material = Material::new(patch, self.damping, self.rate);
            let (coupling, width) = (
                patch.fraction(Param::Coupling),
                patch.fraction(Param::Width),
            );
            self.player
                .voices
                .bank
                .set_build(material, patch[Param::Detune], coupling, width);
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
