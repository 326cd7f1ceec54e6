//! Decaying sinusoids as points that turn and shrink, eight to a vector.
//!
//! Unlike a two-pole filter, a rotation keeps its amplitude when its frequency changes, and it has
//! a second output that is a quarter turn from the first.

use std::f32::consts::LOG2_E;

use fearless_simd::prelude::*;

use super::math::{exp2, sin_cos};
use super::vector::{LANES, Lanes, STEP, Vector, apart, load, splat, sum_halves};

/// In nepers a step. It outweighs the rounding of a step, so that no rotor can grow.
const LEAST_LOSS: f32 = 4e-7;

#[derive(Clone, Copy, Default)]
#[repr(align(32))]
pub struct Rotors {
    real: Lanes,
    imaginary: Lanes,
    step_real: Lanes,
    step_imaginary: Lanes,
    /// How far each has come in its swell, which is over at 1, and how far it comes in a step.
    swollen: Lanes,
    swelling: Lanes,
}

impl Rotors {
    /// Sets them going so that they are at `turns` after `wait` steps, and swell from there on.
    #[inline(always)]
    pub fn start<S: Simd>(
        &mut self,
        amplitude: Vector<S>,
        turns: Vector<S>,
        speed: Vector<S>,
        rise_steps: Vector<S>,
        wait: f32,
    ) {
        let (sin, cos) = sin_cos(speed.mul_add(-1.0 - wait, turns));
        let swelling = splat(amplitude.simd, 1.0) / rise_steps.max(1.0);
        self.real = (amplitude * cos).to_array();
        self.imaginary = (amplitude * sin).to_array();
        self.swollen = (swelling * (-1.0 - wait)).to_array();
        self.swelling = swelling.to_array();
    }

    /// `speed` is in turns a step, either way round, and `loss` in nepers a step.
    #[inline(always)]
    pub fn tune<S: Simd>(&mut self, speed: Vector<S>, loss: Vector<S>) {
        let (sin, cos) = sin_cos(speed);
        let keep = exp2(loss.max(LEAST_LOSS) * -LOG2_E);
        // One of Newton's steps takes the approximations' error out of the length.
        let length = sin.mul_add(sin, cos * cos).mul_add(-0.5, 1.5) * keep;
        self.step_real = (cos * length).to_array();
        self.step_imaginary = (sin * length).to_array();
    }

    /// Multiplies their amplitudes at once.
    #[inline(always)]
    pub fn scale<S: Simd>(&mut self, gain: Vector<S>) {
        self.real = (load(gain.simd, self.real) * gain).to_array();
        self.imaginary = (load(gain.simd, self.imaginary) * gain).to_array();
    }

    /// Multiplies their amplitudes in every step, until they are tuned again.
    #[inline(always)]
    pub fn scale_steps<S: Simd>(&mut self, gain: Vector<S>) {
        self.step_real = (load(gain.simd, self.step_real) * gain).to_array();
        self.step_imaginary = (load(gain.simd, self.step_imaginary) * gain).to_array();
    }

    /// The square of each amplitude.
    #[inline(always)]
    pub fn powers<S: Simd>(&self, simd: S) -> Vector<S> {
        let (real, imaginary) = (load(simd, self.real), load(simd, self.imaginary));
        real.mul_add(real, imaginary * imaginary)
    }

    pub fn point(&self, lane: usize) -> (f32, f32) {
        (self.real[lane], self.imaginary[lane])
    }

    /// Ends those whose power is below `floor`, before they can become subnormal.
    #[inline(always)]
    pub fn flush<S: Simd>(&mut self, simd: S, floor: f32) {
        let (is_heard, zero) = (self.powers(simd).simd_gt(floor), splat(simd, 0.0));
        self.real = is_heard.select(load(simd, self.real), zero).to_array();
        self.imaginary = is_heard.select(load(simd, self.imaginary), zero).to_array();
    }
}

/// How the rotors' two outputs reach the two channels of a [`Sums`], step by step.
#[derive(Clone, Copy)]
pub struct Routing<const STEPS: usize> {
    pub real_to_mid: [f32; STEPS],
    pub real_to_side: [f32; STEPS],
    pub imaginary_to_side: [f32; STEPS],
}

impl<const STEPS: usize> Default for Routing<STEPS> {
    fn default() -> Self {
        Self {
            real_to_mid: [0.0; STEPS],
            real_to_side: [0.0; STEPS],
            imaginary_to_side: [0.0; STEPS],
        }
    }
}

/// Mid and side, whose lanes have yet to be added up. That is slow, so it is done once for all.
#[derive(Clone, Copy)]
#[repr(align(32))]
pub struct Sums<const STEPS: usize> {
    pub mid: [Lanes; STEPS],
    pub side: [Lanes; STEPS],
}

impl<const STEPS: usize> Default for Sums<STEPS> {
    fn default() -> Self {
        Self {
            mid: [[0.0; LANES]; STEPS],
            side: [[0.0; LANES]; STEPS],
        }
    }
}

impl<const STEPS: usize> Sums<STEPS> {
    #[inline(always)]
    fn add<S: Simd>(&mut self, step: usize, (real, imaginary): Point<S>, routing: &Routing<STEPS>) {
        let simd = real.simd;
        let mid = real.mul_add(routing.real_to_mid[step], load(simd, self.mid[step]));
        let side = real.mul_add(routing.real_to_side[step], load(simd, self.side[step]));
        self.mid[step] = mid.to_array();
        self.side[step] = (imaginary.mul_add(routing.imaginary_to_side[step], side)).to_array();
    }
}

/// The real and the imaginary parts of a row.
type Point<S> = (Vector<S>, Vector<S>);

#[inline(always)]
fn turned<S: Simd>((real, imaginary): Point<S>, (cos, sin): Point<S>) -> Point<S> {
    (
        real.mul_sub(cos, imaginary * sin),
        imaginary.mul_add(cos, real * sin),
    )
}

/// Adds the sum of each frame's lanes to `output`, and leaves the lanes at zero.
#[inline(always)]
pub fn drain<S: Simd, const STEPS: usize>(
    simd: S,
    frames: &mut [Lanes; STEPS],
    output: &mut [f32; STEPS],
) {
    let steps = frames.as_chunks_mut::<STEP>().0.iter_mut();
    for (frames, output) in steps.zip(output.as_chunks_mut::<STEP>().0) {
        let (low, high) = sum_halves(simd, super::vector::load_all(simd, frames)).split();
        let sums = (low + high).to_array();
        for frame in 0..STEP {
            output[frame] += sums[frame];
        }
        *frames = [[0.0; LANES]; STEP];
    }
}

/// Adds so many steps of all the rows to `sums`.
#[inline(always)]
pub fn spin<S: Simd, const STEPS: usize>(
    simd: S,
    mut rows: &mut [Rotors],
    routing: &Routing<STEPS>,
    sums: &mut Sums<STEPS>,
) {
    // A step has to wait for the last one, so four rows are needed to keep the processor busy.
    while !rows.is_empty() {
        let count = if rows.len() == 5 {
            3
        } else {
            rows.len().min(4)
        };
        let batch;
        (batch, rows) = rows.split_at_mut(count);
        let mut swells = false;
        for row in batch.iter() {
            swells |= load(simd, row.swollen).simd_lt(1.0).any_true();
        }
        macro_rules! variants {
            ($($count:literal $swells:literal,)*) => {
                match (count, swells) {
                    $(($count, $swells) => {
                        apart(simd, #[inline(always)] || spin_batch::<S, STEPS, $count, $swells>(simd, batch, routing, sums))
                    })*
                    _ => {}
                }
            };
        }
        variants!(1 false, 2 false, 3 false, 4 false, 1 true, 2 true, 3 true, 4 true,);
    }
}

#[inline(always)]
fn spin_batch<S: Simd, const STEPS: usize, const ROWS: usize, const SWELLS: bool>(
    simd: S,
    rows: &mut [Rotors],
    routing: &Routing<STEPS>,
    sums: &mut Sums<STEPS>,
) {
    let Some(rows) = rows.first_chunk_mut::<ROWS>() else {
        return;
    };
    if ROWS <= 2 && !SWELLS {
        return leapfrog(simd, rows, routing, sums);
    }
    let zero = splat(simd, 0.0);
    let (mut real, mut imaginary) = ([zero; ROWS], [zero; ROWS]);
    for row in 0..ROWS {
        (real[row], imaginary[row]) = (load(simd, rows[row].real), load(simd, rows[row].imaginary));
    }
    for frame in 0..STEPS {
        let (mut reals, mut imaginaries) = (zero, zero);
        for row in 0..ROWS {
            let (cos, sin) = (
                load(simd, rows[row].step_real),
                load(simd, rows[row].step_imaginary),
            );
            (real[row], imaginary[row]) = turned((real[row], imaginary[row]), (cos, sin));
            if SWELLS {
                let share = load(simd, rows[row].swelling)
                    .mul_add((frame + 1) as f32, load(simd, rows[row].swollen))
                    .clamp(0.0, 1.0);
                let gain = share * share * (splat(simd, 3.0) - (share + share));
                reals = real[row].mul_add(gain, reals);
                imaginaries = imaginary[row].mul_add(gain, imaginaries);
            } else if row == 0 {
                (reals, imaginaries) = (real[row], imaginary[row]);
            } else {
                (reals, imaginaries) = (reals + real[row], imaginaries + imaginary[row]);
            }
        }
        sums.add(frame, (reals, imaginaries), routing);
    }
    for (index, row) in rows.iter_mut().enumerate() {
        (row.real, row.imaginary) = (real[index].to_array(), imaginary[index].to_array());
        if SWELLS {
            let swollen = load(simd, row.swelling).mul_add(STEPS as f32, load(simd, row.swollen));
            row.swollen = swollen.to_array();
        }
    }
}

/// One or two rows would leave the processor waiting, so their even and odd steps run side by side.
#[inline(always)]
fn leapfrog<S: Simd, const STEPS: usize, const ROWS: usize>(
    simd: S,
    rows: &mut [Rotors; ROWS],
    routing: &Routing<STEPS>,
    sums: &mut Sums<STEPS>,
) {
    let origin = (splat(simd, 0.0), splat(simd, 0.0));
    let (mut points, mut leaps) = ([[origin; ROWS]; 2], [origin; ROWS]);
    for (index, row) in rows.iter().enumerate() {
        let step = (load(simd, row.step_real), load(simd, row.step_imaginary));
        let point = (load(simd, row.real), load(simd, row.imaginary));
        leaps[index] = turned(step, step);
        (points[0][index], points[1][index]) = (turned(point, step), turned(point, leaps[index]));
    }
    let mut last = points[1];
    for pair in 0..STEPS / 2 {
        last = points[1];
        for (parity, points) in points.iter_mut().enumerate() {
            let mut sum = points[0];
            for point in &points[1..] {
                sum = (sum.0 + point.0, sum.1 + point.1);
            }
            sums.add(2 * pair + parity, sum, routing);
            for (point, leap) in points.iter_mut().zip(leaps) {
                *point = turned(*point, leap);
            }
        }
    }
    for (row, (real, imaginary)) in rows.iter_mut().zip(last) {
        (row.real, row.imaginary) = (real.to_array(), imaginary.to_array());
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use fearless_simd::dispatch;

    use super::*;
    use crate::dsp::vector::levels;
    use crate::dsp::{CHUNK, Chunk};

    /// The largest error of both outputs over a tenth of a second, for so many rows.
    fn largest_error<S: Simd>(simd: S, count: usize) -> f64 {
        let speed = |index: usize| 0.001 + 0.0073 * index as f32;
        let (loss, turns, rise, wait) = (2e-4, 0.3, 300.0, 11.0);
        let mut rows = vec![Rotors::default(); count];
        for (index, row) in rows.iter_mut().enumerate() {
            let speed = Vector::from_fn(simd, |lane| speed(index * LANES + lane));
            row.tune(speed, splat(simd, loss));
            row.start(
                splat(simd, 1.0),
                splat(simd, turns),
                speed,
                splat(simd, rise),
                wait,
            );
        }
        let routing = Routing {
            real_to_mid: [1.0; CHUNK],
            imaginary_to_side: [1.0; CHUNK],
            ..Routing::default()
        };
        let (mut sums, mut error) = (Sums::default(), 0.0f64);
        for start in (0..4800).step_by(CHUNK) {
            let [mut mid, mut side] = [Chunk::default(); 2];
            spin(simd, &mut rows, &routing, &mut sums);
            drain(simd, &mut sums.mid, &mut mid);
            drain(simd, &mut sums.side, &mut side);
            for frame in 0..CHUNK {
                let age = (start + frame) as f64 - f64::from(wait);
                let share = (age / f64::from(rise)).clamp(0.0, 1.0);
                let size = share
                    * share
                    * (3.0 - 2.0 * share)
                    * (-f64::from(loss) * (start + frame + 1) as f64).exp();
                let angles = (0..count * LANES)
                    .map(|index| TAU * (f64::from(turns) + f64::from(speed(index)) * age));
                let (cos, sin) =
                    angles.fold((0.0, 0.0), |sum, it| (sum.0 + it.cos(), sum.1 + it.sin()));
                error = error.max((size * cos - f64::from(mid[frame])).abs());
                error = error.max((size * sin - f64::from(side[frame])).abs());
            }
        }
        error
    }

    #[test]
    fn rotors_follow_their_formula_on_every_instruction_set() {
        for (name, level) in levels() {
            for count in 1..=7 {
                let error = dispatch!(level, simd => largest_error(simd, count));
                assert!(error < 1e-3 * count as f64, "{name}, {count} rows: {error}");
            }
        }
    }
}
