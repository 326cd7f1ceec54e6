//! The routes of modulation, as the controls make and show them.

use std::ops::RangeInclusive;

use super::Session;
use crate::params::Param;
use crate::sound::{Route, Routes, Source, Target};

/// A new route's amount. The pitch gets a semitone.
const FIRST_AMOUNT: f32 = 25.0;
const FIRST_PITCH_AMOUNT: f32 = 8.33;

impl Session {
    pub fn routes(&self) -> Routes {
        self.saved.side.sound.routes
    }

    /// Adds a route, or says why there is no room. It turns its target towards the side that has more travel left.
    pub fn add_route(&mut self, source: Source, target: Target) {
        let amount = match target {
            Target::Pitch => FIRST_PITCH_AMOUNT,
            Target::Param(param) => {
                FIRST_AMOUNT.copysign(0.75 - param.spec().normalize(self.patch[param]))
            }
        };
        let mut routes = self.routes();
        match routes.push(Route {
            source,
            target,
            amount,
        }) {
            Ok(()) => self.edit_side(|side| side.sound.routes = routes),
            Err(_) => self.warn(format!(
                "A sound has up to {} routes.\nRemove one on the Modulation page first.",
                Routes::MOST
            )),
        }
    }

    /// Changes a route, or with `None` takes it out.
    pub fn replace_route(&mut self, index: usize, route: Option<Route>) {
        self.edit_side(|side| side.sound.routes.replace(index, route));
    }

    /// The routes to a parameter, with their places among all.
    pub fn routes_to(&self, param: Param) -> impl Iterator<Item = (usize, Route)> + use<> {
        self.routes()
            .iter()
            .enumerate()
            .filter(move |it| it.1.target == Target::Param(param))
    }

    /// The travel that its routes can take a parameter over, and where they have it while anything sounds.
    pub fn reach_of(&self, param: Param) -> Option<(RangeInclusive<f32>, Option<f32>)> {
        self.routes_to(param).next()?;
        let travel = |offset: &dyn Fn(Route) -> f32| {
            let offsets = self
                .routes_to(param)
                .map(|(_, route)| offset(route) / 100.0);
            (param.spec().normalize(self.patch[param]) + offsets.sum::<f32>()).clamp(0.0, 1.0)
        };
        let [lowest, highest] = [f32::min, f32::max]
            .map(|end| travel(&|it| end(it.amount, it.amount * it.source.bottom())));
        Some((
            lowest..=highest,
            self.view()
                .sources
                .map(|values| travel(&|it| it.amount * values[it.source as usize])),
        ))
    }
}
