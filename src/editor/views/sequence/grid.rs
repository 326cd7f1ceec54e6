//! The three lanes of the steps: where each cell lies, how it is drawn on, and how it looks.

use egui::{Color32, Painter, Pos2, Rangef, Rect, Response, StrokeKind, pos2, remap, vec2};

use crate::editor::layout::{Cut, cell};
use crate::editor::session::Session;
use crate::editor::theme::{self, Type, stroke};
use crate::editor::views::plot::level_line;
use crate::editor::{readouts, widgets};
use crate::params::{Param, SeqMode, note_name};
use crate::sound::{STEP_COUNT, Step, Steps};

const BEAD_HEIGHT: f32 = 14.0;
const VELOCITY_PER_NOTCH: i32 = 4;

#[derive(Clone, Copy, Debug, Hash, PartialEq)]
pub enum Lane {
    Pitch,
    Velocity,
    Rest,
}

pub struct Grid {
    pitches: Rect,
    velocities: Rect,
    rests: Rect,
    /// The offsets at the bottom and at the top of the pitch lane.
    offsets: Rangef,
}

fn set(step: &mut Step, lane: Lane, value: i32) {
    let reach = i32::from(Step::MAX_OFFSET);
    match lane {
        Lane::Pitch => step.offset = value.clamp(-reach, reach) as i8,
        Lane::Velocity => step.velocity = value.clamp(1, 127) as u8,
        Lane::Rest => step.rest = value > 0,
    }
}

impl Grid {
    pub fn new(mut area: Rect, offsets: Rangef) -> Self {
        Self {
            rests: area.cut_bottom(18.0, 6.0),
            velocities: area.cut_bottom(32.0, 8.0),
            pitches: area,
            offsets,
        }
    }

    pub fn lane(&self, lane: Lane) -> Rect {
        match lane {
            Lane::Pitch => self.pitches,
            Lane::Velocity => self.velocities,
            Lane::Rest => self.rests,
        }
    }

    /// From the lowest offset to the highest.
    fn pitch_ys(&self) -> std::ops::RangeInclusive<f32> {
        self.pitches.bottom() - 0.5 * BEAD_HEIGHT..=self.pitches.top() + 0.5 * BEAD_HEIGHT
    }

    fn step_at(&self, at: Pos2) -> usize {
        let place = remap(at.x, self.pitches.x_range(), 0.0..=STEP_COUNT as f32);
        (place as usize).min(STEP_COUNT - 1)
    }

    /// Answers one cell. A drag draws on every step that it passes, and this returns the last.
    pub fn edit(
        &self,
        response: &Response,
        session: &mut Session,
        steps: &mut Steps,
        lane: Lane,
        index: usize,
    ) -> usize {
        let (notches, step) = (widgets::notches(response), steps.0[index]);
        let (value, stride, usual): (i32, i32, i32) = match lane {
            Lane::Pitch => (step.offset.into(), 1, 0),
            Lane::Velocity => {
                let is_fine = widgets::is_fine(response);
                let stride = if is_fine { 1 } else { VELOCITY_PER_NOTCH };
                (step.velocity.into(), stride, Step::DEFAULT_VELOCITY.into())
            }
            Lane::Rest => (step.rest.into(), 1, 0),
        };
        let range = match lane {
            Lane::Pitch => Some(-f32::from(Step::MAX_OFFSET)..=Step::MAX_OFFSET.into()),
            Lane::Velocity => Some(1.0..=127.0),
            Lane::Rest => None,
        };
        if let Some(asked) = range.and_then(|it| widgets::offer_range(response, it, 1.0)) {
            set(&mut steps.0[index], lane, asked as i32);
        }
        if notches != 0 {
            session.prolong_change();
            set(&mut steps.0[index], lane, value + notches * stride);
        }
        if lane == Lane::Rest && (response.clicked() || response.drag_started()) {
            steps.0[index].rest = !step.rest;
        } else if response.double_clicked() {
            session.continue_last_change();
            set(&mut steps.0[index], lane, usual);
            return index;
        }
        let is_drawing = response.dragged() || response.clicked();
        let Some(to) = response.interact_pointer_pos().filter(|_| is_drawing) else {
            return index;
        };
        let pressed_at = response.ctx.input(|input| input.pointer.press_origin());
        let from = pressed_at.filter(|_| response.drag_started());
        let from = from.unwrap_or(to - response.drag_delta());
        let (first, last) = (self.step_at(from), self.step_at(to));
        for passed in first.min(last)..=first.max(last) {
            let y = if passed == last {
                to.y
            } else {
                remap(passed as f32, first as f32..=last as f32, from.y..=to.y)
            };
            let value = match lane {
                Lane::Pitch => remap(y, self.pitch_ys(), self.offsets),
                Lane::Velocity => remap(y, self.velocities.y_range(), 127.0..=0.0),
                Lane::Rest => steps.0[index].rest.into(),
            };
            set(&mut steps.0[passed], lane, value.round() as i32);
        }
        last
    }

    pub fn paint(&self, painter: &Painter, session: &Session, pointed_at: Option<usize>) {
        let all = self.pitches.union(self.rests);
        for bar in (0..STEP_COUNT / 4).step_by(2) {
            let shade = theme::IVORY.gamma_multiply(0.022);
            painter.rect_filled(cell(all, bar, STEP_COUNT / 4), 4.0, shade);
        }
        let mode = session.patch().seq_mode();
        for offset in (self.offsets.min as i32..=self.offsets.max as i32)
            .step_by(super::division(mode).into())
        {
            let name = match (mode, offset) {
                (SeqMode::Transpose, _) => {
                    note_name(session.patch()[Param::SeqRoot] as i32 + offset)
                }
                (SeqMode::Strum, ..0) => "Muted".to_owned(),
                (SeqMode::Strum, 0) => "All".to_owned(),
                (SeqMode::Strum, _) => format!("Top {offset}"),
                (SeqMode::Arpeggio, _) => readouts::signed(offset as f32),
            };
            let y = remap(offset as f32, self.offsets, self.pitch_ys());
            level_line(painter, all.x_range(), y, &name);
        }
        let pen = Type::Axis.ink(theme::FAINT);
        for (lane, name) in [(self.velocities, "Velocity"), (self.rests, "Step")] {
            pen.right(painter, lane.left_center() - vec2(6.0, 0.0), name);
        }
        for (index, &step) in session.saved().side.sound.steps.0.iter().enumerate() {
            let mut painter = painter.clone();
            if index >= session.patch()[Param::SeqLength] as usize {
                painter.multiply_opacity(0.7 * theme::DIMMED);
            }
            let is_playing = session.view().playhead == Some(index);
            if is_playing || pointed_at == Some(index) {
                let light = theme::IVORY.gamma_multiply(if is_playing { 0.1 } else { 0.04 });
                painter.rect_filled(cell(all, index, STEP_COUNT), 4.0, light);
            }
            self.paint_step(&painter, index, step, is_playing);
        }
    }

    fn paint_step(&self, painter: &Painter, index: usize, step: Step, is_playing: bool) {
        let slot = |lane| cell(lane, index, STEP_COUNT).shrink2(vec2(1.0, 0.0));
        let color = |usual: Color32| match (step.rest, is_playing) {
            (true, _) => theme::HOVERED,
            (false, true) => theme::IVORY,
            (false, false) => usual,
        };
        let (lane, brass) = (slot(self.pitches), color(theme::BRASS));
        let y = |offset| remap(self.offsets.clamp(offset), self.offsets, self.pitch_ys());
        let at = pos2(lane.center().x, y(step.offset.into()));
        let bead = Rect::from_center_size(at, vec2(lane.width(), BEAD_HEIGHT));
        let ink = if step.rest {
            painter.rect(
                bead,
                4.0,
                theme::WELL,
                stroke(1.0, brass),
                StrokeKind::Inside,
            );
            theme::FAINT
        } else {
            let stem = stroke(2.0, brass.gamma_multiply(0.3));
            painter.line_segment([pos2(at.x, y(0.0)), at], stem);
            painter.rect_filled(bead, 4.0, brass);
            theme::WELL
        };
        let offset = readouts::signed(step.offset.into());
        Type::Axis
            .ink(ink)
            .centered(painter, at, offset.trim_start_matches('+'));

        let (lane, patina) = (slot(self.velocities), color(theme::PATINA));
        let top = remap(step.velocity.into(), 127.0..=0.0, lane.y_range());
        painter.rect_filled(lane.with_min_y(top), 2.0, patina.gamma_multiply(0.2));
        painter.hline(lane.x_range(), top, stroke(2.0, patina));

        let (lane, number) = (
            slot(self.rests),
            if step.rest {
                "–".to_owned()
            } else {
                (index + 1).to_string()
            },
        );
        let (face, ink) = match (step.rest, is_playing) {
            (true, _) => (Color32::TRANSPARENT, theme::FAINT),
            (false, true) => (theme::IVORY, theme::WELL),
            (false, false) => (theme::RAISED, theme::MUTED),
        };
        painter.rect(
            lane,
            4.0,
            face,
            stroke(1.0, theme::RAISED),
            StrokeKind::Inside,
        );
        Type::Axis
            .ink(ink)
            .centered(painter, lane.center(), &number);
    }
}
