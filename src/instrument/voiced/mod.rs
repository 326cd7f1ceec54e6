//! What a voicing adds to the strings.
//!
//! A loop has one smooth curve of loss and one of stretch, and a real string's lower partials each
//! have their own. So those ring in resonators beside the loop, which follow its pose, and the loop
//! is given the partials above them. The body's modes ring with the note, and the noise of all
//! strikes comes from one bank of bands.

mod burst;
mod colour;
mod course;
mod layout;
mod mix;
mod queue;
mod rows;
mod thump;

use std::sync::Arc;

use fearless_simd::{Level, dispatch, prelude::*};

use self::burst::{Burst, Scatter};
use self::colour::Colour;
pub use self::colour::Struck;
use self::course::{Course, Setting};
use self::layout::Layout;
use self::mix::Mix;
pub use self::queue::Queue;
use self::thump::{Thump, Thumps};
use super::bank::{Image, MAX_VOICES, Material, Motion, Pose, Trim, VoiceId};
use crate::dsp::{Chunk, Stereo};
use crate::patch::Patch;
use crate::patch::voicing::Chart;

/// All that one voice has of the voicing. It is copied at the strike, so the chart may then go.
#[derive(Clone, Copy, Default)]
struct Note {
    course: Course,
    burst: Burst,
    thump: Thump,
    trim: Trim,
}

pub struct Voiced {
    level: Level,
    chart: Option<Arc<Chart>>,
    setting: Setting,
    notes: Vec<Note>,
    is_voiced: [bool; MAX_VOICES],
    /// The voices that have a note here.
    sounding: Vec<VoiceId>,
    scatter: Scatter,
    thumps: Thumps,
    /// Whether the last chunk left anything in the bands or the mix.
    is_ringing: bool,
    mix: Box<Mix>,
}

impl Voiced {
    /// `span` is the chunks from one pose to the next.
    pub fn new(level: Level, material: Material, span: u32) -> Self {
        Self {
            level,
            chart: None,
            setting: Setting {
                material,
                image: Image::default(),
                span,
                revision: 0,
            },
            notes: vec![Note::default(); MAX_VOICES],
            is_voiced: [false; MAX_VOICES],
            sounding: Vec::with_capacity(MAX_VOICES),
            scatter: Scatter::new(),
            thumps: Thumps::new(material.rate()),
            is_ringing: false,
            mix: Box::default(),
        }
    }

    pub fn clear(&mut self) {
        self.sounding.clear();
        self.is_voiced = [false; MAX_VOICES];
        self.thumps.clear();
        self.mix.clear();
        self.is_ringing = false;
    }

    /// Notes that ring keep the voicing that they were struck with.
    pub fn set_chart(&mut self, chart: Option<&Arc<Chart>>) {
        self.chart = chart.cloned();
    }

    pub fn set_build(&mut self, material: Material, image: Image) {
        let revision = self.setting.revision.wrapping_add(1);
        self.setting = Setting {
            material,
            image,
            revision,
            ..self.setting
        };
    }

    /// Whether there is anything to render, with voices or after them.
    pub fn is_sounding(&self) -> bool {
        !self.sounding.is_empty() || self.is_ringing
    }

    /// Whether a note that is struck with this patch will be voiced.
    pub fn takes(&self, patch: &Patch) -> bool {
        self.chart.is_some() && Colour::is_wanted(patch)
    }

    /// Gives a voice that is about to sound its note, unless it is to stay plain.
    pub fn strike(&mut self, id: VoiceId, struck: &Struck) {
        let (Some(chart), note) = (self.chart.as_deref(), &mut self.notes[id]) else {
            return;
        };
        let Some(colour) = Colour::new(chart, struck, false) else {
            return;
        };
        let octave = struck.has_octave.then(|| Colour::new(chart, struck, true));
        dispatch!(self.level, simd => {
            let layout = Layout::new(simd, chart, struck);
            layout.fill(simd, &colour, octave.flatten().as_ref(), &mut note.course);
            note.trim = layout.trim(&colour);
            note.burst.start(simd, &colour, &struck.blow.strike, &self.scatter);
            note.thump = Thump::new(simd, &colour, struck.blow, self.thumps.middles());
        });
        if !std::mem::replace(&mut self.is_voiced[id], true) {
            self.sounding.push(id);
        }
    }

    pub fn remove(&mut self, id: VoiceId) {
        if std::mem::take(&mut self.is_voiced[id]) {
            self.sounding.retain(|other| *other != id);
        }
    }

    fn note(&self, id: VoiceId) -> Option<&Note> {
        self.is_voiced[id].then(|| &self.notes[id])
    }

    /// Lets a voice's resonators follow its pose, and trims its loop to the voicing.
    #[inline]
    pub fn follow(&mut self, id: VoiceId, pose: &mut Pose) {
        if self.is_voiced[id] {
            self.notes[id].course.aim(pose, &self.setting);
            pose.trim = self.notes[id].trim;
        }
    }

    /// For a voiced note, gives its loops a chunk of force, and says whether more will follow.
    pub fn drive(&mut self, id: VoiceId, force: &mut [Chunk]) -> Option<bool> {
        let (burst, mut common) = (&mut self.notes[id].burst, Chunk::default());
        self.is_voiced[id].then(|| {
            let more =
                dispatch!(self.level, simd => burst.render(simd, self.mix.fast(), &mut common));
            force.fill(common);
            more
        })
    }

    /// Each voiced note with the amplitude of what rings beside its loop.
    pub fn amplitudes(&self) -> impl Iterator<Item = (VoiceId, f32)> {
        let amplitude = |id: &VoiceId| {
            let Note { course, thump, .. } = &self.notes[*id];
            // At the top of a piano, the thump outlasts the string.
            (*id, course.amplitude().max(thump.amplitude()))
        };
        self.sounding.iter().map(amplitude)
    }

    /// Its amplitude is a share of the strike's.
    pub fn motion(&self, id: VoiceId) -> Option<Motion> {
        Some(self.note(id)?.course.motion())
    }

    /// What rings of a voiced note, as a share of its strike's amplitude.
    pub fn share_left(&self, id: VoiceId) -> Option<f32> {
        Some(self.note(id)?.course.share_left())
    }

    pub fn shape<const POINTS: usize>(&self, id: VoiceId) -> Option<[f32; POINTS]> {
        Some(self.note(id)?.course.shape())
    }

    /// Adds a chunk to the mid and side channels.
    pub fn render(&mut self, bus: &mut Stereo) {
        dispatch!(self.level, simd => self.render_notes(simd, bus));
    }

    #[inline(always)]
    fn render_notes<S: Simd>(&mut self, simd: S, bus: &mut Stereo) {
        for id in &self.sounding {
            let Note { course, thump, .. } = &mut self.notes[*id];
            course.render(simd, &self.setting, &mut self.mix);
            self.thumps.gather(simd, thump, course.hold());
        }
        self.thumps.add_to(simd, self.setting.image, &mut self.mix);
        self.mix.add_to(simd, bus);
        self.is_ringing =
            self.thumps.is_ringing() || !self.sounding.is_empty() || self.mix.is_ringing();
    }
}

/// The frequency, the amplitude and the nepers a second of each partial of a voiced note, or `None`
/// if it would be plain.
#[cfg_attr(not(feature = "plugin"), allow(dead_code))]
pub fn partials(chart: &Chart, struck: &Struck) -> Option<Vec<(f32, f32, f32)>> {
    let colour = Colour::new(chart, struck, false)?;
    let layout = dispatch!(Level::baseline(), simd => Layout::new(simd, chart, struck));
    Some(layout.describe(&colour))
}
