//! The patch as the sound follows it: each continuous parameter on its way to its last value.

use crate::params::{Design, Param, ParamSet, Patch};

/// The time that a parameter takes to reach a new value.
pub const SMOOTHING_SECONDS: f32 = 0.03;

/// A modulated parameter keeps this much of its travel. At zero a note would start without its buzz or its stiffness,
/// and could not be given any later.
const LEAST_TRAVEL: f32 = 1e-4;

/// The value at a knob's travel, with an offset from modulation.
pub fn modulated(param: Param, normalized: f32, offset: f32) -> f32 {
    param
        .spec()
        .denormalize((normalized + offset).max(LEAST_TRAVEL))
}

/// A way to a goal in equal steps. It is measured in a knob's travel, so that times and frequencies move by ratios.
#[derive(Clone, Copy, Default)]
struct Way {
    goal: f32,
    step: f32,
    ticks_left: u32,
}

impl Way {
    fn now(&self) -> f32 {
        self.goal - self.step * self.ticks_left as f32
    }

    fn head_for(&mut self, goal: f32, ticks: u32) {
        *self = Self {
            goal,
            step: (goal - self.now()) / ticks as f32,
            ticks_left: ticks,
        };
    }
}

pub struct SmoothedPatch {
    /// The values last set.
    pub given: Patch,
    /// Those with their modulation. A new note takes these.
    pub target: Patch,
    /// The smoothed values.
    pub now: Patch,
    /// For each parameter, the way of its value and that of its modulation.
    ways: [[Way; 2]; Param::COUNT],
    /// The ticks that a change takes.
    ticks: u32,
    /// The parameters that the next tick will move, and those that the last one did.
    moving: ParamSet,
    moved: ParamSet,
}

impl SmoothedPatch {
    /// A change takes `ticks` calls of [`SmoothedPatch::advance`].
    pub fn new(patch: &Patch, ticks: u32) -> Self {
        let at_rest = |param: Param| Way {
            goal: param.spec().normalize(patch[param]),
            ..Way::default()
        };
        Self {
            given: patch.clone(),
            target: patch.clone(),
            now: patch.clone(),
            ways: std::array::from_fn(|index| [at_rest(Param::ALL[index]), Way::default()]),
            ticks,
            moving: ParamSet::ALL,
            moved: ParamSet::default(),
        }
    }

    /// Returns whether the value is new.
    pub fn set(&mut self, param: Param, value: f32) -> bool {
        let spec = param.spec();
        if spec.clamp(value) == self.given[param] {
            return false;
        }
        self.given.set(param, value);
        if !spec.range.is_stepped() {
            self.ways[param as usize][0].head_for(spec.normalize(value), self.ticks);
        }
        self.aim(param);
        true
    }

    /// Adds to a continuous parameter's travel. That takes at least `ticks`, and is never faster than a knob's jump from end to end.
    pub fn modulate(&mut self, param: Param, offset: f32, ticks: u32) {
        let way = &mut self.ways[param as usize][1];
        if way.goal != offset {
            way.head_for(
                offset,
                ticks.max(((offset - way.now()).abs() * self.ticks as f32) as u32),
            );
            self.aim(param);
        }
    }

    fn aim(&mut self, param: Param) {
        let [own, offset] = self.ways[param as usize].map(|it| it.goal);
        self.target.set(
            param,
            if offset == 0.0 {
                self.given[param]
            } else {
                modulated(param, own, offset)
            },
        );
        self.moving.insert(param);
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
            let ways = &mut self.ways[param as usize];
            for way in ways.iter_mut() {
                way.ticks_left = if at_once {
                    0
                } else {
                    way.ticks_left.saturating_sub(1)
                };
            }
            if ways.iter().all(|way| way.ticks_left == 0) {
                self.now.set(param, self.target[param]);
                self.moving.remove(param);
            } else {
                self.now.set(
                    param,
                    param.spec().denormalize(ways[0].now() + ways[1].now()),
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
            Design::Loops => &const { ParamSet::behind(Design::Loops) },
            Design::Strings => &const { ParamSet::behind(Design::Strings) },
            Design::Resonator => &const { ParamSet::behind(Design::Resonator) },
        })
    }
}
