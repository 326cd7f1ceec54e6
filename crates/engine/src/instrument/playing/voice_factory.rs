//! From a press to a new voice, and the knock that goes with it.

use super::Now;
use crate::dsp::CHUNK;
use crate::dsp::noise::Noise;
use crate::dsp::pitch::pitch_to_hertz;
use crate::instrument::effects::Knocks;
use crate::instrument::exciter::{Deviation, Excitation, Phrasing, Stream, Technique};
use crate::instrument::voice::{
    ModulationContext, NoteModulation, NoteOnset, Owner, Segment, Voice, VoicePool, tracked_key,
};
use crate::instrument::waveguide::{Contact, CourseKind, LOWEST_HERTZ, SHORTEST_PERIOD};
use crate::params::{Articulation, Param, Patch};
use crate::performance::channels::{Channels, SoundControllers};

/// The soft pedal takes this share of the velocity: 4 dB, and some of the treble.
const SOFT_PEDAL: f32 = 0.27;

/// A note that fades in for this long loses half of its knock.
const KNOCK_SECONDS: f32 = 0.01;

/// A shorter period, in frames, has no room for the dispersion allpasses.
const SHORTEST_STIFF_PERIOD: f32 = 9.5;

/// A shorter period has no room for the buzz beside those allpasses.
const SHORTEST_BUZZING_PERIOD: f32 = 14.0;

/// A note that is to be struck.
#[derive(Clone, Copy)]
pub struct NoteRequest {
    pub owner: Owner,
    pub velocity: f32,
    pub slide: Segment,
    /// The frequency of pitch 69.
    pub a4_hertz: f32,
    /// Whether a finger on the fingerboard takes the place of the patch's exciter.
    pub is_hammer_on: bool,
    pub phrasing: Phrasing,
    pub technique: Technique,
}

impl NoteRequest {
    /// The note's excitation under its channel's controllers, at the start of a chunk.
    pub fn strike(&self, channels: &Channels, patch: &Patch, rate: f32) -> Excitation {
        let channel = self.owner.note.channel;
        let mut excitation = plain_excitation(patch, (self.slide.to, 0.0), self.velocity, rate);
        aim(
            &mut excitation,
            (&self.owner, self.slide),
            channels,
            self.a4_hertz,
        );
        excitation.velocity *= 1.0 - SOFT_PEDAL * channels.soft(channel);
        excitation.controllers = channels.sound(channel);
        excitation.fade_in_seconds = excitation.controllers.fade_in_seconds(patch);
        (excitation.phrasing, excitation.technique) = (self.phrasing, self.technique);
        excitation
    }
}

pub struct VoiceFactory {
    rate: f32,
    span_seconds: f32,
    /// Counts the notes since the last reset, and seeds their noise.
    serial: u64,
    /// Whether a voice has been struck in the chunk that is yet to be rendered.
    has_struck: bool,
    last: Option<(u8, f32)>,
}

impl VoiceFactory {
    pub fn new(rate: f32, span_seconds: f32) -> Self {
        Self {
            rate,
            span_seconds,
            serial: 0,
            has_struck: false,
            last: None,
        }
    }

    pub fn reset(&mut self) {
        self.serial = 0;
    }

    /// A noise for what goes with the last note.
    pub fn noise(&self, patch: &Patch) -> Noise {
        Noise::of_take(self.serial as u32, patch.take()).stream(Stream::Shift as u32)
    }

    /// The key and the velocity of the last note.
    pub fn last_note(&self) -> Option<(u8, f32)> {
        self.last
    }

    /// A note that takes the place of another is given its `serial`, and so has its noise.
    pub fn strike(
        &mut self,
        mut request: NoteRequest,
        serial: Option<u64>,
        now: &ModulationContext,
    ) -> Voice {
        let (channels, note) = (now.channels, request.owner.note);
        self.serial += u64::from(serial.is_none());
        let serial = serial.unwrap_or(self.serial);
        (self.last, self.has_struck) = (Some((note.key, request.velocity)), true);
        let noise = Noise::of_take(serial as u32, now.patch.take());
        let mut modulation = NoteModulation::new(now.modulator.begin_note(
            now.time,
            (note.key, request.velocity),
            noise.stream(Stream::Modulation as u32),
        ));
        if modulation.is_needed(&request.owner, now) {
            modulation.follow(&mut request.owner, now, true);
        }
        let own = modulation.patch(now.patch, 1.0);
        let patch = own.as_ref().unwrap_or(now.patch);
        let mut excitation = request.strike(channels, patch, self.rate);
        (excitation.offset, excitation.noise) = (now.time as usize % CHUNK, noise);
        excitation.deviation = Deviation::draw(
            patch,
            &request.technique,
            excitation.noise.stream(Stream::Deviation as u32),
            channels.soft(note.channel),
        );
        excitation.velocity *= 1.0 + excitation.deviation.velocity;
        let onset = NoteOnset {
            excitation,
            kind: kind(patch, &excitation),
            time: now.time,
            velocity: request.velocity,
            is_hammer_on: request.is_hammer_on,
            knock: f32::from(
                !request.is_hammer_on
                    && (!request.technique.is_bowed(patch)
                        || request.technique.articulation == Articulation::Dead),
            ),
            meets: None,
        };
        Voice::new(
            request.owner,
            request.slide,
            onset,
            (serial, modulation),
            patch,
            self.span_seconds,
        )
    }

    /// A voice that plucks another's string once more, with a finger or with the patch's own exciter. It has
    /// no knock, and is no note of its own.
    pub fn brush(&self, voice: &Voice, is_finger: bool, now: Now) -> Voice {
        let first = voice.onset();
        let excitation = Excitation {
            offset: now.time as usize % CHUNK,
            noise: first.excitation.noise.stream(Stream::Release as u32),
            fade_in_seconds: 0.0,
            ..first.excitation
        };
        let onset = NoteOnset {
            excitation,
            time: now.time,
            is_hammer_on: is_finger,
            knock: 0.0,
            meets: None,
            ..*first
        };
        let pitch = voice.slide().at(now.time);
        let slide = Segment {
            from: pitch,
            to: pitch,
            start: now.time,
            frames: 0.0,
        };
        Voice::new(
            *voice.owner(),
            slide,
            onset,
            (voice.serial(), voice.modulation),
            now.patch,
            self.span_seconds,
        )
    }

    /// Completes the onsets of a chunk once all of its events are known. A note's expressions
    /// come after its note-on, and still have to count for its exciter and its knock.
    #[inline]
    pub fn land(
        &mut self,
        voices: &mut VoicePool,
        context: &ModulationContext,
        a4_hertz: f32,
        knocks: &mut Knocks,
    ) {
        if !std::mem::take(&mut self.has_struck) {
            return;
        }
        voices.revise_unsounded(|voice| {
            voice.modulate(context);
            let (own, channels, mut onset) = (
                voice.own_patch(context.patch),
                context.channels,
                *voice.onset(),
            );
            let patch = own.as_ref().unwrap_or(context.patch);
            if aim(
                &mut onset.excitation,
                (voice.owner(), voice.slide()),
                channels,
                a4_hertz,
            ) || !voice.owner().expressions.offsets.is_empty()
            {
                onset.kind = kind(patch, &onset.excitation);
                voice.replace_onset(onset, patch, self.span_seconds);
            }
            let (gain, pan) = voice.owner().placement(channels, voice.slide().to, patch);
            let NoteOnset {
                excitation, knock, ..
            } = voice.onset();
            let risen = 1.0 / (1.0 + excitation.fade_in_seconds / KNOCK_SECONDS);
            knocks.strike(
                excitation,
                &excitation.technique.patch(patch),
                gain * knock * risen,
                pan,
            );
        });
    }
}

/// Gives an excitation the pitch at which its slide begins, and the key tracking of the pitch at which it
/// ends, both with their bends. Returns whether either is new.
fn aim(
    excitation: &mut Excitation,
    (owner, slide): (&Owner, Segment),
    channels: &Channels,
    a4_hertz: f32,
) -> bool {
    let hertz = pitch_to_hertz(owner.bent(slide.from, channels).into(), a4_hertz.into()) as f32;
    let before = (excitation.hertz, excitation.octaves);
    excitation.hertz = within_reach(hertz, excitation.rate);
    excitation.octaves = (tracked_key(owner.bent(slide.to, channels)) - 60.0) / 12.0;
    before != (excitation.hertz, excitation.octaves)
}

fn within_reach(hertz: f32, rate: f32) -> f32 {
    hertz.clamp(LOWEST_HERTZ, rate / SHORTEST_PERIOD)
}

/// An excitation at the start of a chunk, with no pedal.
pub fn plain_excitation(
    patch: &Patch,
    (key, hertz): (f32, f32),
    velocity: f32,
    rate: f32,
) -> Excitation {
    Excitation {
        rate,
        hertz: within_reach(hertz, rate),
        octaves: (key - 60.0) / 12.0,
        velocity: Excitation::felt_velocity(patch, velocity),
        offset: 0,
        polarity: if key.round() as i32 % 2 == 0 {
            1.0
        } else {
            -1.0
        },
        noise: Noise::new(0),
        controllers: SoundControllers::NEUTRAL,
        deviation: Deviation::default(),
        phrasing: Phrasing::FIRST,
        technique: Technique::PLAIN,
        fade_in_seconds: 0.0,
    }
}

pub fn kind(patch: &Patch, excitation: &Excitation) -> CourseKind {
    let period = excitation.rate / excitation.hertz;
    let (contact, stiff) = if excitation.technique.is_bowed(patch) {
        (Contact::Bow, false)
    } else if patch[Param::Buzz] > 0.0 && period > SHORTEST_BUZZING_PERIOD {
        (Contact::Buzz, true)
    } else {
        let is_stiff = patch[Param::Stiffness] > 0.0 && period > SHORTEST_STIFF_PERIOD;
        (Contact::Free, is_stiff)
    };
    CourseKind {
        strings: patch[Param::Strings] as usize,
        stiff,
        contact,
    }
}
