//! The reverb and the output's gain, as the patch and General MIDI set them together.

use fearless_simd::{Level, prelude::*};

use super::stage::{MidiLevels, Stage, StageContext};
use crate::dsp::ramp::{Ramp, fade_step};
use crate::dsp::reverb::{Reverb, Room};
use crate::dsp::{chunks_in, decibels_to_gain};
use crate::instrument::bus::{Bus, speakers};
use crate::params::Param;
use crate::performance::SMOOTHING_SECONDS;

/// A preset's values may arrive over several blocks. The old tail is held down for this long after
/// the change was announced, and keeps its gain from then on.
const CHANGE_SECONDS: f32 = 0.25;

/// Above its usual value, CC 91 adds room to a dry preset as it does to one of this mix.
const LEAST_ADDED_MIX: f32 = 0.1;

/// The reverb and the gain are one stage, because the tail has to keep its level when a preset changes both.
pub struct RoomAndGain {
    reverb: Reverb,
    /// General MIDI's levels on their way to the last that were set.
    now: MidiLevels,
    /// The most that either level moves in a chunk.
    step: f32,
    gain: Ramp,
    change_chunks: u32,
    /// While a preset changes: the gain that the reverb's tail had at the output, and the chunks left.
    held_tail: Option<(f32, u32)>,
}

impl RoomAndGain {
    /// Keeps the reverb's tail from getting louder under the preset that is about to come.
    pub fn hold_tail(&mut self) {
        let heard = self.reverb.wet_gain() * self.reverb.tail_trim() * self.gain.end();
        self.held_tail = Some((heard, self.change_chunks));
    }

    pub fn fade_out(&mut self) {
        self.reverb.fade_out();
    }
}

impl Stage for RoomAndGain {
    fn new(_: Level, rate: f32) -> Self {
        Self {
            reverb: Reverb::new(rate),
            now: MidiLevels::NEUTRAL,
            step: fade_step(SMOOTHING_SECONDS, rate),
            gain: Ramp::default(),
            change_chunks: chunks_in(CHANGE_SECONDS, rate),
            held_tail: None,
        }
    }

    #[inline(always)]
    fn advance(&mut self, context: &StageContext) {
        let StageContext {
            smoothed,
            midi,
            after_silence: at_once,
            ..
        } = *context;
        let (patch, before, reverb) = (&smoothed.now, self.now, &mut self.reverb);
        if self.now != midi {
            let step = if at_once { f32::MAX } else { self.step };
            let approach = |now: f32, wanted: f32| wanted.clamp(now - step, now + step);
            self.now = MidiLevels {
                reverb: approach(before.reverb, midi.reverb),
                master: approach(before.master, midi.master),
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

    #[inline(always)]
    fn process<S: Simd>(&mut self, simd: S, context: &StageContext, bus: &mut Bus) {
        let speakers = speakers(bus);
        self.reverb.process(simd, speakers, context.after_silence);
        speakers
            .iter_mut()
            .for_each(|channel| self.gain.apply(channel));
    }

    fn is_sounding(&self) -> bool {
        self.reverb.is_sounding()
    }

    fn clear(&mut self) {
        self.reverb.clear();
    }
}

/// A mix under CC 91. It is dry at a factor of 0, and comes ever closer to the room alone above 1.
fn scaled_mix(mix: f32, factor: f32) -> f32 {
    let added = mix.max(LEAST_ADDED_MIX) * (factor - 1.0).max(0.0);
    (mix * factor.min(1.0) + added) / (1.0 + added)
}
