//! The player's set-up, which stays through every preset: pitch, scale, touch, MPE, MIDI and learnt controllers.

use egui::{Rect, Ui, vec2};

use super::tuning;
use crate::editor::files::Files;
use crate::editor::layout::{Cut, GAP, columns, control_row};
use crate::editor::readouts;
use crate::editor::session::Session;
use crate::editor::theme::{self, BRASS, COPPER, PATINA, STEEL, Type};
use crate::editor::widgets::{
    self, Button, Dial, Icon, card, knobs, named_menu, named_switch, switch,
};
use crate::link::ProgramList;
use crate::params::Mode;
use crate::params::Param::*;

const CARD_HEIGHT: f32 = 132.0;
const CAPTION_WIDTH: f32 = 190.0;

pub fn show(ui: &mut Ui, session: &mut Session, files: &mut Files, mut rect: Rect) {
    tuning::show(ui, session, files, &mut rect);
    let mut cards = columns(rect, 0..7);
    let mut top = cards.cut_top(CARD_HEIGHT, GAP);
    if session.mode() == Mode::Instrument {
        let (_, below) = card(ui, top.cut_right(190.0, GAP), "Touch", PATINA);
        knobs(
            ui,
            session,
            below,
            Dial::Large,
            PATINA,
            &[VelocityCurve, Take],
        );
        mpe(ui, session, cards.cut_top(CARD_HEIGHT, GAP));
    }
    pitch(ui, session, top);
    midi(ui, session, files, cards);
    learnt(ui, session, columns(rect, 7..12));
}

fn pitch(ui: &mut Ui, session: &mut Session, rect: Rect) {
    let (beside, mut below) = card(ui, rect, "Concert pitch", STEEL);
    named_switch(ui, session, beside, STEEL, MtsEsp);
    let knob = below.cut_left(0.25 * below.width(), 0.0);
    knobs(ui, session, knob, Dial::Large, STEEL, &[Tune]);
    let (ink, text) = match &session.live().master_scale {
        Some(name) if name.is_empty() => (STEEL, "An MTS-ESP master sets every pitch".to_owned()),
        Some(name) => (
            STEEL,
            format!("An MTS-ESP master sets every pitch, to its scale “{name}”"),
        ),
        None if session.patch().is_on(MtsEsp) => (
            theme::FAINT,
            "No MTS-ESP master is in the session".to_owned(),
        ),
        None => (theme::FAINT, "Any MTS-ESP master is ignored".to_owned()),
    };
    let pen = Type::Body
        .ink(ink)
        .within(below.width() - 2.0 * GAP)
        .rows(3);
    pen.left(ui.painter(), below.left_center() + vec2(GAP, 0.0), &text);
    widgets::label(ui, below, "master's scale", &text);
}

fn mpe(ui: &mut Ui, session: &mut Session, rect: Rect) {
    let (mut beside, mut below) = card(ui, rect, "MPE", COPPER);
    switch(ui, session, beside.cut_right(32.0, 0.0), COPPER, Mpe);
    let slide = below
        .cut_right(0.25 * below.width(), 0.0)
        .shrink2(vec2(GAP, 0.0));
    knobs(
        ui,
        session,
        below,
        Dial::Large,
        COPPER,
        &[MpeLower, MpeUpper, MpeRange],
    );
    named_menu(ui, session, slide, COPPER, MpeSlide);
}

fn midi(ui: &Ui, session: &mut Session, files: &mut Files, rect: Rect) {
    let (_, below) = card(ui, rect, "MIDI", BRASS);
    let mut rows = below.shrink2(vec2(GAP, 0.0));
    let mut row = |caption: &str| {
        let mut row = control_row(rows.cut_top(36.0, 0.0));
        let pen = Type::Body.ink(theme::MUTED);
        pen.left(
            ui.painter(),
            row.cut_left(CAPTION_WIDTH, 0.0).left_center(),
            caption,
        );
        row
    };
    let (names, chosen) = (
        ProgramList::ALL.map(ProgramList::name),
        session.saved().programs as usize,
    );
    let place = row("Program changes choose").cut_left(220.0, 0.0);
    let (clicked, response) = widgets::options(ui, place, "Program changes", &names, chosen, BRASS);
    let help = "Lets MIDI choose presets. The browser then shows their numbers";
    session.explain(&response, "Program changes", help);
    if let Some(index) = clicked {
        // Choosing Favourites, again too, takes them from the library as they are now.
        session.edit_saved(|saved| {
            (saved.programs, saved.favourites) = (ProgramList::ALL[index], None)
        });
        files.list_presets(session);
    }
    if session.mode() == Mode::Instrument {
        let place = row("General MIDI controllers").cut_left(32.0, 0.0);
        switch(ui, session, place, BRASS, MixControllers);
    }
}

fn learnt(ui: &mut Ui, session: &mut Session, rect: Rect) {
    let (_, below) = widgets::stage(ui, rect, "Learnt controllers");
    let mut learnt: Vec<_> = session.saved().learnt.iter().collect();
    learnt.sort_by_key(|it| it.1.number);
    if learnt.is_empty() {
        let pen = Type::Body.ink(theme::FAINT);
        pen.centered(
            ui.painter(),
            below.center(),
            "Right-click any control, and choose MIDI learn",
        );
    }
    widgets::list(ui, "learnt", below, learnt.len(), None, &mut |ui, index| {
        let (param, assignment) = learnt[index];
        let [bottom, top] = assignment
            .ends
            .map(|it| readouts::readout(param, param.spec().denormalize(it)));
        let row = widgets::row(
            ui,
            Some(Icon::Blank),
            param.spec().name,
            &format!("CC {}: {bottom} to {top}", assignment.number),
            false,
        );
        let name = format!("Forget the controller of {}", param.spec().name);
        if widgets::row_button(ui, &row, Button::new(&name).icon(Icon::Close)) {
            session.assign(param, None);
        }
    });
}
