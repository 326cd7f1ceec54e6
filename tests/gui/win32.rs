//! A host's window on Windows, with the system's own made-up input for a hand. Every call here is
//! `unsafe` only because it is the C interface: it takes plain values and the living window.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::{mem, ptr};

use windows_sys::Win32::Foundation::{HWND, RECT};
use windows_sys::Win32::Graphics::Gdi::*;
use windows_sys::Win32::System::Ole::OleInitialize;
use windows_sys::Win32::UI::Input::KeyboardAndMouse::*;
use windows_sys::Win32::UI::WindowsAndMessaging::*;
use windows_sys::w;

use crate::desk::Point;

/// The tests take turns, as there is one pointer.
static TURN: Mutex<()> = Mutex::new(());

/// The keys that the tests name. Any other letter or digit is its own code.
const KEYS: [(VIRTUAL_KEY, &str); 6] = [
    (VK_SPACE, "space"),
    (VK_Q, "q"),
    (VK_S, "s"),
    (VK_RETURN, "Return"),
    (VK_UP, "Up"),
    (VK_CONTROL, "ctrl"),
];

pub struct Screen {
    window: HWND,
    _turn: MutexGuard<'static, ()>,
}

impl Screen {
    pub fn new() -> Self {
        let _turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
        let (style, none) = (WS_POPUP | WS_VISIBLE | WS_CLIPCHILDREN, ptr::null_mut());
        // SAFETY: see the top of this file. Like any DAW, this one keeps OLE loaded.
        let window = unsafe {
            OleInitialize(none);
            let class = WNDCLASSW {
                lpfnWndProc: Some(DefWindowProcW),
                lpszClassName: w!("Host"),
                ..mem::zeroed()
            };
            RegisterClassW(&class);
            let name = class.lpszClassName;
            let window = CreateWindowExW(0, name, name, style, 0, 0, 1, 1, none, none, none, none);
            SetForegroundWindow(window);
            window
        };
        assert!(!window.is_null());
        test_host::set_repaint(repaint);
        Self { window, _turn }
    }

    pub fn handle(&self) -> usize {
        self.window as usize
    }

    pub fn resize(&self, [width, height]: [u32; 2]) {
        // SAFETY: see the top of this file.
        unsafe { MoveWindow(self.window, 0, 0, width as i32, height as i32, 1) };
    }

    pub fn size(&self) -> [u32; 2] {
        size_of_window(self.window)
    }

    fn editor(&self) -> HWND {
        // SAFETY: see the top of this file.
        unsafe { GetWindow(self.window, GW_CHILD) }
    }

    pub fn has_editor(&self) -> bool {
        !self.editor().is_null()
    }

    /// What OpenGL draws cannot be read back through the window, so it is enough that it fits.
    pub fn is_drawn(&self) -> bool {
        self.has_editor() && size_of_window(self.editor()) == self.size()
    }

    /// Runs a DAW's message loop, and returns the keys that it finds meant for its own window.
    pub fn pump(&self) -> Vec<&'static str> {
        let mut keys = Vec::new();
        // SAFETY: see the top of this file.
        unsafe {
            let mut message: MSG = mem::zeroed();
            // A window that always wants painting would never let the queue run empty.
            for _ in 0..20 {
                if PeekMessageW(&mut message, ptr::null_mut(), 0, 0, PM_REMOVE) == 0 {
                    break;
                }
                if message.message == WM_KEYDOWN && message.hwnd == self.window {
                    let key = KEYS.iter().find(|it| usize::from(it.0) == message.wParam);
                    keys.push(key.map_or("other", |it| it.1));
                }
                TranslateMessage(&message);
                DispatchMessageW(&message);
            }
        }
        keys
    }

    pub fn point_at(&self, [x, y]: Point) {
        // SAFETY: see the top of this file.
        unsafe {
            SetCursorPos(x, y);
            mouse_event(MOUSEEVENTF_MOVE, 0, 0, 0, 0);
        }
    }

    pub fn set_button(&self, is_down: bool) {
        let change = if is_down {
            MOUSEEVENTF_LEFTDOWN
        } else {
            MOUSEEVENTF_LEFTUP
        };
        // SAFETY: see the top of this file.
        unsafe { mouse_event(change, 0, 0, 0, 0) };
    }

    pub fn right_click(&self) {
        for change in [MOUSEEVENTF_RIGHTDOWN, MOUSEEVENTF_RIGHTUP] {
            // SAFETY: see the top of this file.
            unsafe { mouse_event(change, 0, 0, 0, 0) };
        }
    }

    /// Presses keys one after another, as in `ctrl+s 2 space Return`.
    pub fn press(&self, keys: &str) {
        let send = |name: &str, flags| {
            let named = KEYS.iter().find(|it| it.1 == name).map(|it| it.0 as u8);
            let key = named.unwrap_or(name.as_bytes()[0].to_ascii_uppercase());
            // SAFETY: see the top of this file.
            unsafe {
                keybd_event(
                    key,
                    MapVirtualKeyW(key.into(), MAPVK_VK_TO_VSC) as u8,
                    flags,
                    0,
                )
            };
        };
        for chord in keys.split(' ') {
            chord.split('+').for_each(|name| send(name, 0));
            chord
                .rsplit('+')
                .for_each(|name| send(name, KEYEVENTF_KEYUP));
        }
    }
}

impl Drop for Screen {
    fn drop(&mut self) {
        // SAFETY: see the top of this file.
        unsafe { DestroyWindow(self.window) };
    }
}

/// Paints the host's window and the editor in it before it returns.
fn repaint() {
    let flags = RDW_INVALIDATE | RDW_ALLCHILDREN | RDW_UPDATENOW;
    // SAFETY: see the top of this file.
    unsafe {
        let window = FindWindowW(w!("Host"), ptr::null());
        RedrawWindow(window, ptr::null(), ptr::null_mut(), flags);
    }
}

fn size_of_window(window: HWND) -> [u32; 2] {
    let mut rect = RECT::default();
    // SAFETY: see the top of this file.
    unsafe { GetClientRect(window, &mut rect) };
    [rect.right as u32, rect.bottom as u32]
}
