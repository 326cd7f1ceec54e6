//! A parameter's caption and help in the present patch, and what it needs to be heard.

use crate::params::{Articulation, Body, Exciter, Group, Param, Patch, ResonatorParams, VoiceMode};

/// The name and the help of `timbre` and of `color` under each exciter.
fn exciter_macro(param: Param, patch: &Patch) -> Option<(&'static str, &'static str)> {
    let [timbre, color] = match patch.exciter() {
        _ if patch.is_on(Param::Bow) => [
            ("Force", "From a light, glassy stroke to a scratch"),
            ("Bite", "From a slow swell to a hard attack"),
        ],
        Exciter::Pluck => [
            (
                "Grain",
                "From one clean shape to a fresh burst of noise on every pluck",
            ),
            ("Edge", "From a round pluck to a flat, bright one"),
        ],
        Exciter::Noise => [
            ("Whiteness", "From dark noise to white"),
            ("Length", "From one period to as long as the key is down"),
        ],
        Exciter::Hammer => [
            ("Hardness", "From soft felt to hard"),
            ("Rebound", "Strength of the second and third contact"),
        ],
        Exciter::Morph => [
            (
                "Waveform",
                "From triangle and saw, through square, to a narrow pulse",
            ),
            ("Cutoff", "Low-pass filter, from the fundamental to open"),
        ],
    };
    match param {
        Param::Timbre => Some(timbre),
        Param::Color => Some(color),
        _ => None,
    }
}

/// The short name on a control, whose card says the rest.
pub fn caption(param: Param, patch: &Patch) -> &'static str {
    if let Some((caption, _)) = exciter_macro(param, patch) {
        return caption;
    }
    let spec = param.spec();
    match param {
        Param::PickPosition if patch.is_on(Param::Bow) => "Bow Point",
        Param::PickPosition if patch.exciter() == Exciter::Hammer => "Strike Point",
        Param::PickPosition => "Pick Point",
        Param::PickupPosition => "Its Place",
        Param::DynamicLevel => "Top End",
        Param::PickTrack => "Point by key",
        Param::HardnessTrack => "Hardness by key",
        Param::TiltTrack => "Tilt by key",
        Param::DecayTrack => "Decay by key",
        Param::BrightnessTrack => "Brightness by key",
        Param::Strings => "Per Key",
        Param::OctaveBelow => "Octaves",
        Param::UndampedAbove => "Last Damper",
        Param::DamperLeak => "Leak",
        Param::AutoVibrato => "Automatic",
        Param::Attack => "Swell",
        Param::BendRange => "Bend",
        Param::Tune => "A4",
        Param::VibratoDepth => "Depth",
        Param::VibratoRate => "Speed",
        Param::Strum => "Strum Time",
        Param::StrumDirection => "Direction",
        Param::ChordShapes => "Guitar Shapes",
        Param::ResMidi => "MIDI Keys",
        Param::ResGain1 | Param::ResGain2 | Param::ResGain3 | Param::ResGain4 => "Level",
        Param::MpeLower => "Lower Zone",
        Param::MpeUpper => "Upper Zone",
        Param::MpeRange => "Bend Range",
        Param::MpeSlide => "Slide",
        _ => {
            let is_numbered = spec.name.contains(|letter: char| letter.is_ascii_digit());
            let card = match spec.group {
                Group::Space => "Reverb",
                group => group.name(),
            };
            let short = match spec.name.rsplit_once(' ') {
                Some((_, last_word)) if is_numbered => Some(last_word),
                _ => spec.name.strip_prefix(card).map(str::trim_start),
            };
            short
                .filter(|short| short.starts_with(char::is_uppercase))
                .unwrap_or(spec.name)
        }
    }
}

/// A choice by what it does to the sound. Hosts have the parameter's own names.
pub fn choice(param: Param, value: f32, has_voicing: bool) -> String {
    match (param, value as u8) {
        (Param::Damping, 1) => "Wiry bass".to_owned(),
        (Param::Damping, 2) => "Wiry and buzzy".to_owned(),
        (Param::ResFollow, 1) => "Melody".to_owned(),
        (Param::ResFollow, 2) => "Harmony".to_owned(),
        (Param::Body, 0) if has_voicing => "As recorded".to_owned(),
        (Param::Body, 0) => "None".to_owned(),
        _ => param.spec().format(value),
    }
}

pub fn help(param: Param, patch: &Patch, has_voicing: bool) -> String {
    let help = match exciter_macro(param, patch) {
        Some((_, help)) => help,
        None if param == Param::Damping => {
            "How the treble dies. The two wiry kinds are the classic synthetic ones, whose low notes stay bright"
        }
        None => param.spec().help,
    };
    match needs(param, patch, has_voicing) {
        Some(need) => format!("{help}. Needs {need}"),
        None => help.to_owned(),
    }
}

/// Whether a note can take over another's string outside Legato.
fn can_slur(patch: &Patch) -> bool {
    patch.is_on(Param::KeySwitches)
        || matches!(
            patch.articulation(),
            Articulation::Slur | Articulation::Slide
        )
}

/// The kind of sound that a parameter belongs to, if the present one is of another.
pub fn belongs_to(param: Param, patch: &Patch, has_voicing: bool) -> Option<&'static str> {
    use Param::*;
    let (is_bowed, is_plucked) = (
        patch.is_on(Bow),
        patch.is_struck() && patch.exciter() == self::Exciter::Pluck,
    );
    let (applies, kind) = match param {
        Voicing if !has_voicing => (false, "a preset that was matched to recordings"),
        Voicing | PickPosition | PickTrack => (
            is_bowed || patch.is_struck(),
            "the Pluck, the Hammer or the Bow",
        ),
        PickAngle | DynamicLevel | Jack => (is_plucked, "the Pluck exciter"),
        HardnessTrack | Tilt | TiltTrack | Weight | Noises | Stretch | UnaCorda => {
            (patch.is_struck(), "the Pluck or the Hammer exciter")
        }
        Click | Knock | Stiffness | Twang | Buzz | Coupling | HammerOn => {
            (!is_bowed, "a string that is not bowed")
        }
        _ => return None,
    };
    (!applies).then_some(kind)
}

/// What is missing for a parameter to be heard, if anything is.
pub fn needs(param: Param, patch: &Patch, has_voicing: bool) -> Option<&'static str> {
    use Param::*;
    if let Some(kind) = belongs_to(param, patch, has_voicing) {
        return Some(kind);
    }
    let (applies, need) = match param {
        SeqRun => return None,
        _ if param.spec().group == Group::Sequencer && !patch.is_on(SeqRun) => {
            (false, "the sequencer switched on")
        }
        PickTrack if patch.is_on(Bow) => return None,
        PickTrack if patch.is_on(Neck) => (false, "the neck switched off"),
        Capo => (
            patch.is_on(Neck) || patch.is_on(ChordShapes),
            "the neck or chord shapes",
        ),
        ChannelStrings => (patch.is_on(Neck), "the neck"),
        Drive => (patch.is_on(Amp), "the amplifier"),
        Jack => (patch[Noises] > 0.0, "some Noises"),
        AutoVibrato => (patch[VibratoDepth] > 0.0, "some Vibrato Depth"),
        SeqRoot => (
            patch.seq_mode() == crate::params::SeqMode::Transpose,
            "Transpose",
        ),
        Glide | HammerOn if can_slur(patch) => return None,
        PickupPosition => (patch[Pickup] > 0.0, "some Pickup"),
        Detune | Coupling | OctaveBelow => (patch[Strings] > 1.0, "two or three strings"),
        BodyMix => (patch.body() != self::Body::Off, "a body"),
        Glide => (
            patch.voice_mode() != self::VoiceMode::Poly,
            "Mono or Legato",
        ),
        HammerOn => (patch.voice_mode() == self::VoiceMode::Legato, "Legato"),
        MpeLower | MpeUpper | MpeRange | MpeSlide => (patch.is_on(Mpe), "MPE switched on"),
        StrumDirection if patch[Strum] == 0.0 => (false, "some Strum Time"),
        Polyphony | Strum | StrumDirection => (patch.voice_mode() == self::VoiceMode::Poly, "Poly"),
        SeqRate => (patch[SeqSync] == 0.0, "Sync set to Free"),
        PanRate => (patch[PanDepth] > 0.0, "some Pan Depth"),
        ReverbDecay | ReverbPredelay | ReverbDamping => (patch[ReverbMix] > 0.0, "some Mix"),
        ResOn => return None,
        _ if param.spec().is_in_effect && !param.spec().is_setup && !patch.is_on(ResOn) => {
            (false, "the resonator switched on")
        }
        ResNote => (
            patch.res_strings() == crate::params::ResStrings::Four,
            "the four strings",
        ),
        ResLfoRate => (patch[ResLfoDepth] > 0.0, "some LFO Depth"),
        _ => {
            let mut strings = ResonatorParams::STRINGS.iter();
            let string = strings.find(|string| string.gain.spec().group == param.spec().group)?;
            let is_muted = patch[string.gain] <= string.gain.spec().range.bounds().0;
            (!is_muted || param == string.gain, "some Level")
        }
    };
    (!applies).then_some(need)
}
