//! Audio through a whole piano, beside FFT convolution with that piano's own response.

use std::time::Instant;

use anyhow::{Context, Result};
use fft_convolver::TwoStageFFTConvolver;
use tautline_engine::dsp::noise::Noise;
use tautline_engine::dsp::without_denormals;
use tautline_engine::params::{Mode, Param};
use tautline_presets::Preset;

use crate::products::RATE;
use crate::timing::{FRAMES, least};

const RESPONSE_SECONDS: f64 = 10.0;
/// Long enough for several of the convolver's largest blocks.
const TIMED_SECONDS: f64 = 2.0;

/// The share of a core that `process` takes for blocks of noise at a level.
fn load(level: f32, mut process: impl FnMut(&mut [f32], &mut [f32])) -> f64 {
    let mut left =
        Vec::from_iter((0..(TIMED_SECONDS * RATE) as i32).map(|it| level * Noise::new(1).at(it)));
    let (mut right, start) = (left.clone(), Instant::now());
    without_denormals(|| {
        left.chunks_mut(FRAMES)
            .zip(right.chunks_mut(FRAMES))
            .for_each(|(left, right)| process(left, right))
    });
    start.elapsed().as_secs_f64() / TIMED_SECONDS
}

pub fn report() -> Result<()> {
    let factory = Preset::factory(Mode::Effect)
        .iter()
        .find(|it| it.name == "Piano Pedal Down");
    let mut piano = factory.context("there is no piano to ring with")?.clone();
    for param in [Param::ResRing, Param::ResLowCut] {
        piano.patch.set(param, param.spec().default);
    }
    let [mut left, mut right] = [(); 2].map(|()| vec![0.0; (RESPONSE_SECONDS * RATE) as usize]);
    (left[0], right[0]) = (1.0, 1.0);
    piano.engine(RATE as f32).process(&mut left, &mut right);
    let mut convolvers = [(); 2].map(|()| TwoStageFFTConvolver::<f32>::default());
    for (convolver, response) in convolvers.iter_mut().zip([left, right]) {
        convolver.init_default(FRAMES, &response)?;
    }
    let [mut fed, mut silent] = [(); 2].map(|()| piano.engine(RATE as f32));
    let [strings, convolution, silence] = least(8, || {
        let convolve = |left: &mut [f32], right: &mut [f32]| {
            for (convolver, side) in convolvers.iter_mut().zip([left, right]) {
                let mut output = [0.0; FRAMES];
                convolver.process(side, &mut output[..side.len()]).ok();
                side.copy_from_slice(&output[..side.len()]);
            }
        };
        Ok([
            load(0.05, |left, right| fed.process(left, right)),
            load(0.05, convolve),
            load(0.0, |left, right| silent.process(left, right)),
        ])
    })?;
    println!("\n| Stereo at 48 kHz, in blocks of {FRAMES} | Of a core |\n|---|---|");
    for (work, share) in [
        ("Noise through the Grand Piano, with all keys open", strings),
        ("Convolution with its response of 10 s", convolution),
        ("Silence through the Grand Piano", silence),
    ] {
        println!("| {work} | {:.2} % |", 100.0 * share);
    }
    Ok(())
}
