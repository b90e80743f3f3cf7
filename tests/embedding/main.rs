//! The Rust interface, as a host uses it.

mod builder;
mod calls;
mod capabilities;
mod control;
mod errors;
mod functions;
mod limits;
mod macros;
mod objects;
#[cfg(feature = "serde")]
mod serde;
mod threads;

use sleight::{Error, Procedure, Result, Runtime, Value};

/// What `source` gives, as it is written.
#[track_caller]
fn written(runtime: &Runtime, source: &str) -> String {
    runtime.eval::<Value>(source).unwrap().write(runtime).unwrap()
}

#[track_caller]
fn failure(runtime: &Runtime, source: &str) -> Error {
    runtime.eval::<()>(source).expect_err(source)
}

/// An ordinary runtime and one that collects at every chance. Both have `(via thunk)`, which calls
/// `thunk` from Rust.
fn runtimes() -> [Runtime; 2] {
    [false, true].map(|stress| {
        let runtime = Runtime::builder().gc_stress(stress).build().unwrap();
        runtime.define_function("via", "", via).unwrap();
        runtime
    })
}

fn via(runtime: &Runtime, thunk: Procedure) -> Result<Value> {
    thunk.call(runtime, ())
}
