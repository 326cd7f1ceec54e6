//! Controls for a choice: segments, a menu and a switch.

use egui::{
    Color32, Id, Painter, Popup, Rect, Response, Role, ScrollArea, Sense, SetOpenCommand, Ui,
    WidgetInfo, lerp, pos2, vec2,
};

use super::context_menu::{close, take_over_focus, wants_menu};
use super::{Icon, adjust, describe, focus_ring, row};
use crate::editor::labels;
use crate::editor::layout::{CONTROL_HEIGHT, Cut, GAP};
use crate::editor::session::Session;
use crate::editor::theme::{self, Type};
use crate::params::Param;

/// The values of a stepped parameter, and their names.
fn choices(session: &Session, param: Param) -> (Vec<f32>, Vec<String>) {
    let ((min, max), has_voicing) = (
        param.spec().range.bounds(),
        session.saved().side.sound.voicing.is_some(),
    );
    let values = (min as i32..=max as i32).map(|value| value as f32);
    values
        .map(|it| (it, labels::choice(param, it, has_voicing)))
        .unzip()
}

/// All the choices side by side.
pub fn segments(ui: &Ui, session: &mut Session, rect: Rect, color: Color32, param: Param) {
    segments_with(ui, session, rect, Some(color), param);
}

/// Without a colour no choice is lit, as when another control overrules them.
fn segments_with(ui: &Ui, session: &mut Session, rect: Rect, color: Option<Color32>, param: Param) {
    let response = ui.interact(rect, Id::unique(param), Sense::click());
    let painter = session.painter_for(ui, param);
    painter.rect_filled(rect, theme::CONTROL_RADIUS + 1.0, theme::WELL);
    let (values, names) = choices(session, param);
    for (index, (name, place)) in names.iter().zip(places(&painter, rect, &names)).enumerate() {
        let segment = ui.interact(place, response.id.with(index), Sense::CLICK);
        if segment.clicked() {
            session.set(param, values[index]);
            response.request_focus();
        }
        let is_chosen = color.is_some() && session.patch()[param] == values[index];
        let full_name = || format!("{}: {name}", param.spec().name);
        segment
            .widget_info(|| WidgetInfo::selected(Role::RadioButton, true, is_chosen, full_name()));
        adjust(&segment, session, param);
        let help = session.help_on(param);
        session.explain(&segment, param.spec().name, &help);
        paint_segment(&painter, &segment, name, color.filter(|_| is_chosen));
    }
    adjust(&response, session, param);
    describe(&response, session, param);
    focus_ring(ui, &response);
}

/// Shares a row out among segments, with the same air around each name.
fn places(painter: &Painter, rect: Rect, names: &[impl AsRef<str>]) -> Vec<Rect> {
    let width = |name: &_| {
        Type::Label
            .ink(theme::IVORY)
            .size(painter, AsRef::as_ref(name))
            .x
    };
    let mut rest = rect.shrink(2.0);
    let air = (rest.width() - names.iter().map(width).sum::<f32>()) / names.len() as f32;
    names
        .iter()
        .map(|name| rest.cut_left(width(name) + air, 0.0))
        .collect()
}

/// Segments for a choice that is no parameter. Returns the one clicked, and the response of all.
pub fn options(
    ui: &Ui,
    rect: Rect,
    title: &str,
    names: &[&str],
    chosen: usize,
    color: Color32,
) -> (Option<usize>, Response) {
    let (painter, mut clicked) = (ui.painter(), None);
    painter.rect_filled(rect, theme::CONTROL_RADIUS + 1.0, theme::WELL);
    let mut all = ui.interact(rect, Id::unique(title), Sense::hover());
    for (index, (name, place)) in names.iter().zip(places(painter, rect, names)).enumerate() {
        let segment = ui.interact(place, all.id.with(index), Sense::click());
        segment.widget_info(|| {
            WidgetInfo::selected(
                Role::RadioButton,
                true,
                index == chosen,
                format!("{title}: {name}"),
            )
        });
        paint_segment(painter, &segment, name, (index == chosen).then_some(color));
        focus_ring(ui, &segment);
        clicked = clicked.or(segment.clicked().then_some(index));
        all |= segment;
    }
    (clicked, all)
}

/// The exciters and the bow, as one row. The bow is a switch of its own, which overrules them.
pub fn exciters(ui: &Ui, session: &mut Session, mut rect: Rect, color: Color32) {
    const BOW_WIDTH: f32 = 38.0;
    let painter = ui.painter();
    painter.rect_filled(rect, theme::CONTROL_RADIUS + 1.0, theme::WELL);
    let place = rect.cut_right(BOW_WIDTH, 0.0).shrink(2.0);
    let is_bowed = session.patch().is_on(Param::Bow);
    let lit = (!is_bowed).then_some(color);
    segments_with(ui, session, rect, lit, Param::Exciter);

    let response = toggle(ui, session, place, Param::Bow);
    let is_bowed = session.patch().is_on(Param::Bow);
    paint_segment(painter, &response, "Bow", is_bowed.then_some(color));
    focus_ring(ui, &response);
}

/// `chosen` is its colour, if it is the one.
fn paint_segment(painter: &Painter, segment: &Response, name: &str, chosen: Option<Color32>) {
    if let Some(color) = chosen {
        painter.rect_filled(segment.rect, theme::CONTROL_RADIUS - 1.0, theme::RAISED);
        let underline = segment.rect.x_range().shrink(6.0);
        painter.hline(
            underline,
            segment.rect.bottom() - 1.0,
            theme::stroke(1.5, color),
        );
    }
    let idle = if segment.hovered() {
        theme::IVORY
    } else {
        theme::MUTED
    };
    (Type::Label.ink(chosen.unwrap_or(idle))).centered(painter, segment.rect.center(), name);
}

/// The choice, which a click opens to a list of all.
pub fn menu(ui: &Ui, session: &mut Session, rect: Rect, color: Color32, param: Param) {
    let response = ui.interact(rect, Id::unique(param), Sense::click());
    adjust(&response, session, param);
    let (values, names) = choices(session, param);
    let chosen = values.iter().position(|&it| it == session.patch()[param]);
    if let Some(index) = popup(&response, &names, chosen) {
        session.set(param, values[index]);
    }
    describe(&response, session, param);

    paint_menu(
        ui,
        &session.painter_for(ui, param),
        &response,
        color,
        &names[chosen.unwrap_or(0)],
    );
}

/// A menu for a choice that is no parameter. Returns the item picked from it, and its response.
pub fn list_button(
    ui: &Ui,
    rect: Rect,
    title: &str,
    names: &[String],
    chosen: usize,
) -> (Option<usize>, Response) {
    let response = ui.interact(rect, Id::unique(("list", title)), Sense::click());
    response.widget_info(|| WidgetInfo {
        current_text_value: Some(names[chosen].clone()),
        ..WidgetInfo::labeled(Role::ComboBox, true, title)
    });
    paint_menu(ui, ui.painter(), &response, theme::IVORY, &names[chosen]);
    (popup(&response, names, Some(chosen)), response)
}

fn paint_menu(ui: &Ui, painter: &Painter, response: &Response, color: Color32, name: &str) {
    let face = if response.hovered() {
        theme::RAISED
    } else {
        theme::WELL
    };
    painter.rect_filled(response.rect, theme::CONTROL_RADIUS + 1.0, face);
    let margin = (response.rect.width() / 16.0).min(8.0);
    let mut inner = response.rect.shrink2(vec2(margin, 0.0));
    Icon::Down.paint(painter, inner.cut_right(8.0, 1.0).center(), theme::MUTED);
    Type::Label
        .ink(color)
        .within(inner.width())
        .left(painter, inner.left_center(), name);
    focus_ring(ui, response);
}

/// A list that opens on a click. Returns the item picked from it.
pub fn popup(opener: &Response, names: &[String], chosen: Option<usize>) -> Option<usize> {
    /// A longer list scrolls.
    const TALLEST: f32 = 15.5 * CONTROL_HEIGHT;
    let width = opener.rect.width().max(124.0) - 10.0;
    let list = Popup::menu(opener)
        .open_memory((opener.clicked() && !wants_menu(opener)).then_some(SetOpenCommand::Toggle))
        .gap(4.0)
        .width(width)
        .show(|ui| {
            ui.set_width(width);
            let mut picked = None;
            ScrollArea::vertical()
                .max_height(TALLEST)
                .min_scrolled_height(TALLEST)
                .show(ui, |ui| {
                    for (index, name) in names.iter().enumerate() {
                        let row = row(ui, None, name, "", chosen == Some(index));
                        if index == chosen.unwrap_or(0) {
                            take_over_focus(opener, &row);
                        }
                        if row.gained_focus() {
                            row.scroll_to_me(None);
                        }
                        if row.clicked() {
                            picked = Some(index);
                            close(ui, opener);
                        }
                    }
                });
            picked
        });
    list?.inner
}

/// All that a switch does, without its looks.
fn toggle(ui: &Ui, session: &mut Session, rect: Rect, param: Param) -> Response {
    let response = ui.interact(rect, Id::unique(param), Sense::click());
    if response.clicked() && !wants_menu(&response) {
        session.set(param, 1.0 - session.patch()[param]);
    }
    adjust(&response, session, param);
    let (name, is_on) = (param.spec().name, session.patch().is_on(param));
    response.widget_info(|| WidgetInfo::selected(Role::Switch, true, is_on, name));
    session.explain(&response, name, &session.help_on(param));
    response
}

/// Off or on, in the middle of `rect`.
pub fn switch(ui: &Ui, session: &mut Session, rect: Rect, color: Color32, param: Param) {
    let response = toggle(ui, session, rect, param);
    let painter = session.painter_for(ui, param);
    let is_on = session.patch().is_on(param);
    let slid = ui.ctx().animate_bool(response.id, is_on);
    let track = Rect::from_center_size(rect.center(), vec2(32.0, 18.0));
    painter.rect_filled(track, 9.0, theme::WELL.lerp_to_gamma(color, slid));
    let off = if response.hovered() || response.has_focus() {
        theme::IVORY
    } else {
        theme::FAINT
    };
    let x = lerp(track.left() + 9.0..=track.right() - 9.0, slid);
    let thumb = off.lerp_to_gamma(theme::CARD, slid);
    painter.circle_filled(pos2(x, track.center().y), 6.0, thumb);
    focus_ring(ui, &response);
}

/// A menu that stands in a row of knobs, with its caption where they have theirs.
pub fn named_menu(ui: &Ui, session: &mut Session, rect: Rect, color: Color32, param: Param) {
    let middle = rect.center() + vec2(0.0, 1.0);
    let caption = labels::caption(param, session.patch());
    let (painter, pen) = (
        session.painter_for(ui, param),
        Type::Label.ink(theme::MUTED),
    );
    pen.centered(&painter, middle - vec2(0.0, 28.0), caption);
    let place = Rect::from_center_size(middle, vec2(rect.width() - 4.0, CONTROL_HEIGHT));
    menu(ui, session, place, color, param);
}

/// A switch at the right of `rect`, with its caption before it.
pub fn named_switch(ui: &Ui, session: &mut Session, mut rect: Rect, color: Color32, param: Param) {
    switch(ui, session, rect.cut_right(32.0, GAP), color, param);
    let caption = labels::caption(param, session.patch());
    (Type::Label.ink(theme::MUTED)).right(
        &session.painter_for(ui, param),
        rect.right_center(),
        caption,
    );
}
