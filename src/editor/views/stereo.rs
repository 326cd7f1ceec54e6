//! The instrument between the speakers: its place, its width and the reach of its sweep.

use std::f32::consts::{FRAC_PI_2, PI};

use egui::{CursorIcon, Id, Pos2, Rect, Sense, Shape, Ui, Vec2, WidgetInfo, lerp, pos2};

use super::plot::{band, decibels, legend, shine};
use crate::editor::session::Session;
use crate::editor::theme::{self, Type, stroke};
use crate::editor::widgets;
use crate::params::Param;

/// From the left speaker to the right one.
const SPAN_RADIANS: f32 = 0.72 * PI;
const POINTS: usize = 48;

/// A fan with the listener at its foot. Places run from 0 at the left to 1 at the right.
struct Fan {
    listener: Pos2,
    radius: f32,
}

impl Fan {
    fn at(&self, place: f32, distance: f32) -> Pos2 {
        let angle = (place.clamp(0.0, 1.0) - 0.5) * SPAN_RADIANS - FRAC_PI_2;
        self.listener + self.radius * distance * Vec2::angled(angle)
    }

    fn arc(&self, middle: f32, reach: f32, distance: f32) -> Vec<Pos2> {
        let ends = (middle - reach).max(0.0)..=(middle + reach).min(1.0);
        let place = |index| lerp(ends.clone(), index as f32 / POINTS as f32);
        (0..=POINTS).map(|i| self.at(place(i), distance)).collect()
    }
}

pub fn show(ui: &Ui, session: &mut Session, rect: Rect) {
    let (beside, area) = widgets::stage(ui, rect, "Stage");
    let fan = Fan {
        listener: pos2(area.center().x, area.bottom() - 18.0),
        radius: area.height() - 44.0,
    };
    let response = ui.interact(area, Id::unique("stage"), Sense::click_and_drag());
    if response.double_clicked() {
        session.continue_last_change();
        session.restore(Param::Pan);
    } else if let Some(at) = response
        .interact_pointer_pos()
        .filter(|_| response.dragged())
    {
        let way = at - fan.listener;
        session.drag(
            Param::Pan,
            50.0 + 100.0 * way.x.atan2(-way.y) / SPAN_RADIANS,
        );
    }
    widgets::adjust(&response, session, Param::Pan);
    let pan = session.patch().fraction(Param::Pan);
    response.widget_info(|| WidgetInfo::slider(true, (100.0 * pan).into(), "Place on the stage"));
    session.explain(&response, "Pan", "Drag the instrument between the speakers");
    widgets::focus_ring(ui, &response);
    response.on_hover_and_drag_cursor(CursorIcon::ResizeHorizontal);

    let painter = ui.painter();
    let entries = [
        (theme::BRASS, "Solid: its width"),
        (theme::COPPER, "Dotted: its sweep"),
    ];
    legend(painter, beside, &entries);
    let rule = stroke(1.0, theme::RULE);
    for distance in [0.25, 0.5, 0.75, 1.0] {
        painter.add(Shape::line(fan.arc(0.5, 0.5, distance), rule));
    }
    for eighth in 0..=8 {
        painter.line_segment([fan.listener, fan.at(eighth as f32 / 8.0, 1.0)], rule);
    }
    for (side, (name, peak)) in ["L", "R"].into_iter().zip(session.live().peaks).enumerate() {
        let lit = (1.0 + decibels(peak) / 60.0).clamp(0.0, 1.0);
        let level = [fan.listener, fan.at(side as f32, lit)];
        shine(
            painter,
            level.into(),
            2.0,
            theme::PATINA.gamma_multiply(lit.sqrt()),
        );
        let pen = Type::Label.ink(theme::MUTED);
        pen.centered(painter, fan.at(side as f32, 1.07), name);
    }

    let width = fan.arc(pan, 0.5 * session.patch().fraction(Param::Width), 0.88);
    let beam = [0.02, 0.3].map(|opacity| theme::BRASS.gamma_multiply(opacity));
    let rung = |&at| [(fan.listener, beam[0]), (at, beam[1])];
    band(painter, width.iter().map(rung));
    shine(painter, width, 2.0, theme::BRASS);
    let depth = session.patch().fraction(Param::PanDepth);
    if depth > 0.0 {
        let sweep = fan.arc(pan, 0.5 * depth, 1.0);
        for end in [sweep[0], sweep[POINTS]] {
            painter.circle_filled(end, 3.0, theme::COPPER);
        }
        painter.extend(Shape::dotted_line(&sweep, theme::COPPER, 7.0, 1.2));
    }
    let instrument = fan.at(pan, 0.88);
    painter.line_segment([fan.listener, instrument], stroke(1.0, beam[1]));
    painter.circle(instrument, 7.0, theme::BRASS, stroke(2.5, theme::WELL));
    painter.circle(fan.listener, 5.0, theme::WELL, stroke(1.5, theme::MUTED));
}
