//! The editor inside an open window: one frame from its input to its pixels.

use std::error::Error;
use std::time::{Duration, Instant};

use baseview::WindowContext;
use egui::{Context, CursorIcon, OutputCommand, Rect, ViewportCommand, ViewportId, vec2};
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::LogicalSize;

use super::Extent;
use super::canvas::Canvas;
use super::input::Input;
use super::screen_reader::ScreenReader;
use super::shared::Shared;
use super::system::System;
use crate::editor::app::{App, Lasting};
use crate::editor::keys::Claim;
use crate::editor::{theme, zoom};

pub struct Frames {
    app: App,
    ctx: Context,
    input: Input,
    canvas: Canvas,
    pub system: Option<System>,
    screen_reader: Option<ScreenReader>,
    opened: Instant,
}

/// What a frame asks of its window.
pub struct Wishes {
    pub size: Option<Extent>,
    pub cursor: CursorIcon,
    /// The time until the next frame, if nothing else happens.
    pub rest: Duration,
}

impl Frames {
    /// The window has not been shown yet, which is when a screen reader's adapter has to be made.
    pub fn new(
        window: &WindowContext,
        lasting: Lasting,
        gui: GuiContext,
        has_host: bool,
    ) -> Result<Self, Box<dyn Error>> {
        let (canvas, ctx, repaint) = (Canvas::new(window)?, Context::default(), lasting.repaint());
        let screen_reader = ScreenReader::new(window, repaint.clone());
        ctx.set_request_repaint_callback(move |wish| repaint.request_if(wish.delay.is_zero()));
        theme::install(&ctx);
        let mut input = Input::default();
        input.raw.max_texture_side = Some(canvas.max_texture_side());
        Ok(Self {
            app: App::new(&ctx, lasting, gui),
            system: System::new(window, has_host),
            screen_reader,
            opened: Instant::now(),
            ctx,
            input,
            canvas,
        })
    }

    pub fn draw(
        &mut self,
        window: &WindowContext,
        shared: &Shared,
    ) -> Result<Wishes, Box<dyn Error>> {
        let (events, scale) = {
            let mut facts = shared.lock();
            facts.screen_scale = window.scale_factor();
            (std::mem::take(&mut facts.events), facts.scale())
        };
        let pixels = window.size().physical;
        let points = vec2(pixels.width as f32, pixels.height as f32) / scale as f32;
        let zoom = zoom::apply(&self.ctx, points);
        for event in events {
            self.input.take(event, scale as f32 * zoom);
        }
        let raw = &mut self.input.raw;
        raw.time = Some(self.opened.elapsed().as_secs_f64());
        raw.screen_rect = Some(Rect::from_min_size(Default::default(), points / zoom));
        raw.viewports
            .entry(ViewportId::ROOT)
            .or_default()
            .native_pixels_per_point = Some(scale as f32);

        if let Some(reader) = &self.screen_reader {
            reader.begin_frame(window, &self.ctx, raw);
        }

        let mut output = self.ctx.run_ui(raw.take(), |ui| {
            self.system
                .iter_mut()
                .for_each(|it| it.begin_frame(ui.ctx()));
            self.app.show(ui, points);
            let claim = Claim::of(ui.ctx());
            shared.lock().claim = claim;
            self.system
                .iter_mut()
                .for_each(|it| it.end_frame(ui.ctx(), claim));
        });
        let painted = self.canvas.paint(&self.ctx, &mut output, pixels.into());
        output.textures_delta.clear();
        painted?;
        if let Some(reader) = &mut self.screen_reader {
            reader.end_frame(
                window,
                self.app.title(),
                output.platform_output.accesskit_update.take(),
            );
        }

        for command in output.platform_output.commands {
            if let OutputCommand::CopyText(text) = command {
                self.input.copy(text);
            }
        }
        let viewport =
            (output.viewport_output.get(&ViewportId::ROOT)).ok_or("egui has no window")?;
        let size = viewport
            .commands
            .iter()
            .rev()
            .find_map(|command| match command {
                ViewportCommand::InnerSize(size) => Some((*size * self.ctx.zoom_factor()).round()),
                _ => None,
            });
        Ok(Wishes {
            size: size.map(|it| Extent::from_size(LogicalSize::new(it.x, it.y).into(), scale)),
            cursor: output.platform_output.cursor_icon,
            rest: viewport.repaint_delay,
        })
    }
}
