//! The strip with the scale and the key map.

use egui::{Rect, Ui, vec2};

use crate::editor::files::{Command, FileKind, Files};
use crate::editor::layout::{CONTROL_HEIGHT, Cut, GAP, PADDING, control_row};
use crate::editor::session::Session;
use crate::editor::theme::{self, Type};
use crate::editor::widgets::{self, Button, Icon};

const STRIP_HEIGHT: f32 = 50.0;

/// Takes its room from the top of `page`.
pub fn show(ui: &mut Ui, session: &mut Session, files: &mut Files, page: &mut Rect) {
    let rect = page.cut_top(STRIP_HEIGHT, GAP);
    let painter = ui.painter();
    painter.rect_filled(rect, theme::CARD_RADIUS, theme::CARD);
    let mut rest = control_row(rect).shrink2(vec2(PADDING, 0.0));
    let pen = Type::Heading.ink(theme::STEEL);
    pen.left(painter, rest.cut_left(90.0, 0.0).left_center(), "Tuning");
    if session.live().master_scale.is_some() {
        let text = "An MTS-ESP master sets every pitch, in place of A4, scale and key map";
        (Type::Label.ink(theme::STEEL)).left(ui.painter(), rest.left_center(), text);
        return widgets::label(ui, rest, "master", text);
    }
    let scale = rest.cut_left(0.5 * rest.width() - 18.0, 20.0);
    file(ui, session, files, scale, FileKind::Scale);
    file(ui, session, files, rest, FileKind::KeyMap);
}

fn file(ui: &Ui, session: &mut Session, files: &mut Files, mut rect: Rect, kind: FileKind) {
    let is_in_vain = kind == FileKind::KeyMap && session.saved().side.sound.tuning.ignores_keymap();
    let (caption, loaded, usual, help) = if kind == FileKind::Scale {
        let help = "Retunes the keys from a .scl, .ascl or .tun file, which the project then holds";
        (
            "Scale",
            session.saved().side.sound.tuning.scale_name(),
            "12 equal steps",
            help,
        )
    } else {
        let help = match is_in_vain {
            true => "Has no effect, since a .tun file gives every key its pitch",
            false => "Lays the scale on the keys as a Scala .kbm file says",
        };
        (
            "Key map",
            session.saved().side.sound.tuning.keymap_name(),
            "One degree per key",
            help,
        )
    };
    let (painter, noun) = (ui.painter(), kind.noun());
    let pen = Type::Label.ink(theme::MUTED);
    let taken = pen.left(painter, rect.left_center(), caption);
    rect.cut_left(taken.width().round(), 10.0);
    let load = rect.cut_right(CONTROL_HEIGHT, 0.5 * GAP);
    painter.rect_filled(rect, theme::CONTROL_RADIUS, theme::WELL);
    let clear = rect.cut_right(CONTROL_HEIGHT, 0.0);
    rect.cut_left(10.0, 0.0);
    let ink = (loaded.filter(|_| !is_in_vain)).map_or(theme::FAINT, |_| theme::STEEL);
    let pen = Type::Label.ink(ink).within(rect.width());
    pen.left(painter, rect.left_center(), loaded.unwrap_or(usual));
    widgets::label(ui, rect, caption, loaded.unwrap_or(usual));

    if loaded.is_some() {
        let name = format!("Clear {noun}");
        if Button::new(&name)
            .icon(Icon::Close)
            .show(ui, clear)
            .clicked()
        {
            let mut tuning = session.saved().side.sound.tuning.clone();
            match kind {
                FileKind::Scale => tuning.clear_scale(),
                _ => tuning.clear_keymap(),
            }
            session.edit_side(|side| side.choose_tuning(tuning));
        }
    }
    let name = format!("Load {noun}");
    let load = Button::new(&name).icon(Icon::Folder).show(ui, load);
    session.explain(&load, caption, help);
    if load.clicked() {
        files.run(session, Command::Pick(kind));
    }
}
