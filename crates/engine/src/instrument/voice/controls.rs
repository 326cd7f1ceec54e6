//! How a voice holds its strings from one span to the next.

use super::damper::{LEAK_OCTAVES, damper_leak, has_damper};
use super::left_hand::{Cue, Stop};
use super::modulation::{ModulationContext, add_difference};
use super::muting::Muting;
use super::{Owner, Voice, tracked_key};
use crate::dsp::decibels_to_gain;
use crate::dsp::lfo::Lfo;
use crate::dsp::pitch::key_hertz;
use crate::instrument::exciter::{BowContext, Exciter, Stream};
use crate::instrument::voice::smoothing::SmoothedControls;
use crate::instrument::waveguide::{Bowing, Change, Pickup, Trim, VoiceControls};
use crate::modulation::Modulator;
use crate::params::{Articulation, Param, Patch};
use crate::performance::channels::Channels;

/// At full `life`, the level of a breath or of the oscillators wavers by this much, and about this often.
const WAVERING_DB: f32 = 1.8;
const WAVERING_HERTZ: f32 = 2.5;
/// Each fret by which a note lies on a thicker string takes this from its brightness.
const THICKNESS_DULLING: f32 = 0.008;
const SHORTEST_DRIVE_SECONDS: f32 = 0.025;
/// Full pressure speeds a bow up by this share, which is 10 dB.
const PRESSURE_SWELL: f32 = 2.2;

/// What the controls of all voices depend on, one span from now.
#[derive(Clone, Copy)]
pub struct RenderContext<'a> {
    pub time: u64,
    pub channels: &'a Channels,
    /// The semitones that the parameter `tune` adds.
    pub transposition: f32,
    pub vibrato: Lfo,
    pub patch: &'a Patch,
    pub modulator: &'a Modulator,
}

/// What the player's life adds to a voice's controls.
struct Living {
    semitones: f32,
    /// The share of the common vibrato that is left for the voice to follow.
    wheel: f32,
    gain: f32,
    /// Whether any of this will move further.
    moves: bool,
}

impl Voice {
    #[inline]
    fn wanted(&self, context: &RenderContext, key: f32) -> SmoothedControls {
        let RenderContext {
            time,
            channels,
            patch,
            ..
        } = *context;
        let Owner { note, touch, .. } = &self.owner;
        let (common, own) = (channels.common(note.channel), &self.owner.expressions);
        let is_bowed = matches!(self.exciter, Exciter::Bow(_));
        let pressure = if channels.is_mpe(note.channel) && !is_bowed {
            own.pressure + common.pressure + touch.pressure
        } else {
            0.0
        };
        let mut placement = self.owner.placement_with(&common, key, patch);
        if is_bowed {
            placement.0 = common.volume * touch.volume * own.volume;
        }
        placement.0 *= self.breath;
        let (gain, pan) = match (placement, self.eased) {
            // A reset turns every channel up, which must not bring out a muted note as it fades.
            ((gain, _), Some(last)) if !self.is_live() => (gain.min(last.gain), last.pan),
            (placement, _) => placement,
        };
        // A finger that slides over frets sounds each of them in turn.
        let is_stepped = key != self.slide.to
            && !is_bowed
            && self.technique().fingering.is_some_and(|it| it.has_frets);
        let stopped = if is_stepped {
            self.slide.to + (key - self.slide.to).round()
        } else {
            key
        };
        let mut wanted = SmoothedControls {
            pitch: self.owner.bent_with(stopped, &common),
            sharpening: self.sharpening,
            log2_release: channels.sound(note.channel).log2_release()
                + self.log2_release
                + LEAK_OCTAVES * damper_leak(patch, key),
            brightness: common.brightness + touch.brightness + own.brightness
                - THICKNESS_DULLING * self.technique().excess(),
            lift: if has_damper(patch, note.key) {
                self.lift(channels, time)
            } else {
                1.0
            },
            gain,
            pan,
            vibrato: (channels.wheel(note.channel) + own.vibrato + pressure).min(1.0),
        };
        if let Some(muting) = self.muting_at(time) {
            let muted = muting.log2_t60 - patch[Param::Release].log2();
            wanted.log2_release = if wanted.lift < 0.5 {
                muted.min(wanted.log2_release)
            } else {
                muted
            };
            wanted.brightness += muting.brightness;
            wanted.lift = 0.0;
        }
        wanted
    }

    /// The articulation's muting, if it has begun.
    #[inline]
    fn muting_at(&self, time: u64) -> Option<Muting> {
        self.muting.filter(|it| {
            time.saturating_sub(self.slide.start) as f32 >= it.after * self.onset.excitation.rate
        })
    }

    /// The patch's pickup, at its share of the stopped string.
    #[inline]
    fn pickup(&self, patch: &Patch) -> Pickup {
        let mut pickup = Pickup::of(patch);
        if pickup.amount > 0.0 {
            // A string swings alike on both sides of its middle.
            let share = pickup.position * self.technique().shortening();
            pickup.position = (share - share.round()).abs().max(0.02);
        }
        pickup
    }

    /// Returns the bow's stroke and the velocity that it stands for, and changes the gain of the
    /// controls that were just taken.
    pub fn draw_bow(
        &mut self,
        context: &RenderContext,
        controls: &mut VoiceControls,
    ) -> (Bowing, f32) {
        let (channels, channel) = (context.channels, self.owner.note.channel);
        let own = self.own_patch(context.patch);
        let Exciter::Bow(bow) = &mut self.exciter else {
            return Default::default();
        };
        let pressure = (self.owner.expressions.pressure + channels.pressure(channel)).min(1.0);
        let asked = BowContext {
            age: context.time.saturating_sub(self.onset.time),
            swell: channels.bow_swell(channel)
                * self.owner.expressions.swell
                * (1.0 + PRESSURE_SWELL * pressure),
            brightness: controls.brightness,
            hertz: key_hertz(controls.pitch),
            is_down: self.is_sustained,
            controllers: channels.sound(channel),
        };
        let (stroke, gain) = bow.draw(own.as_ref().unwrap_or(context.patch), &asked);
        controls.gain *= gain;
        (stroke, bow.effort())
    }

    /// A pedal that holds the damper off keeps the exciter going too, but does not start it again.
    /// CC 2 counts only until then, or the next note's breath would bring the tail back.
    #[inline]
    fn sustain(&mut self, channels: &Channels, time: u64) {
        self.is_sustained = self.is_sustained(channels, time);
        if self.is_sustained && matches!(self.exciter, Exciter::Breath(_) | Exciter::Morph(_)) {
            self.breath = channels.breath(self.owner.note.channel);
            // A note that is muted from its start is still driven for a moment, or it would have no sound at all.
            let moment = (SHORTEST_DRIVE_SECONDS * self.onset.excitation.rate) as u64;
            self.is_sustained = time < self.slide.start + moment
                || !self.muting_at(time).is_some_and(|it| it.ends_note);
        }
    }

    /// Moves the player's left hand a span on, and lets a breath or the oscillators waver.
    #[inline]
    fn live(&mut self, context: &RenderContext, eased: &SmoothedControls) -> Living {
        let (patch, mut living) = (
            context.patch,
            Living {
                semitones: 0.0,
                wheel: eased.vibrato,
                gain: 1.0,
                moves: false,
            },
        );
        let [life, auto_vibrato] =
            [Param::Life, Param::AutoVibrato].map(|param| patch.fraction(param));
        if life == 0.0 && auto_vibrato == 0.0 {
            return living;
        }
        let excitation = &self.onset.excitation;
        let seconds = context.time.saturating_sub(self.onset.time) as f32 / excitation.rate;
        // The wheel deepens the hand's own vibrato. A second one beside it would beat against it.
        let wheel = if auto_vibrato > 0.0 {
            std::mem::take(&mut living.wheel)
        } else {
            0.0
        };
        let technique = self.technique();
        let is_open = technique.fingering.is_some_and(|it| it.is_open)
            || technique.articulation == Articulation::Harmonic;
        let stop = match self.exciter {
            _ if is_open => Stop::Open,
            Exciter::Hammer(_) => Stop::Open,
            Exciter::Pluck(_) => Stop::Fret,
            _ => Stop::Finger,
        };
        let cue = Cue {
            seconds,
            life,
            auto_vibrato,
            wheel,
            depth: patch[Param::VibratoDepth] / 100.0,
            hertz: patch[Param::VibratoRate],
            bend: self.owner.bent(0.0, context.channels),
            is_held: self.is_sustained,
            stop,
            can_vibrate: !is_open,
        };
        (living.semitones, living.moves) = self.left_hand.moves(&cue);
        if matches!(self.exciter, Exciter::Breath(_) | Exciter::Morph(_)) {
            let wavering = excitation
                .noise
                .stream(Stream::Arm as u32)
                .wander(WAVERING_HERTZ * seconds);
            living.gain = decibels_to_gain(life * WAVERING_DB * wavering);
            living.moves |= life > 0.0;
        }
        living
    }

    /// Moves a span on, with `swing` as the vibrato at full depth. Returns the voice's controls, and how
    /// the next ones will differ.
    #[inline]
    pub fn controls(&mut self, context: &RenderContext, swing: f32) -> (VoiceControls, Change) {
        let RenderContext {
            time,
            channels,
            patch,
            modulator,
            ..
        } = *context;
        let moves = self.modulate(&ModulationContext {
            modulator,
            channels,
            patch,
            time,
        });
        let own = self.own_patch(patch);
        let (mut controls, change) = self.controls_under(
            &RenderContext {
                patch: own.as_ref().unwrap_or(patch),
                ..*context
            },
            swing,
        );
        if let Some(own) = &own {
            add_difference(&mut controls, patch, own);
        }
        (controls, if moves { Change::Anything } else { change })
    }

    #[inline]
    fn controls_under(&mut self, context: &RenderContext, swing: f32) -> (VoiceControls, Change) {
        let RenderContext { time, channels, .. } = *context;
        // A glide and a swell start from where the note is struck.
        let (key, presence) = if self.has_sounded() {
            (self.slide.at(time), self.presence.at(time))
        } else {
            (self.slide.from, self.presence.from)
        };
        self.sustain(channels, time);
        let wanted = self.wanted(context, key);
        let eased = self.eased.get_or_insert(wanted);
        if *eased != wanted {
            eased.approach(&wanted, self.speeds);
        }
        let eased = *eased;
        let living = self.live(context, &eased);
        let controls = VoiceControls {
            pitch: eased.pitch
                + context.transposition
                + living.wheel * swing
                + eased.sharpening
                + living.semitones,
            vibrato: living.wheel,
            key: tracked_key(eased.pitch),
            log2_release: eased.log2_release,
            brightness: eased.brightness,
            lift: eased.lift,
            octave: self.has_octave,
            gain: eased.gain * living.gain * presence.min(1.0),
            pan: eased.pan,
            // Squared, so that the fade lands softly. A slur's rise is part of it, so that a faint
            // string which is heard loudly is not taken for silent.
            fade: self.fade.map_or(1.0, |fade| fade.at(time).powi(2)) * presence.max(1.0),
            trim: Trim::default(),
            buzz: context.patch.fraction(Param::Buzz) * self.onset.excitation.polarity,
            pickup: self.pickup(context.patch),
        };
        // A damper that is down against the pedal will rise by itself.
        let will_rise = !self.ignores_pedals
            && self.muting.is_none()
            && wanted.lift < channels.sustain(self.owner.note.channel);
        let will_mute = self.muting.is_some_and(|it| {
            self.muting_at(time).is_none()
                || (it.ends_note && self.is_sustained && self.kept_going() > 0.0)
        });
        let is_on_its_way = eased != wanted || key != self.slide.to || presence != self.presence.to;
        let change =
            if is_on_its_way || living.moves || will_rise || will_mute || self.fade.is_some() {
                Change::Anything
            } else if eased.vibrato > 0.0 {
                Change::Pitch
            } else {
                Change::Nothing
            };
        (controls, change)
    }
}
