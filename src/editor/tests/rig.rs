//! An editor, a host and an audio thread, all on the test's own thread.

use std::sync::Arc;
use std::time::Duration;

use egui::{Event, Key, Modifiers, PointerButton, Pos2, Rect, Vec2};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;
use nice_plug::context::gui::GuiContext;
use nice_plug::prelude::Params;
use tempfile::TempDir;

use super::host::{Host, Received};
use crate::editor::app::{App, Lasting};
use crate::editor::layout::CANVAS;
use crate::editor::pages::Page;
use crate::editor::session::Session;
use crate::editor::window::DroppedFile;
use crate::editor::{footer, theme};
use crate::engine::Engine;
use crate::link::{self, AudioLink, Saved};
use crate::params::{Mode, Param};
use crate::performance::{self, Note, View};
use crate::presets::{Library, Voicing};
use crate::sound::KeyPitches;

pub const RATE: f32 = 48_000.0;

pub struct Rig {
    /// Its state is the editor, while that is open.
    pub ui: Harness<'static, Option<App>>,
    pub host: Arc<Host>,
    /// Holds the user's presets, and the test's files.
    pub folder: TempDir,
    lasting: Lasting,
    audio: AudioLink,
    engine: Engine,
}

impl Rig {
    pub fn new(mode: Mode) -> Self {
        let folder = TempDir::new().unwrap();
        let (link, mut audio) = link::connect(mode, Library::at(folder.path()), None);
        let show = |ui: &mut egui::Ui, app: &mut Option<App>| {
            if let Some(app) = app {
                app.show(ui, CANVAS);
            }
        };
        let builder = Harness::builder()
            .with_size(CANVAS)
            .with_step_dt(1.0 / 60.0);
        let builder = builder
            .with_max_steps(600)
            .with_context_setup(theme::install);
        let mut rig = Self {
            ui: builder.build_ui_state(show, None),
            host: Arc::new(Host::new(link.params.clone())),
            folder,
            lasting: Lasting::new(link),
            engine: audio.new_engine(RATE),
            audio,
        };
        rig.open();
        rig
    }

    /// The instrument, on its Strings page.
    pub fn on_strings() -> Self {
        let mut rig = Self::new(Mode::Instrument);
        rig.click("Strings page");
        rig
    }

    /// Turns to each page, and on the Strings page opens each group.
    pub fn visit_pages(&mut self, mut visit: impl FnMut(&mut Self, Page)) {
        for &page in Page::tabs(self.host.params.mode())
            .iter()
            .chain(&[Page::Setup])
        {
            self.click(&format!("{} page", page.name_and_help().0));
            visit(self, page);
            for group in ["Unison", "Body", "Mechanism", "Across the keys"]
                .into_iter()
                .filter(|_| page == Page::Strings)
            {
                self.click(&format!("{group} group"));
                visit(self, page);
            }
        }
    }

    /// Gives the sound a voicing, under which every control applies.
    pub fn add_voicing(&mut self) {
        let voicing = Voicing::from_text("Lute", "note 60 88 0\np 1 5 0 0 0 9\n");
        self.host
            .params
            .edit_saved(|saved| saved.side.sound.voicing = voicing);
        self.settle();
    }

    pub fn library(&self) -> Library {
        Library::at(self.folder.path())
    }

    pub fn open(&mut self) {
        self.close();
        let gui = GuiContext::new(self.host.clone());
        let app = App::new(&self.ui.ctx, self.lasting.clone(), gui);
        *self.ui.state_mut() = Some(app);
        self.settle();
    }

    /// Closes the editor, and returns a session without a window, for a test that says what the
    /// audio thread has reported.
    pub fn bare_session(&mut self) -> Session {
        self.close();
        let gui = GuiContext::new(self.host.clone());
        Session::new(self.lasting.link.clone(), gui, Default::default())
    }

    pub fn close(&mut self) {
        *self.ui.state_mut() = None;
    }

    /// Runs until the disk is done and gestures have had time to end.
    pub fn settle(&mut self) {
        self.ui.run_steps(3);
        while self.has(footer::WAITING) {
            std::thread::sleep(Duration::from_millis(1));
            self.ui.step();
        }
        self.ui.run_steps(40);
    }

    /// Runs the audio thread, and returns the left side.
    pub fn play(&mut self, seconds: f32) -> Vec<f32> {
        self.feed(vec![0.0; (seconds * RATE) as usize])
    }

    /// Like [`Rig::play`], with an input on the left side.
    pub fn feed(&mut self, mut output: Vec<f32>) -> Vec<f32> {
        for left in output.chunks_mut(480) {
            self.audio.apply_midi_learn(&mut self.engine, |_, _| {});
            self.audio.update_settings(&mut self.engine);
            self.audio.play_editor_events(&mut self.engine);
            let right = &mut [0.0; 480][..left.len()];
            self.audio.render(&mut self.engine, left, right);
        }
        self.ui.step();
        output
    }

    /// Plays a key from the host, and holds it.
    pub fn strike(&mut self, key: u8) {
        let (channel, id, velocity) = (0, None, 0.8);
        let note = Note { channel, key, id };
        self.audio.update_settings(&mut self.engine);
        self.engine
            .handle(performance::Event::NoteOn { note, velocity });
    }

    /// Sends a MIDI controller from the host, and lets a moment pass.
    pub fn control(&mut self, number: u8, value: u8) {
        let event = performance::Event::Controller {
            channel: 0,
            number,
            value,
        };
        self.audio.update_settings(&mut self.engine);
        if !self.audio.keeps(event) {
            self.engine.handle(event);
        }
        self.play(0.01);
        self.settle();
    }

    /// Tunes the engine as an MTS-ESP master does, and lets a moment pass.
    pub fn follow_master(&mut self, pitches: Option<&KeyPitches>) {
        self.engine.set_absolute_pitches(pitches);
        self.play(0.1);
    }

    pub fn change_program(&mut self, number: u8) {
        self.audio.update_settings(&mut self.engine);
        self.audio.choose_program(number);
        self.play(0.01);
        self.settle();
    }

    pub fn saved(&self) -> Saved {
        self.host.params.read_saved(Saved::clone)
    }

    /// Another instance, with the project that this one would save.
    pub fn reopened(&self) -> Self {
        let (params, mut reopened) = (&self.host.params, Self::new(self.host.params.mode()));
        for param in params.mode().params() {
            reopened.host.automate(param, params.value(param));
        }
        reopened
            .host
            .params
            .deserialize_fields(&params.serialize_fields());
        reopened.settle();
        reopened
    }

    /// Chooses an item of a control's right-click menu.
    pub fn choose(&mut self, control: &str, item: &str) {
        self.ui.get_by_label(control).click_secondary();
        self.settle();
        self.click(item);
    }

    /// Loads the first preset that a search finds, and closes the browser.
    pub fn load(&mut self, search: &str) {
        self.click("Presets");
        self.click("Search");
        self.type_text(search);
        self.key(Key::Enter);
        self.click("Presets");
    }

    /// What the engine does after a moment.
    pub fn view(&mut self) -> View {
        self.play(0.1);
        self.lasting.link.lock().view().clone()
    }

    /// The seconds that Listen has taken in.
    pub fn heard_seconds(&self) -> f32 {
        self.lasting
            .match_session
            .lock()
            .listening()
            .map_or(0.0, |it| it.seconds())
    }

    pub fn has(&self, name: &str) -> bool {
        self.ui.query_all_by_label(name).next().is_some()
    }

    pub fn says(&self, words: &str) -> bool {
        self.ui.query_all_by_label_contains(words).next().is_some()
    }

    pub fn rect(&self, name: &str) -> Rect {
        self.ui.get_by_label(name).rect()
    }

    pub fn shown(&self, name: &str) -> String {
        self.ui.get_by_label(name).value().unwrap()
    }

    pub fn click(&mut self, name: &str) {
        self.ui.get_by_label(name).click();
        self.settle();
    }

    pub fn double_click(&mut self, name: &str) {
        self.ui.get_by_label(name).click();
        self.click(name);
    }

    pub fn key(&mut self, key: Key) {
        self.ui.key_press(key);
        self.settle();
    }

    /// Replaces the text of the field that has the focus.
    pub fn type_text(&mut self, text: &str) {
        self.ui.key_press_modifiers(Modifiers::COMMAND, Key::A);
        self.ui.event(Event::Text(text.to_owned()));
        self.settle();
    }

    /// Drops files and folders of the test's own folder on the window.
    pub fn drop_files(&mut self, names: &[&str]) {
        let file = |name| Arc::new(DroppedFile(self.folder.path().join(name))) as _;
        self.ui.input_mut().dropped_files = names.iter().map(file).collect();
        self.settle();
    }

    pub fn hold(&mut self, modifiers: Modifiers) {
        self.ui.event(Event::ModifiersChanged(modifiers));
    }

    pub fn move_to(&mut self, at: Pos2) {
        self.ui.hover_at(at);
        self.ui.run_steps(2);
    }

    pub fn button(&mut self, pos: Pos2, pressed: bool) {
        self.move_to(pos);
        self.ui.event(Event::PointerButton {
            pos,
            button: PointerButton::Primary,
            pressed,
            modifiers: self.ui.ctx.input(|input| input.modifiers),
        });
        self.ui.run_steps(2);
    }

    pub fn drag_from(&mut self, from: Pos2, by: Vec2) {
        self.button(from, true);
        for quarter in 1..=4 {
            self.move_to(from + by * quarter as f32 / 4.0);
        }
        self.button(from + by, false);
        self.settle();
    }

    pub fn drag(&mut self, name: &str, by: Vec2) {
        self.drag_from(self.rect(name).center(), by);
    }

    /// Checks that the host has received one gesture, of this parameter, and returns its values.
    pub fn gesture(&self, param: Param) -> Vec<f32> {
        let received = self.host.take();
        let [first, values @ .., last] = &received[..] else {
            panic!("no gesture of {param:?}: {received:?}");
        };
        assert_eq!(
            [*first, *last],
            [Received::Begin(param), Received::End(param)]
        );
        let value = |received: &Received| match *received {
            Received::Set(set, value) if set == param => value,
            other => panic!("{other:?} within a gesture of {param:?}"),
        };
        values.iter().map(value).collect()
    }

    /// Like [`Rig::gesture`], and checks the value that it ends on.
    pub fn expect_edit(&self, param: Param, wanted: f32) {
        let last = *self.gesture(param).last().unwrap();
        assert!(
            (last - wanted).abs() < 1e-3,
            "{param:?} is {last}, not {wanted}"
        );
    }
}
