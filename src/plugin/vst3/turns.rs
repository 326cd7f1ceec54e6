//! The order in which the messages of one frame are played, since VST3 loses the musician's own.

const SUSTAIN_PEDAL: u8 = 64;
/// The value with which a sender chooses no RPN or NRPN.
const NULL: u16 = 127;

/// What comes first within a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Turn {
    Parameter,
    Reset,
    /// The first choice of an RPN and the first value for it, then the second of each, and so on.
    Entry(u32, Part),
    /// The null choice, with which a sender closes its entries.
    Close,
    Controller,
    Note,
    /// A pedal that is changed in no time goes down after the notes, or it would hold the old
    /// chord on.
    PedalAgain,
}

/// If both kinds are chosen at once the NRPN stands, so that its value never sets a bend range.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Part {
    Registered,
    Unregistered,
    Value,
}

/// Gives a turn to each of one controller's points, which are offsets with values.
pub fn assign_turns(
    number: u8,
    points: impl Iterator<Item = (i32, u16)>,
    mut add: impl FnMut(i32, Turn, u16),
) {
    let mut points = points.peekable();
    let (mut round, mut is_pedal_changed) = (0, false);
    while let Some((offset, value)) = points.next() {
        let is_last = points.peek().is_none_or(|next| next.0 != offset);
        let turn = match number {
            // All sound off, reset controllers, and the modes that end all notes.
            120 | 121 | 123..=127 => Turn::Reset,
            // These four choose an NRPN or an RPN.
            98..=101 if value == NULL && is_last => Turn::Close,
            // The choice that follows at once replaces this one.
            98..=101 if value == NULL => continue,
            100 | 101 => Turn::Entry(round, Part::Registered),
            98 | 99 => Turn::Entry(round, Part::Unregistered),
            // Data entry, coarse and fine, and increment and decrement.
            6 | 38 | 96 | 97 => Turn::Entry(round, Part::Value),
            SUSTAIN_PEDAL if is_pedal_changed => Turn::PedalAgain,
            _ => Turn::Controller,
        };
        add(offset, turn, value);
        round = if is_last { 0 } else { round + 1 };
        is_pedal_changed = !is_last && (is_pedal_changed || value < 64);
    }
}
