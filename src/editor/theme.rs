//! The colours and the type: brass strings and their patina, on ink.

use std::sync::Arc;

use egui::emath::GuiRounding;
use egui::text::{LayoutJob, TextFormat, TextWrapping};
use egui::{
    Align2, Color32, Context, FontFamily, FontId, Painter, Pos2, Rect, Shadow, Stroke, Theme, Vec2,
};

use super::fonts::{self, SEMIBOLD};

pub const WINDOW: Color32 = Color32::from_rgb(0x14, 0x18, 0x1e);
/// Behind pictures and text fields.
pub const WELL: Color32 = Color32::from_rgb(0x0b, 0x0e, 0x12);
/// Behind controls.
pub const CARD: Color32 = Color32::from_rgb(0x1d, 0x22, 0x2a);
pub const RAISED: Color32 = Color32::from_rgb(0x2c, 0x33, 0x3e);
pub const HOVERED: Color32 = Color32::from_rgb(0x39, 0x42, 0x4f);
pub const RULE: Color32 = Color32::from_rgb(0x1f, 0x25, 0x2d);

pub const IVORY: Color32 = Color32::from_rgb(0xf0, 0xeb, 0xe0);
pub const MUTED: Color32 = Color32::from_rgb(0xb9, 0xc1, 0xcb);
/// The faintest ink. It has a contrast of 4.5 to 1 on all of the surfaces above but the hovered one.
pub const FAINT: Color32 = Color32::from_rgb(0x94, 0x9e, 0xab);

/// What puts energy into a string.
pub const BRASS: Color32 = Color32::from_rgb(0xec, 0xb6, 0x64);
/// How the energy leaves it.
pub const PATINA: Color32 = Color32::from_rgb(0x68, 0xcb, 0xb8);
pub const COPPER: Color32 = Color32::from_rgb(0xec, 0x8f, 0x72);
pub const STEEL: Color32 = Color32::from_rgb(0x93, 0xb1, 0xf0);
pub const ALARM: Color32 = Color32::from_rgb(0xff, 0x6f, 0x68);
pub const RESONATOR_STRINGS: [Color32; 4] = [BRASS, COPPER, PATINA, STEEL];

/// The opacity of a control that has no effect. Its text turns grey instead, so that it can still be read.
pub const DIMMED: f32 = 0.25;
pub const CARD_RADIUS: f32 = 8.0;
pub const CONTROL_RADIUS: f32 = 5.0;

/// The roles that text can have.
#[derive(Clone, Copy, PartialEq)]
pub enum Type {
    Display,
    Title,
    /// In capitals, over a card or a picture.
    Heading,
    Body,
    Label,
    Axis,
}

impl Type {
    pub fn font(self) -> FontId {
        let semibold = |size| FontId::new(size, FontFamily::Name(SEMIBOLD.into()));
        match self {
            Self::Display => semibold(19.0),
            Self::Title => semibold(14.0),
            Self::Heading => semibold(10.5),
            Self::Body => FontId::proportional(13.0),
            Self::Label => FontId::proportional(11.5),
            Self::Axis => FontId::proportional(10.0),
        }
    }

    pub fn ink(self, color: Color32) -> Pen {
        Pen {
            role: self,
            color,
            width: f32::INFINITY,
            rows: 1,
        }
    }
}

/// A way to write text.
#[derive(Clone, Copy)]
pub struct Pen {
    role: Type,
    color: Color32,
    width: f32,
    rows: usize,
}

impl Pen {
    /// Ends longer text with an ellipsis.
    pub fn within(self, width: f32) -> Self {
        Self { width, ..self }
    }

    pub fn rows(self, rows: usize) -> Self {
        Self { rows, ..self }
    }

    pub fn layout(self, painter: &Painter, text: &str) -> Arc<egui::Galley> {
        let mut format = TextFormat::simple(self.role.font(), self.color);
        let text = if self.role == Type::Heading {
            format.extra_letter_spacing = 1.2;
            text.to_uppercase()
        } else {
            text.to_owned()
        };
        if self.rows > 1 {
            format.line_height = Some((format.font_id.size * 1.45).round());
        }
        let mut job = LayoutJob::single_section(text, format);
        job.wrap = TextWrapping {
            max_width: self.width,
            max_rows: self.rows,
            break_anywhere: self.rows == 1,
            ..TextWrapping::default()
        };
        painter.layout_job(job)
    }

    pub fn size(self, painter: &Painter, text: &str) -> Vec2 {
        self.layout(painter, text).size()
    }

    /// Returns the place that the text took.
    pub fn write(self, painter: &Painter, at: Pos2, anchor: Align2, text: &str) -> Rect {
        if painter.opacity() < 1.0 {
            let mut opaque = painter.clone();
            opaque.set_opacity(1.0);
            // Dark ink stands on a coloured face, which is no longer dark enough for the faintest.
            let color = if self.color == WELL { MUTED } else { FAINT };
            return Self { color, ..self }.write(&opaque, at, anchor, text);
        }
        let galley = self.layout(painter, text);
        let rect = anchor.anchor_size(at, galley.size());
        painter.galley(rect.min, galley, self.color);
        rect
    }

    pub fn left(self, painter: &Painter, at: Pos2, text: &str) -> Rect {
        self.write(painter, at, Align2::LEFT_CENTER, text)
    }

    pub fn centered(self, painter: &Painter, at: Pos2, text: &str) -> Rect {
        self.write(painter, at, Align2::CENTER_CENTER, text)
    }

    pub fn right(self, painter: &Painter, at: Pos2, text: &str) -> Rect {
        self.write(painter, at, Align2::RIGHT_CENTER, text)
    }
}

pub fn stroke(width: f32, color: Color32) -> Stroke {
    Stroke::new(width, color)
}

/// Takes whole pixels from a rectangle's right, so that a row of them has even gaps at any zoom.
pub fn parted(painter: &Painter, rect: Rect) -> Rect {
    let density = painter.pixels_per_point();
    let rect = rect.round_to_pixels(density);
    rect.with_max_x(rect.right() - density.round().max(1.0) / density)
}

pub fn install(ctx: &Context) {
    fonts::install(ctx);
    ctx.set_theme(Theme::Dark);
    // The window's size sets the zoom.
    ctx.options_mut(|options| options.zoom_with_keyboard = false);
    ctx.all_styles_mut(|style| {
        style.spacing.item_spacing = Vec2::ZERO;
        style.spacing.menu_margin = 4.into();
        style.spacing.scroll = egui::style::ScrollStyle::thin();
        let visuals = &mut style.visuals;
        // A blinking cursor would keep an idle editor painting.
        visuals.text_cursor.blink = false;
        visuals.text_cursor.stroke = stroke(1.5, BRASS);
        visuals.selection.bg_fill = BRASS.gamma_multiply(0.35);
        visuals.selection.stroke = stroke(1.0, IVORY);
        visuals.weak_text_color = Some(FAINT);
        visuals.extreme_bg_color = WELL;
        visuals.window_fill = CARD;
        visuals.window_stroke = stroke(1.0, HOVERED);
        visuals.menu_corner_radius = CARD_RADIUS.into();
        visuals.popup_shadow = Shadow {
            offset: [0, 8],
            blur: 24,
            spread: 0,
            color: Color32::from_black_alpha(140),
        };
    });
}
