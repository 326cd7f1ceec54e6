//! The pages, each a few cards of controls under their pictures.

mod controller;
mod play;
mod resonator;
mod space;
mod strings;
pub mod tuning;

use egui::{Rect, Ui};

use super::files::Files;
use super::session::Session;
use super::views::{partials::Partials, response::ResponsePlot, strings::Strings};
use crate::patch::Param;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Page {
    Play,
    Strings,
    Resonator,
    Space,
}

impl Page {
    /// In the order of the signal.
    pub const ALL: [Self; 4] = [Self::Play, Self::Strings, Self::Resonator, Self::Space];

    pub fn name_and_help(self) -> (&'static str, &'static str) {
        match self {
            Self::Play => (
                "Play",
                "The notes: sequencer, voices, expression, MPE and tuning",
            ),
            Self::Strings => ("Strings", "The instrument: exciter, strings and body"),
            Self::Resonator => ("Resonator", "Four more strings that ring in sympathy"),
            Self::Space => ("Space", "The place: width, pan and reverb"),
        }
    }

    /// What lights the page's tab.
    pub fn switch(self) -> Option<Param> {
        match self {
            Self::Play => Some(Param::SeqRun),
            Self::Resonator => Some(Param::ResOn),
            Self::Strings | Self::Space => None,
        }
    }
}

/// The pictures that remember something from frame to frame.
#[derive(Default)]
pub struct Pages {
    strings: Strings,
    partials: Partials,
    response: ResponsePlot,
}

impl Pages {
    pub fn show(
        &mut self,
        ui: &mut Ui,
        session: &mut Session,
        files: &mut Files,
        page: Page,
        rect: Rect,
    ) {
        match page {
            Page::Play => play::show(ui, session, files, rect),
            Page::Strings => strings::show(ui, session, self, rect),
            Page::Resonator => resonator::show(ui, session, &mut self.response, rect),
            Page::Space => space::show(ui, session, rect),
        }
    }
}
