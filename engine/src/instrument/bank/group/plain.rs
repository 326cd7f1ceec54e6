//! One chunk of the groups of plain strings.
//!
//! Such strings are so cheap that waiting for their addresses and their memory would add a tenth to
//! their time. So several groups are planned before any is run, and each asks for what is read next.

use std::cell::Cell;

use arrayvec::ArrayVec;
use fearless_simd::prelude::*;

use super::Group;
use crate::dsp::Stereo;
use crate::dsp::lanes::bits_in;
use crate::dsp::tuner::Steps;
use crate::dsp::vector::LANES;
use crate::dsp::windows::Windows;
use crate::instrument::bank::kernel::{SHORTEST_PLAIN_DELAY, circulate_plain};
use crate::instrument::bank::outlet::Places;
use crate::instrument::bank::{Contact, Kind, PLANS, Shared, VoiceId};

/// Where a group's chunk is read and written.
struct Plan<'a, S: Simd> {
    /// The group's index.
    group: usize,
    /// `None` if no coefficient changes in it.
    steps: Option<Steps<'a, S>>,
    tails: Windows<'a>,
    places: Places<'a, 1>,
}

/// Adds a chunk of the groups in a mask to the bus, and the voices that have fallen silent to a list.
#[inline(always)]
pub fn render_plain<S: Simd>(
    simd: S,
    (groups, chosen): (&mut [Group], u64),
    memory: &[Cell<f32>],
    bus: &mut Stereo,
    silent: &mut Vec<VoiceId>,
) {
    let mut waiting = bits_in(chosen);
    for _ in 0..(chosen.count_ones() as usize).div_ceil(PLANS) {
        let mut plans = ArrayVec::<Plan<S>, PLANS>::new();
        while !plans.is_full()
            && let Some(index) = waiting.next()
        {
            let scratch = (memory, Shared::scratch(plans.len()));
            plans.push(groups[index].plan_plain(simd, index, scratch));
        }
        for (turn, plan) in plans.iter().enumerate() {
            let (group, next) = (&mut groups[plan.group], plans.get(turn + 1).unwrap_or(plan));
            let lanes = group.ring(simd, [plan, next], memory, bus);
            group.list(lanes, silent);
        }
    }
}

impl Group {
    /// Whether its strings are single, have no stiffness, and are touched by nothing.
    pub fn is_plain(&self) -> bool {
        const PLAIN: Kind = Kind {
            strings: 1,
            stiff: false,
            contact: Contact::Free,
        };
        self.kind == PLAIN
            && self.driven == [false; LANES]
            && self.strings[0].tuner.is_at_least(SHORTEST_PLAIN_DELAY)
    }

    /// Comes before [`render_plain`], whose plan would otherwise have to wait for it.
    #[inline(always)]
    pub fn begin_plain<S: Simd>(&mut self, simd: S) {
        if self.loop_moves {
            self.strings[0].advance_design(simd, self.chunks_left);
        }
    }

    #[inline(always)]
    fn plan_plain<'a, S: Simd>(
        &mut self,
        simd: S,
        index: usize,
        (memory, scratch): (&'a [Cell<f32>], usize),
    ) -> Plan<'a, S> {
        let string = &mut self.strings[0];
        let steps = if self.loop_moves {
            let steps = string.begin_slide(simd, (memory, scratch));
            self.loop_moves = self.chunks_left > 1 || string.lags(simd);
            Some(steps)
        } else {
            string.tuner.hold(simd, &string.rings);
            None
        };
        Plan {
            group: index,
            steps,
            tails: string.tuner.tails(simd, memory),
            places: self.places(simd, memory, false),
        }
    }

    /// Returns the lanes that have fallen silent.
    #[inline(always)]
    fn ring<S: Simd>(
        &mut self,
        simd: S,
        [plan, next]: [&Plan<S>; 2],
        memory: &[Cell<f32>],
        bus: &mut Stereo,
    ) -> u64 {
        let (string, ends) = (&mut self.strings[0], [&plan.tails, &plan.places.bridges[0]]);
        let prefetch = |lane| {
            plan.places.taps.prefetch(lane);
            next.tails.prefetch(lane);
        };
        let peak = if let Some(steps) = &plan.steps {
            string.tuner.end_slide(simd, steps);
            circulate_plain::<S, true>(simd, string, ends, prefetch)
        } else {
            circulate_plain::<S, false>(simd, string, ends, prefetch)
        };
        self.peak = peak.max(self.fallen_peak(simd)).to_array();
        self.finish(simd, (memory, &plan.places), false, bus)
    }
}
