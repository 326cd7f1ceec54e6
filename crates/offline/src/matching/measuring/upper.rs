//! The partials above the measured ones, which are described together.

use std::f32::consts::LN_10;

use super::bands::{Bins, Powers, SETTLED, TIMES};
use crate::matching::finding::series::Series;
use crate::matching::signal::{Trend, line_through, median};
use crate::sound::voicing::table::{
    MAX_PARTIALS, THUMP_BANDS, THUMP_SECONDS, Upper, band_hertz, upper_ratio,
};

/// Takes from the bands what rings on above the last measured partial.
pub fn take_upper(
    bands: &mut [Powers; THUMP_BANDS],
    series: &Series,
    spectrum: &Bins,
) -> Option<Upper> {
    let lowest = series.partial(MAX_PARTIALS as f32 + 0.5);
    let first = (0..THUMP_BANDS).find(|band| band_hertz(*band as f32 - 0.3) > lowest)?;
    let square = |band: usize| (band_hertz(band as f32) / 1e3).powi(2);
    // Each time's seconds and level in nepers of amplitude, while the band is within 35 dB.
    let heard = |powers: Powers| {
        let floor = 3e-4 * powers[SETTLED - 1].max(powers[SETTLED]);
        let times = (SETTLED - 1..TIMES).take_while(move |time| powers[*time] > floor);
        times.map(move |time| {
            (
                THUMP_SECONDS[time],
                0.5 * powers[time].ln(),
                THUMP_SECONDS[time].sqrt(),
            )
        })
    };
    let strongest = bands[first..]
        .iter()
        .fold(1e-30, |most, band| band[SETTLED].max(most));
    let lasting = (first..THUMP_BANDS).filter(|band| heard(bands[*band]).count() >= 3);
    let losses: Vec<_> = lasting
        .map(|band| {
            (
                square(band),
                -line_through(heard(bands[band])).slope,
                (bands[band][SETTLED] / strongest).sqrt(),
            )
        })
        .collect();
    let (middle, weights) = losses
        .iter()
        .fold((0.0, 0.0), |sum, it| (sum.0 + it.0 * it.2, sum.1 + it.2));
    let middle = (weights > 0.0).then(|| middle / weights)?;
    let Trend { start, slope } = line_through(losses);
    // A loop cannot lose less than 0.025 nepers a second at 1 kHz, and loses most in its treble.
    let usual = (start + slope * middle).max(0.5);
    let treble_loss = slope.clamp(0.025f32.min(0.5 * usual / middle), 0.85 * usual / middle);
    let loss = usual - treble_loss * middle;

    let mut levels = Vec::new();
    for (band, powers) in bands.iter_mut().enumerate().skip(first) {
        let loss = loss + treble_loss * square(band);
        let starts: Vec<f32> = heard(*powers)
            .map(|(seconds, level, _)| level + loss * seconds)
            .collect();
        let largest = powers.iter().copied().fold(0.0, f32::max);
        let power = if starts.len() < 2 {
            0.0
        } else {
            (2.0 * median(starts)).exp().min(largest)
        };
        for (left, seconds) in powers.iter_mut().zip(THUMP_SECONDS) {
            *left =
                (*left - power * (-2.0 * loss * seconds).exp()).max(0.0) * f32::from(seconds < 0.2);
        }
        let [low, middle, high] = [-0.5, 0.0, 0.5].map(|it| band_hertz(band as f32 + it));
        levels.push((
            middle,
            10.0 / LN_10 * (power * series.hertz / (high - low)).max(1e-20).ln(),
        ));
    }
    let level_at = |point: usize| {
        let hertz = upper_ratio(point as f32) * series.hertz;
        let next = levels.partition_point(|(middle, _)| *middle < hertz);
        match (levels[next.saturating_sub(1)], levels.get(next)) {
            (below, Some(above)) if next > 0 => {
                below.1 + (above.1 - below.1) * (hertz - below.0) / (above.0 - below.0)
            }
            (nearest, _) if hertz < 16000.0 => nearest.1,
            _ => f32::MIN,
        }
    };
    let (pulse_turns, pulse_width) = spectrum.pulse(lowest, series.hertz);
    Some(Upper {
        levels_db: std::array::from_fn(level_at),
        loss,
        treble_loss,
        pulse_turns,
        pulse_width,
    })
}
