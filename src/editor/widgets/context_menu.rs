//! The menus that a right click opens.

use egui::{Key, Popup, PopupCloseBehavior, Response, Sense, Ui, vec2};

use super::field::{Field, select_all};
use super::list::row;
use crate::editor::layout::CONTROL_HEIGHT;
use crate::editor::readouts;
use crate::editor::session::Session;
use crate::editor::theme::{self, Type};
use crate::params::Param;

const WIDTH: f32 = 196.0;

fn show(opener: &Response, content: &mut dyn FnMut(&mut Ui)) {
    Popup::context_menu(opener)
        .id(opener.id.with("menu"))
        .width(WIDTH)
        .close_behavior(PopupCloseBehavior::CloseOnClickOutside)
        .show(|ui| {
            ui.set_width(WIDTH);
            content(ui);
        });
}

/// Returns whether it was chosen, which closes the menu.
fn item(ui: &mut Ui, name: &str, note: &str) -> bool {
    let is_chosen = row(ui, None, name, note, false).clicked();
    if is_chosen {
        ui.close();
    }
    is_chosen
}

/// Returns what goes with the item that was chosen.
pub fn context_menu<T: Copy>(opener: &Response, items: &[(&str, T)]) -> Option<T> {
    let mut chosen = None;
    show(opener, &mut |ui| {
        for &(name, meaning) in items {
            if item(ui, name, "") {
                chosen = Some(meaning);
            }
        }
    });
    chosen
}

pub(super) fn param_menu(opener: &Response, session: &mut Session, param: Param) {
    if opener.secondary_clicked() {
        (opener.ctx).data_mut(|data| data.remove::<String>(opener.id.with("entry")));
    }
    show(opener, &mut |ui| {
        let spec = param.spec();
        let (heading, _) = ui.allocate_exact_size(vec2(WIDTH, CONTROL_HEIGHT), Sense::hover());
        let pen = Type::Heading.ink(theme::FAINT).within(WIDTH - 20.0);
        pen.left(
            ui.painter(),
            heading.left_center() + vec2(10.0, 0.0),
            spec.name,
        );
        entry(ui, opener, session, param);
        if item(ui, "Reset", &readouts::readout(param, spec.default)) {
            session.set(param, spec.default);
        }
        if item(ui, "MIDI learn", "") {
            session.learn(Some(param));
        }
        if let Some(number) = session.controller_of(param)
            && item(ui, &format!("Forget CC {number}"), "")
        {
            session.forget_controller(param);
        }
    });
}

/// An item that turns into a text field.
fn entry(ui: &mut Ui, opener: &Response, session: &mut Session, param: Param) {
    let (id, value) = (opener.id.with("entry"), session.patch()[param]);
    let Some(mut text) = ui.data_mut(|data| data.remove_temp::<String>(id)) else {
        if row(
            ui,
            None,
            "Type a value…",
            &readouts::readout(param, value),
            false,
        )
        .clicked()
        {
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
        ui.close();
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
