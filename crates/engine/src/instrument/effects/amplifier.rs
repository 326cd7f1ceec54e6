//! A valve amplifier and its cabinet.
//!
//! The input is thinned, so that the bass does not blur a chord, and passes two valves at a higher rate. The first
//! is biased, which gives the even harmonics of a soft note. The cabinet then keeps what a guitar's speaker does.

use fearless_simd::{Level, prelude::*};

use super::stage::{Stage, StageContext};
use crate::dsp::decimator::{Decimator, MAX_FACTOR};
use crate::dsp::filter::{FirstOrder, Shelf, Svf, prewarp};
use crate::dsp::ramp::{Ramp, fade_step};
use crate::dsp::{ANTI_SUBNORMAL, CHUNK, Chunk, TAIL_FLOOR, decibels_to_gain, exceeds};
use crate::instrument::bus::{BUS_CHANNELS, Bus, CENTRE, mid};
use crate::params::Param;
use crate::performance::SMOOTHING_SECONDS;

/// The valves are computed at this rate or above, where the rate allows.
const VALVE_RATE: f32 = 170_000.0;
/// The gain into the valves at no drive and at full drive. Each takes half of it.
const GAINS_DB: [f32; 2] = [-2.0, 56.0];
/// A note of this amplitude is as loud at every drive.
const USUAL_AMPLITUDE: f32 = 0.07;
const BIAS: f32 = 0.35;
/// What lies between the guitar and the first valve, and between the valves.
const INPUT: [Shelf; 3] = [
    Shelf {
        hertz: 500.0,
        low: 0.45,
        high: 1.2,
    },
    Shelf::low_pass(6500.0),
    Shelf::low_pass(9000.0),
];
const COUPLING: [Shelf; 2] = [Shelf::high_pass(35.0), Shelf::low_pass(7000.0)];
/// The speaker's resonance, below which it falls, and the two pairs of poles at its top: hertz and Q.
const SPEAKER_BASS: (f32, f32) = (78.0, 1.1);
const SPEAKER_TREBLE: [(f32, f32); 2] = [(4700.0, 1.3), (5200.0, 0.6)];
/// The box's warmth, the amplifier's scoop, and the cone's notch and presence: hertz, Q and decibels.
const PEAKS: [(f32, f32, f32); 4] = [
    (150.0, 0.7, 4.0),
    (520.0, 0.8, -3.0),
    (1450.0, 3.5, -4.0),
    (2600.0, 1.3, 3.5),
];
/// A fader lower than this is no longer undone before the valves.
const LOWEST_FADER: f32 = 1e-3;
/// The output follows the fader and the input's place with this time constant, as the notes do.
const FOLLOWING_SECONDS: f32 = 0.006;

/// The curve x/√(1 + x²), averaged over the way from each sample to the next. The mean has a closed form, and
/// leaves far less than single points do of what would fold down from around the sample rate.
#[derive(Clone, Copy, Default)]
struct Valve {
    last: f32,
}

impl Valve {
    #[inline(always)]
    fn process(&mut self, samples: &mut Chunk, gain: f32, bias: f32) {
        let mut driven = [self.last + bias; CHUNK + 1];
        for frame in 0..CHUNK {
            driven[frame + 1] = gain * samples[frame] + bias;
        }
        self.last = driven[CHUNK] - bias;
        let (roots, rest) = (
            driven.map(|it| (1.0 + it * it).sqrt()),
            bias / (1.0 + bias * bias).sqrt(),
        );
        for frame in 0..CHUNK {
            samples[frame] =
                (driven[frame] + driven[frame + 1]) / (roots[frame] + roots[frame + 1]) - rest;
        }
    }
}

/// All that holds sound.
#[derive(Clone, Copy)]
struct Circuit {
    input: [FirstOrder; INPUT.len()],
    up: Decimator,
    valves: [Valve; 2],
    coupling: [FirstOrder; COUPLING.len()],
    down: Decimator,
    cabinet: [[f32; 2]; 3 + PEAKS.len()],
}

pub struct Amplifier {
    factor: usize,
    silent: Circuit,
    circuit: Circuit,
    speaker: [Svf; 3],
    /// Each peak's filter, and the share of its band that is added.
    peaks: [(Svf, f32); PEAKS.len()],
    presence: Ramp,
    step: f32,
    /// The gains before and after the valves.
    gains: [Ramp; 2],
    fader: f32,
    following: f32,
    /// The mean product of each channel with the mid, and the mid's power. They say where the input is panned.
    agreement: ([f32; BUS_CHANNELS], f32),
    placement: [Ramp; BUS_CHANNELS],
    is_ringing: bool,
}

impl Amplifier {
    /// `valve_gain` is that of the second valve.
    #[inline(always)]
    fn amplify(&mut self, input: &Chunk, valve_gain: f32) -> Chunk {
        let mut circuit = self.circuit;
        let mut sound = *input;
        for sample in &mut sound {
            *sample = circuit
                .input
                .iter_mut()
                .fold(*sample + ANTI_SUBNORMAL, |signal, filter| {
                    filter.tick(signal)
                });
        }
        self.gains[0].apply(&mut sound);
        let mut fast = circuit.up.interpolate(&sound);
        for chunk in &mut fast[..self.factor] {
            circuit.valves[0].process(chunk, 1.0, BIAS);
            for sample in &mut *chunk {
                *sample = circuit
                    .coupling
                    .iter_mut()
                    .fold(*sample + ANTI_SUBNORMAL, |signal, filter| {
                        filter.tick(signal)
                    });
            }
            circuit.valves[1].process(chunk, valve_gain, 0.0);
        }
        sound = circuit.down.process(&fast);
        self.gains[1].apply(&mut sound);
        let [bass, first, second, peaks @ ..] = &mut circuit.cabinet;
        for sample in &mut sound {
            let signal = self.speaker[0].tick(bass, *sample + ANTI_SUBNORMAL).high + ANTI_SUBNORMAL;
            let signal = self.speaker[2]
                .tick(second, self.speaker[1].tick(first, signal).low)
                .low;
            *sample = self
                .peaks
                .iter()
                .zip(&mut *peaks)
                .fold(signal, |signal, ((filter, share), state)| {
                    signal + share * filter.band(state, signal)
                });
        }
        self.circuit = circuit;
        sound
    }

    /// Follows the place of the input between the speakers, which the output keeps.
    #[inline(always)]
    fn follow_placement(&mut self, bus: &Bus, input: &Chunk) {
        let product = |channel: &Chunk| channel.iter().zip(input).map(|(a, b)| a * b).sum::<f32>();
        let (agreement, power) = &mut self.agreement;
        let is_first = *power == 0.0;
        let is_fed = exceeds(input, TAIL_FLOOR);
        if is_fed {
            *power += 0.1 * self.following * (product(input) - *power);
        }
        for ((agreement, channel), gain) in agreement.iter_mut().zip(bus).zip(&mut self.placement) {
            if is_fed {
                *agreement +=
                    0.1 * self.following * (product(channel) - *agreement) + ANTI_SUBNORMAL;
            }
            gain.follow(
                if *power > 0.0 {
                    (*agreement / *power).clamp(0.0, 2.0)
                } else {
                    gain.end()
                },
                is_first,
            );
        }
    }
}

impl Stage for Amplifier {
    fn new(_: Level, rate: f32) -> Self {
        let factor = ((VALVE_RATE / rate).ceil() as usize)
            .next_power_of_two()
            .min(MAX_FACTOR);
        let filter = |(hertz, q): (f32, f32)| Svf::new(prewarp(hertz, rate), q);
        let silent = Circuit {
            input: INPUT.map(|shelf| FirstOrder::new(shelf.coefficients(rate))),
            up: Decimator::new(factor),
            valves: Default::default(),
            coupling: COUPLING
                .map(|shelf| FirstOrder::new(shelf.coefficients(rate * factor as f32))),
            down: Decimator::new(factor),
            cabinet: Default::default(),
        };
        Self {
            factor,
            silent,
            circuit: silent,
            speaker: [SPEAKER_BASS, SPEAKER_TREBLE[0], SPEAKER_TREBLE[1]].map(filter),
            peaks: PEAKS
                .map(|(hertz, q, decibels)| (filter((hertz, q)), decibels_to_gain(decibels) - 1.0)),
            presence: Ramp::default(),
            step: fade_step(SMOOTHING_SECONDS, rate),
            gains: Default::default(),
            fader: 1.0,
            following: fade_step(FOLLOWING_SECONDS, rate),
            agreement: Default::default(),
            placement: std::array::from_fn(|channel| Ramp::steady(f32::from(channel == CENTRE))),
            is_ringing: false,
        }
    }

    #[inline(always)]
    fn advance(&mut self, context: &StageContext) {
        let wanted = context.smoothed.now[Param::Amp];
        self.presence.approach(wanted, self.step);
        if context.after_silence {
            (self.presence, self.fader) = (Ramp::steady(wanted), context.fader.max(LOWEST_FADER));
        }
    }

    #[inline(always)]
    fn process<S: Simd>(&mut self, _: S, context: &StageContext, bus: &mut Bus) {
        if self.presence.stays_at(0.0) {
            return if self.gains[0].end() > 0.0 {
                self.clear()
            };
        }
        // CC 7 and CC 11 are a fader after the amplifier. Before it they would only change the drive.
        self.fader += self.following * (context.fader.max(LOWEST_FADER) - self.fader);
        let drive = context.smoothed.now.fraction(Param::Drive);
        let valve_gain =
            decibels_to_gain(0.5 * (GAINS_DB[0] + drive * (GAINS_DB[1] - GAINS_DB[0])));
        // A clipped wave has the power of a sine 1.3 times as high.
        let usual = USUAL_AMPLITUDE * valve_gain * valve_gain;
        let make_up = USUAL_AMPLITUDE * (usual / 1.3).hypot(1.0) / usual;
        let at_once = self.gains[0].end() == 0.0;
        self.gains[0].follow(valve_gain / self.fader, at_once);
        self.gains[1].follow(make_up * self.fader, at_once);

        let input: Chunk =
            std::array::from_fn(|frame| mid(bus.each_ref().map(|channel| channel[frame])));
        self.follow_placement(bus, &input);
        let output = self.amplify(&input, valve_gain);
        self.is_ringing = exceeds(&output, TAIL_FLOOR);
        for (channel, gain) in bus.iter_mut().zip(&self.placement) {
            for frame in 0..CHUNK {
                channel[frame] +=
                    self.presence.at(frame) * (gain.at(frame) * output[frame] - channel[frame]);
            }
        }
    }

    fn is_sounding(&self) -> bool {
        self.is_ringing
    }

    fn clear(&mut self) {
        self.circuit = self.silent;
        (self.gains, self.agreement, self.is_ringing) = Default::default();
    }
}
