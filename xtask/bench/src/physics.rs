//! The plots of the bow, buzz, twang, the pickup and sympathy in docs/model.md.

use std::path::Path;

use anyhow::Result;
use measure::{Partial, brightness, cents, follow, hertz};
use test_host::{Address, Message};

use crate::chart::{self, Axis, Chart, lines};
use crate::products::{Products, RATE};

pub fn draw(products: &Products, images: &Path) -> Result<()> {
    chart::draw(&images.join("bow.svg"), &[bow(products)?])?;
    chart::draw(
        &images.join("buzz.svg"),
        &[buzz(products)?, twang(products)?],
    )?;
    chart::draw(
        &images.join("sympathy.svg"),
        &[sympathy(products)?, pickup(products)?],
    )
}

fn bow(products: &Products) -> Result<Chart> {
    let cases = [("Force 25 %", "timbre=25"), ("Force 75 %", "timbre=75")];
    let lines = lines(&cases, |settings| {
        let audio = products.note(&format!("bow=On {settings}"), 55, 0.6)?;
        Ok((0..600).map(move |frame| (frame as f64 / 48.0, f64::from(audio[24000 + frame]))))
    })?;
    Ok(Chart {
        title: "The force of a bowed G3 at the bridge",
        x: Axis::linear("Milliseconds", 0.0..12.5),
        y: Axis::linear("", -0.1..0.2),
        lines,
    })
}

/// A figure of each tenth of a second.
fn over_time(audio: &[f32], figure: impl Fn(&[f32]) -> f64) -> Vec<(f64, f64)> {
    let spans = audio.chunks_exact(RATE as usize / 10).zip(0..);
    spans
        .map(|(span, index)| (0.05 + 0.1 * f64::from(index), figure(span)))
        .collect()
}

fn buzz(products: &Products) -> Result<Chart> {
    let cases = [
        ("No buzz", "buzz=0"),
        ("30 %", "buzz=30"),
        ("90 %", "buzz=90"),
    ];
    let lines = lines(&cases, |settings| {
        let soft = "color=10 pick_angle=25 pick_position=38 decay=22 brightness=92 stiffness=9";
        let audio = products.note(&format!("{soft} {settings}"), 43, 6.0)?;
        Ok(over_time(&audio, |span| brightness(span) * RATE))
    })?;
    Ok(Chart {
        title: "The mean frequency of a softly plucked G2",
        x: Axis::linear("Seconds", 0.0..6.0),
        y: Axis::linear("Hz", 0.0..2000.0),
        lines,
    })
}

fn twang(products: &Products) -> Result<Chart> {
    let cases = [("Twang 100 %", "twang=100"), ("40 %", "twang=40")];
    let lines = lines(&cases, |settings| {
        let (audio, base) = (products.note(settings, 64, 1.5)?, hertz(64.0));
        Ok(over_time(&audio, |span| {
            cents(Partial::near(span, RATE, base, base).hertz, base)
        }))
    })?;
    Ok(Chart {
        title: "The pitch of an E4 at velocity 102",
        x: Axis::linear("Seconds", 0.0..1.5),
        y: Axis::linear("Cents", 0.0..30.0),
        lines,
    })
}

fn sympathy(products: &Products) -> Result<Chart> {
    let cases = [("C3 held", "48"), ("F2 held", "41"), ("F♯3 held", "54")];
    let lines = lines(&cases, |held| {
        let key = Address::key;
        let messages = [
            Message::NoteOn(key(held.parse()?), 0.008).at(0.0),
            Message::NoteOn(key(60), 1.0).at(0.1),
            Message::NoteOff(key(60)).at(0.7),
        ];
        let mut plugin = products.instrument("sympathy=60 decay=10 release=0.1 width=0", RATE)?;
        let track = follow(&plugin.play(3.0, &messages)?[0], RATE, hertz(60.0), 40.0);
        Ok(track.into_iter().map(|it| (it.seconds, it.level_db)))
    })?;
    Ok(Chart {
        title: "A short C4 over a silently held key",
        x: Axis::linear("Seconds", 0.0..3.0),
        y: Axis::linear("dBFS", -100.0..0.0),
        lines,
    })
}

fn pickup(products: &Products) -> Result<Chart> {
    let spectrum = |settings: &str| {
        products.spectrum_of_e3(&format!("pick_position=2 brightness=100 {settings}"))
    };
    let (bare, cases) = (
        spectrum("")?,
        [
            ("At 20 %", "pickup_position=20"),
            ("At 6 %", "pickup_position=6"),
        ],
    );
    let lines = lines(&cases, |settings| {
        let heard = spectrum(&format!("pickup=100 {settings}"))?
            .into_iter()
            .zip(&bare);
        Ok((1..)
            .zip(heard)
            .map(|(number, (with, bare))| (f64::from(number), with - bare)))
    })?;
    Ok(Chart {
        title: "What the pickup does to an E3",
        x: Axis::linear("Partial", 1.0..32.0),
        y: Axis::linear("dB", -30.0..25.0),
        lines,
    })
}
