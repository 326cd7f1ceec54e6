//! Which of the computer's keys are the editor's, and which stay with the host.

use egui::{Context, Event, Key};
use nice_plug_egui::KeyCapture;

/// What a control with the focus answers to.
const CONTROL_KEYS: [&str; 7] = [
    "ArrowUp",
    "ArrowDown",
    "ArrowLeft",
    "ArrowRight",
    "Enter",
    "Escape",
    "Tab",
];

pub fn capture(ctx: &Context) -> KeyCapture {
    if ctx.text_edit_focused() {
        KeyCapture::CaptureAll
    } else {
        let keys = CONTROL_KEYS.iter().filter_map(|name| name.parse().ok());
        KeyCapture::CaptureKeys(keys.collect())
    }
}

/// Takes the space bar from egui, which would press the button that has the focus with it.
/// Returns whether it went down or up, for each time that it did.
pub fn take_space_bar(ctx: &Context) -> Vec<bool> {
    let mut strokes = Vec::new();
    if !ctx.text_edit_focused() {
        ctx.input_mut(|input| {
            input.events.retain(|event| match *event {
                Event::Key {
                    key: Key::Space,
                    pressed,
                    ..
                } => {
                    strokes.push(pressed);
                    false
                }
                _ => true,
            });
        });
    }
    strokes
}
