//! The middle of a note's pitch, whether it is steady or swings.

/// This many hops, which are 240 ms, hold a whole swing of the slowest vibrato.
const HOPS: usize = 16;

/// A pitch that stays within these semitones for so many hops is steady. No vibrato lingers that
/// long at the top of its swing.
const STEADY_HOPS: usize = 5;
const STEADY_SEMITONES: f32 = 0.06;

/// After so many hops, the highest and the lowest pitch of a vibrato have both been heard.
const SWING_HOPS: usize = 12;

/// A note's pitch in its last hops, the latest first.
#[derive(Clone, Copy)]
pub struct Swing {
    pitches: [f32; HOPS],
    count: usize,
}

/// The interval from `other` up to `one`, but for octaves: within ±6 semitones.
pub fn interval(one: f32, other: f32) -> f32 {
    (one - other + 6.0).rem_euclid(12.0) - 6.0
}

impl Swing {
    pub fn new(pitch: f32) -> Self {
        Self {
            pitches: [pitch; HOPS],
            count: 1,
        }
    }

    pub fn is_new(&self) -> bool {
        self.count == 1
    }

    pub fn latest(&self) -> f32 {
        self.pitches[0]
    }

    /// Adds a hop's pitch, which may be heard in another octave than the last.
    pub fn push(&mut self, pitch: f32) {
        let octaves = pitch - self.latest() - interval(pitch, self.latest());
        self.pitches = self.pitches.map(|earlier| earlier + octaves);
        self.pitches.rotate_right(1);
        (self.pitches[0], self.count) = (pitch, (self.count + 1).min(HOPS));
        if self.is_steady() {
            // What came before was the way from another note.
            self.count = STEADY_HOPS;
        }
    }

    /// The lowest and the highest pitch of the last so many hops.
    fn bounds(&self, hops: usize) -> (f32, f32) {
        let pitches = self.pitches[..hops.min(self.count)].iter();
        pitches.fold((f32::MAX, f32::MIN), |(low, high), it| {
            (low.min(*it), high.max(*it))
        })
    }

    pub fn is_steady(&self) -> bool {
        let (low, high) = self.bounds(STEADY_HOPS);
        self.count >= STEADY_HOPS && high - low < STEADY_SEMITONES
    }

    /// Whether enough has been heard for the [middle](Swing::middle) to be the true one.
    pub fn is_settled(&self) -> bool {
        self.count >= SWING_HOPS || self.is_steady()
    }

    /// The furthest that it has been from a pitch.
    pub fn reach_from(&self, pitch: f32) -> f32 {
        let (low, high) = self.bounds(HOPS);
        (high - pitch).max(pitch - low)
    }

    pub fn middle(&self) -> f32 {
        let (low, high) = self.bounds(HOPS);
        0.5 * (low + high)
    }
}
