//! A bow on a string, which divides it in two.
//!
//! The string's own loop is the way to the nut and back, with all its filters. The way to the
//! bridge and back is a second, short line. At the bow the two waves that arrive say how fast the
//! string would move, and friction adds to both what makes it move with the hair, or as much of that
//! as it can. Velocities are in the units of the loop, and forces over twice the string's impedance.

use std::cell::Cell;

use fearless_simd::{i32x8, prelude::*};

use super::design::row;
use super::strings::{Running, Strings};
use crate::dsp::delay_lines::DelayLines;
use crate::dsp::lanes::{Glide, lanewise};
use crate::dsp::noise::Noise;
use crate::dsp::shelves::Steps;
use crate::dsp::tuner::{Tuner, allpass};
use crate::dsp::vector::{LANES, Lanes, STEP, Vector, load, load_all, splat, store_all};
use crate::dsp::{CHUNK, swell};

/// In frames. A whole number leaves the tuning allpass idle, which would disperse the corner.
const SHORTEST_DISTANCE: f32 = STEP as f32 + 1.0;

/// In frames. The bow would pull a shorter string more than three cents sharp.
pub const SHORTEST_BOWED_PERIOD: f32 = 16.0;

/// The bow keeps its place until the pitch has moved so far that it is this share out.
const DISTANCE_TOLERANCE: f32 = 0.06;

/// The string also rolls under the bow, with this share of its readiness to move sideways. That
/// damps the ripples which the bow reflects. Below `TWIST_CORNER` times the pitch it is a spring.
const TWIST: f32 = 0.4;
const TWIST_CORNER: f32 = 0.7;

/// Friction falls to a quarter once the string slides at this share of its usual slip.
const FALL: f32 = 0.3;

/// Friction is counted from that of fast sliding, which only pulls the string aside. From there it
/// can go this many times as far against the stroke as with it.
const BACKWARD_GRIP: f32 = 4.0;

/// How a bow is drawn.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Bowing {
    pub speed: f32,
    /// The most by which static friction exceeds sliding friction.
    pub force: f32,
    /// The bow's distance from the bridge, as a share of the string.
    pub position: f32,
    /// The share by which the rosin's grip varies, in a frame at 96 kHz.
    pub roughness: f32,
    /// The contact runs from 0, with the bow lifted, to 1.
    pub contact: f32,
    /// The slips come irregularly, which is heard as noise around each harmonic. This is its amplitude, as
    /// a share of the string's.
    pub scrape: f32,
    /// The semitones by which each string of a course strays, for each one of `detune`.
    pub straying: [f32; super::MAX_STRINGS],
    /// How the string differs from the plain one, as the bridge hears it.
    pub tone_db: Steps,
}

/// The rows of a stroke.
const DISTANCE: usize = 0;
const SPEED: usize = 1;
const GRIP: usize = 2;
const SLIP: usize = 3;
const ROUGHNESS: usize = 4;

#[derive(Clone, Copy, Default)]
pub struct Bow {
    pub rings: DelayLines,
    tuner: Tuner,
    stroke: Glide<5>,
    /// How much faster than the string the hair went in the last frame, before friction.
    lead: Lanes,
    /// The string's twist over the last four frames, as the force that holds it.
    twist: [Lanes; STEP],
    rosin: [i32; LANES],
}

lanewise!(Bow {
    rings,
    tuner,
    stroke,
    lead,
    twist,
    rosin
});

impl Bow {
    /// Lanes with no force, at a distance that gives the tuner nothing to do.
    pub fn idle() -> Self {
        let mut idle = Self::default();
        for rows in [&mut idle.stroke.now, &mut idle.stroke.target] {
            (rows[DISTANCE], rows[SLIP]) = (*idle.tuner.delay(), [1.0; LANES]);
        }
        idle
    }

    /// Aims at these strokes, on strings of so many frames. Returns the frames to the bridge and back.
    #[inline(always)]
    pub fn aim<S: Simd>(
        &mut self,
        simd: S,
        strokes: &[Bowing; LANES],
        period: Vector<S>,
        rate: f32,
    ) -> Vector<S> {
        let [mut speed, mut force, mut position, mut roughness] = [[0.0; LANES]; 4];
        for (lane, stroke) in strokes.iter().enumerate() {
            (speed[lane], force[lane]) = (stroke.speed, stroke.force * stroke.contact);
            (position[lane], roughness[lane]) = (stroke.position.max(0.01), stroke.roughness);
        }
        let (speed, position) = (load(simd, speed), load(simd, position));
        let (asked, kept) = (position * period, load(simd, self.stroke.target[DISTANCE]));
        let wanted = asked.max(SHORTEST_DISTANCE);
        let whole: Vector<S> = (wanted + 0.5).to_int::<i32x8<S>>().to_float();
        let is_near = ((wanted - kept).abs()).simd_lt(wanted.mul_add(DISTANCE_TOLERANCE, 0.3));
        // A lane without a stroke is idle, and its ring is too short for any other distance.
        let distance = (is_near | speed.simd_eq(0.0)).select(kept, whole);
        // A bow that cannot be where it is asked plays as loudly, and as far within its range.
        let nearness = (asked / distance).sqrt();
        let rows = [
            distance,
            speed * distance / asked,
            load(simd, force) * nearness * nearness.sqrt() * (1.0 + TWIST),
            (speed / position).mul_add(FALL, 1e-9),
            load(simd, roughness) * (rate / 96000.0).sqrt(),
        ];
        store_all(rows, &mut self.stroke.target);
        distance
    }

    /// The frames to the bridge and back, while it is on the string.
    pub fn distance(&self, lane: usize) -> Option<f32> {
        let now = &self.stroke.now;
        (now[GRIP][lane] > 0.0).then_some(now[DISTANCE][lane])
    }

    /// Makes the rings of the first `count` lanes long enough for the distances that it is aimed at.
    #[inline(always)]
    pub fn reserve<S: Simd>(&mut self, simd: S, count: usize, memory: &mut [f32]) {
        let distances = load(simd, self.stroke.target[DISTANCE]);
        self.rings.reserve_all(distances, count, memory);
    }

    /// Puts a silent string in Helmholtz's motion: one corner that circles it, and slips under the
    /// bow once a period. From rest it would take many periods to find that, or fail to.
    #[inline(always)]
    pub fn set_going<S: Simd>(
        &mut self,
        simd: S,
        (string, lane): (&mut Strings, usize),
        noise: Noise,
        memory: &mut [f32],
    ) {
        self.stroke.arrive(lane);
        let design = |row: usize| string.design.now[row][lane];
        let (distance, half_angle) = (self.stroke.now[DISTANCE][lane], design(row::HALF_ANGLE));
        self.tuner.place(simd, lane, distance, half_angle);
        self.rosin[lane] = noise.at(0).to_bits() as i32;

        let (period, pole) = (std::f32::consts::PI / half_angle, design(row::POLE));
        let height = self.stroke.now[SPEED][lane] * period / distance;
        let corner = (2.0 * (1.0 + pole) / (1.0 - pole))
            .min(0.8 * distance)
            .max(2.0);
        // The corner starts well away from the bow and from the filters.
        let since = period * (0.55 + 0.06 * noise.at(1));
        let wave = |age: f32| {
            let frames = since - age + if age > since { period } else { 0.0 };
            height * (swell(frames / corner) - (frames - 0.5 * corner) / period - 0.5)
        };
        for age in 1..=period as i32 {
            string.rings.add(lane, age, wave(age as f32), memory);
        }
        for age in 1..=distance as i32 + 1 {
            self.rings
                .add(lane, age, wave(age as f32 - distance), memory);
        }
        string.settle(lane, wave(period - distance));
        self.tuner.state[0][lane] = wave(1.0);
    }

    /// Plans this chunk. Returns whether the bow has yet to reach its place.
    #[inline(always)]
    pub fn plan<S: Simd>(
        &mut self,
        simd: S,
        string: &Strings,
        (is_moving, chunks_left): (bool, u32),
        (memory, scratch): (&[Cell<f32>], usize),
    ) -> bool {
        self.stroke.advance(simd, chunks_left);
        let distance = self.stroke.now[DISTANCE];
        let is_away = |tuner: &Tuner| *tuner.delay() != distance;
        if is_moving && is_away(&self.tuner) {
            let half_angle = string.design.now[row::HALF_ANGLE];
            (self.tuner).slide(simd, (&self.rings, memory, scratch), distance, half_angle);
        } else {
            self.tuner.hold(simd, &self.rings);
        }
        is_away(&self.tuner)
    }

    /// Adds a chunk of one string of each course to `heard`. Returns its peak.
    #[inline(always)]
    pub fn run<S: Simd>(
        &mut self,
        simd: S,
        string: &mut Strings,
        memory: &[Cell<f32>],
        heard: &mut [Lanes; CHUNK],
    ) -> Vector<S> {
        let yielding = load(simd, string.design.now[row::HALF_ANGLE]) * (2.0 * TWIST_CORNER);
        let nut_heads = string.rings.heads(simd, memory);
        let mut nut = Running::<S, true>::start(simd, string, memory);
        let (tails, heads) = (
            self.tuner.tails(simd, memory),
            self.rings.heads(simd, memory),
        );
        let [mut last, mut from_bridge] = load_all(simd, &self.tuner.state);
        let (tuning, stroke) = (load(simd, self.tuner.coefficient), &self.stroke.now);
        let (mut twist, mut last_lead) = (load_all(simd, &self.twist), load(simd, self.lead));
        let (mut rosin, mut peak) = (i32x8::load_array(simd, self.rosin), splat(simd, 0.0));
        let grip = load(simd, stroke[GRIP]);
        let roughness = grip * load(simd, stroke[ROUGHNESS]) * (3f32.sqrt() / i32::MAX as f32);
        for start in (0..CHUNK).step_by(STEP) {
            let (mut to_bridge, mut to_nut) = (nut.read(simd, start), tails.gather(simd, start));
            let mut twisted = twist[STEP - 1];
            for frame in 0..STEP {
                from_bridge = allpass(tuning, to_nut[frame], last, from_bridge);
                last = to_nut[frame];
                // The twist is four frames old, so that no frame has to wait for the last one's force.
                let hair = twist[frame].mul_add(TWIST, load(simd, stroke[SPEED]));
                let lead = hair + to_bridge[frame] - from_bridge;
                rosin = rosin * 1_664_525 + 1_013_904_223;
                let grip = rosin.to_float::<Vector<S>>().mul_add(roughness, grip);
                let force = friction(lead, lead - last_lead, grip, load(simd, stroke[SLIP]));
                twisted = yielding.mul_add(force - twisted, twisted);
                (twist[frame], last_lead) = (twisted, lead);
                to_nut[frame] = from_bridge + force;
                to_bridge[frame] -= force;
                heard[start + frame] =
                    (load(simd, heard[start + frame]) + to_bridge[frame]).to_array();
            }
            heads.scatter(simd, to_bridge, start);
            nut_heads.scatter(simd, to_nut, start);
            peak = peak.max(to_nut[0].abs());
        }
        nut.stop();
        store_all([last, from_bridge], &mut self.tuner.state);
        store_all(twist, &mut self.twist);
        (self.lead, self.rosin) = (last_lead.to_array(), rosin.to_array());
        self.rings.advance(simd, memory);
        peak
    }
}

/// The force on a string that the hair would lead by this much without it.
///
/// Up to `grip` the string sticks, and takes the whole lead. Beyond it the string slips, and the
/// force falls as (slip / (slip + excess))². The result is that curve's mean over the leads of two
/// frames, which is exact in closed form. A single point of it would release the string only on
/// whole frames, which aliases, and locks a high note to a period of whole frames.
#[inline(always)]
fn friction<S: Simd>(
    lead: Vector<S>,
    change: Vector<S>,
    grip: Vector<S>,
    slip: Vector<S>,
) -> Vector<S> {
    let (reach, grip) = (change.abs() + 1e-12, grip.max(0.0));
    let (least, most) = (lead - reach, lead + reach);
    let share_slipping = ((most - grip) / (reach + reach)).clamp(0.0, 1.0);
    let (low, high) = (least.min(grip), most.min(grip));
    let sticking = (low + high) * 0.5;
    let slipping = grip * slip * slip / ((least - low + slip) * (most - high + slip));
    let force = share_slipping.mul_add(slipping - sticking, sticking);
    force.max(grip * -BACKWARD_GRIP) * (1.0 / (1.0 + TWIST))
}
