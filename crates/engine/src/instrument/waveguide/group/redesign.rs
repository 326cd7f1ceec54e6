//! From the controls of a group's voices to the targets of all its coefficients.

use std::f32::consts::PI;

use fearless_simd::prelude::*;

use super::Group;
use crate::dsp::lanes::{lanes_in, mask_of};
use crate::dsp::math::peak_fall;
use crate::dsp::noise::Noise;
use crate::dsp::pitch::{hertz_key, key_hertz};
use crate::dsp::tuner::SHORTEST_DELAY;
use crate::dsp::vector::{COUNTING, LANES, Lanes, Vector, load, out_of_line, store_all};
use crate::instrument::bus::panned;
use crate::instrument::waveguide::design::{Settings, design, row};
use crate::instrument::waveguide::sines::RETURN_SEMITONES;
use crate::instrument::waveguide::{
    Change, Contact, LOWEST_HERTZ, SILENCE, Shared, VoiceControls, VoiceDriver,
};

impl Group {
    /// Aims every coefficient at the voices' controls one span from now.
    #[inline(always)]
    pub(super) fn redesign<S: Simd>(
        &mut self,
        simd: S,
        shared: &mut Shared,
        driver: &mut dyn VoiceDriver,
    ) {
        self.chunks_left = shared.span * self.oversampling(shared) as u32;
        if self.change == Change::Pitch && !self.is_bowed() && !self.has_sines {
            self.holds.swing = driver.swing();
            if !self.holds.has_vibrato(self.count) {
                self.change = Change::Nothing;
            }
        } else {
            self.take_controls(shared, driver);
        }
        if self.is_bowed() {
            let rate = shared.string_params.rate() * shared.oversampling as f32;
            out_of_line!(
                simd,
                self.bows.aim_tone(simd, &shared.strokes.bowings, rate)
            );
        }
        self.aim_strings(simd, shared);

        let half_angle = load(simd, self.strings[0].design.target[row::HALF_ANGLE]);
        self.fall = peak_fall(half_angle).to_array();
        let period = half_angle.recip() * PI;
        self.reserve(period, shared.memory.samples());
        let fresh = std::mem::take(&mut self.fresh);
        let has_fresh = fresh != [false; LANES];
        if has_fresh {
            out_of_line!(simd, self.start_strings(simd, mask_of(fresh), shared));
        }
        if has_fresh {
            for lane in lanes_in(mask_of(fresh)) {
                // A bowed string is in full swing from its first frame, so it has to be faded in.
                self.mixer.begin(lane, self.is_bowed());
            }
        }
        for string in &self.strings[..self.kind.strings] {
            self.loop_moves |= string.design.is_moving(simd);
        }
        self.gains_move = self.mixer.is_moving(simd);
    }

    /// Takes the place of [`Group::redesign`] for voices whose loops are gone.
    pub(super) fn aim_without_loops(&mut self, shared: &Shared, driver: &mut dyn VoiceDriver) {
        let mut lane_controls = [VoiceControls::default(); LANES];
        self.change = driver.controls(&self.voices[..self.count], &mut lane_controls);
        self.aim_gains(&lane_controls);
        for lane in lanes_in(mask_of(std::mem::take(&mut self.fresh))) {
            self.mixer.begin(lane, false);
        }
        (self.chunks_left, self.gains_move) = (shared.span, true);
    }

    /// The group renders this many chunks in the time of one.
    fn oversampling(&self, shared: &Shared) -> usize {
        if self.is_bowed() {
            shared.oversampling
        } else {
            1
        }
    }

    /// Asks for the voices' controls, and aims all that does not depend on the pitch at them.
    fn take_controls(&mut self, shared: &mut Shared, driver: &mut dyn VoiceDriver) {
        let mut lane_controls = [VoiceControls::default(); LANES];
        self.change = driver.controls(&self.voices[..self.count], &mut lane_controls);
        if self.is_bowed() {
            let strokes = &mut shared.strokes;
            *strokes = Default::default();
            for (lane, controls) in lane_controls.iter_mut().enumerate().take(self.count) {
                (strokes.bowings[lane], strokes.noises[lane]) =
                    driver.bow(self.voices[lane], controls);
                if strokes.bowings[lane].contact > 0.0 {
                    // A string that is bowed has not ended, however quiet it is.
                    self.include(lane, 100.0 * SILENCE);
                    self.invalidate();
                }
            }
            self.holds.settings.bowed = strokes.bowings.map(|it| it.contact);
        }
        self.holds.take(&lane_controls, driver.swing());
        (self.coupling, self.has_adopted) = (lane_controls.map(|it| it.trim.coupling), false);
        self.aim_sines(&mut lane_controls, shared);
        for (lane, controls) in lane_controls.iter_mut().enumerate().take(self.count) {
            self.has_pickup |= controls.pickup.amount > 0.0;
            if self.has_pickup {
                controls.gain *= self.pickups.aim(lane, controls.pickup, self.fresh[lane]);
            }
        }
        self.aim_gains(&lane_controls);
    }

    /// Hands the gains of the courses that are too high for a loop to their sines.
    fn aim_sines(&mut self, lane_controls: &mut [VoiceControls; LANES], shared: &Shared) {
        let (count, is_bowed) = (self.kind.strings, self.is_bowed());
        let highest = shared.highest_pitches[usize::from(is_bowed)];
        let octave = |controls: &VoiceControls| {
            if controls.octave && count > 1 {
                12.0
            } else {
                0.0
            }
        };
        let excess =
            |controls: &VoiceControls| controls.pitch + octave(controls) + shared.detune - highest;
        // No vibrato reaches further than the return does.
        let is_near = |lane: usize| excess(&lane_controls[lane]) > -RETURN_SEMITONES;
        let had_sines = self.has_sines;
        self.has_sines = (0..self.count).any(|lane| is_near(lane) || self.sines.gain(lane) > 0.0);
        if !self.has_sines && !had_sines {
            return;
        }
        let rate = shared.string_params.rate() * self.oversampling(shared) as f32;
        for (lane, controls) in lane_controls.iter_mut().enumerate().take(self.count) {
            let speeds = std::array::from_fn(|string| {
                // A bowed course is heard through one ring, and so has one sine.
                let detune = if is_bowed {
                    0.0
                } else {
                    (shared.detune + controls.trim.detune) * Shared::place_of(string, count)
                };
                let octave = if string == 1 { octave(controls) } else { 0.0 };
                (key_hertz(controls.pitch + detune + octave) / rate).min(1.0)
            });
            let is_chosen = self.sines.choose(lane, excess(controls));
            let gain = if is_chosen {
                std::mem::take(&mut controls.gain)
            } else {
                0.0
            };
            let gains = panned(gain * controls.fade / count as f32, controls.pan);
            self.sines.aim(lane, speeds, gains, self.fresh[lane]);
        }
    }

    fn aim_gains(&mut self, lane_controls: &[VoiceControls; LANES]) {
        for (lane, controls) in lane_controls.iter().enumerate().take(self.count) {
            self.mixer.aim_gains(lane, controls, self.kind.strings);
        }
    }

    #[inline(always)]
    fn aim_strings<S: Simd>(&mut self, simd: S, shared: &Shared) {
        let in_use = load(simd, COUNTING).simd_lt(self.count as f32);
        let (count, contact) = (self.kind.strings, self.kind.contact);
        let string_params = shared.string_params.oversampled(self.oversampling(shared));
        for (index, string) in self.strings[..count].iter_mut().enumerate() {
            let mut pitch = self
                .holds
                .pitch(simd, (index, Shared::place_of(index, count)), shared.detune)
                .to_array();
            if contact == Contact::Bow {
                pitch = bowed_pitch(pitch, (index, count), shared);
            }
            let settings = Settings {
                pitch,
                ..self.holds.settings
            };
            let mut rows = design(simd, &string_params, &settings, self.kind.stiff, contact);
            if contact != Contact::Free {
                let (period, rate) = (rows[row::HALF_ANGLE].recip() * PI, string_params.rate());
                if contact == Contact::Buzz {
                    string.buzz.aim(simd, rate, period, self.holds.buzz);
                } else {
                    let bowings = &shared.strokes.bowings;
                    let distance = self.bows.bows[index].aim(simd, bowings, period, rate);
                    rows[row::DELAY] = (rows[row::DELAY] - distance).max(SHORTEST_DELAY);
                }
            }
            for (row, idle) in rows.iter_mut().zip(&shared.idle.strings[0].design.target) {
                *row = in_use.select(*row, load(simd, *idle));
            }
            store_all(rows, &mut string.design.target);
        }
    }

    /// Makes every ring long enough. A whole period is kept, for the pickup and for `Waveguides::motion`.
    #[inline(always)]
    fn reserve<S: Simd>(&mut self, period: Vector<S>, memory: &mut [f32]) {
        for string in &mut self.strings[..self.kind.strings] {
            let delay = load(period.simd, string.design.target[row::DELAY]);
            (string.rings).reserve_all(period.max(delay), self.count, memory);
        }
        if self.is_bowed() {
            for bow in &mut self.bows.bows[..self.kind.strings] {
                bow.reserve(period.simd, self.count, memory);
            }
            self.bows.heard.reserve_all(period, self.count, memory);
        }
    }

    /// Puts the strings of new voices, which are the lanes of a mask, at their designs.
    #[inline(always)]
    fn start_strings<S: Simd>(&mut self, simd: S, fresh: u64, shared: &mut Shared) {
        let (is_bowed, memory) = (self.is_bowed(), shared.memory.samples());
        for lane in lanes_in(fresh) {
            for (index, string) in self.strings[..self.kind.strings].iter_mut().enumerate() {
                string.arrive(simd, lane);
                if is_bowed {
                    let noise = Noise::new(shared.strokes.noises[lane].at(index as i32).to_bits());
                    self.bows.bows[index].set_going(simd, (string, lane), noise, memory);
                }
            }
            self.bows.arrive(lane, shared.strokes.noises[lane]);
        }
    }
}

/// Lets one of so many bowed strings stray, within the pitches that a bow can play. A ring has no room
/// for the lowest octave at the bow's rate, so those notes are bowed an octave up.
fn bowed_pitch(pitch: Lanes, (string, count): (usize, usize), shared: &Shared) -> Lanes {
    let factor = shared.oversampling as f32;
    let lowest = hertz_key(1.001 * LOWEST_HERTZ * factor);
    let freedom = if count > 1 { shared.detune } else { 0.0 };
    std::array::from_fn(|lane| {
        let strayed = pitch[lane] + freedom * shared.strokes.bowings[lane].straying[string];
        let octaves_too_low = ((lowest - pitch[lane]) / 12.0).ceil().max(0.0);
        (strayed + 12.0 * octaves_too_low)
            .max(lowest)
            .min(shared.highest_pitches[1])
    })
}
