//! Up to eight voices of one kind, which share the lanes of a vector.

mod lane_controls;
mod redesign;
mod render;

use self::lane_controls::LaneControls;
use super::bows::Bows;
use super::mixer::OutputMixer;
use super::pickup::Pickups;
use super::sines::Sines;
use super::strings::Strings;
use super::{Change, Contact, CourseKind, MAX_STRINGS, VoiceId};
use crate::dsp::lanes::Lanewise;
use crate::dsp::vector::{LANES, Lanes};

/// What a voice may be in the middle of when it changes lanes.
#[derive(Clone, Copy)]
pub struct PendingMotion {
    loop_moves: bool,
    has_pickup: bool,
    has_sines: bool,
    is_restless: bool,
}

/// What every chunk needs comes first, and so lies in few cache lines and pages.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Group {
    pub kind: CourseKind,
    /// The voices fill the first `count` lanes.
    pub count: usize,
    /// Chunks until the coefficients reach their targets.
    chunks_left: u32,
    /// What has to be designed again once they have.
    change: Change,
    loop_moves: bool,
    gains_move: bool,
    has_pickup: bool,
    /// Whether any course is near the highest pitch of a loop, or above it.
    has_sines: bool,
    driven: [bool; LANES],
    /// Whether each lane's voice has begun since the last design.
    fresh: [bool; LANES],
    /// A peak follower of each course's amplitude, which falls by `fall` in each chunk.
    pub peak: Lanes,
    fall: Lanes,
    pub mixer: OutputMixer,
    pub strings: [Strings; MAX_STRINGS],
    pub voices: [VoiceId; LANES],
    /// What each lane adds to the shared coupling.
    coupling: Lanes,
    /// Whether a lane of `holds` is still that of its last voice.
    has_adopted: bool,
    holds: LaneControls,
    pickups: Pickups,
    sines: Sines,
    bows: Bows,
}

impl Lanewise for Group {
    fn copy_lane(&mut self, lane: usize, source: &Self, source_lane: usize) {
        let strings = self.kind.strings;
        for (string, source) in self.strings.iter_mut().zip(&source.strings).take(strings) {
            string.copy_lane(lane, source, source_lane);
        }
        if self.is_bowed() {
            self.bows.copy_lane(lane, &source.bows, source_lane);
        }
        self.pickups.copy_lane(lane, &source.pickups, source_lane);
        self.sines.copy_lane(lane, &source.sines, source_lane);
        self.mixer.copy_lane(lane, &source.mixer, source_lane);
        (self.voices[lane], self.coupling[lane]) =
            (source.voices[source_lane], source.coupling[source_lane]);
        (self.peak[lane], self.fall[lane]) = (source.peak[source_lane], source.fall[source_lane]);
        (self.fresh[lane], self.driven[lane]) =
            (source.fresh[source_lane], source.driven[source_lane]);
    }
}

impl Group {
    /// An empty group, whose kind has every part that a lane can have.
    pub fn idle() -> Self {
        Self {
            kind: CourseKind {
                strings: MAX_STRINGS,
                stiff: true,
                contact: Contact::Bow,
            },
            count: 0,
            voices: [0; LANES],
            strings: [Strings::idle(); MAX_STRINGS],
            mixer: OutputMixer::default(),
            peak: [0.0; LANES],
            fall: [1.0; LANES],
            fresh: [false; LANES],
            driven: [false; LANES],
            chunks_left: 0,
            change: Change::Nothing,
            coupling: [0.0; LANES],
            has_adopted: false,
            holds: LaneControls::default(),
            loop_moves: false,
            gains_move: false,
            has_pickup: false,
            has_sines: false,
            sines: Sines::default(),
            pickups: Pickups::default(),
            bows: Bows::idle(),
        }
    }

    /// Takes the next lane for a voice, with its silent rings at `bases`.
    pub fn push(
        &mut self,
        voice: VoiceId,
        bases: impl Iterator<Item = usize>,
        memory: &mut [f32],
    ) -> usize {
        let lane = self.count;
        let strings = (self.strings[..self.kind.strings].iter_mut()).map(|it| &mut it.rings);
        let bows = self.bows.bows.iter_mut().map(|it| &mut it.rings);
        for (rings, base) in strings.chain([&mut self.bows.heard]).chain(bows).zip(bases) {
            rings.open(lane, base, memory);
        }
        (self.voices[lane], self.fresh[lane], self.driven[lane]) = (voice, true, true);
        self.count += 1;
        self.update_now();
        lane
    }

    /// Where a lane's rings lie.
    pub fn bases(&self, lane: usize) -> impl Iterator<Item = usize> {
        let strings = self.strings[..self.kind.strings].iter().map(|it| &it.rings);
        let rings = strings
            .chain([&self.bows.heard])
            .chain(self.bows.bows.iter().map(|it| &it.rings));
        rings.take(self.kind.rings()).map(move |it| it.base(lane))
    }

    pub fn pending_motion(&self) -> PendingMotion {
        PendingMotion {
            loop_moves: self.loop_moves,
            has_pickup: self.has_pickup,
            has_sines: self.has_sines,
            is_restless: self.change != Change::Nothing || self.loop_moves || self.gains_move,
        }
    }

    /// Takes over the voice in the first lane of `source`, with whatever motion its group was in.
    pub fn adopt(&mut self, lane: usize, source: &Self, pending_motion: PendingMotion) {
        self.copy_lane(lane, source, 0);
        self.has_adopted = true;
        self.loop_moves |= pending_motion.loop_moves;
        self.has_pickup |= pending_motion.has_pickup;
        self.has_sines |= pending_motion.has_sines;
        if pending_motion.is_restless {
            self.update_now();
        } else if self.change == Change::Pitch {
            self.invalidate();
        }
    }

    /// A copy of an idle group, for voices of another kind.
    pub fn of_kind(&self, kind: CourseKind) -> Self {
        Self { kind, ..*self }
    }

    /// Keeps a lane's follower at an amplitude or above, through the next chunk. A lane without a loop has
    /// nothing to follow, and keeps the amplitude until it is given another.
    pub fn include(&mut self, lane: usize, amplitude: f32) {
        self.peak[lane] = if self.kind.contact == Contact::Gone {
            amplitude
        } else {
            self.peak[lane].max(amplitude / self.fall[lane])
        };
    }

    /// The frames from a lane's bow to the bridge and back, while that bow is on the string.
    pub fn bow_distance(&self, lane: usize) -> Option<f32> {
        self.bows.bows[0].distance(lane).filter(|_| self.is_bowed())
    }

    /// The gain with which each of a lane's strings is heard.
    pub fn gain(&self, lane: usize) -> f32 {
        self.mixer.gain(lane) + self.sines.gain(lane)
    }

    pub fn is_driven(&self, lane: usize) -> bool {
        self.driven[lane]
    }

    /// Asks for the voices' controls within a span.
    pub fn invalidate(&mut self) {
        self.change = Change::Anything;
    }

    /// Designs the strings again within a span, if it can without asking for them.
    pub fn invalidate_design(&mut self) {
        self.change = self.change.max(if self.has_adopted {
            Change::Anything
        } else {
            Change::Pitch
        });
    }

    /// Asks for them before the next chunk.
    pub fn update_now(&mut self) {
        (self.change, self.chunks_left) = (Change::Anything, 0);
    }

    pub fn is_bowed(&self) -> bool {
        self.kind.contact == Contact::Bow
    }
}
