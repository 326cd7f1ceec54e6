//! Schelleng's diagram: the forces at which a bowed string speaks, at each distance from the bridge.

use std::path::Path;

use anyhow::Result;
use plotters::prelude::*;

use crate::bowed_string::{Regime, SPEED, forces, regime};

const REGIMES: [(Regime, &str, RGBColor); 3] = [
    (Regime::Raucous, "Raucous", RGBColor(236, 208, 176)),
    (
        Regime::Helmholtz,
        "One slip a period",
        RGBColor(50, 140, 90),
    ),
    (
        Regime::SeveralSlips,
        "Several slips",
        RGBColor(201, 220, 236),
    ),
];

pub fn draw(images: &Path) -> Result<()> {
    let path = images.join("schelleng.svg");
    let area = SVGBackend::new(&path, (640, 400)).into_drawing_area();
    area.fill(&WHITE)?;
    let mut chart = ChartBuilder::on(&area)
        .caption("Schelleng's diagram of a bowed G3", ("sans-serif", 16))
        .margin(10)
        .x_label_area_size(40)
        .y_label_area_size(50)
        .build_cartesian_2d((2.5f32..25.0).log_scale(), (0.1f32..100.0).log_scale())?;
    chart
        .configure_mesh()
        .disable_mesh()
        .x_desc("Position, in % of the string")
        .y_desc("Force over speed")
        .draw()?;

    let positions = (0..=30).map(|column| 0.025 * 10f32.powf(column as f32 / 30.0));
    let cells = positions
        .flat_map(|position| forces().map(move |force| (position, force, regime(force, position))));
    let cells = Vec::from_iter(cells);
    // A cell reaches halfway to its neighbours, which are a thirtieth and a fifteenth of a decade away.
    let reach = (10f32.powf(1.0 / 60.0), 10f32.powf(1.0 / 30.0));
    for (regime, name, color) in REGIMES {
        let rectangles = cells.iter().filter(|cell| cell.2 == regime).map(|cell| {
            let (x, y) = (100.0 * cell.0, cell.1 / SPEED);
            Rectangle::new(
                [(x / reach.0, y / reach.1), (x * reach.0, y * reach.1)],
                color.filled(),
            )
        });
        chart
            .draw_series(rectangles)?
            .label(name)
            .legend(move |(x, y)| Rectangle::new([(x, y - 6), (x + 12, y + 6)], color.filled()));
    }
    chart
        .configure_series_labels()
        .position(SeriesLabelPosition::UpperRight)
        .background_style(WHITE)
        .draw()?;
    Ok(area.present()?)
}
