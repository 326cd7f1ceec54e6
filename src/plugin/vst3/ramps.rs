//! VST3's automation, which runs in straight lines from point to point.

/// The engine smooths every change over 30 ms, so steps of this many frames are a line to it.
const SHORTEST_STEP: usize = 64;

/// The frames from one step to the next, with which so many `ramps` through a whole block take no more than `room`.
pub fn stride(frames: usize, ramps: usize, room: usize) -> usize {
    SHORTEST_STEP.max((frames * ramps).div_ceil(room))
}

/// The points, with steps on the way to each. The first line begins at the last block's `normalized`, just before this block.
pub fn steps(
    normalized: f32,
    points: impl Iterator<Item = (usize, f32)>,
    stride: usize,
) -> impl Iterator<Item = (usize, f32)> {
    let mut last = (-1, normalized);
    points.flat_map(move |(frame, to)| {
        let (start, from) = std::mem::replace(&mut last, (frame as isize, to));
        let slope = (to - from) / (frame as isize - start) as f32;
        let between = (start + stride as isize..frame as isize).step_by(stride);
        let way = between
            .take_while(move |_| from != to)
            .map(move |at| (at as usize, from + slope * (at - start) as f32));
        way.chain([(frame, to)])
    })
}
