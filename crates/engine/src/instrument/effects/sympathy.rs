//! The keyboard's undamped strings, which ring with what is played.
//!
//! A string has every partial of the strings that lie whole octaves above it. So under the pedal the
//! lowest of them stands for the rest, and a keyboard in any tuning with octaves needs few loops.

use fearless_simd::{Level, dispatch, prelude::*};

use super::open_strings::{OpenStrings, SHORTEST_PERIOD, Taps, WIDEST_SPACING_SECONDS};
use super::stage::{Stage, StageContext};
use crate::dsp::delay_lines::{Memory, room_for};
use crate::dsp::noise::Noise;
use crate::dsp::pitch::{hertz_key, key_hertz};
use crate::dsp::vector::{LANES, Vector, add_scaled, splat};
use crate::dsp::{CHUNK, chunks_in};
use crate::instrument::bus::{Bus, CENTRE, LEFT, RIGHT};
use crate::instrument::waveguide::StringParams;
use crate::params::Patch;

/// A piano's keys.
pub const FIRST_KEY: usize = 21;
pub const KEYS: usize = 88;

/// A string that the tuning puts below this, or too high for the sample rate, stays damped.
const LOWEST_HERTZ: f32 = 24.0;

/// At full sympathy, a string of 110 Hz takes up this share of a steady partial each second. The
/// share grows with the root of the pitch, and with each string that it stands for.
const UPTAKE: f32 = 0.6;
const UPTAKE_FOR_OTHERS: f32 = 0.35;

/// Pitches that are this near to whole octaves apart count as such.
const OCTAVE_TOLERANCE: f32 = 0.03;

/// No two real strings are exactly in tune. Were they, those below a note would work against it in
/// step, and would shorten it where they should surround it.
const MISTUNING_SEMITONES: f32 = 0.01;

/// A key's own note stands for its string once it has this share of all that sounds.
const OWN_SHARE: f32 = 0.5;

const SPAN_SECONDS: f32 = 0.01;
const OPENING_SECONDS: f32 = 0.02;

/// A string below this amplitude, −110 dBFS, or with a weaker coupling than this, is not heard.
const SILENCE: f32 = 3e-6;
const WEAKEST_COUPLING: f32 = 2e-4;

/// One key, as the player holds it.
#[derive(Clone, Copy, Default)]
pub struct Key {
    /// The key's pitch with A4 at 440 Hz, or `None` if the tuning leaves the key out.
    pub pitch: Option<f32>,
    /// Whether its own damper is lifted, whatever the sustain pedal does.
    pub is_held: bool,
    /// Whether the string has no damper. Under the pedal, those below it stand for it.
    pub is_undamped: bool,
    /// The semitones by which stretch tuning moves a string that stands only for itself.
    pub stretch: f32,
    /// The amplitude of its own notes.
    pub level: f32,
}

/// What the strings depend on, besides the keys.
pub struct Setting {
    /// The parameter `sympathy`, from 0 to 1.
    pub amount: f32,
    pub pedal: f32,
    pub release_seconds: f32,
    /// Whether any note sounds.
    pub is_played: bool,
    /// Whether the pedal is down, or only being changed. No string without a damper needs a loop of its own then.
    pub is_pedalled: bool,
    /// Whether any key's pitch may differ from the last time.
    pub is_retuned: bool,
}

/// What is known of one key's string.
#[derive(Clone, Copy)]
struct Course {
    /// A string that cannot ring has no pitch.
    pitch: Option<f32>,
    /// Whether the pedal opens it, as no lower string stands for it.
    follows_pedal: bool,
    /// The string's coupling at full sympathy: for itself alone, and for the strings above it too.
    strongest: [f32; 2],
    /// The lift that its taps were made for.
    lift: Option<f32>,
    taps: Taps,
    coupling: f32,
    /// The place of its loop, while it has one.
    slot: Option<usize>,
    level: f32,
}

impl Course {
    const STILL: Self = Self {
        pitch: None,
        follows_pedal: false,
        strongest: [0.0; 2],
        lift: None,
        taps: Taps::IDLE,
        coupling: 0.0,
        slot: None,
        level: 0.0,
    };
}

pub struct Sympathy {
    level: Level,
    string_params: StringParams,
    /// Whether they have changed since the taps were made.
    has_new_params: bool,
    memory: Memory,
    courses: Box<[Course; KEYS]>,
    loops: Vec<OpenStrings>,
    /// A bit for each loop that is in use.
    taken: u128,
    span: u32,
    chunks_left: u32,
    is_fading_out: bool,
}

impl Sympathy {
    fn release(&mut self, index: usize) {
        let course = &mut self.courses[index];
        (course.coupling, course.level) = (0.0, 0.0);
        if let Some(slot) = course.slot.take() {
            self.loops[slot / LANES].silence(slot % LANES, self.memory.samples());
            self.taken &= !(1 << slot);
        }
    }

    /// Fades out all that rings, over the next span.
    pub fn fade_out(&mut self) {
        self.is_fading_out = self.is_sounding();
    }

    pub fn set_string_params(&mut self, string_params: StringParams) {
        self.string_params = string_params;
        self.has_new_params = true;
    }

    /// Whether it needs [`Sympathy::follow`] before the next chunk.
    pub fn is_due(&self) -> bool {
        self.chunks_left == 0
    }

    /// Each key whose string has a loop, with the amplitude that it is heard with.
    pub fn levels(&self) -> impl Iterator<Item = (usize, f32)> {
        let courses = (FIRST_KEY..).zip(self.courses.iter());
        courses
            .filter(|(_, it)| it.slot.is_some())
            .map(|(key, it)| (key, it.level))
    }

    /// Follows a change of the tuning, and finds which strings stand for which.
    fn retune(&mut self, keys: &[Key; KEYS]) {
        let reach = [
            LOWEST_HERTZ,
            0.99 * self.string_params.rate() / SHORTEST_PERIOD,
        ];
        let [lowest, highest] = reach.map(hertz_key);
        let pitches = keys.map(|key| key.pitch.filter(|it| (lowest..highest).contains(it)));
        for (course, pitch) in self.courses.iter_mut().zip(pitches) {
            (course.pitch, course.lift) = (pitch, None);
            let Some(pitch) = pitch else { continue };
            let (mut below, mut above) = (0, 0.0);
            for other in pitches.iter().flatten() {
                let octaves = (other - pitch) / 12.0;
                let whole = (octaves + 16.5) as i32 - 16;
                if 12.0 * (octaves - whole as f32).abs() < OCTAVE_TOLERANCE {
                    (below, above) = (below + u8::from(whole < 0), above + f32::from(whole > 0));
                }
            }
            let each_pass = UPTAKE / (110.0 * key_hertz(pitch)).sqrt();
            course.strongest =
                [1.0, 1.0 + UPTAKE_FOR_OTHERS * above].map(|it| (it * each_pass).sqrt());
            course.follows_pedal = below == 0;
        }
    }

    /// Begins a span.
    pub fn follow(&mut self, keys: &[Key; KEYS], setting: &Setting) {
        if setting.is_retuned {
            self.retune(keys);
        }
        if std::mem::take(&mut self.has_new_params) {
            self.courses
                .iter_mut()
                .for_each(|course| course.lift = None);
        }
        let span_seconds = self.span as f32 * CHUNK as f32 / self.string_params.rate();
        let levels = keys.iter().zip(self.courses.iter());
        let power: f32 = levels
            .map(|(key, it)| key.level * key.level + it.level * it.level)
            .sum();
        let masking = (OWN_SHARE * power.sqrt()).max(1e-12);
        let speed = |seconds: f32| (span_seconds / seconds).min(1.0);
        // A damped string is left to its damper, and only then taken off the bridge.
        let speeds = [
            OPENING_SECONDS.max(0.2 * setting.release_seconds),
            OPENING_SECONDS,
        ]
        .map(speed);
        let mut aims = [([Taps::IDLE; LANES], [0.0; LANES]); KEYS / LANES];
        for (index, key) in keys.iter().enumerate() {
            let course = &mut self.courses[index];
            // A string that rings already goes on under the pedal, but no other starts that has a stand-in.
            let is_needed = course.follows_pedal
                || course.slot.is_some()
                || (key.is_held && setting.pedal < 1.0)
                || (key.is_undamped && !setting.is_pedalled);
            if !is_needed {
                continue;
            }
            let lift = if key.is_held || key.is_undamped {
                1.0
            } else {
                setting.pedal
            };
            let [alone, for_all] = course.strongest;
            let strongest =
                alone + (for_all - alone) * setting.pedal * f32::from(course.follows_pedal);
            let free = (1.0 - key.level / masking).max(0.0) * f32::from(course.pitch.is_some());
            let stood_for = setting.pedal * f32::from(key.is_undamped && !course.follows_pedal);
            let wanted = setting.amount * strongest * lift * free * (1.0 - stood_for);
            let was_open = course.coupling > WEAKEST_COUPLING;
            course.coupling += speeds[usize::from(lift > 0.0)] * (wanted - course.coupling);
            if self.is_fading_out || course.coupling.max(wanted) < WEAKEST_COUPLING {
                course.coupling = 0.0;
            }
            let is_open = was_open || course.coupling > WEAKEST_COUPLING;
            if !(is_open && (setting.is_played || course.level > SILENCE)) {
                self.release(index);
                continue;
            }
            if let Some(pitch) = course.pitch.filter(|_| course.lift != Some(lift)) {
                let number = (FIRST_KEY + index) as f32;
                let hertz = key_hertz(
                    pitch
                        + key.stretch * f32::from(!course.follows_pedal)
                        + MISTUNING_SEMITONES * Noise::new(0).at(index as i32),
                );
                let losses = dispatch!(self.level, simd => self.string_params.losses(simd, number, hertz, 0.0, lift));
                (course.taps, course.lift) = (
                    Taps::new(hertz, &losses, self.string_params.rate()),
                    Some(lift),
                );
            }
            let slot = *course
                .slot
                .get_or_insert(self.taken.trailing_ones() as usize);
            self.taken |= 1 << slot;
            let (taps, couplings) = &mut aims[slot / LANES];
            (taps[slot % LANES], couplings[slot % LANES]) = (course.taps, course.coupling);
            course.level = self.loops[slot / LANES].level(slot % LANES);
        }
        // The peak followers halve in the longest period.
        let kept = (-span_seconds * LOWEST_HERTZ).exp2();
        for group in groups_in(self.taken) {
            self.loops[group].aim(&aims[group].0, aims[group].1, kept, self.memory.samples());
        }
        self.is_fading_out &= self.is_sounding();
        self.chunks_left = self.span;
    }
}

impl Stage for Sympathy {
    fn new(level: Level, rate: f32) -> Self {
        let string_params = StringParams::settled(&Patch::default(), rate);
        let longest_seconds = 1.01 / LOWEST_HERTZ + 2.0 * WIDEST_SPACING_SECONDS;
        let longest = (string_params.rate() * longest_seconds) as usize + CHUNK;
        let room = room_for(longest);
        let mut memory = Memory::new(KEYS * room);
        let open = |first: usize| OpenStrings::new(first * room, longest, memory.samples());
        Self {
            level,
            string_params,
            has_new_params: false,
            loops: (0..KEYS).step_by(LANES).map(open).collect(),
            memory,
            courses: Box::new([Course::STILL; KEYS]),
            taken: 0,
            span: chunks_in(SPAN_SECONDS, string_params.rate()),
            chunks_left: 0,
            is_fading_out: false,
        }
    }

    /// The strings hear the whole bus, and answer in its centre.
    #[inline(always)]
    fn process<S: Simd>(&mut self, simd: S, _: &StageContext, bus: &mut Bus) {
        self.chunks_left = self.chunks_left.saturating_sub(1);
        if !self.is_sounding() {
            return;
        }
        let mut heard = bus[CENTRE];
        for side in [LEFT, RIGHT] {
            add_scaled(simd, 0.5, &bus[side], &mut heard);
        }
        let mut bridge = [splat(simd, 0.0); CHUNK / LANES];
        for (row, samples) in bridge.iter_mut().zip(heard.chunks_exact(LANES)) {
            *row = Vector::from_slice(simd, samples);
        }
        let span = [1, 0].map(|it| 1.0 - (self.chunks_left + it) as f32 / self.span as f32);
        for group in groups_in(self.taken) {
            self.loops[group].render(simd, self.memory.cells(), span, &mut bridge);
        }
        for (row, frame) in bridge.into_iter().zip((0..CHUNK).step_by(LANES)) {
            let centre = &mut bus[CENTRE][frame..][..LANES];
            let sides = Vector::from_slice(simd, &heard[frame..][..LANES])
                - Vector::from_slice(simd, centre);
            (row - sides).store_slice(centre);
        }
    }

    fn is_sounding(&self) -> bool {
        self.taken != 0
    }

    fn clear(&mut self) {
        (0..KEYS).for_each(|index| self.release(index));
        (self.chunks_left, self.is_fading_out) = (0, false);
    }
}

/// The groups of eight loops in which any bit is set.
#[inline(always)]
fn groups_in(taken: u128) -> impl Iterator<Item = usize> {
    let bytes = taken.to_le_bytes();
    (0..KEYS / LANES).filter(move |group| bytes[*group] != 0)
}
