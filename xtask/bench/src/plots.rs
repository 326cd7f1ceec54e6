//! The plots of docs/model.md, each measured from the sound of the built instrument.

use std::path::Path;

use anyhow::Result;
use measure::{Partial, cents, follow, hertz};

use crate::chart::{self, Axis, Chart, Line, lines};
use crate::products::{Products, RATE};

pub fn draw(products: &Products, images: &Path) -> Result<()> {
    chart::draw(
        &images.join("string.svg"),
        &[damping(products)?, stiffness(products)?],
    )?;
    chart::draw(
        &images.join("exciters.svg"),
        &[exciters(products)?, coupling(products)?],
    )?;
    chart::draw(&images.join("bodies.svg"), &[bodies(products)?])
}

/// The first partials of a note. Stiffness widens their gaps, so each is sought as far above the
/// last as that lay above the one before.
fn partials(audio: &[f32], key: i16, count: usize) -> Vec<Partial> {
    let base = hertz(key.into());
    let (mut last, mut gap) = (0.0, base);
    let next = |_| {
        let partial = Partial::near(
            &audio[(3.0 * RATE / base) as usize..],
            RATE,
            last + gap,
            base,
        );
        (last, gap) = (partial.hertz, partial.hertz - last);
        partial
    };
    (0..count).map(next).collect()
}

fn damping(products: &Products) -> Result<Chart> {
    let cases = [
        ("Natural, 100 %", "brightness=100"),
        ("Natural, 70 %", "brightness=70"),
        ("Natural, 45 %", "brightness=45"),
        ("Two-zero, 30 %", "damping=Two-zero brightness=30"),
    ];
    let lines = lines(&cases, |settings| {
        let audio = products.note(&format!("{settings} pick_position=2 color=100"), 52, 1.0)?;
        Ok(partials(&audio, 52, 45)
            .into_iter()
            .map(|partial| (partial.hertz / 1000.0, partial.t60)))
    })?;
    Ok(Chart {
        title: "Decay of the partials of E3",
        x: Axis::linear("kHz", 0.0..7.5),
        y: Axis::linear("T60 in seconds", 0.0..6.0),
        lines,
    })
}

fn stiffness(products: &Products) -> Result<Chart> {
    const COUNT: usize = 24;
    let mut lines = Vec::new();
    for (name, key) in [("A2", 45), ("C4", 60)] {
        let audio = products.note(
            "stiffness=40 pick_position=2 color=100 brightness=100",
            key,
            1.0,
        )?;
        let found = partials(&audio, key, COUNT)
            .into_iter()
            .zip(1..)
            .map(|(partial, k)| {
                (
                    f64::from(k),
                    cents(partial.hertz, f64::from(k) * hertz(key.into())),
                )
            });
        let b = 0.002 * 0.16 * 2.5f64.powf(f64::from(key - 60) / 12.0);
        let ideal = (1..=COUNT)
            .map(|k| k as f64)
            .map(|k| (k, cents(((1.0 + b * k * k) / (1.0 + b)).sqrt(), 1.0)));
        lines.extend([
            Line::new(name, found),
            Line::new(&format!("{name}, the formula"), ideal),
        ]);
    }
    Ok(Chart {
        title: "Stretch at a stiffness of 40 %",
        x: Axis::linear("Partial", 1.0..COUNT as f64),
        y: Axis::linear("Cents", 0.0..240.0),
        lines,
    })
}

fn exciters(products: &Products) -> Result<Chart> {
    let cases = [
        ("Pluck", "exciter=Pluck"),
        ("Noise", "exciter=Noise"),
        ("Hammer", "exciter=Hammer"),
        ("Morph", "exciter=Morph"),
    ];
    let lines = lines(&cases, |settings| {
        let levels = products.spectrum_of_e3(&format!("{settings} timbre=25 brightness=100"))?;
        Ok((1..).map(f64::from).zip(levels))
    })?;
    Ok(Chart {
        title: "The exciters on E3, at their defaults",
        x: Axis::linear("Partial", 1.0..32.0),
        y: Axis::linear("dBFS", -90.0..-10.0),
        lines,
    })
}

fn coupling(products: &Products) -> Result<Chart> {
    let cases = [
        ("One string", ""),
        ("Three, uncoupled", "strings=3 coupling=0"),
        ("Three, 25 %", "strings=3 coupling=25"),
        ("Three, 60 %", "strings=3 coupling=60"),
    ];
    let lines = lines(&cases, |settings| {
        let audio = products.note(
            &format!("exciter=Hammer decay=20 detune=1.5 {settings}"),
            60,
            8.0,
        )?;
        Ok(follow(&audio, RATE, hertz(60.0), 40.0)
            .into_iter()
            .map(|glimpse| (glimpse.seconds, glimpse.level_db)))
    })?;
    Ok(Chart {
        title: "The first partial of C4, by coupling",
        x: Axis::linear("Seconds", 0.0..8.0),
        y: Axis::linear("dBFS", -90.0..0.0),
        lines,
    })
}

/// The lowest key has a partial every 8 Hz, which samples the body's response.
fn bodies(products: &Products) -> Result<Chart> {
    let spectrum = |settings: &str| -> Result<Vec<(f64, f64)>> {
        let audio = products.note(
            &format!("timbre=100 color=100 brightness=100 decay=30 body_mix=100 {settings}"),
            0,
            1.8,
        )?;
        let partials = (5..1200u32)
            .filter(|k| k % (1 + k / 150) == 0)
            .map(|k| f64::from(k) * hertz(0.0));
        Ok(partials
            .map(|hertz| (hertz, follow(&audio[48000..], RATE, hertz, 8.0)[0].level_db))
            .collect())
    };
    let bare = spectrum("")?;
    let cases = [
        ("Guitar", "body=Guitar"),
        ("Harp", "body=Harp"),
        ("Soundboard", "body=Soundboard"),
        ("Banjo", "body=Banjo"),
    ];
    let lines = lines(&cases, |settings| {
        Ok(spectrum(settings)?
            .into_iter()
            .zip(&bare)
            .map(|(with, bare)| (with.0, with.1 - bare.1)))
    })?;
    Ok(Chart {
        title: "The bodies at a mix of 100 %",
        x: Axis::logarithmic("Hz", 40.0..10000.0),
        y: Axis::linear("dB", -12.0..14.0),
        lines,
    })
}
