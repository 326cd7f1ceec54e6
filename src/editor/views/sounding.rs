//! The sounding strings from the bridge to the nut.

use std::collections::VecDeque;
use std::f32::consts::PI;

use egui::{Id, Painter, Rect, Shape, Ui, lerp, pos2, remap_clamp, vec2};

use super::keyboard::KEYS;
use super::plot::{band, glow, shine, sympathy_glow};
use super::{bow, pick, pickup};
use crate::editor::layout::Cut;
use crate::editor::session::Session;
use crate::editor::theme::{self, Type, stroke};
use crate::editor::widgets;
use crate::params::{Exciter, Param, note_name};
use crate::performance::{STRING_POINTS, StringView, VIEWED_STRINGS};

/// A string swings faster than a screen shows, so its last few shapes blur together, as they do
/// for the eye.
const TRAIL: usize = 5;
/// The keys that the lowest and the highest lane stand for.
const LANE_KEYS: std::ops::RangeInclusive<f32> = 36.0..=78.0;
/// The partials whose first node is marked on the ruler.
const NODES: [u8; 4] = [2, 3, 4, 7];

/// Each string keeps its lane for as long as it sounds.
#[derive(Default)]
pub struct Sounding {
    lanes: [VecDeque<StringView>; VIEWED_STRINGS],
}

impl Sounding {
    pub fn show(&mut self, ui: &Ui, session: &mut Session, rect: Rect) {
        self.follow(&session.view().strings);
        let (beside, mut span) = widgets::stage(ui, rect, "Sounding");
        let ruler = span.cut_bottom(12.0, 0.0);
        let track = span.cut_bottom(15.0, 0.0);
        span.cut_left(8.0, 0.0);
        span.cut_right(34.0, 0.0);
        let painter = ui.painter().with_clip_rect(rect.shrink(1.0));
        let sounding = self.lanes.iter().filter(|lane| !lane.is_empty()).count();
        if sounding == 0 {
            let pen = Type::Label.ink(theme::FAINT);
            let hint = match session.patch().exciter() {
                _ if session.patch().is_on(Param::Bow) => "Drag the bow, or play a note",
                Exciter::Pluck => "Drag the pick, or play a note",
                Exciter::Hammer => "Drag the hammer, or play a note",
                Exciter::Noise | Exciter::Morph => "Play a note",
            };
            pen.right(&painter, beside.right_center(), hint);
        }
        let strings = session.view().strings.iter().flatten();
        let bowed = strings.filter_map(|it| Some((it.serial, it.slips?))).max();
        if let Some((_, slips)) = bowed {
            bow::show_motion(ui, beside, slips);
        }
        show_sympathy(ui, span, &session.view().sympathy_levels);
        paint_ruler(
            &painter,
            span,
            ruler.center().y,
            session.patch().is_on(Param::Neck),
        );
        let reach = remap_clamp(sounding as f32, 1.0..=7.0, 28.0..=12.0);
        let reach = ui.animate_value_with_time(Id::unique("reach"), reach, 0.2);
        let height = |index| index as f32 / (VIEWED_STRINGS - 1) as f32;
        let lane_y = |index| lerp(span.bottom() - 9.0..=span.top() + 9.0, height(index));
        let mut lanes: Vec<_> = self.lanes.iter().enumerate().collect();
        // Those that sound lie on top.
        lanes.sort_by_key(|(_, lane)| !lane.is_empty());
        for (index, lane) in lanes {
            let (y, gauge) = (lane_y(index), lerp(2.0..=1.0, height(index)));
            let at_rest = Rect::from_x_y_ranges(span.x_range(), y..=y);
            paint_string(&painter, at_rest, lane, gauge, reach);
        }
        for (x, width) in [(span.left() - 4.0, 8.0), (span.right() + 2.0, 4.0)] {
            let bar = Rect::from_center_size(pos2(x, span.center().y), vec2(width, span.height()));
            painter.rect_filled(bar, 2.0, theme::HOVERED);
        }
        let idle_y = (sounding == 0).then(|| lane_y(VIEWED_STRINGS / 3));
        if session.needs(Param::PickupPosition).is_none() {
            pickup::show(ui, session, span, track);
        }
        if session.applies(Param::PickPosition) {
            pick::show(ui, session, span, idle_y);
        }
        let share = session.patch().fraction(Param::PickPosition);
        for (index, lane) in self.lanes.iter().enumerate() {
            if let Some((string, slips)) = lane.back().and_then(|it| Some((it, it.slips?))) {
                let swing = swing(
                    string,
                    (share * (STRING_POINTS - 1) as f32).round() as usize,
                    reach,
                );
                bow::paint_contact(
                    &painter,
                    pos2(lerp(span.x_range(), share), lane_y(index) - swing),
                    slips,
                );
            }
        }
    }

    fn follow(&mut self, strings: &[Option<StringView>]) {
        let sounding = || strings.iter().flatten();
        for lane in &mut self.lanes {
            let key = lane.back().map(|last| last.key);
            if sounding().all(|string| Some(string.key) != key) {
                lane.clear();
            }
        }
        for string in sounding() {
            let Some(lane) = self.lane_for(string, strings) else {
                continue;
            };
            let lane = &mut self.lanes[lane];
            if lane.back() != Some(string) {
                if lane.len() == TRAIL {
                    lane.pop_front();
                }
                lane.push_back(*string);
            }
        }
    }

    /// The string's own lane, or that of the string which it struck again, or else the free lane
    /// nearest to its pitch.
    fn lane_for(&self, string: &StringView, all: &[Option<StringView>]) -> Option<usize> {
        let home = remap_clamp(string.pitch, LANE_KEYS, 0.0..=(VIEWED_STRINGS - 1) as f32);
        let has_ended = |last: &StringView| all.iter().flatten().all(|s| s.serial != last.serial);
        let cost = |index: usize| match self.lanes[index].back() {
            Some(last) if last.serial == string.serial => Some(-2.0),
            Some(last) if has_ended(last) && last.key == string.key => Some(-1.0),
            Some(last) if !has_ended(last) => None,
            _ => Some((index as f32 - home).abs()),
        };
        let costs = (0..VIEWED_STRINGS).filter_map(|index| Some((index, cost(index)?)));
        Some(costs.min_by(|a, b| a.1.total_cmp(&b.1))?.0)
    }
}

/// How far aside a point of a string is drawn.
fn swing(string: &StringView, point: usize, reach: f32) -> f32 {
    string.shape[point] * reach * glow(string.level).powi(2)
}

/// The strings that ring in sympathy lie behind the played ones, the lowest at the bottom.
fn show_sympathy(ui: &Ui, span: Rect, levels: &[f32; 128]) {
    let mut count = 0;
    for key in KEYS {
        let brightness = sympathy_glow(levels[usize::from(key)]);
        if brightness > 0.0 {
            let keys = f32::from(*KEYS.start())..=f32::from(*KEYS.end());
            let y = remap_clamp(key.into(), keys, span.bottom() - 3.0..=span.top() + 3.0);
            let tint = theme::PATINA.gamma_multiply(0.3 * brightness);
            let rung = |step: u8| {
                let along = f32::from(step) / 16.0;
                let swing = 0.4 + 3.0 * brightness * (PI * along).sin();
                [-swing, swing].map(|aside| (pos2(lerp(span.x_range(), along), y + aside), tint))
            };
            band(ui.painter(), (0..=16).map(rung));
            count += 1;
        }
    }
    if count > 0 {
        widgets::label(
            ui,
            span,
            "sympathy",
            &format!("Strings in sympathy: {count}"),
        );
    }
}

fn paint_ruler(painter: &Painter, span: Rect, y: f32, has_neck: bool) {
    let pen = Type::Axis.ink(theme::FAINT);
    pen.left(painter, pos2(span.left() - 8.0, y), "Bridge");
    pen.right(
        painter,
        pos2(span.right() + 4.0, y),
        if has_neck { "Finger" } else { "Far end" },
    );
    for partial in NODES {
        let x = span.left() + span.width() / f32::from(partial);
        painter.vline(x, span.y_range(), stroke(1.0, theme::RULE));
        pen.centered(painter, pos2(x, y), &format!("1/{partial}"));
    }
}

fn paint_string(
    painter: &Painter,
    at_rest: Rect,
    trail: &VecDeque<StringView>,
    gauge: f32,
    reach: f32,
) {
    let y = at_rest.top();
    let idle = theme::RULE.lerp_to_gamma(theme::BRASS, 0.09);
    let Some(string) = trail.back() else {
        painter.line_segment([at_rest.min, at_rest.max], stroke(gauge, idle));
        return;
    };
    let brightness = glow(string.level);
    let point = |view: &StringView, index: usize| {
        let x = lerp(at_rest.x_range(), index as f32 / (STRING_POINTS - 1) as f32);
        pos2(x, y - swing(view, index, reach))
    };
    // Half a period later a string has the same shape, turned about its middle.
    let turned = |view: &StringView, index: usize| {
        at_rest.center() + (at_rest.center() - point(view, STRING_POINTS - 1 - index))
    };
    let curve = |view| (0..STRING_POINTS).map(|i| point(view, i)).collect();
    let blur = theme::BRASS.gamma_multiply(0.13 * brightness);
    let extremes = |index| {
        let swing = trail
            .iter()
            .flat_map(|view| [point(view, index).y, turned(view, index).y]);
        let extremes = [swing.clone().fold(y, f32::min), swing.fold(y, f32::max)];
        extremes.map(|y| (pos2(point(string, index).x, y), blur))
    };
    band(painter, (0..STRING_POINTS).map(extremes));
    for (age, view) in (1..).zip(trail.iter().rev()) {
        let ghost = theme::BRASS.gamma_multiply(0.32 * brightness / age as f32);
        let points = (0..STRING_POINTS).map(|index| turned(view, index));
        painter.add(Shape::line(points.collect(), stroke(1.0, ghost)));
    }
    let lit = if string.held {
        theme::BRASS.lerp_to_gamma(theme::IVORY, 0.3)
    } else {
        theme::BRASS
    };
    let color = idle.lerp_to_gamma(lit, brightness.sqrt());
    shine(painter, curve(string), gauge, color);
    let name = note_name(string.pitch.round() as i32);
    let pen = Type::Axis.ink(theme::FAINT.lerp_to_gamma(lit, brightness));
    pen.left(painter, at_rest.max + vec2(11.0, 0.0), &name);
}
