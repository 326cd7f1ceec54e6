//! Shares the keyboard with the host on Windows.
//!
//! The window library hooks the thread's message queue and blanks every key message that is meant
//! for its window, so the host's loop never sees one. The hook here is younger and so runs first.
//! It addresses each key that the editor has no use for to the parent window, and the host then
//! handles it as if the editor had no focus.

use std::cell::RefCell;
use std::ptr;
use std::sync::mpsc::Sender;

use baseview::WindowContext;
use baseview::dpi::PhysicalPosition;
use egui::Context;
use raw_window_handle::{HasWindowHandle, RawWindowHandle};
use windows_sys::Win32::Foundation::{HWND, LPARAM, LRESULT, WPARAM};
use windows_sys::Win32::System::Threading::GetCurrentThreadId;
use windows_sys::Win32::UI::Input::KeyboardAndMouse::*;
use windows_sys::Win32::UI::WindowsAndMessaging::*;

use crate::editor::keys::{Claim, Forwarded, Keystroke};

thread_local! {
    /// The open editors. A hook is given no argument through which it could find them.
    static EDITORS: RefCell<Vec<Editor>> = const { RefCell::new(Vec::new()) };
}

struct Editor {
    window: HWND,
    claim: Claim,
    forwarded: Forwarded,
}

/// Runs `work` on the editor that has this window.
fn with_editor<T>(window: HWND, work: impl FnOnce(&mut Editor) -> T) -> Option<T> {
    let found = EDITORS.try_with(|editors| {
        let mut editors = editors.try_borrow_mut().ok()?;
        editors.iter_mut().find(|it| it.window == window).map(work)
    });
    found.ok()?
}

/// The window has no thread of its own here.
pub fn enter_thread(_alive: Sender<()>) {}

/// The window has been told of every move before a click.
pub fn pointer(_window: &WindowContext) -> Option<PhysicalPosition<f64>> {
    None
}

pub struct System {
    window: HWND,
    hook: HHOOK,
}

impl System {
    pub fn new(window: &WindowContext, has_host: bool) -> Option<Self> {
        let handle = window.window_handle().ok()?;
        let (RawWindowHandle::Win32(handle), true) = (handle.as_raw(), has_host) else {
            return None;
        };
        let window = handle.hwnd.get() as HWND;
        EDITORS.with_borrow_mut(|editors| {
            editors.push(Editor {
                window,
                claim: Claim::default(),
                forwarded: Forwarded::default(),
            });
        });
        // SAFETY: the hook is for this thread alone, and is removed before the library can go.
        let hook = unsafe {
            let thread = GetCurrentThreadId();
            SetWindowsHookExW(WH_GETMESSAGE, Some(on_message), ptr::null_mut(), thread)
        };
        Some(Self { window, hook })
    }

    pub fn begin_frame(&mut self, _ctx: &Context) {}

    pub fn end_frame(&mut self, ctx: &Context, claim: Claim) {
        with_editor(self.window, |editor| editor.claim = claim);
        // A field must not look active while the keys go to the host.
        // SAFETY: this has no conditions.
        if claim == Claim::Everything && unsafe { GetFocus() } != self.window {
            ctx.memory_mut(|memory| memory.stop_text_input());
            ctx.request_repaint();
        }
    }
}

impl Drop for System {
    fn drop(&mut self) {
        // SAFETY: the hook is this one's own, and a null one is only refused.
        unsafe { UnhookWindowsHookEx(self.hook) };
        let is_other = |editor: &Editor| editor.window != self.window;
        let _ = EDITORS.try_with(|editors| editors.borrow_mut().retain(is_other));
    }
}

unsafe extern "system" fn on_message(code: i32, removal: WPARAM, message: LPARAM) -> LRESULT {
    // SAFETY: with this code, the system passes a message that the hook may change.
    unsafe {
        if code == HC_ACTION as i32
            && removal as u32 & PM_REMOVE != 0
            && let Some(message) = (message as *mut MSG).as_mut()
        {
            if is_for_host(message) {
                message.hwnd = GetParent(message.hwnd);
            } else if is_typed(message) {
                TranslateMessage(message);
            }
        }
        CallNextHookEx(ptr::null_mut(), code, removal, message)
    }
}

/// Whether a key goes down in a text field. The system only joins a dead key to the next letter if
/// both are translated, which the host's loop has no chance to do.
fn is_typed(message: &MSG) -> bool {
    message.message == WM_KEYDOWN
        && with_editor(message.hwnd, |it| it.claim) == Some(Claim::Everything)
}

fn is_for_host(message: &MSG) -> bool {
    let is_down = match message.message {
        WM_KEYDOWN | WM_SYSKEYDOWN => true,
        WM_KEYUP | WM_SYSKEYUP => false,
        _ => return false,
    };
    let key = message.wParam as u8;
    let decided = with_editor(message.hwnd, |editor| {
        let is_claimed = editor.claim.covers(stroke(key.into()));
        editor.forwarded.decide(key, is_down, is_claimed)
    });
    decided == Some(true)
}

fn stroke(key: VIRTUAL_KEY) -> Keystroke {
    // SAFETY: this has no conditions.
    let is_held = |key: VIRTUAL_KEY| unsafe { GetKeyState(key.into()) } < 0;
    match key {
        _ if [VK_MENU, VK_LWIN, VK_RWIN].into_iter().any(is_held) => Keystroke::Other,
        VK_A..=VK_Z if is_held(VK_CONTROL) => Keystroke::with_ctrl(
            char::from(key as u8).to_ascii_lowercase(),
            is_held(VK_SHIFT),
        ),
        _ if is_held(VK_CONTROL) => Keystroke::Other,
        VK_TAB => Keystroke::Tab,
        VK_RETURN | VK_ESCAPE | VK_LEFT..=VK_DOWN => Keystroke::Control,
        _ => Keystroke::Other,
    }
}
