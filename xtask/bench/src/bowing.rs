//! The bow beside STK's `Bowed`, and the cost of sympathy.

use anyhow::Result;
use measure::{Partial, cents, hertz};
use test_host::{Address, Message};

use crate::peers::Peers;
use crate::products::{Products, RATE, strike};
use crate::timing::{FRAMES, ROUNDS, least, time, time_blocks};

const BOWED: &str = "bow=On timbre=45 gain=-30";
const LIVING: &str = "life=70 auto_vibrato=50";

pub fn report(products: &Products, peers: &Peers) -> Result<()> {
    let keys = Vec::from_iter((43..).step_by(3).take(16));
    let [stk, bare, voiced, living, piano, sympathetic_piano] = least(ROUNDS, || {
        let mut violins = products.instrument("", RATE)?;
        violins.load_factory_voicing("violin-bowed")?;
        violins.set(BOWED)?;
        violins.play(0.15, &strike(keys.iter().copied()))?;
        Ok([
            peers.time("bowed", &keys)?,
            time(&mut products.ringing(BOWED, RATE, &keys)?, FRAMES)?,
            time(&mut violins, FRAMES)?,
            {
                violins.set(LIVING)?;
                time(&mut violins, FRAMES)?
            },
            pedalled_piano(products, 0)?,
            pedalled_piano(products, 28)?,
        ])
    })?;

    let (mut ours, mut theirs) = (Vec::new(), Vec::new());
    for key in 28..=96 {
        let error = |audio: Vec<f32>| {
            let base = hertz(key.into());
            cents(
                Partial::near(&audio[RATE as usize..], RATE, base, base).hertz,
                base,
            )
            .abs()
        };
        ours.push(error(products.note(BOWED, key, 2.0)?));
        theirs.push(error(peers.note("bowed", key, 0.0)?));
    }
    println!(
        "\n| 16 bowed voices | Nanoseconds a frame | Pitch error on keys 28–96: median, largest |\n|---|---|---|"
    );
    for (name, time, mut errors) in [("STK `Bowed`", stk, theirs), ("Tautline", bare, ours)] {
        errors.sort_by(f64::total_cmp);
        let [median, largest] = [errors[errors.len() / 2], errors[errors.len() - 1]];
        println!(
            "| {name} | {time:.1} ({:.1}×) | {median:.1}, {largest:.1} cents |",
            stk / time
        );
    }
    println!(
        "| Tautline, in stereo through the Violin's voicing | {voiced:.1} ({:.1}×) | |",
        stk / voiced
    );
    println!(
        "| The same with a player's life and vibrato | {living:.1} ({:.1}×) | |",
        stk / living
    );
    println!(
        "\nA section's eight-note chord at 192 kHz, in its worst block of 32 frames: {:.0} % of the block's time",
        100.0 * section(products)?
    );
    println!(
        "\nPedalled Grand Piano with sympathy, against without: {:.2}×",
        sympathetic_piano / piano
    );
    Ok(())
}

/// Eight notes a second, after a second and a half of them.
fn pedalled_piano(products: &Products, sympathy: u8) -> Result<f64> {
    let mut piano = products.voiced_piano(&[])?;
    piano.set(&format!("sympathy={sympathy}"))?;
    let note = |step: usize| {
        Message::NoteOn(
            Address::key(40 + [0, 12, 19, 24, 28, 31, 36, 40, 43][step % 9]),
            0.6,
        )
    };
    let mut start = vec![Message::Midi([0xb0, 64, 127]).at(0.0)];
    start.extend((0..12).map(|step| note(step).at(step as f64 / 8.0)));
    piano.play(1.5, &start)?;
    time_blocks(&mut piano, FRAMES, |block| {
        Vec::from_iter((block % 47 == 0).then(|| (0, note(12 + block / 47))))
    })
}

/// The share of its time that the worst short block of a section's chord takes, its start included.
fn section(products: &Products) -> Result<f64> {
    const SHORT_FRAMES: usize = 32;
    let rate = 4.0 * RATE;
    let seconds = least(ROUNDS, || {
        let mut plugin = products.instrument("", rate)?;
        plugin.load_factory_voicing("section-bowed")?;
        plugin.set(&format!(
            "{BOWED} {LIVING} players=7 width=85 reverb_mix=32"
        ))?;
        plugin.play(0.05, &[])?;
        let player = plugin.player()?;
        let mut chord = Vec::from(
            [36, 43, 48, 55, 64, 67, 72, 76]
                .map(|key| (0, Message::NoteOn(Address::key(key), 0.8))),
        );
        let block = |_| {
            player.play_block(
                SHORT_FRAMES,
                &std::mem::take(&mut chord),
                [&[0.0; SHORT_FRAMES]; 2],
            )?;
            Ok(player.spent.as_secs_f64())
        };
        (0..600).map(block).collect::<Result<Vec<_>>>()
    })?;
    Ok(seconds.into_iter().fold(0.0, f64::max) * rate / SHORT_FRAMES as f64)
}
