//! The pick, the hammer or the bow, which is dragged along the strings.

use std::f32::consts::TAU;

use egui::{
    Color32, CursorIcon, Id, Painter, Pos2, Rect, Response, Sense, Shape, Ui, WidgetInfo, pos2,
    vec2,
};

use super::bow;
use super::plot::{band, shine};
use crate::editor::session::Session;
use crate::editor::theme::{self, stroke};
use crate::editor::widgets;
use crate::params::{Exciter, Param};

/// How far the pick draws a string aside, as a part of the picture's height.
const DRAW: f32 = 0.3;

/// `span` runs from the bridge to the nut. While nothing sounds, the pick holds the string at
/// `idle_y` ready.
pub fn show(ui: &Ui, session: &mut Session, span: Rect, idle_y: Option<f32>) {
    let param = Param::PickPosition;
    let reachable = span.with_max_x(span.center().x + 16.0);
    let reachable = reachable.with_min_y(span.top() - 10.0);
    let response = ui.interact(reachable, Id::unique("pick"), Sense::click_and_drag());
    slide(&response, session, param, span);
    let percent = session.patch()[param];
    response.widget_info(|| WidgetInfo::slider(true, percent.into(), "Pick on the strings"));
    widgets::focus_ring(ui, &response);
    let help = match session.needs(param) {
        Some(_) => session.help_on(param),
        None if session.patch().is_on(Param::Bow) => {
            "Drag along the strings. Near the bridge, the tone is harder".to_owned()
        }
        None => "Drag along the strings. At 1/4, every fourth partial vanishes".to_owned(),
    };
    session.explain(&response, param.spec().name, &help);

    let painter = session.painter_for(ui, param);
    let is_active = response.hovered() || response.dragged();
    let color = if is_active {
        theme::IVORY
    } else {
        theme::BRASS
    };
    let x = span.left() + percent / 100.0 * span.width();
    let drawn = ui.animate_bool_with_time(response.id, idle_y.is_some(), 0.25);
    let is_bowed = session.patch().is_on(Param::Bow);
    if let Some(y) = idle_y.filter(|_| !is_bowed) {
        let apex = pos2(x, y - DRAW * span.height() * drawn);
        let string = vec![pos2(span.left(), y), apex, pos2(span.right(), y)];
        let tint = [0.16, 0.03].map(|opacity| theme::BRASS.gamma_multiply(opacity * drawn));
        let rung = |&at: &Pos2| {
            [
                (at, tint[usize::from(at != apex)]),
                (pos2(at.x, y), tint[1]),
            ]
        };
        band(&painter, string.iter().map(rung));
        shine(&painter, string, 1.6, theme::BRASS.gamma_multiply(drawn));
        painter.circle_filled(apex, 3.5, color);
    }
    if is_bowed {
        bow::paint(&painter, x, span.y_range(), color);
    } else {
        painter.vline(x, span.y_range(), stroke(9.0, color.gamma_multiply(0.07)));
        painter.vline(x, span.y_range(), stroke(1.0, color.gamma_multiply(0.8)));
        paint_tool(
            &painter,
            pos2(x, span.top()),
            session.patch().exciter(),
            color,
        );
    }
    response.on_hover_and_drag_cursor(CursorIcon::ResizeHorizontal);
}

/// A plectrum, or the head of a hammer, that points down at the strings.
pub fn paint_tool(painter: &Painter, at: Pos2, exciter: Exciter, color: Color32) {
    let taper = if exciter == Exciter::Hammer {
        -0.12
    } else {
        0.42
    };
    let outline = (0..32).map(|step| {
        let (sin, cos) = (step as f32 * TAU / 32.0).sin_cos();
        at + vec2(6.5 * sin * (1.0 + taper * cos), -2.0 - 8.0 * cos)
    });
    let edge = stroke(1.5, theme::WELL);
    painter.add(Shape::convex_polygon(outline.collect(), color, edge));
}

/// Lets a handle set a place on the strings, in per cent from the bridge.
pub fn slide(response: &Response, session: &mut Session, param: Param, span: Rect) {
    let (min, max) = param.spec().range.bounds();
    let percent_per_point = 100.0 / span.width();
    if response.double_clicked() {
        session.continue_last_change();
        session.restore(param);
    } else if response.dragged() && widgets::is_fine(response) {
        let normalized = response.drag_delta().x * percent_per_point / (max - min);
        widgets::travel_by_drag(response, session, param, normalized);
    } else if let Some(pointer) = response.interact_pointer_pos()
        && (response.dragged() || response.clicked())
    {
        session.drag(param, (pointer.x - span.left()) * percent_per_point);
    }
    widgets::adjust(response, session, param);
}
