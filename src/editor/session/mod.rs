//! What every control and picture works with: the sound as it is now, and the ways to change it.

mod editing;
mod gestures;
mod history;
mod live;
mod sides;

use std::sync::Arc;

use egui::{Context, Painter, Response, Ui};
use nice_plug::context::gui::GuiContext;
use parking_lot::Mutex;

use self::gestures::Gestures;
pub use self::history::Way;
use self::live::Live;
pub use self::sides::Sides;
use super::{labels, theme};
use crate::dsp::pitch::pitch_to_hertz;
use crate::link::{EditorLink, HostParams, Saved};
use crate::patch::{KeyPitches, Mode, Param, Patch, Preset};
use crate::performance::{Event, Note};

/// Travels closer than this count as equal, because a host rounds a knob's travel to 32 bits, and
/// a preset its value to six digits.
const SAME_TRAVEL: f32 = 2e-5;

/// Lasts from the opening of the window to its closing.
pub struct Session {
    pub params: Arc<HostParams>,
    pub mode: Mode,
    pub patch: Patch,
    /// A copy of what the project stores.
    pub saved: Saved,
    /// The keys' pitches under the stored tuning.
    pub pitches: KeyPitches,
    /// The preset that the sound came from.
    pub origin: Preset,
    pub live: Live,
    /// The name of what the pointer is on, and a line about it.
    pub help: Option<(String, String)>,
    /// An error, shown until it is dismissed.
    pub notice: Option<String>,
    /// The parameter that waits for a MIDI controller to move.
    learning: Option<Param>,
    link: Arc<Mutex<EditorLink>>,
    gestures: Gestures,
    sides: Arc<Mutex<Sides>>,
    /// Up to this time, further edits join the change that is open in the history.
    change_until: f64,
    /// When a change was last closed, for as long as a double click can continue it.
    change_closed_at: Option<f64>,
    /// The note under the pointer, and the last time that it was.
    held: Option<(Note, f64)>,
    now: f64,
}

impl Session {
    pub fn new(link: Arc<Mutex<EditorLink>>, gui: GuiContext, sides: Arc<Mutex<Sides>>) -> Self {
        link.lock().set_open(true);
        let params = link.lock().params.clone();
        Self {
            mode: params.mode(),
            patch: params.patch(),
            saved: Saved::default(),
            pitches: KeyPitches::default(),
            origin: Preset::basic(params.mode()),
            live: Live::default(),
            help: None,
            notice: None,
            learning: None,
            link,
            gestures: Gestures::new(params.clone(), gui),
            params,
            sides,
            change_until: 0.0,
            change_closed_at: None,
            held: None,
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
        let moved = self.link.lock().take_moved_controller();
        if let (Some(param), Some(number)) = (self.learning, moved) {
            self.edit_saved(|saved| saved.learnt.set(param, Some(number)));
            self.learn(None);
        }
    }

    fn follow_saved(&mut self) {
        let news = (self.params).read_saved(|saved| (*saved != self.saved).then(|| saved.clone()));
        let Some(saved) = news else { return };
        if saved.origin != self.saved.origin {
            self.origin = saved.origin.preset(self.mode);
        }
        (self.pitches, self.saved) = (saved.tuning.pitches(), saved);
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
            self.send(Event::NoteOff(note.into()));
        }
        // Controls drawn before an edit have yet to show it, and a release has yet to be noticed.
        let is_released = self.held.is_some() && !ctx.input(|input| input.pointer.any_down());
        if is_released || ctx.input(|input| !input.events.is_empty()) {
            ctx.request_repaint();
        }
    }

    /// Whether the sound differs from the preset that it came from.
    pub fn is_edited(&self) -> bool {
        let (saved, origin) = (&self.saved, &self.origin);
        let has_moved = |param: Param| {
            let travel = |patch: &Patch| param.spec().normalize(patch[param]);
            origin.holds(param) && (travel(&self.patch) - travel(&origin.patch)).abs() > SAME_TRAVEL
        };
        self.mode.params().any(has_moved)
            || (self.mode == Mode::Instrument && saved.steps != origin.steps)
            || saved.drawing != origin.drawing
            || saved.tuning != origin.tuning
    }

    /// The sound as a preset, with another's name and description.
    pub fn as_preset(&self, named: &Preset) -> Preset {
        Preset {
            patch: self.patch.clone(),
            steps: self.saved.steps,
            tuning: self.saved.tuning.clone(),
            voicing: self.saved.voicing.clone(),
            drawing: self.saved.drawing,
            ..named.clone()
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
    pub fn controller_of(&self, param: Param) -> Option<u8> {
        self.saved.learnt.get(param)
    }

    pub fn forget_controller(&mut self, param: Param) {
        self.edit_saved(|saved| saved.learnt.set(param, None));
    }

    /// Plays mono audio at the host's rate.
    pub fn audition(&self, clip: Vec<f32>) {
        self.link.lock().audition(clip);
    }

    /// What is missing for a parameter to be heard, if anything is.
    pub fn needs(&self, param: Param) -> Option<&'static str> {
        labels::needs(param, &self.patch, self.saved.voicing.is_some())
    }

    pub fn help_on(&self, param: Param) -> String {
        let help = labels::help(param, &self.patch, self.saved.voicing.is_some());
        match self.controller_of(param) {
            Some(number) => format!("CC {number}  ·  {help}"),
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
        self.close_change();
        self.link.lock().set_open(false);
    }
}
