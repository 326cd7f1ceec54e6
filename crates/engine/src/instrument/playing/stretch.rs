//! Stretch tuning. A stiff string's partials are sharp, so a tuner who makes octaves pure widens them.

use crate::instrument::modal::struck_inharmonicity;
use crate::params::{Param, Patch};
use crate::sound::voicing::KeyTable;
use crate::sound::voicing::table::stretched;

/// The keys of the tuner's first octave. A4 lies in its middle, and keeps its pitch.
const TEMPERAMENT: std::ops::Range<usize> = 63..75;
const A4: f32 = 69.0;
/// Below the first of these keys an octave is tuned by the lower note's fourth partial, and below the
/// second by its sixth, because their fundamentals are too weak to hear beats in.
const TENOR_KEYS: [usize; 2] = [57, 45];

/// The semitones that each key is moved by, for strings of these inharmonicities.
pub fn stretch_tuning(inharmonicity: impl Fn(f32) -> f32) -> [f32; 128] {
    let sharpness = |key: usize, partial: f32| {
        12.0 * (stretched(partial, inharmonicity(key as f32)) / partial).log2()
    };
    // The semitones by which an octave is wide, if the upper note's partial of this number meets the lower's.
    let width = |lower: usize, partial: f32| {
        sharpness(lower, 2.0 * partial) - sharpness(lower + 12, partial)
    };
    let mut offsets = [0.0; 128];
    for key in TEMPERAMENT {
        offsets[key] = (key as f32 - A4) / 12.0 * width(TEMPERAMENT.start, 1.0);
    }
    for key in TEMPERAMENT.end..offsets.len() {
        offsets[key] = offsets[key - 12] + width(key - 12, 1.0);
    }
    for key in (0..TEMPERAMENT.start).rev() {
        let partial = 1 + TENOR_KEYS.iter().filter(|above| key < **above).count();
        offsets[key] = offsets[key + 12] - width(key, partial as f32);
    }
    offsets
}

/// The semitones that a patch moves each key by. A scale or a tuning master overrules it.
pub fn stretch_of(
    patch: &Patch,
    key_table: Option<&KeyTable>,
    is_equal_tempered: bool,
) -> [f32; 128] {
    let amount = patch.fraction(Param::Stretch);
    if amount > 0.0 && patch.is_struck() && is_equal_tempered {
        stretch_tuning(|key| struck_inharmonicity(key_table, patch, key))
            .map(|semitones| amount * semitones)
    } else {
        [0.0; 128]
    }
}
