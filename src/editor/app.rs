//! One frame of the editor: the header, a page, the keys and the footer.

use std::sync::Arc;

use egui::{Context, Ui, Vec2, vec2};
use nice_plug::context::gui::GuiContext;
use parking_lot::Mutex;

use super::files::Files;
use super::layout::{Cut, GAP, MARGIN};
use super::pages::{self, Page, Pages};
use super::session::Session;
use super::views::{keyboard, ribbon::Ribbon};
use super::zoom::Zoom;
use super::{footer, header, keys, theme};
use crate::link::EditorLink;
use crate::patch::{Library, Mode};

const HEADER_HEIGHT: f32 = 56.0;
const FOOTER_HEIGHT: f32 = 30.0;
const KEYBOARD_HEIGHT: f32 = 54.0;
const RIBBON_HEIGHT: f32 = 22.0;

pub struct App {
    session: Session,
    files: Files,
    page: Page,
    pages: Pages,
    ribbon: Ribbon,
    zoom: Zoom,
}

impl App {
    pub fn new(
        ctx: &Context,
        link: Arc<Mutex<EditorLink>>,
        gui: GuiContext,
        library: Library,
    ) -> Self {
        keys::install(ctx);
        let mut session = Session::new(link, gui);
        Self {
            files: Files::new(ctx, library, &mut session),
            page: match session.mode {
                Mode::Instrument => Page::Strings,
                Mode::Effect => Page::Resonator,
            },
            session,
            pages: Pages::default(),
            ribbon: Ribbon::default(),
            zoom: Zoom::default(),
        }
    }

    /// `window` is the window's size without any zoom.
    pub fn show(&mut self, ui: &mut Ui, window: Vec2) {
        let (session, files) = (&mut self.session, &mut self.files);
        let canvas = self.zoom.fit(ui.ctx(), &session.params, window);
        session.begin_frame(ui.ctx());
        files.begin_frame(session);
        ui.painter().rect_filled(ui.clip_rect(), 0.0, theme::WINDOW);

        let mut rect = canvas.shrink2(vec2(MARGIN, 0.0));
        let top = rect.cut_top(HEADER_HEIGHT, 0.0);
        header::show(ui, session, files, &mut self.page, top);
        let bottom = rect.cut_bottom(FOOTER_HEIGHT, 0.0);
        let playable = (session.mode == Mode::Instrument).then(|| {
            let keys = rect.cut_bottom(KEYBOARD_HEIGHT, 0.0);
            (keys, rect.cut_bottom(RIBBON_HEIGHT, GAP))
        });
        if files.is_browsing() {
            files.show_browser(ui, session, rect);
        } else {
            if session.mode == Mode::Effect {
                pages::tuning::show(ui, session, files, &mut rect);
            }
            self.pages.show(ui, session, files, self.page, rect);
        }
        if let Some((keys, ribbon)) = playable {
            self.ribbon.show(ui, session, ribbon);
            keyboard::show(ui, session, keys);
        }
        let has_dialog = files.show_dialog(ui.ctx(), session);
        if !has_dialog {
            footer::notice(ui, session, canvas.with_min_y(top.bottom()));
        }
        footer::show(ui, session, files.is_busy(), bottom);
        session.end_frame(ui.ctx());
        keys::stake_claim(ui.ctx(), has_dialog || files.is_browsing());
    }
}
