//! Looking at values where they are, and making them, without rooting each one.

use std::fmt;

use sleight_datum::read::{Cursor, read_text};
use sleight_datum::{List, ListBuilder, Str, Symbol, Vector};
use sleight_engine::Vm;
use sleight_expander::runtime::syntax_to_list;

use super::{Error, FromScheme, IntoScheme, Raw, Result, Value};

/// A stretch of Rust code during which the collector moves and frees nothing.
///
/// [`Runtime::scope`](super::Runtime::scope) opens one, and conversions and macros run in one.
/// Other threads' collections wait for it, so it should be short and must not wait for them in
/// turn. A call of the same runtime from inside it is an error.
#[derive(Clone, Copy)]
pub struct Scope<'s> {
    pub(super) vm: Vm<'s>,
}

/// A Scheme value that is not rooted. It costs nothing to make or copy, and `==` is `eq?`.
///
/// [`root`](Self::root) gives a [`Value`] that may be kept,
///
/// ```
/// # let runtime = sleight::Runtime::new();
/// let kept = runtime.scope(|scope| Ok(scope.symbol("kept").root()))?;
/// # Ok::<(), sleight::Error>(())
/// ```
///
/// but the `Local` itself cannot be returned from its scope,
///
/// ```compile_fail
/// # let runtime = sleight::Runtime::new();
/// let kept = runtime.scope(|scope| Ok(scope.symbol("kept")))?;
/// # Ok::<(), sleight::Error>(())
/// ```
///
/// nor be stored outside it,
///
/// ```compile_fail,E0521
/// # let runtime = sleight::Runtime::new();
/// let mut kept = None;
/// runtime.scope(|scope| Ok(kept = Some(scope.symbol("kept"))))?;
/// # Ok::<(), sleight::Error>(())
/// ```
///
/// and neither can anything borrowed from it.
///
/// ```compile_fail,E0521
/// # let runtime = sleight::Runtime::new();
/// let mut name = None;
/// runtime.scope(|scope| Ok(name = scope.symbol("kept").as_symbol()))?;
/// # Ok::<(), sleight::Error>(())
/// ```
///
/// It cannot reach another thread,
///
/// ```compile_fail,E0277
/// # let runtime = sleight::Runtime::new();
/// runtime.scope(|scope| {
///     let local = scope.symbol("sent");
///     Ok(std::thread::scope(|threads| drop(threads.spawn(move || local.is_true()))))
/// })?;
/// # Ok::<(), sleight::Error>(())
/// ```
///
/// or another scope,
///
/// ```compile_fail,E0521
/// # let (one, other) = (sleight::Runtime::new(), sleight::Runtime::new());
/// one.scope(|outer| other.scope(|inner| Ok(inner.list([outer.symbol("mixed")]).root())))?;
/// # Ok::<(), sleight::Error>(())
/// ```
///
/// and a macro cannot keep a form for its next use.
///
/// ```compile_fail
/// # let runtime = sleight::Runtime::new();
/// let previous = std::sync::Mutex::new(None);
/// runtime.define_macro("again", "", move |form| {
///     Ok(previous.lock().unwrap().replace(form).unwrap_or(form))
/// })?;
/// # Ok::<(), sleight::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Local<'s> {
    pub(super) scope: Scope<'s>,
    pub(super) raw: Raw<'s>,
}

impl<'s> Scope<'s> {
    /// `value` in Scheme. Pass a `&Value` to look into a rooted one.
    #[inline]
    pub fn value(self, value: impl IntoScheme) -> Result<Local<'s>> {
        value.into_scheme(self)
    }

    /// What a procedure returns if it has nothing to say.
    pub fn unspecified(self) -> Local<'s> {
        self.wrap(Raw::UNSPECIFIED)
    }

    /// The symbol called `name`.
    pub fn symbol(self, name: &str) -> Local<'s> {
        self.wrap(Symbol::intern(self.vm.gc, name))
    }

    /// The keyword that is written `#:name`.
    pub fn keyword(self, name: &str) -> Local<'s> {
        self.wrap(sleight_datum::Keyword::intern(self.vm.gc, name))
    }

    /// A new pair.
    pub fn cons(self, car: Local<'s>, cdr: Local<'s>) -> Local<'s> {
        self.wrap(Raw::cons(self.vm.gc, car.raw, cdr.raw))
    }

    /// A new list.
    pub fn list(self, items: impl IntoIterator<Item = Local<'s>>) -> Local<'s> {
        self.wrap(ListBuilder::collect(self.vm.gc, items.into_iter().map(|item| item.raw)))
    }

    /// A new vector.
    pub fn vector(self, items: impl IntoIterator<Item = Local<'s>>) -> Local<'s> {
        let items: Vec<Raw> = items.into_iter().map(|item| item.raw).collect();
        self.wrap(Vector::new(self.vm.gc, &items))
    }

    /// The one datum that `text` holds.
    pub fn read(self, text: &str) -> Result<Local<'s>> {
        let (gc, mut cursor) = (self.vm.gc, Cursor::default());
        let name = Str::new(gc, "<string>").into();
        let mut next =
            || read_text(gc, text, &mut cursor, name, None).map_err(|error| self.error_from(error));
        match (next()?, next()?) {
            (Some(datum), None) => Ok(self.wrap(datum)),
            _ => Err(Error::new("read-error", format!("Expected exactly one datum in {text:?}"))),
        }
    }
}

impl<'s> Local<'s> {
    /// The scope that it belongs to.
    #[inline(always)]
    pub fn scope(self) -> Scope<'s> {
        self.scope
    }

    /// A handle that keeps it alive, and may leave the scope.
    pub fn root(self) -> Value {
        Value(self.scope.vm.gc.root(self.raw.0))
    }

    /// Converts it to a Rust type.
    #[inline]
    pub fn get<T: FromScheme>(self) -> Result<T> {
        T::from_scheme(self)
    }

    /// Whether it is anything but `#f`.
    pub fn is_true(self) -> bool {
        self.raw.is_true()
    }

    /// Whether it is the empty list.
    pub fn is_null(self) -> bool {
        self.raw.is_nil()
    }

    /// Its name, if it is a symbol.
    pub fn as_symbol(self) -> Option<&'s str> {
        self.raw.get().map(Symbol::name)
    }

    /// Its car and its cdr, if it is a pair.
    pub fn as_pair(self) -> Option<(Local<'s>, Local<'s>)> {
        self.raw.as_pair().map(|pair| (self.scope.wrap(pair.car()), self.scope.wrap(pair.cdr())))
    }

    /// The elements of a proper list, of a vector, or of a syntax object that stands for a list.
    pub fn items(self) -> Result<Vec<Local<'s>>> {
        let wrap = |item| self.scope.wrap(item);
        if let Some(vector) = self.raw.get::<Vector>() {
            return Ok(vector.iter().map(wrap).collect());
        }
        let list = syntax_to_list(self.scope.vm.gc, self.raw).and_then(Raw::get::<List>);
        Ok(list.ok_or_else(|| self.wrong_type("list"))?.iter().map(wrap).collect())
    }

    /// A `wrong-type-arg` error which says that it is not what was `expected`.
    #[cold]
    pub fn wrong_type(self, expected: &str) -> Error {
        Error::new("wrong-type-arg", format!("Wrong type (expecting {expected}): {self:?}"))
    }

    #[cold]
    pub(super) fn out_of_range(self, of: &str) -> Error {
        Error::new("out-of-range", format!("Value out of range of {of}: {self:?}"))
    }
}

impl PartialEq for Local<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.raw == other.raw
    }
}

impl Eq for Local<'_> {}

/// As `write` would begin it. [`Value::write`] gives all of it.
impl fmt::Debug for Local<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (vm, mut text) = (self.scope.vm, String::new());
        match crate::builtins::describe(vm, sleight_expander::peel(self.raw), &mut text) {
            sleight_datum::print::Described::Fully => f.write_str(&text),
            _ => f.write_str(&sleight_expander::abridged(vm.gc, self.raw)),
        }
    }
}
