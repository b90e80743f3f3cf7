//! Calls between C and Scheme, and the errors that come of them.

use std::cell::Cell;
use std::ffi::{CStr, c_char, c_int, c_void};
use std::io::{self, Write};
use std::mem::ManuallyDrop;
use std::sync::LazyLock;
use std::{ptr, slice};

use sleight::{Error, HostObject, Rest, Result, Scope, Value};

use crate::RUNTIME;
use crate::handles::Scm;

thread_local! {
    /// The error for which `FAILED` was returned last. It needs no destructor, so that it is still
    /// there while the process exits.
    static PENDING: Cell<Option<ManuallyDrop<Box<Error>>>> = const { Cell::new(None) };
}

fn finish(result: Result<Scm>) -> Scm {
    result.unwrap_or_else(|error| {
        PENDING.set(Some(ManuallyDrop::new(Box::new(error))));
        Scm::FAILED
    })
}

pub fn scoped(body: impl FnOnce(Scope<'_>) -> Result<Scm>) -> Scm {
    finish(RUNTIME.scope(body))
}

#[unsafe(no_mangle)]
extern "C" fn sleight_rs_start() {
    LazyLock::force(&RUNTIME);
}

#[unsafe(no_mangle)]
extern "C" fn sleight_rs_take_error() -> Option<Box<Error>> {
    PENDING.take().map(ManuallyDrop::into_inner)
}

#[unsafe(no_mangle)]
extern "C" fn sleight_rs_drop_error(_: Option<Box<Error>>) {}

#[unsafe(no_mangle)]
extern "C" fn sleight_rs_report_error(error: Box<Error>, status: &mut c_int) -> bool {
    match error.exit_status() {
        Some(requested) => *status = requested,
        None => drop(writeln!(io::stderr(), "sleight: {error:#}")),
    }
    error.exit_status().is_some()
}

/// Any number of values but one, as C sees them. It holds a list.
struct Values(Value);

impl HostObject for Values {
    const NAME: &'static str = "values";
}

fn pack(Rest(results): Rest<Scm>) -> Result<Scm> {
    match results[..] {
        [single] => Ok(single),
        _ => RUNTIME.scope(|scope| scope.object(Values(scope.value(results)?.root()))?.get()),
    }
}

#[unsafe(no_mangle)]
extern "C" fn sleight_rs_values_list(values: Scm) -> Scm {
    scoped(|scope| {
        let values = scope.value(values)?;
        let packed = values.as_object().map(|Values(list)| scope.value(list));
        packed.unwrap_or_else(|| Ok(scope.list([values])))?.get()
    })
}

fn unpack(result: Scm) -> Result<Rest<Scm>> {
    RUNTIME.scope(|scope| match scope.value(result)?.as_object() {
        Some(Values(list)) => scope.value(list)?.get().map(Rest),
        None => Ok(Rest(vec![result])),
    })
}

/// # Safety
/// Unless `count` is zero, `start` must point to that many values.
unsafe fn arguments(start: *const Scm, count: usize) -> Rest<Scm> {
    if count == 0 {
        return Rest(Vec::new());
    }
    // SAFETY: `count` is not zero, so `start` points to that many values.
    Rest(unsafe { slice::from_raw_parts(start, count) }.into())
}

/// # Safety
/// As for [`arguments`].
#[unsafe(no_mangle)]
unsafe extern "C" fn sleight_rs_call(procedure: Scm, start: *const Scm, count: usize) -> Scm {
    // SAFETY: `start` points to `count` values.
    let arguments = unsafe { arguments(start, count) };
    finish(RUNTIME.call_value(procedure, arguments).and_then(pack))
}

/// # Safety
/// As for [`arguments`], and `name` must be a C string.
#[unsafe(no_mangle)]
unsafe extern "C" fn sleight_rs_call_library(
    name: *const c_char,
    start: *const Scm,
    count: usize,
) -> Scm {
    // SAFETY: `name` ends in a zero byte, and `start` points to `count` values.
    let (name, arguments) = unsafe { (CStr::from_ptr(name), arguments(start, count)) };
    finish(RUNTIME.call_core(&name.to_string_lossy(), arguments).and_then(pack))
}

/// # Safety
/// `name` must be a C string.
#[unsafe(no_mangle)]
unsafe extern "C" fn sleight_rs_library_value(name: *const c_char) -> Scm {
    // SAFETY: `name` ends in a zero byte, and is copied or done with before this returns.
    let name = unsafe { CStr::from_ptr(name) }.to_string_lossy();
    scoped(|scope| scope.core_value(&name)?.get())
}

/// `callback` in `internal.h`.
#[derive(Clone, Copy)]
#[repr(C)]
struct Callback {
    code: [*const c_void; 3],
    required: usize,
    optional: usize,
    rest: bool,
}

// SAFETY: a primitive may be called on any thread, in libguile too.
unsafe impl Send for Callback {}
// SAFETY: as above.
unsafe impl Sync for Callback {}

unsafe extern "C" {
    fn sleight_enter(
        callee: &Callback,
        arguments: *const Scm,
        count: usize,
        error: *mut *mut c_void,
    ) -> Scm;
}

impl Callback {
    fn call(&self, Rest(mut given): Rest<Scm>) -> Result<Rest<Scm>> {
        let named = self.required + self.optional;
        let others = given.split_off(named.min(given.len()));
        given.resize(named, Scm::UNDEFINED);
        if self.rest {
            given.push(RUNTIME.scope(|scope| scope.value(others)?.get())?);
        }
        let mut error = ptr::null_mut();
        // SAFETY: C made the callback, for at most `SCM_GSUBR_MAX` parameters. It jumps only within
        // its own frames, and any error that it gives back came from `sleight_rs_take_error`.
        unsafe {
            let result = sleight_enter(self, given.as_ptr(), given.len(), &raw mut error);
            if error.is_null() { unpack(result) } else { Err(*Box::from_raw(error.cast())) }
        }
    }
}

/// # Safety
/// `name` must be a C string, and `callback` as `internal.h` describes.
#[unsafe(no_mangle)]
unsafe extern "C" fn sleight_rs_make_procedure(name: *const c_char, callback: &Callback) -> Scm {
    // SAFETY: `name` ends in a zero byte, and is done with before this returns.
    let (name, callback) = (unsafe { CStr::from_ptr(name) }.to_string_lossy(), *callback);
    let arity = (callback.required, callback.optional, callback.rest);
    let procedure = RUNTIME.procedure_of_arity(&name, arity, move |given| callback.call(given));
    finish(procedure.and_then(|procedure| Value::from(procedure).get(&RUNTIME)))
}
