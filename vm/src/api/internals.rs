//! What the C interface needs beyond the public one. That is released together with this crate, so
//! nothing here is promised to last.

use sleight_datum::Gc;
use sleight_engine::Arity;

use super::function::WithArity;
use super::{
    FromScheme, FromValues, IntoScheme, IntoValues, Local, Procedure, Raw, Rest, Result, Runtime,
    Scope,
};

#[doc(hidden)]
impl Runtime {
    /// Calls the core library's procedure `name`.
    pub fn call_core<R: FromValues>(&self, name: &str, arguments: impl IntoValues) -> Result<R> {
        self.run(|scope| Ok(scope.core_value(name)?.raw), arguments)
    }

    pub fn call_value<R: FromValues>(
        &self,
        procedure: impl IntoScheme,
        arguments: impl IntoValues,
    ) -> Result<R> {
        self.run(|scope| Ok(scope.value(procedure)?.raw), arguments)
    }

    /// A procedure whose numbers of required and optional arguments are known only at run time.
    pub fn procedure_of_arity<T: FromScheme + IntoScheme + 'static>(
        &self,
        name: &str,
        (required, optional, rest): (usize, usize, bool),
        function: impl Fn(Rest<T>) -> Result<Rest<T>> + Send + Sync + 'static,
    ) -> Result<Procedure> {
        self.procedure(name, "", WithArity(Arity { required, optional, rest }, function))
    }
}

#[doc(hidden)]
impl<'s> Scope<'s> {
    pub fn core_value(self, name: &str) -> Result<Local<'s>> {
        self.vm.core_value(name).map(|value| self.wrap(value)).map_err(|it| self.error_from(it))
    }

    /// # Safety
    /// The machine trusts that only the engine makes its objects, such as code and stack segments,
    /// so the caller must make and change nothing but data.
    #[allow(unsafe_code)]
    pub unsafe fn gc(self) -> Gc<'s> {
        self.vm.gc
    }

    #[inline(always)]
    pub fn wrap(self, raw: impl Into<Raw<'s>>) -> Local<'s> {
        Local { scope: self, raw: raw.into() }
    }
}

#[doc(hidden)]
impl<'s> Local<'s> {
    pub fn raw(self) -> Raw<'s> {
        self.raw
    }
}
