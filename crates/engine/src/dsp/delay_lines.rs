//! Delay lines, eight at a time, in one block of memory.
//!
//! A ring is hardly longer than its delay needs, so that it stays in the cache. Its first chunk is a
//! copy of its last, which makes every window of a chunk's length contiguous.

use std::cell::Cell;
use std::ops::Range;

use fearless_simd::{i32x8, prelude::*};
use memmap2::MmapMut;

use super::CHUNK;
use super::lanes::{first_lanes, lanes_in, lanewise};
use super::vector::{LANES, Vector, Window, read_row, write_row};
use super::windows::{Windows, window};

/// Samples in a cache line.
const CACHE_LINE: usize = 16;

/// What a ring holds beyond its longest delay: the chunk being written, and interpolation taps.
const SLACK: usize = CHUNK + 8;

/// Each lap costs a copy and a branch that cannot be foreseen, so no ring is shorter than this.
const SHORTEST: usize = 8 * CHUNK;

/// The memory of a number of rings.
///
/// It comes straight from the system, as an allocator may clear it and so touch all of it.
pub struct Memory(MmapMut);

impl Memory {
    pub fn new(length: usize) -> Self {
        let mut memory = Self::untouched(length);
        memory.touch(0..length);
        memory
    }

    /// Makes the system give it these samples' pages now, so that the audio thread meets no page
    /// fault there. They have to be silent.
    pub fn touch(&mut self, samples: Range<usize>) {
        std::hint::black_box(&mut self.samples()[samples]).fill(0.0);
    }

    pub fn untouched(length: usize) -> Self {
        Self(MmapMut::map_anon(length * size_of::<f32>()).expect("the system has memory left"))
    }

    #[inline(always)]
    pub fn samples(&mut self) -> &mut [f32] {
        // SAFETY: a mapping begins at a page, so it is aligned for floats, and any bits are a float. The
        // slice lies within it and borrows it. A checked cast here costs plain voices about 2 % of their time.
        unsafe {
            std::slice::from_raw_parts_mut(
                self.0.as_mut_ptr().cast(),
                self.0.len() / size_of::<f32>(),
            )
        }
    }

    #[inline(always)]
    pub fn cells(&mut self) -> &[Cell<f32>] {
        Cell::from_mut(self.samples()).as_slice_of_cells()
    }
}

const fn length_for(delay: usize) -> usize {
    let length = (delay + SLACK).next_multiple_of(CHUNK);
    if length < SHORTEST { SHORTEST } else { length }
}

/// The memory that one ring needs. It is an odd number of cache lines, so that neighbouring
/// rings fall into different cache sets.
pub const fn room_for(longest_delay: usize) -> usize {
    length_for(longest_delay) + CHUNK + CACHE_LINE
}

#[derive(Clone, Copy)]
#[repr(align(32))]
pub struct DelayLines {
    base: [i32; LANES],
    length: [i32; LANES],
    /// Where the present chunk is written: from `CHUNK` to `length`.
    head: [i32; LANES],
}

lanewise!(DelayLines { base, length, head });

impl Default for DelayLines {
    /// Eight times the same short ring at the start of the memory, for lanes that are idle.
    fn default() -> Self {
        let length = length_for(Self::IDLE_DELAY) as i32;
        Self {
            base: [0; LANES],
            length: [length; LANES],
            head: [CHUNK as i32; LANES],
        }
    }
}

impl DelayLines {
    pub const IDLE_DELAY: usize = 2 * CHUNK;

    /// Rings of fixed lengths, laid out from `*used` on, which then counts their room too.
    pub fn laid_out(delays: [usize; LANES], used: &mut usize) -> Self {
        let mut rings = Self::default();
        for (lane, delay) in delays.into_iter().enumerate() {
            rings.base[lane] = *used as i32;
            rings.length[lane] = length_for(delay) as i32;
            *used += room_for(delay);
        }
        rings
    }

    /// So many rings of one length, with the memory that holds them.
    pub fn alike(count: usize, longest_delay: usize) -> (Self, Memory) {
        let (mut delays, mut used) = ([0; LANES], 0);
        delays[..count].fill(longest_delay);
        (Self::laid_out(delays, &mut used), Memory::new(used))
    }

    pub fn base(&self, lane: usize) -> usize {
        self.base[lane] as usize
    }

    /// Gives a lane a silent ring at `base`, which may grow.
    pub fn open(&mut self, lane: usize, base: usize, memory: &mut [f32]) {
        let length = length_for(0);
        (self.base[lane], self.length[lane]) = (base as i32, length as i32);
        self.head[lane] = CHUNK as i32;
        memory[base..base + length + CHUNK].fill(0.0);
    }

    /// Makes a ring long enough for `delay`, which its room must allow, and keeps its past.
    pub fn reserve(&mut self, lane: usize, delay: usize, memory: &mut [f32]) {
        let (old, new) = (self.length[lane] as usize, length_for(delay));
        if new > old {
            let (base, head) = (self.base(lane), self.head[lane] as usize);
            let ring = &mut memory[base..base + new + CHUNK];
            ring.copy_within(head..old + CHUNK, head + new - old);
            ring[head..head + new - old].fill(0.0);
            self.length[lane] = new as i32;
        }
    }

    /// Does [`DelayLines::reserve`] for the first `count` lanes.
    #[inline(always)]
    pub fn reserve_all<S: Simd>(&mut self, delays: Vector<S>, count: usize, memory: &mut [f32]) {
        let delays: i32x8<S> = delays.to_int();
        let short = (delays + SLACK as i32).simd_gt(i32x8::load_array(delays.simd, self.length));
        for lane in lanes_in(short.to_bitmask() & first_lanes(count)) {
            self.reserve(lane, delays[lane] as usize, memory);
        }
    }

    /// Where the present chunk of one lane starts, `delay` frames ago.
    #[inline(always)]
    pub fn start(&self, lane: usize, delay: i32) -> i32 {
        let place = self.head[lane] - delay;
        self.base[lane]
            + if place < 0 {
                place + self.length[lane]
            } else {
                place
            }
    }

    /// Adds to the sample that was written `age` frames before the present chunk.
    pub fn add(&self, lane: usize, age: i32, value: f32, memory: &mut [f32]) {
        let place = self.start(lane, age) as usize;
        memory[place] += value;
        if place < self.base(lane) + CHUNK {
            memory[place + self.length[lane] as usize] += value;
        }
    }

    #[inline(always)]
    pub fn starts<S: Simd>(&self, simd: S, delays: &[i32; LANES]) -> i32x8<S> {
        let place = i32x8::load_array(simd, self.head) - i32x8::load_array(simd, *delays);
        let lap = (place >> 31) & i32x8::load_array(simd, self.length);
        i32x8::load_array(simd, self.base) + place + lap
    }

    /// The present chunk of each lane, so many frames ago.
    #[inline(always)]
    pub fn tails<'a, S: Simd>(
        &self,
        simd: S,
        memory: &'a [Cell<f32>],
        delays: &[i32; LANES],
    ) -> Windows<'a> {
        Windows::new(memory, self.starts(simd, delays))
    }

    /// Where the present chunk of each lane is written.
    #[inline(always)]
    pub fn heads<'a, S: Simd>(&self, simd: S, memory: &'a [Cell<f32>]) -> Windows<'a> {
        Windows::new(
            memory,
            i32x8::load_array(simd, self.base) + i32x8::load_array(simd, self.head),
        )
    }

    /// Moves on to the next chunk.
    #[inline(always)]
    pub fn advance<S: Simd>(&mut self, simd: S, memory: &[Cell<f32>]) {
        let head = i32x8::load_array(simd, self.head);
        let lapped = head.simd_eq(i32x8::load_array(simd, self.length));
        for lane in lanes_in(lapped.to_bitmask()) {
            let (first, last) = (
                window(memory, self.base[lane]),
                window(memory, self.base[lane] + self.length[lane]),
            );
            for frame in (0..CHUNK).step_by(LANES) {
                write_row(read_row(simd, last, frame), first, frame);
            }
        }
        self.head = lapped
            .select(i32x8::splat(simd, CHUNK as i32), head + CHUNK as i32)
            .to_array();
    }
}

/// Eight frames of a Schroeder allpass whose delay keeps `keep` of the sound.
#[inline(always)]
pub fn allpass<S: Simd>(
    simd: S,
    input: Vector<S>,
    (gain, keep): (f32, f32),
    (tail, head): (&Window, &Window),
    frame: usize,
) -> Vector<S> {
    let delayed = read_row(simd, tail, frame) * keep;
    let stored = delayed.mul_add(-gain, input);
    write_row(stored, head, frame);
    stored.mul_add(gain, delayed)
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

    use super::*;

    #[test]
    fn a_ring_returns_its_past_across_laps_and_growth() {
        let mut memory = Memory::new(2 * room_for(500));
        let mut rings = DelayLines::default();
        rings.open(3, room_for(500), memory.samples());
        for chunk in 0..200 {
            let longest = 2 * chunk;
            rings.reserve(3, longest as usize, memory.samples());
            let now = chunk * CHUNK as i32;
            let head: &Window = window(memory.cells(), rings.start(3, 0));
            for (cell, frame) in head.iter().zip(now..) {
                cell.set(frame as f32);
            }
            for delay in 0..=longest {
                let past: &Window = window(memory.cells(), rings.start(3, delay));
                assert!(
                    past.iter()
                        .zip(now - delay..)
                        .all(|(cell, frame)| cell.get() == frame as f32)
                );
            }
            dispatch!(Level::new(), simd => rings.advance(simd, memory.cells()));
        }
    }
}
