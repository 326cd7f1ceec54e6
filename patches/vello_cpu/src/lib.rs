//! Takes the place of the crate of this name, for epaint alone.
//!
//! epaint 0.37 asks that renderer only to fill each letter's outline in white. Its gradients,
//! images and filters are compiled all the same, for three instruction sets, which takes longer than
//! the whole engine. Here `ab_glyph_rasterizer` fills the outlines. An epaint that asks for more will
//! not build against this, and one that asks for another version gets the real crate.

use ab_glyph_rasterizer::{Rasterizer, point};
pub use kurbo;
use kurbo::{Affine, BezPath, CubicBez, ParamCurve, PathEl, Point, QuadBez};

/// The one colour that there is.
pub mod color {
    use std::marker::PhantomData;

    /// The name of its colour space.
    pub struct Srgb;

    /// A colour that hides what lies behind it.
    pub struct OpaqueColor<Space>(PhantomData<Space>);

    impl<Space> OpaqueColor<Space> {
        /// Letters are tinted later, when they are painted.
        pub const WHITE: Self = Self(PhantomData);
    }
}

/// Holds nothing, as no image or font is kept from one letter to the next.
#[derive(Default)]
pub struct Resources;

impl Resources {
    /// The same as [`Resources::default`].
    pub fn new() -> Self {
        Self
    }
}

/// Rows of pixels in premultiplied RGBA, from the top down.
pub struct Pixmap(Vec<[u8; 4]>);

impl Pixmap {
    /// All of it is clear.
    pub fn new(width: u16, height: u16) -> Self {
        Self(vec![[0; 4]; usize::from(width) * usize::from(height)])
    }

    /// Four bytes for each pixel.
    pub fn data_as_u8_slice(&self) -> &[u8] {
        self.0.as_flattened()
    }
}

/// Sums how much of each pixel the outlines cover.
pub struct RenderContext {
    rasterizer: Rasterizer,
    transform: Affine,
}

impl RenderContext {
    /// The outlines have to lie within so many pixels.
    pub fn new(width: u16, height: u16) -> Self {
        Self {
            rasterizer: Rasterizer::new(width.into(), height.into()),
            transform: Affine::IDENTITY,
        }
    }

    /// Sets the way from an outline's points to pixels.
    pub fn set_transform(&mut self, transform: Affine) {
        self.transform = transform;
    }

    /// The paint is always white.
    pub fn set_paint(&mut self, _: color::OpaqueColor<color::Srgb>) {}

    /// Fills what the path winds round. A contour that is left open is closed with a line.
    pub fn fill_path(&mut self, path: &BezPath) {
        let (mut start, mut from) = (Point::ZERO, Point::ZERO);
        for element in path.elements().iter().chain([&PathEl::ClosePath]) {
            let to = element.end_point().unwrap_or(start);
            match *element {
                PathEl::MoveTo(_) => self.draw_line(from, std::mem::replace(&mut start, to)),
                PathEl::LineTo(_) | PathEl::ClosePath => self.draw_line(from, to),
                PathEl::QuadTo(handle, _) => self.draw_curve(QuadBez::new(from, handle, to)),
                PathEl::CurveTo(first, second, _) => {
                    self.draw_curve(CubicBez::new(from, first, second, to));
                }
            }
            from = to;
        }
    }

    fn draw_line(&mut self, from: Point, to: Point) {
        let [from, to] = [from, to].map(|at| self.transform * at);
        let [from, to] = [from, to].map(|at| point(at.x as f32, at.y as f32));
        self.rasterizer.draw_line(from, to);
    }

    /// The rasterizer's own curves may stray by a third of a pixel, which makes small letters angular.
    fn draw_curve(&mut self, curve: impl ParamCurve) {
        const LINES: u8 = 8;
        let at = |step: u8| curve.eval(f64::from(step) / f64::from(LINES));
        for step in 0..LINES {
            self.draw_line(at(step), at(step + 1));
        }
    }

    /// `pixmap` has the size of the context.
    pub fn render(&self, pixmap: &mut Pixmap, _: &mut Resources) {
        self.rasterizer.for_each_pixel(|index, cover| {
            // The cast saturates where contours overlap, as they do in a variable font.
            pixmap.0[index] = [(255.0 * cover + 0.5) as u8; 4];
        });
    }
}

#[cfg(test)]
mod tests {
    use kurbo::{Circle, Rect, Shape};

    use super::*;

    /// The cover of each pixel in a square of 20, whose middle is the path's origin.
    fn filled(path: &BezPath) -> Vec<u8> {
        let (mut context, mut pixmap) = (RenderContext::new(20, 20), Pixmap::new(20, 20));
        context.set_transform(Affine::translate((10.0, 10.0)));
        context.fill_path(path);
        context.render(&mut pixmap, &mut Resources::new());
        pixmap.0.iter().map(|pixel| pixel[3]).collect()
    }

    #[test]
    fn an_outline_leaves_as_much_ink_as_its_area() {
        let mut ring = Circle::new((0.0, 0.0), 10.0).to_path(0.01);
        ring.extend(
            Circle::new((0.3, 0.0), 6.0)
                .to_path(0.01)
                .reverse_subpaths(),
        );
        let arch = BezPath::from_svg("M-10 9Q0 -10 10 9Z").unwrap();
        for path in [ring, arch] {
            let ink: f64 = filled(&path).iter().map(|it| f64::from(*it) / 255.0).sum();
            assert!((ink / path.area().abs() - 1.0).abs() < 0.02, "{ink}");
        }
    }

    #[test]
    fn open_and_overlapping_contours_fill_as_their_union_does() {
        let halves = BezPath::from_svg("M-5.5 -4H2V4H-5.5M-2 -4H5V4H-2").unwrap();
        let whole = filled(&Rect::new(-5.5, -4.0, 5.0, 4.0).to_path(0.01));
        assert_eq!(filled(&halves), whole);
        assert_eq!(whole[203..206], [0, 128, 255]);
    }
}
