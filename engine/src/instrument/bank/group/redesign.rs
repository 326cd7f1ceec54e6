//! From the poses of a group's voices to the targets of all its coefficients.

use std::f32::consts::PI;

use fearless_simd::prelude::*;

use super::Group;
use crate::dsp::math::peak_fall;
use crate::dsp::noise::Noise;
use crate::dsp::pitch::hertz_key;
use crate::dsp::tuner::SHORTEST_DELAY;
use crate::dsp::vector::{LANES, load, store_all};
use crate::instrument::bank::bow::SHORTEST_BOWED_PERIOD;
use crate::instrument::bank::design::{Settings, design, row};
use crate::instrument::bank::{Bowing, Contact, Hands, LOWEST_HERTZ, Pose, SILENCE, Shared};

impl Group {
    /// Aims every coefficient at the voices' poses one span from now.
    #[inline(always)]
    pub(super) fn redesign<S: Simd>(
        &mut self,
        simd: S,
        shared: &mut Shared,
        hands: &mut dyn Hands,
    ) {
        let mut poses = [Pose::default(); LANES];
        self.stale = hands.pose(&self.voices[..self.count], &mut poses);
        let (mut strokes, mut noises) = ([Bowing::default(); LANES], [Noise::new(0); LANES]);
        self.chunks_left = shared.span;
        if self.kind.contact == Contact::Bow {
            self.chunks_left *= shared.oversampling as u32;
            for lane in 0..self.count {
                (strokes[lane], noises[lane]) = hands.bow(self.voices[lane], &mut poses[lane]);
                if strokes[lane].contact > 0.0 {
                    // A string that is bowed has not ended, however quiet it is.
                    self.include(lane, 100.0 * SILENCE);
                    self.stale = true;
                }
            }
        }
        if self.kind.contact == Contact::Bow {
            let rate = shared.material.rate() * shared.oversampling as f32;
            self.bows.aim_tone(simd, &strokes, rate);
        }
        self.aim_strings(simd, shared, &poses, &strokes);

        let count = self.kind.strings;
        let half_angle = load(simd, self.strings[0].design.target[row::HALF_ANGLE]);
        self.fall = peak_fall(half_angle).to_array();
        let (periods, spread) = (half_angle.recip() * PI, shared.image.spread(count));
        let memory = shared.memory.samples();
        for (lane, pose) in poses.iter_mut().enumerate().take(self.count) {
            let fresh = std::mem::take(&mut self.fresh[lane]);
            // The line holds the waveform of the pitch that the tuner has reached, not of its target.
            let first = &self.strings[0];
            let reached = if fresh {
                1.0
            } else {
                first.tuner.delay()[lane] / first.design.target[row::DELAY][lane]
            };
            self.has_pickup |= pose.pickup.amount > 0.0;
            if self.has_pickup {
                pose.gain *= self.pickups.aim(lane, pose.pickup, fresh);
            }
            self.stale |= (self.outlet).aim(lane, pose, (periods[lane], reached), spread);
            for (index, string) in self.strings[..count].iter_mut().enumerate() {
                // A whole period is kept, for the taps and for `Bank::motion`.
                let delay = string.design.target[row::DELAY][lane];
                (string.rings).reserve(lane, periods[lane].max(delay) as usize, memory);
                if fresh {
                    string.arrive(simd, lane);
                }
                if self.kind.contact == Contact::Bow {
                    self.bows.bows[index].reserve(lane, memory);
                    if fresh {
                        let noise = Noise::new(noises[lane].at(index as i32).to_bits());
                        self.bows.bows[index].set_going(simd, (string, lane), noise, memory);
                    }
                }
            }
            if self.kind.contact == Contact::Bow {
                self.bows
                    .heard
                    .reserve(lane, periods[lane] as usize, memory);
            }
            if fresh {
                self.bows.arrive(lane);
                // A bowed string is in full swing from its first frame.
                self.outlet.begin(lane, self.kind.contact == Contact::Bow);
            }
        }
        for string in &self.strings[..count] {
            self.loop_moves |= string.design.is_moving(simd);
        }
        self.gains_move = self.outlet.gains.is_moving(simd);
    }

    #[inline(always)]
    fn aim_strings<S: Simd>(
        &mut self,
        simd: S,
        shared: &Shared,
        poses: &[Pose; LANES],
        strokes: &[Bowing; LANES],
    ) {
        let (mut settings, mut buzz) = (Settings::default(), [0.0; LANES]);
        for (lane, pose) in poses.iter().enumerate() {
            (settings.key[lane], settings.lift[lane]) = (pose.key, pose.lift);
            settings.brightness[lane] = pose.brightness + pose.trim.brightness;
            settings.log2_decay[lane] = pose.trim.log2_decay;
            settings.slack[lane] = pose.trim.slack;
            (settings.bowed[lane], buzz[lane]) = (strokes[lane].contact, pose.buzz);
        }
        let in_use =
            load(simd, [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]).simd_lt(self.count as f32);
        let (count, contact) = (self.kind.strings, self.kind.contact);
        let factor = if contact == Contact::Bow {
            shared.oversampling
        } else {
            1
        };
        let material = shared.material.oversampled(factor);
        for (index, string) in self.strings[..count].iter_mut().enumerate() {
            let detune = if count > 1 {
                shared.detune * (index as f32 / (count - 1) as f32 - 0.5)
            } else {
                0.0
            };
            for (pitch, pose) in settings.pitch.iter_mut().zip(poses) {
                *pitch = pose.pitch + detune + if pose.octave && index == 1 { 12.0 } else { 0.0 };
            }
            if contact == Contact::Bow {
                let lowest = hertz_key(1.001 * LOWEST_HERTZ * factor as f32);
                let highest = hertz_key(material.rate() / SHORTEST_BOWED_PERIOD);
                let freedom = if count > 1 { shared.detune } else { 0.0 };
                for (pitch, stroke) in settings.pitch.iter_mut().zip(strokes) {
                    *pitch = (*pitch + freedom * stroke.straying[index])
                        .max(lowest)
                        .min(highest);
                }
            }
            let mut rows = design(simd, &material, &settings, self.kind.stiff, contact);
            if contact != Contact::Free {
                let period = rows[row::HALF_ANGLE].recip() * PI;
                if contact == Contact::Buzz {
                    string.buzz.aim(simd, material.rate(), period, buzz);
                } else {
                    let distance =
                        self.bows.bows[index].aim(simd, strokes, period, material.rate());
                    rows[row::DELAY] = (rows[row::DELAY] - distance).max(SHORTEST_DELAY);
                }
            }
            for (row, idle) in rows.iter_mut().zip(&shared.idle.strings[0].design.target) {
                *row = in_use.select(*row, load(simd, *idle));
            }
            store_all(rows, &mut string.design.target);
        }
    }
}
