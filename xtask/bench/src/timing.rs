//! Timing a plugin, on a machine that has other work too.

use std::time::Duration;

use anyhow::Result;
use test_host::{Message, Plugin};

/// The frames in a block, unless a case is about their number. The peers' driver has the same.
pub const FRAMES: usize = 128;

/// How often a plugin or a peer is timed.
pub const ROUNDS: usize = 40;

/// The nanoseconds a frame that the plugin spends on 0.4 s of blocks, each with its messages.
pub fn time_blocks(
    plugin: &mut Plugin,
    frames: usize,
    mut messages: impl FnMut(usize) -> Vec<(u32, Message)>,
) -> Result<f64> {
    let player = plugin.player()?;
    let blocks = (0.4 * player.rate) as usize / frames;
    let input: Vec<f32> = (0..frames)
        .map(|frame| 0.05 * (frame as f32).powi(2).sin())
        .collect();
    let mut spent = Duration::ZERO;
    for block in 0..blocks {
        player.play_block(frames, &messages(block), [&input, &input])?;
        spent += player.spent;
    }
    Ok(spent.as_secs_f64() * 1e9 / (blocks * frames) as f64)
}

pub fn time(plugin: &mut Plugin, frames: usize) -> Result<f64> {
    time_blocks(plugin, frames, |_| Vec::new())
}

/// Each figure's least over some rounds. Other work on the machine only ever adds time.
pub fn least<Figures: AsMut<[f64]>>(
    rounds: usize,
    mut round: impl FnMut() -> Result<Figures>,
) -> Result<Figures> {
    let mut best = round()?;
    for _ in 1..rounds {
        for (best, new) in best.as_mut().iter_mut().zip(round()?.as_mut()) {
            *best = best.min(*new);
        }
    }
    Ok(best)
}
