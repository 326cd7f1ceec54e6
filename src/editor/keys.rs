//! Which of the computer's keys are the editor's, and which stay with the host.

use egui::{Context, Event, Key, Modifiers, Popup, RawInput};

use super::session::Way;

/// What a control, a list or a dialog answers to.
const CONTROL_KEYS: [Key; 6] = [
    Key::ArrowUp,
    Key::ArrowDown,
    Key::ArrowLeft,
    Key::ArrowRight,
    Key::Enter,
    Key::Escape,
];

/// A key, as far as it matters to whom it belongs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keystroke {
    Tab,
    /// Ctrl+Z, Ctrl+Shift+Z or Ctrl+Y.
    Undoing(Way),
    /// An arrow key, Enter or Escape.
    Control,
    /// Any other key, and any other with Ctrl, Alt or the system's own key held.
    Other,
}

impl Keystroke {
    /// A small letter that is pressed with Ctrl, and perhaps with Shift.
    pub fn with_ctrl(letter: char, has_shift: bool) -> Self {
        match (letter, has_shift) {
            ('z', false) => Self::Undoing(Way::Back),
            ('z', true) | ('y', false) => Self::Undoing(Way::Forward),
            _ => Self::Other,
        }
    }

    /// On macOS, Cmd+Z stays with the host's menu.
    pub fn of(key: Key, modifiers: Modifiers) -> Self {
        match key {
            Key::Z if modifiers.ctrl && !modifiers.alt => Self::with_ctrl('z', modifiers.shift),
            Key::Y if modifiers.ctrl && !modifiers.alt => Self::with_ctrl('y', modifiers.shift),
            _ if modifiers.ctrl || modifiers.alt || modifiers.command => Self::Other,
            Key::Tab => Self::Tab,
            _ if CONTROL_KEYS.contains(&key) => Self::Control,
            _ => Self::Other,
        }
    }
}

/// The keys that the editor takes at present. Each claim includes those before it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Claim {
    /// Tab, which is the keyboard's way to the first control, and the keys of undo and redo.
    #[default]
    Tab,
    Controls,
    /// A text field is active.
    Everything,
}

impl Claim {
    /// The claim that the last frame has staked.
    pub fn of(ctx: &Context) -> Self {
        ctx.with_plugin(|gate: &mut Gate| gate.claim)
            .unwrap_or_default()
    }

    pub fn covers(self, stroke: Keystroke) -> bool {
        match stroke {
            Keystroke::Tab | Keystroke::Undoing(_) => true,
            Keystroke::Control => self >= Self::Controls,
            Keystroke::Other => self == Self::Everything,
        }
    }
}

/// Keeps the host's keys from egui, which would press the button that has the focus with the
/// space bar.
#[derive(Default)]
struct Gate {
    claim: Claim,
    /// What the keys of this frame ask of the history.
    undoing: Vec<Way>,
}

impl egui::Plugin for Gate {
    fn debug_name(&self) -> &'static str {
        "keys"
    }

    fn input_hook(&mut self, _ctx: &Context, input: &mut RawInput) {
        input.events.retain(|event| match *event {
            Event::Key {
                key,
                modifiers,
                pressed: true,
                ..
            } => {
                let stroke = Keystroke::of(key, modifiers);
                if let Keystroke::Undoing(way) = stroke {
                    self.undoing.push(way);
                }
                self.claim.covers(stroke)
            }
            _ => true,
        });
    }
}

pub fn install(ctx: &Context) {
    ctx.add_plugin(Gate::default());
}

/// Replaces what the window library has made of this frame's keys. On X11 it names a key with Ctrl
/// by its place on an American keyboard, so that a German Ctrl+Z would redo.
#[cfg(target_os = "linux")]
pub fn set_undoing(ctx: &Context, undoing: Vec<Way>) {
    ctx.with_plugin(|gate: &mut Gate| gate.undoing = undoing);
}

/// What the keys ask of the history. An active text field has a history of its own.
pub fn take_undoing(ctx: &Context) -> Vec<Way> {
    let asked = ctx.with_plugin(|gate: &mut Gate| std::mem::take(&mut gate.undoing));
    asked
        .filter(|_| Claim::of(ctx) != Claim::Everything)
        .unwrap_or_default()
}

/// To be called at the end of a frame. `has_list` says that the browser or a dialog is shown.
pub fn stake_claim(ctx: &Context, has_list: bool) {
    let has_focus = ctx.memory(|memory| memory.focused().is_some());
    let claim = if ctx.text_edit_focused() {
        Claim::Everything
    } else if has_focus || has_list || Popup::is_any_open(ctx) {
        Claim::Controls
    } else {
        Claim::Tab
    };
    ctx.with_plugin(|gate: &mut Gate| gate.claim = claim);
}

/// The keys, by the system's numbers, that the host has seen go down and not yet come up.
#[cfg(any(windows, target_os = "linux"))]
#[derive(Default)]
pub struct Forwarded(Vec<u8>);

#[cfg(any(windows, target_os = "linux"))]
impl Forwarded {
    /// Returns whether the host gets a press or a release. A release goes where its press went,
    /// so that no key hangs in the host, and the Enter that ends a text field stays here whole.
    pub fn decide(&mut self, key: u8, is_down: bool, is_claimed: bool) -> bool {
        let is_known = self.0.contains(&key);
        if !is_down {
            self.0.retain(|&held| held != key);
            return is_known;
        }
        if !is_claimed && !is_known {
            self.0.push(key);
        }
        !is_claimed
    }
}
