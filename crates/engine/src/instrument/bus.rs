//! The three channels in which notes are added up, and how a pan shares a note among them.
//!
//! A speaker gets the centre and its own side. Only the centre is widened, so a note grows narrower as
//! it is panned aside. Most notes are in the centre alone, and a silent channel costs next to nothing.

use std::f32::consts::FRAC_PI_4;

use fearless_simd::Simd;

use crate::dsp::vector::add_scaled;
use crate::dsp::{Chunk, Stereo};

pub const LEFT: usize = 0;
pub const RIGHT: usize = 1;
pub const CENTRE: usize = 2;
pub const BUS_CHANNELS: usize = 3;

/// A chunk of each channel.
pub type Bus = [Chunk; BUS_CHANNELS];
/// The gains with which a sound reaches each channel.
pub type BusGains = [f32; BUS_CHANNELS];

/// The gains of a sound at a `pan` from −1 (left) to 1. Its power is the same at every pan.
#[inline]
pub fn panned(gain: f32, pan: f32) -> BusGains {
    let mut gains = [0.0, 0.0, gain];
    if pan != 0.0 {
        let (sin, cos) = (FRAC_PI_4 * pan.abs()).sin_cos();
        gains[CENTRE] = gain * (cos - sin).max(0.0);
        gains[if pan < 0.0 { LEFT } else { RIGHT }] = 2.0 * gain * sin;
    }
    gains
}

/// Adds a chunk of one sound at a `pan`.
#[inline(always)]
pub fn add_panned<S: Simd>(simd: S, sound: &Chunk, pan: f32, bus: &mut Bus) {
    for (channel, gain) in bus.iter_mut().zip(panned(1.0, pan)) {
        add_scaled(simd, gain, sound, channel);
    }
}

/// The mean of what the two speakers get.
#[inline(always)]
pub fn mid([left, right, centre]: [f32; BUS_CHANNELS]) -> f32 {
    centre + 0.5 * (left + right)
}

/// The left and the right channel, which are the whole sound once the width has emptied the centre.
#[inline(always)]
pub fn speakers(bus: &mut Bus) -> &mut Stereo {
    let [speakers @ .., _] = bus;
    speakers
}
