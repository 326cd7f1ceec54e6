//! The numbers of the MIDI controllers that the engine follows.

pub const MOD_WHEEL: u8 = 1;
pub const BREATH: u8 = 2;
pub const PORTAMENTO_TIME: u8 = 5;
pub const DATA_COARSE: u8 = 6;
pub const VOLUME: u8 = 7;
const BALANCE: u8 = 8;
pub const PAN: u8 = 10;
pub const EXPRESSION: u8 = 11;
pub const DATA_FINE: u8 = 38;
pub const SUSTAIN: u8 = 64;
pub const PORTAMENTO: u8 = 65;
pub const SOSTENUTO: u8 = 66;
pub const SOFT_PEDAL: u8 = 67;
pub const LEGATO: u8 = 68;
pub const HARMONIC_INTENSITY: u8 = 71;
pub const RELEASE_TIME: u8 = 72;
pub const ATTACK_TIME: u8 = 73;
/// MPE's slide, which General MIDI calls brightness.
pub const SLIDE: u8 = 74;
/// The value of portamento control is the key that the next note glides from.
pub const PORTAMENTO_CONTROL: u8 = 84;
pub const REVERB: u8 = 91;
pub const DATA_INCREMENT: u8 = 96;
pub const DATA_DECREMENT: u8 = 97;
pub const NRPN_FINE: u8 = 98;
pub const NRPN_COARSE: u8 = 99;
pub const RPN_FINE: u8 = 100;
pub const RPN_COARSE: u8 = 101;
pub const ALL_SOUND_OFF: u8 = 120;
pub const RESET_CONTROLLERS: u8 = 121;
pub const ALL_NOTES_OFF: u8 = 123;
/// The last of the four changes of mode, which follow [`ALL_NOTES_OFF`].
pub const POLY_MODE: u8 = 127;

/// Whether a controller lifts all keys of its channel.
pub fn lifts_all_keys(number: u8) -> bool {
    matches!(number, ALL_SOUND_OFF | ALL_NOTES_OFF..=POLY_MODE)
}

/// The value of a controller that leaves the sound as it is.
pub fn resting_value(number: u8) -> u8 {
    match number {
        // The last four choose no parameter at 127.
        BREATH | EXPRESSION | NRPN_FINE..=RPN_COARSE => 127,
        VOLUME => 100,
        BALANCE | PAN | HARMONIC_INTENSITY..=SLIDE => 64,
        REVERB => 40,
        _ => 0,
    }
}
