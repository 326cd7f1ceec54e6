//! The resonators of one voice, which follow the pose of its loop.

use std::f32::consts::{FRAC_PI_4, PI};

use fearless_simd::prelude::*;

use crate::dsp::CHUNK;
use crate::dsp::ramp::{PROGRESS, Ramp};
use crate::dsp::rotors::{Rotors, Routing, Sums, spin};
use crate::dsp::vector::{LANES, Lanes, Vector, load, splat};
use crate::instrument::bank::{Image, LOWEST_HERTZ, Material, Motion, Pose, SHORTEST_PERIOD};
use crate::instrument::exciter::Strike;
use crate::patch::voicing::table::{MAX_BODY_MODES, MAX_PARTIALS, key_hertz};

/// Those of all of a course's strings together.
pub const MAX_STRING_MODES: usize = 192;
const ROWS: usize = (MAX_STRING_MODES + MAX_BODY_MODES) / LANES;

/// In turns a frame. A mode that is bent beyond this dies within milliseconds, before it aliases.
const HIGHEST_SPEED: f32 = 0.45;

/// Rows that can no longer be heard are looked for every so many chunks. That is when their power
/// is this far under the voice's, which is 66 dB, or under the floor, which is −110 dBFS.
const WEEDING_CHUNKS: u32 = 8;
const MASKED: f32 = 2.5e-7;
const POWER_FLOOR: f32 = 1e-11;

/// What every course depends on.
#[derive(Clone, Copy)]
pub struct Setting {
    pub material: Material,
    pub image: Image,
    /// The chunks from one pose to the next.
    pub span: u32,
    /// Counts the changes of the above.
    pub revision: u32,
}

#[derive(Clone, Copy, Default)]
pub struct Mode {
    /// Its number, or 0 for the body, which does not bend.
    pub partial: u8,
    pub hertz: f32,
    pub amplitude: f32,
    pub turns: f32,
    pub rise_seconds: f32,
    /// It loses this times what the plain string does at `treble`, and `own_loss` nepers a second.
    pub loss_factor: f32,
    pub treble: f32,
    pub own_loss: f32,
}

/// Eight modes, all of the strings or all of the body.
#[derive(Clone, Copy, Default)]
struct Row {
    partials: [u8; LANES],
    /// In turns a frame at the pitch of the strike. Those that turn backwards have the opposite
    /// side signal, so that a note is wide and yet is not pulled to one ear.
    speed: Lanes,
    loss_factor: Lanes,
    treble: Lanes,
    own_loss: Lanes,
    amplitude: Lanes,
    turns: Lanes,
    rise_seconds: Lanes,
}

/// How a voice is held, for what follows it besides the resonators.
#[derive(Clone, Copy, Default)]
pub struct Hold {
    pub gain: f32,
    pub pan: f32,
    /// The nepers a second by which the damper and a shortened `decay` quieten the body.
    pub muting: f32,
}

#[derive(Clone, Copy, Default)]
pub struct Course {
    rotors: [Rotors; ROWS],
    rows: [Row; ROWS],
    /// The rows in use, and while they are being laid out, the modes.
    count: usize,
    struck_hertz: f32,
    struck_amplitude: f32,
    /// The first partial's nepers a second at the controls of the measurement.
    reference_loss: f32,
    /// The pose that is aimed at, and the revision of the setting. `None` before the first.
    aimed: Option<(Pose, u32)>,
    /// The pose in the last chunk. `None` before the first.
    reached: Option<(Pose, u32)>,
    chunks_left: u32,
    mid: Ramp,
    lean: Ramp,
    width: Ramp,
    hold: Hold,
    amplitude: f32,
    age_chunks: u32,
}

impl Course {
    pub fn begin(&mut self, strike: &Strike, reference_loss: f32) {
        (self.struck_hertz, self.reference_loss) = (strike.hertz, reference_loss);
        (self.count, self.age_chunks, self.aimed, self.reached) = (0, 0, None, None);
    }

    /// Its frequency stays in hertz until [`Course::strike`].
    #[inline(always)]
    pub fn add(&mut self, mode: Mode) {
        let lane = self.count % LANES;
        let Some(row) = self.rows.get_mut(self.count / LANES) else {
            return;
        };
        if lane == 0 {
            *row = Row::default();
        }
        let index = if mode.partial == 0 {
            lane
        } else {
            mode.partial.into()
        };
        let way = if index % 2 == 0 { -1.0 } else { 1.0 };
        (row.partials[lane], row.speed[lane]) = (mode.partial, way * mode.hertz);
        (row.amplitude[lane], row.turns[lane]) = (mode.amplitude, way * mode.turns);
        (row.loss_factor[lane], row.treble[lane]) = (mode.loss_factor, mode.treble);
        (row.own_loss[lane], row.rise_seconds[lane]) = (mode.own_loss, mode.rise_seconds);
        self.count += 1;
    }

    pub fn end_row(&mut self) {
        self.count = self.count.next_multiple_of(LANES);
    }

    /// Sets the modes that were added going.
    #[inline(always)]
    pub fn strike<S: Simd>(&mut self, simd: S, strike: &Strike) {
        self.count = self.count.div_ceil(LANES).min(ROWS);
        self.amplitude = strike.level();
        self.struck_amplitude = strike.level().max(1e-9);
        for (rotors, row) in self.rotors.iter_mut().zip(&mut self.rows[..self.count]) {
            let speed = load(simd, row.speed) * (1.0 / strike.rate);
            let fits = speed.abs().simd_lt(HIGHEST_SPEED);
            let amplitude = fits.select(load(simd, row.amplitude), splat(simd, 0.0));
            let rise = load(simd, row.rise_seconds) * strike.rate;
            rotors.start(
                amplitude,
                load(simd, row.turns),
                speed,
                rise,
                strike.offset as f32,
            );
            row.speed = speed.to_array();
        }
    }

    /// Gives the pose that is to be reached in a span.
    #[inline]
    pub fn aim(&mut self, pose: &Pose, setting: &Setting) {
        let aimed = Some((*pose, setting.revision));
        if self.aimed != aimed {
            (self.aimed, self.chunks_left) = (aimed, setting.span);
        }
    }

    pub fn hold(&self) -> Hold {
        self.hold
    }

    pub fn amplitude(&self) -> f32 {
        self.amplitude
    }

    /// Goes one chunk towards the pose that is aimed at.
    #[inline(always)]
    fn approach<S: Simd>(&mut self, simd: S, setting: &Setting) {
        let Some((aimed, revision)) = self.aimed else {
            return;
        };
        let (last, share) = (self.reached, 1.0 / self.chunks_left as f32);
        let pose = last.map_or(aimed, |(last, _)| last.towards(&aimed, share));
        self.chunks_left = if last.is_some() {
            self.chunks_left - 1
        } else {
            0
        };
        self.reached = Some((pose, revision));
        let tuning =
            |pose: &Pose, revision| (pose.pitch, pose.key, pose.brightness, pose.lift, revision);
        if last.is_none_or(|(last, then)| tuning(&last, then) != tuning(&pose, revision)) {
            self.tune(simd, &pose, &setting.material);
        }
        let (bridge, taps) = setting.image.gains();
        let (lean, mid) = if pose.pan == 0.0 {
            (0.0, 1.0)
        } else {
            (-FRAC_PI_4 * pose.pan).sin_cos()
        };
        let gain = pose.gain * pose.fade;
        (self.hold.gain, self.hold.pan) = (gain, pose.pan);
        for (ramp, value) in [
            (&mut self.mid, gain * bridge * mid),
            (&mut self.lean, gain * bridge * lean),
            (&mut self.width, gain * taps * (1.0 - pose.pan.abs())),
        ] {
            *ramp = Ramp::steady(if last.is_some() { ramp.end() } else { value });
            ramp.next(value);
        }
    }

    #[inline(always)]
    fn tune<S: Simd>(&mut self, simd: S, pose: &Pose, material: &Material) {
        let rate = material.rate();
        let hertz = key_hertz(pose.pitch).clamp(LOWEST_HERTZ, rate / SHORTEST_PERIOD);
        let losses = material.losses(simd, pose.key, hertz, pose.brightness, pose.lift);
        self.hold.muting = losses.damper + (losses.first - self.reference_loss).max(0.0);
        for (rotors, row) in self.rotors.iter_mut().zip(&self.rows[..self.count]) {
            let (bend, added) = match row.partials[0] {
                0 => (1.0, self.hold.muting),
                _ => (hertz / self.struck_hertz, losses.damper),
            };
            let speed = load(simd, row.speed) * bend;
            let plain = load(simd, row.treble).mul_add(losses.growth, losses.first);
            let loss = plain.mul_add(
                load(simd, row.loss_factor),
                load(simd, row.own_loss) + added,
            );
            let beyond = (speed.abs() - HIGHEST_SPEED).clamp(0.0, 0.05);
            rotors.tune(
                speed.clamp(-0.5, 0.5),
                loss.mul_add(1.0 / rate, beyond * 0.5),
            );
        }
    }

    /// Drops the rows that can no longer be heard.
    #[inline(always)]
    fn weed<S: Simd>(&mut self, simd: S) {
        let mut powers = splat(simd, 0.0);
        for rotors in &self.rotors[..self.count] {
            powers += rotors.powers(simd);
        }
        let power: f32 = powers.to_array().iter().sum();
        self.amplitude = power.sqrt();
        for row in (0..self.count).rev() {
            let floor = (MASKED * power).max(POWER_FLOOR);
            if self.rotors[row].powers(simd).simd_gt(floor).any_true() {
                self.rotors[row].flush(simd, 1e-4 * POWER_FLOOR);
            } else {
                self.count -= 1;
                (self.rotors[row], self.rows[row]) =
                    (self.rotors[self.count], self.rows[self.count]);
            }
        }
    }

    #[inline(always)]
    pub fn render<S: Simd>(&mut self, simd: S, setting: &Setting, sums: &mut Sums) {
        if self.chunks_left > 0 {
            self.approach(simd, setting);
        }
        let mut routing = Routing::default();
        for (ramp, gains) in [
            (&mut self.mid, &mut routing.real_to_mid),
            (&mut self.lean, &mut routing.real_to_side),
            (&mut self.width, &mut routing.imaginary_to_side),
        ] {
            let (from, way) = ramp.line();
            for frame in (0..CHUNK).step_by(LANES) {
                let progress = Vector::from_slice(simd, &PROGRESS[frame..][..LANES]);
                progress
                    .mul_add(way, from)
                    .store_slice(&mut gains[frame..][..LANES]);
            }
            *ramp = Ramp::steady(ramp.end());
        }
        if self.age_chunks.is_multiple_of(WEEDING_CHUNKS) {
            self.weed(simd);
        }
        self.age_chunks = self.age_chunks.wrapping_add(1);
        spin(simd, &mut self.rotors[..self.count], &routing, sums);
    }

    /// The sum of each partial's modes, all turning forwards. The first is the body's.
    fn partials(&self) -> [(f32, f32); MAX_PARTIALS + 1] {
        let mut sums = [(0.0, 0.0); MAX_PARTIALS + 1];
        for (rotors, row) in self.rotors.iter().zip(&self.rows[..self.count]) {
            for (lane, partial) in row.partials.iter().enumerate() {
                let ((real, imaginary), sum) =
                    (rotors.point(lane), &mut sums[usize::from(*partial)]);
                *sum = (sum.0 + real, sum.1 + imaginary * row.speed[lane].signum());
            }
        }
        sums
    }

    pub fn motion(&self) -> Motion {
        let partials = self.partials();
        let powers = partials[1..]
            .iter()
            .map(|(real, imaginary)| real * real + imaginary * imaginary);
        Motion {
            amplitude: (powers.sum::<f32>().sqrt() / self.struck_amplitude).min(1.0),
            phase: partials[1].1.atan2(partials[1].0),
        }
    }

    /// The string's displacement from the bridge to the nut, within ±1. The force at the bridge is
    /// its slope there, so each partial is divided by its number.
    pub fn shape<const POINTS: usize>(&self) -> [f32; POINTS] {
        let partials = self.partials();
        let sizes = (1..).zip(&partials[1..]);
        let size: f32 = sizes
            .map(|(number, sum)| sum.0.hypot(sum.1) / number as f32)
            .sum();
        std::array::from_fn(|point| {
            let (sin, cos) = (PI * point as f32 / (POINTS - 1) as f32).sin_cos();
            let (mut last, mut now, mut sum) = (0.0, sin, 0.0);
            for (number, partial) in (1..).zip(&partials[1..]) {
                sum += now * partial.0 / number as f32;
                (last, now) = (now, 2.0 * cos * now - last);
            }
            sum / size.max(1e-12)
        })
    }
}
