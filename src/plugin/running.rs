//! An active plugin: the engine, fed with the host's blocks.

use nice_plug::prelude::AudioIOLayout;

use super::buffers::Buffers;
use super::message::{Message, Report};
use crate::engine::Engine;
use crate::link::{AudioLink, Slot, WipeFilter};
use crate::params::Mode;
use crate::performance::{Event, Expression, Transport};

/// The most frames rendered at a time.
const SPAN_FRAMES: usize = 512;

/// How a block has left the plugin.
#[derive(Clone, Copy)]
pub struct Outcome {
    /// Nothing sounds, and no editor waits for pictures.
    pub may_sleep: bool,
    pub has_moved_parameter: bool,
}

/// Made at activation, and then used by the audio thread alone.
pub struct Running {
    pub engine: Engine,
    /// The queue is empty between blocks.
    wipes: WipeFilter<Message<'static>>,
    /// These two are the layout that the host has agreed to, whatever it then hands over.
    has_mono_input: bool,
    has_mono_output: bool,
    /// These two are what the engine was last told.
    is_mono: bool,
    is_bypassed: bool,
    /// The engine works on this left and right side, and never on the host's memory.
    sides: [[f32; SPAN_FRAMES]; 2],
}

impl Running {
    pub fn new(engine: Engine, layout: &AudioIOLayout) -> Self {
        let is_mono = |channels: Option<_>| channels.map(u32::from) == Some(1);
        Self {
            engine,
            wipes: WipeFilter::new(),
            has_mono_input: is_mono(layout.main_input_channels),
            has_mono_output: is_mono(layout.main_output_channels),
            is_mono: false,
            is_bypassed: false,
            sides: [[0.0; SPAN_FRAMES]; 2],
        }
    }
}

/// One block, played from its first frame to its last, with each message at its own frame.
pub struct Block<'a, R> {
    running: &'a mut Running,
    link: &'a mut AudioLink,
    buffers: Buffers<'a>,
    report: R,
    /// The frames rendered so far.
    done: usize,
    has_moved_parameter: bool,
}

impl<'a, R: FnMut(usize, Report)> Block<'a, R> {
    pub fn begin(
        running: &'a mut Running,
        link: &'a mut AudioLink,
        mut buffers: Buffers<'a>,
        clock: Option<Transport>,
        report: R,
    ) -> Self {
        if running.has_mono_input {
            buffers.keep_one_input();
        }
        let is_mono = running.has_mono_output || buffers.has_one_output();
        if buffers.frames() > 0 && is_mono != running.is_mono {
            running.is_mono = is_mono;
            running.engine.set_mono(is_mono);
        }
        let mut block = Self {
            running,
            link,
            buffers,
            report,
            done: 0,
            has_moved_parameter: false,
        };
        block.follow_parameters();
        block.link.follow_master(&mut block.running.engine);
        block.running.engine.set_transport(clock);
        block.link.play_editor_events(&mut block.running.engine);
        // The notes that a reset has cut are ended before the block's own can be taken for them.
        block.report_news();
        block
    }

    /// A message that is dated before the last one acts with it, and one that is dated past the
    /// block acts at its last frame.
    pub fn take(&mut self, frame: usize, message: Message) {
        self.render_until(frame.min(self.last_frame()));
        let Some(message) = message.parsed() else {
            return;
        };
        if self.running.wipes.is_full() {
            self.act_on_waiting();
        }
        if let Some(message) = self.running.wipes.pass(message, message.zero()) {
            self.act_on(message);
        }
    }

    fn act_on_waiting(&mut self) {
        while let Some(message) = self.running.wipes.pop() {
            self.act_on(message);
        }
    }

    fn act_on(&mut self, message: Message) {
        match message {
            Message::Play(event) => self.play(event),
            Message::Program(number) => {
                self.follow_parameters();
                self.link.choose_program(number);
            }
            Message::ModulateNotes(notes, param, normalized) => {
                let own = normalized - self.link.params.modulation(Slot::Sound(param));
                self.play(Event::Expression(notes, Expression::Offset(param, own)));
            }
            Message::Clock(clock) => self.running.engine.set_transport(clock),
            _ => message.store(&self.link.params),
        }
    }

    pub fn finish(mut self) -> Outcome {
        self.render_until(self.buffers.frames());
        self.act_on_waiting();
        self.apply_midi_learn();
        self.follow_parameters();
        Outcome {
            may_sleep: !self.running.engine.is_sounding() && !self.link.is_editor_open(),
            has_moved_parameter: self.has_moved_parameter,
        }
    }

    fn apply_midi_learn(&mut self) {
        let (frame, report) = (self.done.min(self.last_frame()), &mut self.report);
        (self.link).apply_midi_learn(&mut self.running.engine, |slot, normalized| {
            report(frame, Report::Setting(slot, normalized));
        });
    }

    fn play(&mut self, event: Event) {
        if self.link.keeps(event) {
            return;
        }
        // A note is struck with the program and the learnt controllers that came before it.
        if let Event::NoteOn { .. } = event {
            self.apply_midi_learn();
        }
        self.follow_parameters();
        self.running.engine.handle(event);
        self.report_news();
    }

    fn last_frame(&self) -> usize {
        self.buffers.frames().saturating_sub(1)
    }

    fn follow_parameters(&mut self) {
        let running = &mut *self.running;
        self.has_moved_parameter |= self.link.update_settings(&mut running.engine);
        if running.is_bypassed != self.link.params.is_bypassed() {
            running.is_bypassed = !running.is_bypassed;
            running.engine.set_bypass(running.is_bypassed);
        }
    }

    fn render_until(&mut self, end: usize) {
        if end <= self.done {
            return;
        }
        self.act_on_waiting();
        self.apply_midi_learn();
        self.follow_parameters();
        let running = &mut *self.running;
        for start in (self.done..end).step_by(SPAN_FRAMES) {
            let frames = SPAN_FRAMES.min(end - start);
            let [left, right] = running.sides.each_mut().map(|side| &mut side[..frames]);
            if self.link.params.mode() == Mode::Effect {
                self.buffers.read(start, [left, right]);
            }
            self.link.render(&mut running.engine, left, right);
            if running.is_mono {
                for (left, right) in left.iter_mut().zip(&mut *right) {
                    *left = 0.5 * *left + 0.5 * *right;
                    *right = *left;
                }
            }
            self.buffers.write(start, [left, right]);
        }
        self.done = end;
        self.report_news();
    }

    /// Tells the host of the notes that have ended, and of the parameters that MIDI has set.
    fn report_news(&mut self) {
        let frame = self.done.min(self.last_frame());
        while let Some(note) = self.running.engine.pop_ended() {
            (self.report)(frame, Report::NoteEnd(note));
        }
        while let Some((param, value)) = self.running.engine.pop_setting() {
            let (slot, normalized) = (Slot::Sound(param), param.spec().normalize(value));
            self.link.params.set_normalized(slot, normalized);
            (self.report)(frame, Report::Setting(slot, normalized));
        }
    }
}
