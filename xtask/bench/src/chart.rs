//! Line charts as SVG files.

use std::ops::Range;
use std::path::Path;

use anyhow::Result;
use plotters::prelude::*;

const COLORS: [RGBColor; 5] = [
    RGBColor(200, 110, 20),
    RGBColor(30, 110, 170),
    RGBColor(50, 140, 90),
    RGBColor(150, 70, 150),
    RGBColor(110, 110, 110),
];

#[derive(Clone)]
pub struct Axis {
    label: &'static str,
    range: Range<f64>,
    logarithmic: bool,
}

impl Axis {
    pub fn linear(label: &'static str, range: Range<f64>) -> Self {
        Self {
            label,
            range,
            logarithmic: false,
        }
    }

    pub fn logarithmic(label: &'static str, range: Range<f64>) -> Self {
        Self {
            label,
            range,
            logarithmic: true,
        }
    }

    fn place(&self, value: f64) -> f64 {
        let value = value.clamp(self.range.start, self.range.end);
        if self.logarithmic {
            value.log10()
        } else {
            value
        }
    }

    fn places(&self) -> Range<f64> {
        self.place(self.range.start)..self.place(self.range.end)
    }

    /// A logarithmic axis has a label at each power of ten.
    fn labels(&self) -> usize {
        if self.logarithmic {
            (self.places().end - self.places().start) as usize + 2
        } else {
            8
        }
    }

    fn format(&self, place: f64) -> String {
        ((if self.logarithmic {
            10f64.powf(place)
        } else {
            place
        }) as f32)
            .to_string()
    }
}

pub struct Line {
    name: String,
    points: Vec<(f64, f64)>,
}

impl Line {
    pub fn new(name: &str, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self {
            name: name.into(),
            points: points.into_iter().collect(),
        }
    }
}

/// A line for each case, which is its name and the settings that `points` measures.
pub fn lines<Points: IntoIterator<Item = (f64, f64)>>(
    cases: &[(&str, &str)],
    points: impl Fn(&str) -> Result<Points>,
) -> Result<Vec<Line>> {
    cases
        .iter()
        .map(|(name, settings)| Ok(Line::new(name, points(settings)?)))
        .collect()
}

pub struct Chart {
    pub title: &'static str,
    pub x: Axis,
    pub y: Axis,
    pub lines: Vec<Line>,
}

/// Draws charts side by side.
pub fn draw(path: &Path, charts: &[Chart]) -> Result<()> {
    let sheet = SVGBackend::new(path, (940, 360)).into_drawing_area();
    sheet.fill(&WHITE)?;
    for (area, Chart { title, x, y, lines }) in
        sheet.split_evenly((1, charts.len())).iter().zip(charts)
    {
        let mut builder = ChartBuilder::on(area);
        builder
            .caption(title, ("sans-serif", 19))
            .margin(12)
            .margin_right(26)
            .x_label_area_size(42)
            .y_label_area_size(62);
        let mut chart = builder.build_cartesian_2d(x.places(), y.places())?;
        chart
            .configure_mesh()
            .max_light_lines(0)
            .bold_line_style(BLACK.mix(0.1))
            .label_style(("sans-serif", 15))
            .x_desc(x.label)
            .y_desc(y.label)
            .x_labels(x.labels())
            .y_labels(y.labels())
            .x_label_formatter(&|place| x.format(*place))
            .y_label_formatter(&|place| y.format(*place))
            .draw()?;
        for (line, color) in lines.iter().zip(COLORS) {
            let points = line
                .points
                .iter()
                .filter(|point| point.0 <= x.range.end)
                .map(|point| (x.place(point.0), y.place(point.1)));
            chart
                .draw_series(LineSeries::new(points, color.stroke_width(2)))?
                .label(&line.name)
                .legend(move |(left, middle)| {
                    PathElement::new([(left, middle), (left + 18, middle)], color.stroke_width(2))
                });
        }
        chart
            .configure_series_labels()
            .position(SeriesLabelPosition::UpperRight)
            .label_font(("sans-serif", 15))
            .background_style(WHITE.mix(0.85))
            .draw()?;
    }
    sheet.present()?;
    eprintln!("Wrote {}", path.display());
    Ok(())
}
