//! Sends what the project stores to the audio thread, which must never free anything.

use std::sync::Arc;

use triple_buffer::{Input, Output};

use super::audio_state::AudioState;
use super::programs::{ProgramChange, Programs};
use super::saved::Saved;
use crate::sound::Handle;

/// Used under a lock by the editor and the host's main thread, and never by the audio thread.
pub struct StatePublisher {
    saved: Saved,
    state: AudioState,
    input: Input<AudioState>,
    /// Every table that the engine or the buffer may still hold. As each is held here too, the audio
    /// thread never lets go of the last handle.
    lent: Vec<Handle>,
}

impl StatePublisher {
    pub fn new() -> (Self, Output<AudioState>) {
        let (saved, state, lent) = Default::default();
        let (input, output) = triple_buffer::triple_buffer(&state);
        (
            Self {
                saved,
                state,
                input,
                lent,
            },
            output,
        )
    }

    pub fn saved(&self) -> &Saved {
        &self.saved
    }

    /// Changes what is stored and sends it on. Returns whether anything but the window's size has
    /// changed.
    pub fn edit(&mut self, edit: impl FnOnce(&mut Saved)) -> bool {
        let mut before = self.saved.clone();
        edit(&mut self.saved);
        before.zoom = self.saved.zoom;
        if self.saved.side.sound != before.side.sound {
            let mut tables = self.saved.side.sound.tables();
            let (now, then) = (&self.saved.side.sound, &before.side.sound);
            if (&now.voicing, &now.second_voicing) == (&then.voicing, &then.second_voicing) {
                // The engine knows a voicing that it already has by its handle.
                tables.key_table = self.state.tables.key_table.take();
            }
            self.lend(tables.handles());
            self.state.tables = tables;
        }
        let has_changed = self.saved != before;
        if has_changed {
            self.send();
        }
        has_changed
    }

    pub fn programs(&self) -> &Programs {
        &self.state.programs
    }

    /// Replaces the presets that program changes choose from.
    pub fn stock(&mut self, programs: Programs) {
        self.lend(programs.iter().flatten().flat_map(|it| it.tables.handles()));
        self.state.programs = programs;
        self.send();
    }

    /// Takes in the last program change, which the audio thread has made already.
    pub fn catch_up(&mut self, change: ProgramChange) {
        if std::mem::replace(&mut self.state.program_change, change) != change {
            let programs = self.state.programs.clone();
            let chosen = change.among(&programs);
            if !self.edit(|saved| chosen.iter().for_each(|it| saved.side.load(&it.preset))) {
                self.send();
            }
        }
    }

    fn lend(&mut self, handles: impl Iterator<Item = Handle>) {
        for handle in handles {
            if !self.lent.iter().any(|it| Arc::ptr_eq(it, &handle)) {
                self.lent.push(handle);
            }
        }
    }

    fn send(&mut self) {
        self.state.learnt = self.saved.learnt;
        self.state.fallback_pitches = self.saved.side.own_tuning.pitches();
        self.input.write(self.state.clone());
        self.lent.retain(|handle| Arc::strong_count(handle) > 1);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::presets::Voicing;
    use crate::sound::voicing::KeyTable;

    #[test]
    fn the_audio_thread_never_holds_the_last_handle_and_old_key_tables_are_freed() {
        let (mut publisher, mut output) = StatePublisher::new();
        let mut playing: Option<Arc<KeyTable>> = None;
        for round in 0..40 {
            let text = format!("note {} 88 0\np 1 5 0 0 0 10", 40 + round);
            assert!(
                publisher.edit(|saved| saved.side.sound.voicing = Voicing::from_text("", &text))
            );
            // The audio thread takes only some, and the buffer has long moved on by the next.
            if round % 7 == 0 {
                let next = output.read().tables.key_table.clone();
                assert!(next.is_some());
                assert!(playing.iter().all(|last| Arc::strong_count(last) > 1));
                playing = next;
            }
            assert!(publisher.lent.len() <= 4, "{}", publisher.lent.len());
        }
        assert!(!publisher.edit(|saved| saved.zoom = 2.0));
    }
}
