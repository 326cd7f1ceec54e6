//! The computer's keys, as a VST3 host offers them to a view.

use keyboard_types::{Key, KeyState, KeyboardEvent, Modifiers, NamedKey};
use vst3::Steinberg::KeyModifier_::*;
use vst3::Steinberg::VirtualKeyCodes_::*;

/// The event for a key that a text field has a use for.
pub fn translate(state: KeyState, character: u16, code: i16, held: i16) -> Option<KeyboardEvent> {
    let [command, control] = match cfg!(target_os = "macos") {
        true => [Modifiers::META, Modifiers::CONTROL],
        false => [Modifiers::CONTROL, Modifiers::META],
    };
    let known = [
        (kShiftKey, Modifiers::SHIFT),
        (kAlternateKey, Modifiers::ALT),
        (kCommandKey, command),
        (kControlKey, control),
    ];
    let modifiers: Modifiers = (known.into_iter().filter(|it| held & it.0 as i16 != 0))
        .map(|it| it.1)
        .collect();
    let key = match code as _ {
        KEY_BACK => NamedKey::Backspace.into(),
        KEY_TAB => NamedKey::Tab.into(),
        KEY_RETURN | KEY_ENTER => NamedKey::Enter.into(),
        KEY_ESCAPE => NamedKey::Escape.into(),
        KEY_END => NamedKey::End.into(),
        KEY_HOME => NamedKey::Home.into(),
        KEY_LEFT => NamedKey::ArrowLeft.into(),
        KEY_UP => NamedKey::ArrowUp.into(),
        KEY_RIGHT => NamedKey::ArrowRight.into(),
        KEY_DOWN => NamedKey::ArrowDown.into(),
        KEY_DELETE => NamedKey::Delete.into(),
        KEY_SPACE => Key::Character(" ".into()),
        digit @ KEY_NUMPAD0..=KEY_NUMPAD9 => Key::Character((digit - KEY_NUMPAD0).to_string()),
        _ => {
            let character = char::from_u32(character.into()).filter(|it| !it.is_control())?;
            // Hosts pass a letter in its small form.
            Key::Character(match modifiers.shift() {
                true => character.to_uppercase().collect(),
                false => character.into(),
            })
        }
    };
    Some(KeyboardEvent {
        state,
        key,
        modifiers,
        ..Default::default()
    })
}
