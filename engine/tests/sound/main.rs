//! The sound, measured.

mod bank;
mod bow;
mod buzz;
mod clicks;
mod controllers;
mod controls;
mod drawing;
mod exciters;
mod follow;
mod friction;
mod keys;
mod mpe;
mod pickup;
mod presets;
mod resonator;
mod retuning;
mod space;
mod storm;
mod string;
mod strum;
mod sympathy;
mod touch;
mod twang;
mod views;
mod voiced_playing;
mod voiced_presets;
mod voiced_tables;

use std::ops::Range;

use measure::{Partial, hertz};

use tautline_engine::dsp::noise::Noise;
use tautline_engine::engine::Engine;
use tautline_engine::patch::{KeyPitches, Mode, Param, Patch, Preset, Voicing};
use tautline_engine::performance::{Event, Expression, Note};

const RATE: f64 = 48000.0;

/// One bare string, well below the limiter.
const BARE: &str = "timbre=0 decay_track=0 stiffness=0 body=Off width=0 reverb_mix=0 gain=-6";

/// The resonator's first string alone, with its filter open.
const ONE_STRING: &str = "res_dry=-60 res_wet=0 res_note=57 res_gain_1=0 res_gain_2=-30 \
    res_gain_3=-30 res_gain_4=-30 res_cutoff_1=22000 res_pan_1=50";

#[derive(Clone, Copy)]
enum Action {
    Play(Event),
    Set(Param, f32),
    /// Absolute pitches, so many semitones above equal temperament, or none.
    Retune(Option<f64>),
    Voice(Option<&'static Voicing>),
}

type Timed = (f64, Action);

fn note(key: u8) -> Note {
    Note {
        channel: 0,
        key,
        id: None,
    }
}

fn with_id(key: u8, id: i32) -> Note {
    Note {
        id: Some(id),
        ..note(key)
    }
}

fn press(seconds: f64, note: Note, velocity: f32) -> Timed {
    (seconds, Action::Play(Event::NoteOn { note, velocity }))
}

fn lift(seconds: f64, note: Note) -> Timed {
    (seconds, Action::Play(Event::NoteOff(note.into())))
}

fn on(seconds: f64, key: u8, velocity: f32) -> Timed {
    press(seconds, note(key), velocity)
}

fn off(seconds: f64, key: u8) -> Timed {
    lift(seconds, note(key))
}

fn express(seconds: f64, note: Note, expression: Expression) -> Timed {
    (
        seconds,
        Action::Play(Event::Expression(note.into(), expression)),
    )
}

fn midi(seconds: f64, bytes: [u8; 3]) -> Timed {
    (seconds, Action::Play(Event::from_midi(&bytes).unwrap()))
}

/// Selects a registered parameter and enters both bytes of its value.
fn rpn(seconds: f64, channel: u8, number: u8, [coarse, fine]: [u8; 2]) -> Vec<Timed> {
    let messages = [(101, 0), (100, number), (6, coarse), (38, fine)];
    Vec::from(messages.map(|(number, value)| midi(seconds, [0xb0 + channel, number, value])))
}

fn shifted(semitones: f64) -> KeyPitches {
    KeyPitches(std::array::from_fn(|key| Some(key as f64 + semitones)))
}

fn control(seconds: f64, number: u8, value: u8) -> Timed {
    (
        seconds,
        Action::Play(Event::Controller {
            channel: 0,
            number,
            value,
        }),
    )
}

fn bend(seconds: f64, amount: f32) -> Timed {
    (seconds, Action::Play(Event::Bend { channel: 0, amount }))
}

/// The defaults, with settings such as `decay=2 body=Off`.
fn patch(settings: &str) -> Patch {
    let mut patch = Patch::default();
    for (id, value) in settings
        .split_whitespace()
        .map(|setting| setting.split_once('=').unwrap())
    {
        let param = Param::from_id(id).unwrap();
        patch.set(param, param.spec().parse(value).unwrap());
    }
    patch
}

/// Notes in a voicing's text, as if they had been measured against the bare string.
fn voicing(notes: &str) -> Voicing {
    let against = "against timbre 0\nagainst decay_track 0\nagainst stiffness 0";
    Voicing::from_text("", &format!("{against}\n{notes}")).expect(notes)
}

fn noise(seconds: f64, rate: f64, level: f32) -> Vec<f32> {
    (0..(seconds * rate) as i32)
        .map(|frame| level * Noise::new(7).at(frame))
        .collect()
}

struct Rig {
    engine: Engine,
    rate: f64,
    block_frames: usize,
}

impl Rig {
    fn new(mode: Mode, rate: f64, patch: &Patch) -> Self {
        Self {
            engine: Engine::new(mode, rate as f32, patch),
            rate,
            block_frames: 512,
        }
    }

    fn bare(rate: f64, settings: &str) -> Self {
        Self::new(
            Mode::Instrument,
            rate,
            &patch(&format!("{BARE} {settings}")),
        )
    }

    /// A bare string with the voicing of these notes, which sounds as written but for `settings`.
    fn voiced(rate: f64, notes: &str, settings: &str) -> Self {
        let mut rig = Self::bare(rate, settings);
        rig.engine.set_voicing(Some(&voicing(notes).chart()));
        rig
    }

    fn one_string(rate: f64, settings: &str) -> Self {
        Self::new(
            Mode::Effect,
            rate,
            &patch(&format!("{ONE_STRING} {settings}")),
        )
    }

    fn of(preset: &Preset) -> Self {
        Self {
            engine: Engine::of(preset, RATE as f32),
            rate: RATE,
            block_frames: 512,
        }
    }

    /// A factory instrument without its reverb.
    fn dry(name: &str) -> Self {
        let presets = Preset::factory(Mode::Instrument);
        let mut rig = Self::of(presets.iter().find(|it| it.name == name).unwrap());
        rig.engine.set(Param::ReverbMix, 0.0);
        rig
    }

    fn ended(&mut self) -> Vec<Note> {
        std::iter::from_fn(|| self.engine.pop_ended()).collect()
    }

    /// Resets the engine and plays. The input goes to both channels, and silence follows it.
    fn feed(&mut self, seconds: f64, actions: &[Timed], input: &[f32]) -> Sound {
        self.engine.reset();
        let total = (seconds * self.rate) as usize;
        let mut left: Vec<f32> = input
            .iter()
            .copied()
            .chain(std::iter::repeat(0.0))
            .take(total)
            .collect();
        let (mut right, mut done) = (left.clone(), 0);
        let mut actions: Vec<_> = actions
            .iter()
            .map(|(time, action)| ((time * self.rate).round() as usize, Some(action)))
            .collect();
        actions.sort_by_key(|(frame, _)| *frame);
        for (frame, action) in actions.into_iter().chain([(total, None)]) {
            while done < frame.min(total) {
                let end = (done + 1)
                    .next_multiple_of(self.block_frames)
                    .min(frame)
                    .min(total);
                self.engine
                    .process(&mut left[done..end], &mut right[done..end]);
                done = end;
            }
            match action {
                Some(Action::Play(event)) => self.engine.handle(*event),
                Some(Action::Set(param, value)) => self.engine.set(*param, *value),
                Some(Action::Retune(semitones)) => self
                    .engine
                    .set_absolute_pitches(semitones.map(shifted).as_ref()),
                Some(Action::Voice(voicing)) => self
                    .engine
                    .set_voicing(voicing.map(Voicing::chart).as_ref()),
                None => {}
            }
        }
        Sound {
            left,
            right,
            rate: self.rate,
        }
    }

    fn play(&mut self, seconds: f64, actions: &[Timed]) -> Sound {
        self.feed(seconds, actions, &[])
    }

    /// One key, held.
    fn hold(&mut self, key: u8, seconds: f64) -> Sound {
        self.play(seconds, &[on(0.0, key, 0.8)])
    }
}

struct Sound {
    left: Vec<f32>,
    right: Vec<f32>,
    rate: f64,
}

impl Sound {
    fn frames(&self, seconds: Range<f64>) -> Range<usize> {
        (seconds.start * self.rate) as usize
            ..((seconds.end * self.rate) as usize).min(self.left.len())
    }

    /// The left channel.
    fn span(&self, seconds: Range<f64>) -> &[f32] {
        &self.left[self.frames(seconds)]
    }

    fn both(&self) -> Vec<f32> {
        [&self.left[..], &self.right[..]].concat()
    }

    fn level_db(&self, seconds: Range<f64>) -> f64 {
        measure::level_db(self.span(seconds))
    }

    fn mid(&self) -> Vec<f32> {
        let sides = self.left.iter().zip(&self.right);
        sides.map(|(left, right)| 0.5 * (left + right)).collect()
    }

    fn mid_db(&self, seconds: Range<f64>) -> f64 {
        measure::level_db(&self.mid()[self.frames(seconds)])
    }

    /// The decibels of one of a key's harmonics in the left channel.
    fn harmonic_db(&self, key: u8, number: u8, seconds: Range<f64>) -> f64 {
        let base = hertz(key.into());
        let track = measure::follow(
            self.span(seconds),
            self.rate,
            f64::from(number) * base,
            base,
        );
        let power = track.iter().map(|it| 10f64.powf(it.level_db / 10.0));
        10.0 * (power.sum::<f64>() / track.len() as f64).log10()
    }

    /// How much louder the left side is than the right.
    fn lean_db(&self) -> f64 {
        measure::level_db(&self.left) - measure::level_db(&self.right)
    }

    /// How far the line near a pitch is from it. The line has to be a strong one.
    #[track_caller]
    fn cents_from(&self, pitch: f64, seconds: Range<f64>) -> f64 {
        let (base, span) = (hertz(pitch), self.span(seconds));
        let partial = Partial::near(span, self.rate, base, base);
        let share = partial.level_db - measure::level_db(span);
        assert!(share > -25.0, "pitch {pitch} is {share} dB of the sound");
        measure::cents(partial.hertz, base)
    }

    /// The line at `ratio` times a key's frequency, once the excitation is over.
    fn partial(&self, key: impl Into<f64>, ratio: f64) -> Partial {
        let base = hertz(key.into());
        Partial::near(self.span(0.2..f64::MAX), self.rate, ratio * base, base)
    }
}

#[track_caller]
fn assert_within(value: f64, range: Range<f64>, case: impl std::fmt::Debug) {
    assert!(
        range.contains(&value),
        "{value} is outside {range:?} for {case:?}"
    );
}
