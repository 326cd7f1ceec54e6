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

/// What the process holds.
#[derive(Debug)]
struct Usage {
    descriptors: usize,
    threads: usize,
    heap_bytes: usize,
}

fn usage() -> Usage {
    let count = |folder| fs::read_dir(folder).unwrap().count();
    let heap = mallinfo2();
    Usage {
        descriptors: count("/proc/self/fd"),
        threads: count("/proc/self/task"),
        heap_bytes: heap.used + heap.mapped,
    }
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
        after.descriptors <= before.descriptors && after.threads <= before.threads,
        "{before:?} {after:?}"
    );
    let bytes_each = after.heap_bytes.saturating_sub(before.heap_bytes) / OPENINGS;
    assert!(
        bytes_each < 1000,
        "{bytes_each} bytes stay after each opening"
    );
}
