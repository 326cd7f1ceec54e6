//! Opening and closing the editor leaves nothing behind.

use std::fs;

use crate::desk::{Desk, EFFECT};
use crate::guests::Guest;
use crate::in_both_formats;

/// The graphics driver sets itself up in the first of these.
const WARM_UP: usize = 10;
const OPENINGS: usize = 200;

in_both_formats!(many_openings_leak_nothing);

/// What glibc's allocator says of itself.
#[repr(C)]
struct HeapInfo {
    _before: [usize; 4],
    mapped: usize,
    _between: [usize; 2],
    used: usize,
    _after: [usize; 2],
}

// SAFETY: this is the function's signature, and it has no conditions.
unsafe extern "C" {
    safe fn mallinfo2() -> HeapInfo;
}

/// The process's descriptors and threads, and the bytes that it has allocated.
fn usage() -> ([usize; 2], usize) {
    let count = |folder| fs::read_dir(folder).unwrap().count();
    let heap = mallinfo2();
    (
        ["/proc/self/fd", "/proc/self/task"].map(count),
        heap.used + heap.mapped,
    )
}

fn many_openings_leak_nothing<G: Guest>() {
    let mut desk = Desk::<G>::new(EFFECT);
    let mut cycle = |times| {
        for time in 0..times {
            let size = desk.create(None);
            desk.screen.resize(size);
            desk.attach();
            // Some are closed before they have drawn anything.
            if time % 4 == 0 {
                desk.wait_for("a picture", |desk| desk.screen.is_drawn());
            }
            desk.close();
            assert!(!desk.screen.has_editor());
        }
        desk.breathe();
        usage()
    };
    let (before, after) = (cycle(WARM_UP), cycle(OPENINGS));
    println!("{before:?} before, {after:?} after");
    assert!(
        after.0[0] <= before.0[0] && after.0[1] <= before.0[1],
        "{before:?} {after:?}"
    );
    let bytes_each = after.1.saturating_sub(before.1) / OPENINGS;
    assert!(
        bytes_each < 1000,
        "{bytes_each} bytes stay after each opening"
    );
}
