//! Changes to the whole pattern, as far as it is played.

use rand::prelude::*;

use crate::editor::session::Session;
use crate::params::{Param, SeqMode};
use crate::sound::Step;

/// For a pattern with too few notes to tell its scale: the minor pentatonic on the root.
const PENTATONIC: [i8; 5] = [0, 3, 5, 7, 10];
const FEWEST_NOTES: usize = 3;

#[derive(Clone, Copy)]
pub enum Rework {
    Clear,
    ShiftLeft,
    ShiftRight,
    Reverse,
    Randomise,
}

impl Rework {
    pub const MENU: [(&str, Self); 5] = [
        ("Clear", Self::Clear),
        ("Shift left", Self::ShiftLeft),
        ("Shift right", Self::ShiftRight),
        ("Reverse", Self::Reverse),
        ("Randomise in the scale", Self::Randomise),
    ];

    pub fn apply(self, steps: &mut [Step], session: &Session, chance: &mut SmallRng) {
        match self {
            Self::Clear => steps.fill(Step {
                offset: 0,
                velocity: Step::DEFAULT_VELOCITY,
                rest: false,
            }),
            Self::ShiftLeft => steps.rotate_left(1),
            Self::ShiftRight => steps.rotate_right(1),
            Self::Reverse => steps.reverse(),
            Self::Randomise => {
                let scale = scale(steps, session);
                for step in steps {
                    step.offset = scale.choose(chance).copied().unwrap_or(0);
                }
            }
        }
    }
}

/// The offsets to choose from, over the pattern's range and at least an octave. A loaded scale is
/// every key that has a pitch. Without one, it is the notes that the pattern has already.
fn scale(steps: &[Step], session: &Session) -> Vec<i8> {
    let offsets = || steps.iter().map(|step| step.offset);
    // Steps that count held keys are in the chord, whatever they are.
    if session.patch().seq_mode() != SeqMode::Transpose {
        return (offsets().fold(0, i8::min)..=offsets().fold(4, i8::max)).collect();
    }
    let mut notes: Vec<_> = offsets().map(|offset| offset.rem_euclid(12)).collect();
    notes.sort_unstable();
    notes.dedup();
    if notes.len() < FEWEST_NOTES {
        notes = PENTATONIC.into();
    }
    let (root, has_scale) = (
        session.patch()[Param::SeqRoot] as u8,
        !session.saved().side.sound.tuning.is_default(),
    );
    let is_in_scale = |offset: &i8| {
        let sounds = root
            .checked_add_signed(*offset)
            .is_some_and(|key| session.pitches().get(key).is_some());
        sounds && (has_scale || notes.contains(&offset.rem_euclid(12)))
    };
    (offsets().fold(0, i8::min)..=offsets().fold(12, i8::max))
        .filter(is_in_scale)
        .collect()
}
