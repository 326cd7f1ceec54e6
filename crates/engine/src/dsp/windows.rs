//! Windows into the memory of delay lines.

use std::cell::Cell;

use fearless_simd::{f32x4, i32x8, prelude::*, u32x8};

use super::CHUNK;
use super::vector::{LANES, STEP, Vector, read, transpose, write};

/// `N` samples from `start` on. A start past the end, which no ring has, gets the last ones.
#[inline(always)]
pub fn window<const N: usize>(memory: &[Cell<f32>], start: i32) -> &[Cell<f32>; N] {
    let start = (start as u32 as usize).min(memory.len() - N);
    memory[start..]
        .first_chunk()
        .expect("the start leaves room")
}

/// Eight windows of `N` samples into one memory.
///
/// They are checked once, in one vector operation. Eight slices instead, with their checks and
/// their copies, make the waveguides half as fast.
#[derive(Clone, Copy)]
pub struct Windows<'a, const N: usize = CHUNK> {
    memory: &'a [Cell<f32>],
    /// None is above `memory.len() - N`.
    starts: [u32; LANES],
}

impl<'a, const N: usize> Windows<'a, N> {
    /// A start past the end, which no ring has, gets the last samples.
    #[inline(always)]
    pub fn new<S: Simd>(memory: &'a [Cell<f32>], starts: i32x8<S>) -> Self {
        assert!(memory.len() >= N);
        let starts: u32x8<S> = starts.bitcast();
        Self {
            memory,
            starts: starts.min((memory.len() - N) as u32).to_array(),
        }
    }

    #[inline(always)]
    pub fn get(&self, lane: usize) -> &'a [Cell<f32>; N] {
        let start = self.starts[lane] as usize;
        // SAFETY: `new` keeps every start at least `N` below the memory's length, and an array of
        // cells has the layout and the alignment of that many cells of a slice.
        unsafe { &*self.memory.as_ptr().add(start).cast() }
    }

    /// Four frames of the eight lines, as one vector a frame.
    #[inline(always)]
    pub fn gather<S: Simd>(&self, simd: S, frame: usize) -> [Vector<S>; STEP] {
        let rows = [
            self.row(simd, 0, frame),
            self.row(simd, 1, frame),
            self.row(simd, 2, frame),
            self.row(simd, 3, frame),
        ];
        transpose(simd, rows)
    }

    #[inline(always)]
    fn row<S: Simd>(&self, simd: S, lane: usize, frame: usize) -> Vector<S> {
        let low = f32x4::load_array(simd, read(&self.get(lane)[frame..]));
        low.combine(f32x4::load_array(
            simd,
            read(&self.get(lane + STEP)[frame..]),
        ))
    }

    /// The inverse of [`Windows::gather`].
    #[inline(always)]
    pub fn scatter<S: Simd>(&self, simd: S, frames: [Vector<S>; STEP], frame: usize) {
        for (lane, row) in transpose(simd, frames).into_iter().enumerate() {
            let (low, high) = row.split();
            write(&self.get(lane)[frame..], low.to_array());
            write(&self.get(lane + STEP)[frame..], high.to_array());
        }
    }

    /// Scatters two steps at once, which takes half as many stores.
    #[inline(always)]
    pub fn scatter_two<S: Simd>(
        &self,
        simd: S,
        [early, late]: [[Vector<S>; STEP]; 2],
        frame: usize,
    ) {
        let (early, late) = (transpose(simd, early), transpose(simd, late));
        for lane in 0..STEP {
            let (early, late) = (early[lane].split(), late[lane].split());
            write(&self.get(lane)[frame..], early.0.combine(late.0).to_array());
            write(
                &self.get(lane + STEP)[frame..],
                early.1.combine(late.1).to_array(),
            );
        }
    }
}
