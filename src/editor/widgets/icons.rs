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
}

impl Icon {
    fn lines(self) -> &'static [&'static [[f32; 2]]] {
        match self {
            Self::Left => &[&[[2.0, -4.0], [-2.0, 0.0], [2.0, 4.0]]],
            Self::Right => &[&[[-2.0, -4.0], [2.0, 0.0], [-2.0, 4.0]]],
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
            Self::Grip => &[&[[-4.0, 4.0], [4.0, -4.0]], &[[0.5, 4.0], [4.0, 0.5]]],
        }
    }

    pub fn paint(self, painter: &Painter, center: Pos2, color: Color32) {
        let stroke = stroke(1.4, color);
        for line in self.lines() {
            let points = line.iter().map(|&[x, y]| center + vec2(x, y));
            painter.add(Shape::line(points.collect(), stroke));
        }
        if let Self::Search = self {
            painter.circle_stroke(center - vec2(1.0, 1.0), 3.5, stroke);
        }
    }
}
