//! The waveguides: every sounding string, packed into the lanes of vectors.

mod bow;
mod bows;
mod buzz;
pub mod design;
mod dispersion;
mod driver;
mod group;
mod inspect;
mod kernel;
mod losses;
mod mixer;
mod motion;
mod pickup;
mod scrape;
mod sines;
mod strings;
mod trim;

use fearless_simd::{Level, dispatch};

pub use bow::Bowing;
use bow::SHORTEST_BOWED_PERIOD;
use bows::BowInputs;
pub use design::{LOWEST_HERTZ, SHORTEST_PERIOD, StringParams, bowed_rounding, inharmonicity};
pub use driver::{Change, Contact, CourseKind, StringNow, VoiceControls, VoiceDriver, VoiceId};
use group::Group;
pub use inspect::loop_partials;
use kernel::{Scratch, Waves};
pub use losses::{Losses, natural_brightness};
pub use motion::Motion;
pub use pickup::Pickup;
pub use trim::Trim;

use crate::dsp::decimator::{Decimator, MAX_FACTOR};
use crate::dsp::delay_lines::{DelayLines, Memory, room_for};
use crate::dsp::lanes::{Lanewise, lanes_in};
use crate::dsp::pitch::hertz_key;
use crate::dsp::vector::LANES;
use crate::dsp::{chunks_in, tuner};
use crate::instrument::bus::{BUS_CHANNELS, Bus};

pub const MAX_STRINGS: usize = 3;

/// 128 keys, and as many that are fading out.
pub const MAX_VOICES: usize = 256;

/// 128 keys of three strings, and 42 more that are fading out. A bowed string takes two, and
/// its course one more.
const RINGS: usize = 512;

/// The strings of a whole piano, and its lowest pitch.
const USUAL_RINGS: usize = 88 * MAX_STRINGS;
const USUAL_LOWEST_HERTZ: f32 = 27.5;

/// A voice ends below this amplitude, −100 dBFS.
const SILENCE: f32 = 1e-5;

/// Strings are designed this often while anything moves, and their coefficients ramp in between.
pub const SPAN_SECONDS: f32 = 0.005_33;

/// The share of the strings' common motion that a fully coupled bridge takes in one pass. At half
/// of it, a piano's middle C first falls by its usual 25 to 30 dB a second.
pub const STRONGEST_COUPLING: f32 = 0.024;

/// Bowed strings are computed at this rate or above, for their corner to be several frames wide.
const BOWED_RATE: f32 = 80000.0;

/// Each count of strings has this many kinds of course.
const BUILDS: usize = 5;

/// What every group works with.
struct Shared {
    /// The idle lanes' ring, the tuner's scratch, and the strings' rings.
    memory: Memory,
    string_params: StringParams,
    /// The semitones between a course's outer strings.
    detune: f32,
    coupling: f32,
    /// The chunks from one design to the next.
    span: u32,
    /// A bowed string renders this many chunks in the time of one.
    oversampling: usize,
    /// The highest pitch of a loop, and that of a bowed one.
    highest_pitches: [f32; 2],
    idle: Group,
    /// A voice passes through it on its way to another lane.
    spare: Group,
    /// The strokes of the bowed group that is being designed.
    strokes: BowInputs,
    /// What the exciters add to a group's strings. It is zero between groups.
    drive: Waves,
    scratch: Scratch,
}

impl Shared {
    const FIRST_RING: usize = Self::scratch(2 * MAX_STRINGS);

    /// The lines of a course are all planned before any is run, so each has its own.
    const fn scratch(line: usize) -> usize {
        room_for(DelayLines::IDLE_DELAY) + line * tuner::SCRATCH
    }

    /// The share of the detuning by which one of a course's strings is moved.
    #[inline]
    fn place_of(string: usize, count: usize) -> f32 {
        if count > 1 {
            string as f32 / (count - 1) as f32 - 0.5
        } else {
            0.0
        }
    }
}

pub struct Waveguides {
    level: Level,
    shared: Box<Shared>,
    /// At most one group of each kind has idle lanes.
    groups: Vec<Group>,
    /// Each voice's group and lane.
    places: [(usize, usize); MAX_VOICES],
    ring_room: usize,
    /// The bases of the rings that no string uses.
    free_rings: Vec<usize>,
    silent: Vec<VoiceId>,
    /// The bowed strings are computed at a higher rate, so each channel of their bus has a decimator.
    decimators: [Decimator; BUS_CHANNELS],
}

impl Waveguides {
    pub fn new(level: Level, string_params: StringParams, rate: f32) -> Self {
        let ring_room = room_for((rate / LOWEST_HERTZ) as usize + 2);
        let oversampling = ((BOWED_RATE / rate).ceil() as usize)
            .next_power_of_two()
            .min(MAX_FACTOR);
        let shared = Shared {
            memory: Memory::untouched(Shared::FIRST_RING + RINGS * ring_room),
            string_params,
            detune: 0.0,
            coupling: 0.0,
            span: chunks_in(SPAN_SECONDS, rate),
            oversampling,
            highest_pitches: [
                hertz_key(rate / SHORTEST_PERIOD),
                hertz_key(rate * oversampling as f32 / SHORTEST_BOWED_PERIOD),
            ],
            idle: Group::idle(),
            spare: Group::idle(),
            strokes: BowInputs::default(),
            drive: Waves::default(),
            scratch: Scratch::default(),
        };
        let mut waveguides = Self {
            level,
            // Filled, so that its pages are touched before the audio thread needs them.
            groups: vec![shared.idle; MAX_VOICES / LANES + BUILDS * MAX_STRINGS],
            shared: Box::new(shared),
            places: [(0, 0); MAX_VOICES],
            ring_room,
            free_rings: Vec::with_capacity(RINGS),
            silent: Vec::with_capacity(MAX_VOICES),
            decimators: [Decimator::new(oversampling); BUS_CHANNELS],
        };
        waveguides.clear();
        waveguides
    }

    pub fn memory_bytes(&mut self) -> usize {
        size_of_val(self.shared.memory.samples())
    }

    /// Touches the memory that music uses. Most is for strings that are bent far down, or for more keys
    /// than a piano has, and the system gives it only once they are played.
    pub fn touch_memory(&mut self) {
        let (memory, rate) = (&mut self.shared.memory, self.shared.string_params.rate());
        memory.touch(0..Shared::FIRST_RING);
        for &base in self.free_rings.iter().rev().take(USUAL_RINGS) {
            memory.touch(base..base + room_for((rate / USUAL_LOWEST_HERTZ) as usize));
        }
    }

    pub fn clear(&mut self) {
        self.groups.clear();
        self.silent.clear();
        self.free_rings.clear();
        self.free_rings.extend(
            (0..RINGS)
                .rev()
                .map(|ring| Shared::FIRST_RING + ring * self.ring_room),
        );
    }

    /// The chunks from one design to the next.
    pub fn span(&self) -> u32 {
        self.shared.span
    }

    pub fn has_room_for(&self, kind: CourseKind) -> bool {
        self.free_rings.len() >= kind.rings()
    }

    /// `coupling` runs from 0 to 1.
    pub fn set_build(&mut self, string_params: StringParams, detune_cents: f32, coupling: f32) {
        let shared = &mut self.shared;
        (shared.string_params, shared.detune) = (string_params, detune_cents / 100.0);
        shared.coupling = STRONGEST_COUPLING * coupling;
        self.groups.iter_mut().for_each(Group::invalidate_design);
    }

    /// Asks for every voice's controls within a span.
    pub fn invalidate_all(&mut self) {
        self.groups.iter_mut().for_each(Group::invalidate);
    }

    /// Asks for a voice's controls within a span.
    pub fn invalidate(&mut self, voice: VoiceId) {
        self.groups[self.places[voice].0].invalidate();
    }

    /// Asks for a voice's controls before the next chunk.
    pub fn update_now(&mut self, voice: VoiceId) {
        self.groups[self.places[voice].0].update_now();
    }

    /// A voice's amplitude at the output.
    pub fn level(&self, voice: VoiceId) -> f32 {
        let (group, lane) = self.places[voice];
        let group = &self.groups[group];
        group.peak[lane] * group.gain(lane) * group.kind.strings as f32
    }

    /// Counts what rings beside a voice's loop into its level, so that the voice lasts as long.
    pub fn include(&mut self, voice: VoiceId, amplitude: f32) {
        let (group, lane) = self.places[voice];
        self.groups[group].include(lane, amplitude);
    }

    fn group_with_room(&self, kind: CourseKind) -> Option<usize> {
        self.groups
            .iter()
            .position(|group| group.kind == kind && group.count < LANES)
    }

    /// Gives a voice silent strings. There has to be room for them.
    pub fn add(&mut self, voice: VoiceId, kind: CourseKind) {
        let is_bowed = |kind: CourseKind| kind.contact == Contact::Bow;
        if is_bowed(kind) && !self.groups.iter().any(|it| is_bowed(it.kind)) {
            self.decimators.iter_mut().for_each(Decimator::clear);
        }
        let group = self.group_with_room(kind).unwrap_or_else(|| {
            self.groups.push(self.shared.idle.of_kind(kind));
            self.groups.len() - 1
        });
        let bases = self
            .free_rings
            .drain(self.free_rings.len().saturating_sub(kind.rings())..);
        self.places[voice] = (
            group,
            self.groups[group].push(voice, bases, self.shared.memory.samples()),
        );
    }

    /// Stops computing a voice's loops if they are no longer driven, and are below `floor`. The voice
    /// keeps its controls and its level. Returns whether they have just been ended.
    pub fn end_loops_below(&mut self, voice: VoiceId, floor: f32) -> bool {
        let (group, lane) = self.places[voice];
        let (kind, level) = (self.groups[group].kind, self.groups[group].peak[lane]);
        let is_free = kind.contact == Contact::Free && !self.groups[group].is_driven(lane);
        let ends = is_free && self.amplitude(voice) < floor.max(SILENCE);
        if ends {
            self.remove(voice);
            self.add(
                voice,
                CourseKind {
                    stiff: false,
                    contact: Contact::Gone,
                    ..kind
                },
            );
            self.include(voice, level);
        }
        ends
    }

    /// Frees a voice's strings. The last voice of its kind takes over the lane.
    pub fn remove(&mut self, voice: VoiceId) {
        let (group, lane) = self.places[voice];
        let kind = self.groups[group].kind;
        self.free_rings.extend(self.groups[group].bases(lane));

        let last_group = self.group_with_room(kind).unwrap_or(group);
        let last_lane = self.groups[last_group].count - 1;
        self.places[self.groups[last_group].voices[last_lane]] = (group, lane);
        let (from, spare) = (&self.groups[last_group], &mut self.shared.spare);
        let pending_motion = from.pending_motion();
        spare.copy_lane(0, from, last_lane);
        self.groups[group].adopt(lane, spare, pending_motion);
        self.groups[last_group].copy_lane(last_lane, &self.shared.idle, 0);
        self.groups[last_group].count = last_lane;
        if last_lane == 0 {
            self.groups.swap_remove(last_group);
            if let Some(moved) = self.groups.get(last_group) {
                moved.voices[..moved.count]
                    .iter()
                    .for_each(|voice| self.places[*voice].0 = last_group);
            }
        }
    }

    /// Adds a chunk to the bus. If there are bowed strings, their chunk is returned and not added, since
    /// it has a body of its own to pass.
    #[inline]
    pub fn render(&mut self, driver: &mut dyn VoiceDriver, bus: &mut Bus) -> Option<Bus> {
        self.silent.clear();
        let mut has_bowed = false;
        dispatch!(self.level, simd => for group in &mut self.groups {
            if group.is_bowed() {
                has_bowed = true;
                continue;
            }
            let silent = group.render(simd, &mut self.shared, driver, bus);
            if silent != 0 {
                (self.silent).extend(lanes_in(silent).map(|lane| group.voices[lane]));
            }
        });
        has_bowed.then(|| self.render_bowed(driver))
    }

    fn render_bowed(&mut self, driver: &mut dyn VoiceDriver) -> Bus {
        let mut buses = [Bus::default(); MAX_FACTOR];
        for group in (self.groups.iter_mut()).filter(|it| it.is_bowed()) {
            let mut silent = 0;
            let shared = &mut self.shared;
            for bus in &mut buses[..shared.oversampling] {
                silent |=
                    dispatch!(self.level, simd => group.render_bowed(simd, shared, driver, bus));
            }
            (self.silent).extend(lanes_in(silent).map(|lane| group.voices[lane]));
        }
        let mut bus = Bus::default();
        dispatch!(self.level, _ => for (channel, decimator) in self.decimators.iter_mut().enumerate() {
            bus[channel] = decimator.process(&buses.map(|bus| bus[channel]));
        });
        bus
    }

    /// Takes one of the voices that the last chunk found silent. The caller removes it.
    pub fn pop_silent(&mut self) -> Option<VoiceId> {
        self.silent.pop()
    }
}
