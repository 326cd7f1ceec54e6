//! Modulation: each route adds its source, times its amount, to its target's travel.
//!
//! A route from something that a note has to something that a note has becomes an offset of that note's own. Any other moves
//! the smoothed patch as a knob would, and takes a note's sources from the latest one. Nothing here knows what a target does.

mod lfo;
mod note;

use self::lfo::{Oscillator, Song};
use self::note::FALL_NEPERS;
pub use self::note::{NoteSources, Touch};
use crate::dsp::noise::Noise;
use crate::dsp::{CHUNK, chunks_in};
use crate::params::{Mode, Param, ParamSet, Patch};
use crate::performance::{Offsets, SmoothedPatch, Transport};
use crate::sound::{Route, Routes, Source, Target};

/// The patch is moved this often, and goes in straight lines in between.
const SPAN_SECONDS: f32 = 0.005_33;
/// The source `key` is 1 so many keys above middle C.
const KEY_REACH: f32 = 48.0;
/// The effect's envelope runs from 0 to 1 over these levels of its input.
const LEVELS_DB: [f32; 2] = [-54.0, -6.0];

pub struct Modulator {
    mode: Mode,
    rate: f32,
    /// In chunks.
    span: u32,
    routes: Routes,
    /// Whether any of them comes from something other than a macro, and so moves by itself.
    is_moving: bool,
    /// The parameters that have an offset in the smoothed patch.
    shifted: ParamSet,
    lfos: [Oscillator; 2],
    /// The song at a time.
    song: (Song, u64),
    pub latest: NoteSources,
    /// The effect's envelope.
    level: f32,
}

impl Modulator {
    pub fn new(mode: Mode, rate: f32) -> Self {
        Self {
            mode,
            rate,
            span: chunks_in(SPAN_SECONDS, rate),
            routes: Routes::default(),
            is_moving: false,
            shifted: ParamSet::default(),
            lfos: Oscillator::both(),
            song: (
                Song {
                    beats_a_frame: Transport::USUAL_TEMPO / 60.0 / f64::from(rate),
                    beats: None,
                },
                0,
            ),
            latest: NoteSources::default(),
            level: 0.0,
        }
    }

    /// Time begins again at zero.
    pub fn reset(&mut self) {
        *self = Self {
            routes: self.routes,
            is_moving: self.is_moving,
            shifted: self.shifted.clone(),
            ..Self::new(self.mode, self.rate)
        };
    }

    /// Returns whether they are new.
    pub fn set_routes(&mut self, routes: Routes) -> bool {
        self.is_moving = routes.iter().any(|it| it.source.macro_index().is_none());
        std::mem::replace(&mut self.routes, routes) != routes
    }

    pub fn has_routes(&self) -> bool {
        !self.routes.is_empty()
    }

    pub fn set_transport(&mut self, transport: Option<Transport>, time: u64) {
        let (song, tempo) = (&mut self.song.0, transport.and_then(Transport::sane_tempo));
        song.beats_a_frame =
            tempo.map_or(song.beats_a_frame, |it| it / 60.0 / f64::from(self.rate));
        (song.beats, self.song.1) = (transport.and_then(Transport::playing_beats), time);
    }

    /// Whether the patch has to be [moved](Modulator::apply) before the chunk that begins at a time.
    #[inline]
    pub fn is_due(&self, time: u64) -> bool {
        self.is_moving && time.is_multiple_of(u64::from(self.span) * CHUNK as u64)
    }

    /// Follows the peak of a chunk of the effect's input.
    #[inline]
    pub fn hear(&mut self, peak: impl FnOnce() -> f32, patch: &Patch) {
        if self.is_moving {
            let wanted = ((20.0 * peak().log10() - LEVELS_DB[0]) / (LEVELS_DB[1] - LEVELS_DB[0]))
                .clamp(0.0, 1.0);
            let seconds = patch[if wanted > self.level {
                Param::EnvAttack
            } else {
                Param::EnvRelease
            }];
            self.level += (wanted - self.level)
                * (FALL_NEPERS * CHUNK as f32 / (seconds * self.rate)).min(1.0);
            self.level *= f32::from(self.level > 1e-6);
        }
    }

    pub fn begin_note(&self, time: u64, (key, velocity): (u8, f32), chance: Noise) -> NoteSources {
        NoteSources {
            start: time,
            end: None,
            key,
            velocity,
            chance,
            lfo_turns: self.lfos.map(|it| it.turns_at(time)),
            touch: Touch::default(),
        }
    }

    fn value(&self, source: Source, note: &NoteSources, time: u64, patch: &Patch) -> f32 {
        match source {
            Source::Lfo1 | Source::Lfo2 => {
                let lfo = &self.lfos[source as usize];
                let (start, chance) = if lfo.starts_with_note(patch) {
                    (note.lfo_turns[source as usize], note.chance)
                } else {
                    (0.0, Noise::of_take(0, patch.take()))
                };
                lfo.value(lfo.turns_at(time) - start, patch, chance)
            }
            Source::Envelope if self.mode == Mode::Effect => self.level,
            Source::Envelope => note.envelope(time, patch, self.rate),
            Source::Velocity => note.velocity,
            Source::Wheel => note.touch.wheel,
            Source::Pressure => note.touch.pressure,
            Source::Slide => note.touch.slide,
            Source::Key => ((f32::from(note.key) - 60.0) / KEY_REACH).clamp(-1.0, 1.0),
            Source::Random => note.chance.between(0, [-1.0, 1.0]),
            _ => source
                .macro_index()
                .map_or(0.0, |index| patch.fraction(Source::MACROS[index])),
        }
    }

    /// Every source's value for the latest note.
    pub fn values(&self, time: u64, patch: &Patch) -> [f32; Source::ALL.len()] {
        Source::ALL.map(|it| self.value(it.0, &self.latest, time, patch))
    }

    fn is_by_note(&self, route: &Route, patch: &Patch) -> bool {
        let is_notes = route
            .source
            .lfo()
            .map_or(route.source.macro_index().is_none(), |it| {
                self.lfos[it].starts_with_note(patch)
            });
        self.mode == Mode::Instrument
            && match route.target {
                Target::Pitch => true,
                Target::Param(param) => is_notes && param.is_modulated_by_note(),
            }
    }

    /// Adds the chosen routes to some offsets. Returns the semitones of those that lead to the pitch.
    fn add(
        &self,
        routes: impl Iterator<Item = Route>,
        (note, time): (&NoteSources, u64),
        patch: &Patch,
        offsets: &mut Offsets,
    ) -> f32 {
        let mut semitones = 0.0;
        for route in routes {
            let travel = route.amount / 100.0 * self.value(route.source, note, time, patch);
            match route.target {
                Target::Pitch => semitones += 12.0 * travel,
                Target::Param(param) => offsets.set(param, offsets.get(param) + travel),
            }
        }
        semitones
    }

    /// Moves the patch by the routes that all notes share. Returns the semitones by which they move the effect's strings.
    pub fn apply(&mut self, smoothed: &mut SmoothedPatch, time: u64) -> f32 {
        let ((song, since), patch) = (self.song, &smoothed.target);
        let song = Song {
            beats: song
                .beats
                .map(|it| it + (time as f64 - since as f64) * song.beats_a_frame),
            ..song
        };
        self.lfos
            .iter_mut()
            .for_each(|lfo| lfo.advance(time, patch, song, self.rate));
        let (shared, mut offsets) = (
            self.routes.iter().filter(|it| !self.is_by_note(it, patch)),
            Offsets::NONE,
        );
        let semitones = self.add(
            shared,
            (&self.latest, time + u64::from(self.span) * CHUNK as u64),
            patch,
            &mut offsets,
        );
        let mut left = std::mem::take(&mut self.shifted);
        for (param, offset) in offsets.iter() {
            smoothed.modulate(param, offset, self.span);
            self.shifted.insert(param);
            left.remove(param);
        }
        left.for_each(|param| smoothed.modulate(param, 0.0, self.span));
        semitones
    }

    /// Whether any route gives each note an offset of its own.
    pub fn has_note_routes(&self, patch: &Patch) -> bool {
        self.has_routes() && self.routes.iter().any(|it| self.is_by_note(&it, patch))
    }

    /// Adds a note's own routes to its offsets. Returns its semitones, and whether any of that can move without an event for the note.
    pub fn add_own(
        &self,
        note: &NoteSources,
        time: u64,
        patch: &Patch,
        offsets: &mut Offsets,
    ) -> (f32, bool) {
        let own = || self.routes.iter().filter(|it| self.is_by_note(it, patch));
        let moves = own().any(|it| {
            it.source == Source::Envelope || it.source.lfo().or(it.source.macro_index()).is_some()
        });
        (self.add(own(), (note, time), patch, offsets), moves)
    }
}
