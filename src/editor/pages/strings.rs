//! The instrument itself: key tracking, exciter, strings and body.

use egui::{Color32, Rect, Ui, vec2};

use crate::editor::layout::{CONTROL_HEIGHT, Cut, GAP, columns};
use crate::editor::session::Session;
use crate::editor::theme::{BRASS, COPPER, PATINA, STEEL};
use crate::editor::views::{body, partials::Partials, sounding::Sounding};
use crate::editor::widgets::{Dial, card, exciters, flow, knob_list, knobs, menu, segments};
use crate::params::Param::{self, *};

const CARDS_HEIGHT: f32 = 224.0;
const MAIN_ROW_HEIGHT: f32 = 92.0;

pub fn show(
    ui: &mut Ui,
    session: &mut Session,
    sounding: &mut Sounding,
    partials: &mut Partials,
    mut rect: Rect,
) {
    let cards = rect.cut_bottom(CARDS_HEIGHT, GAP);
    sounding.show(ui, session, columns(rect, 0..6));
    partials.show(ui, session, columns(rect, 6..12));

    let (_, below) = card(ui, columns(cards, 0..2), "Key tracking", STEEL);
    let tracking = [
        PickTrack,
        HardnessTrack,
        TiltTrack,
        DecayTrack,
        BrightnessTrack,
    ];
    knob_list(ui, session, below, STEEL, &tracking);

    let (mut beside, below) = card(ui, columns(cards, 2..6), "Exciter", BRASS);
    exciters(ui, session, beside.cut_right(231.0, 0.0), BRASS);
    let main = [Timbre, Color, PickPosition, PickAngle, DynamicLevel];
    let detail = [Velocity, Tilt, Weight, Click, Knock];
    two_rows(ui, session, below, BRASS, &main, &detail);

    let (mut beside, below) = card(ui, columns(cards, 6..10), "String", PATINA);
    segments(ui, session, beside.cut_right(220.0, 0.0), PATINA, Damping);
    let main = [Decay, Release, Brightness, Stiffness, Voicing];
    let detail = [Strings, Detune, Coupling, OctaveBelow, Twang, Buzz];
    two_rows(ui, session, below, PATINA, &main, &detail);

    let (mut beside, mut below) = card(ui, columns(cards, 10..12), "Body", COPPER);
    body::paint(ui.painter(), beside.cut_right(68.0, 0.0), session.patch());
    let choice = below.cut_top(CONTROL_HEIGHT, 6.0).shrink2(vec2(GAP, 0.0));
    menu(ui, session, choice, COPPER, Body);
    knob_list(
        ui,
        session,
        below,
        COPPER,
        &[BodyMix, LowCut, Sympathy, Pickup],
    );

    for column in [2, 6, 10] {
        flow(ui, columns(cards, column..12));
    }
}

fn two_rows(
    ui: &mut Ui,
    session: &mut Session,
    mut rect: Rect,
    color: Color32,
    main: &[Param],
    detail: &[Param],
) {
    let top = rect.cut_top(MAIN_ROW_HEIGHT, 0.0);
    knobs(ui, session, top, Dial::Large, color, main);
    knobs(ui, session, rect, Dial::Small, color, detail);
}
