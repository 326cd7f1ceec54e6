//! The window library's events as egui's, and the clipboard.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use baseview::{DropData, Event, MouseButton, MouseEvent, ScrollDelta, WindowEvent};
use copypasta::{ClipboardContext, ClipboardProvider};
use egui::{
    HoveredFile, Key, Modifiers, MouseWheelUnit, PointerButton, Pos2, RawInput, pos2, vec2,
};
use keyboard_types::{KeyState, KeyboardEvent};

#[derive(Default)]
pub struct Input {
    /// What the next frame is given. Part of it lasts from frame to frame.
    pub raw: RawInput,
    pointer: Option<Pos2>,
    modifiers: Modifiers,
    /// Made when it is first needed, since on X11 it has a thread.
    clipboard: Option<ClipboardContext>,
}

#[derive(Debug)]
pub struct DroppedFile(pub PathBuf);

impl egui::DroppedFile for DroppedFile {
    fn path(&self) -> &Path {
        &self.0
    }

    fn bytes(&self) -> Result<Vec<u8>, String> {
        std::fs::read(&self.0).map_err(|error| error.to_string())
    }
}

pub fn modifiers_of(held: keyboard_types::Modifiers) -> Modifiers {
    let mac_cmd = cfg!(target_os = "macos") && held.meta();
    Modifiers {
        alt: held.alt(),
        ctrl: held.ctrl(),
        shift: held.shift(),
        mac_cmd,
        command: mac_cmd || (!cfg!(target_os = "macos") && held.ctrl()),
    }
}

/// In a layout of another script, a letter is known by its place.
pub fn key_of(event: &KeyboardEvent) -> Option<Key> {
    let by_place = || Key::from_name(event.code.to_string().strip_prefix("Key")?);
    Key::from_name(&event.key.to_string()).or_else(by_place)
}

impl Input {
    pub fn take(&mut self, event: Event, pixels_per_point: f32) {
        match event {
            Event::Mouse(event) => self.take_mouse(event, pixels_per_point),
            Event::Keyboard(event) => self.take_key(&event),
            Event::Window(change @ (WindowEvent::Focused | WindowEvent::Unfocused)) => {
                // The raw input stays focused, as a text field has to outlast the moment in which
                // a window manager gives the focus to the host.
                self.push(egui::Event::WindowFocused(matches!(
                    change,
                    WindowEvent::Focused
                )));
            }
            _ => {}
        }
    }

    pub fn copy(&mut self, text: String) {
        self.clipboard().map(|it| it.set_contents(text).ok());
    }

    fn clipboard(&mut self) -> Option<&mut ClipboardContext> {
        self.clipboard = self
            .clipboard
            .take()
            .or_else(|| ClipboardContext::new().ok());
        self.clipboard.as_mut()
    }

    fn push(&mut self, event: egui::Event) {
        self.raw.events.push(event);
    }

    fn hold(&mut self, held: keyboard_types::Modifiers) -> Modifiers {
        let modifiers = modifiers_of(held);
        if std::mem::replace(&mut self.modifiers, modifiers) != modifiers {
            self.push(egui::Event::ModifiersChanged(modifiers));
        }
        modifiers
    }

    fn take_mouse(&mut self, event: MouseEvent, pixels_per_point: f32) {
        let pressed = matches!(event, MouseEvent::ButtonPressed { .. });
        match event {
            MouseEvent::CursorMoved {
                position,
                modifiers,
            } => {
                let pointer = pos2(position.x as f32, position.y as f32) / pixels_per_point;
                self.hold(modifiers);
                self.pointer = Some(pointer);
                self.push(egui::Event::PointerMoved(pointer));
            }
            MouseEvent::CursorLeft => self.push(egui::Event::PointerGone),
            MouseEvent::ButtonPressed { button, modifiers }
            | MouseEvent::ButtonReleased { button, modifiers } => {
                let button = match button {
                    MouseButton::Left => PointerButton::Primary,
                    MouseButton::Right => PointerButton::Secondary,
                    _ => return,
                };
                let modifiers = self.hold(modifiers);
                if let Some(pos) = self.pointer {
                    self.push(egui::Event::PointerButton {
                        pos,
                        button,
                        pressed,
                        modifiers,
                    });
                }
            }
            MouseEvent::WheelScrolled { delta, modifiers } => {
                // Only macOS sends the second kind, and it counts in points on any screen.
                let (unit, delta) = match delta {
                    ScrollDelta::Lines { x, y } => (MouseWheelUnit::Line, vec2(x, y)),
                    ScrollDelta::Pixels { x, y } => (MouseWheelUnit::Point, vec2(x, y)),
                };
                let modifiers = self.hold(modifiers);
                self.push(egui::Event::MouseWheel {
                    unit,
                    delta,
                    modifiers,
                    phase: egui::TouchPhase::Move,
                    source: egui::MouseWheelSource::Unknown,
                });
            }
            MouseEvent::DragEntered {
                data: DropData::Files(_),
                ..
            } => {
                self.raw.hovered_files = vec![HoveredFile::default()];
            }
            MouseEvent::DragLeft => self.raw.hovered_files.clear(),
            MouseEvent::DragDropped {
                data: DropData::Files(paths),
                ..
            } => {
                self.raw.hovered_files.clear();
                let files = paths
                    .into_iter()
                    .map(|path| Arc::new(DroppedFile(path)) as _);
                self.raw.dropped_files.extend(files);
            }
            _ => {}
        }
    }

    fn take_key(&mut self, event: &KeyboardEvent) {
        let (modifiers, key) = (self.hold(event.modifiers), key_of(event));
        let pressed = event.state == KeyState::Down;
        if let Some(key) = key {
            self.push(egui::Event::Key {
                key,
                physical_key: None,
                pressed,
                repeat: event.repeat,
                modifiers,
            });
        }
        let (command, shift) = (modifiers.command, modifiers.shift);
        let edit = match (key, &event.key) {
            _ if !pressed => None,
            (Some(Key::X), _) if command => Some(egui::Event::Cut),
            (Some(Key::Delete), _) if shift && cfg!(windows) => Some(egui::Event::Cut),
            (Some(Key::C | Key::Insert), _) if command => Some(egui::Event::Copy),
            (Some(Key::V), _) if command => self.paste(),
            (Some(Key::Insert), _) if shift => self.paste(),
            (_, keyboard_types::Key::Character(text)) if !command && !modifiers.ctrl => {
                Some(egui::Event::Text(text.clone()))
            }
            _ => None,
        };
        self.raw.events.extend(edit);
    }

    fn paste(&mut self) -> Option<egui::Event> {
        self.clipboard()?
            .get_contents()
            .ok()
            .map(egui::Event::Paste)
    }
}

#[cfg(test)]
mod tests {
    use keyboard_types::Code;

    use super::*;

    #[test]
    fn a_touchpad_turns_a_knob_as_far_on_any_screen() {
        let turned = |pixels_per_point| {
            let (mut input, modifiers) = (Input::default(), Default::default());
            let delta = ScrollDelta::Pixels { x: 0.0, y: 24.0 };
            input.take(
                Event::Mouse(MouseEvent::WheelScrolled { delta, modifiers }),
                pixels_per_point,
            );
            input.raw.events
        };
        assert!(
            matches!(turned(2.0)[..], [egui::Event::MouseWheel { delta, .. }] if delta.y == 24.0)
        );
        assert_eq!(turned(1.0), turned(2.0));
    }

    #[test]
    fn a_letter_is_the_layouts_own_or_else_that_of_its_place() {
        for (written, key) in [("y", Key::Y), ("я", Key::Z)] {
            let event =
                KeyboardEvent::key_down(keyboard_types::Key::Character(written.into()), Code::KeyZ);
            assert_eq!(key_of(&event), Some(key));
        }
    }
}
