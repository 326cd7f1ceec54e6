//! Takes the system's callbacks for the editor's window.
//!
//! On Windows and macOS they come on the host's own thread, where a panic would abort the host, and
//! any call into the host or the system may bring the next callback before it returns. So each is
//! guarded, an event only joins a queue, and the host hears of a frame's doings once it is over.

use std::cell::{Cell, RefCell};
use std::error::Error;
use std::sync::Arc;
use std::time::{Duration, Instant};

use baseview::{
    DropData, DropEffect, Event, EventStatus, HandlerError, MouseCursor, MouseEvent, TimerHandle,
    WindowContext, WindowHandler, WindowSize,
};
use egui::CursorIcon;
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::Size;

use super::frames::Frames;
use super::shared::Shared;
use super::{Extent, HostWindow, Window, guarded, input, system};
use crate::editor::keys::Keystroke;
use crate::link::{HostParams, Repaint};

/// How often the window looks whether a frame is wanted.
const POLLING: Duration = Duration::from_millis(15);

pub struct Handler {
    /// Borrowed for the length of a frame, and gone once one has failed.
    frames: RefCell<Option<Frames>>,
    window: WindowContext,
    shared: Shared,
    params: Arc<HostParams>,
    /// The standalone application has none.
    host: Option<Arc<dyn HostWindow>>,
    repaint: Repaint,
    next_frame: Cell<Option<Instant>>,
    has_drawn: Cell<bool>,
    cursor: Cell<CursorIcon>,
    /// On X11 a timer is heard only while its handle is kept.
    _timer: TimerHandle,
}

impl Handler {
    pub fn new(
        window: WindowContext,
        editor: Window,
        gui: GuiContext,
        host: Option<Arc<dyn HostWindow>>,
    ) -> Result<Self, HandlerError> {
        let repaint = editor.lasting.repaint();
        let frames = attempt(|| Frames::new(&window, editor.lasting, gui, host.is_some()))?;
        let _timer = window.create_timer(POLLING)?;
        let handler = Self {
            frames: RefCell::new(Some(frames)),
            window,
            shared: editor.shared,
            params: editor.params,
            host,
            repaint,
            next_frame: Cell::default(),
            has_drawn: Cell::default(),
            cursor: Cell::default(),
            _timer,
        };
        handler.resized(handler.window.size())?;
        Ok(handler)
    }

    fn draw_frame(&self, frames: &mut Frames) -> Result<(), Box<dyn Error>> {
        self.has_drawn.set(true);
        self.repaint.clear();
        let wishes = (self.params).holding_requests(|| frames.draw(&self.window, &self.shared))?;
        self.next_frame.set(Instant::now().checked_add(wishes.rest));
        if self.cursor.replace(wishes.cursor) != wishes.cursor {
            self.window.set_mouse_cursor(cursor_for(wishes.cursor)).ok();
        }
        if let Some(size) = wishes
            .size
            .filter(|it| Some(*it) != self.shared.lock().open_size)
        {
            self.ask_for(size);
        }
        self.redraw_if_wanted();
        Ok(())
    }

    /// The window takes a size only once its host has agreed. On X11 the host has another thread.
    fn ask_for(&self, size: Extent) {
        match &self.host {
            Some(host) if cfg!(target_os = "linux") => {
                self.shared.lock().wanted_size = Some(size);
                host.call_back();
            }
            Some(host) if !host.resize(size) => {}
            _ => _ = self.window.resize(Size::from(size)),
        }
    }

    /// The first frame comes by itself. On X11, asking for one before the window shows would stop all.
    fn redraw_if_wanted(&self) {
        let is_due = self.next_frame.get().is_some_and(|it| it <= Instant::now());
        if self.has_drawn.get() && (self.repaint.is_wanted() || is_due) {
            self.window.request_redraw();
        }
    }

    fn queue(&self, event: Event) -> EventStatus {
        if let Event::Mouse(
            MouseEvent::ButtonPressed { modifiers, .. }
            | MouseEvent::WheelScrolled { modifiers, .. },
        ) = event
            && let Some(position) = system::pointer(&self.window)
        {
            self.queue(Event::Mouse(MouseEvent::CursorMoved {
                position,
                modifiers,
            }));
        }
        let status = match &event {
            Event::Mouse(MouseEvent::ButtonPressed { .. }) if !self.window.has_focus() => {
                // Windows reports an earlier call's error here, although the focus has come.
                self.window.focus().ok();
                EventStatus::Captured
            }
            // On macOS a drag's position is not in the window's terms, so a drop counts anywhere.
            Event::Mouse(
                MouseEvent::DragEntered {
                    data: DropData::Files(_),
                    ..
                }
                | MouseEvent::DragMoved {
                    data: DropData::Files(_),
                    ..
                }
                | MouseEvent::DragDropped {
                    data: DropData::Files(_),
                    ..
                },
            ) => EventStatus::AcceptDrop(DropEffect::Copy),
            Event::Keyboard(key) => {
                let stroke = input::key_of(key)
                    .map(|it| Keystroke::of(it, input::modifiers_of(key.modifiers)));
                match self
                    .shared
                    .lock()
                    .claim
                    .covers(stroke.unwrap_or(Keystroke::Other))
                {
                    true => EventStatus::Captured,
                    false => EventStatus::Ignored,
                }
            }
            _ => EventStatus::Captured,
        };
        self.shared.lock().events.push(event);
        self.repaint.request();
        self.redraw_if_wanted();
        status
    }
}

impl WindowHandler for Handler {
    /// An error closes the window.
    fn draw(&self) -> Result<(), HandlerError> {
        let Ok(mut frames) = self.frames.try_borrow_mut() else {
            self.repaint.request();
            return Ok(());
        };
        let drawn = attempt(|| self.draw_frame(frames.as_mut().ok_or("the editor has failed")?));
        if drawn.is_err() && guarded(|| frames.take().is_some()) != Some(false) {
            self.host.iter().for_each(|host| host.lose_editor());
        }
        drawn
    }

    fn resized(&self, size: WindowSize) -> Result<(), HandlerError> {
        let mut facts = self.shared.lock();
        facts.open_size = Some(Extent::from_logical_or_physical(
            size.logical,
            size.physical,
        ));
        self.repaint.request();
        Ok(())
    }

    fn on_event(&self, event: Event) -> EventStatus {
        guarded(|| self.queue(event)).unwrap_or(EventStatus::Ignored)
    }

    fn on_timer(&self, _timer: &TimerHandle) {
        guarded(|| {
            self.redraw_if_wanted();
            #[cfg(target_os = "linux")]
            if !self.has_drawn.get()
                && let Some(Frames {
                    system: Some(system),
                    ..
                }) = &*self.frames.borrow()
            {
                system.prompt();
            }
        });
    }
}

impl Drop for Handler {
    /// This ends the gesture in hand.
    fn drop(&mut self) {
        let frames = self.frames.get_mut().take();
        guarded(|| self.params.holding_requests(|| drop(frames)));
    }
}

/// Makes an error of a panic.
fn attempt<T>(work: impl FnOnce() -> Result<T, Box<dyn Error>>) -> Result<T, HandlerError> {
    let outcome = guarded(work).unwrap_or_else(|| Err("the editor has panicked".into()));
    outcome.map_err(HandlerError::from_boxed)
}

fn cursor_for(icon: CursorIcon) -> MouseCursor {
    match icon {
        CursorIcon::Text => MouseCursor::Text,
        CursorIcon::ResizeHorizontal => MouseCursor::EwResize,
        CursorIcon::ResizeVertical => MouseCursor::NsResize,
        CursorIcon::ResizeNwSe => MouseCursor::NwseResize,
        _ => MouseCursor::Default,
    }
}
