//! A parameter's caption and help in the present patch, and what it needs to be heard.

use crate::params::{
    Articulation, Body, Exciter, Group, Mode, Param, Patch, ResonatorParams, VoiceMode,
};
use crate::presets::Sound;
use crate::sound::Source;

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
        Param::Lfo1Rate => "Rate 1",
        Param::Lfo1Shape => "Shape 1",
        Param::Lfo1Sync => "Sync 1",
        Param::Lfo2Rate => "Rate 2",
        Param::Lfo2Shape => "Shape 2",
        Param::Lfo2Sync => "Sync 2",
        Param::EnvAttack => "Attack",
        Param::EnvDecay => "Decay",
        Param::EnvSustain => "Sustain Level",
        Param::EnvRelease => "Release",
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

pub fn help(param: Param, patch: &Patch, sound: &Sound) -> String {
    let help = match exciter_macro(param, patch) {
        Some((_, help)) => help,
        None if param == Param::Damping => {
            "How the treble dies. The two wiry kinds are the classic synthetic ones, whose low notes stay bright"
        }
        None => param.spec().help,
    };
    match needs_in(param, patch, sound) {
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

/// The part of [`needs_in`] that the other parameters decide.
fn needs(param: Param, patch: &Patch, has_voicing: bool) -> Option<&'static str> {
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
        Lfo1Rate => (patch[Lfo1Sync] < 2.0, "Sync set to Free or Note"),
        Lfo2Rate => (patch[Lfo2Sync] < 2.0, "Sync set to Free or Note"),
        _ if param.spec().group == Group::Modulation => return None,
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

/// What is missing for a parameter to be heard in a whole sound, if anything is.
pub fn needs_in(param: Param, patch: &Patch, sound: &Sound) -> Option<&'static str> {
    use Param::*;
    let source = match param {
        Blend if sound.second_voicing.is_none() => return Some("a second voicing"),
        Lfo1Rate | Lfo1Shape | Lfo1Sync => Some(Source::Lfo1),
        Lfo2Rate | Lfo2Shape | Lfo2Sync => Some(Source::Lfo2),
        EnvAttack | EnvDecay | EnvSustain | EnvRelease => Some(Source::Envelope),
        _ => Source::all(Mode::Effect).find(|it| {
            it.macro_index()
                .is_some_and(|index| Source::MACROS[index] == param)
        }),
    };
    if source.is_some_and(|source| sound.routes.iter().all(|it| it.source != source)) {
        return Some("a route from it");
    }
    needs(param, patch, sound.voicing.is_some())
}

/// The name that a sound gives one of its macros, or else its number.
pub fn macro_name(sound: &Sound, index: usize) -> &str {
    Some(sound.macros[index].as_str())
        .filter(|it| !it.is_empty())
        .unwrap_or(Source::MACROS[index].spec().name)
}
