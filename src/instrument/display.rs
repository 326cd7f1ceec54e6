//! The instrument as the editor shows it.

use super::Instrument;
use super::bank::{Material, loop_partials};
use super::exciter::{Contour, Exciter};
use super::playing::striker::{kind, plain_strike};
use super::voice::Blow;
use super::voiced::{self, Struck};
use crate::patch::{Patch, Voicing};
use crate::performance::{Partial, StringView, VIEWED_STRINGS, View};

/// Notes are described at this sample rate.
const RATE: f32 = 48000.0;

impl Instrument {
    pub fn fill_view(&mut self, view: &mut View) {
        let player = &mut self.player;
        *view = View {
            last_note: player.striker.last,
            playhead: self.sequencer.playhead(),
            ..View::default()
        };
        for press in player.keys.iter() {
            view.keys_held[usize::from(press.note.key) % 128] = true;
        }
        let mut ids = [0; VIEWED_STRINGS];
        for (id, voice) in player.voices.live().rev() {
            let index = view.voices;
            let (key, level) = (voice.owner.note.key, player.voices.bank.level(id));
            view.voices += usize::from(!voice.is_extra);
            view.keys_held[usize::from(key)] |= voice.is_held();
            view.key_levels[usize::from(key)] = view.key_levels[usize::from(key)].max(level);
            if index < VIEWED_STRINGS && voice.has_sounded() && !voice.is_extra {
                let (serial, pitch, held, shape) =
                    (voice.serial, voice.pitch(), voice.is_held(), [0.0; _]);
                (ids[index], view.strings[index]) = (
                    id,
                    Some(StringView {
                        serial,
                        key,
                        pitch,
                        held,
                        level,
                        shape,
                        slips: None,
                    }),
                );
            }
        }
        for (string, id) in view.strings.iter_mut().zip(ids) {
            if let Some(string) = string {
                string.shape = player.voices.shape(id);
                string.slips = player.voices.bank.slips(id);
            }
        }
        view.strings.sort_unstable_by_key(|string| {
            string.map_or((u8::MAX, 0), |string| (string.key, string.serial))
        });
        for (key, level) in self.space.sympathy.levels() {
            view.sympathy_levels[key] = level;
        }
        self.space.resonator.fill_view(&self.controls, view);
        view.limiting |= self.space.limiter.take_work().frames > 0;
    }
}

/// The partials below 20 kHz, 64 at most, of a note with this patch at 48 kHz.
pub fn partials(
    patch: &Patch,
    voicing: Option<&Voicing>,
    key: u8,
    hertz: f32,
    velocity: f32,
) -> Vec<Partial> {
    let strike = plain_strike(patch, (key.into(), hertz), velocity.clamp(0.01, 1.0), RATE);
    let (material, exciter) = (Material::settled(patch, RATE), Exciter::new(patch, &strike));
    let blow = Blow {
        strike,
        kind: kind(patch, &strike),
        time: 0,
        velocity,
        is_hammer_on: false,
        knock: 1.0,
        meets: None,
    };
    let struck = Struck {
        blow: &blow,
        key: key.into(),
        has_octave: false,
        patch,
    };

    let pitch = 69.0 + 12.0 * (strike.hertz / 440.0).log2();
    let mut partials: Vec<_> = match voicing.and_then(|it| voiced::partials(&it.chart(), &struck)) {
        Some(voiced) => voiced,
        None => loop_partials(&material, (pitch, key.into()), blow.kind.stiff, RATE)
            .take_while(|(hertz, _)| *hertz < 20000.0)
            .zip(1..=64)
            .map(|((hertz, t60), number)| {
                Partial::new(number, hertz, exciter.spectrum(number, hertz), t60)
            })
            .collect(),
    };
    let strongest = partials
        .iter()
        .fold(f32::MIN, |level, partial| level.max(partial.level_db));
    partials
        .iter_mut()
        .for_each(|partial| partial.level_db -= strongest);
    partials
}

/// The plain string's amplitude at any frequency, up to a common factor, with its notches filled.
pub fn contour(patch: &Patch, key: u8, hertz: f32, velocity: f32) -> impl Fn(f32) -> f32 + use<> {
    let strike = plain_strike(patch, (key.into(), hertz), velocity, RATE);
    let contour = Contour::new(patch, &strike);
    move |hertz| contour.at(&[hertz])[0]
}
