//! From a tone and the string's controls to the modes of a course.

use std::f32::consts::TAU;
use std::ops::Range;

use fearless_simd::prelude::*;

use super::partial_levels::{OnsetContext, PartialLevels};
use super::rows::{Launch, MAX_STRING_MODES, Mode};
use super::voice_modes::VoiceModes;
use crate::dsp::NEPERS_IN_60_DB;
use crate::dsp::noise::Noise;
use crate::instrument::voice::{NoteOnset, damper_hold, damper_leak};
use crate::instrument::waveguide::{
    Contact, Losses, STRONGEST_COUPLING, StringParams, Trim, inharmonicity,
};
use crate::params::{Param, Patch};
use crate::performance::Partial;
use crate::sound::voicing::ToneMode;
use crate::sound::voicing::table::{MAX_PARTIALS, stretched};

/// A lower `stiffness` in a voicing's reference counts as this, so that the control keeps a scale.
const LEAST_STIFFNESS: f32 = 0.03;

/// At least this share of a mode's loss follows `brightness`, where the plain string's does.
const LEAST_TREBLE: f32 = 0.25;

/// No control takes this share of a transient mode's loss away.
const TRANSIENT_SHARE: f32 = 0.8;

/// A shorter `decay` adds to every mode at least this share of what it adds to the plain string. A
/// hand on the strings damps the aftersound too, which would otherwise outlast it on some keys.
const LEAST_MUTING: f32 = 0.2;

/// The upper partials of a string that is stiffer than this ring in resonators too. They lie more than a tenth
/// further apart than harmonics do, which the loop's allpasses cannot follow.
const LOOP_INHARMONICITY: f32 = 3e-5;
const UPPER_RISE_SECONDS: f32 = 0.003;

/// For courses of one, two and three strings: each one's share of `detune`, and its lead in turns.
const PLACES: [[f32; 3]; 3] = [[0.0; 3], [-0.5, 0.5, 0.0], [0.0, -0.5, 0.5]];
const LEADS: [[f32; 3]; 3] = [[0.0; 3], [-0.125, 0.125, 0.0], [0.0, -0.19, 0.19]];

/// How far a mode lies from its partial's frequency if the controls make it fade `haste` times as
/// fast as it was measured.
///
/// The bridge that damps a partial also splits it. Modes that start out cancelling each other fade
/// before they drift apart, and would swell if they lasted longer at the same pace. The other way,
/// only slow beats keep pace, as fast ones would put the note out of tune. A much shorter note is
/// one that a hand mutes, which hurries no beat. Hurried ones would cut dips into its short tail.
fn paced(beat_hertz: f32, partial_hertz: f32, haste: f32) -> f32 {
    const THREE_CENTS: f32 = 0.0017;
    /// Over this range of `haste`, the beats return to the pace at which they were measured.
    const MUTED: Range<f32> = 2.6..3.0;
    let most = THREE_CENTS * partial_hertz.abs();
    let hurry = ((haste - 1.0).max(0.0) * beat_hertz).min(most).max(-most);
    let unmuted = ((MUTED.end - haste) / (MUTED.end - MUTED.start)).clamp(0.0, 1.0);
    haste.min(1.0) * beat_hertz + unmuted * hurry
}

/// The factor by which a patch's `stiffness` multiplies the inharmonicity that was measured at another's.
pub fn stiffer(measured_at: &Patch, patch: &Patch) -> f32 {
    let [then, now] = [measured_at, patch].map(|patch| patch.fraction(Param::Stiffness));
    if now == then {
        1.0
    } else {
        (now / then.max(LEAST_STIFFNESS)).powi(2)
    }
}

/// The inharmonicity of a key that lies an `amount` of the way from the plain string to a `measured` one.
pub fn voiced_inharmonicity(measured: f32, amount: f32, patch: &Patch, key: f32) -> f32 {
    let plain = inharmonicity(patch, key);
    (plain + amount * (measured - plain)).min(0.1)
}

pub struct Layout<'a> {
    onset: &'a NoteOnset,
    patch: &'a Patch,
    /// The plain string at the controls of the measurement, and its losses on this key.
    reference: StringParams,
    losses: Losses,
    key: f32,
    /// The plain string's losses at the controls as they are.
    losses_now: Losses,
    /// The measured stretch is multiplied by this.
    stiffer: f32,
}

impl<'a> Layout<'a> {
    #[inline(always)]
    pub fn new<S: Simd>(simd: S, measured_at: &Patch, onset_context: &OnsetContext<'a>) -> Self {
        let OnsetContext {
            onset, key, patch, ..
        } = *onset_context;
        let reference = StringParams::settled(measured_at, onset.excitation.rate);
        let losses = reference.losses(simd, key, onset.excitation.hertz, 0.0, 1.0);
        let string_params = StringParams::settled(patch, onset.excitation.rate);
        Self {
            onset,
            patch,
            losses,
            losses_now: string_params.losses(simd, key, onset.excitation.hertz, 0.0, 1.0),
            reference,
            key,
            stiffer: stiffer(measured_at, patch),
        }
    }

    fn inharmonicity(&self, spectrum: &PartialLevels) -> f32 {
        voiced_inharmonicity(
            spectrum.tone.stretch * self.stiffer,
            spectrum.amount,
            self.patch,
            self.key,
        )
    }

    /// Each partial's multiple of the pitch.
    fn ratios(&self, spectrum: &PartialLevels) -> [f32; MAX_PARTIALS] {
        let stretch = self.inharmonicity(spectrum);
        std::array::from_fn(|index| stretched((index + 1) as f32, stretch))
    }

    /// One mode of a partial, on a string that is in tune.
    #[inline(always)]
    fn string_mode(
        &self,
        spectrum: &PartialLevels,
        ratios: &[f32; MAX_PARTIALS],
        mode: &ToneMode,
    ) -> Mode {
        let middle = spectrum.hertz * ratios[mode.partial - 1] + spectrum.amount * mode.hertz;
        let plain = ((middle / self.onset.excitation.hertz).powi(2) - 1.0).max(0.0);
        if mode.is_transient {
            return Mode {
                partial: mode.partial as u8,
                bends: true,
                hertz: middle + mode.beat_hertz,
                amplitude: spectrum.amount * mode.gain * spectrum.levels[mode.partial - 1],
                turns: mode.turns,
                rise_seconds: mode.rise_seconds,
                loss_factor: (1.0 - TRANSIENT_SHARE) * mode.loss / self.losses.at(plain),
                treble: plain,
                own_loss: TRANSIENT_SHARE * mode.loss,
                muted_share: 0.0,
                leak: 0.0,
            };
        }
        // A mode that outlasts the plain string's partial lacks that one's treble loss. If it were
        // said to have a share of it, `decay` would have no hold on it.
        let own = (mode.loss - self.losses.first).max(LEAST_TREBLE * mode.loss);
        let treble = plain.min(own / self.losses.growth.max(1e-12));
        let mut loss_factor = mode.loss / self.losses.at(treble);
        let decay = spectrum.decays[mode.partial - 1];
        let haste = self.losses_now.at(plain) / (self.losses.at(plain) * decay);
        let hertz = middle + spectrum.amount * paced(mode.beat_hertz, middle, haste);
        let treble = plain + spectrum.amount * (treble - plain);
        let mut gain = mode.gain;
        if spectrum.amount < 1.0 {
            loss_factor = loss_factor.powf(spectrum.amount);
            gain = spectrum.amount * gain
                + if mode.leads {
                    1.0 - spectrum.amount
                } else {
                    0.0
                };
        }
        Mode {
            partial: mode.partial as u8,
            bends: true,
            hertz,
            amplitude: gain * spectrum.levels[mode.partial - 1],
            turns: mode.turns + spectrum.turns[mode.partial - 1],
            rise_seconds: mode.rise_seconds * spectrum.amount.max(0.1),
            loss_factor: loss_factor / decay,
            treble,
            own_loss: 0.0,
            leak: 1.0
                - damper_hold(
                    damper_leak(self.patch, self.key),
                    self.key,
                    mode.partial as u8,
                ),
            muted_share: spectrum.amount * (LEAST_MUTING - mode.loss / self.losses.first).max(0.0),
        }
    }

    /// `place` counts from 1, and gives the mode its own share of the strike's chance.
    #[inline(always)]
    fn body_mode(
        &self,
        spectrum: &PartialLevels,
        ratios: &[f32; MAX_PARTIALS],
        (mode, place): (&ToneMode, i32),
        polarity: f32,
    ) -> Mode {
        let noise = self.onset.excitation.noise;
        let vary = |offset: i32| 2.0 * spectrum.scatter.min(0.1) * noise.at(offset - 2 * place);
        let (mut gain, mut decay) = (polarity * spectrum.between(mode.hertz), 1.0);
        if mode.bends {
            // It came from the nearest partial, which would not fall as drawn without it.
            let below = ratios.partition_point(|ratio| (ratio + 0.5) * spectrum.hertz < mode.hertz);
            gain *= spectrum.kin.get(below).unwrap_or(&1.0);
            decay = spectrum.decays.get(below).map_or(1.0, |it| it.min(1.0));
        }
        Mode {
            bends: mode.bends,
            hertz: mode.hertz,
            amplitude: gain * mode.gain * (1.0 + vary(0)),
            turns: mode.turns + vary(1) / TAU,
            rise_seconds: mode.rise_seconds,
            own_loss: mode.loss / decay,
            muted_share: 1.0,
            ..Mode::default()
        }
    }

    /// The partials above the measured ones, if the string is too stiff for its loop to follow. Each comes with
    /// the next one's multiple of the pitch. They end where the table has no more of them.
    fn upper_modes(
        &self,
        spectrum: &PartialLevels,
        sign: f32,
    ) -> impl Iterator<Item = (f32, Mode)> {
        let stretch = self.inharmonicity(spectrum);
        let upper = spectrum
            .tone
            .upper
            .as_ref()
            .filter(|_| stretch > LOOP_INHARMONICITY);
        let (last, chance) = (
            spectrum.last_upper(&self.onset.excitation),
            Noise::new(self.key as u32),
        );
        let mut walk = 0.0;
        (MAX_PARTIALS as u8 + 1..u8::MAX).map_while(move |number| {
            let upper = upper?;
            let [ratio, next] = [number, number + 1].map(|it| stretched(it.into(), stretch));
            let (hertz, plain) = (ratio * spectrum.hertz, ratio * ratio - 1.0);
            let loss = upper.loss + upper.treble_loss * (1e-3 * hertz).powi(2);
            walk += chance.at(-i32::from(number));
            // The table's level is that of harmonics, which lie closer than these partials.
            let level = spectrum.upper_at(ratio) * (next - ratio).sqrt();
            let mode = Mode {
                partial: number,
                bends: true,
                hertz,
                amplitude: sign * level * upper.ripple(chance.at(number.into())),
                turns: upper.turns(ratio, walk),
                rise_seconds: UPPER_RISE_SECONDS,
                loss_factor: 1.0 + spectrum.amount * (loss / self.losses.at(plain) - 1.0),
                treble: plain,
                ..Mode::default()
            };
            (ratio < last).then_some((next, mode))
        })
    }

    /// Lays out each string of the course, and the body. `octave` is the second string's colour if
    /// that is tuned an octave up. Returns the multiple of the pitch from which on the loop has the partials.
    #[inline(always)]
    pub fn fill<S: Simd>(
        &self,
        simd: S,
        spectrum: &PartialLevels,
        octave: Option<&PartialLevels>,
        modes: &mut VoiceModes,
    ) -> f32 {
        let (excitation, strings) = (&self.onset.excitation, self.onset.kind.strings);
        let polarity = self.polarity(spectrum);
        let (rows, frame_seconds) = (
            modes.begin(excitation, self.losses.first),
            1.0 / excitation.rate,
        );
        // A string that buzzes has to be whole in its loop, where its partials meet.
        let most = if self.onset.kind.contact == Contact::Buzz {
            0
        } else {
            MAX_STRING_MODES
        };
        let (mut launch, mut count) = (Launch::default(), 0);
        for string in 0..strings {
            let spectrum = octave.filter(|_| string == 1).unwrap_or(spectrum);
            let ratios = self.ratios(spectrum);
            let place = PLACES[strings - 1][string];
            let detuned = (place * self.patch[Param::Detune] / 1200.0).exp2();
            // The bridge damps the strings' common motion, and what is left rings on.
            let coupled = f32::from(strings > 1 && string == 0)
                * (STRONGEST_COUPLING * self.patch.fraction(Param::Coupling) * excitation.hertz);
            let share = polarity / (strings as f32).sqrt();
            let apart = Noise::new(self.key as u32);
            let mut room = most / strings;
            for (mode, place) in spectrum.tone.modes.iter().zip(1..) {
                if mode.partial == 0 {
                    if string == 0 {
                        rows.add(
                            self.body_mode(spectrum, &ratios, (mode, place), polarity),
                            frame_seconds,
                            &mut launch,
                        );
                    }
                    continue;
                }
                if room == 0 {
                    continue;
                }
                (room, count) = (room - 1, count + 1);
                let mut mode = self.string_mode(spectrum, &ratios, mode);
                let index = 2 * (i32::from(mode.partial) + 64 * string as i32);
                // Strings that started in step would beat in step, like a flanger. So in each
                // partial they lead or lag by an angle at which they add up to the power of one.
                let lead = LEADS[strings - 1][string] * apart.at(mode.partial.into()).signum();
                mode.hertz *= detuned;
                mode.amplitude *= share * (1.0 + spectrum.scatter * excitation.noise.at(index));
                mode.turns += lead + spectrum.scatter / TAU * excitation.noise.at(index + 1);
                mode.own_loss += coupled;
                rows.add(mode, frame_seconds, &mut launch);
            }
        }
        let mut first_in_loop = spectrum.first_upper();
        for (next, mode) in self.upper_modes(spectrum, polarity).take(most - count) {
            rows.add(mode, frame_seconds, &mut launch);
            first_in_loop = next;
        }
        rows.start(simd, excitation, &launch);
        first_in_loop
    }

    /// The sign with which the first partial does not cancel that of a string which still rings.
    fn polarity(&self, spectrum: &PartialLevels) -> f32 {
        let excitation = &self.onset.excitation;
        let Some(ringing) = self.onset.meets else {
            return excitation.polarity;
        };
        let phase = ringing + TAU * excitation.hertz * excitation.offset as f32 / excitation.rate;
        let first = spectrum.tone.modes.iter().filter(|mode| mode.partial == 1);
        let agreement =
            first.map(|mode| mode.gain * (TAU * (mode.turns + spectrum.turns[0]) - phase).cos());
        agreement.sum::<f32>().signum()
    }

    /// What gives the loop the upper partials' loss.
    #[inline(always)]
    pub fn trim<S: Simd>(&self, simd: S, spectrum: &PartialLevels) -> Trim {
        let Some(upper) = &spectrum.tone.upper else {
            return Trim::default();
        };
        let losses = (upper.loss, upper.treble_loss);
        self.reference.trim_to(
            simd,
            self.key,
            losses,
            spectrum.tone.stretch,
            spectrum.amount,
        )
    }

    /// Each partial as its most lasting mode has it, and then the overtones of a bar or a tine, which have the number 0.
    pub fn describe(&self, spectrum: &PartialLevels) -> Vec<Partial> {
        let ratios = self.ratios(spectrum);
        let describe = |number: usize| {
            let lasting = spectrum
                .tone
                .modes
                .iter()
                .find(|it| it.partial == number && !it.is_transient)?;
            let mode = self.string_mode(spectrum, &ratios, lasting);
            let muting = (self.losses_now.first - self.losses.first).max(0.0);
            let loss =
                mode.loss_factor * self.losses_now.at(mode.treble) + mode.muted_share * muting;
            Some(Partial::new(
                number,
                mode.hertz,
                spectrum.levels[number - 1],
                NEPERS_IN_60_DB / loss,
            ))
        };
        let overtones = spectrum
            .tone
            .modes
            .iter()
            .filter(|it| it.partial == 0 && it.bends);
        let overtone = |it: &ToneMode| {
            Partial::new(
                0,
                it.hertz,
                it.gain * spectrum.between(it.hertz),
                NEPERS_IN_60_DB / it.loss,
            )
        };
        (1..=MAX_PARTIALS)
            .filter_map(describe)
            .chain(overtones.map(overtone))
            .collect()
    }
}
