//! Sleight for C programs. The interface is `include/sleight.h`.
//!
//! An error in libguile leaves a function without returning, and nothing may jump over a Rust
//! frame. So every function of the header is written in C, in `c/`, on top of a few in Rust that
//! always return. Those are declared in `c/internal.h`.
//!
//! ```text
//! Scheme ─▶ Rust: calls.rs ─▶ C: setjmp ─▶ the program's primitive ─▶ C: scm_car ─▶ Rust: data.rs
//!                                  ▲                                     │ ◀── FAILED ──┘
//!                                  └────────────── longjmp ──────────────┘
//! ```
//!
//! As libguile's functions take no context, this crate has one runtime for the whole process.

// All of this crate is an interface to C.
#![allow(unsafe_code)]

mod calls;
mod data;
mod handles;

use std::sync::LazyLock;

use sleight::Runtime;

static RUNTIME: LazyLock<Runtime> = LazyLock::new(|| {
    Runtime::builder().keep_output_buffered().build().expect("the default settings are valid")
});

#[cfg(target_arch = "x86_64")]
macro_rules! jump {
    () => {
        "jmp"
    };
}

#[cfg(target_arch = "aarch64")]
macro_rules! jump {
    () => {
        "b"
    };
}

#[cfg(target_arch = "riscv64")]
macro_rules! jump {
    () => {
        "tail"
    };
}

/// Exports `$name` as a jump to the C function `$implementation`, which leaves no frame.
macro_rules! export {
    ($name:ident, $implementation:ident) => {
        unsafe extern "C" {
            fn $implementation();
        }

        #[unsafe(naked)]
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $name() {
            std::arch::naked_asm!(concat!(jump!(), " {}"), sym $implementation)
        }
    };
}

include!(concat!(env!("OUT_DIR"), "/exports.rs"));
