//! The resonator, with its four strings or an instrument's: the first page of the effect, and one of the instrument.

use egui::{Rect, Ui, vec2};

use crate::editor::files::Files;
use crate::editor::labels;
use crate::editor::layout::{CONTROL_HEIGHT, Cut, GAP, cell, columns};
use crate::editor::session::Session;
use crate::editor::theme::{self, IVORY, Type};
use crate::editor::views::resonator_string::ResonatorString;
use crate::editor::views::{response::ResponsePlot, ringing};
use crate::editor::widgets::{self, Dial, card, knob, knobs, named_menu, segments, switch};
use crate::params::Mode;
use crate::params::Param::*;

/// The part of the page that the table of strings takes.
const TABLE_SHARE: f32 = 0.44;
const STRING_WIDTH: f32 = 220.0;

pub fn show(
    ui: &mut Ui,
    session: &mut Session,
    files: &mut Files,
    plot: &mut ResponsePlot,
    mut rect: Rect,
) {
    let table = rect.cut_bottom((TABLE_SHARE * rect.height()).round(), GAP);
    common(ui, session, columns(rect, 0..5));
    if session.patch().res_strings() == crate::params::ResStrings::Instrument {
        instruments(ui, session, files, columns(rect, 5..12));
        ringing::show(ui, session, table);
    } else {
        let strings = ResonatorString::all(session);
        plot.show(ui, session, &strings, columns(rect, 5..12));
        string_table(ui, session, &strings, table);
    }
}

fn instruments(ui: &mut Ui, session: &mut Session, files: &mut Files, rect: Rect) {
    let (_, below) = widgets::stage(ui, rect, "Ring with");
    let ringing = session.saved().side.sound.instrument.clone();
    let name = ringing.as_ref().map_or("Default", |it| &it.preset().name);
    let presets = files.instruments(session, widgets::has_appeared(ui, "instruments"));
    let chosen = presets.iter().rposition(|it| it.name == name);
    widgets::list(
        ui,
        "instruments",
        below,
        presets.len(),
        widgets::if_moved(ui, "ringing instrument", chosen),
        &mut |ui, index| {
            let preset = presets[index];
            if widgets::row(
                ui,
                None,
                &preset.name,
                preset.family.name(),
                chosen == Some(index),
            )
            .clicked()
            {
                session.ring_with(preset);
            }
        },
    );
}

fn common(ui: &mut Ui, session: &mut Session, rect: Rect) {
    let (mut beside, mut below) = card(ui, rect, "All strings", IVORY);
    if session.mode() == Mode::Instrument {
        let place = beside.cut_right(32.0, 12.0);
        switch(ui, session, place, theme::PATINA, ResOn);
    }
    segments(ui, session, beside.cut_right(150.0, 0.0), IVORY, ResStrings);
    below.cut_bottom(6.0, 0.0);
    let mut midi = below
        .cut_bottom(CONTROL_HEIGHT, 4.0)
        .shrink2(vec2(GAP, 0.0));
    let painter = session.painter_for(ui, ResMidi);
    let caption = midi.cut_left(66.0, 0.0).left_center();
    Type::Label.ink(theme::MUTED).left(
        &painter,
        caption,
        labels::caption(ResMidi, session.patch()),
    );
    let top = below.cut_top(0.5 * below.height(), 0.0);
    knobs(
        ui,
        session,
        top,
        Dial::Small,
        IVORY,
        &[ResDry, ResWet, ResDirect, ResEven, ResLowCut],
    );
    let follow = below.cut_right(below.width() / 5.0, 0.0);
    knobs(
        ui,
        session,
        below,
        Dial::Small,
        IVORY,
        &[ResNote, ResRing, ResLfoDepth, ResLfoRate],
    );
    named_menu(ui, session, follow, IVORY, ResFollow);
    segments(ui, session, midi, IVORY, ResMidi);
}

/// A row for each string, under one row of captions.
fn string_table(
    ui: &mut Ui,
    session: &mut Session,
    strings: &[ResonatorString; 4],
    mut rect: Rect,
) {
    ui.painter()
        .rect_filled(rect, theme::CARD_RADIUS, theme::CARD);
    rect = rect.shrink(6.0);
    let captions = rect.cut_top(22.0, 0.0);
    let height = rect.height() / strings.len() as f32;
    for string in strings {
        let (mut row, params) = (rect.cut_top(height, 0.0), string.params);
        string.show(ui, session, row.cut_left(STRING_WIDTH, 12.0).shrink(2.0));
        let odd = row.cut_right(44.0, 0.0);
        let dials = [
            params.offset,
            params.fine,
            params.decay,
            params.gain,
            params.cutoff,
            params.q,
            params.pan,
        ];
        let places = (0..dials.len()).map(|index| cell(row, index, dials.len()));
        for (param, place) in dials.into_iter().zip(places).chain([(params.odd, odd)]) {
            if param == params.odd {
                switch(ui, session, place, string.color, param);
            } else {
                knob(ui, session, place, Dial::Tabled, string.color, param);
            }
            if string.index == 0 {
                let (at, caption) = (
                    captions.left_center() + vec2(place.left() - captions.left() + 4.0, 0.0),
                    labels::caption(param, session.patch()),
                );
                Type::Label
                    .ink(theme::MUTED)
                    .left(&session.painter_for(ui, ResWet), at, caption);
            }
        }
    }
}
