//! How the voices hold and drive the bank's strings in one chunk.

use super::bank::{Bowing, Change, Hands, Pose, StringNow, VoiceId};
use super::voice::{Moment, Voice};
use super::voiced::{Queue, Voiced};
use crate::dsp::Chunk;
use crate::dsp::noise::Noise;
use crate::patch::Param;

pub struct Playing<'a> {
    pub slots: &'a mut [Option<Voice>],
    pub voiced: &'a mut Voiced,
    pub queue: &'a Queue,
    pub moment: &'a Moment<'a>,
    /// The vibrato in this chunk, once the bank has asked for it.
    pub swing: Option<f32>,
}

impl Hands for Playing<'_> {
    fn pose(&mut self, voices: &[VoiceId], poses: &mut [Pose]) -> Change {
        let (mut most, swing) = (Change::Nothing, self.swing());
        for (id, pose) in voices.iter().zip(poses) {
            if let Some(voice) = &mut self.slots[*id] {
                let mut change;
                (*pose, change) = voice.pose(self.moment, swing);
                // A voiced note's resonators learn of the vibrato only through its poses.
                if self.voiced.follow(*id, pose) && change == Change::Pitch {
                    change = Change::Anything;
                }
                most = most.max(change);
            }
        }
        most
    }

    fn swing(&mut self) -> f32 {
        let Moment { patch, vibrato, .. } = self.moment;
        *(self.swing).get_or_insert_with(|| patch[Param::VibratoDepth] / 100.0 * vibrato.sine())
    }

    fn bow(&mut self, voice: VoiceId, pose: &mut Pose) -> (Bowing, Noise) {
        let Some(voice) = &mut self.slots[voice] else {
            return (Bowing::default(), Noise::new(0));
        };
        let (mut stroke, effort) = voice.draw_bow(self.moment, pose);
        let (tone_db, gain) = self
            .voiced
            .bowed_tone(pose.key + self.moment.transposition, effort);
        stroke.tone_db = std::array::from_fn(|shelf| stroke.tone_db[shelf] + tone_db[shelf]);
        pose.gain *= gain;
        (stroke, voice.blow().strike.noise)
    }

    fn drive(&mut self, voice: VoiceId, strings: &[StringNow], force: &mut [Chunk]) -> bool {
        if self.queue.holds(voice) {
            return true;
        }
        if let Some(more) = self.voiced.drive(voice, force) {
            return more;
        }
        let voice = self.slots[voice].as_mut();
        voice.is_some_and(|voice| voice.drive(self.moment, strings, force))
    }
}
