//! A value for every parameter.

use std::ops::Index;

use super::Param;

/// A value for every parameter, each within its range. Index it with a [`Param`].
#[derive(Clone, Debug, PartialEq)]
pub struct Patch([f32; Param::COUNT]);

impl Default for Patch {
    fn default() -> Self {
        Self(std::array::from_fn(|index| {
            Param::ALL[index].spec().default
        }))
    }
}

impl Index<Param> for Patch {
    type Output = f32;

    fn index(&self, param: Param) -> &f32 {
        &self.0[param as usize]
    }
}

macro_rules! choices {
    ($($method:ident: $param:ident => $name:ident { $first:ident $(, $rest:ident)* })*) => {$(
        /// The choices of the parameter of this name, in its order.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $name { $first $(, $rest)* }

        impl Patch {
            pub fn $method(&self) -> $name {
                let all = [$name::$first $(, $name::$rest)*];
                all.get(self[Param::$param] as usize).copied().unwrap_or($name::$first)
            }
        }
    )*};
}

choices! {
    exciter: Exciter => Exciter { Pluck, Noise, Hammer, Morph }
    damping: Damping => Damping { Natural, TwoZero, OneZero }
    body: Body => Body { Off, Guitar, Harp, Soundboard, Banjo }
    voice_mode: VoiceMode => VoiceMode { Poly, Mono, Legato }
    mpe_slide: MpeSlide => MpeSlide { Centred, FromZero }
    strum_direction: StrumDirection => StrumDirection { Rising, Falling, Alternating }
    articulation: Articulation => Articulation { Normal, Muted, Dead, Harmonic, Slur, Slide, Tremolo, Short, Plucked }
    seq_mode: SeqMode => SeqMode { Transpose, Arpeggio, Strum }
    res_strings: ResStrings => ResStrings { Four, Instrument }
    res_follow: ResFollow => ResFollow { Off, Note, Chord }
    res_midi: ResMidi => ResMidi { Off, Transpose, Chord }
}

impl Patch {
    /// Sets a parameter to the nearest value that it can take.
    pub fn set(&mut self, param: Param, value: f32) {
        self.0[param as usize] = param.spec().clamp(value);
    }

    pub fn is_on(&self, param: Param) -> bool {
        self[param] > 0.5
    }

    /// Whether the string is plucked or struck, and then left alone. Only then can its partials be
    /// voiced or drawn, as an exciter that goes on driving it needs all of it in the loop.
    pub fn is_struck(&self) -> bool {
        !self.is_on(Param::Bow) && matches!(self.exciter(), Exciter::Pluck | Exciter::Hammer)
    }

    /// The take, from 1 up.
    pub fn take(&self) -> u32 {
        self[Param::Take] as u32
    }

    /// A percentage as a fraction.
    pub fn fraction(&self, param: Param) -> f32 {
        self[param] / 100.0
    }
}
