//! An engine with a patch, and a host that plays it.

use fearless_simd::Level;
use tautline_engine::dsp::noise::Noise;
use tautline_engine::engine::Engine;
use tautline_engine::params::{Mode, Param, Patch};
use tautline_engine::performance::{Note, Transport, View};
use tautline_engine::sound::{Routes, SoundTables};
use tautline_presets::{Preset, Voicing};

use super::actions::{Action, Timed, on, shifted};
use super::sound::Sound;

pub const RATE: f64 = 48000.0;

pub const EXCITERS: [&str; 4] = ["Pluck", "Noise", "Hammer", "Morph"];

/// One bare string, well below the limiter.
pub const BARE: &str = "timbre=0 decay_track=0 stiffness=0 body=Off width=0 reverb_mix=0 gain=-6";

/// The resonator's first string alone, with its filter open.
pub const ONE_STRING: &str = "res_dry=-60 res_wet=0 res_note=57 res_gain_1=0 res_gain_2=-30 \
    res_gain_3=-30 res_gain_4=-30 res_cutoff_1=22000 res_pan_1=50";

/// The defaults, with settings such as `decay=2 body=Off`.
pub fn patch(settings: &str) -> Patch {
    let mut patch = Patch::default();
    values(settings).for_each(|(param, value)| patch.set(param, value));
    patch
}

fn values(settings: &str) -> impl Iterator<Item = (Param, f32)> {
    settings.split_whitespace().map(|setting| {
        let (id, text) = setting.split_once('=').unwrap();
        let param = Param::from_id(id).unwrap();
        (param, param.spec().parse(text).unwrap())
    })
}

/// Notes in a voicing's text, as if they had been measured against the bare string.
pub fn voicing(notes: &str) -> Voicing {
    let against = "against timbre 0\nagainst decay_track 0\nagainst stiffness 0";
    Voicing::from_text("", &format!("{against}\n{notes}")).expect(notes)
}

/// One of the factory's instruments.
pub fn factory(name: &str) -> &'static Preset {
    let presets = Preset::factory(Mode::Instrument);
    presets.iter().find(|it| it.name == name).expect(name)
}

pub fn noise(seconds: f64, rate: f64, level: f32) -> Vec<f32> {
    (0..(seconds * rate) as i32)
        .map(|frame| level * Noise::new(7).at(frame))
        .collect()
}

pub fn tone(hertz: f64, seconds: f64, level: f32) -> Vec<f32> {
    let phase = |frame| std::f64::consts::TAU * hertz * f64::from(frame) / RATE;
    (0..(seconds * RATE) as i32)
        .map(|frame| level * phase(frame).sin() as f32)
        .collect()
}

pub struct Rig {
    pub engine: Engine,
    tables: SoundTables,
    pub rate: f64,
    pub block_frames: usize,
}

impl Rig {
    fn around(engine: Engine, rate: f64) -> Self {
        Self {
            engine,
            tables: SoundTables::default(),
            rate,
            block_frames: 512,
        }
    }

    pub fn new(mode: Mode, rate: f64, patch: &Patch) -> Self {
        Self::around(Engine::new(mode, rate as f32, patch), rate)
    }

    /// An instrument that runs on one instruction set.
    pub fn with_level(level: Level, patch: &Patch) -> Self {
        let engine = Engine::with_level(level, Mode::Instrument, RATE as f32, patch);
        Self::around(engine, RATE)
    }

    /// The instrument at its defaults, but for `settings`.
    pub fn instrument(settings: &str) -> Self {
        Self::new(Mode::Instrument, RATE, &patch(settings))
    }

    pub fn bare(rate: f64, settings: &str) -> Self {
        Self::new(
            Mode::Instrument,
            rate,
            &patch(&format!("{BARE} {settings}")),
        )
    }

    /// A bare string with the voicing of these notes, which sounds as written but for `settings`.
    pub fn voiced(rate: f64, notes: &str, settings: &str) -> Self {
        let mut rig = Self::bare(rate, settings);
        rig.set_voicing(Some(&voicing(notes)));
        rig
    }

    pub fn one_string(rate: f64, settings: &str) -> Self {
        Self::new(
            Mode::Effect,
            rate,
            &patch(&format!("{ONE_STRING} {settings}")),
        )
    }

    pub fn of(preset: &Preset) -> Self {
        Self {
            tables: preset.sound.tables(),
            ..Self::around(preset.engine(RATE as f32), RATE)
        }
    }

    /// A factory instrument without its reverb and its width, so that either side has its whole tone.
    pub fn dry(name: &str) -> Self {
        let mut rig = Self::of(factory(name));
        rig.engine.set(Param::ReverbMix, 0.0);
        rig.engine.set(Param::Width, 0.0);
        rig
    }

    /// Changes settings such as `decay=2 body=Off`.
    pub fn with(mut self, settings: &str) -> Self {
        values(settings).for_each(|(param, value)| self.engine.set(param, value));
        self
    }

    /// A dry factory instrument whose player does not move or make any noise, and whose tuning is equal.
    pub fn steady(name: &str) -> Self {
        Self::dry(name).with("life=0 auto_vibrato=0 noises=0 stretch=0")
    }

    /// The keys that sound at the end of some playing, from the lowest on.
    pub fn keys_after(&mut self, seconds: f64, actions: &[Timed]) -> Vec<u8> {
        self.play(seconds, actions);
        self.view()
            .strings
            .iter()
            .flatten()
            .filter(|it| it.held)
            .map(|it| it.key)
            .collect()
    }

    /// Gives the engine a voicing or none, and leaves the rest of its tables.
    pub fn set_voicing(&mut self, voicing: Option<&Voicing>) {
        self.edit_tables(|tables| tables.key_table = voicing.map(Voicing::key_table));
    }

    /// Gives the engine routes such as `lfo_1>brightness=40`.
    pub fn routed(mut self, text: &str) -> Self {
        let routes = Routes::from_text(Mode::Instrument, text);
        assert_eq!(
            routes.iter().count(),
            text.split_whitespace().count(),
            "{text}"
        );
        self.edit_tables(|tables| tables.routes = routes);
        self
    }

    pub fn edit_tables(&mut self, edit: impl FnOnce(&mut SoundTables)) {
        edit(&mut self.tables);
        self.engine.set_tables(&self.tables);
    }

    pub fn view(&mut self) -> View {
        let mut view = View::default();
        self.engine.fill_view(&mut view);
        view
    }

    pub fn ended(&mut self) -> Vec<Note> {
        std::iter::from_fn(|| self.engine.pop_ended()).collect()
    }

    /// Resets the engine and plays. The input goes to both channels, and silence follows it.
    pub fn feed(&mut self, seconds: f64, actions: &[Timed], input: &[f32]) -> Sound {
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
                Some(Action::Voice(voicing)) => self.set_voicing(*voicing),
                Some(&Action::Roll(playing)) => self.engine.set_transport(Some(Transport {
                    playing,
                    tempo: Some(120.0),
                    beats: None,
                    loop_beats: None,
                })),
                None => {}
            }
        }
        Sound {
            left,
            right,
            rate: self.rate,
        }
    }

    pub fn play(&mut self, seconds: f64, actions: &[Timed]) -> Sound {
        self.feed(seconds, actions, &[])
    }

    /// One key, held.
    pub fn hold(&mut self, key: u8, seconds: f64) -> Sound {
        self.play(seconds, &[on(0.0, key, 0.8)])
    }
}
