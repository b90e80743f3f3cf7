//! The library's kinds of heap object.

use sleight_datum::gc::Kind;
use sleight_datum::kind::{END, FIRST_OF_LIBRARY};

sleight_datum::kinds! {
    FIRST_OF_LIBRARY, END;
    PORT, PROCESS, WEAK_VECTOR,
    REGEXP, EDITOR, PROFILE,
    HOST_OBJECT, HOST_ERROR, FAILURE,
    RANDOM_STATE, DIRECTORY,
    THREAD, JOB, MUTEX, HOLD, CONDITION_VARIABLE, ATOMIC_BOX, LATCH, WAIT_QUEUE, CHANNEL, POOL,
}

/// What an object of `kind` is called in print, if it shows nothing but that and its address.
pub fn label(kind: Kind) -> Option<&'static str> {
    match kind {
        RANDOM_STATE => Some("random-state"),
        HOST_ERROR => Some("host-error"),
        DIRECTORY => Some("directory stream"),
        THREAD => Some("thread"),
        MUTEX => Some("mutex"),
        CONDITION_VARIABLE => Some("condition-variable"),
        ATOMIC_BOX => Some("atomic-box"),
        CHANNEL => Some("channel"),
        _ => None,
    }
}
