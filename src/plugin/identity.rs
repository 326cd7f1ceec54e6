//! How hosts name and sort the plugins. Projects find a plugin by its ids, so they never change.

use nice_plug::prelude::*;

use super::{Processor, pages};

/// The top of the `polyphony` parameter.
pub const MAX_KEYS: u32 = 128;

pub struct Identity {
    pub name: &'static str,
    description: &'static str,
    clap_id: &'static str,
    clap_features: &'static [ClapFeature],
    vst3_id: [u8; 16],
    vst3_categories: &'static [Vst3SubCategory],
}

const INSTRUMENT: Identity = Identity {
    name: "Tautline",
    description: "A physical model of plucked, struck and driven strings",
    clap_id: "tautline.instrument",
    clap_features: &[
        ClapFeature::Instrument,
        ClapFeature::Synthesizer,
        ClapFeature::Stereo,
    ],
    vst3_id: *b"TautlineStrings1",
    vst3_categories: &[Vst3SubCategory::Instrument, Vst3SubCategory::Synth],
};

const EFFECT: Identity = Identity {
    name: "Tautline FX",
    description: "Four tuned strings that ring in sympathy with their input",
    clap_id: "tautline.effect",
    clap_features: &[
        ClapFeature::AudioEffect,
        ClapFeature::Filter,
        ClapFeature::Mono,
        ClapFeature::Stereo,
    ],
    vst3_id: *b"TautlineResonat1",
    vst3_categories: &[Vst3SubCategory::Fx, Vst3SubCategory::Filter],
};

impl<const IS_EFFECT: bool> Processor<IS_EFFECT> {
    pub(super) const IDENTITY: Identity = if IS_EFFECT { EFFECT } else { INSTRUMENT };
}

impl<const IS_EFFECT: bool> ClapPlugin for Processor<IS_EFFECT> {
    const CLAP_ID: &'static str = Self::IDENTITY.clap_id;
    const CLAP_DESCRIPTION: Option<&'static str> = Some(Self::IDENTITY.description);
    const CLAP_MANUAL_URL: Option<&'static str> = None;
    const CLAP_SUPPORT_URL: Option<&'static str> = None;
    const CLAP_FEATURES: &'static [ClapFeature] = Self::IDENTITY.clap_features;

    const CLAP_POLY_MODULATION_CONFIG: Option<PolyModulationConfig> = if IS_EFFECT {
        None
    } else {
        Some(PolyModulationConfig {
            max_voice_capacity: MAX_KEYS,
            // A key struck again takes no second voice.
            supports_overlapping_voices: false,
        })
    };

    fn remote_controls(&self, context: &mut impl RemoteControlsContext) {
        pages::declare(&self.instance.params, context);
    }
}

impl<const IS_EFFECT: bool> Vst3Plugin for Processor<IS_EFFECT> {
    const VST3_CLASS_ID: [u8; 16] = Self::IDENTITY.vst3_id;
    const VST3_SUBCATEGORIES: &'static [Vst3SubCategory] = Self::IDENTITY.vst3_categories;
}
