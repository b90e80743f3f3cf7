//! Scheme errors as Rust values: what `throw` would be given, and where.

use std::io;

use sleight_gc::Gc;

use crate::{Span, Str, Symbol, Value, heap_struct, kind};

pub type Result<'gc, T = Value<'gc>> = std::result::Result<T, Error<'gc>>;

heap_struct! {
    /// The arguments are usually `(procedure message irritants data)`, as for `scm-error`.
    pub struct Error(kind::ERROR, "error", from_parts) {
        key: Symbol<'gc>,
        arguments: Value<'gc>,
        /// Where the fault is, if that is not where the program is running.
        span / set_span: Option<Span<'gc>>,
        /// Whether the first argument is still waiting for the name of the procedure.
        is_anonymous / set_anonymous: bool,
    }
}

impl<'gc> Error<'gc> {
    /// As `(apply throw key arguments)`.
    #[cold]
    pub fn throw(gc: Gc<'gc>, key: &str, arguments: &[Value<'gc>]) -> Self {
        Error::from_parts(gc, Symbol::intern(gc, key), Value::list(gc, arguments), None, false)
    }

    /// `message` is a `simple-format` template for `irritants`. `data` depends on the key.
    #[cold]
    pub fn with_data(
        gc: Gc<'gc>,
        key: &str,
        message: &str,
        irritants: &[Value<'gc>],
        data: Value<'gc>,
    ) -> Self {
        let message = Str::new(gc, message).into();
        let error =
            Error::throw(gc, key, &[Value::FALSE, message, Value::list(gc, irritants), data]);
        error.set_anonymous(gc, true);
        error
    }

    #[cold]
    pub fn new(gc: Gc<'gc>, key: &str, message: &str, irritants: &[Value<'gc>]) -> Self {
        Error::with_data(gc, key, message, irritants, Value::FALSE)
    }

    #[cold]
    pub fn misc(gc: Gc<'gc>, message: &str, irritants: &[Value<'gc>]) -> Self {
        Error::new(gc, "misc-error", message, irritants)
    }

    #[cold]
    pub fn wrong_type(gc: Gc<'gc>, expected: &str, value: Value<'gc>) -> Self {
        let irritants = [Str::new(gc, expected).into(), value];
        let message = "Wrong type (expecting ~A): ~S";
        Error::with_data(gc, "wrong-type-arg", message, &irritants, Value::list(gc, &[value]))
    }

    #[cold]
    pub fn out_of_range(gc: Gc<'gc>, value: Value<'gc>) -> Self {
        let data = Value::list(gc, &[value]);
        Error::with_data(gc, "out-of-range", "Value out of range: ~S", &[value], data)
    }

    #[cold]
    pub fn out_of_memory(gc: Gc<'gc>) -> Self {
        Error::new(gc, "out-of-memory", "Out of memory", &[])
    }

    /// Fails unless the heap has room for `count` things of `size` bytes. The engine may call a
    /// built-in that fails so once more, after a collection, so it must have had no effect yet.
    #[inline(always)]
    pub fn unless_room_for(gc: Gc<'gc>, count: usize, size: usize) -> Result<'gc, ()> {
        gc.admit(count.saturating_mul(size)).map_err(|_| Error::out_of_memory(gc))
    }

    /// Whether this is a refusal of memory that the next safepoint may make room for.
    pub fn awaits_collection(self, gc: Gc<'gc>) -> bool {
        gc.may_be_admitted_later() && self.key().name() == "out-of-memory"
    }

    /// A `system-error` about `subject`, which is usually a file name.
    #[cold]
    pub fn system(gc: Gc<'gc>, error: &io::Error, subject: Option<Value<'gc>>) -> Self {
        const EINVAL: i32 = 22;
        let reason = Str::new(gc, &describe_os_error(error)).into();
        let data = Value::list(gc, &[error.raw_os_error().unwrap_or(EINVAL).into()]);
        match subject {
            Some(name) => Error::with_data(gc, "system-error", "~A: ~S", &[reason, name], data),
            None => Error::with_data(gc, "system-error", "~A", &[reason], data),
        }
    }

    /// Names the procedure at fault, unless one is named already. A built-in need not call this:
    /// the engine does, with the built-in's name.
    #[cold]
    pub fn in_procedure(self, gc: Gc<'gc>, name: &str) -> Self {
        if let Some(arguments) = self.arguments().as_pair().filter(|_| self.is_anonymous()) {
            arguments.set_car(gc, Str::new(gc, name).into());
            self.set_anonymous(gc, false);
        }
        self
    }

    /// Stops the error from being put down to the built-in that it passes through.
    pub fn in_no_procedure(self, gc: Gc<'gc>) -> Self {
        self.set_anonymous(gc, false);
        self
    }

    pub fn at(self, gc: Gc<'gc>, span: Option<Span<'gc>>) -> Self {
        self.set_span(gc, span);
        self
    }
}

/// The system's own words for `error`, without the number that Rust appends.
pub fn describe_os_error(error: &io::Error) -> String {
    let mut text = error.to_string();
    text.truncate(text.find(" (os error").unwrap_or(text.len()));
    text
}
