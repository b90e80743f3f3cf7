//! Handles that keep Scheme values alive.

use std::fmt;

use sleight_datum::gc::Root;

use super::{
    Error, FromScheme, FromValues, IntoScheme, IntoValues, Local, Raw, Result, Runtime, Scope,
};

/// Any Scheme value, kept alive for as long as this handle or a clone of it exists.
///
/// It may be sent to other threads and shared between them. It does not keep its runtime alive, and
/// using it with another runtime is an error whose key is `wrong-runtime`.
#[derive(Clone)]
pub struct Value(pub(super) Root);

impl Value {
    #[inline]
    pub(super) fn local<'s>(&self, scope: Scope<'s>) -> Result<Local<'s>> {
        match self.0.get(scope.vm.gc) {
            Some(word) => Ok(scope.wrap(sleight_datum::Value(word))),
            None => Err(Error::new("wrong-runtime", "The value belongs to another runtime")),
        }
    }

    /// Converts it to a Rust type.
    pub fn get<T: FromScheme>(&self, runtime: &Runtime) -> Result<T> {
        runtime.scope(|scope| self.local(scope)?.get())
    }

    /// What `write` would print.
    pub fn write(&self, runtime: &Runtime) -> Result<String> {
        runtime.call_core("$print-for-host", (self, true))
    }

    /// What `display` would print.
    pub fn display(&self, runtime: &Runtime) -> Result<String> {
        runtime.call_core("$print-for-host", (self, false))
    }
}

/// A [`Value`] that can be called. Look one up once, and call it as often as you like.
///
/// ```
/// use sleight::{Procedure, Runtime};
///
/// let runtime = Runtime::new();
/// let divide: Procedure = runtime.get("floor/")?;
/// assert_eq!(divide.call::<(i64, i64)>(&runtime, (17, 5))?, (3, 2));
/// # Ok::<(), sleight::Error>(())
/// ```
#[derive(Clone)]
pub struct Procedure(Value);

impl Procedure {
    /// Calls it with `arguments`: one value, a tuple of any number, or a [`Rest`](super::Rest).
    #[inline]
    pub fn call<R: FromValues>(&self, runtime: &Runtime, arguments: impl IntoValues) -> Result<R> {
        runtime.run(|scope| Ok(self.0.local(scope)?.raw), arguments)
    }
}

impl From<Procedure> for Value {
    fn from(procedure: Procedure) -> Value {
        procedure.0
    }
}

impl FromScheme for Value {
    fn from_scheme(value: Local<'_>) -> Result<Self> {
        Ok(value.root())
    }
}

impl FromScheme for Procedure {
    fn from_scheme(value: Local<'_>) -> Result<Self> {
        if Raw::is::<sleight_engine::Procedure>(value.raw) {
            Ok(Procedure(value.root()))
        } else {
            Err(value.wrong_type("procedure"))
        }
    }
}

macro_rules! handle_into_scheme {
    ($($handle:ty => |$it:ident| $value:expr;)*) => {$(
        impl IntoScheme for $handle {
            #[inline]
            fn into_scheme(self, scope: Scope<'_>) -> Result<Local<'_>> {
                let $it = self;
                $value.local(scope)
            }
        }
    )*};
}

handle_into_scheme! {
    Value => |value| value;
    &Value => |value| value;
    Procedure => |procedure| procedure.0;
    &Procedure => |procedure| procedure.0;
}

/// Shows nothing of the value, which takes a runtime. See [`Value::write`].
impl fmt::Debug for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Value").finish_non_exhaustive()
    }
}

impl fmt::Debug for Procedure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Procedure").finish_non_exhaustive()
    }
}
