//! Tautline's time beside the peers', on each instruction set.

use std::process::Command;

use anyhow::Result;
use test_host::Plugin;
use xtask::output;

use crate::peers::Peers;
use crate::products::{PIANO, PLUCKED, Products, RATE};
use crate::timing::{FRAMES, ROUNDS, least, time};

const CHORD: [i16; 6] = [40, 47, 52, 56, 59, 64];

/// A row of the table.
struct Job {
    name: &'static str,
    faust_patch: &'static str,
    stk_class: &'static str,
    /// A peer runs one unit on each of these.
    keys: Vec<i16>,
}

fn jobs() -> [Job; 6] {
    let job = |name, faust_patch, stk_class, keys| Job {
        name,
        faust_patch,
        stk_class,
        keys,
    };
    [
        job("64 plucked voices", "voice", "twang", (33..97).collect()),
        job("A six-note chord", "voice", "twang", CHORD.to_vec()),
        job(
            "88 keys of three stiff strings, against 88 single ones",
            "voice",
            "stifkarp",
            (21..109).collect(),
        ),
        job(
            "The resonator under its LFO",
            "resonator",
            "stk_resonator",
            vec![45],
        ),
        job("The reverb", "reverb", "freeverb", vec![45]),
        job("Silence, against one voice", "voice", "twang", vec![60]),
    ]
}

/// Prints the nanoseconds a frame of each job. The reverb cannot be timed without a string to feed
/// it, so a last line has the time of that string alone, which the report subtracts.
pub fn print_own_times(products: &Products) -> Result<()> {
    let [voices, chord, piano, ..] = jobs().map(|job| job.keys);
    let mut effect = Plugin::open(&products.effect)?;
    effect.set("res_lfo_depth=0.3")?;
    effect.activate(RATE)?;
    let plugins = [
        products.ringing(PLUCKED, RATE, &voices)?,
        products.ringing(PLUCKED, RATE, &chord)?,
        products.ringing(PIANO, RATE, &piano)?,
        effect,
        products.ringing("decay=30 reverb_mix=30", RATE, &[57])?,
        products.ringing(PLUCKED, RATE, &[])?,
        products.ringing("decay=30", RATE, &[57])?,
    ];
    for mut plugin in plugins {
        println!("{}", time(&mut plugin, FRAMES)?);
    }
    Ok(())
}

fn own_times(products: &Products, instruction_set: &str) -> Result<Vec<f64>> {
    let mut command = Command::new(std::env::current_exe()?);
    command
        .arg("time")
        .args([&products.instrument, &products.effect, &products.program])
        .env("TAUTLINE_SIMD", instruction_set);
    output(&mut command)?
        .lines()
        .map(|line| Ok(line.parse()?))
        .collect()
}

/// The instruction sets that this processor has, the best first.
fn instruction_sets() -> Vec<&'static str> {
    #[cfg(target_arch = "x86_64")]
    let sets = [
        ("avx512", is_x86_feature_detected!("avx512vbmi2")),
        ("avx2", is_x86_feature_detected!("avx2")),
        ("sse2", true),
    ];
    #[cfg(not(target_arch = "x86_64"))]
    let sets = [("native", true)];
    sets.into_iter()
        .filter(|set| set.1)
        .map(|set| set.0)
        .collect()
}

pub fn report(products: &Products, peers: &Peers) -> Result<()> {
    let (jobs, sets) = (jobs(), instruction_sets());
    let times = least(ROUNDS, || {
        let mut times = Vec::new();
        for Job {
            faust_patch,
            stk_class,
            keys,
            ..
        } in &jobs
        {
            let [scalar, vector] = ["scalar", "vector"]
                .map(|style| peers.time(&format!("{faust_patch}_{style}"), keys));
            times.extend([scalar?.min(vector?), peers.time(stk_class, keys)?]);
        }
        for set in &sets {
            times.extend(own_times(products, set)?);
        }
        Ok(times)
    })?;
    let (theirs, ours) = times.split_at(2 * jobs.len());

    println!(
        "Nanoseconds a frame at 48 kHz in blocks of {FRAMES} (times as fast as Faust, and as STK)\n"
    );
    println!(
        "| Work | Faust | STK | {} |\n|---|---|---|{}",
        sets.join(" | "),
        "---|".repeat(sets.len())
    );
    for (index, (job, [faust, stk])) in jobs.iter().zip(theirs.as_chunks().0).enumerate() {
        print!("| {} | {faust:.1} | {stk:.1} |", job.name);
        for times in ours.chunks(jobs.len() + 1) {
            let (own, string_alone) = (times[index], times[jobs.len()]);
            let own = if job.faust_patch == "reverb" {
                own - string_alone
            } else {
                own
            };
            print!(" {own:.1} ({:.1}×, {:.1}×) |", faust / own, stk / own);
        }
        println!();
    }
    Ok(())
}
