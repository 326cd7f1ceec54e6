//! How the voices hold and drive the waveguides' strings in one chunk.

use super::{RenderContext, Voice};
use crate::dsp::Chunk;
use crate::dsp::noise::Noise;
use crate::instrument::modal::{ModalLayer, OnsetQueue};
use crate::instrument::waveguide::{
    Bowing, Change, StringNow, VoiceControls, VoiceDriver, VoiceId,
};
use crate::params::Param;

pub struct Driver<'a> {
    pub slots: &'a mut [Option<Voice>],
    pub modal: &'a mut ModalLayer,
    pub queue: &'a OnsetQueue,
    pub context: &'a RenderContext<'a>,
    /// The vibrato in this chunk, once the waveguides have asked for it.
    pub swing: Option<f32>,
}

impl VoiceDriver for Driver<'_> {
    fn controls(&mut self, voices: &[VoiceId], lane_controls: &mut [VoiceControls]) -> Change {
        let (mut most, swing) = (Change::Nothing, self.swing());
        for (id, controls) in voices.iter().zip(lane_controls) {
            if let Some(voice) = &mut self.slots[*id] {
                let mut change;
                (*controls, change) = voice.controls(self.context, swing);
                // A voiced note's resonators learn of the vibrato only through its controls.
                if self.modal.follow(*id, controls) && change == Change::Pitch {
                    change = Change::Anything;
                }
                most = most.max(change);
            }
        }
        most
    }

    fn swing(&mut self) -> f32 {
        let RenderContext { patch, vibrato, .. } = self.context;
        *(self.swing).get_or_insert_with(|| patch[Param::VibratoDepth] / 100.0 * vibrato.sine())
    }

    fn bow(&mut self, voice: VoiceId, controls: &mut VoiceControls) -> (Bowing, Noise) {
        let Some(voice) = &mut self.slots[voice] else {
            return (Bowing::default(), Noise::new(0));
        };
        let (mut stroke, effort) = voice.draw_bow(self.context, controls);
        let (tone_db, gain) = self
            .modal
            .bowed_tone(controls.key + self.context.transposition, effort);
        stroke.tone_db = std::array::from_fn(|shelf| stroke.tone_db[shelf] + tone_db[shelf]);
        controls.gain *= gain;
        (stroke, voice.onset().excitation.noise)
    }

    fn drive(&mut self, voice: VoiceId, strings: &[StringNow], force: &mut [Chunk]) -> bool {
        if self.queue.holds(voice) {
            return true;
        }
        if let Some(more) = self.modal.drive(voice, force) {
            return more;
        }
        let voice = self.slots[voice].as_mut();
        voice.is_some_and(|voice| voice.drive(self.context, strings, force))
    }
}
