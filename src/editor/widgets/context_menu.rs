//! The menus that a right click opens, or Shift+Enter.

use egui::accesskit::Action;
use egui::{Id, Key, Popup, PopupCloseBehavior, Response, Sense, SetOpenCommand, Ui, vec2};

use super::field::{Field, select_all};
use super::list::row;
use crate::editor::layout::CONTROL_HEIGHT;
use crate::editor::readouts;
use crate::editor::session::Session;
use crate::editor::theme::{self, Type};
use crate::link::Assignment;
use crate::params::Param;
use crate::sound::{Source, Target};

const WIDTH: f32 = 216.0;

/// Whether the keyboard or a screen reader asks for a control's menu. egui takes that key for a click too.
pub(super) fn wants_menu(opener: &Response) -> bool {
    let has_focus = opener.has_focus();
    opener.ctx.input(|input| {
        has_focus && input.modifiers.shift && input.key_pressed(Key::Enter)
            || input.has_accesskit_action_request(opener.id, Action::ShowContextMenu)
    })
}

/// Moves the keyboard's focus from a control into the menu that it has opened.
pub(super) fn take_over_focus(opener: &Response, item: &Response) {
    if opener.has_focus()
        && !opener.ctx.input(|input| input.key_pressed(Key::Enter))
        && item.enabled()
    {
        item.request_focus();
    }
}

/// Closes a menu, and gives the keyboard's focus back to its control.
pub(super) fn close(ui: &Ui, opener: &Response) {
    ui.close();
    if !ui.input(|input| input.pointer.any_released()) {
        opener.request_focus();
    }
}

fn show(opener: &Response, content: &mut dyn FnMut(&mut Ui)) {
    let (id, by_keys) = (opener.id.with("menu"), Id::unique("menu by keys"));
    opener
        .ctx
        .accesskit_node_builder(opener.id, |node| node.add_action(Action::ShowContextMenu));
    let mut popup = Popup::context_menu(opener).id(id);
    let is_clicked = opener.secondary_clicked();
    if wants_menu(opener) || is_clicked {
        opener.ctx.data_mut(|data| {
            data.insert_temp(by_keys, !is_clicked);
            data.remove::<String>(opener.id.with("entry"));
            data.remove::<ChoosingSource>(opener.id);
        });
        popup = popup.open_memory(SetOpenCommand::Bool(true));
    }
    if opener.ctx.data(|data| data.get_temp(by_keys)) == Some(true) {
        popup = popup.anchor(opener.rect);
    }
    popup
        .width(WIDTH)
        .close_behavior(PopupCloseBehavior::CloseOnClickOutside)
        .show(|ui| {
            ui.set_width(WIDTH);
            content(ui);
        });
}

/// Returns whether it was chosen, which closes the menu.
fn item(ui: &mut Ui, opener: &Response, name: &str, note: &str) -> bool {
    let row = row(ui, None, name, note, false);
    take_over_focus(opener, &row);
    if row.clicked() {
        close(ui, opener);
    }
    row.clicked()
}

/// Returns what goes with the item that was chosen.
pub fn context_menu<T: Copy>(opener: &Response, items: &[(&str, T)]) -> Option<T> {
    let mut chosen = None;
    show(opener, &mut |ui| {
        for &(name, meaning) in items {
            if item(ui, opener, name, "") {
                chosen = Some(meaning);
            }
        }
    });
    chosen
}

pub(super) fn param_menu(opener: &Response, session: &mut Session, param: Param) {
    show(opener, &mut |ui| {
        let spec = param.spec();
        let (heading, _) = ui.allocate_exact_size(vec2(WIDTH, CONTROL_HEIGHT), Sense::hover());
        let pen = Type::Heading.ink(theme::FAINT).within(WIDTH - 20.0);
        pen.left(
            ui.painter(),
            heading.left_center() + vec2(10.0, 0.0),
            spec.name,
        );
        if ui.data(|data| data.get_temp::<ChoosingSource>(opener.id).is_some()) {
            return source_items(ui, opener, session, param);
        }
        entry(ui, opener, session, param);
        if item(
            ui,
            opener,
            "Preset's value",
            &readouts::readout(param, session.origin().patch[param]),
        ) {
            session.restore(param);
        }
        if item(
            ui,
            opener,
            "Default",
            &readouts::readout(param, spec.default),
        ) {
            session.set(param, spec.default);
        }
        route_items(ui, opener, session, param);
        if item(ui, opener, "MIDI learn", "") {
            session.learn(Some(param));
        }
        if let Some(assignment) = session.controller_of(param) {
            controller_items(ui, opener, session, param, assignment);
        }
    });
}

/// Marks a menu that has turned into the list of sources.
#[derive(Clone)]
struct ChoosingSource;

fn route_items(ui: &mut Ui, opener: &Response, session: &mut Session, param: Param) {
    if !param.spec().range.is_stepped() && row(ui, None, "Modulate by…", "", false).clicked() {
        ui.data_mut(|data| data.insert_temp(opener.id, ChoosingSource));
        opener.request_focus();
    }
    for (index, route) in session.routes_to(param) {
        if item(
            ui,
            opener,
            &format!("Remove {}", route.source.name()),
            &format!("{} %", readouts::signed(route.amount)),
        ) {
            session.replace_route(index, None);
        }
    }
}

fn source_items(ui: &mut Ui, opener: &Response, session: &mut Session, param: Param) {
    for source in Source::all(session.mode()) {
        let name = source
            .macro_index()
            .map_or("", |it| &session.saved().side.sound.macros[it])
            .to_owned();
        if item(ui, opener, &format!("By {}", source.name()), &name) {
            session.add_route(source, Target::Param(param));
        }
    }
}

/// The items that give a learnt controller its range, or take it away.
fn controller_items(
    ui: &mut Ui,
    opener: &Response,
    session: &mut Session,
    param: Param,
    assignment: Assignment,
) {
    let (spec, number) = (param.spec(), assignment.number);
    for (end, words) in ["starts here", "ends here"].into_iter().enumerate() {
        let present = readouts::readout(param, spec.denormalize(assignment.ends[end]));
        if item(ui, opener, &format!("CC {number} {words}"), &present) {
            let mut ends = assignment.ends;
            ends[end] = spec.normalize(session.patch()[param]);
            session.assign(param, Some(Assignment { number, ends }));
        }
    }
    if item(ui, opener, &format!("Forget CC {number}"), "") {
        session.assign(param, None);
    }
}

/// An item that turns into a text field.
fn entry(ui: &mut Ui, opener: &Response, session: &mut Session, param: Param) {
    let (id, value) = (opener.id.with("entry"), session.patch()[param]);
    let Some(mut text) = ui.data_mut(|data| data.remove_temp::<String>(id)) else {
        let row = row(
            ui,
            None,
            "Type a value…",
            &readouts::readout(param, value),
            false,
        );
        take_over_focus(opener, &row);
        if row.clicked() {
            ui.data_mut(|data| data.insert_temp(id, readouts::typable(param, value)));
        }
        return;
    };
    if !ui.memory(|memory| memory.has_focus(id)) {
        select_all(ui.ctx(), id, &text);
    }
    let (rect, _) = ui.allocate_exact_size(vec2(WIDTH, CONTROL_HEIGHT), Sense::hover());
    let field = Field::new(id, "Value").show(ui, rect, &mut text);
    if !field.lost_focus() {
        ui.data_mut(|data| data.insert_temp(id, text));
    } else if ui.input(|input| input.key_pressed(Key::Enter)) {
        take_typed(session, param, &text);
        close(ui, opener);
    }
}

/// Sets a parameter to a typed value, or says what is wrong with the text.
pub(super) fn take_typed(session: &mut Session, param: Param, text: &str) {
    // Text that was left alone must not round the value to the digits shown.
    if text != readouts::typable(param, session.patch()[param]) {
        match readouts::read(param, text, session.patch()[param]) {
            Ok(value) => {
                session.dismiss_notice();
                session.set(param, value);
            }
            Err(message) => session.warn(message),
        }
    }
}
