//! What makes the notes: sequencer, voices, strum, expression and tuning.

use egui::{Rect, Ui};

use super::tuning;
use crate::editor::files::Files;
use crate::editor::layout::{Cut, GAP, columns};
use crate::editor::session::Session;
use crate::editor::theme::{BRASS, COPPER, PATINA, STEEL};
use crate::editor::views::sequence;
use crate::editor::widgets::{Dial, card, knobs, named_menu, segments, switch};
use crate::params::Param::*;

const CARDS_HEIGHT: f32 = 124.0;

pub fn show(ui: &mut Ui, session: &mut Session, files: &mut Files, mut rect: Rect) {
    tuning::show(ui, session, files, &mut rect);
    let cards = rect.cut_bottom(CARDS_HEIGHT, GAP);
    sequence::show(ui, session, rect);

    let (mut beside, mut below) = card(ui, columns(cards, 0..4), "Sequencer", BRASS);
    switch(ui, session, beside.cut_right(32.0, 0.0), BRASS, SeqRun);
    let sync = below.cut_left(0.28 * below.width(), 0.0);
    named_menu(ui, session, sync, BRASS, SeqSync);
    let params = [SeqRate, SeqRoot, SeqLength];
    knobs(ui, session, below, Dial::Small, BRASS, &params);

    let (mut beside, below) = card(ui, columns(cards, 4..7), "Voices", PATINA);
    segments(ui, session, beside.cut_right(148.0, 0.0), PATINA, VoiceMode);
    knobs(
        ui,
        session,
        below,
        Dial::Small,
        PATINA,
        &[Polyphony, Glide, HammerOn],
    );

    let (_, mut below) = card(ui, columns(cards, 7..9), "Strum", STEEL);
    let direction = below.cut_right(0.66 * below.width(), 0.0);
    knobs(ui, session, below, Dial::Small, STEEL, &[Strum]);
    named_menu(ui, session, direction, STEEL, StrumDirection);

    let (_, below) = card(ui, columns(cards, 9..12), "Expression", COPPER);
    let params = [BendRange, VibratoDepth, VibratoRate];
    knobs(ui, session, below, Dial::Small, COPPER, &params);
}
