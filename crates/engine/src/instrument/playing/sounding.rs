//! The player's voices as the rest of the instrument sees them: their build, their sound and their view.

use super::Now;
use super::player::Player;
use crate::dsp::CHUNK;
use crate::instrument::bus::Bus;
use crate::instrument::effects::{Knocks, Noises};
use crate::instrument::voice::{ModulationContext, RenderContext};
use crate::instrument::waveguide::StringParams;
use crate::params::{Param, Patch};
use crate::performance::{SmoothedPatch, View};
use crate::sound::SoundTables;

impl Player {
    pub fn touch_memory(&mut self) {
        self.voices.touch_memory();
    }

    pub fn set_tables(&mut self, tables: &SoundTables, patch: &Patch) {
        self.voices.set_tables(tables);
        self.neck = tables.neck;
        self.follow_stretch(patch);
        if self.modulator.set_routes(tables.routes) {
            self.voices.invalidate_all();
        }
    }

    /// Moves the patch by the routes that all notes share.
    pub fn modulate(&mut self, smoothed: &mut SmoothedPatch, time: u64) {
        let (channels, latest) = (&self.channels, &mut self.modulator.latest);
        match self.voices.latest() {
            Some(voice) => *latest = voice.follow_sources(channels, time),
            None => {
                (latest.end, latest.touch.wheel) =
                    (latest.end.or(Some(time)), channels.wheel(channels.home()))
            }
        }
        let stretch = smoothed.target[Param::Stretch];
        self.modulator.apply(smoothed, time);
        // A new route, or another sync of an LFO, can give the notes that ring offsets of their own.
        if self.modulator.has_note_routes(&smoothed.target) && self.voices.expect_offsets() {
            self.voices.invalidate_all();
        }
        // The tuning follows a route to itself, and none to the stiffness that it is worked out from.
        if smoothed.target[Param::Stretch] != stretch {
            let mut patch = smoothed.given.clone();
            patch.set(Param::Stretch, smoothed.target[Param::Stretch]);
            self.follow_stretch(&patch);
        }
    }

    /// Follows all that the design of a ringing string depends on. Unless it `concerns_voices`, their controls stay.
    pub fn set_build(&mut self, string_params: StringParams, patch: &Patch, concerns_voices: bool) {
        if concerns_voices {
            self.voices.invalidate_all();
        }
        self.transposition = self.intonation.transposition(patch);
        let coupling = patch.fraction(Param::Coupling);
        self.voices
            .set_build(string_params, patch[Param::Detune], coupling);
    }

    /// Fades out the notes that have begun to sound.
    pub fn fade_notes(&mut self, time: u64) {
        self.voices.silence(time, |voice| voice.has_sounded());
    }

    /// Whether a voice sounds that is not fading out.
    pub fn has_note(&self) -> bool {
        self.voices.live().next().is_some()
    }

    pub fn rings(&self) -> bool {
        !self.voices.is_empty()
    }

    /// Readies the chunk that ends now, all of whose events are known.
    #[inline]
    pub fn end_chunk(
        &mut self,
        Now { time, patch }: Now,
        (knocks, noises): (&mut Knocks, &mut Noises),
    ) {
        self.mechanism.hand_over(noises, &self.channels);
        let a4_hertz = self.intonation.a4_hertz(patch);
        self.factory.land(
            &mut self.voices,
            &ModulationContext {
                modulator: &self.modulator,
                channels: &self.channels,
                patch,
                time: time - CHUNK as u64,
            },
            a4_hertz,
            knocks,
        );
    }

    /// Moves the vibrato's LFO on. This is called for every chunk, silent or not.
    #[inline]
    pub fn advance_vibrato(&mut self, patch: &Patch) {
        self.vibrato.advance(patch[Param::VibratoRate], self.rate);
    }

    /// Adds the chunk that ends at `time` to the bus. Returns whether any string sounded.
    #[inline]
    pub fn render(&mut self, smoothed: &SmoothedPatch, time: u64, bus: &mut Bus) -> bool {
        if self.voices.is_empty() {
            return false;
        }
        let context = RenderContext {
            time: time - CHUNK as u64 + self.voices.span_frames(),
            channels: &self.channels,
            transposition: self.transposition,
            vibrato: self.vibrato,
            patch: &smoothed.now,
            modulator: &self.modulator,
        };
        self.voices.render(&smoothed.target, &context, bus);
        true
    }

    pub fn fill_view(&mut self, view: &mut View) {
        view.last_note = self.factory.last_note();
        (view.hand, view.controllers) = (self.hand.position(), self.channels.controllers());
        for press in self.keys.iter().chain(self.switches.iter()) {
            view.keys_held[usize::from(press.note.key) % 128] = true;
        }
        self.voices.fill_view(view);
    }
}
