//! The audio thread's end of the link. Nothing here allocates or waits.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use super::audio_state::AudioState;
use super::audition::Audition;
use super::master::Master;
use super::midi_learn::{Command, MidiLearnBuffer, coarse_of};
use super::monitor::Monitor;
use super::signals::Signals;
use super::tap::TapInput;
use super::{HostParams, Learnt, Slot};
use crate::engine::Engine;
use crate::params::Param;
use crate::performance::controller::SLIDE;
use crate::performance::{Event, Note, NoteFilter};

/// The frames rendered at a time while the editor listens.
const TAP_FRAMES: usize = 512;

/// Under MPE the slide belongs to single notes on these channels, and there it is never a learnt controller.
const MEMBER_CHANNELS: std::ops::Range<u8> = 1..15;

/// Keeps an engine up to date with the host and the editor, and the editor with the engine.
pub struct AudioLink {
    pub params: Arc<HostParams>,
    pub(super) signals: Arc<Signals>,
    pub(super) state: triple_buffer::Output<AudioState>,
    pub(super) events: rtrb::Consumer<Event>,
    pub(super) master: Master,
    pub(super) audition: Audition,
    pub(super) midi_learn: MidiLearnBuffer,
    pub(super) monitor: Monitor,
    pub(super) tap: TapInput,
}

impl AudioLink {
    /// Makes an engine with the present parameters and tables. No other method here allocates.
    pub fn new_engine(&mut self, rate: f32) -> Engine {
        let mut engine = Engine::new(self.params.mode(), rate, &self.params.patch());
        // The patch lacks the host's modulation, so the first block sets every value again.
        self.params.mark_all_changed();
        self.state.update();
        self.apply_state(&mut engine);
        self.signals.rate.store(rate, Ordering::Relaxed);
        engine
    }

    /// Gives the engine the parameters and the tables that have changed. Returns whether a parameter was
    /// among them.
    pub fn update_settings(&mut self, engine: &mut Engine) -> bool {
        let mut has_moved = false;
        self.params.take_changes(|param| {
            // Asked for each value, as another thread may announce a preset and set this one just now.
            if self.params.take_announcement() {
                engine.change_preset();
            }
            engine.set(param, self.params.modulated(param));
            has_moved = true;
        });
        if self.state.update() {
            self.apply_state(engine);
        }
        has_moved
    }

    fn apply_state(&self, engine: &mut Engine) {
        let state = self.state.output_buffer();
        state.apply(self.params.last_program_change(), engine);
    }

    /// Call this with every event. Returns whether it is a learnt controller's, which waits here
    /// for [`AudioLink::apply_midi_learn`] and is not for the engine.
    #[inline]
    pub fn keeps(&mut self, event: Event) -> bool {
        let Event::Controller {
            channel,
            number,
            value,
        } = event
        else {
            return false;
        };
        let is_slide = number == SLIDE
            && MEMBER_CHANNELS.contains(&channel)
            && self.params.modulated(Param::Mpe) > 0.0;
        let is_learning = self.signals.is_learning.load(Ordering::Relaxed);
        let is_learnt = |number| {
            self.state
                .output_buffer()
                .learnt
                .params_of(number)
                .next()
                .is_some()
        };
        if let Some(coarse) = coarse_of(number) {
            // While learning, only the order of the messages tells a low byte from another knob.
            let is_low_byte = if is_learning {
                self.midi_learn.last_kept() == Some(coarse)
            } else {
                is_learnt(coarse) && !is_learnt(number)
            };
            if is_low_byte {
                self.midi_learn.hear_low_byte(coarse, value);
                return true;
            }
        }
        let is_wanted = is_learning || is_learnt(number);
        let is_kept = is_wanted && Learnt::can_take(number) && !is_slide;
        if is_kept {
            self.midi_learn.keep(number, value);
        }
        is_kept
    }

    /// Keeps a program change until [`AudioLink::apply_midi_learn`].
    pub fn choose_program(&mut self, number: u8) {
        self.midi_learn.choose(number);
    }

    /// Acts on the learnt controllers and the program change of the frame that is over. `moved` is
    /// given each knob that this moves, with its normalized value.
    #[inline]
    pub fn apply_midi_learn(&mut self, engine: &mut Engine, mut moved: impl FnMut(Slot, f32)) {
        let (params, state, signals) = (&self.params, self.state.output_buffer(), &self.signals);
        params.take_unreported(|param| {
            moved(Slot::Sound(param), params.normalized(Slot::Sound(param)))
        });
        self.midi_learn.take(|command| match command {
            Command::Program(number) => {
                let change = params.last_program_change().next(number);
                if let Some(program) = change.among(&state.programs) {
                    params.note_program_change(change);
                    params.take_values(&program.preset, |param| {
                        moved(Slot::Sound(param), params.normalized(Slot::Sound(param)))
                    });
                    state.apply_program(program, engine);
                    params.request_repaint();
                }
            }
            Command::Turn { number, .. } if signals.is_learning.load(Ordering::Relaxed) => {
                signals.moved_controller.store(number, Ordering::Relaxed);
                params.request_repaint();
            }
            Command::Turn { number, normalized } => {
                let turned = state.learnt.params_of(number);
                for (param, assignment) in turned.filter(|it| it.0.is_in(params.mode())) {
                    let slot = Slot::Sound(param);
                    params.set_normalized(slot, assignment.apply(normalized));
                    moved(slot, params.normalized(slot));
                }
            }
        });
    }

    /// Gives the engine an MTS-ESP master's present tuning, or takes it away.
    pub fn follow_master(&mut self, engine: &mut Engine) {
        let is_wanted = self.params.modulated(Param::MtsEsp) > 0.0;
        let pitches = is_wanted.then(|| self.master.pitches()).flatten();
        engine.set_absolute_pitches(pitches);
        if self.signals.has_master.load(Ordering::Relaxed) != pitches.is_some() {
            (self.signals.has_master).store(pitches.is_some(), Ordering::Relaxed);
            self.params.request_repaint();
        }
    }

    /// Gives the engine what was played in the editor.
    pub fn play_editor_events(&mut self, engine: &mut Engine) {
        // Read first, so that the release follows every note that was queued before it.
        let release = &self.signals.release_notes;
        let release = release.load(Ordering::Relaxed) && release.swap(false, Ordering::Acquire);
        while let Ok(event) = self.events.pop() {
            engine.handle(event);
        }
        if release {
            engine.handle(Event::NoteOff(
                NoteFilter {
                    channel: Some(Note::EDITOR_CHANNEL),
                    ..NoteFilter::default()
                },
                0.0,
            ));
        }
    }

    pub fn is_editor_open(&self) -> bool {
        self.signals.open.load(Ordering::Relaxed)
    }

    /// Runs the engine, and feeds the editor if it is open.
    #[inline]
    pub fn render(&mut self, engine: &mut Engine, left: &mut [f32], right: &mut [f32]) {
        self.tap.offer(left, right);
        if self.is_editor_open() {
            self.render_watched(engine, left, right);
        } else {
            engine.process(left, right);
            self.audition.add_to(left, right);
        }
    }

    #[inline(never)]
    fn render_watched(&mut self, engine: &mut Engine, left: &mut [f32], right: &mut [f32]) {
        let mut heard = [0.0; TAP_FRAMES];
        for (left, right) in left
            .chunks_mut(TAP_FRAMES)
            .zip(right.chunks_mut(TAP_FRAMES))
        {
            let heard = &mut heard[..left.len()];
            engine.process_tapped(left, right, heard);
            self.audition.add_to(left, right);
            self.monitor.listen(left, right, heard);
        }
        self.monitor.show_if_due(engine);
    }

    /// Sends the editor a picture of the engine, unless it would look like the last one.
    pub fn show(&mut self, engine: &mut Engine) {
        self.monitor.show(engine);
    }
}
