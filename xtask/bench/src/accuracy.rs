//! How far each model's first partial is from the pitch and the decay that it was asked for.

use std::path::Path;

use anyhow::Result;
use measure::{Partial, cents, hertz};

use crate::chart::{Axis, Chart, Line, draw};
use crate::peers::Peers;
use crate::products::{Products, RATE};

const T60: f64 = 4.0;

pub fn report(products: &Products, peers: &Peers, images: &Path) -> Result<()> {
    let (mut tuning, mut decay) = (Vec::new(), Vec::new());
    println!(
        "\nThe largest error on keys 21 to 108, for a T60 of {T60} s\n\n| Model | Pitch | T60 |\n|---|---|---|"
    );
    for (name, peer) in [
        ("Tautline", None),
        ("Faust", Some("voice_scalar")),
        ("STK Twang", Some("twang")),
    ] {
        let (mut pitches, mut times) = (Vec::new(), Vec::new());
        for key in 21..=108 {
            let audio = match peer {
                Some(peer) => peers.note(peer, key, T60)?,
                None => products.note(&format!("decay={T60} stiffness=10"), key, 2.0)?,
            };
            let base = hertz(key.into());
            let first = Partial::near(&audio[(6.0 * RATE / base) as usize..], RATE, base, base);
            pitches.push((f64::from(key), cents(first.hertz, base)));
            times.push((f64::from(key), 100.0 * (first.t60 / T60 - 1.0)));
        }
        let worst = |points: &[(f64, f64)]| {
            points
                .iter()
                .fold(0.0, |worst, point| point.1.abs().max(worst))
        };
        println!(
            "| {name} | {:.4} cents | {:.1} % |",
            worst(&pitches),
            worst(&times)
        );
        for (lines, points) in [(&mut tuning, pitches), (&mut decay, times)] {
            lines.push(Line::new(
                name,
                points.into_iter().map(|(key, error)| (key, error.abs())),
            ));
        }
    }
    let keys = Axis::linear("Key", 21.0..108.0);
    let charts = [
        Chart {
            title: "Error in pitch",
            x: keys.clone(),
            y: Axis::logarithmic("Cents", 1e-5..1e6),
            lines: tuning,
        },
        Chart {
            title: "Error in T60",
            x: keys,
            y: Axis::logarithmic("Per cent", 1e-3..1e6),
            lines: decay,
        },
    ];
    draw(&images.join("accuracy.svg"), &charts)
}
