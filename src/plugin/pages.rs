//! Pages of eight parameters for a controller's knobs.

use nice_plug::prelude::{RemoteControlsContext, RemoteControlsSection};

use crate::link::HostParams;
use crate::params::{Group, Mode, Param};

/// The first page is the one that hosts show at once: the macros, and the controls that change a sound the most.
fn main_page(mode: Mode) -> [Param; 8] {
    use Param::*;
    match mode {
        Mode::Instrument => [
            Macro1, Macro2, Macro3, Macro4, Timbre, Decay, Brightness, ReverbMix,
        ],
        Mode::Effect => [
            Macro1, Macro2, Macro3, Macro4, ResNote, ResDry, ResWet, ResRing,
        ],
    }
}

/// The page on which a parameter stands. Groups too small for a page join a neighbour.
fn page_name(param: Param, mode: Mode) -> &'static str {
    match param.spec().group {
        Group::Playing if mode == Mode::Effect => Group::Resonator.name(),
        Group::Body | Group::Output => "Body and Output",
        group => group.name(),
    }
}

/// Declares the main page, and then pages that reach every parameter. The wrapper splits one
/// that holds more than eight.
pub fn declare(params: &HostParams, context: &mut impl RemoteControlsContext) {
    let mode = params.mode();
    let mut pages = vec![("Main", main_page(mode).to_vec())];
    for param in mode.params() {
        let name = page_name(param, mode);
        match pages.iter_mut().find(|(page, _)| *page == name) {
            Some((_, members)) => members.push(param),
            None => pages.push((name, vec![param])),
        }
    }
    for (name, members) in pages {
        context.add_section(name, |section| {
            section.add_page(name, |page| {
                for param in members {
                    params.add_to_page(page, param);
                }
            });
        });
    }
}
