//! One sounding note: who holds it, where its pitch is going, and what drives it.

use super::bank::Pose;
use super::exciter::{Exciter, Strike};
use super::playing::channels::{Channels, Touch};
use crate::performance::{Expression, Note};

/// The time constant of a note's controllers. The pitch takes at least a period, so that the whole
/// waveform is stretched alike and keeps its tone.
const SMOOTHING_SECONDS: f32 = 0.004;

/// Who played a note.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    Keys,
    Sequencer,
}

/// A straight line in time, counted in frames.
#[derive(Clone, Copy, Debug)]
pub struct Segment {
    pub from: f32,
    pub to: f32,
    pub start: u64,
    pub frames: f32,
}

impl Segment {
    pub fn steady(value: f32) -> Self {
        Self {
            from: value,
            to: value,
            start: 0,
            frames: 0.0,
        }
    }

    #[inline]
    pub fn at(&self, time: u64) -> f32 {
        if self.from == self.to {
            return self.to;
        }
        let elapsed = time.saturating_sub(self.start) as f32;
        if elapsed >= self.frames {
            self.to
        } else {
            self.from + (self.to - self.from) * elapsed / self.frames
        }
    }
}

/// What all voices' poses depend on, one span from now.
pub struct Moment<'a> {
    pub time: u64,
    pub channels: &'a Channels,
    /// From the `tune` parameter, in semitones.
    pub transposition: f32,
    /// The vibrato's full depth in semitones, and its angle.
    pub vibrato: (f32, f32),
}

/// A note's own controls, as the host last set them.
#[derive(Clone, Copy, Debug)]
struct Expressions {
    tuning: f32,
    volume: f32,
    pan: f32,
    brightness: f32,
    vibrato: f32,
    pressure: f32,
}

impl Expressions {
    const NEUTRAL: Self = Self {
        tuning: 0.0,
        volume: 1.0,
        pan: 0.0,
        brightness: 0.0,
        vibrato: 0.0,
        pressure: 0.0,
    };
}

#[derive(Clone, Copy)]
pub struct Voice {
    pub note: Note,
    pub source: Source,
    /// Whether the host has yet to hear that the note ended.
    pub unreported: bool,
    pub serial: u64,
    pub held: bool,
    /// Caught by the sostenuto pedal.
    pub latched: bool,
    pub octave: bool,
    /// The pitch of the key, on its way from that of the last one.
    pub slide: Segment,
    /// Set once the voice is fading out. It then belongs to no note.
    pub fade: Option<Segment>,
    /// It stays as it was when the key came up, as the channel then passes to another note.
    pub touch: Touch,
    pub exciter: Exciter,
    expressions: Expressions,
    /// Pitch, key, brightness, lift, gain, pan and vibrato, on their way; `None` before it sounds.
    smoothed: Option<[f32; 7]>,
    /// The share of the way that each goes in a span.
    speeds: [f32; 7],
}

impl Voice {
    pub fn new(
        note: Note,
        source: Source,
        slide: Segment,
        exciter: Exciter,
        strike: &Strike,
        span_seconds: f32,
    ) -> Self {
        let speed = |seconds: f32| span_seconds / (span_seconds + seconds);
        let mut speeds = [speed(SMOOTHING_SECONDS); 7];
        speeds[0] = speed(SMOOTHING_SECONDS.max(1.0 / strike.hertz));
        // The damper is felt, and lands at once.
        speeds[3] = speed(0.25 * SMOOTHING_SECONDS);
        Self {
            note,
            source,
            unreported: false,
            serial: 0,
            held: true,
            latched: false,
            octave: false,
            slide,
            fade: None,
            touch: Touch::default(),
            exciter,
            expressions: Expressions::NEUTRAL,
            smoothed: None,
            speeds,
        }
    }

    /// Lets another note take over the ringing string.
    pub fn pass_to(&mut self, note: Note, source: Source, slide: Segment, touch: Touch) {
        (self.note, self.source, self.slide, self.touch) = (note, source, slide, touch);
        (self.expressions, self.latched) = (Expressions::NEUTRAL, false);
    }

    pub fn is_live(&self) -> bool {
        self.fade.is_none()
    }

    pub fn has_sounded(&self) -> bool {
        self.smoothed.is_some()
    }

    /// The pitch with its bends, as of the last pose.
    pub fn pitch(&self) -> f32 {
        self.smoothed.map_or(self.slide.from, |values| values[0])
    }

    /// A value that is not a number is ignored.
    pub fn express(&mut self, expression: Expression) {
        let own = &mut self.expressions;
        let (place, value, low, high) = match expression {
            Expression::Tuning(semitones) => (&mut own.tuning, semitones, -120.0, 120.0),
            Expression::Volume(gain) => (&mut own.volume, gain, 0.0, 4.0),
            Expression::Pan(pan) => (&mut own.pan, pan, -1.0, 1.0),
            Expression::Brightness(amount) => (&mut own.brightness, amount - 0.5, -0.5, 0.5),
            Expression::Vibrato(amount) => (&mut own.vibrato, amount, 0.0, 1.0),
            Expression::Pressure(amount) => (&mut own.pressure, amount, 0.0, 1.0),
        };
        if !value.is_nan() {
            *place = value.clamp(low, high);
        }
    }

    /// How far the damper is from the string, from 0 to 1.
    pub fn lift(&self, channels: &Channels) -> f32 {
        if self.held || self.latched {
            1.0
        } else {
            channels.sustain(self.note.channel)
        }
    }

    /// Moves a span on; `swing` is the vibrato at full depth. Returns the pose, and whether the next will differ.
    #[inline]
    pub fn pose(&mut self, moment: &Moment, swing: f32) -> (Pose, bool) {
        let (channels, own) = (moment.channels, &self.expressions);
        let common = channels.common(self.note.channel);
        // A glide starts from where the note is struck.
        let key = if self.has_sounded() {
            self.slide.at(moment.time)
        } else {
            self.slide.from
        };
        let pressure = if channels.is_mpe() {
            own.pressure + common.pressure + self.touch.pressure
        } else {
            0.0
        };
        let wanted = [
            key + common.semitones + self.touch.semitones + own.tuning,
            key,
            common.brightness + self.touch.brightness + own.brightness,
            self.lift(channels),
            own.volume,
            own.pan,
            (channels.wheel(self.note.channel) + own.vibrato + pressure).min(1.0),
        ];
        let values = self.smoothed.get_or_insert(wanted);
        if *values != wanted {
            for ((value, wanted), speed) in values.iter_mut().zip(wanted).zip(self.speeds) {
                *value = if (wanted - *value).abs() < 1e-3 {
                    wanted
                } else {
                    *value + (wanted - *value) * speed
                };
            }
        }
        let [pitch, tracked, brightness, lift, gain, pan, vibrato] = *values;
        let pose = Pose {
            pitch: pitch + moment.transposition + vibrato * swing,
            key: tracked,
            brightness,
            lift,
            octave: self.octave,
            gain,
            pan,
            // Squared, so that the fade lands softly.
            fade: self.fade.map_or(1.0, |fade| fade.at(moment.time).powi(2)),
        };
        (
            pose,
            *values != wanted || key != self.slide.to || vibrato > 0.0 || self.fade.is_some(),
        )
    }
}
