//! The operations on data that are too common to make a call of.

use std::borrow::Cow;
use std::ffi::{c_char, c_void};
use std::mem::MaybeUninit;
use std::{ptr, slice};

use sleight::{Error, IntoScheme, Local, Result};
use sleight_datum::number::{Integer, Real, is_number};
use sleight_datum::{Keyword, Pair, Str, Symbol, Vector};

use crate::calls::scoped;
use crate::handles::Scm;

/// `type` in `internal.h`.
#[repr(C)]
#[expect(dead_code, reason = "it is C that makes them")]
enum Type {
    Pair,
    String,
    Symbol,
    Keyword,
    Vector,
    Number,
    Real,
    ExactInteger,
}

fn make(value: impl IntoScheme) -> Scm {
    scoped(|scope| scope.value(value)?.get())
}

fn test(value: Scm, test: impl FnOnce(Local<'_>) -> Result<bool>) -> Scm {
    scoped(|scope| scope.value(test(scope.value(value)?)?)?.get())
}

#[unsafe(no_mangle)]
extern "C" fn sleight_rs_cons(car: Scm, cdr: Scm) -> Scm {
    make(sleight::Pair(car, cdr))
}

#[unsafe(no_mangle)]
extern "C" fn sleight_rs_pair_part(pair: Scm, is_car: bool) -> Scm {
    scoped(|scope| {
        let part = scope.value(pair)?.as_pair().map(|(car, cdr)| if is_car { car } else { cdr });
        part.map_or(Ok(Scm::UNDEFINED), Local::get)
    })
}

#[unsafe(no_mangle)]
extern "C" fn sleight_rs_is(value: Scm, wanted: Type) -> Scm {
    test(value, |value| {
        let value = value.raw();
        Ok(match wanted {
            Type::Pair => value.is::<Pair>(),
            Type::String => value.is::<Str>(),
            Type::Symbol => value.is::<Symbol>(),
            Type::Keyword => value.is::<Keyword>(),
            Type::Vector => value.is::<Vector>(),
            Type::Number => is_number(value),
            Type::Real => value.is::<Real>(),
            Type::ExactInteger => value.is::<Integer>(),
        })
    })
}

#[unsafe(no_mangle)]
extern "C" fn sleight_rs_from_integer(bits: u64, is_signed: bool) -> Scm {
    if is_signed { make(bits.cast_signed()) } else { make(bits) }
}

#[unsafe(no_mangle)]
extern "C" fn sleight_rs_to_integer(n: Scm, is_signed: bool, bits: &mut MaybeUninit<u64>) -> Scm {
    test(n, |n| {
        let n = if is_signed { n.get().map(i64::cast_unsigned) } else { n.get() };
        Ok(n.map(|n| bits.write(n)).is_ok())
    })
}

#[unsafe(no_mangle)]
extern "C" fn sleight_rs_from_double(x: f64) -> Scm {
    make(x)
}

#[unsafe(no_mangle)]
extern "C" fn sleight_rs_to_double(x: Scm, result: &mut MaybeUninit<f64>) -> Scm {
    test(x, |x| Ok(x.get().map(|x| result.write(x)).is_ok()))
}

/// # Safety
/// `start` must point to `length` bytes.
#[unsafe(no_mangle)]
unsafe extern "C" fn sleight_rs_from_text(
    start: *const c_char,
    length: usize,
    is_latin1: bool,
    as_symbol: bool,
) -> Scm {
    // SAFETY: `start` points to `length` bytes, which are copied before this returns.
    let bytes: &[u8] = unsafe { slice::from_raw_parts(start.cast(), length) };
    scoped(|scope| {
        let text: Cow<str> = if is_latin1 {
            bytes.iter().copied().map(char::from).collect()
        } else {
            let invalid = |error| Error::new("decoding-error", format!("A C string is {error}"));
            str::from_utf8(bytes).map_err(invalid)?.into()
        };
        if as_symbol { scope.symbol(&text) } else { scope.value(&*text)? }.get()
    })
}

unsafe extern "C" {
    safe fn calloc(count: usize, size: usize) -> *mut c_void;
}

#[unsafe(no_mangle)]
extern "C" fn sleight_rs_to_text(
    string: Scm,
    is_latin1: bool,
    copy: &mut MaybeUninit<*mut c_void>,
    length: &mut MaybeUninit<usize>,
) -> Scm {
    test(string, |string| {
        let Ok(text) = string.get::<String>() else { return Ok(false) };
        let bytes = if is_latin1 {
            text.chars().map(|c| c.try_into().unwrap_or(b'?')).collect()
        } else {
            text.into_bytes()
        };
        let memory = *copy.write(calloc(*length.write(bytes.len()) + 1, 1));
        if memory.is_null() {
            return Err(Error::new("out-of-memory", "Out of memory"));
        }
        // SAFETY: the memory is new, and has room.
        unsafe { ptr::copy_nonoverlapping(bytes.as_ptr(), memory.cast(), bytes.len()) };
        Ok(true)
    })
}
