//! How Tautline's cost changes with what it is asked to do.

use std::time::Instant;

use anyhow::Result;
use test_host::{Message, Plugin};

use crate::products::{PIANO, PLUCKED, Products, RATE, strike};
use crate::timing::{FRAMES, ROUNDS, least, time, time_blocks};

/// So many keys, spread evenly over all of them.
fn spread(count: i16) -> Vec<i16> {
    (0..count)
        .map(|index| (2 * index + 1) * 64 / count)
        .collect()
}

/// The microseconds of each block of 64 frames, from the one in which ten bass notes are struck.
fn attack(mut plugin: Plugin) -> Result<Vec<f64>> {
    let player = plugin.player()?;
    let mut messages: Vec<_> = strike(21..31)
        .into_iter()
        .map(|(_, message)| (0, message))
        .collect();
    let block = |_| {
        player.play_block(64, &std::mem::take(&mut messages), [&[], &[]])?;
        Ok(player.spent.as_secs_f64() * 1e6)
    };
    (0..150).map(block).collect()
}

/// The cost of each 0.4 s of a chord's fade to silence, through every part of the path.
fn fade(products: &Products, voices: &[i16]) -> Result<Vec<f64>> {
    let mut plugin = products.ringing(
        "decay=2 body=Guitar reverb_mix=20 res_on=On gain=-30",
        RATE,
        voices,
    )?;
    (0..20).map(|_| time(&mut plugin, FRAMES)).collect()
}

fn start_milliseconds(products: &Products) -> Result<f64> {
    let start = Instant::now();
    let mut plugin = Plugin::open(&products.instrument)?;
    plugin.activate(RATE)?;
    Ok(start.elapsed().as_secs_f64() * 1e3)
}

pub fn report(products: &Products) -> Result<()> {
    let first_start = start_milliseconds(products)?;
    let voices: Vec<i16> = (33..97).collect();
    let plucked = |rate, keys: &[i16]| products.ringing(PLUCKED, rate, keys);
    let [
        still,
        vibrato,
        automated,
        routed,
        few,
        many,
        fast,
        short,
        long,
        start,
    ] = least(ROUNDS, || {
        let mut automated = plucked(RATE, &voices)?;
        let sweep = (0..150).map(|block| {
            automated.control.typed(
                "brightness",
                &format!("{:.2}", 70.0 + 20.0 * (f64::from(block) / 20.0).sin()),
            )
        });
        let sweep = sweep.collect::<Result<Vec<_>, _>>()?;
        let mut routed = products.instrument(PLUCKED, RATE)?;
        routed.control.set_field("routes", "lfo_1>brightness=20")?;
        routed.play(0.15, &strike(voices.iter().copied()))?;
        let wheel = |block| {
            if block == 0 {
                vec![(0, Message::Midi([0xB0, 1, 127]))]
            } else {
                Vec::new()
            }
        };
        Ok([
            time(&mut plucked(RATE, &voices)?, FRAMES)?,
            time_blocks(&mut plucked(RATE, &voices)?, FRAMES, wheel)?,
            time_blocks(&mut automated, FRAMES, |block| vec![(0, sweep[block])])?,
            time(&mut routed, FRAMES)?,
            time(&mut plucked(RATE, &spread(12))?, FRAMES)? / 12.0,
            time(&mut plucked(RATE, &spread(128))?, FRAMES)? / 128.0,
            time(&mut plucked(4.0 * RATE, &voices)?, FRAMES)?,
            time(&mut plucked(RATE, &voices)?, 32)?,
            time(&mut plucked(RATE, &voices)?, 512)?,
            start_milliseconds(products)?,
        ])
    })?;
    let highest = |times: &[f64]| times.iter().copied().fold(0.0, f64::max);
    let piano = format!("{PIANO} body=Soundboard knock=60 low_cut=80 reverb_mix=20");
    let worst_plain = least(ROUNDS, || attack(products.ringing(&piano, RATE, &voices)?))?;
    let worst_voiced = least(ROUNDS, || attack(products.voiced_piano(&voices)?))?;
    let fade = least(ROUNDS, || fade(products, &voices))?;

    println!("\n| Case | Result |\n|---|---|");
    println!(
        "| 64 voices under vibrato, against still ones | {:.2}× |",
        vibrato / still
    );
    println!(
        "| 64 voices with brightness automated, against still ones | {:.2}× |",
        automated / still
    );
    println!(
        "| 64 voices with an LFO on their brightness, against still ones | {:.2}× |",
        routed / still
    );
    for (kind, times) in [("plain", worst_plain), ("voiced", worst_voiced)] {
        let worst = highest(&times);
        println!(
            "| The worst block of 64 frames: ten bass notes over 64 {kind} piano keys | {worst:.0} µs, {:.1} % of its time |",
            worst * RATE / 64e4
        );
    }
    println!(
        "| A voice among 128, against one among 12 | {:.2}× |",
        many / few
    );
    println!(
        "| A frame at 192 kHz, against one at 48 kHz | {:.2}× |",
        fast / still
    );
    println!(
        "| The dearest 0.4 s of a fade to silence, against its first | {:.2}× |",
        highest(&fade[1..]) / fade[0]
    );
    println!(
        "| A frame in blocks of 32, against blocks of 512 | {:.2}× |",
        short / long
    );
    println!(
        "| Creating and activating an instrument | {start:.1} ms; {first_start:.1} ms for the first |"
    );
    Ok(())
}
