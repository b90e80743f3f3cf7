//! The types that say how a built-in, or a step of one, has ended.
//!
//! | It may | Its result is a |
//! |---|---|
//! | Fail | [`Result`](sleight_datum::Result) |
//! | Fail, or have to be tried again after a wait | [`Attempt`] |
//! | Do those, or end with a signal in place of a value | [`Control`] |
//!
//! Only what has not happened is an `Err`, so `?` never skips the rest of a built-in for the sake
//! of a tail call, and ignoring an error never loses one.

use sleight_datum::{Error, Value};

use crate::{Retry, Signal};

/// How a built-in that has done its work ends.
#[must_use]
pub enum Reply<'gc, T = Value<'gc>> {
    Value(T),
    Signal(Signal<'gc>),
}

/// Why a built-in could not do its work. It must have had no effect, if it is to be tried again.
#[derive(Clone, Copy, Debug)]
pub enum Setback<'gc> {
    Error(Error<'gc>),
    Retry(Retry<'gc>),
}

pub type Attempt<'gc, T = Value<'gc>> = Result<T, Setback<'gc>>;

pub type Control<'gc, T = Value<'gc>> = Attempt<'gc, Reply<'gc, T>>;

impl<'gc, T> Reply<'gc, T> {
    #[inline(always)]
    pub fn map<U>(self, convert: impl FnOnce(T) -> U) -> Reply<'gc, U> {
        match self {
            Reply::Value(value) => Reply::Value(convert(value)),
            Reply::Signal(signal) => Reply::Signal(signal),
        }
    }

    /// Goes on with `rest`, unless the built-in is to end with a signal.
    #[inline(always)]
    pub fn and_then<U>(self, rest: impl FnOnce(T) -> Control<'gc, U>) -> Control<'gc, U> {
        match self {
            Reply::Value(value) => rest(value),
            Reply::Signal(signal) => signal.into(),
        }
    }

    /// As [`map`](Self::map), for what may fail.
    #[inline(always)]
    pub fn try_map<U>(self, convert: impl FnOnce(T) -> Result<U, Error<'gc>>) -> Control<'gc, U> {
        self.and_then(|value| Ok(Reply::Value(convert(value)?)))
    }
}

impl<'gc> From<Error<'gc>> for Setback<'gc> {
    #[inline(always)]
    fn from(error: Error<'gc>) -> Self {
        Setback::Error(error)
    }
}

impl<'gc> From<Setback<'gc>> for Signal<'gc> {
    #[inline(always)]
    fn from(setback: Setback<'gc>) -> Self {
        match setback {
            Setback::Error(error) => error.into(),
            Setback::Retry(retry) => Signal(retry.into()),
        }
    }
}

impl<'gc, T> From<Signal<'gc>> for Control<'gc, T> {
    #[inline(always)]
    fn from(signal: Signal<'gc>) -> Self {
        Ok(Reply::Signal(signal))
    }
}

impl<'gc> From<Control<'gc>> for Signal<'gc> {
    #[inline(always)]
    fn from(control: Control<'gc>) -> Self {
        match control {
            Ok(Reply::Value(value)) => Signal::returning(value),
            Ok(Reply::Signal(signal)) => signal,
            Err(setback) => setback.into(),
        }
    }
}
