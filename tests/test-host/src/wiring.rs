//! The buses of one block, as any host might hand them over, right or wrong.

use std::ptr;

/// What a plugin finds in an output channel before it writes.
const UNWRITTEN: f32 = f32::NAN;

/// The buses on one side of a plugin.
#[derive(Clone, Debug, PartialEq)]
pub enum Side {
    /// Each bus by its number of channels.
    Buses(&'static [usize]),
    /// A count of one bus, and a null pointer for their list.
    NullList,
    /// One bus with a count of two channels, and a null pointer for their list.
    NullBus,
    /// One bus of two channels, of which those that are marked are null.
    NullChannels([bool; 2]),
}

impl Side {
    /// The right ways and the wrong ones.
    pub fn all() -> Vec<Self> {
        let counts: [&[usize]; 8] = [&[], &[0], &[1], &[2], &[3], &[8], &[2, 2], &[1, 0, 6]];
        let nulls = [[true, true], [true, false], [false, true]].map(Self::NullChannels);
        [
            &counts.map(Self::Buses)[..],
            &nulls,
            &[Self::NullList, Self::NullBus],
        ]
        .concat()
    }

    /// For each bus, whether each of its channels exists.
    fn channels(&self) -> Vec<Vec<bool>> {
        match *self {
            Self::Buses(counts) => counts.iter().map(|&count| vec![true; count]).collect(),
            Self::NullList | Self::NullBus => vec![vec![false; 2]],
            Self::NullChannels(nulls) => vec![nulls.map(|is_null| !is_null).into()],
        }
    }
}

/// A format's buses for one side.
pub struct BusList<B> {
    buses: Option<Vec<B>>,
    /// What the plugin is told.
    pub count: usize,
}

impl<B> BusList<B> {
    /// Null if there is no list.
    pub fn as_mut_ptr(&mut self) -> *mut B {
        (self.buses.as_mut()).map_or(ptr::null_mut(), |buses| buses.as_mut_ptr())
    }
}

/// The memory behind one side. Each channel is an allocation of its own and of its exact length,
/// so that a memory checker sees any step beyond it.
struct Memory {
    side: Side,
    /// By bus and channel.
    samples: Vec<Vec<Option<Vec<f32>>>>,
    /// Each bus's list of channels, as the plugin is given it.
    pointers: Vec<Vec<*mut f32>>,
}

impl Memory {
    fn filled(side: Side, with: &[f32]) -> Self {
        let bus = |bus: Vec<bool>| bus.iter().map(|it| it.then(|| with.to_vec())).collect();
        Self {
            samples: side.channels().into_iter().map(bus).collect(),
            side,
            pointers: Vec::new(),
        }
    }

    fn buses<B>(&mut self, bus: impl Fn(*mut *mut f32, usize) -> B) -> BusList<B> {
        let address =
            |it: &mut Option<Vec<_>>| it.as_mut().map_or(ptr::null_mut(), Vec::as_mut_ptr);
        self.pointers = (self.samples.iter_mut())
            .map(|it| it.iter_mut().map(address).collect())
            .collect();
        let buses = Vec::from_iter(self.pointers.iter_mut().map(|it| match self.side {
            Side::NullBus => bus(ptr::null_mut(), it.len()),
            _ => bus(it.as_mut_ptr(), it.len()),
        }));
        BusList {
            count: buses.len(),
            buses: (self.side != Side::NullList).then_some(buses),
        }
    }
}

/// The audio of one block, in and out.
pub struct Wiring {
    /// The block's length.
    pub frames: usize,
    input: Memory,
    output: Memory,
}

impl Wiring {
    /// Every input channel holds `signal`.
    pub fn new(input: Side, output: Side, signal: &[f32]) -> Self {
        Self {
            frames: signal.len(),
            input: Memory::filled(input, signal),
            output: Memory::filled(output, &vec![UNWRITTEN; signal.len()]),
        }
    }

    /// Two silent channels in, and two out.
    pub fn stereo(frames: usize) -> Self {
        Self::new(Side::Buses(&[2]), Side::Buses(&[2]), &vec![0.0; frames])
    }

    /// The input and the output buses, each made from its list of channels and their count. They
    /// are valid until `self` is used again.
    pub fn buses<B>(&mut self, bus: impl Fn(*mut *mut f32, usize) -> B) -> [BusList<B>; 2] {
        [self.input.buses(&bus), self.output.buses(&bus)]
    }

    /// One output channel, which is empty if it does not exist.
    pub fn output(&self, bus: usize, channel: usize) -> &[f32] {
        let found = self.output.samples.get(bus).and_then(|it| it.get(channel));
        found.and_then(Option::as_deref).unwrap_or_default()
    }

    /// Every output sample, of which those that the plugin has not written are no numbers.
    pub fn outputs(&self) -> impl Iterator<Item = f32> {
        let channels = self.output.samples.iter().flatten().flatten();
        channels.flatten().copied()
    }
}
