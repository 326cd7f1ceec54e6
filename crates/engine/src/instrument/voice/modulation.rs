//! A voice's own modulation, from the routes and from its host.

use super::{Owner, Voice};
use crate::dsp::decibels_to_gain;
use crate::instrument::waveguide::{SPAN_SECONDS, Trim, VoiceControls};
use crate::modulation::{Modulator, NoteSources, Touch};
use crate::params::{Param, Patch};
use crate::performance::channels::Channels;
use crate::performance::{Offsets, SMOOTHING_SECONDS, modulated};

/// An offset moves no faster than a knob that jumps from end to end.
const LARGEST_STEP: f32 = SPAN_SECONDS / SMOOTHING_SECONDS;

/// All that a note's modulation depends on.
#[derive(Clone, Copy)]
pub struct ModulationContext<'a> {
    pub modulator: &'a Modulator,
    pub channels: &'a Channels,
    pub patch: &'a Patch,
    pub time: u64,
}

#[derive(Clone, Copy)]
pub struct NoteModulation {
    sources: NoteSources,
    /// The offsets before and after the last step, and that step's time.
    last: Offsets,
    now: Offsets,
    time: u64,
}

impl Owner {
    pub fn touch(&self, channels: &Channels) -> Touch {
        let (channel, own) = (self.note.channel, &self.expressions);
        Touch {
            wheel: channels.wheel(channel),
            pressure: (own.pressure
                + self.touch.pressure
                + channels.pressure(channels.leader(channel)))
            .min(1.0),
            slide: own
                .slide
                .max(self.touch.slide)
                .max(channels.common(channel).slide),
        }
    }
}

impl NoteModulation {
    pub fn new(sources: NoteSources) -> Self {
        Self {
            sources,
            last: Offsets::NONE,
            now: Offsets::NONE,
            time: 0,
        }
    }

    /// Whether [`NoteModulation::follow`] has anything to do.
    #[inline]
    pub fn is_needed(&self, owner: &Owner, context: &ModulationContext) -> bool {
        !(self.now.is_empty()
            && owner.expressions.offsets.is_empty()
            && owner.modulated_semitones == 0.0)
            || context.modulator.has_note_routes(context.patch)
    }

    /// Takes a step towards the note's offsets, or with `at_once` all the way. Returns whether another has to follow.
    pub fn follow(
        &mut self,
        owner: &mut Owner,
        context: &ModulationContext,
        at_once: bool,
    ) -> bool {
        let (mut wanted, moves);
        (wanted, self.sources.touch) = (owner.expressions.offsets, owner.touch(context.channels));
        (owner.modulated_semitones, moves) =
            context
                .modulator
                .add_own(&self.sources, context.time, context.patch, &mut wanted);
        if at_once {
            self.now = wanted;
        }
        (self.last, self.time) = (self.now, context.time);
        let mut lags = false;
        for (param, _) in self.last.iter().chain(wanted.iter()) {
            let (from, to) = (self.last.get(param), wanted.get(param));
            let reached = to.clamp(from - LARGEST_STEP, from + LARGEST_STEP);
            self.now.set(param, reached);
            lags |= reached != to;
        }
        moves || lags
    }

    /// The patch as this note has it, so far through the last step. `None` if that is the shared one.
    #[inline]
    pub fn patch(&self, shared: &Patch, progress: f32) -> Option<Patch> {
        (!self.now.is_empty()).then(|| {
            let mut own = shared.clone();
            for (param, to) in self.now.iter() {
                let offset = to + (1.0 - progress) * (self.last.get(param) - to);
                own.set(
                    param,
                    modulated(param, param.spec().normalize(shared[param]), offset),
                );
            }
            own
        })
    }
}

impl Voice {
    /// Brings its sources up to date, and returns them.
    pub fn follow_sources(&mut self, channels: &Channels, time: u64) -> NoteSources {
        let end = self
            .modulation
            .sources
            .end
            .or(Some(time))
            .filter(|_| !self.is_sustained(channels, time));
        self.modulation.sources = NoteSources {
            end,
            touch: self.owner.touch(channels),
            ..self.modulation.sources
        };
        self.modulation.sources
    }

    /// Returns whether its offsets will move further.
    #[inline]
    pub fn modulate(&mut self, context: &ModulationContext) -> bool {
        if !self.modulation.is_needed(&self.owner, context) {
            return false;
        }
        self.follow_sources(context.channels, context.time);
        let at_once = !self.has_sounded();
        self.modulation.follow(&mut self.owner, context, at_once)
    }

    /// The patch as this note has it once its offsets have arrived.
    #[inline]
    pub fn own_patch(&self, shared: &Patch) -> Option<Patch> {
        self.modulation.patch(shared, 1.0)
    }

    /// The same at a time within their last step, for an exciter that reads it in every chunk.
    #[inline]
    pub fn own_patch_at(&self, shared: &Patch, time: u64) -> Option<Patch> {
        let frames = time.saturating_sub(self.modulation.time) as f32;
        self.modulation.patch(
            shared,
            (frames / (SPAN_SECONDS * self.onset.excitation.rate)).min(1.0),
        )
    }
}

/// Gives a voice's controls the part of its `own` patch that the loops and the output take from the `shared` one.
pub fn add_difference(controls: &mut VoiceControls, shared: &Patch, own: &Patch) {
    controls.trim = Trim::between(shared, own, controls.key);
    controls.log2_release += (own[Param::Release] / shared[Param::Release]).log2();
    controls.gain *= decibels_to_gain(own[Param::Gain] - shared[Param::Gain]);
    controls.pan = (controls.pan + 2.0 * (own.fraction(Param::Pan) - shared.fraction(Param::Pan)))
        .clamp(-1.0, 1.0);
}
