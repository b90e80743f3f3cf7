//! A runtime, and evaluating in it.

use std::path::Path;
use std::sync::Arc;

use sleight_datum::Symbol;
use sleight_datum::read::decode_source;
use sleight_engine::{Exit, Module, Runtime as Engine, StandardFluid, Thread, Vm};

use super::threads::Seats;
use super::{
    Builder, Error, FromScheme, FromValues, IntoScheme, IntoValues, Limits, Raw, Result, Scope,
    Value,
};

/// One Scheme world: a heap, its modules and its threads.
///
/// Any number of threads may call it at once, and they run in parallel. One that is not inside a
/// call costs the others nothing. A clone is another handle to the same world, which ends with its
/// last handle: threads that scripts started are halted, and every host object is dropped.
///
/// A handle also says which module it evaluates in, and what [`Limits`] its calls have.
///
/// ```
/// let runtime = sleight::Runtime::new();
/// runtime.define("base", 2)?;
/// runtime.eval::<()>("(define (power n) (expt base n))")?;
/// let power: sleight::Procedure = runtime.get("power")?;
/// std::thread::scope(|threads| {
///     for n in 0..4 {
///         let (runtime, power) = (&runtime, &power);
///         threads.spawn(move || assert_eq!(power.call::<i32>(runtime, n).unwrap(), 1 << n));
///     }
/// });
/// # Ok::<(), sleight::Error>(())
/// ```
#[derive(Clone)]
pub struct Runtime {
    pub(super) shared: Arc<Shared>,
    /// `None` for `(guile-user)`.
    module: Option<Value>,
    limits: Option<Arc<Limits>>,
}

pub(super) struct Shared {
    engine: Engine,
    seats: Seats,
    /// The procedure that stops exceptions at the end of a call.
    handler: Value,
    user_module: Value,
}

impl Drop for Shared {
    fn drop(&mut self) {
        self.engine.shut_down();
        self.seats.vacate(&self.engine);
    }
}

/// The handler and the module that [`Shared`] keeps.
fn first_values(vm: Vm<'_>) -> sleight_datum::Result<'_, [Raw<'_>; 2]> {
    let gc = vm.gc;
    let handler = vm.core_value("$host-handler")?;
    let module = Module::new(gc);
    vm.standard_fluid(StandardFluid::Module).set_default(vm, module.into());
    Ok([handler, module.into()])
}

impl Runtime {
    /// A runtime whose scripts may do all that the `sleight` command's may.
    pub fn new() -> Runtime {
        Runtime::builder().build().expect("the default settings are valid")
    }

    /// The way to a runtime with other settings.
    pub fn builder() -> Builder {
        Builder::default()
    }

    pub(super) fn start(engine: Engine) -> Result<Runtime> {
        let seats = Seats::default();
        let [handler, user_module] = seats.serve(&engine, |thread| {
            thread.inspect(|vm| {
                let values = first_values(vm).map_err(|error| Scope { vm }.error_from(error))?;
                Ok(values.map(|value| Scope { vm }.wrap(value).root()))
            })
        })?;
        let runtime = Runtime::of(Arc::new(Shared { engine, seats, handler, user_module }));
        runtime.call_core::<()>("$make-user-module!", runtime.module())?;
        Ok(runtime)
    }

    pub(super) fn of(shared: Arc<Shared>) -> Runtime {
        Runtime { shared, module: None, limits: None }
    }

    /// Evaluates the forms of `source` one at a time, and converts the result of the last.
    pub fn eval<R: FromValues>(&self, source: &str) -> Result<R> {
        self.eval_named("<string>", source)
    }

    /// As [`eval`](Self::eval), with `name` as the file in the locations of errors.
    pub fn eval_named<R: FromValues>(&self, name: &str, source: &str) -> Result<R> {
        self.call_core("$evaluate-for-host", (source, name, false, self.module()))
    }

    /// As [`eval`](Self::eval), for the text of a file. It is the host that reads this, so scripts
    /// need no [capability](super::Capability) for it.
    pub fn eval_file<R: FromValues>(&self, path: impl AsRef<Path>) -> Result<R> {
        let (path, source) = (path.as_ref().to_string_lossy(), read_source(path.as_ref())?);
        self.call_core("$evaluate-for-host", (source, &*path, true, self.module()))
    }

    /// The value of the variable `name`.
    pub fn get<T: FromScheme>(&self, name: &str) -> Result<T> {
        self.scope(|scope| {
            let (vm, name) = (scope.vm, Symbol::intern(scope.vm.gc, name));
            let value = self.module_in(scope)?.bound_variable(vm, name).and_then(|it| it.get(vm));
            scope.wrap(value.map_err(|error| scope.error_from(error))?).get()
        })
    }

    /// Defines or redefines the variable `name`. In a handle from [`in_module`](Self::in_module),
    /// it is also exported.
    pub fn define(&self, name: &str, value: impl IntoScheme) -> Result<()> {
        self.scope(|scope| {
            let (vm, module) = (scope.vm, self.module_in(scope)?);
            let name = Symbol::intern(vm.gc, name);
            module
                .define(vm, name, scope.value(value)?.raw)
                .map_err(|error| scope.error_from(error))
        })?;
        match &self.module {
            Some(module) => {
                self.call_core("$export-for-host", (module, super::Symbol(name.into())))
            }
            None => Ok(()),
        }
    }

    /// A handle that evaluates and defines in the module whose name has the words of `name`. The
    /// module is loaded if it can be found, and is made if it cannot.
    ///
    /// ```
    /// let runtime = sleight::Runtime::new();
    /// runtime.in_module("game world")?.define("gravity", 9.8)?;
    /// assert_eq!(runtime.eval::<f64>("(use-modules (game world)) gravity")?, 9.8);
    /// # Ok::<(), sleight::Error>(())
    /// ```
    pub fn in_module(&self, name: &str) -> Result<Runtime> {
        let words: Vec<_> =
            name.split_whitespace().map(|word| super::Symbol(word.into())).collect();
        if words.is_empty() {
            return Err(Error::new("misc-error", "The name of a module cannot be empty"));
        }
        Ok(Runtime { module: Some(self.call_core("$module-for-host", words)?), ..self.clone() })
    }

    /// A handle that evaluates and defines in a new module, which has no name and imports only
    /// `(guile)`. It keeps scripts out of each other's way, but is no defence against hostile ones.
    pub fn in_fresh_module(&self) -> Result<Runtime> {
        Ok(Runtime { module: Some(self.call_core("make-fresh-user-module", ())?), ..self.clone() })
    }

    /// A handle, each of whose calls has `limits`.
    pub fn with_limits(&self, limits: Limits) -> Runtime {
        Runtime { limits: Some(Arc::new(limits)), ..self.clone() }
    }

    /// Converts `value`, and keeps the result.
    pub fn value(&self, value: impl IntoScheme) -> Result<Value> {
        self.scope(|scope| Ok(scope.value(value)?.root()))
    }

    /// Runs `body`, which may look at and make any number of values without rooting them.
    ///
    /// ```
    /// let runtime = sleight::Runtime::new();
    /// let tree: sleight::Value = runtime.eval("'(leaf 1 2)")?;
    /// let is_leaf = runtime.scope(|scope| {
    ///     let pair = scope.value(&tree)?.as_pair();
    ///     Ok(pair.is_some_and(|(tag, _)| tag.as_symbol() == Some("leaf")))
    /// })?;
    /// assert!(is_leaf);
    /// # Ok::<(), sleight::Error>(())
    /// ```
    pub fn scope<R>(&self, body: impl FnOnce(Scope<'_>) -> Result<R>) -> Result<R> {
        self.serve(|thread| thread.inspect(|vm| body(Scope { vm })))
    }

    /// Frees all that is unreachable now, and drops the host objects among that.
    pub fn collect(&self) -> Result<()> {
        self.call_core("$collect", ())
    }

    pub(super) fn module(&self) -> &Value {
        self.module.as_ref().unwrap_or(&self.shared.user_module)
    }

    fn module_in<'s>(&self, scope: Scope<'s>) -> Result<Module<'s>> {
        let module = self.module().local(scope)?;
        module.raw.get().ok_or_else(|| module.wrong_type("module"))
    }

    fn handler<'s>(&self, vm: Vm<'s>) -> Raw<'s> {
        self.shared.handler.local(Scope { vm }).expect("the runtime's own root").raw
    }

    #[inline(always)]
    fn serve<R>(&self, work: impl FnOnce(&mut Thread) -> Result<R>) -> Result<R> {
        self.shared.seats.serve(&self.shared.engine, work)
    }

    /// Calls the procedure that `find` gives.
    #[inline]
    pub(super) fn run<R: FromValues>(
        &self,
        find: impl for<'s> FnOnce(Scope<'s>) -> Result<Raw<'s>>,
        arguments: impl IntoValues,
    ) -> Result<R> {
        let limits = self.limits.as_deref();
        self.serve(|thread| {
            let _watch = limits.map(|limits| limits.watch(thread)).transpose()?;
            let refusal = std::cell::Cell::new(None);
            thread.call(
                |vm| self.handler(vm),
                |vm, mut start| {
                    let scope = Scope { vm };
                    let started = find(scope).and_then(|procedure| {
                        arguments.with_values(scope, |arguments| match limits {
                            None => start.call(vm, procedure, arguments),
                            Some(limits) => start.perform(limits.call(
                                vm,
                                self.handler(vm),
                                procedure,
                                arguments,
                            )),
                        })
                    });
                    if let Err(error) = started {
                        refusal.set(Some(error));
                        start.perform(vm.halt(Raw::FALSE));
                    }
                },
                |vm, exit| match exit {
                    Exit::Halted(_) if let Some(error) = refusal.take() => Err(error),
                    exit => Scope { vm }.outcome(exit),
                },
            )
        })
    }
}

/// The text of a source file, in the encoding that it declares.
pub(super) fn read_source(path: &Path) -> Result<String> {
    let bytes = std::fs::read(path).map_err(|error| {
        let message = format!("{}: {path:?}", sleight_datum::describe_os_error(&error));
        let mut error = Error::from(error);
        error.0.message = message;
        error
    })?;
    decode_source(&bytes).map_err(|error| {
        let (line, column) = (error.position.line + 1, error.position.column + 1);
        Error::new("read-error", format!("{}:{line}:{column}: {error}", path.display()))
    })
}

impl Default for Runtime {
    fn default() -> Runtime {
        Runtime::new()
    }
}

impl std::fmt::Debug for Runtime {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Runtime").field("limits", &self.limits).finish_non_exhaustive()
    }
}
