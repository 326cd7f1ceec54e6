//! The host's channels, whatever their number, seen as the engine's left and right.
//!
//! Hosts do not always hand over the layout that they agreed to: Ardour gives two channels to a
//! mono effect. Any channel may be null, and any input may share its memory with any output, so
//! no reference to the host's samples is ever made.

use std::marker::PhantomData;
use std::ptr::{self, NonNull};

/// The first two channels of a bus, less those that are null.
#[derive(Clone, Copy, Default)]
struct Pair([Option<NonNull<f32>>; 2]);

impl Pair {
    fn new(channels: impl Iterator<Item = *mut f32>) -> Self {
        let mut present = channels.take(2).filter_map(NonNull::new);
        Self([present.next(), present.next()])
    }
}

/// One block's audio.
pub struct Buffers<'a> {
    frames: usize,
    input: Pair,
    output: Pair,
    borrow: PhantomData<&'a mut [f32]>,
}

impl<'a> Buffers<'a> {
    /// Takes the channels of the main input and the main output.
    ///
    /// # Safety
    ///
    /// Each channel is null, or leads to `frames` samples that no other thread uses for `'a`.
    pub unsafe fn new(frames: usize, input: &[*mut f32], output: &[*mut f32]) -> Self {
        Self {
            frames,
            input: Pair::new(input.iter().copied()),
            output: Pair::new(output.iter().copied()),
            borrow: PhantomData,
        }
    }

    /// Takes channels that hold the input and are to hold the output.
    pub fn in_place(channels: &'a mut [&mut [f32]]) -> Self {
        let frames = channels.iter().map(|channel| channel.len()).min();
        let pair = Pair::new(channels.iter_mut().map(|channel| channel.as_mut_ptr()));
        Self {
            frames: frames.unwrap_or(0),
            input: pair,
            output: pair,
            borrow: PhantomData,
        }
    }

    pub fn frames(&self) -> usize {
        self.frames
    }

    pub fn has_one_output(&self) -> bool {
        matches!(self.output.0, [Some(_), None])
    }

    /// Ignores a second input channel, which is not the host's signal if it agreed to one.
    pub fn keep_one_input(&mut self) {
        self.input.0[1] = None;
    }

    /// Fills both sides from `start` on. A lone channel goes to both, and none gives silence.
    pub fn read(&self, start: usize, sides: [&mut [f32]; 2]) {
        let [first, second] = self.input.0;
        for (side, channel) in sides.into_iter().zip([first, second.or(first)]) {
            match channel.filter(|_| start + side.len() <= self.frames) {
                // SAFETY: the span lies within the channel, and `side` is not the host's memory.
                Some(channel) => unsafe {
                    let from = channel.as_ptr().add(start);
                    ptr::copy_nonoverlapping(from, side.as_mut_ptr(), side.len());
                },
                None => side.fill(0.0),
            }
        }
    }

    /// Writes both sides from `start` on. A lone channel takes the left.
    pub fn write(&mut self, start: usize, sides: [&[f32]; 2]) {
        for (side, channel) in sides.into_iter().zip(self.output.0) {
            if let Some(channel) = channel.filter(|_| start + side.len() <= self.frames) {
                // SAFETY: as in `read`.
                unsafe {
                    let to = channel.as_ptr().add(start);
                    ptr::copy_nonoverlapping(side.as_ptr(), to, side.len());
                }
            }
        }
    }

    pub fn silence(&mut self) {
        for channel in self.output.0.into_iter().flatten() {
            // SAFETY: the channel has this many samples.
            unsafe { channel.write_bytes(0, self.frames) };
        }
    }
}

/// Silences every output channel but the main pair. Call it after the block, as such a channel
/// may share its memory with an input.
///
/// # Safety
///
/// As for [`Buffers::new`], for the channels of every bus.
pub unsafe fn silence_spare<'a>(frames: usize, mut buses: impl Iterator<Item = &'a [*mut f32]>) {
    let main = buses.next().unwrap_or_default();
    let (used, spare) = main.split_at(main.len().min(2));
    for channel in spare.iter().chain(buses.flatten()) {
        if !channel.is_null() && !used.contains(channel) {
            // SAFETY: the caller's promise.
            unsafe { channel.write_bytes(0, frames) };
        }
    }
}
