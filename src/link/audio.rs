//! The audio thread's end of the link. Nothing here allocates or waits.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use super::audition::Audition;
use super::courier::Score;
use super::master::Master;
use super::programs::{Choice, Program};
use super::remote::{Order, Remote};
use super::{HostParams, Learnt, Signals, Slot};
use crate::engine::Engine;
use crate::patch::Param;
use crate::performance::{Event, Note, NoteFilter, View};

const PICTURES_PER_SECOND: f32 = 60.0;
/// The frames rendered at a time while the editor listens.
const TAP_FRAMES: usize = 512;

/// Under MPE this controller belongs to single notes on these channels, and is never a learnt one.
const SLIDE: u8 = 74;
const MEMBERS: std::ops::Range<u8> = 1..15;

/// The display work since the last picture.
#[derive(Default)]
pub(super) struct Picture {
    frames: usize,
    has_signal: bool,
    shown: View,
}

/// Keeps an engine up to date with the host and the editor, and the editor with the engine.
pub struct AudioLink {
    pub params: Arc<HostParams>,
    pub(super) signals: Arc<Signals>,
    pub(super) score: triple_buffer::Output<Score>,
    pub(super) events: rtrb::Consumer<Event>,
    pub(super) heard: rtrb::Producer<f32>,
    pub(super) view: triple_buffer::Input<View>,
    pub(super) master: Master,
    pub(super) audition: Audition,
    pub(super) remote: Remote,
    pub(super) picture: Picture,
}

impl AudioLink {
    /// Makes an engine with the present parameters and score. This alone allocates.
    pub fn new_engine(&mut self, rate: f32) -> Engine {
        let mode = self.params.mode();
        let mut engine = Engine::new(mode, rate, &self.params.patch());
        // The patch lacks the host's modulation.
        mode.params()
            .for_each(|param| self.params.changes.mark(param));
        self.score.update();
        self.apply_score(&mut engine);
        self.signals.rate.store(rate, Ordering::Relaxed);
        engine
    }

    /// Gives the engine the parameters and the score that have changed. Returns whether a
    /// parameter was among them.
    pub fn update_settings(&mut self, engine: &mut Engine) -> bool {
        let mut has_moved = false;
        self.params.changes.take(|param| {
            engine.set(param, self.params.modulated(param));
            has_moved = true;
        });
        if self.score.update() {
            self.apply_score(engine);
        }
        has_moved
    }

    fn choice(&self) -> Choice {
        Choice(self.params.choice.load(Ordering::Relaxed))
    }

    /// A program change stands in for the score until that has caught up with it.
    fn apply_score(&self, engine: &mut Engine) {
        let (score, choice) = (self.score.output_buffer(), self.choice());
        match choice
            .among(&score.programs)
            .filter(|_| choice != score.choice)
        {
            Some(program) => score.apply_program(program, engine),
            None => score.apply(engine),
        }
    }

    /// Is told of each event. Returns whether it is a learnt controller's, and not for the engine.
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
            && MEMBERS.contains(&channel)
            && self.params.modulated(Param::Mpe) > 0.0;
        let mut learnt = self.score.output_buffer().learnt.iter();
        let is_wanted =
            self.signals.is_learning.load(Ordering::Relaxed) || learnt.any(|it| it.1 == number);
        let is_kept = is_wanted && Learnt::can_take(number) && !is_slide;
        self.remote.hear((channel, number, value), is_kept);
        is_kept
    }

    pub fn choose_program(&mut self, number: u8) {
        self.remote.choose(number);
    }

    /// Acts on the learnt controllers and the program change of the frame that is over. `moved` is
    /// given each knob that this moves, with its travel.
    #[inline]
    pub fn obey_remote(&mut self, engine: &mut Engine, mut moved: impl FnMut(Slot, f32)) {
        let (params, score, choice) = (&self.params, self.score.output_buffer(), self.choice());
        self.remote.take(|order| match order {
            Order::Program(number) => {
                let choice = choice.next(number);
                if let Some(program) = choice.among(&score.programs) {
                    params.choice.store(choice.0, Ordering::Relaxed);
                    params.take_values(&program.preset, &mut moved);
                    score.apply_program(program, engine);
                    params.repaint.request_repaint();
                }
            }
            Order::Turn(number, _) if self.signals.is_learning.load(Ordering::Relaxed) => {
                self.signals
                    .moved_controller
                    .store(number, Ordering::Relaxed);
                params.repaint.request_repaint();
            }
            Order::Turn(number, travel) => {
                let is_turned = |it: &(Param, u8)| it.1 == number && it.0.is_in(params.mode());
                for slot in score
                    .learnt
                    .iter()
                    .filter(is_turned)
                    .map(|it| Slot::Sound(it.0))
                {
                    params.set_travel(slot, travel);
                    moved(slot, params.travel(slot));
                }
            }
            Order::Pass(event) => engine.handle(event),
        });
    }

    /// Gives the engine an MTS-ESP master's present tuning, or takes it away.
    pub fn follow_master(&mut self, engine: &mut Engine) {
        let is_wanted = self.params.modulated(Param::MtsEsp) > 0.0;
        let pitches = is_wanted.then(|| self.master.pitches()).flatten();
        engine.set_absolute_pitches(pitches);
        if self.signals.has_master.load(Ordering::Relaxed) != pitches.is_some() {
            (self.signals.has_master).store(pitches.is_some(), Ordering::Relaxed);
            self.params.repaint.request_repaint();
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
            engine.handle(Event::NoteOff(NoteFilter {
                channel: Some(Note::EDITOR_CHANNEL),
                ..NoteFilter::default()
            }));
        }
    }

    pub fn is_editor_open(&self) -> bool {
        self.signals.open.load(Ordering::Relaxed)
    }

    /// Runs the engine, and feeds the editor if it is open.
    #[inline]
    pub fn render(&mut self, engine: &mut Engine, left: &mut [f32], right: &mut [f32]) {
        if self.is_editor_open() {
            self.render_watched(engine, left, right);
        } else {
            engine.process(left, right);
            self.audition.add_to(left, right);
        }
    }

    #[inline(never)]
    fn render_watched(&mut self, engine: &mut Engine, left: &mut [f32], right: &mut [f32]) {
        let rate = self.signals.rate.load(Ordering::Relaxed);
        let period = ((rate / PICTURES_PER_SECOND) as usize).max(1);
        let mut heard = [0.0; TAP_FRAMES];
        for (left, right) in left
            .chunks_mut(TAP_FRAMES)
            .zip(right.chunks_mut(TAP_FRAMES))
        {
            let heard = &mut heard[..left.len()];
            engine.process_tapped(left, right, heard);
            self.audition.add_to(left, right);
            self.picture.frames += left.len();
            let peaks = [peak(left), peak(right)];
            for (highest, peak) in self.signals.peaks.iter().zip(peaks) {
                highest.fetch_max(peak, Ordering::Relaxed);
            }
            self.picture.has_signal |= peaks != [0.0; 2] || peak(heard) > 0.0;
            // An editor that has stopped reading misses the rest.
            let _ = self.heard.push_partial_slice(heard);
        }
        if self.picture.frames >= period {
            self.picture.frames %= period;
            self.show(engine);
        }
    }

    /// Sends the editor a picture of the engine, unless it would look like the last one.
    pub fn show(&mut self, engine: &mut Engine) {
        let view = self.view.input_buffer_mut();
        engine.fill_view(view);
        if view.limiting {
            self.signals.limited.store(true, Ordering::Relaxed);
        }
        let has_changed = *view != self.picture.shown;
        if has_changed {
            self.picture.shown.clone_from(view);
            self.view.publish();
        }
        let has_signal = std::mem::take(&mut self.picture.has_signal);
        self.params
            .repaint
            .request_repaint_with(has_changed || has_signal);
    }
}

impl Score {
    fn apply(&self, engine: &mut Engine) {
        engine.set_steps(&self.steps);
        engine.set_pitches(&self.pitches);
        engine.set_voicing(self.chart.as_ref());
        engine.set_drawing(&self.drawing);
    }

    fn apply_program(&self, program: &Program, engine: &mut Engine) {
        engine.set_steps(&program.preset.steps);
        engine.set_pitches(program.pitches.as_ref().unwrap_or(&self.own_pitches));
        engine.set_voicing(program.chart.as_ref());
        engine.set_drawing(&program.preset.drawing);
    }
}

fn peak(samples: &[f32]) -> f32 {
    samples.iter().fold(0.0, |peak, x| x.abs().max(peak))
}
