//! The voices as the editor shows them.

use super::VoicePool;
use crate::performance::{StringView, VIEWED_STRINGS, View};

impl VoicePool {
    pub fn fill_view(&mut self, view: &mut View) {
        for &id in self.order.iter().rev() {
            let Some(voice) = self.slots[id].as_ref().filter(|voice| voice.is_live()) else {
                continue;
            };
            let (key, level) = (usize::from(voice.note().key), self.waveguides.level(id));
            view.keys_held[key] |= voice.is_held();
            view.key_levels[key] = view.key_levels[key].max(level);
            if view.voices < VIEWED_STRINGS && voice.has_sounded() && !voice.is_extra() {
                view.strings[view.voices] = Some(StringView {
                    serial: voice.serial(),
                    key: voice.note().key,
                    pitch: voice.pitch(),
                    held: voice.is_held(),
                    fingering: voice.technique().fingering,
                    level,
                    shape: self
                        .modal
                        .shape(id)
                        .unwrap_or_else(|| self.waveguides.shape(id)),
                    slips: self.waveguides.slips(id),
                });
            }
            view.voices += usize::from(!voice.is_extra());
        }
        view.strings.sort_unstable_by_key(|string| {
            string.map_or((u8::MAX, 0), |string| (string.key, string.serial))
        });
    }
}
