//! The instrument itself: key tracking, exciter, strings and body.

use egui::{Color32, Rect, Ui, vec2};

use super::Pages;
use crate::editor::layout::{CONTROL_HEIGHT, Cut, GAP, columns};
use crate::editor::session::Session;
use crate::editor::theme::{BRASS, COPPER, PATINA, STEEL};
use crate::editor::views::body;
use crate::editor::widgets::{Dial, card, exciters, flow, knob, knobs, menu, segments};
use crate::patch::Param::{self, *};

const CARDS_HEIGHT: f32 = 224.0;
const MAIN_ROW_HEIGHT: f32 = 92.0;
const LISTED_HEIGHT: f32 = 30.0;

pub fn show(ui: &mut Ui, session: &mut Session, pages: &mut Pages, mut rect: Rect) {
    let cards = rect.cut_bottom(CARDS_HEIGHT, GAP);
    pages.strings.show(ui, session, columns(rect, 0..6));
    pages.partials.show(ui, session, columns(rect, 6..12));

    let (_, below) = card(ui, columns(cards, 0..2), "Key tracking", STEEL);
    let mut list = below.shrink2(vec2(GAP, 0.0));
    let tracking = [
        PickTrack,
        HardnessTrack,
        TiltTrack,
        DecayTrack,
        BrightnessTrack,
    ];
    let height = (list.height() - 4.0) / tracking.len() as f32;
    for param in tracking {
        knob(
            ui,
            session,
            list.cut_top(height, 0.0),
            Dial::Listed,
            STEEL,
            param,
        );
    }

    let (mut beside, below) = card(ui, columns(cards, 2..6), "Exciter", BRASS);
    exciters(ui, session, beside.cut_right(231.0, 0.0), BRASS);
    let main = [Timbre, Color, PickPosition, PickAngle, DynamicLevel];
    let detail = [Velocity, Tilt, Weight, Click, Knock];
    two_rows(ui, session, below, BRASS, [&main, &detail]);

    let (mut beside, below) = card(ui, columns(cards, 6..10), "String", PATINA);
    segments(ui, session, beside.cut_right(220.0, 0.0), PATINA, Damping);
    let main = [Decay, Release, Brightness, Stiffness, Voicing];
    let detail = [Strings, Detune, Coupling, OctaveBelow, Twang, Buzz];
    two_rows(ui, session, below, PATINA, [&main, &detail]);

    let (mut beside, mut below) = card(ui, columns(cards, 10..12), "Body", COPPER);
    body::paint(ui.painter(), beside.cut_right(84.0, 0.0), &session.patch);
    let listed = [BodyMix, LowCut, Sympathy, Pickup, PickupPosition];
    let mut list = below
        .cut_bottom(LISTED_HEIGHT * listed.len() as f32 + 4.0, 0.0)
        .shrink2(vec2(GAP, 0.0));
    let choice = Rect::from_center_size(below.center(), vec2(list.width(), CONTROL_HEIGHT));
    menu(ui, session, choice, COPPER, Body);
    for param in listed {
        knob(
            ui,
            session,
            list.cut_top(LISTED_HEIGHT, 0.0),
            Dial::Listed,
            COPPER,
            param,
        );
    }

    for column in [2, 6, 10] {
        flow(ui, columns(cards, column..12));
    }
}

fn two_rows(
    ui: &mut Ui,
    session: &mut Session,
    mut rect: Rect,
    color: Color32,
    rows: [&[Param]; 2],
) {
    let top = rect.cut_top(MAIN_ROW_HEIGHT, 0.0);
    knobs(ui, session, top, Dial::Large, color, rows[0]);
    knobs(ui, session, rect, Dial::Small, color, rows[1]);
}
