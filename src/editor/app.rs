//! One frame of the editor: the header, a page, the keys and the footer.

use std::sync::Arc;

use egui::{Context, Ui, Vec2, vec2};
use nice_plug::context::gui::GuiContext;
use parking_lot::Mutex;

use super::files::{Chosen, Files};
use super::layout::{Cut, GAP, MARGIN};
use super::match_session::MatchSession;
use super::pages::{Page, Pages, paint_dragged_source};
use super::session::{Histories, Session};
use super::views::{found, key_switches, keyboard, ribbon::Ribbon, wheels};
use super::zoom::Zoom;
use super::{banner, footer, header, keys, theme};
use crate::link::{EditorLink, Repaint};
use crate::params::{Mode, Param};

pub const HEADER_HEIGHT: f32 = 56.0;
const FOOTER_HEIGHT: f32 = 30.0;
const KEYBOARD_HEIGHT: f32 = 54.0;
const RIBBON_HEIGHT: f32 = 22.0;
const FOUND_HEIGHT: f32 = 58.0;

/// What outlasts the window, for as long as the plugin is loaded.
#[derive(Clone)]
pub struct Lasting {
    pub link: Arc<Mutex<EditorLink>>,
    histories: Histories,
    pub match_session: Arc<Mutex<MatchSession>>,
}

impl Lasting {
    pub fn new(link: EditorLink) -> Self {
        Self {
            link: Arc::new(Mutex::new(link)),
            histories: Histories::default(),
            match_session: Arc::default(),
        }
    }

    pub fn repaint(&self) -> Repaint {
        self.link.lock().params.repaint().clone()
    }
}

pub struct App {
    session: Session,
    files: Files,
    match_session: Arc<Mutex<MatchSession>>,
    pages: Pages,
    ribbon: Ribbon,
    zoom: Zoom,
}

impl App {
    pub fn new(ctx: &Context, lasting: Lasting, gui: GuiContext) -> Self {
        keys::install(ctx);
        let mut session = Session::new(lasting.link, gui, lasting.histories);
        let is_matching = lasting.match_session.lock().progress().is_some();
        Self {
            files: Files::new(ctx, &mut session),
            pages: Pages::new(match session.mode() {
                _ if is_matching => Page::Match,
                Mode::Instrument => Page::Instrument,
                Mode::Effect => Page::Resonator,
            }),
            session,
            match_session: lasting.match_session,
            ribbon: Ribbon::default(),
            zoom: Zoom::default(),
        }
    }

    pub fn title(&self) -> &'static str {
        match self.session.mode() {
            Mode::Instrument => "Tautline",
            Mode::Effect => "Tautline FX",
        }
    }

    /// `window` is the window's size without any zoom.
    pub fn show(&mut self, ui: &mut Ui, window: Vec2) {
        let (session, files, pages) = (&mut self.session, &mut self.files, &mut self.pages);
        let match_session = &mut *self.match_session.lock();
        let canvas = self.zoom.fit(ui.ctx(), session.params(), window);
        session.begin_frame(ui.ctx());
        files.begin_frame(ui.ctx(), session);
        let recordings = files.take_recordings();
        if recordings.is_some() && pages.shown(files) != Some(Page::Match) {
            // Turning a page takes the notice away, and that may be about this very drop.
            let notice = session.notice().map(str::to_owned);
            pages.turn_to(Page::Match, session, files);
            notice.into_iter().for_each(|it| session.warn(it));
        }
        match_session.begin_frame(ui.ctx(), session);
        if let Some(Chosen {
            paths,
            were_dropped,
        }) = recordings
        {
            match_session.take_inputs(session, paths, were_dropped);
        }
        keys::take_undoing(ui.ctx())
            .into_iter()
            .for_each(|way| session.go(way));
        ui.painter().rect_filled(ui.clip_rect(), 0.0, theme::WINDOW);

        let mut rect = canvas.shrink2(vec2(MARGIN, 0.0));
        let top = rect.cut_top(HEADER_HEIGHT, 0.0);
        header::show(ui, session, files, pages, top);
        let bottom = rect.cut_bottom(FOOTER_HEIGHT, 0.0);
        let is_matching = pages.shown(files) == Some(Page::Match);
        let playable = (session.mode() == Mode::Instrument).then(|| {
            let keys = rect.cut_bottom(KEYBOARD_HEIGHT, 0.0);
            let height = if is_matching {
                FOUND_HEIGHT
            } else {
                RIBBON_HEIGHT
            };
            (keys, rect.cut_bottom(height, GAP))
        });
        if is_matching && session.mode() == Mode::Effect {
            found::show_keys(ui, match_session, rect.cut_bottom(KEYBOARD_HEIGHT, 0.0));
            found::show(
                ui,
                session,
                match_session,
                rect.cut_bottom(FOUND_HEIGHT, GAP),
            );
        }
        pages.show(ui, session, files, match_session, rect);
        if let Some((mut keys, mut above)) = playable {
            let beside = [&mut keys, &mut above].map(|rect| rect.cut_left(wheels::WIDTH, GAP));
            wheels::show(
                ui,
                session,
                beside[0].with_min_y(keys.top() - RIBBON_HEIGHT),
            );
            if session.patch().is_on(Param::KeySwitches) {
                let width = key_switches::SHARE * keys.width();
                let [keys, above] = [&mut keys, &mut above].map(|rect| rect.cut_left(width, 0.0));
                key_switches::show(
                    ui,
                    session,
                    keys,
                    above.with_min_y(keys.top() - RIBBON_HEIGHT),
                );
            }
            if is_matching {
                found::show(ui, session, match_session, above);
            } else {
                self.ribbon.show(ui, session, above);
            }
            keyboard::show(ui, session, keys);
        }

        let has_dialog = files.show_dialog(ui.ctx(), session);
        if !has_dialog {
            banner::show(ui, session, canvas.with_min_y(top.bottom()));
        }
        footer::show(ui, session, files, pages, bottom);
        paint_dragged_source(ui, session);
        session.end_frame(ui.ctx());
        let has_list = has_dialog || files.is_browsing() || session.learning().is_some();
        keys::stake_claim(ui.ctx(), has_list);
    }
}
