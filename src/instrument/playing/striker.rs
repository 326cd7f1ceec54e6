//! From a key to a new voice, and the knock that goes with it.

use super::channels::Channels;
use super::keys::Key;
use super::player::Now;
use crate::dsp::CHUNK;
use crate::dsp::noise::Noise;
use crate::instrument::bank::{Kind, LOWEST_HERTZ, SHORTEST_PERIOD};
use crate::instrument::exciter::{Exciter, Strike};
use crate::instrument::space::Knock;
use crate::instrument::voice::{Segment, Source, Voice};
use crate::patch::{Param, Patch, pitch_to_hertz};

/// The soft pedal takes this share of the velocity: 4 dB, and some of the treble.
const SOFT_PEDAL: f32 = 0.27;

/// A shorter period, in frames, has no room for the dispersion allpasses.
const SHORTEST_STIFF_PERIOD: f32 = 9.5;

pub struct Striker {
    rate: f32,
    span_seconds: f32,
    /// Counts the notes since the last reset, and seeds their noise.
    serial: u64,
    pub knock: Knock,
    /// The key and the velocity of the last note.
    pub last: Option<(u8, f32)>,
}

impl Striker {
    pub fn new(rate: f32, span_seconds: f32) -> Self {
        Exciter::prepare();
        Self {
            rate,
            span_seconds,
            serial: 0,
            knock: Knock::new(rate),
            last: None,
        }
    }

    pub fn reset(&mut self) {
        self.serial = 0;
        self.knock.clear();
    }

    pub fn strike(
        &mut self,
        key: Key,
        source: Source,
        slide: Segment,
        channels: &Channels,
        now: Now,
    ) -> (Voice, Kind) {
        let (patch, channel) = (now.patch, key.note.channel);
        self.serial += 1;
        self.last = Some((key.note.key, key.velocity));
        let touch = channels.own(channel);
        let pitch = slide.from + channels.common(channel).semitones + touch.semitones;
        let hertz = pitch_to_hertz(pitch.into(), patch[Param::Tune].into()) as f32;
        let mut strike = plain_strike(patch, (slide.to, hertz), key.velocity, self.rate);
        strike.velocity *= 1.0 - SOFT_PEDAL * channels.soft(channel);
        (strike.offset, strike.noise) = (now.time as usize % CHUNK, Noise::new(self.serial as u32));
        self.knock.strike(&strike, patch);

        let mut voice = Voice::new(
            key.note,
            source,
            slide,
            Exciter::new(patch, &strike),
            &strike,
            self.span_seconds,
        );
        (voice.serial, voice.unreported, voice.touch) = (self.serial, key.unreported, touch);
        voice.octave = f32::from(key.note.key) < patch[Param::OctaveBelow];
        (voice, kind(patch, &strike))
    }
}

/// A strike at the start of a chunk, with no pedal.
pub fn plain_strike(patch: &Patch, (key, hertz): (f32, f32), velocity: f32, rate: f32) -> Strike {
    Strike {
        rate,
        hertz: hertz.clamp(LOWEST_HERTZ, rate / SHORTEST_PERIOD),
        octaves: (key - 60.0) / 12.0,
        velocity: Strike::felt_velocity(patch, velocity),
        offset: 0,
        polarity: if key.round() as i32 % 2 == 0 {
            1.0
        } else {
            -1.0
        },
        noise: Noise::new(0),
    }
}

pub fn kind(patch: &Patch, strike: &Strike) -> Kind {
    let stiff = patch[Param::Stiffness] > 0.0 && strike.rate / strike.hertz > SHORTEST_STIFF_PERIOD;
    Kind {
        strings: patch[Param::Strings] as usize,
        stiff,
    }
}
