//! Measures the built plugins. `cargo xtask bench` and `cargo xtask plots` build them and run this.

mod accuracy;
#[path = "../../../crates/engine/tests/sound/bowed_string.rs"]
mod bowed_string;
mod bowing;
mod chart;
mod peers;
mod physics;
mod plots;
mod products;
mod ratios;
mod ringing;
mod scaling;
mod schelleng;
mod songs;
mod timing;

use std::path::Path;

use anyhow::{Result, bail};

use products::Products;

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [task, instrument, effect, program] = &arguments[..] else {
        bail!(
            "expected a task, and the paths of the instrument's and the effect's .clap and of the program"
        );
    };
    let products = Products {
        instrument: instrument.into(),
        effect: effect.into(),
        program: program.into(),
    };
    let images = Path::new("docs/images");
    match task.as_str() {
        "bench" => {
            let peers = peers::Peers::build()?;
            ratios::report(&products, &peers)?;
            scaling::report(&products)?;
            ringing::report()?;
            songs::report(&products)?;
            bowing::report(&products, &peers)?;
            accuracy::report(&products, &peers, images)
        }
        "ringing" => ringing::report(),
        "scaling" => scaling::report(&products),
        "plots" => {
            plots::draw(&products, images)?;
            physics::draw(&products, images)?;
            schelleng::draw(images)
        }
        // The instruction set is chosen through the environment, so each takes a process.
        "time" => ratios::print_own_times(&products),
        _ => bail!("there is no task {task:?}"),
    }
}
