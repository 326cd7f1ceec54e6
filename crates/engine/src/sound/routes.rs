//! Modulation's routes, each from a source to a target, and their text.

use std::fmt;

use crate::params::{Mode, Param, ValueError, excerpt, same_name, suggestion};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    Lfo1,
    Lfo2,
    Envelope,
    Velocity,
    Wheel,
    Pressure,
    Slide,
    Key,
    Random,
    Macro1,
    Macro2,
    Macro3,
    Macro4,
}

impl Source {
    /// Each with its id and its name.
    #[rustfmt::skip]
    pub const ALL: [(Self, &str, &str); 13] = [
        (Self::Lfo1, "lfo_1", "LFO 1"), (Self::Lfo2, "lfo_2", "LFO 2"), (Self::Envelope, "envelope", "Envelope"),
        (Self::Velocity, "velocity", "Velocity"), (Self::Wheel, "wheel", "Wheel"), (Self::Pressure, "pressure", "Pressure"),
        (Self::Slide, "slide", "Slide"), (Self::Key, "key", "Key"), (Self::Random, "random", "Random"),
        (Self::Macro1, "macro_1", "Macro 1"), (Self::Macro2, "macro_2", "Macro 2"),
        (Self::Macro3, "macro_3", "Macro 3"), (Self::Macro4, "macro_4", "Macro 4"),
    ];
    pub const MACROS: [Param; 4] = [Param::Macro1, Param::Macro2, Param::Macro3, Param::Macro4];

    /// The effect has no notes, and so none of their sources.
    pub fn all(mode: Mode) -> impl Iterator<Item = Self> {
        let is_in = move |it: &Self| {
            mode == Mode::Instrument
                || it.lfo().or(it.macro_index()).is_some()
                || *it == Self::Envelope
        };
        Self::ALL.into_iter().map(|it| it.0).filter(is_in)
    }

    pub fn id(self) -> &'static str {
        Self::ALL[self as usize].1
    }

    pub fn name(self) -> &'static str {
        Self::ALL[self as usize].2
    }

    pub fn lfo(self) -> Option<usize> {
        [Self::Lfo1, Self::Lfo2].iter().position(|it| *it == self)
    }

    pub fn macro_index(self) -> Option<usize> {
        (self as usize).checked_sub(Self::Macro1 as usize)
    }

    /// Its lowest value. The highest is 1.
    pub fn bottom(self) -> f32 {
        if matches!(self, Self::Lfo1 | Self::Lfo2 | Self::Key | Self::Random) {
            -1.0
        } else {
            0.0
        }
    }

    pub fn named(mode: Mode, id: &str) -> Result<Self, ValueError> {
        Self::all(mode)
            .find(|it| same_name(it.id(), id.trim()))
            .ok_or_else(|| {
                let ids = Vec::from_iter(Self::all(mode).map(Self::id)).join(", ");
                ValueError(format!(
                    "{} is no source of the {}; choose among {ids}",
                    excerpt(id),
                    mode.id()
                ))
            })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    /// Its whole travel is an octave.
    Pitch,
    /// A continuous one.
    Param(Param),
}

impl Target {
    pub fn all(mode: Mode) -> impl Iterator<Item = Self> {
        let continuous = mode.params().filter(|it| !it.spec().range.is_stepped());
        [Self::Pitch].into_iter().chain(continuous.map(Self::Param))
    }

    pub fn id(self) -> &'static str {
        if let Self::Param(param) = self {
            param.spec().id
        } else {
            "pitch"
        }
    }

    pub fn name(self) -> &'static str {
        if let Self::Param(param) = self {
            param.spec().name
        } else {
            "Pitch"
        }
    }

    pub fn named(mode: Mode, id: &str) -> Result<Self, ValueError> {
        Self::all(mode).find(|it| same_name(it.id(), id.trim())).ok_or_else(|| {
            let hint = mode.param(id).map_or_else(|_| suggestion(id, Self::all(mode).map(Self::id)), |_| String::new());
            ValueError(format!("{} is no target: a route leads to pitch, or to a continuous parameter of the {}{hint}", excerpt(id), mode.id()))
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Route {
    pub source: Source,
    pub target: Target,
    /// In per cent of the target's travel, from −100 to 100.
    pub amount: f32,
}

impl Route {
    pub fn amount_of(text: &str) -> Result<f32, ValueError> {
        // This parameter has the same range and unit.
        Param::Tilt.spec().parse(text).map_err(|_| {
            ValueError(format!(
                "the amount is {}; write a number from -100 to 100",
                excerpt(text)
            ))
        })
    }

    fn from_word(mode: Mode, word: &str) -> Option<Self> {
        let [from, to, amount] = Vec::from_iter(word.split(['>', '='])).try_into().ok()?;
        Some(Self {
            source: Source::named(mode, from).ok()?,
            target: Target::named(mode, to).ok()?,
            amount: Self::amount_of(amount).ok()?,
        })
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Routes([Option<Route>; Self::MOST]);

impl Routes {
    pub const MOST: usize = 12;

    pub fn iter(&self) -> impl Iterator<Item = Route> + use<> {
        self.0.into_iter().map_while(|it| it)
    }

    pub fn is_empty(&self) -> bool {
        self.0[0].is_none()
    }

    pub fn push(&mut self, route: Route) -> Result<(), ValueError> {
        let full = || {
            ValueError(format!(
                "the route from {} to {} is one too many; a sound has up to {}",
                route.source.id(),
                route.target.id(),
                Self::MOST
            ))
        };
        *self.0.iter_mut().find(|it| it.is_none()).ok_or_else(full)? = Some(route);
        Ok(())
    }

    /// Replaces a route, or with `None` takes it out.
    pub fn replace(&mut self, index: usize, route: Option<Route>) {
        self.0[index] = route;
        self.0.sort_by_key(Option::is_none);
    }

    /// Reads what [`fmt::Display`] has written. A route that cannot be read is left out.
    pub fn from_text(mode: Mode, text: &str) -> Self {
        let mut routes = text
            .split_whitespace()
            .filter_map(|word| Route::from_word(mode, word))
            .fuse();
        Self(std::array::from_fn(|_| routes.next()))
    }
}

/// Words such as `lfo_1>brightness=40`.
impl fmt::Display for Routes {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let word = |it: Route| format!("{}>{}={}", it.source.id(), it.target.id(), it.amount);
        out.write_str(&Vec::from_iter(self.iter().map(word)).join(" "))
    }
}
