//! Shares the keyboard with the host on X11, where the window library passes no key on.

use std::sync::Arc;

use egui::Context;
use x11rb::CURRENT_TIME;
use x11rb::connection::Connection;
use x11rb::errors::ReplyError;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    ChangeWindowAttributesAux, ConnectionExt as _, EventMask, InputFocus, KEY_PRESS_EVENT,
    KeyButMask, KeyPressEvent,
};
use x11rb::rust_connection::RustConnection;

use crate::editor::keys::{self, Claim, Forwarded, Keystroke};

/// X11's names for the keys that controls answer to.
const TAB: u32 = 0xff09;
const ENTER: u32 = 0xff0d;
const KEYPAD_ENTER: u32 = 0xff8d;
const ESCAPE: u32 = 0xff1b;
const LEFT: u32 = 0xff51;
const DOWN: u32 = 0xff54;

pub struct Keyboard {
    connection: Arc<RustConnection>,
    window: u32,
    /// The presses and releases that egui has been given for this frame.
    events: Vec<(KeyPressEvent, Keystroke)>,
    /// The editor's claim as this frame began.
    claim: Claim,
    forwarded: Forwarded,
}

impl Keyboard {
    /// Asks the server for a copy of each of the window's key events.
    pub fn new(connection: Arc<RustConnection>, window: u32) -> Result<Self, ReplyError> {
        let keys = EventMask::KEY_PRESS | EventMask::KEY_RELEASE;
        let listening = ChangeWindowAttributesAux::new().event_mask(keys);
        (connection.change_window_attributes(window, &listening)?).check()?;
        Ok(Self {
            connection,
            window,
            events: Vec::new(),
            claim: Claim::default(),
            forwarded: Forwarded::default(),
        })
    }

    pub fn collect(&mut self, ctx: &Context) -> Result<(), ReplyError> {
        // Any answer comes after all the events that the window library has had.
        self.connection.get_input_focus()?.reply()?;
        while let Some(event) = self.connection.poll_for_event()? {
            // A key that the host has sent here itself would go back and forth for ever.
            if let (false, Event::KeyPress(key) | Event::KeyRelease(key)) =
                (event.sent_event(), event)
            {
                self.events.push((key, self.stroke(&key)?));
            }
        }
        let undoing = self
            .events
            .iter()
            .filter_map(|(event, stroke)| match stroke {
                Keystroke::Undoing(way) if event.response_type == KEY_PRESS_EVENT => Some(*way),
                _ => None,
            });
        keys::set_undoing(ctx, undoing.collect());
        Ok(())
    }

    /// Gives the host each key of this frame that the editor had no use for.
    pub fn share(&mut self, ctx: &Context, claim: Claim) -> Result<(), ReplyError> {
        // One key may open a text field and another close it, and both are the editor's.
        let widest = claim.max(std::mem::replace(&mut self.claim, claim));
        for (event, stroke) in std::mem::take(&mut self.events) {
            let is_down = event.response_type == KEY_PRESS_EVENT;
            let is_claimed = widest.covers(stroke);
            if self.forwarded.decide(event.detail, is_down, is_claimed) {
                self.forward(event, is_down)?;
            }
        }
        if claim == Claim::Everything && !self.hold_focus()? {
            ctx.memory_mut(|memory| memory.stop_text_input());
            ctx.request_repaint();
        }
        Ok(())
    }

    fn stroke(&self, event: &KeyPressEvent) -> Result<Keystroke, ReplyError> {
        let mapping = self.connection.get_keyboard_mapping(event.detail, 1)?;
        let (symbols, has) = (mapping.reply()?.keysyms, |held| {
            event.state.intersects(held)
        });
        // In a layout of another script, a later one of the key's symbols is its Latin letter.
        let mut letters = symbols.iter().filter_map(|&it| char::from_u32(it));
        let letter = letters.find(char::is_ascii_lowercase).unwrap_or_default();
        Ok(match symbols.first() {
            _ if has(KeyButMask::MOD1 | KeyButMask::MOD4) => Keystroke::Other,
            _ if has(KeyButMask::CONTROL) => Keystroke::with_ctrl(letter, has(KeyButMask::SHIFT)),
            Some(&TAB) => Keystroke::Tab,
            Some(&(ENTER | KEYPAD_ENTER | ESCAPE | LEFT..=DOWN)) => Keystroke::Control,
            _ => Keystroke::Other,
        })
    }

    /// The server takes the event up from the parent to the first window that listens.
    fn forward(&self, event: KeyPressEvent, is_down: bool) -> Result<(), ReplyError> {
        let parent = self.connection.query_tree(self.window)?.reply()?.parent;
        let mask = match is_down {
            true => EventMask::KEY_PRESS,
            false => EventMask::KEY_RELEASE,
        };
        let event = KeyPressEvent {
            event: parent,
            child: self.window,
            ..event
        };
        (self.connection.send_event(true, parent, mask, event)?).check()
    }

    /// Returns whether the keys come to the editor. The click that opens a text field also makes
    /// the window manager give the focus to the host's window, so it is taken back then. If the
    /// user has turned to something else, it stays there.
    fn hold_focus(&self) -> Result<bool, ReplyError> {
        let focus = self.connection.get_input_focus()?.reply()?.focus;
        if focus == self.window {
            return Ok(true);
        }
        let follows_pointer = focus == u32::from(InputFocus::POINTER_ROOT);
        let is_near = follows_pointer
            || focus == x11rb::NONE
            || self.top_level(focus)? == self.top_level(self.window)?;
        let is_ours = is_near && self.has_pointer()?;
        if is_ours {
            let taken =
                (self.connection).set_input_focus(InputFocus::PARENT, self.window, CURRENT_TIME);
            taken?.check()?;
        }
        Ok(is_ours)
    }

    fn has_pointer(&self) -> Result<bool, ReplyError> {
        let pointer = self.connection.query_pointer(self.window)?.reply()?;
        let size = self.connection.get_geometry(self.window)?.reply()?;
        let is_within = |place: i16, side: u16| (0..i32::from(side)).contains(&place.into());
        Ok(is_within(pointer.win_x, size.width) && is_within(pointer.win_y, size.height))
    }

    fn top_level(&self, mut window: u32) -> Result<u32, ReplyError> {
        loop {
            let tree = self.connection.query_tree(window)?.reply()?;
            if tree.parent == tree.root || tree.parent == x11rb::NONE {
                return Ok(window);
            }
            window = tree.parent;
        }
    }
}
