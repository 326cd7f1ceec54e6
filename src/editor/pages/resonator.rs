//! The four strings: the whole of the effect, and one page of the instrument.

use egui::{Rect, Ui, vec2};

use crate::editor::layout::{CONTROL_HEIGHT, Cut, GAP, cell, columns};
use crate::editor::session::Session;
use crate::editor::theme::{self, IVORY, Type};
use crate::editor::views::resonator_string::ResonatorString;
use crate::editor::views::response::ResponsePlot;
use crate::editor::widgets::{Dial, card, knob, knobs, named_menu, segments, switch};
use crate::params::Mode;
use crate::params::Param::*;

/// The part of the page that the strings' cards take.
const CARDS_SHARE: f32 = 0.48;
const STRING_HEIGHT: f32 = 54.0;

pub fn show(ui: &mut Ui, session: &mut Session, plot: &mut ResponsePlot, mut rect: Rect) {
    let cards = rect.cut_bottom((CARDS_SHARE * rect.height()).round(), GAP);
    common(ui, session, columns(rect, 0..4));
    let strings = ResonatorString::all(session);
    plot.show(ui, session, &strings, columns(rect, 4..12));
    for (column, string) in (0..).step_by(3).zip(&strings) {
        string_card(ui, session, string, columns(cards, column..column + 3));
    }
}

fn common(ui: &mut Ui, session: &mut Session, rect: Rect) {
    let (mut beside, mut below) = card(ui, rect, "Resonator", IVORY);
    if session.mode() == Mode::Instrument {
        let place = beside.cut_right(32.0, 0.0);
        switch(ui, session, place, theme::PATINA, ResOn);
    }
    below.cut_bottom(6.0, 0.0);
    let mut midi = below
        .cut_bottom(CONTROL_HEIGHT, 4.0)
        .shrink2(vec2(GAP, 0.0));
    let painter = session.painter_for(ui, ResMidi);
    let caption = midi.cut_left(32.0, 0.0).left_center();
    Type::Label
        .ink(theme::MUTED)
        .left(&painter, caption, "MIDI");
    let top = below.cut_top(0.5 * below.height(), 0.0);
    knobs(
        ui,
        session,
        top,
        Dial::Small,
        IVORY,
        &[ResNote, ResDry, ResWet, ResDirect],
    );
    let follow = below.cut_right(below.width() / 4.0, 0.0);
    knobs(
        ui,
        session,
        below,
        Dial::Small,
        IVORY,
        &[ResEven, ResLfoDepth, ResLfoRate],
    );
    named_menu(ui, session, follow, IVORY, ResFollow);
    segments(ui, session, midi, IVORY, ResMidi);
}

fn string_card(ui: &mut Ui, session: &mut Session, string: &ResonatorString, mut rect: Rect) {
    let (params, color) = (string.params, string.color);
    ui.painter()
        .rect_filled(rect, theme::CARD_RADIUS, theme::CARD);
    rect = rect.shrink(6.0);
    string.show(ui, session, rect.cut_top(STRING_HEIGHT, 4.0));
    let top = rect.cut_top(0.5 * rect.height(), 0.0);
    let bottom = rect;
    let first = [params.offset, params.fine, params.decay, params.gain];
    knobs(ui, session, top, Dial::Small, color, &first);
    let second = [params.cutoff, params.q, params.pan];
    for (index, param) in second.into_iter().enumerate() {
        let place = cell(bottom, index, 4);
        knob(ui, session, place, Dial::Small, color, param);
    }
    let odd = cell(bottom, 3, 4).center() + vec2(0.0, 1.0);
    let painter = session.painter_for(ui, params.odd);
    let pen = Type::Label.ink(theme::MUTED);
    pen.centered(&painter, odd - vec2(0.0, 28.0), "Odd");
    let place = Rect::from_center_size(odd, vec2(36.0, 30.0));
    switch(ui, session, place, color, params.odd);
    let state = params.odd.spec().format(session.patch()[params.odd]);
    let pen = Type::Label.ink(IVORY);
    pen.centered(&painter, odd + vec2(0.0, 24.0), &state);
}
