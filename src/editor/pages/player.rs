//! The hands: how alive they are, their vibrato, the voices, chords, the neck, and the sequencer.

use egui::{Rect, Ui};

use super::neck;
use crate::editor::layout::{Cut, GAP};
use crate::editor::session::Session;
use crate::editor::theme::{BRASS, COPPER, PATINA, STEEL};
use crate::editor::views::sequence;
use crate::editor::widgets::{Dial, card, knobs, named_menu, named_switch, segments, switch};
use crate::params::Param::*;

const CARDS_HEIGHT: f32 = 124.0;

pub fn show(ui: &mut Ui, session: &mut Session, mut rect: Rect) {
    let mut cards = rect.cut_top(CARDS_HEIGHT, GAP);
    let (_, below) = card(ui, cards.cut_left(264.0, GAP), "Hands", BRASS);
    knobs(
        ui,
        session,
        below,
        Dial::Small,
        BRASS,
        &[Life, Attack, Players, BendRange],
    );

    let (_, below) = card(ui, cards.cut_left(210.0, GAP), "Vibrato", COPPER);
    knobs(
        ui,
        session,
        below,
        Dial::Small,
        COPPER,
        &[AutoVibrato, VibratoDepth, VibratoRate],
    );

    let (mut beside, below) = card(ui, cards.cut_left(240.0, GAP), "Voices", PATINA);
    segments(ui, session, beside.cut_right(150.0, 0.0), PATINA, VoiceMode);
    let params = Vec::from_iter(
        [Polyphony, Glide, HammerOn]
            .into_iter()
            .filter(|it| session.applies(*it)),
    );
    knobs(ui, session, below, Dial::Small, PATINA, &params);

    let (beside, mut below) = card(ui, cards, "Chords", STEEL);
    named_switch(ui, session, beside, STEEL, ChordShapes);
    let direction = below.cut_right(0.5 * below.width(), 0.0).shrink(4.0);
    knobs(ui, session, below, Dial::Small, STEEL, &[Strum]);
    named_menu(ui, session, direction, STEEL, StrumDirection);

    neck::show(ui, session, &mut rect);

    let (mut beside, mut below) = card(ui, rect.cut_left(168.0, GAP), "Sequencer", BRASS);
    switch(ui, session, beside.cut_right(32.0, 0.0), BRASS, SeqRun);
    let height = below.height() / 3.0;
    let mut first = below.cut_top(height, 0.0);
    named_menu(
        ui,
        session,
        first.cut_left(0.5 * first.width(), 0.0),
        BRASS,
        SeqSync,
    );
    knobs(ui, session, first, Dial::Small, BRASS, &[SeqRate]);
    knobs(
        ui,
        session,
        below.cut_top(height, 0.0),
        Dial::Small,
        BRASS,
        &[SeqLength, SeqRoot],
    );
    knobs(ui, session, below, Dial::Small, BRASS, &[SeqGate, SeqSwing]);
    sequence::show(ui, session, rect);
}
