//! The string bank: every sounding string, packed into the lanes of vectors.

mod design;
mod group;
mod inspect;
mod kernel;
mod losses;
mod motion;
mod pickup;
#[cfg(test)]
mod tests;

use fearless_simd::{Level, dispatch, prelude::*};

pub use design::{LOWEST_HERTZ, Material, SHORTEST_PERIOD, Trim, inharmonicity};
use group::Group;
pub use inspect::loop_partials;
use kernel::Drive;
pub use losses::Losses;
pub use motion::Motion;
pub use pickup::Image;

use crate::dsp::lanes::{Lanewise, lanes_in};
use crate::dsp::rings::{Memory, Rings, room_for};
use crate::dsp::vector::LANES;
use crate::dsp::{Chunk, Stereo, chunks_in, tuner};

pub const MAX_STRINGS: usize = 3;

/// 128 keys, and as many that are fading out.
pub const MAX_VOICES: usize = 256;

/// 128 keys of three strings, and 42 more that are fading out.
const RINGS: usize = 512;

/// A voice ends below this amplitude, −100 dBFS.
const SILENCE: f32 = 1e-5;

/// Strings are designed this often while anything moves, and their coefficients ramp in between.
const SPAN_SECONDS: f32 = 0.005_33;

/// The share of the strings' common motion that a fully coupled bridge takes in one pass. At half
/// of it, a piano's middle C first falls by its usual 25 to 30 dB a second.
pub const STRONGEST_COUPLING: f32 = 0.024;

pub type VoiceId = usize;

/// The build of a course. It stays for the life of a note.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Kind {
    pub strings: usize,
    pub stiff: bool,
}

/// How a voice's strings are held.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Pose {
    pub pitch: f32,
    pub key: f32,
    pub brightness: f32,
    pub lift: f32,
    /// Whether the second string is an octave up.
    pub octave: bool,
    pub gain: f32,
    pub pan: f32,
    /// A further gain. The voice ends when it reaches zero.
    pub fade: f32,
    pub trim: Trim,
}

impl Pose {
    /// The pose that lies this share of the way to another.
    #[inline]
    pub fn towards(&self, other: &Self, share: f32) -> Self {
        let between = |from: f32, to: f32| to + (1.0 - share) * (from - to);
        Self {
            pitch: between(self.pitch, other.pitch),
            key: between(self.key, other.key),
            brightness: between(self.brightness, other.brightness),
            lift: between(self.lift, other.lift),
            gain: between(self.gain, other.gain),
            pan: between(self.pan, other.pan),
            fade: between(self.fade, other.fade),
            ..*other
        }
    }
}

/// What an exciter feels of a string.
#[derive(Clone, Copy, Debug)]
pub struct StringNow {
    /// In frames.
    pub period: f32,
    /// The first partial's nepers per period.
    pub loss: f32,
}

/// Whoever plays the bank.
pub trait Hands {
    /// Gives the voices' poses one span from now. Returns whether any will move on after that.
    fn pose(&mut self, voices: &[VoiceId], poses: &mut [Pose]) -> bool;

    /// Gives a chunk of force for each of a voice's strings. Returns whether more will follow.
    fn drive(&mut self, voice: VoiceId, strings: &[StringNow], force: &mut [Chunk]) -> bool;
}

/// What every group works with.
struct Shared {
    /// The idle lanes' ring, the tuner's scratch, and the strings' rings.
    memory: Memory,
    material: Material,
    /// In semitones.
    detune: f32,
    coupling: f32,
    image: Image,
    /// In chunks.
    span: u32,
    idle: Group,

    /// Zero between groups.
    drive: Drive,
}

impl Shared {
    const FIRST_RING: usize = Self::scratch(MAX_STRINGS);

    /// The strings of a course are all planned before any is run, so each has its own.
    const fn scratch(string: usize) -> usize {
        room_for(Rings::IDLE_DELAY) + string * tuner::SCRATCH
    }
}

pub struct Bank {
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
}

impl Bank {
    pub fn new(level: Level, material: Material, rate: f32) -> Self {
        let ring_room = room_for((rate / LOWEST_HERTZ) as usize + 2);
        let shared = Shared {
            memory: Memory::new(Shared::FIRST_RING + RINGS * ring_room),
            material,
            detune: 0.0,
            coupling: 0.0,
            image: Image::default(),
            span: chunks_in(SPAN_SECONDS, rate),
            idle: Group::new(Kind {
                strings: MAX_STRINGS,
                stiff: true,
            }),

            drive: Drive::default(),
        };
        let mut bank = Self {
            level,
            // Filled, so that its pages are touched before the audio thread needs them.
            groups: vec![shared.idle; MAX_VOICES / LANES + 2 * MAX_STRINGS],
            shared: Box::new(shared),
            places: [(0, 0); MAX_VOICES],
            ring_room,
            free_rings: Vec::with_capacity(RINGS),
            silent: Vec::with_capacity(MAX_VOICES),
        };
        bank.clear();
        bank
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

    pub fn has_room_for(&self, kind: Kind) -> bool {
        self.free_rings.len() >= kind.strings
    }

    /// `coupling` runs from 0 to 1.
    pub fn set_build(
        &mut self,
        material: Material,
        detune_cents: f32,
        coupling: f32,
        image: Image,
    ) {
        let shared = &mut self.shared;
        (shared.material, shared.detune) = (material, detune_cents / 100.0);
        (shared.coupling, shared.image) = (STRONGEST_COUPLING * coupling, image);
        self.stir_all();
    }

    /// Asks for every voice's pose within a span.
    pub fn stir_all(&mut self) {
        self.groups.iter_mut().for_each(|group| group.stale = true);
    }

    /// Asks for a voice's pose within a span.
    pub fn stir(&mut self, voice: VoiceId) {
        self.groups[self.places[voice].0].stale = true;
    }

    /// Asks for a voice's pose before the next chunk.
    pub fn hurry(&mut self, voice: VoiceId) {
        self.groups[self.places[voice].0].hurry();
    }

    /// A voice's amplitude at the output.
    pub fn level(&self, voice: VoiceId) -> f32 {
        let (group, lane) = self.places[voice];
        let group = &self.groups[group];
        group.peak[lane] * group.pickup.gain(lane) * group.kind.strings as f32
    }

    /// Counts what rings beside a voice's loop into its level, so that the voice lasts as long.
    pub fn include(&mut self, voice: VoiceId, amplitude: f32) {
        let (group, lane) = self.places[voice];
        self.groups[group].include(lane, amplitude);
    }

    fn group_with_room(&self, kind: Kind) -> Option<usize> {
        self.groups
            .iter()
            .position(|group| group.kind == kind && group.count < LANES)
    }

    /// Gives a voice silent strings. There has to be room for them.
    pub fn add(&mut self, voice: VoiceId, kind: Kind) {
        let group = self.group_with_room(kind).unwrap_or_else(|| {
            self.groups.push(self.shared.idle.of_kind(kind));
            self.groups.len() - 1
        });
        let bases = self
            .free_rings
            .drain(self.free_rings.len().saturating_sub(kind.strings)..);
        self.places[voice] = (
            group,
            self.groups[group].push(voice, bases, self.shared.memory.samples()),
        );
    }

    /// Frees a voice's strings. The last voice of its kind takes over the lane.
    pub fn remove(&mut self, voice: VoiceId) {
        let (group, lane) = self.places[voice];
        let kind = self.groups[group].kind;
        self.free_rings.extend(
            self.groups[group].strings[..kind.strings]
                .iter()
                .map(|string| string.rings.base(lane)),
        );

        let last_group = self.group_with_room(kind).unwrap_or(group);
        let last_lane = self.groups[last_group].count - 1;
        let last = self.groups[last_group];
        self.groups[group].adopt(lane, &last, last_lane);
        self.places[last.voices[last_lane]] = (group, lane);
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

    /// Adds a chunk to the mid and side channels.
    pub fn render(&mut self, hands: &mut dyn Hands, bus: &mut Stereo) {
        dispatch!(self.level, simd => self.render_groups(simd, hands, bus));
    }

    #[inline(always)]
    fn render_groups<S: Simd>(&mut self, simd: S, hands: &mut dyn Hands, bus: &mut Stereo) {
        self.silent.clear();
        for group in &mut self.groups {
            for lane in lanes_in(group.render(simd, &mut self.shared, hands, bus)) {
                self.silent.push(group.voices[lane]);
            }
        }
    }

    /// Takes one of the voices that the last chunk found silent. The caller removes it.
    pub fn pop_silent(&mut self) -> Option<VoiceId> {
        self.silent.pop()
    }
}
