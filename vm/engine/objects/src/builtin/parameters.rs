//! How the types of a built-in's parameters and result turn into its calling convention.

use sleight_datum::{Error, FromValue, IntoValue, Result, Value};

use crate::{Arity, Reply, Setback, Signal, Vm};

/// The arguments that a built-in's parameters have not taken yet.
pub struct Arguments<'gc>(pub &'gc [Value<'gc>]);

impl<'gc> Arguments<'gc> {
    #[inline(always)]
    fn next(&mut self) -> Option<Value<'gc>> {
        self.0.split_off_first().copied()
    }
}

/// A type that a built-in's parameter may have: any [`FromValue`] for a required argument,
/// [`Optional`], [`Rest`], or [`Vm`], which takes no argument.
pub trait Parameter<'gc>: Sized {
    const ARITY: Arity;

    fn take(vm: Vm<'gc>, arguments: &mut Arguments<'gc>) -> Result<'gc, Self>;
}

impl<'gc, T: FromValue<'gc>> Parameter<'gc> for T {
    const ARITY: Arity = Arity { required: 1, ..Arity::NONE };

    #[inline(always)]
    fn take(vm: Vm<'gc>, arguments: &mut Arguments<'gc>) -> Result<'gc, Self> {
        arguments.next().unwrap_or(Value::UNSPECIFIED).expect(vm.gc)
    }
}

impl<'gc> Parameter<'gc> for Vm<'gc> {
    const ARITY: Arity = Arity::NONE;

    #[inline(always)]
    fn take(vm: Vm<'gc>, _: &mut Arguments<'gc>) -> Result<'gc, Self> {
        Ok(vm)
    }
}

/// An argument that may be left out. (An `Option<T>` parameter is required, but may be `#f`.)
#[derive(Clone, Copy)]
pub struct Optional<T>(pub Option<T>);

impl<T> Optional<T> {
    #[inline(always)]
    pub fn or(self, default: T) -> T {
        self.0.unwrap_or(default)
    }
}

impl<'gc, T: FromValue<'gc>> Parameter<'gc> for Optional<T> {
    const ARITY: Arity = Arity { optional: 1, ..Arity::NONE };

    #[inline(always)]
    fn take(vm: Vm<'gc>, arguments: &mut Arguments<'gc>) -> Result<'gc, Self> {
        arguments.next().map(|value| value.expect(vm.gc)).transpose().map(Optional)
    }
}

/// All the remaining arguments, in place on the stack.
#[derive(Clone, Copy)]
pub struct Rest<'gc>(pub &'gc [Value<'gc>]);

impl<'gc> std::ops::Deref for Rest<'gc> {
    type Target = [Value<'gc>];

    #[inline(always)]
    fn deref(&self) -> &Self::Target {
        self.0
    }
}

impl<'gc> Parameter<'gc> for Rest<'gc> {
    const ARITY: Arity = Arity { rest: true, ..Arity::NONE };

    #[inline(always)]
    fn take(_: Vm<'gc>, arguments: &mut Arguments<'gc>) -> Result<'gc, Self> {
        Ok(Rest(std::mem::take(&mut arguments.0)))
    }
}

/// A type that a built-in may return: any [`IntoValue`], a [`Reply`] of one, a [`Signal`], or any
/// of those in a `Result` or an [`Attempt`](crate::Attempt). `Which` only keeps the implementations
/// apart.
pub trait Outcome<'gc, Which> {
    fn finish(self, vm: Vm<'gc>) -> Reply<'gc>;
}

impl<'gc, T: IntoValue<'gc>> Outcome<'gc, Value<'gc>> for T {
    #[inline(always)]
    fn finish(self, vm: Vm<'gc>) -> Reply<'gc> {
        Reply::Value(self.into_value(vm.gc))
    }
}

impl<'gc, T: IntoValue<'gc>> Outcome<'gc, Signal<'gc>> for Reply<'gc, T> {
    #[inline(always)]
    fn finish(self, vm: Vm<'gc>) -> Reply<'gc> {
        self.map(|value| value.into_value(vm.gc))
    }
}

impl<'gc> Outcome<'gc, Signal<'gc>> for Signal<'gc> {
    #[inline(always)]
    fn finish(self, _: Vm<'gc>) -> Reply<'gc> {
        Reply::Signal(self)
    }
}

impl<'gc, Which, T: Outcome<'gc, Which>, E: Into<Setback<'gc>>> Outcome<'gc, (Which, Error<'gc>)>
    for std::result::Result<T, E>
{
    #[inline(always)]
    fn finish(self, vm: Vm<'gc>) -> Reply<'gc> {
        match self {
            Ok(outcome) => outcome.finish(vm),
            Err(setback) => Reply::Signal(setback.into().into()),
        }
    }
}
