//! The one interface of every effect, and the macro that puts effects in a row.

use fearless_simd::{Level, prelude::*};

use crate::instrument::bus::Bus;
use crate::performance::SmoothedPatch;

/// The factors by which General MIDI multiplies the patch's levels.
#[derive(Clone, Copy, PartialEq)]
pub struct MidiLevels {
    pub reverb: f32,
    pub master: f32,
}

impl MidiLevels {
    pub const NEUTRAL: Self = Self {
        reverb: 1.0,
        master: 1.0,
    };
}

/// What a stage may depend on in one chunk.
#[derive(Clone, Copy)]
pub struct StageContext<'a> {
    pub smoothed: &'a SmoothedPatch,
    pub midi: MidiLevels,
    /// The gain that CC 7 and CC 11 have already given the notes.
    pub fader: f32,
    /// Whether nothing sounded before this chunk, so that controls may jump to their values.
    pub after_silence: bool,
}

/// An effect on the sum of all notes. Only `new` may allocate.
pub trait Stage {
    fn new(level: Level, rate: f32) -> Self;

    /// Follows the controls and moves any LFO on. This is called for every chunk, silent or not.
    #[inline(always)]
    fn advance(&mut self, _: &StageContext) {}

    /// Changes a chunk in place. It has to be `#[inline(always)]` to get the processor's vectors, and
    /// should return at once while the stage is switched off.
    fn process<S: Simd>(&mut self, simd: S, context: &StageContext, bus: &mut Bus);

    /// Whether the stage would still give sound with no further input.
    fn is_sounding(&self) -> bool {
        false
    }

    /// Forgets all sound at once.
    fn clear(&mut self);
}

/// Declares a struct of stages that is itself a [`Stage`], and runs them in their order. The stages are
/// fields and not a list, because a method that is generic over the instruction set rules out `dyn`.
macro_rules! chain {
    ($(#[$doc:meta])* $name:ident { $($field:ident: $stage:ty,)* }) => {
        $(#[$doc])*
        struct $name { $($field: $stage,)* }

        impl Stage for $name {
            fn new(level: Level, rate: f32) -> Self {
                Self { $($field: <$stage as Stage>::new(level, rate),)* }
            }

            #[inline(always)]
            fn advance(&mut self, context: &StageContext) {
                $(Stage::advance(&mut self.$field, context);)*
            }

            #[inline(always)]
            fn process<S: Simd>(&mut self, simd: S, context: &StageContext, bus: &mut Bus) {
                $(Stage::process(&mut self.$field, simd, context, bus);)*
            }

            fn is_sounding(&self) -> bool {
                $(Stage::is_sounding(&self.$field))||*
            }

            fn clear(&mut self) {
                $(Stage::clear(&mut self.$field);)*
            }
        }
    };
}
pub(super) use chain;
