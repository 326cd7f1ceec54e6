//! Small signs, drawn as lines so that they are sharp at any zoom.

use egui::{Color32, Painter, Pos2, Shape, vec2};

use crate::editor::theme::stroke;

#[derive(Clone, Copy)]
pub enum Icon {
    Left,
    Right,
    Up,
    Down,
    Close,
    Search,
    Folder,
    File,
    Grip,
    Undo,
    Redo,
    Sliders,
    Star,
    FullStar,
    Play,
    /// Leaves room for a button that is drawn over it.
    Blank,
}

impl Icon {
    #[rustfmt::skip]
    fn lines(self) -> &'static [&'static [[f32; 2]]] {
        match self {
            Self::Left => &[&[[2.0, -4.0], [-2.0, 0.0], [2.0, 4.0]]],
            Self::Right => &[&[[-2.0, -4.0], [2.0, 0.0], [-2.0, 4.0]]],
            Self::Play => &[&[[-2.5, -4.0], [4.0, 0.0], [-2.5, 4.0], [-2.5, -4.0]]],
            Self::Up => &[&[[-4.0, 2.0], [0.0, -2.0], [4.0, 2.0]]],
            Self::Down => &[&[[-4.0, -2.0], [0.0, 2.0], [4.0, -2.0]]],
            Self::Close => &[&[[-3.5, -3.5], [3.5, 3.5]], &[[-3.5, 3.5], [3.5, -3.5]]],
            Self::Search => &[&[[2.0, 2.0], [5.5, 5.5]]],
            Self::Folder => &[&[
                [-6.0, -4.5],
                [-1.5, -4.5],
                [0.0, -2.5],
                [6.0, -2.5],
                [6.0, 4.5],
                [-6.0, 4.5],
                [-6.0, -5.0],
            ]],
            Self::File => &[&[
                [-4.0, -5.5],
                [1.0, -5.5],
                [4.0, -2.5],
                [4.0, 5.5],
                [-4.0, 5.5],
                [-4.0, -6.0],
            ]],
            Self::Undo | Self::Redo => &[
                &[[-2.0, -5.0], [-5.0, -2.0], [-2.0, 1.0]],
                &[[-5.0, -2.0], [1.5, -2.0], [3.8, -1.0], [4.8, 1.2], [3.8, 3.5], [1.5, 4.5], [-1.5, 4.5]],
            ],
            Self::Sliders => &[&[[-6.0, -3.0], [6.0, -3.0]], &[[-6.0, 3.0], [6.0, 3.0]]],
            Self::Star | Self::FullStar => &[&[
                [0.0, -5.6], [1.6, -1.9], [5.5, -1.6], [2.5, 1.0], [3.4, 4.9], [0.0, 2.8],
                [-3.4, 4.9], [-2.5, 1.0], [-5.5, -1.6], [-1.6, -1.9], [0.0, -5.6],
            ]],
            Self::Blank => &[],
            Self::Grip => &[&[[-4.0, 4.0], [4.0, -4.0]], &[[0.5, 4.0], [4.0, 0.5]]],
        }
    }

    pub fn paint(self, painter: &Painter, center: Pos2, color: Color32) {
        let stroke = stroke(1.4, color);
        let mirror = if let Self::Redo = self { -1.0 } else { 1.0 };
        for line in self.lines() {
            let points = line.iter().map(|&[x, y]| center + vec2(mirror * x, y));
            painter.add(Shape::line(points.collect(), stroke));
        }
        match self {
            Self::Search => _ = painter.circle_stroke(center - vec2(1.0, 1.0), 3.5, stroke),
            Self::FullStar => _ = painter.circle_filled(center, 3.4, color),
            Self::Sliders => {
                painter.circle_filled(center + vec2(2.5, -3.0), 2.3, color);
                painter.circle_filled(center + vec2(-2.5, 3.0), 2.3, color);
            }
            _ => {}
        }
    }
}
