//! Eight-lane vectors, and the transposition between them and rows of samples.
//!
//! A recursive filter cannot be vectorised along time, so each lane is another string. Delay
//! lines lie along time, so four frames of eight lines are loaded and transposed at once.

use std::cell::Cell;

use fearless_simd::{Level, f32x4, f32x8, mask32x8, prelude::*};

use super::CHUNK;

pub const LANES: usize = 8;

/// Frames transposed at once, and so the shortest whole delay in a loop.
pub const STEP: usize = 4;

pub type Vector<S> = f32x8<S>;
pub type Lanes = [f32; LANES];

/// Each lane's number.
pub const COUNTING: Lanes = [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0];

/// A chunk of eight signals, frame by frame.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
pub struct Frames(pub [Lanes; CHUNK]);

impl Frames {
    /// The four frames of one step.
    #[inline(always)]
    pub fn step<S: Simd>(&self, simd: S, step: usize) -> [Vector<S>; STEP] {
        load_all(simd, &self.0.as_chunks().0[step])
    }

    #[inline(always)]
    pub fn set_step<S: Simd>(&mut self, step: usize, frames: [Vector<S>; STEP]) {
        store_all(frames, &mut self.0.as_chunks_mut().0[step]);
    }
}

/// A chunk's worth of a delay line. The window that a short loop reads overlaps the one that it
/// writes, hence the cells.
pub type Window = [Cell<f32>; CHUNK];

/// The instruction sets that this processor can run, from the plainest to the best.
pub fn levels() -> Vec<(&'static str, Level)> {
    let best = Level::new();
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    let levels = [
        best.as_sse2().map(|token| ("sse2", Level::Sse2(token))),
        best.as_avx2().map(|token| ("avx2", Level::Avx2(token))),
        best.as_avx512()
            .map(|token| ("avx512", Level::Avx512(token))),
    ];
    #[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
    let levels = [Some(("native", best))];
    levels.into_iter().flatten().collect()
}

/// The instruction set that `TAUTLINE_SIMD` names, if the processor has it, or else the best.
pub fn chosen_level() -> Level {
    let wanted = std::env::var("TAUTLINE_SIMD").unwrap_or_default();
    let named = levels()
        .into_iter()
        .find(|(name, _)| wanted.eq_ignore_ascii_case(name));
    named.map_or_else(Level::new, |(_, level)| level)
}

/// Runs vector code as a function of its own. The compiler allocates registers better, and far
/// sooner, for many small functions than for one that holds every variant of a loop.
macro_rules! out_of_line {
    ($simd:expr, $work:expr) => {
        $crate::dsp::vector::run_apart(
            $simd,
            #[inline(always)]
            || $work,
        )
    };
}
pub(crate) use out_of_line;

#[inline(never)]
pub fn run_apart<S: Simd, R>(simd: S, work: impl FnOnce() -> R) -> R {
    simd.vectorize(work)
}

/// Adds samples times a gain to some sums. Left to the compiler, such short loops often stay scalar.
#[inline(always)]
pub fn add_scaled<S: Simd, const N: usize>(
    simd: S,
    gain: f32,
    samples: &[f32; N],
    sums: &mut [f32; N],
) {
    for (sums, samples) in sums.as_chunks_mut().0.iter_mut().zip(samples.as_chunks().0) {
        *sums = load(simd, *samples)
            .mul_add(gain, load(simd, *sums))
            .to_array();
    }
}

#[inline(always)]
pub fn splat<S: Simd>(simd: S, value: f32) -> Vector<S> {
    Vector::splat(simd, value)
}

#[inline(always)]
pub fn load<S: Simd>(simd: S, lanes: Lanes) -> Vector<S> {
    Vector::load_array(simd, lanes)
}

#[inline(always)]
pub fn load_all<S: Simd, const N: usize>(simd: S, rows: &[Lanes; N]) -> [Vector<S>; N] {
    let mut vectors = [splat(simd, 0.0); N];
    for index in 0..N {
        vectors[index] = load(simd, rows[index]);
    }
    vectors
}

/// Replaces the chosen lanes; all values have to be finite. Of a plain `select` the compiler makes
/// a masked store, which is very slow on AMD's processors.
#[inline(always)]
pub fn overwrite<S: Simd>(lanes: &mut Lanes, chosen: mask32x8<S>, new: Vector<S>) {
    let simd = new.simd;
    let share = chosen.select(splat(simd, 1.0), splat(simd, 0.0));
    *lanes = new
        .mul_add(share, load(simd, *lanes) * (splat(simd, 1.0) - share))
        .to_array();
}

#[inline(always)]
pub fn store_all<S: Simd, const N: usize>(vectors: [Vector<S>; N], rows: &mut [Lanes; N]) {
    for index in 0..N {
        rows[index] = vectors[index].to_array();
    }
}

#[inline(always)]
pub fn read<const N: usize>(cells: &[Cell<f32>]) -> [f32; N] {
    let mut values = [0.0; N];
    for (value, cell) in values.iter_mut().zip(&cells[..N]) {
        *value = cell.get();
    }
    values
}

#[inline(always)]
pub(super) fn write<const N: usize>(cells: &[Cell<f32>], values: [f32; N]) {
    let whole = cells[..N].as_ptr().cast::<[f32; N]>().cast_mut();
    // SAFETY: these are `N` cells, which may be written through a shared reference and have the
    // layout of their contents. Setting them one by one triples the shuffles of a transposition.
    unsafe { whole.write(values) }
}

/// Eight frames of one line.
#[inline(always)]
pub fn read_row<S: Simd>(simd: S, window: &Window, frame: usize) -> Vector<S> {
    load(simd, read(&window[frame..]))
}

#[inline(always)]
pub fn write_row<S: Simd>(row: Vector<S>, window: &Window, frame: usize) {
    write(&window[frame..], row.to_array());
}

/// Four frames of two channels, side by side in one vector.
#[inline(always)]
pub fn read_pair<S: Simd>(simd: S, channels: &super::Stereo, frame: usize) -> Vector<S> {
    let first = f32x4::from_slice(simd, &channels[0][frame..frame + STEP]);
    first.combine(f32x4::from_slice(simd, &channels[1][frame..frame + STEP]))
}

#[inline(always)]
pub fn write_pair<S: Simd>(pair: Vector<S>, channels: &mut super::Stereo, frame: usize) {
    let (first, second) = pair.split();
    first.store_slice(&mut channels[0][frame..frame + STEP]);
    second.store_slice(&mut channels[1][frame..frame + STEP]);
}

/// Fills each half of a vector with that half's element `index`.
#[inline(always)]
pub fn spread<S: Simd>(simd: S, pair: Vector<S>, index: usize) -> Vector<S> {
    let (first, second) = (pair[index], pair[index + STEP]);
    load(
        simd,
        [first, first, first, first, second, second, second, second],
    )
}

#[cfg(target_arch = "x86_64")]
fearless_simd::kernel!(
    #[inline(always)]
    fn transpose_avx2(
        _avx2: Avx2,
        rows: [std::arch::x86_64::__m256; STEP],
    ) -> [std::arch::x86_64::__m256; STEP] {
        use std::arch::x86_64::{_mm256_shuffle_ps, _mm256_unpackhi_ps, _mm256_unpacklo_ps};
        let [a, b, c, d] = rows;
        let (ab_low, ab_high) = (_mm256_unpacklo_ps(a, b), _mm256_unpackhi_ps(a, b));
        let (cd_low, cd_high) = (_mm256_unpacklo_ps(c, d), _mm256_unpackhi_ps(c, d));
        [
            _mm256_shuffle_ps::<0x44>(ab_low, cd_low),
            _mm256_shuffle_ps::<0xEE>(ab_low, cd_low),
            _mm256_shuffle_ps::<0x44>(ab_high, cd_high),
            _mm256_shuffle_ps::<0xEE>(ab_high, cd_high),
        ]
    }
);

#[inline(always)]
fn transpose_half<S: Simd>([a, b, c, d]: [f32x4<S>; STEP]) -> [f32x4<S>; STEP] {
    let ((ac_low, ac_high), (bd_low, bd_high)) = (a.interleave(c), b.interleave(d));
    let ((first, second), (third, fourth)) =
        (ac_low.interleave(bd_low), ac_high.interleave(bd_high));
    [first, second, third, fourth]
}

/// Transposes the low halves of four vectors as one 4 × 4 matrix, and the high halves as another.
#[inline(always)]
pub fn transpose<S: Simd>(simd: S, [a, b, c, d]: [Vector<S>; STEP]) -> [Vector<S>; STEP] {
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = simd.level().as_avx2() {
        let [a, b, c, d] = transpose_avx2(avx2, [a.into(), b.into(), c.into(), d.into()]);
        return [
            a.simd_into(simd),
            b.simd_into(simd),
            c.simd_into(simd),
            d.simd_into(simd),
        ];
    }
    let (a, b, c, d) = (simd.split_f32x8(a), b.split(), c.split(), d.split());
    let low = transpose_half([a.0, b.0, c.0, d.0]);
    let high = transpose_half([a.1, b.1, c.1, d.1]);
    [
        low[0].combine(high[0]),
        low[1].combine(high[1]),
        low[2].combine(high[2]),
        low[3].combine(high[3]),
    ]
}

/// For each of four frames, the sum of its vector's low half and that of its high half, as a pair.
#[inline(always)]
pub fn sum_halves<S: Simd>(simd: S, frames: [Vector<S>; STEP]) -> Vector<S> {
    let [a, b, c, d] = transpose(simd, frames);
    (a + b) + (c + d)
}

/// Adds the sum of each frame's lanes to `output`.
#[inline(always)]
pub fn add_lanes<S: Simd, const STEPS: usize>(
    simd: S,
    frames: &[Lanes; STEPS],
    output: &mut [f32; STEPS],
) {
    let steps = frames.as_chunks::<STEP>().0.iter();
    for (frames, output) in steps.zip(output.as_chunks_mut::<STEP>().0) {
        let (low, high) = sum_halves(simd, load_all(simd, frames)).split();
        let sums = (low + high).to_array();
        for frame in 0..STEP {
            output[frame] += sums[frame];
        }
    }
}
