//! Gives egui's tree of controls to the system's screen readers through AccessKit, and their requests to egui.
//!
//! No tree is built until a reader has asked for one. Its calls come on any thread, so they only leave word for the next frame.

#[cfg_attr(target_os = "linux", path = "linux.rs")]
#[cfg_attr(target_os = "macos", path = "macos.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod adapter;

use std::sync::Arc;

use baseview::WindowContext;
use egui::accesskit::{
    Action, ActionHandler, ActionRequest, ActivationHandler, DeactivationHandler, TreeUpdate,
};
use egui::{Context, Event, RawInput};
use parking_lot::Mutex;

use self::adapter::Adapter;
use crate::link::Repaint;

#[derive(Default)]
struct Asked {
    wants_tree: bool,
    actions: Vec<ActionRequest>,
}

#[derive(Clone)]
struct Inbox {
    asked: Arc<Mutex<Asked>>,
    repaint: Repaint,
}

impl ActivationHandler for Inbox {
    fn request_initial_tree(&mut self) -> Option<TreeUpdate> {
        self.asked.lock().wants_tree = true;
        self.repaint.request();
        None
    }
}

impl DeactivationHandler for Inbox {
    fn deactivate_accessibility(&mut self) {
        self.asked.lock().wants_tree = false;
    }
}

impl ActionHandler for Inbox {
    fn do_action(&mut self, request: ActionRequest) {
        self.asked.lock().actions.push(request);
        self.repaint.request();
    }
}

pub struct ScreenReader {
    adapter: Adapter,
    inbox: Inbox,
}

impl ScreenReader {
    /// To be called before the window is shown.
    pub fn new(window: &WindowContext, repaint: Repaint) -> Option<Self> {
        let inbox = Inbox {
            asked: Arc::default(),
            repaint,
        };
        Some(Self {
            adapter: Adapter::new(window, &inbox)?,
            inbox,
        })
    }

    pub fn begin_frame(&self, window: &WindowContext, ctx: &Context, input: &mut RawInput) {
        let (wants_tree, actions) = {
            let mut asked = self.inbox.asked.lock();
            (asked.wants_tree, std::mem::take(&mut asked.actions))
        };
        if wants_tree {
            ctx.enable_accesskit();
        } else {
            ctx.disable_accesskit();
        }
        if actions.iter().any(|it| it.action == Action::Focus) {
            window.focus().ok();
        }
        input
            .events
            .extend(actions.into_iter().map(Event::AccessKitActionRequest));
    }

    /// `title` is the name by which the reader announces the editor.
    pub fn end_frame(&mut self, window: &WindowContext, title: &str, update: Option<TreeUpdate>) {
        if let Some(mut update) = update {
            let root = update.tree.as_ref().map(|tree| tree.root);
            for (_, node) in update.nodes.iter_mut().filter(|it| Some(it.0) == root) {
                node.set_label(title);
            }
            self.adapter.update(window, update);
        }
    }
}
