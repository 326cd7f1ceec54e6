//! The modal layer: what a voicing adds to the strings.
//!
//! A loop has one smooth curve of loss and one of stretch, and a real string's lower partials each have
//! their own. So those ring in resonators beside the loop, under the same controls, and the loop is
//! given the partials above them. The body's modes ring with the note, and the noise of all onsets comes
//! from one bank of bands.

mod burst;
mod layout;
mod mix;
mod partial_levels;
mod preview;
mod queue;
mod radiator;
mod rows;
mod thump;
mod voice_modes;

use std::sync::Arc;

use fearless_simd::{Level, dispatch, prelude::*};

use self::burst::{Burst, Scatter};
use self::layout::Layout;
use self::mix::ModalMix;
pub use self::partial_levels::OnsetContext;
use self::partial_levels::PartialLevels;
pub use self::preview::{partials, struck_inharmonicity};
pub use self::queue::OnsetQueue;
use self::radiator::Radiator;
use self::rows::StepPowers;
use self::thump::{Thump, Thumps};
use self::voice_modes::{SharedParams, VoiceModes};
use super::waveguide::{
    Contact, MAX_VOICES, Motion, StringParams, Trim, VoiceControls, VoiceId, Waveguides,
};
use crate::dsp::phasors::Powers;
use crate::dsp::shelves::Steps;
use crate::dsp::{CHUNK, Chunk};
use crate::instrument::bus::{BUS_CHANNELS, Bus};
use crate::params::Patch;
use crate::sound::voicing::{KeyTable, Tone};
use crate::sound::{Drawing, SoundTables};

/// Loops that can no longer be heard are looked for every so many chunks.
const LOOP_CHECK_CHUNKS: u32 = 32;
/// The level of a voice whose loop has ended is handed over every so many chunks.
const LEVEL_CHUNKS: u32 = 16;

/// This many voices keep the powers of their steps. For all voices, the powers would take 4.5 MB.
const KEPT_STEPS: usize = 32;

/// A burst lasts for a period, so one for each key is enough. A further note has an empty loop.
const BURSTS: usize = u128::BITS as usize;

/// All that one voice has of the voicing. It is copied at the onset, so the key table may then go.
#[derive(Clone, Copy, Default)]
struct Note {
    modes: VoiceModes,
    /// The place of its burst, until that is over.
    burst: Option<usize>,
    thump: Thump,
    trim: Trim,
    /// Whether its loop has all of its partials.
    is_in_loop: bool,
}

pub struct ModalLayer {
    level: Level,
    key_table: Option<Arc<KeyTable>>,
    /// `None` if nothing is drawn.
    drawing: Option<Drawing>,
    plain: Tone,
    /// Room for the blended tones of a note, and of its string an octave up.
    hybrids: [Tone; 2],
    shared: SharedParams,
    /// Each voice's note. The list grows only within its capacity.
    notes: Vec<Note>,
    /// Each voice's powers. The last entry is shared by all further voices, for which each chunk works
    /// it out anew.
    steps: Vec<StepPowers>,
    bursts: Vec<Burst>,
    /// A bit for each of them that is in use.
    bursting: u128,
    burst_powers: Box<[Powers; burst::ROWS]>,
    has_modes: [bool; MAX_VOICES],
    /// Whether the loop of each of those voices is still computed.
    has_loop: [bool; MAX_VOICES],
    /// The voices that have a note here.
    sounding: Vec<VoiceId>,
    scatter: Scatter,
    thumps: Thumps,
    /// Whether the last chunk left anything in the bands or the mix.
    is_ringing: bool,
    mix: Box<ModalMix>,
    radiator: Radiator,
    /// The number of chunks rendered so far.
    chunks: u32,
    /// The power of all notes in the last chunk.
    power: f32,
}

impl ModalLayer {
    /// `span` is the chunks from one update of the voices' controls to the next.
    pub fn new(level: Level, string_params: StringParams, span: u32) -> Self {
        Self {
            level,
            key_table: None,
            drawing: None,
            plain: Tone::plain(),
            hybrids: [(); 2].map(|()| Tone::with_room()),
            shared: SharedParams {
                string_params,
                span,
                revision: 0,
            },
            notes: Vec::with_capacity(MAX_VOICES),
            steps: Vec::with_capacity(KEPT_STEPS + 1),
            bursts: Vec::with_capacity(BURSTS),
            bursting: 0,
            burst_powers: Box::default(),
            has_modes: [false; MAX_VOICES],
            has_loop: [false; MAX_VOICES],
            sounding: Vec::with_capacity(MAX_VOICES),
            scatter: Scatter::new(),
            thumps: Thumps::new(string_params.rate()),
            is_ringing: false,
            mix: Box::default(),
            chunks: 0,
            power: 0.0,
            radiator: Radiator::new(string_params.rate()),
        }
    }

    pub fn touch_memory(&mut self) {
        self.make_room(MAX_VOICES - 1);
    }

    fn make_room(&mut self, id: VoiceId) {
        while self.notes.len() <= id {
            self.notes.push(Note::default());
        }
        while self.bursts.len() <= id.min(BURSTS - 1) {
            self.bursts.push(Burst::default());
        }
        while self.steps.len() <= id.min(KEPT_STEPS) {
            self.steps
                .push(StepPowers::new(self.steps.len() == KEPT_STEPS));
        }
    }

    pub fn clear(&mut self) {
        self.sounding.clear();
        self.bursting = 0;
        self.has_modes = [false; MAX_VOICES];
        self.thumps.clear();
        self.mix.clear();
        self.radiator.clear();
        (self.is_ringing, self.chunks, self.power) = (false, 0, 0.0);
    }

    /// Notes that ring keep the voicing that they were struck with.
    pub fn set_tables(&mut self, tables: &SoundTables) {
        self.drawing = (!tables.drawing.is_empty()).then_some(tables.drawing);
        if self.key_table.as_ref().map(Arc::as_ptr) != tables.key_table.as_ref().map(Arc::as_ptr) {
            self.key_table.clone_from(&tables.key_table);
            self.radiator.outdate();
        }
    }

    pub fn set_build(&mut self, string_params: StringParams) {
        let revision = self.shared.revision.wrapping_add(1);
        self.shared = SharedParams {
            string_params,
            revision,
            ..self.shared
        };
    }

    /// Whether there is anything to render, with voices or after them.
    pub fn is_sounding(&self) -> bool {
        self.has_notes() || self.radiator.is_ringing()
    }

    /// Whether [`ModalLayer::render`] has anything to do.
    pub fn has_notes(&self) -> bool {
        !self.sounding.is_empty() || self.is_ringing
    }

    /// Whether a note that is struck with this patch will be voiced.
    pub fn takes(&self, patch: &Patch) -> bool {
        let is_measured = |key_table| PartialLevels::is_measured(key_table, patch);
        self.key_table.as_deref().is_some_and(is_measured)
            || (self.drawing.is_some() && patch.is_struck())
    }

    pub fn key_table(&self) -> Option<&KeyTable> {
        self.key_table.as_deref()
    }

    /// Gives a voice that is about to sound its note, unless it is to stay plain.
    pub fn strike(&mut self, id: VoiceId, onset_context: &OnsetContext) {
        self.make_room(id);
        let key_table = self
            .key_table
            .as_deref()
            .filter(|key_table| PartialLevels::is_measured(key_table, onset_context.patch));
        let [hybrid, octave_hybrid] = &mut self.hybrids;
        let spectrum_of = |is_octave, hybrid| {
            let mut spectrum = match (key_table, &self.drawing) {
                (Some(key_table), _) => {
                    PartialLevels::measured((key_table, hybrid), onset_context, is_octave)?
                }
                (None, Some(_)) if onset_context.patch.is_struck() => {
                    PartialLevels::plain(&self.plain, onset_context, is_octave)
                }
                (None, _) => return None,
            };
            self.drawing
                .iter()
                .for_each(|drawing| spectrum.draw(drawing));
            Some(spectrum)
        };
        let Some(spectrum) = spectrum_of(false, hybrid) else {
            return;
        };
        let (octave, note) = (
            onset_context
                .has_octave
                .then(|| spectrum_of(true, octave_hybrid)),
            &mut self.notes[id],
        );
        dispatch!(self.level, simd => {
            let layout = Layout::new(simd, key_table.map_or(onset_context.patch, KeyTable::reference), onset_context);
            let first_in_loop = layout.fill(simd, &spectrum, octave.flatten().as_ref(), &mut note.modes);
            note.is_in_loop = onset_context.onset.kind.contact == Contact::Buzz;
            note.trim = if note.is_in_loop { Trim::default() } else { layout.trim(simd, &spectrum) };
            note.burst = Some(self.bursting.trailing_ones() as usize).filter(|it| *it < self.bursts.len());
            if let Some(place) = note.burst {
                self.bursting |= 1 << place;
                self.bursts[place].start(simd, (&spectrum, first_in_loop), &onset_context.onset.excitation, &self.scatter);
                if note.is_in_loop {
                    self.bursts[place].add_lower(simd, &spectrum, &onset_context.onset.excitation);
                }
            }
            note.thump = Thump::new(simd, &spectrum, onset_context.onset, self.thumps.middles());
        });
        self.has_loop[id] = true;
        if !std::mem::replace(&mut self.has_modes[id], true) {
            self.sounding.push(id);
        }
    }

    pub fn remove(&mut self, id: VoiceId) {
        if std::mem::take(&mut self.has_modes[id]) {
            self.sounding.retain(|other| *other != id);
            self.end_burst(id);
        }
    }

    fn end_burst(&mut self, id: VoiceId) {
        if let Some(place) = self.notes[id].burst.take() {
            self.bursting &= !(1 << place);
        }
    }

    /// A voice's note, if its string is in resonators.
    fn note(&self, id: VoiceId) -> Option<&Note> {
        self.notes
            .get(id)
            .filter(|note| self.has_modes[id] && !note.is_in_loop)
    }

    /// Lets a voice's resonators follow its controls, and trims its loop to the voicing. Returns whether
    /// the voice has any resonators.
    #[inline]
    pub fn follow(&mut self, id: VoiceId, controls: &mut VoiceControls) -> bool {
        if self.has_modes[id] {
            self.notes[id].modes.aim(controls, &self.shared);
            controls.trim = controls.trim + self.notes[id].trim;
        }
        self.has_modes[id]
    }

    /// For a voiced note, gives its loops a chunk of force, and says whether more will follow.
    pub fn drive(&mut self, id: VoiceId, force: &mut [Chunk]) -> Option<bool> {
        if !self.has_modes[id] {
            return None;
        }
        let mut common = Chunk::default();
        let more = self.notes[id].burst.is_some_and(|place| {
            let (burst, powers) = (&mut self.bursts[place], &mut self.burst_powers);
            dispatch!(self.level, simd => burst.render(simd, powers, &mut common))
        });
        force.fill(common);
        if !more {
            self.end_burst(id);
        }
        Some(more)
    }

    /// Keeps the levels of the voices' lanes up to date with what rings beside their loops, and ends the loops that
    /// can no longer be heard.
    pub fn tend_loops(&mut self, waveguides: &mut Waveguides) {
        // Each voice's turn comes in another chunk, which spreads the work.
        for (turn, &id) in (self.chunks % LOOP_CHECK_CHUNKS..).zip(&self.sounding) {
            if !self.has_loop[id] && !turn.is_multiple_of(LEVEL_CHUNKS) {
                continue;
            }
            let Note {
                modes,
                thump,
                is_in_loop,
                ..
            } = &self.notes[id];
            if let Some(floor) = modes.loop_floor().filter(|_| {
                self.has_loop[id] && !is_in_loop && turn.is_multiple_of(LOOP_CHECK_CHUNKS)
            }) {
                self.has_loop[id] = !waveguides.end_loops_below(id, floor);
            }
            // At the top of a piano, the thump outlasts the string.
            waveguides.include(id, modes.amplitude().max(thump.amplitude()));
        }
    }

    /// How a voiced note's string moves. The amplitude is a share of the onset's.
    pub fn motion(&self, id: VoiceId) -> Option<Motion> {
        Some(self.note(id)?.modes.motion())
    }

    /// What rings of a voiced note, as a share of its strike's amplitude.
    pub fn share_left(&self, id: VoiceId) -> Option<f32> {
        Some(self.note(id)?.modes.share_left())
    }

    pub fn shape<const POINTS: usize>(&self, id: VoiceId) -> Option<[f32; POINTS]> {
        Some(self.note(id)?.modes.shape())
    }

    /// Begins a chunk. With `at_once`, nothing sounded before it.
    #[inline]
    pub fn begin_chunk(&mut self, patch: &Patch, at_once: bool) {
        self.thumps.follow_take(patch.take());
        self.radiator.take = patch.take();
        self.radiator.follow(
            self.key_table.as_deref().map(KeyTable::radiations),
            patch,
            at_once,
        );
    }

    /// The shelves of a bowed pitch, and the gain with which it is as loud as without the voicing.
    pub fn bowed_tone(&self, pitch: f32, velocity: f32) -> (Steps, f32) {
        self.radiator.tone(pitch, velocity)
    }

    /// Adds the chunk of any bowed strings to that of the other loops, through the body.
    #[inline]
    pub fn radiate(&mut self, bowed: Option<&Bus>, bus: &mut Bus) {
        if bowed.is_some() || self.radiator.has_work() {
            let bowed = bowed.unwrap_or(&[[0.0; CHUNK]; BUS_CHANNELS]);
            dispatch!(self.level, simd => self.radiator.process(simd, bowed, bus));
        }
    }

    /// Adds a chunk of the plucked and struck notes to the bus.
    pub fn render(&mut self, bus: &mut Bus) {
        dispatch!(self.level, simd => self.render_notes(simd, bus));
    }

    #[inline(always)]
    fn render_notes<S: Simd>(&mut self, simd: S, bus: &mut Bus) {
        let others = std::mem::take(&mut self.power);
        self.chunks = self.chunks.wrapping_add(1);
        for id in &self.sounding {
            let Note { modes, thump, .. } = &mut self.notes[*id];
            let steps = &mut self.steps[KEPT_STEPS.min(*id)];
            modes.render(simd, &self.shared, others, steps, &mut self.mix);
            self.power += (modes.amplitude() * modes.placement().gain).powi(2);
            self.thumps.gather(simd, thump, modes.placement());
        }
        self.thumps.add_to(simd, self.power, &mut self.mix);
        self.mix.add_to(simd, bus);
        self.is_ringing =
            self.thumps.is_ringing() || !self.sounding.is_empty() || self.mix.is_ringing();
    }
}
