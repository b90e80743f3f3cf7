//! Rust closures as Scheme procedures.

use std::marker::PhantomData;
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Arc, Weak};

use sleight_engine::{Arity, HostCall, HostCode, InRuntime, Signal, Vm, host_procedure};

use super::parameters::{Arguments, Shape, Signature};
use super::runtime::Shared;
use super::threads::{self, Owned};
use super::values::each_tuple;
use super::{
    Error, FromScheme, IntoScheme, IntoValues, Local, Parameter, Procedure, Raw, Rest, Result,
    Runtime, Scope, Value, sealed,
};

/// A closure or function that scripts can call.
///
/// It takes up to twelve [`Parameter`]s, and before them a `&Runtime` if it wants to call back. It
/// returns any [`IntoValues`], or a [`Result`] of one. `Which` only keeps the sorts apart.
///
/// It runs outside the heap, on the thread that called it and perhaps on several at once. It may
/// wait for as long as it likes without holding up other threads. If it panics, the script gets an
/// error whose key is `rust-panic`.
///
/// A closure that owns a clone of its [`Runtime`] keeps that alive for ever. Take the parameter.
pub trait HostFunction<Which>: sealed::HostFunction<Which> + Send + Sync + 'static {
    /// What it accepts.
    #[doc(hidden)]
    fn signature(&self) -> Signature;

    /// Takes the arguments of `call`, and answers it.
    #[doc(hidden)]
    fn serve(&self, call: Call<'_>);
}

/// What a host function may return.
pub trait Outcome {
    type Values: IntoValues;

    fn into_result(self) -> Result<Self::Values>;
}

impl<T: IntoValues> Outcome for T {
    type Values = T;

    #[inline]
    fn into_result(self) -> Result<T> {
        Ok(self)
    }
}

impl<T: IntoValues> Outcome for Result<T> {
    type Values = T;

    #[inline]
    fn into_result(self) -> Result<T> {
        self
    }
}

impl Runtime {
    /// Defines `name` as a procedure that calls `function`.
    ///
    /// ```
    /// use sleight::{Error, Keywords, Procedure, Rest, Runtime};
    ///
    /// #[derive(Keywords)]
    /// struct Style {
    ///     #[sleight(default = "Hello".into())]
    ///     greeting: String,
    /// }
    ///
    /// let runtime = Runtime::new();
    /// runtime.define_function("sum", "Adds numbers.", |xs: Rest<f64>| xs.iter().sum::<f64>())?;
    /// runtime.define_function("greet", "Greets NAME.", |name: Option<String>, style: Style| {
    ///     format!("{}, {}", style.greeting, name.as_deref().unwrap_or("world"))
    /// })?;
    /// runtime.define_function("twice", "Repeats F.", |runtime: &Runtime, f: Procedure, n: i64| {
    ///     f.call::<i64>(runtime, f.call::<i64>(runtime, n)?)
    /// })?;
    /// runtime.define_function("parse", "Reads a byte.", |text: String| {
    ///     text.parse::<u8>().map_err(Error::external)
    /// })?;
    ///
    /// assert_eq!(runtime.eval::<f64>("(sum 1 2 (twice 1+ (parse \"3\")))")?, 8.0);
    /// assert_eq!(runtime.eval::<String>("(greet #:greeting \"Bye\")")?, "Bye, world");
    /// # Ok::<(), sleight::Error>(())
    /// ```
    pub fn define_function<Which: 'static>(
        &self,
        name: &str,
        documentation: &str,
        function: impl HostFunction<Which>,
    ) -> Result<()> {
        self.define(name, self.procedure(name, documentation, function)?)
    }

    /// As [`define_function`](Self::define_function), but returns the procedure and defines
    /// nothing.
    pub fn procedure<Which: 'static>(
        &self,
        name: &str,
        documentation: &str,
        function: impl HostFunction<Which>,
    ) -> Result<Procedure> {
        let code = Code {
            identity: Identity { name: name.into(), runtime: Arc::downgrade(&self.shared) },
            documentation: documentation.into(),
            function: Owned::new(function),
            which: PhantomData,
        };
        self.scope(|scope| scope.wrap(host_procedure(scope.vm.gc, code)).get())
    }
}

struct Identity {
    name: String,
    runtime: Weak<Shared>,
}

struct Code<F, Which> {
    identity: Identity,
    documentation: String,
    function: Owned<F>,
    which: PhantomData<fn(Which)>,
}

impl<F: HostFunction<Which>, Which: 'static> HostCode for Code<F, Which> {
    fn name(&self) -> &str {
        &self.identity.name
    }

    fn documentation(&self) -> &str {
        &self.documentation
    }

    fn arity(&self) -> Arity {
        self.function.get().signature().arity
    }

    fn serve(&self, call: HostCall<'_>) {
        self.function.get().serve(Call { engine: call, callee: &self.identity });
    }
}

/// A script's call of a host function.
pub struct Call<'a> {
    engine: HostCall<'a>,
    callee: &'a Identity,
}

/// Runs code of the host's, and makes an error of a panic.
#[inline(always)]
fn contain<T>(body: impl FnOnce() -> Result<T>) -> Result<T> {
    panic::catch_unwind(AssertUnwindSafe(body)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let text = text.or(panic.downcast_ref::<&str>().copied());
        Err(Error::new("rust-panic", format!("Panic: {}", text.unwrap_or("no message"))))
    })
}

/// Runs code of the host's inside the heap.
#[inline(always)]
fn convert<'s, T>(vm: Vm<'s>, body: impl FnOnce(Scope<'s>) -> Result<T>) -> Result<T> {
    threads::inside(vm.runtime().id(), || contain(|| body(Scope { vm })))
}

impl Call<'_> {
    /// Converts the arguments, calls `function` outside the heap, and converts what it returns.
    #[inline(always)]
    fn serve<T, R: IntoValues>(
        mut self,
        signature: Signature,
        take: impl FnOnce(&mut Arguments<'_, '_>) -> Result<T>,
        function: impl FnOnce(&Identity, T) -> Result<R>,
    ) {
        let arguments = self.engine.arguments(|vm, all| {
            let take = |scope| take(&mut Arguments::new(scope, all, signature));
            signature.accepts(all.len()).then(|| convert(vm, take))
        });
        let Some(arguments) = arguments else { return self.engine.refuse_count() };
        let result = arguments.and_then(|arguments| {
            threads::outside(self.engine.thread(), || contain(|| function(self.callee, arguments)))
        });
        self.engine.answer(|vm, origin| {
            let answer = result.and_then(|values| {
                convert(vm, |scope| values.with_values(scope, |values| returning(vm, values)))
            });
            answer.unwrap_or_else(|error| Scope { vm }.raise(error, &self.callee.name, origin))
        });
    }
}

#[inline(always)]
fn returning<'s>(vm: Vm<'s>, values: &[Raw<'s>]) -> Signal<'s> {
    match *values {
        [] => Signal::returning(Raw::UNSPECIFIED),
        [value] => Signal::returning(value),
        _ => vm.values(values),
    }
}

impl Identity {
    fn runtime(&self) -> Result<Runtime> {
        let shared = self.runtime.upgrade().map(Runtime::of);
        shared.ok_or_else(|| Error::new("misc-error", "The runtime has been dropped"))
    }
}

/// Marks the functions that take a `&Runtime` first.
pub struct WithRuntime<Parameters>(PhantomData<Parameters>);

macro_rules! host_functions {
    ($($type:ident $index:tt)*) => {
        impl<Function, R, $($type),*> sealed::HostFunction<($($type,)*)> for Function
        where
            Function: Fn($($type),*) -> R,
        {
        }

        impl<Function, R, $($type),*> sealed::HostFunction<WithRuntime<($($type,)*)>> for Function
        where
            Function: Fn(&Runtime, $($type),*) -> R,
        {
        }

        impl<Function, R: Outcome, $($type: Parameter),*> HostFunction<($($type,)*)> for Function
        where
            Function: Fn($($type),*) -> R + Send + Sync + 'static,
        {
            #[inline]
            fn signature(&self) -> Signature {
                const { Signature::of(&[$($type::SHAPE),*]) }
            }

            #[inline]
            fn serve(&self, call: Call<'_>) {
                call.serve(
                    <Self as HostFunction<($($type,)*)>>::signature(self),
                    |_given| Ok(($($type::take(_given)?,)*)),
                    |_, _taken| self($(_taken.$index),*).into_result(),
                );
            }
        }

        impl<Function, R: Outcome, $($type: Parameter),*> HostFunction<WithRuntime<($($type,)*)>>
            for Function
        where
            Function: Fn(&Runtime, $($type),*) -> R + Send + Sync + 'static,
        {
            #[inline]
            fn signature(&self) -> Signature {
                const { Signature::of(&[$($type::SHAPE),*]) }
            }

            #[inline]
            fn serve(&self, call: Call<'_>) {
                call.serve(
                    <Self as HostFunction<WithRuntime<($($type,)*)>>>::signature(self),
                    |_given| Ok(($($type::take(_given)?,)*)),
                    |callee, _taken| self(&callee.runtime()?, $(_taken.$index),*).into_result(),
                );
            }
        }
    };
}

each_tuple!(host_functions);

/// A function of any number of arguments, which is to be given only so many.
pub(super) struct WithArity<F>(pub Arity, pub F);

impl<F, T> sealed::HostFunction<WithArity<T>> for WithArity<F> {}

impl<F, T: FromScheme + IntoScheme> HostFunction<WithArity<T>> for WithArity<F>
where
    F: Fn(Rest<T>) -> Result<Rest<T>> + Send + Sync + 'static,
{
    fn signature(&self) -> Signature {
        Signature::positional(self.0)
    }

    fn serve(&self, call: Call<'_>) {
        call.serve(Signature::positional(self.0), Rest::take, |_, given| self.1(given));
    }
}

/// The transformer of a macro, which works inside the heap.
pub(super) struct Transformer<F>(pub F);

impl<F> sealed::HostFunction<Transformer<()>> for Transformer<F> {}

impl<F> HostFunction<Transformer<()>> for Transformer<F>
where
    F: Fn(Local<'_>) -> Result<Local<'_>> + Send + Sync + 'static,
{
    #[inline]
    fn signature(&self) -> Signature {
        const { Signature::of(&[Shape::Required]) }
    }

    fn serve(&self, call: Call<'_>) {
        let transform = |given: &mut Arguments<'_, '_>| {
            let form = given.first();
            // The library makes a syntax error of the message.
            Ok(match self.0(form) {
                Ok(output) => (Some(output.root()), None),
                Err(error) => (None::<Value>, Some(error.message().to_owned())),
            })
        };
        call.serve(self.signature(), transform, |_, outcome| Ok(outcome));
    }
}
