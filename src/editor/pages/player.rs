//! The hands: how alive they are, the neck that they play on, their articulations, and a keyboard's mechanism.

use egui::{Rect, Ui};

use super::neck;
use crate::editor::layout::{Cut, GAP};
use crate::editor::session::Session;
use crate::editor::theme::{BRASS, COPPER, PATINA};
use crate::editor::views::fretboard;
use crate::editor::widgets::{Dial, card, knobs, named_menu, named_switch};
use crate::params::Param::*;

const CARDS_HEIGHT: f32 = 124.0;
const SWITCH_HEIGHT: f32 = 32.0;

pub fn show(ui: &mut Ui, session: &mut Session, mut rect: Rect) {
    let mut cards = rect.cut_bottom(CARDS_HEIGHT, GAP);
    neck::show(ui, session, &mut rect);
    fretboard::show(ui, session, rect);

    let (_, below) = card(ui, cards.cut_left(284.0, GAP), "Player", BRASS);
    knobs(
        ui,
        session,
        below,
        Dial::Small,
        BRASS,
        &[Life, AutoVibrato, Attack, Players],
    );

    let (_, mut below) = card(ui, cards.cut_left(272.0, GAP), "Articulation", PATINA);
    below.cut_left(6.0, 0.0);
    named_menu(ui, session, below.cut_left(96.0, 0.0), PATINA, Articulation);
    below.cut_right(GAP, 0.0);
    for param in [KeySwitches, ChordShapes] {
        named_switch(
            ui,
            session,
            below.cut_top(SWITCH_HEIGHT, 0.0),
            PATINA,
            param,
        );
    }

    let (beside, below) = card(ui, cards, "Mechanism", COPPER);
    named_switch(ui, session, beside, COPPER, Jack);
    knobs(
        ui,
        session,
        below,
        Dial::Small,
        COPPER,
        &[Noises, Stretch, UndampedAbove, DamperLeak, UnaCorda],
    );
}
