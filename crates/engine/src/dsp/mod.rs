//! Signal processing that knows no notes: delay lines, filters, tables, the reverb, the limiter.

pub mod bands;
pub mod curve;
pub mod dc;
pub mod decimator;
pub mod delay_lines;
pub mod filter;
pub mod lanes;
pub mod lfo;
pub mod limiter;
pub mod math;
pub mod modes;
pub mod noise;
pub mod phasors;
pub mod pitch;
pub mod ramp;
pub mod reverb;
pub mod shelves;
pub mod tuner;
pub mod upsampler;
pub mod vector;
pub mod wavetable;
pub mod windows;

/// Frames that are rendered together. Controls move between chunks, counted from the last reset,
/// so the host's block size cannot change the sound.
pub const CHUNK: usize = 32;

pub type Chunk = [f32; CHUNK];

/// A chunk of the left and the right channel.
pub type Stereo = [Chunk; 2];

/// ln(1000): the nepers in 60 dB.
pub const NEPERS_IN_60_DB: f32 = 6.907_755;

/// A tail below this, half the step of 24-bit audio, has ended.
pub const TAIL_FLOOR: f32 = 6e-8;

/// This offset is added to what feeds a recursive filter, and keeps its state from becoming subnormal.
pub const ANTI_SUBNORMAL: f32 = 1e-18;

pub fn decibels_to_gain(decibels: f32) -> f32 {
    (decibels * (std::f32::consts::LOG2_10 / 20.0)).exp2()
}

/// A smooth step from 0 to 1, after this share of its time.
#[inline]
pub fn swell(share: f32) -> f32 {
    let share = share.clamp(0.0, 1.0);
    share * share * (3.0 - 2.0 * share)
}

/// The whole number of chunks nearest to a time; at least one.
pub fn chunks_in(seconds: f32, rate: f32) -> u32 {
    ((seconds * rate / CHUNK as f32).round() as u32).max(1)
}

/// Whether any sample is larger than `level`. It has no early exit, so that it vectorises.
#[inline(always)]
pub fn exceeds(samples: &[f32], level: f32) -> bool {
    samples
        .iter()
        .fold(false, |any, sample| any | (sample.abs() > level))
}

/// Runs `work` with subnormal numbers taken as zero, as some processors are very slow with them.
#[inline]
pub fn without_denormals<T>(work: impl FnOnce() -> T) -> T {
    // SAFETY: Rust assumes the default floating-point mode, so it may fold constants as if
    // subnormal numbers were kept. No index, length or pointer here depends on such a number, and
    // the mode is put back before this returns.
    unsafe { no_denormals::no_denormals(work) }
}
