//! The sequencer's steps as a grid: pitch, velocity and rests, under the playhead.

mod grid;
mod pattern;

use egui::{Id, Rangef, Rect, Response, Role, Sense, Ui, WidgetInfo};

use rand::prelude::*;

use self::grid::{Grid, Lane};
use self::pattern::Rework;
use crate::editor::layout::{Cut, cell};
use crate::editor::session::Session;
use crate::editor::theme::{self, Type};
use crate::editor::{readouts, widgets};
use crate::params::{Param, note_name};
use crate::sound::{STEP_COUNT, Steps};

pub fn show(ui: &Ui, session: &mut Session, rect: Rect) {
    let (beside, mut area) = widgets::stage(ui, rect, "Steps");
    let hint = "Draw pitches and velocities. The bottom row switches rests. Right-click for more";
    let pen = Type::Label.ink(theme::FAINT);
    pen.right(ui.painter(), beside.right_center(), hint);
    area.cut_left(44.0, 0.0);
    area.cut_bottom(2.0, 0.0);
    let grid = Grid::new(area, shown_offsets(ui, &session.saved().side.sound.steps));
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
    grid.paint(ui.painter(), session, pointed_at);
}

/// Whole octaves around the pattern. They stand still under a drag, which may go beyond them.
fn shown_offsets(ui: &Ui, steps: &Steps) -> Rangef {
    let octaves = steps.0.map(|step| f32::from(step.offset) / 12.0);
    let lowest = octaves.into_iter().fold(-1.0, f32::min).floor();
    let highest = octaves.into_iter().fold(2.0, f32::max).ceil();
    let fitting = Rangef::new(12.0 * lowest, 12.0 * highest);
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
            "{} ({} from the root) at velocity {}{}",
            note_name(session.patch()[Param::SeqRoot] as i32 + i32::from(step.offset)),
            readouts::signed(step.offset.into()),
            step.velocity,
            if step.rest { ", resting" } else { "" },
        );
        session.explain(response, &format!("Step {}", edited + 1), &help);
    }
}
