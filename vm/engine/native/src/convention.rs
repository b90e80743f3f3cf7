//! How native code is called, and what it calls.
//!
//! ```text
//! (frame, procedure, up to four arguments) -> (value or UNWINDING, frame)
//! ```
//!
//! Further arguments are in the frame, as is the return address that the interpreter would have
//! put there. Calls and returns are the processor's own, so that it predicts them, but nothing else
//! is kept on its stack: the frame comes back as a result, and what is live across a call is stored
//! in that. One register always holds the address of the thread's part of the heap.

use sleight_datum::gc::raw;

/// The procedure and this many arguments are passed in the processor's registers.
pub const REGISTER_ARGUMENTS: u32 = 4;

/// Returned in place of a value while native frames are being dropped. No value has these bits.
pub const UNWINDING: u64 = u64::MAX;
/// Returned by a helper that has set up a call of the native code in [`Client::Result`].
pub const GOES_ON: u64 = u64::MAX - 8;

/// What the instruction did that `Helpers::step` carried out, unless it was [`UNWINDING`].
pub enum Stepped {
    WentOn,
    Jumped,
}

/// The thread's words that belong to native code.
#[derive(Clone, Copy)]
pub enum Client {
    /// The first argument of every helper.
    Execution,
    /// The thread's [`Context`](sleight_objects::Context), which has its marks and its fluids.
    Context,
    StackFloor,
    /// A helper's result, where no register can bring it. On the way to a slow call, its site.
    Result,
    /// On the way to a slow call, its number of arguments.
    Count,
}

impl Client {
    pub fn offset(self) -> i64 {
        (raw::CLIENT_WORDS + 8 * self as usize) as i64
    }
}

/// The addresses of the functions of the same names in the machine's `native.rs`.
#[derive(Clone, Copy)]
pub struct Helpers {
    pub exit: u64,
    pub step: u64,
    pub call: u64,
    pub call_builtin: u64,
    pub act_on_signal: u64,
    pub call_with_values: u64,
    pub call_cc: u64,
    pub reserve: u64,
    pub store: u64,
    pub box_flonum: u64,
    pub is_record: u64,
}
