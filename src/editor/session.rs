//! What every control and picture works with: the sound as it is now, and the ways to change it.

use std::sync::Arc;

use egui::{Context, Painter, Response, Ui};
use nice_plug::context::gui::GuiContext;
use parking_lot::Mutex;

use super::gestures::Gestures;
use super::live::Live;
use super::{labels, theme};
use crate::link::{EditorLink, HostParams};
use crate::patch::{KeyPitches, Mode, Param, Patch, Steps, Tuning, Voicing, pitch_to_hertz};
use crate::performance::{Event, Note};

/// Notches of the wheel and presses of an arrow key that follow within this time are one edit.
const NUDGE_SECONDS: f64 = 0.4;

/// Lasts from the opening of the window to its closing.
pub struct Session {
    pub params: Arc<HostParams>,
    pub mode: Mode,
    pub patch: Patch,
    pub steps: Steps,
    pub tuning: Tuning,
    pub pitches: KeyPitches,
    pub voicing: Option<Voicing>,
    pub live: Live,
    /// The name of what the pointer is on, and a line about it.
    pub help: Option<(String, String)>,
    /// An error, shown until it is dismissed.
    pub notice: Option<String>,
    link: Arc<Mutex<EditorLink>>,
    gestures: Gestures,
    /// The note under the pointer, and the last time that it was.
    held: Option<(Note, f64)>,
    now: f64,
}

impl Session {
    pub fn new(link: Arc<Mutex<EditorLink>>, gui: GuiContext) -> Self {
        link.lock().set_open(true);
        let params = link.lock().params.clone();
        Self {
            mode: params.mode(),
            patch: params.patch(),
            steps: Steps::default(),
            tuning: Tuning::default(),
            pitches: KeyPitches::default(),
            voicing: None,
            live: Live::default(),
            help: None,
            notice: None,
            link,
            gestures: Gestures::new(params.clone(), gui),
            params,
            held: None,
            now: 0.0,
        }
    }

    pub fn begin_frame(&mut self, ctx: &Context) {
        self.now = ctx.input(|input| input.time);
        self.help = None;
        self.patch = self.gestures.patch();
        if self.mode == Mode::Effect {
            // The effect is the resonator, and has no switch for it.
            self.patch.set(Param::ResOn, 1.0);
        }
        self.params.read_saved(|saved| {
            self.steps = saved.steps;
            self.voicing.clone_from(&saved.voicing);
            if self.tuning != saved.tuning {
                self.tuning = saved.tuning.clone();
                self.pitches = saved.tuning.pitches();
            }
        });
        self.live.update(ctx, &mut self.link.lock());
    }

    /// Lets go of whatever no control has held on to in this frame, even if the control is gone.
    pub fn end_frame(&mut self, ctx: &Context) {
        if let Some(until) = self.gestures.expire(self.now)
            && until > self.now
        {
            ctx.request_repaint_after_secs((until - self.now) as f32 + 0.05);
        }
        if let Some((note, _)) = self.held.take_if(|(_, at)| *at < self.now) {
            self.send(Event::NoteOff(note.into()));
        }
        // Controls drawn before an edit have yet to show it, and a release has yet to be noticed.
        let is_released = self.held.is_some() && !ctx.input(|input| input.pointer.any_down());
        if is_released || ctx.input(|input| !input.events.is_empty()) {
            ctx.request_repaint();
        }
    }

    /// One step of an edit that lasts for as long as this is called in every frame.
    pub fn drag(&mut self, param: Param, value: f32) {
        self.edit(param, value, self.now);
    }

    /// One step of an edit that ends after a pause.
    pub fn nudge(&mut self, param: Param, value: f32) {
        self.edit(param, value, self.now + NUDGE_SECONDS);
    }

    /// A whole edit.
    pub fn set(&mut self, param: Param, value: f32) {
        self.gestures.end();
        self.drag(param, value);
        self.gestures.end();
    }

    fn edit(&mut self, param: Param, value: f32, until: f64) {
        let value = param.spec().clamp(value);
        if value == self.patch[param] {
            self.gestures.prolong(param, until);
        } else {
            self.patch.set(param, value);
            self.gestures.send(param, value, until);
        }
    }

    pub fn set_steps(&mut self, steps: Steps) {
        if self.steps != steps {
            self.steps = steps;
            self.params.edit_saved(|saved| saved.steps = steps);
        }
    }

    pub fn set_tuning(&mut self, tuning: Tuning) {
        self.params
            .edit_saved(|saved| saved.tuning = tuning.clone());
        self.pitches = tuning.pitches();
        self.tuning = tuning;
    }

    pub fn set_voicing(&mut self, voicing: Option<Voicing>) {
        self.params
            .edit_saved(|saved| saved.voicing.clone_from(&voicing));
        self.voicing = voicing;
    }

    /// What is missing for a parameter to be heard, if anything is.
    pub fn needs(&self, param: Param) -> Option<&'static str> {
        labels::needs(param, &self.patch, self.voicing.is_some())
    }

    pub fn help_on(&self, param: Param) -> String {
        labels::help(param, &self.patch, self.voicing.is_some())
    }

    pub fn send(&mut self, event: Event) {
        self.link.lock().send(event);
    }

    /// Plays a note for as long as this is called in every frame. The next note starts before
    /// the last one ends, so that Legato slides.
    pub fn hold(&mut self, note: Note, velocity: f32) {
        let last = self.held.replace((note, self.now)).map(|(last, _)| last);
        if last != Some(note) {
            self.send(Event::NoteOn { note, velocity });
            if let Some(last) = last {
                self.send(Event::NoteOff(last.into()));
            }
        }
    }

    /// A key's frequency under the tuning, or its usual one if the tuning leaves it out.
    pub fn key_hertz(&self, key: u8) -> f32 {
        let pitch = self.pitches.get(key).unwrap_or(key.into());
        pitch_to_hertz(pitch, self.patch[Param::Tune].into()) as f32
    }

    /// Offers a line of help. What the pointer is on comes before what has the focus.
    pub fn explain(&mut self, response: &Response, name: &str, help: &str) {
        let is_pointed_at = response.hovered() || response.dragged();
        if is_pointed_at || (response.has_focus() && self.help.is_none()) {
            self.help = Some((name.to_owned(), help.to_owned()));
        }
    }

    /// A painter that is dimmed if the parameter does not apply.
    pub fn painter_for(&self, ui: &Ui, param: Param) -> Painter {
        let mut painter = ui.painter().clone();
        if self.needs(param).is_some() {
            painter.multiply_opacity(theme::DIMMED);
        }
        painter
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        self.link.lock().set_open(false);
    }
}
