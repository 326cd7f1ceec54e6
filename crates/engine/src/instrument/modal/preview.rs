//! What a voiced note would be, worked out without playing it.

use fearless_simd::{Level, dispatch};

use super::layout::{Layout, stiffer, voiced_inharmonicity};
use super::partial_levels::{OnsetContext, PartialLevels};
use crate::instrument::waveguide::inharmonicity;
use crate::params::{Param, Patch};
use crate::performance::Partial;
use crate::sound::voicing::{KeyTable, Tone};

/// The partials of a voiced note, or `None` if it would be plain.
pub fn partials(key_table: &KeyTable, onset_context: &OnsetContext) -> Option<Vec<Partial>> {
    let mut hybrid = Tone::with_room();
    let spectrum = PartialLevels::measured((key_table, &mut hybrid), onset_context, false)
        .filter(|_| PartialLevels::is_measured(key_table, onset_context.patch))?;
    let layout = dispatch!(Level::baseline(), simd => Layout::new(simd, key_table.reference(), onset_context));
    Some(layout.describe(&spectrum))
}

/// The inharmonicity with which a key would be struck.
pub fn struck_inharmonicity(key_table: Option<&KeyTable>, patch: &Patch, key: f32) -> f32 {
    let table = key_table.filter(|table| PartialLevels::is_measured(table, patch));
    match table.and_then(|table| Some((table, table.stretch(key, patch.fraction(Param::Blend))?))) {
        Some((table, stretch)) => voiced_inharmonicity(
            stretch * stiffer(table.reference(), patch),
            table.amount(patch),
            patch,
            key,
        ),
        None => inharmonicity(patch, key),
    }
}
