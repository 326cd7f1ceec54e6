//! The sequencer's steps as a grid: pitch, velocity and rests, under the playhead.

mod grid;
mod pattern;
mod ready_made;

use egui::{Id, Rangef, Rect, Response, Role, Sense, Ui, WidgetInfo};

use rand::prelude::*;

use self::grid::{Grid, Lane};
use self::pattern::Rework;
pub use self::ready_made::PATTERNS;
use crate::editor::layout::{Cut, GAP, cell};
use crate::editor::session::Session;
use crate::editor::theme::{self, Type};
use crate::editor::{readouts, widgets};
use crate::params::{Param, SeqMode, note_name};
use crate::sound::{STEP_COUNT, Step, Steps};

pub fn show(ui: &Ui, session: &mut Session, rect: Rect) {
    let (mut beside, mut area) = widgets::stage(ui, rect, "Steps");
    widgets::segments(
        ui,
        session,
        beside.cut_left(210.0, GAP),
        theme::BRASS,
        Param::SeqMode,
    );
    let patterns = widgets::Button::new("Patterns")
        .text("Patterns…")
        .show(ui, beside.cut_left(130.0, 0.0));
    session.explain(
        &patterns,
        "Patterns",
        "Ready-made ways to strum and to pick the held chord",
    );
    if let Some(index) = widgets::popup(
        &patterns,
        &PATTERNS.each_ref().map(|it| it.name.to_owned()),
        None,
    ) {
        PATTERNS[index].apply(session);
    }
    let hint = match session.patch().seq_mode() {
        _ if !session.patch().is_on(Param::SeqRun) => "The sequencer is off",
        SeqMode::Transpose => "A step counts semitones from the key",
        SeqMode::Arpeggio => "A step counts the held keys upwards",
        SeqMode::Strum => "0 is all strings, 3 the top three, −1 muted",
    };
    let pen = Type::Label.ink(theme::FAINT);
    pen.right(ui.painter(), beside.right_center(), hint);
    area.cut_left(44.0, 0.0);
    area.cut_bottom(2.0, 0.0);
    let grid = Grid::new(area, shown_offsets(ui, session));
    let mut steps = session.saved().side.sound.steps;
    let mut pointed_at = None;
    for lane in [Lane::Pitch, Lane::Velocity, Lane::Rest] {
        for index in 0..STEP_COUNT {
            let place = cell(grid.lane(lane), index, STEP_COUNT);
            let response = ui.interact(place, Id::unique((lane, index)), Sense::click_and_drag());
            if let Some(rework) = widgets::context_menu(&response, &Rework::MENU) {
                rework.apply(
                    &mut steps.0[..session.patch()[Param::SeqLength] as usize],
                    session,
                    &mut rand::make_rng::<SmallRng>(),
                );
            }
            let edited = grid.edit(&response, session, &mut steps, lane, index);
            describe(&response, session, lane, index, edited, &steps);
            widgets::focus_ring(ui, &response);
            if response.hovered() || response.dragged() {
                pointed_at = Some(edited);
            }
        }
    }
    if steps != session.saved().side.sound.steps {
        session.edit_side(|side| side.sound.steps = steps);
    }
    grid.paint(
        &session.painter_for(ui, Param::SeqMode),
        session,
        pointed_at,
    );
}

/// Whole divisions around the pattern. They stand still under a drag, which may go beyond them.
fn shown_offsets(ui: &Ui, session: &Session) -> Rangef {
    let division = f32::from(division(session.patch().seq_mode()));
    let places = session
        .saved()
        .side
        .sound
        .steps
        .0
        .map(|step| f32::from(step.offset) / division);
    let lowest = places.into_iter().fold(-1.0, f32::min).floor();
    let highest = places.into_iter().fold(2.0, f32::max).ceil();
    let fitting = Rangef::new(division * lowest, division * highest);
    let is_dragging = ui.input(|input| input.pointer.any_down());
    ui.data_mut(|data| {
        let shown = data.get_temp_mut_or(Id::unique("offsets"), fitting);
        if !is_dragging {
            *shown = fitting;
        }
        *shown
    })
}

/// Names the cell at `index`. Its help is about the step that is `edited`, which under a drag is
/// the one that the pointer has reached.
fn describe(
    response: &Response,
    session: &mut Session,
    lane: Lane,
    index: usize,
    edited: usize,
    steps: &Steps,
) {
    let (step, name) = (steps.0[index], |what| format!("Step {} {what}", index + 1));
    response.widget_info(|| match lane {
        Lane::Pitch => WidgetInfo::slider(true, step.offset.into(), name("pitch")),
        Lane::Velocity => WidgetInfo::slider(true, step.velocity.into(), name("velocity")),
        Lane::Rest => WidgetInfo::selected(Role::CheckBox, true, step.rest, name("rest")),
    });
    if response.hovered() || response.dragged() || response.has_focus() {
        let step = steps.0[edited];
        let help = format!(
            "{} at velocity {}{}",
            meaning(step, session),
            step.velocity,
            if step.rest { ", resting" } else { "" },
        );
        session.explain(response, &format!("Step {}", edited + 1), &help);
    }
}

/// The offsets from one line of the grid to the next.
fn division(mode: SeqMode) -> u8 {
    if mode == SeqMode::Transpose { 12 } else { 3 }
}

/// What a step plays, in words.
fn meaning(Step { offset, .. }: Step, session: &Session) -> String {
    match session.patch().seq_mode() {
        SeqMode::Transpose => {
            let key = session.patch()[Param::SeqRoot] as i32 + i32::from(offset);
            format!(
                "{} ({} from the root)",
                note_name(key),
                readouts::signed(offset.into())
            )
        }
        SeqMode::Arpeggio => format!("Held key {offset}, counted from 0,"),
        SeqMode::Strum if offset > 0 => format!("The top {offset} of the chord"),
        SeqMode::Strum => if offset == 0 {
            "The whole chord"
        } else {
            "A muted stroke"
        }
        .to_owned(),
    }
}
