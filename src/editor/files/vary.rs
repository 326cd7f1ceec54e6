//! A neighbour of a sound: another tone, with the same tuning, level and way of playing.

use rand::prelude::*;

use crate::editor::labels;
use crate::params::{Mode, Param, Patch, ResonatorParams};
use crate::performance::{Event, Note};
use crate::presets::Preset;

/// However often a sound is varied, a control strays at most so many strides from its preset's value.
const MOST_STRIDES: f32 = 2.0;
/// The middle half of the bow's force is where every key speaks cleanly.
const CLEAN_FORCE: (f32, f32) = (0.25, 0.75);

/// A pick near a node or a body's resonance can change a note's level. A variation that does so by
/// more than this is drawn again, so many times at most.
const MOST_CHANGE_DB: f32 = 2.5;
const DRAWS: usize = 8;

/// The travel by which a control moves at most in one variation; zero for one that stays.
fn stride(param: Param) -> f32 {
    use Param::*;
    let is_of_a_string = |of: fn(&ResonatorParams) -> Param| {
        ResonatorParams::STRINGS.iter().any(|it| of(it) == param)
    };
    match param {
        Timbre | Color | PickPosition | PickAngle | PickupPosition => 0.2,
        Brightness | BodyMix | Width | Coupling | Click | Knock | Sympathy => 0.15,
        Tilt | Weight | DynamicLevel | Decay | Stiffness | Detune | Twang | Buzz => 0.08,
        ReverbMix | ReverbDecay | ResRing | ResLfoRate | ResLfoDepth => 0.08,
        _ if is_of_a_string(|it| it.decay) || is_of_a_string(|it| it.cutoff) => 0.08,
        _ if is_of_a_string(|it| it.q) || is_of_a_string(|it| it.pan) => 0.2,
        _ => 0.0,
    }
}

/// `home` is the preset that the sound came from.
pub fn vary(preset: &Preset, home: &Patch, chance: &mut SmallRng) -> Patch {
    if preset.mode == Mode::Effect {
        return neighbour(preset, home, chance);
    }
    let mut unvaried = preset.patch.clone();
    for param in preset.mode.params().filter(|&param| stride(param) > 0.0) {
        unvaried.set(param, home[param]);
    }
    let (wanted_db, mut best) = (levels_db(preset, &unvaried), None);
    for _ in 0..DRAWS {
        let varied = neighbour(preset, home, chance);
        let changes_db = levels_db(preset, &varied)
            .into_iter()
            .zip(wanted_db)
            .map(|(now, then)| (now - then).abs());
        let change_db = changes_db.fold(0.0, f32::max);
        if change_db <= MOST_CHANGE_DB {
            return varied;
        }
        best = best
            .filter(|(least, _)| *least < change_db)
            .or(Some((change_db, varied)));
    }
    best.map_or(unvaried, |(_, varied)| varied)
}

/// The levels that the sound would have with another patch, over the first quarter of a second of two
/// notes that lie in the middle of most instruments.
fn levels_db(preset: &Preset, patch: &Patch) -> [f32; 2] {
    const RATE: f32 = 32_000.0;
    let patch = patch.clone();
    let mut engine = Preset {
        patch,
        ..preset.clone()
    }
    .engine(RATE);
    [50, 57].map(|key| {
        engine.reset();
        engine.handle(Event::NoteOn {
            note: Note {
                channel: 0,
                key,
                id: None,
            },
            velocity: 0.7,
        });
        let [mut left, mut right] = [(); 2].map(|()| vec![0.0; RATE as usize / 4]);
        engine.process(&mut left, &mut right);
        let power: f32 = left.iter().chain(&right).map(|it| it * it).sum();
        10.0 * power.max(1e-12).log10()
    })
}

/// Draws new values near the present ones. A control that is at zero or unheard stays as it is.
fn neighbour(preset: &Preset, home: &Patch, chance: &mut SmallRng) -> Patch {
    let mut varied = preset.patch.clone();
    for param in preset.mode.params().filter(|&param| stride(param) > 0.0) {
        // Where and how hard a bow is drawn also sets its level.
        let care = if preset.patch.is_on(Param::Bow) {
            0.5
        } else {
            1.0
        };
        let (spec, stride) = (param.spec(), care * stride(param));
        let (now, home) = (
            spec.normalize(preset.patch[param]),
            spec.normalize(home[param]),
        );
        let is_heard = labels::needs_in(param, &preset.patch, &preset.sound).is_none();
        if now == 0.0 || !is_heard {
            continue;
        }
        let (mut low, mut high) = (home - MOST_STRIDES * stride, home + MOST_STRIDES * stride);
        if param == Param::Timbre && preset.patch.is_on(Param::Bow) {
            (low, high) = (low.max(CLEAN_FORCE.0), high.min(CLEAN_FORCE.1));
        }
        // Where the user has put a control is always within reach, and zero never is.
        let low = low.min(now).max(now - stride).max(0.5 * now);
        let high = high.max(now).min(now + stride).min(1.0);
        varied.set(
            param,
            spec.denormalize(low + (high - low) * chance.random::<f32>()),
        );
    }
    varied
}
