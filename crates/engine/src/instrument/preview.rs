//! What a note would be, worked out without playing it.

use super::exciter::{Contour, Exciter};
use super::modal::{self, OnsetContext};
use super::playing::voice_factory::{kind, plain_excitation};
use super::voice::NoteOnset;
use super::waveguide::{StringParams, loop_partials};
use crate::dsp::pitch::hertz_key;
use crate::params::Patch;
use crate::performance::Partial;
use crate::sound::voicing::KeyTable;

/// Notes are described at this sample rate.
const RATE: f32 = 48000.0;

/// The partials below 20 kHz, 64 at most, of a note with this patch at 48 kHz.
pub fn partials(
    patch: &Patch,
    key_table: Option<&KeyTable>,
    key: u8,
    hertz: f32,
    velocity: f32,
) -> Vec<Partial> {
    let mut partials = partials_and_overtones(patch, key_table, key, hertz, velocity);
    partials.retain(|it| it.number > 0);
    partials
}

/// The [`partials`], and with the number 0 the overtones of a bar or a tine.
pub fn partials_and_overtones(
    patch: &Patch,
    key_table: Option<&KeyTable>,
    key: u8,
    hertz: f32,
    velocity: f32,
) -> Vec<Partial> {
    let excitation = plain_excitation(patch, (key.into(), hertz), velocity.clamp(0.01, 1.0), RATE);
    let (string_params, exciter) = (
        StringParams::settled(patch, RATE),
        Exciter::new(patch, &excitation),
    );
    let onset = NoteOnset {
        excitation,
        kind: kind(patch, &excitation),
        time: 0,
        velocity,
        is_hammer_on: false,
        knock: 1.0,
        meets: None,
    };
    let onset_context = OnsetContext {
        onset: &onset,
        key: key.into(),
        has_octave: false,
        patch,
    };

    let pitch = hertz_key(excitation.hertz);
    let mut partials: Vec<_> = match key_table.and_then(|it| modal::partials(it, &onset_context)) {
        Some(modal) => modal,
        None => loop_partials(&string_params, (pitch, key.into()), onset.kind.stiff, RATE)
            .take_while(|(hertz, _)| *hertz < 20000.0)
            .zip(1..=64)
            .map(|((hertz, t60), number)| {
                Partial::new(number, hertz, exciter.spectrum(number, hertz), t60)
            })
            .collect(),
    };
    let strongest = partials
        .iter()
        .filter(|it| it.number > 0)
        .fold(f32::MIN, |level, partial| level.max(partial.level_db));
    partials
        .iter_mut()
        .for_each(|partial| partial.level_db -= strongest);
    partials
}

/// The plain string's amplitude at any frequency, up to a common factor, with its notches filled.
pub fn contour(patch: &Patch, key: u8, hertz: f32, velocity: f32) -> impl Fn(f32) -> f32 + use<> {
    let excitation = plain_excitation(patch, (key.into(), hertz), velocity, RATE);
    let contour = Contour::new(patch, &excitation);
    move |hertz| contour.at(&[hertz])[0]
}
