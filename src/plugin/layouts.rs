//! The channels that each plugin takes and gives. The first layout is the default, and CLAP hosts
//! store a layout by its place in the list.

use nice_plug::prelude::{AudioIOLayout, NonZeroU32, PortNames};

use crate::params::Mode;

const fn layout(name: &'static str, inputs: u32, outputs: u32) -> AudioIOLayout {
    AudioIOLayout {
        main_input_channels: NonZeroU32::new(inputs),
        main_output_channels: NonZeroU32::new(outputs),
        names: PortNames {
            layout: Some(name),
            ..PortNames::const_default()
        },
        ..AudioIOLayout::const_default()
    }
}

const INSTRUMENT: [AudioIOLayout; 1] = [layout("Stereo", 0, 2)];
const EFFECT: [AudioIOLayout; 3] = [
    layout("Stereo", 2, 2),
    layout("Mono to stereo", 1, 2),
    layout("Mono", 1, 1),
];

pub const fn of(mode: Mode) -> &'static [AudioIOLayout] {
    match mode {
        Mode::Instrument => &INSTRUMENT,
        Mode::Effect => &EFFECT,
    }
}
