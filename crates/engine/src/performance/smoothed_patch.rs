//! The patch as the sound follows it: each continuous parameter on its way to its last value.

use crate::params::{Design, Param, ParamSet, Patch};

/// The time that a parameter takes to reach a new value.
pub const SMOOTHING_SECONDS: f32 = 0.03;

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
        self.moving.insert(param);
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
        self.moved = self.moving.clone();
        if self.moved.intersects(&ParamSet::ALL) {
            self.step(at_once);
        }
    }

    fn step(&mut self, at_once: bool) {
        for param in self.moved.clone() {
            let way = &mut self.ways[param as usize];
            way.ticks_left = if at_once {
                0
            } else {
                way.ticks_left.saturating_sub(1)
            };
            if way.ticks_left == 0 {
                self.now.set(param, self.target[param]);
                self.moving.remove(param);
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

    /// Whether the last tick moved any of these parameters.
    #[inline]
    pub fn moved<const N: usize>(&self, params: [Param; N]) -> bool {
        params.into_iter().any(|param| self.moved.contains(param))
    }

    /// Whether the last tick moved a parameter that goes into a design.
    #[inline]
    pub fn is_stale(&self, design: Design) -> bool {
        self.moved.intersects(match design {
            Design::Strings => &const { ParamSet::behind(Design::Strings) },
            Design::Resonator => &const { ParamSet::behind(Design::Resonator) },
        })
    }
}
