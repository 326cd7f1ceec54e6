//! The reverb's mix and the output's gain, as the patch and General MIDI set them together.

use crate::dsp::ramp::{Ramp, fade_step};
use crate::dsp::reverb::{Reverb, Room};
use crate::dsp::{chunks_in, decibels_to_gain};
use crate::params::Param;
use crate::performance::{SMOOTHING_SECONDS, SmoothedPatch};

/// A preset's values may arrive over several blocks. The old tail is held down for this long after
/// the change was announced, and keeps its gain from then on.
const CHANGE_SECONDS: f32 = 0.25;

/// Above its usual value, CC 91 adds room to a dry preset as it does to one of this mix.
const LEAST_ADDED_MIX: f32 = 0.1;

/// What General MIDI multiplies the patch's levels by.
#[derive(Clone, Copy, PartialEq)]
pub struct MidiLevels {
    pub reverb: f32,
    pub master: f32,
}

impl MidiLevels {
    pub const NEUTRAL: Self = Self {
        reverb: 1.0,
        master: 1.0,
    };
}

pub struct Faders {
    wanted: MidiLevels,
    now: MidiLevels,
    /// The most that either level moves in a chunk.
    step: f32,
    pub gain: Ramp,
    change_chunks: u32,
    /// While a preset changes: the gain that the reverb's tail had at the output, and the chunks left.
    held_tail: Option<(f32, u32)>,
}

impl Faders {
    pub fn new(rate: f32) -> Self {
        Self {
            wanted: MidiLevels::NEUTRAL,
            now: MidiLevels::NEUTRAL,
            step: fade_step(SMOOTHING_SECONDS, rate),
            gain: Ramp::default(),
            change_chunks: chunks_in(CHANGE_SECONDS, rate),
            held_tail: None,
        }
    }

    pub fn set(&mut self, levels: MidiLevels) {
        self.wanted = levels;
    }

    /// Keeps the reverb's tail from getting louder under the preset that is about to come.
    pub fn hold_tail(&mut self, reverb: &Reverb) {
        let heard = reverb.wet_gain() * reverb.tail_trim() * self.gain.end();
        self.held_tail = Some((heard, self.change_chunks));
    }

    /// Begins a chunk. With `at_once`, nothing sounded before it.
    #[inline]
    pub fn advance(&mut self, smoothed: &SmoothedPatch, reverb: &mut Reverb, at_once: bool) {
        let (patch, before) = (&smoothed.now, self.now);
        if self.now != self.wanted {
            let step = if at_once { f32::MAX } else { self.step };
            let approach = |now: f32, wanted: f32| wanted.clamp(now - step, now + step);
            self.now = MidiLevels {
                reverb: approach(before.reverb, self.wanted.reverb),
                master: approach(before.master, self.wanted.master),
            };
        }
        let is_moving = self.now != before;
        if is_moving
            || smoothed.moved([
                Param::ReverbMix,
                Param::ReverbDecay,
                Param::ReverbPredelay,
                Param::ReverbDamping,
            ])
        {
            reverb.set_room(Room {
                mix: scaled_mix(patch.fraction(Param::ReverbMix), self.now.reverb),
                t60_seconds: patch[Param::ReverbDecay],
                predelay_seconds: smoothed.target[Param::ReverbPredelay] / 1000.0,
                damping_hertz: patch[Param::ReverbDamping],
            });
        }
        let gain = if is_moving || smoothed.moved([Param::Gain]) {
            decibels_to_gain(patch[Param::Gain]) * self.now.master
        } else {
            self.gain.end()
        };
        self.gain.follow(gain, at_once);
        if let Some((heard, chunks)) = self.held_tail.take().filter(|_| reverb.is_sounding()) {
            reverb.trim_tail(heard / (reverb.wet_gain() * gain));
            self.held_tail = (chunks > 1).then_some((heard, chunks - 1));
        }
    }
}

/// A mix under CC 91. It is dry at a factor of 0, and comes ever closer to the room alone above 1.
fn scaled_mix(mix: f32, factor: f32) -> f32 {
    let added = mix.max(LEAST_ADDED_MIX) * (factor - 1.0).max(0.0);
    (mix * factor.min(1.0) + added) / (1.0 + added)
}
