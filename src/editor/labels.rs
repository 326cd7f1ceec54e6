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
        Param::PickPosition | Param::PickTrack => "Position",
        Param::HardnessTrack => "Hardness",
        Param::PickAngle => "Angle",
        Param::DynamicLevel => "Dynamics",
        Param::TiltTrack => "Tilt",
        Param::DecayTrack => "Decay",
        Param::BrightnessTrack => "Bright",
        Param::OctaveBelow => "Octaves",
        Param::UndampedAbove => "No Damper",
        Param::DamperLeak => "Leak",
        Param::AutoVibrato => "Vibrato",
        Param::Articulation => "Next Notes",
        Param::BendRange => "Bend",
        Param::Tune => "A4",
        Param::VibratoDepth => "Vibrato",
        Param::VibratoRate => "Rate",
        Param::Strum => "Time",
        Param::StrumDirection => "Direction",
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

pub fn help(param: Param, patch: &Patch, has_voicing: bool) -> String {
    let help = exciter_macro(param, patch).map_or(param.spec().help, |(_, help)| help);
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

/// What is missing for a parameter to be heard, if anything is.
pub fn needs(param: Param, patch: &Patch, has_voicing: bool) -> Option<&'static str> {
    use Param::*;
    let exciter = patch.exciter();
    let is_bowed = patch.is_on(Bow);
    let (applies, need) = match param {
        PickPosition | PickTrack if is_bowed => return None,
        Voicing if is_bowed && has_voicing => return None,
        PickTrack if patch.is_on(Neck) => (false, "the neck switched off"),
        Capo => (
            patch.is_on(Neck) || patch.is_on(ChordShapes),
            "the neck or chord shapes",
        ),
        ChannelStrings => (patch.is_on(Neck), "the neck"),
        Drive => (patch.is_on(Amp), "the amplifier"),
        Noises | Stretch | UnaCorda => (patch.is_struck(), "the Pluck or the Hammer exciter"),
        Jack => (
            patch.is_struck() && exciter == self::Exciter::Pluck && patch[Noises] > 0.0,
            "the Pluck exciter, and some Noises",
        ),
        AutoVibrato => (patch[VibratoDepth] > 0.0, "some Vibrato on the Play page"),
        SeqRoot => (
            patch.seq_mode() == crate::params::SeqMode::Transpose,
            "Transpose",
        ),
        Glide | HammerOn if !is_bowed && can_slur(patch) => return None,
        Glide if can_slur(patch) => return None,
        PickAngle | DynamicLevel | HardnessTrack | Tilt | TiltTrack | Weight | Click | Knock
        | Stiffness | Twang | Buzz | Coupling | HammerOn
            if is_bowed =>
        {
            (false, "a string that is not bowed")
        }
        PickupPosition => (patch[Pickup] > 0.0, "some Pickup"),
        PickAngle | DynamicLevel => (exciter == self::Exciter::Pluck, "the Pluck exciter"),
        Voicing if !has_voicing => (false, "a preset that was matched to recordings"),
        Voicing | PickPosition | PickTrack | HardnessTrack | Tilt | TiltTrack | Weight => (
            matches!(exciter, self::Exciter::Pluck | self::Exciter::Hammer),
            "the Pluck or the Hammer exciter",
        ),
        Detune | Coupling | OctaveBelow => (patch[Strings] > 1.0, "two or three strings"),
        BodyMix => (patch.body() != self::Body::Off, "a body"),
        Glide => (
            patch.voice_mode() != self::VoiceMode::Poly,
            "Mono or Legato",
        ),
        HammerOn => (patch.voice_mode() == self::VoiceMode::Legato, "Legato"),
        MpeLower | MpeUpper | MpeRange | MpeSlide => (patch.is_on(Mpe), "MPE switched on"),
        StrumDirection if patch[Strum] == 0.0 => (false, "some Time"),
        Polyphony | Strum | StrumDirection => (patch.voice_mode() == self::VoiceMode::Poly, "Poly"),
        SeqRate => (patch[SeqSync] == 0.0, "Sync set to Free"),
        PanRate => (patch[PanDepth] > 0.0, "some Pan Depth"),
        ReverbDecay | ReverbPredelay | ReverbDamping => (patch[ReverbMix] > 0.0, "some Mix"),
        ResOn => return None,
        _ if param.spec().is_in_effect && !param.spec().is_setup && !patch.is_on(ResOn) => {
            (false, "the resonator switched on")
        }
        ResLfoRate => (patch[ResLfoDepth] > 0.0, "some LFO Depth"),
        _ => {
            let mut strings = ResonatorParams::STRINGS.iter();
            let string = strings.find(|string| string.gain.spec().group == param.spec().group)?;
            let is_muted = patch[string.gain] <= string.gain.spec().range.bounds().0;
            (!is_muted || param == string.gain, "some Gain")
        }
    };
    (!applies).then_some(need)
}
