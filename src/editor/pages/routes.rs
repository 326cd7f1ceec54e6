//! The list of routes, under the sources that can be dragged to any knob.

use egui::{
    CursorIcon, DragAndDrop, Id, Painter, Rect, Role, Sense, Ui, WidgetInfo, lerp, remap_clamp,
    vec2,
};

use crate::editor::layout::{CONTROL_HEIGHT, Cut, GAP, cell, control_row};
use crate::editor::readouts;
use crate::editor::session::Session;
use crate::editor::theme::{self, Type};
use crate::editor::widgets::{self, Button, Icon};
use crate::sound::{Route, Routes, Source, Target};

const ROWS: usize = Routes::MOST / 2;
const CHIP_WIDTH: f32 = 64.0;
/// An arrow key or a notch of the wheel moves an amount by this, or with Shift by a tenth of it.
const NOTCH: f32 = 1.0;

pub fn show(ui: &mut Ui, session: &mut Session, rect: Rect) {
    let (mut beside, below) = widgets::card(ui, rect, "Routes", theme::MUTED);
    for source in Source::all(session.mode()) {
        chip(ui, session, beside.cut_left(CHIP_WIDTH, 3.0), source);
    }
    let place = |index: usize| {
        let column = cell(below, index / ROWS, 2).shrink2(vec2(GAP, 0.0));
        let height = (column.height() / ROWS as f32).min(CONTROL_HEIGHT + GAP);
        control_row(
            column
                .with_min_y(column.top() + height * (index % ROWS) as f32)
                .cut_top(height, 0.0),
        )
    };
    let routes = Vec::from_iter(session.routes().iter());
    for (index, route) in routes.iter().enumerate() {
        row(ui, session, place(index), index, *route);
    }
    if routes.len() < Routes::MOST {
        let add = Button::new("Add a route").show(ui, place(routes.len()).cut_left(100.0, 0.0));
        session.explain(
            &add,
            "Add a route",
            "Or drag a source over a tab and on to a knob, or use the knob's own menu",
        );
        if add.clicked() {
            session.add_route(Source::Lfo1, Target::Pitch);
        }
    }
}

fn chip(ui: &Ui, session: &mut Session, rect: Rect, source: Source) {
    let response = ui.interact(rect, Id::unique(("source", source.id())), Sense::DRAG);
    response.widget_info(|| {
        WidgetInfo::labeled(Role::Label, true, format!("Source {}", source.name()))
    });
    session.explain(
        &response,
        source.name(),
        "Drag it to a knob. To reach another page, pass over its tab",
    );
    response.dnd_set_drag_payload(source);
    paint_chip(ui.painter(), rect, source);
    if let Some(values) = session.view().sources {
        let x = |value: f32| remap_clamp(value, source.bottom()..=1.0, rect.x_range().shrink(10.0));
        ui.painter().hline(
            egui::Rangef::new(x(0.0), x(values[source as usize])).as_positive(),
            rect.bottom() - 3.0,
            theme::stroke(2.0, theme::STEEL),
        );
    }
    response.on_hover_cursor(CursorIcon::Grab);
}

fn paint_chip(painter: &Painter, rect: Rect, source: Source) {
    painter.rect(
        rect,
        0.5 * rect.height(),
        theme::WELL,
        theme::stroke(1.0, theme::STEEL),
        egui::StrokeKind::Inside,
    );
    Type::Label
        .ink(theme::STEEL)
        .centered(painter, rect.center(), source.name());
}

/// Draws the source that is being dragged, on whatever page.
pub fn paint_dragged_source(ui: &Ui, session: &mut Session) {
    if let Some((source, at)) =
        DragAndDrop::payload::<Source>(ui.ctx()).zip(ui.input(|input| input.pointer.latest_pos()))
    {
        paint_chip(
            ui.painter(),
            Rect::from_min_size(at + vec2(10.0, 8.0), vec2(CHIP_WIDTH, CONTROL_HEIGHT)),
            *source,
        );
        session.offer_help(source.name(), "Let go over a knob");
    }
}

fn row(ui: &Ui, session: &mut Session, mut rect: Rect, index: usize, route: Route) {
    let (number, mode, mut new) = (index + 1, session.mode(), route);
    let sources = Vec::from_iter(Source::all(mode));
    if let Some(picked) = menu(
        ui,
        rect.cut_left(92.0, 2.0),
        &format!("Source of route {number}"),
        &sources,
        route.source,
        Source::name,
    ) {
        new.source = picked;
    }
    Icon::Right.paint(
        ui.painter(),
        rect.cut_left(12.0, 2.0).center(),
        theme::FAINT,
    );
    if let Some(picked) = menu(
        ui,
        rect.cut_left(160.0, 4.0),
        &format!("Target of route {number}"),
        &Vec::from_iter(Target::all(mode)),
        route.target,
        Target::name,
    ) {
        new.target = picked;
    }
    let close = rect.cut_right(CONTROL_HEIGHT, 2.0);
    new.amount = amount(ui, session, rect, number, route);
    if Button::new(&format!("Remove route {number}"))
        .icon(Icon::Close)
        .show(ui, close)
        .clicked()
    {
        session.replace_route(index, None);
    } else if new != route {
        session.replace_route(index, Some(new));
    }
}

fn menu<T: Copy + PartialEq>(
    ui: &Ui,
    rect: Rect,
    title: &str,
    items: &[T],
    chosen: T,
    name: fn(T) -> &'static str,
) -> Option<T> {
    let names = Vec::from_iter(items.iter().map(|it| name(*it).to_owned()));
    let (picked, _) = widgets::list_button(
        ui,
        rect,
        title,
        &names,
        items.iter().position(|it| *it == chosen).unwrap_or(0),
    );
    picked.map(|index| items[index])
}

/// A slider from −100 to 100. Returns the amount that it is moved to.
fn amount(ui: &Ui, session: &mut Session, mut rect: Rect, number: usize, route: Route) -> f32 {
    let response = ui.interact(
        rect,
        Id::unique(("amount", number)),
        Sense::click_and_drag(),
    );
    let (gearing, notches) = (
        if widgets::is_fine(&response) {
            0.1
        } else {
            1.0
        },
        widgets::notches(&response),
    );
    let moved = route.amount
        + gearing * (response.drag_delta().x - response.drag_delta().y + NOTCH * notches as f32);
    if notches != 0 {
        session.prolong_change();
    }
    let moved = if moved == route.amount {
        moved
    } else {
        (100.0 * moved).round() / 100.0
    };
    let amount = widgets::offer_range(&response, -100.0..=100.0, NOTCH)
        .unwrap_or(moved)
        .clamp(-100.0, 100.0);
    let text = match route.target {
        Target::Pitch => format!("{:+.2} st", 0.12 * amount).replace('-', "−"),
        Target::Param(_) => format!("{} %", readouts::signed(amount)),
    };
    let name = format!("Amount of route {number}");
    response.widget_info(|| WidgetInfo {
        current_text_value: Some(text.clone()),
        ..WidgetInfo::slider(true, amount.into(), &name)
    });
    session.explain(
        &response,
        &name,
        "How far the source moves the target. Drag it, with Shift for fine steps",
    );
    Type::Label.ink(theme::IVORY).right(
        ui.painter(),
        rect.cut_right(60.0, 0.0).right_center(),
        &text,
    );
    let (track, y) = (rect.x_range().shrink(6.0), rect.center().y);
    let x = lerp(track, 0.5 + amount / 200.0);
    ui.painter()
        .hline(track, y, theme::stroke(4.0, theme::WELL));
    ui.painter().hline(
        egui::Rangef::new(track.center(), x).as_positive(),
        y,
        theme::stroke(4.0, theme::STEEL),
    );
    ui.painter()
        .circle_filled(egui::pos2(x, y), 5.0, theme::IVORY);
    widgets::focus_ring(ui, &response);
    amount
}
