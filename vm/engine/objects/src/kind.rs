//! The kinds of heap object of all the engine's layers, which share one range of numbers.

use sleight_datum::kind::{FIRST_OF_ENGINE, FIRST_OF_LIBRARY};

sleight_datum::kinds! {
    FIRST_OF_ENGINE, FIRST_OF_LIBRARY;
    // What programs can hold.
    BUILTIN, APPLICABLE, VARIABLE, MODULE, FLUID, DYNAMIC_STATE, SETTING,
    // Calls to and from a host.
    HOST_PROCEDURE,
    // Procedures and their code.
    TEMPLATE, LAMBDA_NOTES, BOXED, CODE, CODE_BODY, KEY_SIGNATURE, INLINED, DEPENDENTS,
    // Continuations.
    CONTINUATION, DELIMITED, SEGMENT, EXTENT, LAYER, ROUTE, POSTPONED, ESCAPE,
    // Limits.
    BUDGET, LIMIT, WAIVER,
    // Signals, which no program ever sees.
    VALUES, TAIL_CALL, CAPTURE, ABORT, COMPOSE, UNWIND, JUMP, REBIND, PAUSE, RETRY,
    LEAVE_HOST, HALT,
    // The state of runtimes and threads.
    GLOBALS, THREAD_STATE, THREAD_HANDLE,
}

#[inline(always)]
pub fn is_signal(kind: sleight_datum::gc::Kind) -> bool {
    (VALUES.0..=HALT.0).contains(&kind.0) || kind == sleight_datum::kind::ERROR
}
