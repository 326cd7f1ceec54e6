//! The instrument itself: exciter, strings and body.

use egui::{Color32, Rect, Ui, vec2};

use super::Pages;
use crate::editor::layout::{CONTROL_HEIGHT, Cut, GAP, columns};
use crate::editor::session::Session;
use crate::editor::theme::{BRASS, COPPER, PATINA};
use crate::editor::views::body;
use crate::editor::widgets::{Dial, card, flow, knobs, menu, segments};
use crate::patch::Param::{self, *};

const CARDS_HEIGHT: f32 = 224.0;
const MAIN_ROW_HEIGHT: f32 = 92.0;

pub fn show(ui: &mut Ui, session: &mut Session, pages: &mut Pages, mut rect: Rect) {
    let cards = rect.cut_bottom(CARDS_HEIGHT, GAP);
    pages.strings.show(ui, session, columns(rect, 0..7));
    pages.partials.show(ui, session, columns(rect, 7..12));

    let (mut beside, below) = card(ui, columns(cards, 0..5), "Exciter", BRASS);
    segments(ui, session, beside.cut_right(268.0, 0.0), BRASS, Exciter);
    let main = [Timbre, Color, PickPosition, PickAngle];
    let detail = [DynamicLevel, Velocity, Tilt, TiltTrack, Knock];
    two_rows(ui, session, below, BRASS, [&main, &detail]);

    let (mut beside, below) = card(ui, columns(cards, 5..10), "Strings", PATINA);
    segments(ui, session, beside.cut_left(76.0, 0.0), PATINA, Strings);
    segments(ui, session, beside.cut_right(204.0, 0.0), PATINA, Damping);
    let main = [Decay, Release, Brightness, Stiffness];
    let detail = [DecayTrack, BrightnessTrack, Detune, Coupling, OctaveBelow];
    two_rows(ui, session, below, PATINA, [&main, &detail]);

    let (_, mut below) = card(ui, columns(cards, 10..12), "Body", COPPER);
    let mut picture = below.cut_top(MAIN_ROW_HEIGHT, 0.0);
    let choice = picture.cut_bottom(CONTROL_HEIGHT + 4.0, 0.0);
    body::paint(ui.painter(), picture, &session.patch);
    menu(ui, session, choice.shrink2(vec2(GAP, 2.0)), COPPER, Body);
    knobs(ui, session, below, Dial::Small, COPPER, &[BodyMix, LowCut]);

    for column in [5, 10] {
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
