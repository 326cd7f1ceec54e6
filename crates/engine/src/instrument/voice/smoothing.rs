//! The smoothing between a note's controls and its strings.

/// The time constant of a note's controllers.
const SMOOTHING_SECONDS: f32 = 0.004;

/// The values of a voice that follow its controls smoothly.
#[derive(Clone, Copy, PartialEq)]
pub struct SmoothedControls {
    pub pitch: f32,
    pub sharpening: f32,
    pub log2_release: f32,
    pub brightness: f32,
    pub lift: f32,
    pub gain: f32,
    pub pan: f32,
    pub vibrato: f32,
}

/// The share of the way that the controls go in a span.
#[derive(Clone, Copy)]
pub struct Speeds {
    pitch: f32,
    damper: f32,
    others: f32,
}

impl Speeds {
    pub fn new(hertz: f32, span_seconds: f32) -> Self {
        let speed = |seconds: f32| span_seconds / (span_seconds + seconds);
        Self {
            // The pitch takes at least a period, so that the whole waveform is stretched alike and
            // keeps its tone.
            pitch: speed(SMOOTHING_SECONDS.max(1.0 / hertz)),
            // The damper is felt, and lands at once.
            damper: speed(0.25 * SMOOTHING_SECONDS),
            others: speed(SMOOTHING_SECONDS),
        }
    }
}

impl SmoothedControls {
    #[inline]
    pub fn approach(&mut self, wanted: &Self, speeds: Speeds) {
        let step = |value: &mut f32, wanted: f32, speed: f32| {
            let way = wanted - *value;
            *value = if way.abs() < 1e-3 {
                wanted
            } else {
                *value + way * speed
            };
        };
        step(&mut self.pitch, wanted.pitch, speeds.pitch);
        step(&mut self.sharpening, wanted.sharpening, speeds.pitch);
        step(&mut self.log2_release, wanted.log2_release, speeds.others);
        step(&mut self.brightness, wanted.brightness, speeds.others);
        step(&mut self.lift, wanted.lift, speeds.damper);
        step(&mut self.gain, wanted.gain, speeds.others);
        step(&mut self.pan, wanted.pan, speeds.others);
        step(&mut self.vibrato, wanted.vibrato, speeds.others);
    }
}
