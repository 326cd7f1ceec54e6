//! Windows into the memory of delay lines.

use std::cell::Cell;
use std::marker::PhantomData;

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

#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn prefetch(sample: &Cell<f32>) {
    use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
    // SAFETY: every x86-64 processor has this instruction, and it changes no memory.
    unsafe { _mm_prefetch::<_MM_HINT_T0>(sample.as_ptr().cast()) }
}

/// It has been measured on no other processor.
#[cfg(not(target_arch = "x86_64"))]
fn prefetch(_sample: &Cell<f32>) {}

/// Eight windows of `N` samples into one memory.
///
/// They are checked and found in vector operations. Eight slices instead, with their checks and
/// their copies, make the string bank half as fast.
#[derive(Clone, Copy)]
#[repr(align(32))]
pub struct Windows<'a, const N: usize = CHUNK> {
    /// Each is that of a sample in the memory, which has `N` samples from there on.
    addresses: [[u64; LANES / 2]; 2],
    memory: PhantomData<&'a [Cell<f32>]>,
}

impl<'a, const N: usize> Windows<'a, N> {
    /// A start past the end, which no ring has, gets the last samples.
    #[inline(always)]
    pub fn new<S: Simd>(memory: &'a [Cell<f32>], starts: i32x8<S>) -> Self {
        assert!(memory.len() >= N);
        let starts: u32x8<S> = starts.bitcast();
        let bytes = starts.min((memory.len() - N) as u32) << size_of::<f32>().ilog2();
        let ((low, high), first) = (bytes.widen(), memory.as_ptr().expose_provenance() as u64);
        Self {
            addresses: [(low + first).to_array(), (high + first).to_array()],
            memory: PhantomData,
        }
    }

    #[inline(always)]
    pub fn get(&self, lane: usize) -> &'a [Cell<f32>; N] {
        let address = self.addresses.as_flattened()[lane] as usize;
        // SAFETY: `new` exposes the memory, which is borrowed for `'a`, and keeps every start at least
        // `N` below its length; bits that it drops only make a start lower. An array of cells has the
        // layout and the alignment of that many cells of a slice.
        unsafe { &*std::ptr::with_exposed_provenance(address) }
    }

    /// Asks the processor for the start of a window that will soon be read.
    #[inline(always)]
    pub fn prefetch(&self, lane: usize) {
        prefetch(&self.get(lane)[0]);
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

    /// The same for two steps, which takes half as many stores.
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
