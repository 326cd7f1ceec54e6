//! Linear prediction. What rings on is predictable, so what is left of it shows where a note begins.

use crate::matching::signal::{hann, window};

const ORDER: usize = 32;
/// The share of white noise that is added, which bounds the filter's gain at 60 dB.
const FLOOR: f64 = 1e-6;

/// The filter that leaves least of `past`, by Levinson's recursion. Its first weight is one.
fn error_filter(past: &[f32]) -> Vec<f64> {
    let faded = past.iter().zip(window(hann, past.len()));
    let faded: Vec<f64> = faded
        .map(|(sample, weight)| f64::from(sample * weight))
        .collect();
    let correlation = |lag: usize| faded.iter().skip(lag).zip(&faded).map(|(a, b)| a * b).sum();
    let correlations: Vec<f64> = (0..=ORDER).map(correlation).collect();
    let (mut filter, mut error) = (vec![1.0], correlations[0] * (1.0 + FLOOR) + 1e-30);
    for order in 1..=ORDER {
        let left: f64 = filter
            .iter()
            .zip(correlations[..=order].iter().rev())
            .map(|(a, b)| a * b)
            .sum();
        let reflection = -left / error;
        filter.push(0.0);
        filter = filter
            .iter()
            .zip(filter.iter().rev())
            .map(|(a, b)| a + reflection * b)
            .collect();
        error *= 1.0 - reflection * reflection;
    }
    filter
}

/// What cannot be foreseen in each sample from the first `known` of them.
pub fn surprises(samples: &[f32], known: usize) -> Vec<f32> {
    let filter = error_filter(&samples[..known]);
    let error = |span: &[f32]| {
        span.iter()
            .rev()
            .zip(&filter)
            .map(|(it, weight)| f64::from(*it) * weight)
            .sum::<f64>() as f32
    };
    let mut errors = vec![0.0; ORDER.min(samples.len())];
    errors.extend(samples.windows(ORDER + 1).map(error));
    errors
}
