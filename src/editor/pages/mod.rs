//! The pages, each a few cards of controls under their pictures.

mod corrections;
mod instrument;
mod listening;
mod matching;
mod modulation;
mod neck;
mod player;
mod resonator;
mod routes;
mod setup;
mod space;
mod strings;
mod tuning;

use egui::{Rect, Ui};

pub use self::routes::paint_dragged_source;
use super::files::{Command, Files};
use super::match_session::MatchSession;
use super::session::Session;
use super::views::{portrait::Portrait, response::ResponsePlot, spectrograms::Spectrograms};
use crate::params::{Mode, Param};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Page {
    Instrument,
    Player,
    Strings,
    Modulation,
    Resonator,
    Space,
    Match,
    Setup,
}

impl Page {
    pub fn tabs(mode: Mode) -> &'static [Self] {
        use Page::*;
        match mode {
            Mode::Instrument => &[
                Instrument, Player, Strings, Modulation, Resonator, Space, Match,
            ],
            Mode::Effect => &[Resonator, Modulation, Match],
        }
    }

    pub fn name_and_help(self) -> (&'static str, &'static str) {
        match self {
            Self::Instrument => (
                "Instrument",
                "The instrument, with the few controls that matter most",
            ),
            Self::Player => (
                "Player",
                "The hands: life, vibrato, the neck, strumming and patterns",
            ),
            Self::Strings => (
                "Strings",
                "The model in detail: exciter, strings, body and mechanism",
            ),
            Self::Modulation => (
                "Modulation",
                "LFOs, an envelope and macros, and the knobs that they move",
            ),
            Self::Resonator => (
                "Resonator",
                "Four strings, or a whole instrument's, that ring with what they hear",
            ),
            Self::Space => (
                "Space",
                "The amplifier and the place: width, pan and reverb",
            ),
            Self::Match => ("Match", "Makes an instrument of your recordings"),
            Self::Setup => (
                "Set-up",
                "Your pitch, controller and MIDI. They stay when you change presets",
            ),
        }
    }

    /// Whether a dot lights under the page's tab.
    pub fn is_at_work(self, session: &Session) -> bool {
        match self {
            Self::Player => session.patch().is_on(Param::SeqRun),
            Self::Modulation => !session.routes().is_empty(),
            Self::Resonator => {
                session.mode() == Mode::Instrument && session.patch().is_on(Param::ResOn)
            }
            _ => false,
        }
    }
}

/// The page that is shown, and the pictures that remember something from frame to frame.
pub struct Pages {
    page: Page,
    before_set_up: Page,
    portrait: Portrait,
    strings: strings::StringsPage,
    response: ResponsePlot,
    spectrograms: Spectrograms,
}

impl Pages {
    pub fn new(page: Page) -> Self {
        Self {
            page,
            before_set_up: page,
            portrait: Portrait::default(),
            strings: strings::StringsPage::default(),
            response: ResponsePlot::default(),
            spectrograms: Spectrograms::default(),
        }
    }

    /// `None` while the preset browser has the page's place.
    pub fn shown(&self, files: &Files) -> Option<Page> {
        (!files.is_browsing()).then_some(self.page)
    }

    pub fn before_set_up(&self) -> Page {
        self.before_set_up
    }

    pub fn turn_to(&mut self, page: Page, session: &mut Session, files: &mut Files) {
        self.page = page;
        if page != Page::Setup {
            self.before_set_up = page;
        }
        files.run(session, Command::Browse(false));
    }

    pub fn show(
        &mut self,
        ui: &mut Ui,
        session: &mut Session,
        files: &mut Files,
        match_session: &mut MatchSession,
        rect: Rect,
    ) {
        match self.shown(files) {
            None => files.show_browser(ui, session, rect),
            Some(Page::Instrument) => instrument::show(ui, session, &mut self.portrait, rect),
            Some(Page::Player) => player::show(ui, session, rect),
            Some(Page::Strings) => self.strings.show(ui, session, rect),
            Some(Page::Resonator) => resonator::show(ui, session, files, &mut self.response, rect),
            Some(Page::Modulation) => modulation::show(ui, session, files, rect),
            Some(Page::Space) => space::show(ui, session, rect),
            Some(Page::Match) => matching::show(
                ui,
                session,
                files,
                match_session,
                &mut self.spectrograms,
                rect,
            ),
            Some(Page::Setup) => setup::show(ui, session, files, rect),
        }
    }
}
