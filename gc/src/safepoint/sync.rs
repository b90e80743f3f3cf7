//! All that the protocol takes from the platform. The model check has its own version of this file.

use std::num::NonZero;
pub use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::time::Duration;
pub use std::time::Instant;
use std::{hint, thread};

pub use parking_lot::{Condvar, Mutex, MutexGuard};

pub fn cores() -> usize {
    thread::available_parallelism().map_or(1, NonZero::get)
}

/// Waits without sleeping until `is_over`, or for at most `limit`.
pub fn spin(limit: Duration, is_over: impl Fn() -> bool) {
    let started = Instant::now();
    while started.elapsed() < limit {
        for _ in 0..100 {
            if is_over() {
                return;
            }
            hint::spin_loop();
        }
        // The thread that is awaited may be behind this one on the same core.
        thread::yield_now();
    }
}
