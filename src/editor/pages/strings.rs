//! The model in detail: the strings as they move, a note's partials, and the controls in groups that fold.

use egui::{Color32, Rect, Ui};

use crate::editor::layout::{Cut, GAP, cell, columns};
use crate::editor::session::Session;
use crate::editor::theme::{BRASS, COPPER, PATINA, STEEL};
use crate::editor::views::{partials::Partials, sounding::Sounding};
use crate::editor::widgets::{Dial, Folds, exciters, knob, knob_list, menu, named_switch};
use crate::params::Param::{self, *};

const CARDS_HEIGHT: f32 = 224.0;
const COLUMN_WIDTH: f32 = 70.0;

struct Group {
    heading: &'static str,
    color: Color32,
    /// The control beside the heading, and the width that the heading needs with it.
    choice: Option<Param>,
    least_width: f32,
    params: &'static [Param],
}

#[rustfmt::skip]
const GROUPS: [Group; 6] = [
    Group {
        heading: "Exciter", color: BRASS, choice: Some(Exciter), least_width: 352.0,
        params: &[Timbre, Color, PickPosition, PickAngle, DynamicLevel, Velocity, Tilt, Weight, Click, Knock],
    },
    Group {
        heading: "String", color: PATINA, choice: Some(Damping), least_width: 230.0,
        params: &[Decay, Release, Brightness, Stiffness, Twang, Buzz, Voicing],
    },
    Group { heading: "Unison", color: PATINA, choice: None, least_width: 0.0, params: &[Strings, Detune, Coupling, OctaveBelow] },
    Group { heading: "Body", color: COPPER, choice: Some(Body), least_width: 196.0, params: &[BodyMix, LowCut, Sympathy, Pickup, PickupPosition] },
    Group {
        heading: "Mechanism", color: COPPER, choice: Some(Jack), least_width: 240.0,
        params: &[Noises, UndampedAbove, DamperLeak, Stretch, UnaCorda],
    },
    Group {
        heading: "Across the keys", color: STEEL, choice: None, least_width: 220.0,
        params: &[PickTrack, HardnessTrack, TiltTrack, DecayTrack, BrightnessTrack],
    },
];

pub struct StringsPage {
    sounding: Sounding,
    partials: Partials,
    folds: Folds,
}

impl Default for StringsPage {
    fn default() -> Self {
        Self {
            sounding: Sounding::default(),
            partials: Partials::default(),
            folds: Folds(vec![0, 1, 3]),
        }
    }
}

impl StringsPage {
    /// The controls come before the pictures, whose many bars would be in the way of the Tab key.
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session, mut rect: Rect) {
        let params = GROUPS
            .each_ref()
            .map(|it| Vec::from_iter(it.params.iter().copied().filter(|it| session.applies(*it))));
        let card = |(group, params): (&Group, &Vec<Param>)| {
            (
                group.heading,
                group.color,
                group
                    .least_width
                    .max(COLUMN_WIDTH * params.len().div_ceil(2) as f32 + 12.0),
            )
        };
        let cards = Vec::from_iter(GROUPS.iter().zip(&params).map(card));
        for (index, beside, below) in
            self.folds
                .show(ui, rect.cut_bottom(CARDS_HEIGHT, GAP), &cards)
        {
            GROUPS[index].show(ui, session, &params[index], beside, below);
        }
        self.sounding.show(ui, session, columns(rect, 0..6));
        self.partials.show(ui, session, columns(rect, 6..12));
    }
}

impl Group {
    fn show(
        &self,
        ui: &mut Ui,
        session: &mut Session,
        params: &[Param],
        mut beside: Rect,
        below: Rect,
    ) {
        match self.choice.filter(|it| session.applies(*it)) {
            Some(Exciter) => exciters(
                ui,
                session,
                beside.cut_right(beside.width().min(260.0), 0.0),
                self.color,
            ),
            Some(Jack) => named_switch(ui, session, beside, self.color, Jack),
            Some(param) => menu(
                ui,
                session,
                beside.cut_right(beside.width().min(124.0), 0.0),
                self.color,
                param,
            ),
            None => {}
        }
        if params.contains(&DecayTrack) {
            return knob_list(ui, session, below, self.color, params);
        }
        let (count, (upper, lower)) = (
            params.len().div_ceil(2),
            below.split_top_bottom_at_fraction(0.5),
        );
        for (index, &param) in params.iter().enumerate() {
            let place = cell(
                if index < count { upper } else { lower },
                index % count,
                count,
            );
            knob(ui, session, place, Dial::Large, self.color, param);
        }
    }
}
