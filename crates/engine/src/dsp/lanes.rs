//! State that is kept lane by lane, and coefficients that glide in all lanes at once.

use fearless_simd::prelude::*;

use super::vector::{LANES, Lanes, load};

/// State with one value of everything per lane, so that a string can move to another lane.
pub trait Lanewise {
    fn copy_lane(&mut self, lane: usize, source: &Self, source_lane: usize);
}

macro_rules! lanewise_numbers {
    ($($number:ty),*) => {$(
        impl Lanewise for [$number; LANES] {
            fn copy_lane(&mut self, lane: usize, source: &Self, source_lane: usize) {
                self[lane] = source[source_lane];
            }
        }
    )*};
}

lanewise_numbers!(f32, i32, usize, bool);

impl<T: Lanewise, const N: usize> Lanewise for [T; N] {
    fn copy_lane(&mut self, lane: usize, source: &Self, source_lane: usize) {
        for (part, source) in self.iter_mut().zip(source) {
            part.copy_lane(lane, source, source_lane);
        }
    }
}

/// Implements [`Lanewise`] for a struct. Leaving out a field does not compile.
macro_rules! lanewise {
    ($name:ident { $($field:ident),* }) => {
        impl $crate::dsp::lanes::Lanewise for $name {
            fn copy_lane(&mut self, lane: usize, source: &Self, source_lane: usize) {
                let Self { $($field),* } = self;
                $($field.copy_lane(lane, &source.$field, source_lane);)*
            }
        }
    };
}
pub(crate) use lanewise;

/// The mask of the first `count` lanes.
pub fn first_lanes(count: usize) -> u64 {
    (1 << count) - 1
}

/// The mask of the lanes whose flag is set.
pub fn mask_of(flags: [bool; LANES]) -> u64 {
    (flags.iter().rev()).fold(0, |mask, flag| mask << 1 | u64::from(*flag))
}

/// The lanes whose bits are set in a mask.
pub fn lanes_in(mut mask: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lane = mask.trailing_zeros() as usize;
        mask &= mask.wrapping_sub(1);
        (lane < LANES).then_some(lane)
    })
}

/// `N` coefficients on a straight way to their targets.
#[derive(Clone, Copy)]
#[repr(align(32))]
pub struct Glide<const N: usize> {
    pub now: [Lanes; N],
    pub target: [Lanes; N],
}

impl<const N: usize> Default for Glide<N> {
    fn default() -> Self {
        Self {
            now: [[0.0; LANES]; N],
            target: [[0.0; LANES]; N],
        }
    }
}

impl<const N: usize> Lanewise for Glide<N> {
    fn copy_lane(&mut self, lane: usize, source: &Self, source_lane: usize) {
        self.now.copy_lane(lane, &source.now, source_lane);
        self.target.copy_lane(lane, &source.target, source_lane);
    }
}

impl<const N: usize> Glide<N> {
    /// Puts one lane at its target.
    pub fn arrive(&mut self, lane: usize) {
        self.now.copy_lane(lane, &self.target, lane);
    }

    #[inline(always)]
    pub fn is_moving<S: Simd>(&self, simd: S) -> bool {
        let mut moving = false;
        for row in 0..N {
            moving |= load(simd, self.now[row])
                .simd_ne(load(simd, self.target[row]))
                .any_true();
        }
        moving
    }

    /// Goes one chunk on, of the `chunks_left` to the target. Returns the change per frame.
    #[inline(always)]
    pub fn advance<S: Simd>(&mut self, simd: S, chunks_left: u32) -> [Lanes; N] {
        let share = 1.0 / chunks_left.max(1) as f32;
        let mut slopes = [[0.0; LANES]; N];
        for (row, slope) in slopes.iter_mut().enumerate() {
            let target = load(simd, self.target[row]);
            let way = target - load(simd, self.now[row]);
            *slope = (way * (share / super::CHUNK as f32)).to_array();
            self.now[row] = way.mul_add(share - 1.0, target).to_array();
        }
        slopes
    }
}
