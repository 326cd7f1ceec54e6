//! The patch as the sound follows it: each continuous parameter on its way to its last value.

use crate::patch::{Param, Patch};

/// The time that a parameter takes to reach a new value.
pub const SMOOTHING_SECONDS: f32 = 0.03;

/// A set of parameters.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ParamSet(u128);

impl ParamSet {
    const ALL: Self = Self::span(Param::ALL[0], Param::ALL[Param::COUNT - 1]);

    pub const fn of(params: &[Param]) -> Self {
        match params {
            [] => Self(0),
            [first, rest @ ..] => Self(1 << *first as u32 | Self::of(rest).0),
        }
    }

    /// From one parameter to another, in the order of their table.
    pub const fn span(first: Param, last: Param) -> Self {
        Self((2 << last as u32) - (1 << first as u32))
    }

    pub const fn and(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    /// Takes out the first parameter.
    pub fn pop(&mut self) -> Option<Param> {
        let first = Param::ALL.get(self.0.trailing_zeros() as usize)?;
        self.0 &= self.0 - 1;
        Some(*first)
    }
}

/// A continuous parameter's way to its target, in equal steps.
#[derive(Clone, Copy, Default)]
struct Way {
    /// The target as a knob's travel, so that times and frequencies move by ratios.
    normalized: f32,
    step: f32,
    ticks_left: u32,
}

pub struct SmoothedPatch {
    /// The values last set. A new note takes these.
    pub target: Patch,
    /// The smoothed values.
    pub now: Patch,
    ways: [Way; Param::COUNT],
    /// The ticks that a change takes.
    ticks: u32,
    /// The parameters that the next tick will move, and those that the last one did.
    moving: ParamSet,
    moved: ParamSet,
}

impl SmoothedPatch {
    /// A change takes `ticks` calls of [`SmoothedPatch::advance`].
    pub fn new(patch: &Patch, ticks: u32) -> Self {
        Self {
            target: patch.clone(),
            now: patch.clone(),
            ways: [Way::default(); Param::COUNT],
            ticks,
            moving: ParamSet::ALL,
            moved: ParamSet::default(),
        }
    }

    /// Returns whether the value is new.
    pub fn set(&mut self, param: Param, value: f32) -> bool {
        let spec = param.spec();
        if spec.clamp(value) == self.target[param] {
            return false;
        }
        self.target.set(param, value);
        self.moving = self.moving.and(ParamSet::of(&[param]));
        if !spec.range.is_stepped() {
            let normalized = spec.normalize(value);
            let step = (normalized - spec.normalize(self.now[param])) / self.ticks as f32;
            self.ways[param as usize] = Way {
                normalized,
                step,
                ticks_left: self.ticks,
            };
        }
        true
    }

    /// Makes every parameter count as moved at the next tick.
    pub fn touch_all(&mut self) {
        self.moving = ParamSet::ALL;
    }

    /// Moves the smoothed values a tick on. With `at_once`, they all jump to their targets.
    #[inline]
    pub fn advance(&mut self, at_once: bool) {
        self.moved = self.moving;
        let mut rest = self.moving.0;
        while rest != 0 {
            let index = rest.trailing_zeros() as usize;
            rest &= rest - 1;
            let (param, way) = (Param::ALL[index], &mut self.ways[index]);
            way.ticks_left = if at_once {
                0
            } else {
                way.ticks_left.saturating_sub(1)
            };
            if way.ticks_left == 0 {
                self.now.set(param, self.target[param]);
                self.moving.0 &= !(1 << index);
            } else {
                self.now.set(
                    param,
                    param
                        .spec()
                        .denormalize(way.normalized - way.step * way.ticks_left as f32),
                );
            }
        }
    }

    /// Whether the last tick moved any of these.
    pub fn moved(&self, params: ParamSet) -> bool {
        self.moved.0 & params.0 != 0
    }
}
