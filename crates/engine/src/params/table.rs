//! Every parameter, declared once. Hosts, the editor, presets, the command line and the manual
//! all read this table. Slots, ids, ranges and the order of choices are stored in users' projects.
//!
//! A row has the parameter's slot in the hosts' list, its variant, id, name, range, default and help,
//! and then any of the qualifiers of [`Spec`]. A new row takes the next free slot. It can stand anywhere
//! in its group, since the order of the rows is only the order in which people read them.

use super::spec::{Design, Group, Range, Spec, Unit};

macro_rules! parameters {
    ($($group:ident {
        $($slot:literal $variant:ident $id:literal $name:literal $range:expr, $default:literal,
            $help:literal $(.$qualifier:ident($($argument:expr)?))*;)*
    })*) => {
        /// One control of the sound.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum Param { $($($variant,)*)* }

        impl Param {
            /// Every parameter, in the order of the signal.
            pub const ALL: &[Param] = &[$($(Param::$variant,)*)*];
        }

        static SPECS: [Spec; Param::COUNT] = {
            use Design::*;
            [$($(
                Spec::new($slot, [$id, $name, $help], Group::$group, $range, $default)
                    $(.$qualifier($($argument)?))*,
            )*)*]
        };
    };
}

const SWITCH: Range = Range::Choice(&["Off", "On"]);
const PERCENT: Range = Range::linear(0.0, 100.0, Unit::Percent);
const TRACKING: Range = Range::linear(-100.0, 100.0, Unit::Percent);
const DECAY: Range = Range::logarithmic(0.05, 30.0, Unit::Seconds);
const MIX_LEVEL: Range = Range::linear(-60.0, 20.0, Unit::DecibelsOrOff);
const STRING_LEVEL: Range = Range::linear(-30.0, 0.0, Unit::DecibelsOrOff);
const OFFSET: Range = Range::whole(0, 36, Unit::Semitones);
const FINE: Range = Range::linear(-50.0, 50.0, Unit::Cents);
const CUTOFF: Range = Range::logarithmic(10.0, 22000.0, Unit::Hertz);
const TONE: Range = Range::linear(-12.0, 12.0, Unit::Decibels);
const ZONE: Range = Range::whole(0, 15, Unit::None);
const LFO_RATE: Range = Range::logarithmic(0.02, 20.0, Unit::Hertz);
const LFO_SHAPE: Range = Range::Choice(&[
    "Sine", "Triangle", "Rising", "Falling", "Square", "Steps", "Drift",
]);
const LFO_SYNC: Range = Range::Choice(&[
    "Free", "Note", "8/1", "4/1", "2/1", "1/1", "1/2", "1/4D", "1/4", "1/4T", "1/8D", "1/8",
    "1/8T", "1/16", "1/16T", "1/32",
]);
const STAGE: Range = Range::logarithmic(0.005, 20.0, Unit::Seconds);
const Q: Range = Range::linear(0.5, 1.0, Unit::None);

parameters! {
    Exciter {
        0 Exciter "exciter" "Exciter" Range::Choice(&["Pluck", "Noise", "Hammer", "Morph"]), 0.0, "What sets the string in motion";
        89 Bow "bow" "Bow" SWITCH, 0.0, "A bow takes the exciter's place; Timbre is its force, and Color the bite of its start";
        1 Timbre "timbre" "Timbre" PERCENT, 25.0, "The exciter's character: grain, whiteness, hardness or waveform".per_note();
        2 Color "color" "Color" PERCENT, 40.0, "The exciter's second control: edge, length, rebound or cutoff".per_note();
        3 PickPosition "pick_position" "Pick Position" Range::linear(2.0, 50.0, Unit::Percent), 13.0, "Where the string is plucked, struck or bowed, from the bridge to its middle".per_note();
        4 PickAngle "pick_angle" "Pick Angle" PERCENT, 80.0, "From the flat of a finger to the edge of a pick".per_note();
        5 DynamicLevel "dynamic_level" "Dynamic Level" Range::linear(-60.0, 0.0, Unit::Decibels), -10.0, "How much treble the hardest pluck has".per_note();
        6 Velocity "velocity" "Velocity" PERCENT, 100.0, "How strongly velocity changes level and tone".per_note();
        7 Tilt "tilt" "Tilt" TRACKING, 0.0, "Tips the attack's spectrum towards dark or bright".per_note();
        8 TiltTrack "tilt_track" "Tilt Tracking" TRACKING, 0.0, "Makes the attack of high keys darker or brighter than that of low keys".per_note();
        9 PickTrack "pick_track" "Position Tracking" TRACKING, 0.0, "Moves the pick towards the middle on high keys, as fretting does".per_note();
        10 HardnessTrack "hardness_track" "Hardness Tracking" TRACKING, 0.0, "Makes the pick or the felt of high keys softer or harder".per_note();
        11 Weight "weight" "Weight" TRACKING, 0.0, "Sets the lowest partials of the attack against all above them".per_note();
        12 Click "click" "Click" PERCENT, 0.0, "The tick of the nail, pick or key".per_note();
        13 Knock "knock" "Knock" PERCENT, 0.0, "The thump of the finger or hammer on the instrument".per_note();
        113 Attack "attack" "Attack" Range::squared(0.0, 4.0, Unit::Seconds), 0.0, "Time in which a note swells in".per_note();
    }
    String {
        14 Decay "decay" "Decay" DECAY, 4.0, "Time for the first partial of middle C to fall by 60 dB".per_note().redesigns(Loops);
        15 DecayTrack "decay_track" "Decay Tracking" PERCENT, 40.0, "At 100 %, the decay halves with each octave up".per_note().redesigns(Loops);
        16 Release "release" "Release" Range::logarithmic(0.02, 30.0, Unit::Seconds), 0.15, "Decay under the damper, once the key is up".per_note().redesigns(Strings);
        17 Brightness "brightness" "Brightness" PERCENT, 70.0, "How long the upper partials ring".per_note().redesigns(Loops);
        18 BrightnessTrack "brightness_track" "Brightness Tracking" TRACKING, 0.0, "Makes high keys ring duller or brighter than low keys".per_note().redesigns(Loops);
        19 Damping "damping" "Damping" Range::Choice(&["Natural", "Two-zero", "One-zero"]), 0.0, "The loss filter: a real string's, or one of the two classic ones".per_note().redesigns(Loops);
        20 Stiffness "stiffness" "Stiffness" PERCENT, 10.0, "Stretches the partials: a guitar is near 15 %, a piano near 40 %".per_note().redesigns(Loops);
        90 Twang "twang" "Twang" PERCENT, 0.0, "A hard pluck stretches the string, which starts sharp and settles as it fades".per_note().redesigns(Strings);
        91 Buzz "buzz" "Buzz" PERCENT, 0.0, "The string meets a fret when plucked hard, and at the top lies on a curved bridge".per_note().redesigns(Strings);
        21 Strings "strings" "Strings" Range::whole(1, 3, Unit::None), 1.0, "Strings per key".redesigns(Strings);
        22 Detune "detune" "Detune" Range::squared(0.0, 25.0, Unit::Cents), 1.5, "Distance between a key's outer strings".per_note().redesigns(Strings);
        23 Coupling "coupling" "Coupling" PERCENT, 30.0, "How strongly a key's strings exchange energy at the bridge".per_note().redesigns(Strings);
        24 OctaveBelow "octave_below" "Octave Strings Below" Range::whole(0, 127, Unit::Key), 0.0, "Keys below this one have their second string an octave up";
        92 Sympathy "sympathy" "Sympathy" PERCENT, 0.0, "Held keys, and under the pedal all keys, ring with what is played";
        93 Voicing "voicing" "Voicing" PERCENT, 100.0, "From the plain string to the one that was measured from recordings";
        152 Blend "blend" "Blend" PERCENT, 0.0, "From the voicing to the second one, as one instrument between the two".per_note();
    }
    Body {
        25 Body "body" "Body" Range::Choice(&["Off", "Guitar", "Harp", "Soundboard", "Banjo"]), 1.0, "The resonances of the instrument that carries the strings";
        26 BodyMix "body_mix" "Body Mix" PERCENT, 40.0, "From the bare strings to the body alone";
        27 LowCut "low_cut" "Low Cut" Range::squared(0.0, 500.0, Unit::Hertz), 0.0, "Below this, the instrument is too small to radiate";
        94 Pickup "pickup" "Pickup" PERCENT, 0.0, "From the force at the bridge to a magnetic pickup".per_note().redesigns(Strings);
        95 PickupPosition "pickup_position" "Pickup Position" Range::linear(2.0, 50.0, Unit::Percent), 20.0, "Where the pickup lies, from the bridge to the string's middle".per_note().redesigns(Strings);
    }
    Player {
        110 Life "life" "Life" PERCENT, 0.0, "How much the player moves: the shape of each stroke, its wandering, and how one pluck differs from the next".per_note().redesigns(Strings);
        112 AutoVibrato "auto_vibrato" "Auto Vibrato" PERCENT, 0.0, "A vibrato that grows after a note's start, as a share of Vibrato Depth; the wheel adds to it".per_note().redesigns(Strings);
        119 Players "players" "Players" Range::whole(1, 8, Unit::None), 1.0, "How many play each note, each with a timing, a pitch and a seat of their own";
        111 Take "take" "Take" Range::whole(1, 64, Unit::None), 1.0, "Seeds all chance; two instances on different takes sound double-tracked".setup();
        118 VelocityCurve "velocity_curve" "Velocity Curve" TRACKING, 0.0, "Upwards the keys need less force, and downwards more".setup();
    }
    Neck {
        122 Neck "neck" "Neck" SWITCH, 0.0, "Plays the notes on the preset's open strings, where each stops the last on its string";
        123 Capo "capo" "Capo" Range::whole(0, 12, Unit::None), 0.0, "Raises the open strings by so many frets; the keys keep their pitch";
        124 ChannelStrings "channel_strings" "Channel Strings" SWITCH, 0.0, "Channel 1 plays the highest string and so on, as guitar controllers and tablature send it";
        125 Articulation "articulation" "Articulation" Range::Choice(&["Normal", "Muted", "Dead", "Harmonic", "Slur", "Slide", "Tremolo", "Short", "Plucked"]), 0.0, "How the next notes are played";
        126 KeySwitches "key_switches" "Key Switches" SWITCH, 0.0, "Keys 12 to 19 choose an articulation while they are held, and keys 10 and 11 strum the held chord";
        127 ChordShapes "chord_shapes" "Chord Shapes" SWITCH, 0.0, "Three or more keys become the shape that a guitarist would take";
    }
    Mechanism {
        117 Noises "noises" "Noises" PERCENT, 0.0, "The release of a key or a finger, a hand's shift, the dampers and the pedal";
        121 Jack "jack" "Jack" SWITCH, 0.0, "A release sounds as a harpsichord's jack, whose quill brushes the string as it falls";
        114 Stretch "stretch" "Stretch" PERCENT, 0.0, "Tunes the octaves to the strings' own partials, as a piano tuner does";
        115 UndampedAbove "undamped_above" "Undamped Above" Range::whole(0, 127, Unit::Key), 127.0, "Higher keys have no damper, and ring in sympathy".redesigns(Strings);
        116 DamperLeak "damper_leak" "Damper Leak" PERCENT, 0.0, "The dampers take a bass string's partials slowly and unevenly".per_note().redesigns(Strings);
        120 UnaCorda "una_corda" "Una Corda" PERCENT, 0.0, "How far the soft pedal darkens the tone, by moving the hammers to softer felt";
    }
    Amplifier {
        131 Amp "amp" "Amplifier" SWITCH, 0.0, "A valve amplifier and its cabinet";
        132 Drive "drive" "Drive" PERCENT, 30.0, "From clean, through crunch, to lead";
        133 Bass "bass" "Bass" TONE, 0.0, "Lifts or lowers what lies below 200 Hz, with the amplifier or without";
        134 Treble "treble" "Treble" TONE, 0.0, "Lifts or lowers what lies above 2.5 kHz, with the amplifier or without";
    }
    Playing {
        28 Polyphony "polyphony" "Polyphony" Range::whole(1, 128, Unit::None), 64.0, "Keys that sound at once";
        29 VoiceMode "voice_mode" "Voice Mode" Range::Choice(&["Poly", "Mono", "Legato"]), 0.0, "Legato slides the ringing string and does not pluck again";
        30 Glide "glide" "Glide" Range::squared(0.0, 2.0, Unit::Seconds), 0.05, "Time of a slide in Mono and Legato, and of a short one under Slide";
        96 HammerOn "hammer_on" "Hammer-on" PERCENT, 50.0, "In Legato and in a slur, how far the finger brings a faded string back up".was(0.0);
        97 Strum "strum" "Strum" Range::squared(0.0, 0.5, Unit::Seconds), 0.0, "Spreads a chord's notes over this time, in order of pitch";
        98 StrumDirection "strum_direction" "Strum Direction" Range::Choice(&["Rising", "Falling", "Alternating"]), 0.0, "Whether a strum begins at the lowest note, at the highest, or at each in turn";
        31 BendRange "bend_range" "Bend Range" Range::whole(0, 48, Unit::Semitones), 2.0, "Reach of the pitch wheel each way";
        32 Mpe "mpe" "MPE" SWITCH, 0.0, "Gives each note its own bend, brightness and vibrato".setup();
        99 MpeLower "mpe_lower" "MPE Lower Zone" ZONE, 15.0, "Member channels from 2 up, with channel 1 as their master".setup();
        100 MpeUpper "mpe_upper" "MPE Upper Zone" ZONE, 0.0, "Member channels from 15 down, with channel 16 as their master; the lower zone gives way".setup();
        101 MpeRange "mpe_range" "MPE Range" Range::whole(0, 96, Unit::Semitones), 48.0, "Reach of a member channel's bend each way".setup();
        102 MpeSlide "mpe_slide" "MPE Slide" Range::Choice(&["Centred", "From zero"]), 0.0, "Where the controller rests CC 74".setup();
        103 MixControllers "mix_controllers" "Mix Controllers" SWITCH, 1.0, "Follows General MIDI's volume, pan, expression, sound controllers and reverb: CC 7, 10, 11, 71 to 74 and 91".setup().was(0.0);
        33 VibratoRate "vibrato_rate" "Vibrato Rate" Range::logarithmic(1.0, 12.0, Unit::Hertz), 5.5, "Speed of the vibrato";
        34 VibratoDepth "vibrato_depth" "Vibrato Depth" Range::squared(0.0, 200.0, Unit::Cents), 50.0, "Vibrato each way with the mod wheel at its top";
        35 Tune "tune" "Tune" Range::linear(415.0, 466.0, Unit::Hertz), 440.0, "Pitch of A4".setup().in_effect().redesigns(Strings).redesigns(Resonator);
        104 MtsEsp "mts_esp" "MTS-ESP" SWITCH, 1.0, "In a plugin, takes the tuning from an MTS-ESP master if there is one".setup().in_effect().was(0.0);
    }
    Sequencer {
        36 SeqRun "seq_run" "Sequencer" SWITCH, 0.0, "Plays the steps, from the keys that are held";
        128 SeqMode "seq_mode" "Sequencer Mode" Range::Choice(&["Transpose", "Arpeggio", "Strum"]), 0.0, "Whether a step counts semitones from a key, counts the held keys upwards, or strums so many of them";
        37 SeqSync "seq_sync" "Sequencer Sync" Range::Choice(&["Free", "1/4", "1/8", "1/8T", "1/16", "1/16T", "1/32"]), 0.0, "Length of a step in the host's tempo, or free";
        38 SeqRate "seq_rate" "Sequencer Rate" Range::logarithmic(1.0, 30.0, Unit::Hertz), 12.0, "Steps per second when free";
        39 SeqRoot "seq_root" "Sequencer Root" Range::whole(36, 84, Unit::Key), 64.0, "The key that the steps count from while no key is held";
        40 SeqLength "seq_length" "Sequencer Length" Range::whole(1, 32, Unit::None), 32.0, "Steps before the pattern repeats";
        129 SeqGate "seq_gate" "Sequencer Gate" Range::linear(5.0, 100.0, Unit::Percent), 100.0, "The share of its step for which a note is held";
        130 SeqSwing "seq_swing" "Sequencer Swing" Range::linear(0.0, 75.0, Unit::Percent), 0.0, "Delays every second step by this share of a step; 33 % gives triplets";
    }
    Resonator {
        41 ResOn "res_on" "Resonator" SWITCH, 0.0, "Lets more strings ring in sympathy";
        135 ResStrings "res_strings" "Resonator Strings" Range::Choice(&["Four", "Instrument"]), 0.0, "What rings: the four strings, or those of an instrument preset".in_effect().redesigns(Resonator);
        136 ResRing "res_ring" "Resonator Ring" Range::logarithmic(10.0, 400.0, Unit::Percent), 100.0, "Scales the decay of every string".in_effect().redesigns(Resonator);
        137 ResLowCut "res_low_cut" "Resonator Low Cut" Range::squared(0.0, 1000.0, Unit::Hertz), 0.0, "Keeps the input's bass below this from the strings".in_effect();
        42 ResDry "res_dry" "Resonator Dry" MIX_LEVEL, 0.0, "Level of the untouched signal".in_effect().redesigns(Resonator);
        43 ResWet "res_wet" "Resonator Wet" MIX_LEVEL, -6.0, "Level of the strings".in_effect().redesigns(Resonator);
        108 ResEven "res_even" "Resonator Even" PERCENT, 100.0, "Holds each string's level to the input's, so that a note which meets a string does not leap out".in_effect().redesigns(Resonator).was(0.0);
        109 ResDirect "res_direct" "Resonator Direct" PERCENT, 0.0, "How much of the input passes straight through the strings, beside their ringing".in_effect().redesigns(Resonator).was(100.0);
        44 ResNote "res_note" "Resonator Note" Range::whole(25, 113, Unit::Key), 45.0, "The note that the four strings count from".in_effect().redesigns(Resonator);
        45 ResLfoRate "res_lfo_rate" "Resonator LFO Rate" Range::logarithmic(0.1, 30.0, Unit::Hertz), 1.0, "Speed of the wobble in pitch".in_effect().redesigns(Resonator);
        46 ResLfoDepth "res_lfo_depth" "Resonator LFO Depth" Range::squared(0.0, 5.0, Unit::Semitones), 0.0, "Wobble in pitch, each way".in_effect().redesigns(Resonator);
        47 ResMidi "res_midi" "Resonator MIDI" Range::Choice(&["Off", "Transpose", "Chord"]), 0.0, "A key sets the base note, or the held chord tunes the strings".in_effect().redesigns(Resonator);
        105 ResFollow "res_follow" "Resonator Follow" Range::Choice(&["Off", "Note", "Chord"]), 0.0, "The base note follows the input's note, or the strings take the notes of its chord".in_effect().redesigns(Resonator);
    }
    ResonatorString1 {
        48 ResGain1 "res_gain_1" "String 1 Gain" STRING_LEVEL, -6.0, "Level of this string".in_effect().redesigns(Resonator);
        49 ResOffset1 "res_offset_1" "String 1 Offset" OFFSET, 0.0, "Semitones above the base note".in_effect().redesigns(Resonator);
        50 ResFine1 "res_fine_1" "String 1 Fine" FINE, 0.0, "Fine tuning of this string".in_effect().redesigns(Resonator);
        51 ResDecay1 "res_decay_1" "String 1 Decay" DECAY, 2.0, "Time to fall by 60 dB with the filter open".in_effect().redesigns(Resonator);
        52 ResCutoff1 "res_cutoff_1" "String 1 Cutoff" CUTOFF, 6000.0, "Partials above this die quickly".in_effect().redesigns(Resonator);
        53 ResQ1 "res_q_1" "String 1 Q" Q, 0.707, "Sharpness of the filter's corner".in_effect().redesigns(Resonator);
        54 ResPan1 "res_pan_1" "String 1 Pan" PERCENT, 30.0, "Balance, from left to right".in_effect().redesigns(Resonator);
        55 ResOdd1 "res_odd_1" "String 1 Odd" SWITCH, 0.0, "Odd partials only: hollow, like a stopped pipe".in_effect().redesigns(Resonator);
    }
    ResonatorString2 {
        56 ResGain2 "res_gain_2" "String 2 Gain" STRING_LEVEL, -6.0, "Level of this string".in_effect().redesigns(Resonator);
        57 ResOffset2 "res_offset_2" "String 2 Offset" OFFSET, 7.0, "Semitones above the base note".in_effect().redesigns(Resonator);
        58 ResFine2 "res_fine_2" "String 2 Fine" FINE, 0.0, "Fine tuning of this string".in_effect().redesigns(Resonator);
        59 ResDecay2 "res_decay_2" "String 2 Decay" DECAY, 2.0, "Time to fall by 60 dB with the filter open".in_effect().redesigns(Resonator);
        60 ResCutoff2 "res_cutoff_2" "String 2 Cutoff" CUTOFF, 6000.0, "Partials above this die quickly".in_effect().redesigns(Resonator);
        61 ResQ2 "res_q_2" "String 2 Q" Q, 0.707, "Sharpness of the filter's corner".in_effect().redesigns(Resonator);
        62 ResPan2 "res_pan_2" "String 2 Pan" PERCENT, 70.0, "Balance, from left to right".in_effect().redesigns(Resonator);
        63 ResOdd2 "res_odd_2" "String 2 Odd" SWITCH, 0.0, "Odd partials only: hollow, like a stopped pipe".in_effect().redesigns(Resonator);
    }
    ResonatorString3 {
        64 ResGain3 "res_gain_3" "String 3 Gain" STRING_LEVEL, -6.0, "Level of this string".in_effect().redesigns(Resonator);
        65 ResOffset3 "res_offset_3" "String 3 Offset" OFFSET, 12.0, "Semitones above the base note".in_effect().redesigns(Resonator);
        66 ResFine3 "res_fine_3" "String 3 Fine" FINE, 0.0, "Fine tuning of this string".in_effect().redesigns(Resonator);
        67 ResDecay3 "res_decay_3" "String 3 Decay" DECAY, 2.0, "Time to fall by 60 dB with the filter open".in_effect().redesigns(Resonator);
        68 ResCutoff3 "res_cutoff_3" "String 3 Cutoff" CUTOFF, 6000.0, "Partials above this die quickly".in_effect().redesigns(Resonator);
        69 ResQ3 "res_q_3" "String 3 Q" Q, 0.707, "Sharpness of the filter's corner".in_effect().redesigns(Resonator);
        70 ResPan3 "res_pan_3" "String 3 Pan" PERCENT, 40.0, "Balance, from left to right".in_effect().redesigns(Resonator);
        71 ResOdd3 "res_odd_3" "String 3 Odd" SWITCH, 0.0, "Odd partials only: hollow, like a stopped pipe".in_effect().redesigns(Resonator);
    }
    ResonatorString4 {
        72 ResGain4 "res_gain_4" "String 4 Gain" STRING_LEVEL, -6.0, "Level of this string".in_effect().redesigns(Resonator);
        73 ResOffset4 "res_offset_4" "String 4 Offset" OFFSET, 19.0, "Semitones above the base note".in_effect().redesigns(Resonator);
        74 ResFine4 "res_fine_4" "String 4 Fine" FINE, 0.0, "Fine tuning of this string".in_effect().redesigns(Resonator);
        75 ResDecay4 "res_decay_4" "String 4 Decay" DECAY, 2.0, "Time to fall by 60 dB with the filter open".in_effect().redesigns(Resonator);
        76 ResCutoff4 "res_cutoff_4" "String 4 Cutoff" CUTOFF, 6000.0, "Partials above this die quickly".in_effect().redesigns(Resonator);
        77 ResQ4 "res_q_4" "String 4 Q" Q, 0.707, "Sharpness of the filter's corner".in_effect().redesigns(Resonator);
        78 ResPan4 "res_pan_4" "String 4 Pan" PERCENT, 60.0, "Balance, from left to right".in_effect().redesigns(Resonator);
        79 ResOdd4 "res_odd_4" "String 4 Odd" SWITCH, 0.0, "Odd partials only: hollow, like a stopped pipe".in_effect().redesigns(Resonator);
    }
    Modulation {
        138 Lfo1Rate "lfo_1_rate" "LFO 1 Rate" LFO_RATE, 1.0, "Speed of this LFO, unless it follows the tempo".in_effect();
        139 Lfo1Shape "lfo_1_shape" "LFO 1 Shape" LFO_SHAPE, 0.0, "Its waveform; Steps and Drift go to a new value by chance in each cycle".in_effect();
        140 Lfo1Sync "lfo_1_sync" "LFO 1 Sync" LFO_SYNC, 0.0, "It runs freely, from each note's start, or with a cycle of this length in the host's tempo".in_effect();
        141 Lfo2Rate "lfo_2_rate" "LFO 2 Rate" LFO_RATE, 0.2, "Speed of this LFO, unless it follows the tempo".in_effect();
        142 Lfo2Shape "lfo_2_shape" "LFO 2 Shape" LFO_SHAPE, 0.0, "Its waveform; Steps and Drift go to a new value by chance in each cycle".in_effect();
        143 Lfo2Sync "lfo_2_sync" "LFO 2 Sync" LFO_SYNC, 0.0, "It runs freely, from each note's start, or with a cycle of this length in the host's tempo".in_effect();
        144 EnvAttack "env_attack" "Envelope Attack" STAGE, 0.01, "Time in which the envelope rises; in the effect it follows the input's level".in_effect();
        145 EnvDecay "env_decay" "Envelope Decay" STAGE, 1.0, "Time in which it falls to the sustain";
        146 EnvSustain "env_sustain" "Envelope Sustain" PERCENT, 0.0, "Where it stays while the key or the pedal is down";
        147 EnvRelease "env_release" "Envelope Release" STAGE, 0.3, "Time in which it falls back to zero".in_effect();
        148 Macro1 "macro_1" "Macro 1" PERCENT, 0.0, "Moves what the preset has routed it to".in_effect();
        149 Macro2 "macro_2" "Macro 2" PERCENT, 0.0, "Moves what the preset has routed it to".in_effect();
        150 Macro3 "macro_3" "Macro 3" PERCENT, 0.0, "Moves what the preset has routed it to".in_effect();
        151 Macro4 "macro_4" "Macro 4" PERCENT, 0.0, "Moves what the preset has routed it to".in_effect();
    }
    Space {
        80 Width "width" "Width" PERCENT, 50.0, "Gives each partial a place of its own between the speakers";
        106 Balanced "balanced" "Balanced" SWITCH, 1.0, "Does nothing; it only keeps its slot".retired();
        107 Spread "spread" "Spread" PERCENT, 0.0, "Puts low keys to the left and high ones to the right, about middle C".redesigns(Strings);
        81 Pan "pan" "Pan" PERCENT, 50.0, "Position, from left to right".per_note();
        82 PanRate "pan_rate" "Pan Rate" Range::logarithmic(0.01, 10.0, Unit::Hertz), 0.5, "Speed of the sweep from side to side";
        83 PanDepth "pan_depth" "Pan Depth" PERCENT, 0.0, "Reach of the sweep from side to side";
        84 ReverbMix "reverb_mix" "Reverb Mix" PERCENT, 15.0, "From dry to the room alone";
        85 ReverbDecay "reverb_decay" "Reverb Decay" Range::logarithmic(0.3, 12.0, Unit::Seconds), 2.0, "Time for the room's middle band to fall by 60 dB";
        86 ReverbPredelay "reverb_predelay" "Reverb Predelay" Range::linear(0.0, 100.0, Unit::Milliseconds), 20.0, "Gap before the room answers";
        87 ReverbDamping "reverb_damping" "Reverb Damping" Range::logarithmic(1500.0, 20000.0, Unit::Hertz), 6000.0, "Where the room's decay has halved";
    }
    Output {
        88 Gain "gain" "Gain" Range::linear(-60.0, 20.0, Unit::Decibels), 0.0, "Level before the limiter".per_note();
    }
}

/// The parameters of one of the resonator's strings.
#[derive(Clone, Copy, Debug)]
pub struct ResonatorParams {
    pub gain: Param,
    pub offset: Param,
    pub fine: Param,
    pub decay: Param,
    pub cutoff: Param,
    pub q: Param,
    pub pan: Param,
    pub odd: Param,
}

impl ResonatorParams {
    /// The four strings, in order.
    pub const STRINGS: [Self; 4] = {
        use Param::*;
        const fn string(
            [gain, offset, fine, decay, cutoff, q, pan, odd]: [Param; 8],
        ) -> ResonatorParams {
            ResonatorParams {
                gain,
                offset,
                fine,
                decay,
                cutoff,
                q,
                pan,
                odd,
            }
        }
        [
            string([
                ResGain1, ResOffset1, ResFine1, ResDecay1, ResCutoff1, ResQ1, ResPan1, ResOdd1,
            ]),
            string([
                ResGain2, ResOffset2, ResFine2, ResDecay2, ResCutoff2, ResQ2, ResPan2, ResOdd2,
            ]),
            string([
                ResGain3, ResOffset3, ResFine3, ResDecay3, ResCutoff3, ResQ3, ResPan3, ResOdd3,
            ]),
            string([
                ResGain4, ResOffset4, ResFine4, ResDecay4, ResCutoff4, ResQ4, ResPan4, ResOdd4,
            ]),
        ]
    };
}

impl Param {
    pub const COUNT: usize = Self::ALL.len();

    pub const fn spec(self) -> &'static Spec {
        &SPECS[self as usize]
    }

    pub fn from_id(id: &str) -> Option<Self> {
        Self::ALL
            .iter()
            .copied()
            .find(|param| param.spec().id == id)
    }
}
