//! The sources of modulation, the macros and the blend, above the list of routes.

use egui::{Id, Rect, Ui, vec2};

use super::routes;
use crate::editor::files::Files;
use crate::editor::layout::{CONTROL_HEIGHT, Cut, GAP, cell, columns, control_row};
use crate::editor::session::Session;
use crate::editor::theme::{self, BRASS, COPPER, PATINA, STEEL, Type};
use crate::editor::widgets::{self, Dial, Field, card, knob, knobs, named_menu};
use crate::params::Mode;
use crate::params::Param::*;
use crate::presets::{Preset, Voicing};
use crate::sound::Source;

const SOURCES_HEIGHT: f32 = 124.0;
const MACROS_HEIGHT: f32 = 96.0;

pub fn show(ui: &mut Ui, session: &mut Session, files: &mut Files, mut rect: Rect) {
    let top = rect.cut_top(SOURCES_HEIGHT, GAP);
    for (place, heading, [rate, shape, sync]) in [
        (0..4, "LFO 1", [Lfo1Rate, Lfo1Shape, Lfo1Sync]),
        (4..8, "LFO 2", [Lfo2Rate, Lfo2Shape, Lfo2Sync]),
    ] {
        let (_, below) = card(ui, columns(top, place), heading, STEEL);
        named_menu(ui, session, cell(below, 0, 3).shrink(2.0), STEEL, shape);
        named_menu(ui, session, cell(below, 1, 3).shrink(2.0), STEEL, sync);
        knob(ui, session, cell(below, 2, 3), Dial::Small, STEEL, rate);
    }
    let is_effect = session.mode() == Mode::Effect;
    let (_, below) = card(
        ui,
        columns(top, 8..12),
        if is_effect {
            "Envelope of the input"
        } else {
            "Envelope"
        },
        PATINA,
    );
    let stages = Vec::from_iter(
        [EnvAttack, EnvDecay, EnvSustain, EnvRelease]
            .into_iter()
            .filter(|it| it.is_in(session.mode())),
    );
    knobs(ui, session, below, Dial::Small, PATINA, &stages);

    let middle = rect.cut_top(MACROS_HEIGHT, GAP);
    macros(
        ui,
        session,
        columns(middle, 0..if is_effect { 12 } else { 8 }),
    );
    if !is_effect {
        blend(ui, session, files, columns(middle, 8..12));
    }
    routes::show(ui, session, rect);
}

fn macros(ui: &mut Ui, session: &mut Session, rect: Rect) {
    let (_, below) = card(ui, rect, "Macros", BRASS);
    for (index, param) in Source::MACROS.into_iter().enumerate() {
        let mut place = cell(below, index, Source::MACROS.len()).shrink2(vec2(GAP, 0.0));
        let dial = place.cut_right(68.0, 4.0);
        let (title, stored) = (
            format!("Name of macro {}", index + 1),
            &session.saved().side.sound.macros[index],
        );
        let (typed, field) = Field::new(Id::unique(("macro", index)), &title)
            .hint(&(index + 1).to_string())
            .edit(ui, control_row(place), stored);
        session.explain(
            &field,
            &title,
            "It stands on the first page, and is saved with the preset",
        );
        if let Some(name) = typed {
            session.edit_side(|side| {
                side.sound.macros[index] = Vec::from_iter(name.split_whitespace()).join(" ")
            });
        }
        knob(ui, session, dial, Dial::Tabled, BRASS, param);
    }
}

fn blend(ui: &mut Ui, session: &mut Session, files: &mut Files, rect: Rect) {
    let (_, mut below) = card(ui, rect, "Second voicing", COPPER);
    let place = Rect::from_min_size(
        below.left_center() + vec2(GAP, -0.5 * CONTROL_HEIGHT),
        vec2(below.width() - 112.0, CONTROL_HEIGHT),
    );
    let sound = session.saved().side.sound.clone();
    if sound.voicing.is_some() {
        let presets = files.instruments(session, widgets::has_appeared(ui, "second voicings"));
        let choices = voicings(presets, sound.second_voicing.as_ref());
        let names = Vec::from_iter(choices.iter().map(|it| it.0.clone()));
        let chosen = choices
            .iter()
            .position(|it| it.1 == sound.second_voicing)
            .unwrap_or(0);
        let (picked, response) = widgets::list_button(ui, place, "Second voicing", &names, chosen);
        session.explain(
            &response,
            "Second voicing",
            "The matched instrument that Blend goes to",
        );
        if let Some(index) = picked {
            session.edit_side(|side| side.sound.second_voicing = choices[index].1.clone());
            if index > 0 && session.patch()[Blend] == 0.0 {
                session.set(Blend, 50.0);
            }
        }
    } else {
        Type::Label.ink(theme::FAINT).left(
            ui.painter(),
            place.left_center(),
            "Begin with a matched preset",
        );
    }
    knob(
        ui,
        session,
        below.cut_right(92.0, 0.0),
        Dial::Inline,
        COPPER,
        Blend,
    );
}

/// None, and then each voicing once, under its own name.
fn voicings(presets: Vec<&Preset>, present: Option<&Voicing>) -> Vec<(String, Option<Voicing>)> {
    let mut choices = vec![("None".to_owned(), None)];
    for voicing in presets
        .into_iter()
        .filter_map(|it| it.sound.voicing.as_ref())
        .chain(present)
    {
        if choices.iter().all(|it| it.1.as_ref() != Some(voicing)) {
            choices.push((voicing.name().to_owned(), Some(voicing.clone())));
        }
    }
    choices
}
