//! What every control and picture works with: the sound as it is now, and the ways to change it.

mod editing;
mod gestures;
mod history;
mod live;
mod reading;
mod routing;

use std::sync::Arc;

use egui::{Context, Painter, Response, Ui};
use nice_plug::context::gui::GuiContext;
use parking_lot::Mutex;

use self::gestures::Gestures;
pub use self::history::{Histories, Way};
use self::live::Live;
use super::{labels, theme};
use crate::link::{Assignment, EditorLink, HostParams, Saved, Tap};
use crate::params::{Mode, Param, Patch};
use crate::performance::{Event, Intonation, Note, Retuning};
use crate::presets::Preset;

/// Lasts from the opening of the window to its closing.
pub struct Session {
    params: Arc<HostParams>,
    mode: Mode,
    patch: Patch,
    saved: Saved,
    intonation: Intonation,
    origin: Preset,
    live: Live,
    help: Option<(String, String)>,
    notice: Option<String>,
    /// The parameter that waits for a MIDI controller to move.
    learning: Option<Param>,
    link: Arc<Mutex<EditorLink>>,
    gestures: Gestures,
    histories: Histories,
    /// Up to this time, further edits join the change that is open in the history.
    change_until: f64,
    /// When a change was last closed, for as long as a double click can continue it.
    change_closed_at: Option<f64>,
    /// The note under the pointer, and the last time that it was.
    held: Option<(Note, f64)>,
    /// The last time that the pitch wheel was held.
    bent_at: Option<f64>,
    now: f64,
}

impl Session {
    pub fn new(link: Arc<Mutex<EditorLink>>, gui: GuiContext, histories: Histories) -> Self {
        link.lock().set_open(true);
        let params = link.lock().params.clone();
        Self {
            mode: params.mode(),
            patch: params.patch(),
            saved: Saved::default(),
            intonation: Intonation::default(),
            origin: Preset::basic(params.mode()),
            live: Live::default(),
            help: None,
            notice: None,
            learning: None,
            link,
            gestures: Gestures::new(params.clone(), gui),
            params,
            histories,
            change_until: 0.0,
            change_closed_at: None,
            held: None,
            bent_at: None,
            now: 0.0,
        }
    }

    pub fn begin_frame(&mut self, ctx: &Context) {
        self.now = ctx.input(|input| input.time);
        if self.change_until < self.now
            && !ctx.input(|it| it.pointer.any_down() || it.pointer.any_released())
            || ctx.input(|input| input.pointer.any_pressed())
        {
            self.close_change();
        }
        self.help = None;
        self.follow_saved();
        self.patch = self.gestures.patch();
        if self.mode == Mode::Effect {
            // The effect is the resonator, and has no switch for it.
            self.patch.set(Param::ResOn, 1.0);
        }
        self.live.update(ctx, &mut self.link.lock());
        let absolute = self.live.view.absolute_pitches.as_ref();
        self.intonation.retune(Retuning::Absolute(absolute));
        let moved = self.link.lock().take_moved_controller();
        if let (Some(param), Some(number)) = (self.learning, moved) {
            self.edit_saved(|saved| saved.learnt.set(param, Some(Assignment::new(number))));
            self.learn(None);
        }
    }

    fn follow_saved(&mut self) {
        let news = (self.params).read_saved(|saved| (*saved != self.saved).then(|| saved.clone()));
        let Some(saved) = news else { return };
        if saved.side.origin != self.saved.side.origin {
            self.origin = saved.side.origin.preset(self.mode);
        }
        (self.intonation).retune(Retuning::Own(&saved.side.sound.tuning.pitches()));
        self.saved = saved;
    }

    /// Changes what the project stores, in a way that cannot be undone.
    pub fn edit_saved(&mut self, edit: impl FnOnce(&mut Saved)) {
        self.params.edit_saved(edit);
        self.follow_saved();
    }

    /// Lets go of whatever no control has held on to in this frame, even if the control is gone.
    pub fn end_frame(&mut self, ctx: &Context) {
        if let Some(until) = self.gestures.expire(self.now)
            && until > self.now
        {
            ctx.request_repaint_after_secs((until - self.now) as f32 + 0.05);
        }
        if let Some((note, _)) = self.held.take_if(|(_, at)| *at < self.now) {
            self.send(Event::NoteOff(note.into(), 0.0));
        }
        if self.bent_at.take_if(|at| *at < self.now).is_some() {
            self.send_bend(0.0);
        }
        // Controls drawn before an edit have yet to show it, and a release has yet to be noticed.
        let is_released = self.held.is_some() && !ctx.input(|input| input.pointer.any_down());
        if is_released || ctx.input(|input| !input.events.is_empty()) {
            ctx.request_repaint();
        }
    }

    pub fn learning(&self) -> Option<Param> {
        self.learning
    }

    /// Gives a parameter the next controller that moves, or with `None` stops waiting for one.
    pub fn learn(&mut self, param: Option<Param>) {
        self.learning = param;
        self.link.lock().set_learning(param.is_some());
    }

    /// The MIDI controller that a parameter has learnt.
    pub fn controller_of(&self, param: Param) -> Option<Assignment> {
        self.saved.learnt.get(param)
    }

    pub fn assign(&mut self, param: Param, assignment: Option<Assignment>) {
        self.edit_saved(|saved| saved.learnt.set(param, assignment));
    }

    pub fn tap(&self) -> Tap {
        self.link.lock().tap.clone()
    }

    /// Plays mono audio at the host's rate.
    pub fn audition(&self, clip: Vec<f32>) {
        self.audition_stereo(clip.into_iter().map(|it| [it; 2]).collect());
    }

    pub fn audition_stereo(&self, clip: Vec<[f32; 2]>) {
        self.link.lock().audition(clip);
    }

    /// Whether a parameter has any part in the present kind of sound. The pages hide it if not.
    pub fn applies(&self, param: Param) -> bool {
        labels::belongs_to(param, &self.patch, self.saved.side.sound.voicing.is_some()).is_none()
    }

    /// What is missing for a parameter to be heard, if anything is.
    pub fn needs(&self, param: Param) -> Option<&'static str> {
        labels::needs_in(param, &self.patch, &self.saved.side.sound)
    }

    pub fn help_on(&self, param: Param) -> String {
        let help = labels::help(param, &self.patch, &self.saved.side.sound);
        match self.controller_of(param) {
            Some(it) => format!("CC {}  ·  {help}", it.number),
            None => help,
        }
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
                self.send(Event::NoteOff(last.into(), 0.0));
            }
        }
    }

    /// Holds the pitch wheel for as long as this is called in every frame. It then springs back.
    pub fn bend(&mut self, amount: f32) {
        self.bent_at = Some(self.now);
        if amount != self.view().controllers.bend {
            self.send_bend(amount);
        }
    }

    fn send_bend(&mut self, amount: f32) {
        self.send(Event::Bend {
            channel: self.view().controllers.channel,
            amount,
        });
    }

    /// Gives a control a line of help. What the pointer is on comes before what has the focus.
    pub fn explain(&mut self, response: &Response, name: &str, help: &str) {
        response
            .ctx
            .accesskit_node_builder(response.id, |node| node.set_description(help));
        let is_pointed_at = response.hovered() || response.dragged();
        if is_pointed_at {
            self.help = None;
        }
        if is_pointed_at || response.has_focus() {
            self.offer_help(name, help);
        }
    }

    /// Offers a line of help, which is shown if nothing else has one.
    pub fn offer_help(&mut self, name: &str, help: &str) {
        (self.help).get_or_insert_with(|| (name.to_owned(), help.to_owned()));
    }

    /// The level of the resonator's input at each of `hertz`, which rise in equal ratios.
    pub fn heard_db(&mut self, hertz: &[f32]) -> &[f32] {
        self.live.spectrum.analyse(hertz, self.live.rate, self.now)
    }

    /// Shows an error until it is dismissed.
    pub fn warn(&mut self, message: impl Into<String>) {
        self.notice = Some(message.into());
    }

    /// Takes the error away, and says whether there was one.
    pub fn dismiss_notice(&mut self) -> bool {
        self.notice.take().is_some()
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
        self.close_change();
        if self.bent_at.is_some() {
            self.send_bend(0.0);
        }
        self.link.lock().set_open(false);
    }
}
