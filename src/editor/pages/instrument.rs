//! The first page: the instrument itself, its articulations, and the few controls that suit its family.

use egui::{Rect, Ui, vec2};

use crate::editor::labels;
use crate::editor::layout::{Cut, GAP, PADDING, cell, control_row};
use crate::editor::session::Session;
use crate::editor::theme::{self, BRASS, STEEL, Type};
use crate::editor::views::portrait::Portrait;
use crate::editor::widgets::{Dial, captioned_knob, named_switch, segments};
use crate::params::Param::{self, *};
use crate::presets::Family;
use crate::sound::Source;

const MOST_CONTROLS: usize = 8;
const MACROS_HEIGHT: f32 = 46.0;
const MACRO_WIDTH: f32 = 112.0;
const CONTROLS_HEIGHT: f32 = 150.0;
const ARTICULATIONS_HEIGHT: f32 = 44.0;

/// A family's controls, the most telling first. The first that are heard in the present sound are shown.
fn controls(family: Family) -> &'static [Param] {
    match family {
        Family::Guitar => &[
            Tilt,
            PickPosition,
            Decay,
            Strum,
            Drive,
            Noises,
            Life,
            Sympathy,
            Timbre,
            Color,
        ],
        Family::Bass => &[
            Tilt,
            PickPosition,
            Decay,
            Buzz,
            Drive,
            Bass,
            Noises,
            Life,
            Timbre,
            Color,
        ],
        Family::Lute => &[
            Tilt,
            PickPosition,
            Decay,
            Twang,
            Buzz,
            Sympathy,
            Life,
            Timbre,
            Color,
        ],
        Family::Bowed => &[
            Timbre,
            Color,
            PickPosition,
            AutoVibrato,
            Life,
            Attack,
            Players,
        ],
        Family::Keys => &[
            Timbre, Tilt, Decay, Release, Sympathy, Noises, Width, Brightness,
        ],
        Family::Harp => &[
            Tilt,
            PickPosition,
            Decay,
            Release,
            Sympathy,
            Life,
            Width,
            Timbre,
            Color,
        ],
        Family::Bars => &[
            Tilt, Brightness, Decay, Release, PanDepth, Life, Width, Timbre,
        ],
        _ => &[
            Timbre,
            Color,
            PickPosition,
            Brightness,
            Decay,
            Release,
            Stiffness,
            Life,
        ],
    }
}

/// A control's name for someone who knows no acoustics.
fn caption(param: Param, session: &Session) -> &'static str {
    match param {
        Tilt => "Tone",
        Decay => "Ring Time",
        Strum => "Strum",
        Noises if session.family() == Family::Keys => "Key Noise",
        Noises => "Hand Noise",
        Sympathy => "Resonance",
        Bass => "Bottom",
        AutoVibrato => "Vibrato",
        PanDepth => "Sway",
        ReverbMix => "Room",
        _ => labels::caption(param, session.patch()),
    }
}

pub fn show(ui: &mut Ui, session: &mut Session, portrait: &mut Portrait, mut rect: Rect) {
    let mut card = rect.cut_bottom(CONTROLS_HEIGHT, GAP);
    ui.painter()
        .rect_filled(card, theme::CARD_RADIUS, theme::CARD);
    let mut row =
        control_row(card.cut_bottom(ARTICULATIONS_HEIGHT, 0.0)).shrink2(vec2(PADDING, 0.0));

    let heard = controls(session.family())
        .iter()
        .copied()
        .filter(|it| session.needs(*it).is_none());
    let params = Vec::from_iter(heard.take(MOST_CONTROLS - 1).chain([ReverbMix]));
    card = card.translate(vec2(0.0, 5.0));
    for (index, &param) in params.iter().enumerate() {
        let (place, name) = (cell(card, index, params.len()), caption(param, session));
        captioned_knob(ui, session, place, (Dial::Huge, BRASS), param, name);
    }

    Type::Heading.ink(STEEL).left(
        ui.painter(),
        row.cut_left(104.0, 0.0).left_center(),
        "Articulation",
    );
    let switches = row.cut_right(130.0, GAP);
    segments(ui, session, row, STEEL, Articulation);
    named_switch(ui, session, switches, STEEL, KeySwitches);
    portrait.show(ui, session, rect);
    macros(
        ui,
        session,
        rect.shrink2(vec2(PADDING, 0.0))
            .with_min_x(rect.left() + 170.0)
            .cut_top(MACROS_HEIGHT, 0.0),
    );
}

/// Those that have a route, beside the drawing's heading.
fn macros(ui: &mut Ui, session: &mut Session, mut row: Rect) {
    for (index, param) in Source::MACROS.into_iter().enumerate() {
        if session.needs(param).is_none() {
            let name = labels::macro_name(&session.saved().side.sound, index).to_owned();
            captioned_knob(
                ui,
                session,
                row.cut_left(MACRO_WIDTH, GAP),
                (Dial::Inline, STEEL),
                param,
                &name,
            );
        }
    }
}
