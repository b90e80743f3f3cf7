//! Matching the arguments of a call to the parameters of a host function.

use sleight_datum::Keyword;
use sleight_engine::Arity;

use super::sealed;
use super::{Error, FromScheme, Local, Raw, Rest, Result, Scope};

/// A type that a parameter of a host function may have.
///
/// | Type | Takes |
/// |---|---|
/// | Any [`FromScheme`] | One argument |
/// | `Option<T>` | One argument, which may be omitted if all that follow may |
/// | [`Rest<T>`] | All the remaining arguments |
/// | A struct that derives `Keywords` | All the remaining arguments, as keywords and their values |
///
/// Nothing may follow either of the last two.
///
/// ```compile_fail,E0080
/// # use sleight::{Rest, Runtime};
/// Runtime::new().define_function("last", "", |_: Rest<i64>, last: i64| last);
/// ```
pub trait Parameter: sealed::Parameter + Sized {
    /// Which arguments it takes.
    #[doc(hidden)]
    const SHAPE: Shape;

    /// Takes them.
    #[doc(hidden)]
    fn take(arguments: &mut Arguments<'_, '_>) -> Result<Self>;
}

/// Which arguments a parameter takes.
#[derive(Clone, Copy)]
pub enum Shape {
    /// One.
    Required,
    /// One, if there is one.
    Optional,
    /// All that remain.
    Rest,
    /// All that remain, in twos.
    Keywords,
}

/// What a list of parameters accepts.
#[derive(Clone, Copy)]
pub struct Signature {
    /// Keyword parameters do not count, as in `procedure-minimum-arity`.
    pub arity: Arity,
    has_keywords: bool,
}

impl Signature {
    pub fn positional(arity: Arity) -> Signature {
        Signature { arity, has_keywords: false }
    }

    pub const fn of(mut shapes: &[Shape]) -> Signature {
        let (mut arity, mut has_keywords) = (Arity::NONE, false);
        while let [shape, later @ ..] = shapes {
            assert!(!arity.rest && !has_keywords, "nothing may follow `Rest` or keywords");
            match shape {
                Shape::Required => {
                    (arity.required, arity.optional) = (arity.required + arity.optional + 1, 0);
                }
                Shape::Optional => arity.optional += 1,
                Shape::Rest => arity.rest = true,
                Shape::Keywords => has_keywords = true,
            }
            shapes = later;
        }
        Signature { arity, has_keywords }
    }

    #[inline]
    pub fn accepts(self, count: usize) -> bool {
        Arity { rest: self.arity.rest || self.has_keywords, ..self.arity }.accepts(count)
    }
}

/// The arguments of a call, of which the parameters so far have taken some.
pub struct Arguments<'a, 's> {
    scope: Scope<'s>,
    all: &'a [Raw<'s>],
    taken: usize,
    signature: Signature,
}

impl<'a, 's> Arguments<'a, 's> {
    #[inline]
    pub(super) fn new(scope: Scope<'s>, all: &'a [Raw<'s>], signature: Signature) -> Self {
        Arguments { scope, all, taken: 0, signature }
    }

    /// There must be a required parameter.
    pub(super) fn first(&self) -> Local<'s> {
        self.scope.wrap(self.all[0])
    }

    /// The next argument, unless the keywords begin there.
    #[inline]
    fn next<T: FromScheme>(&mut self) -> Option<Result<T>> {
        let value = *self.all.get(self.taken)?;
        let Signature { arity, has_keywords } = self.signature;
        if has_keywords && self.taken >= arity.required && value.is::<Keyword>() {
            return None;
        }
        self.taken += 1;
        Some(self.scope.wrap(value).get().map_err(|error| blame(error, &self.taken)))
    }

    /// The value that was given for each of `names`. The last one given counts.
    pub fn keywords<const N: usize>(&mut self, names: [&'static str; N]) -> Result<[Named<'s>; N]> {
        let mut found = names.map(|name| Named { name, value: None });
        for given in self.all[self.taken..].chunks(2) {
            let refuse = |why| keyword_error(format!("{why}: {:?}", self.scope.wrap(given[0])));
            let keyword = given[0].get::<Keyword>().ok_or_else(|| refuse("Invalid keyword"))?;
            let named = found.iter_mut().find(|named| named.name == keyword.symbol().name());
            let named = named.ok_or_else(|| refuse("Unrecognized keyword"))?;
            let value = given.get(1).ok_or_else(|| refuse("Keyword argument has no value"))?;
            named.value = Some(self.scope.wrap(*value));
        }
        self.taken = self.all.len();
        Ok(found)
    }
}

/// One keyword parameter, and what it was given.
pub struct Named<'s> {
    name: &'static str,
    value: Option<Local<'s>>,
}

impl Named<'_> {
    pub fn given<T: FromScheme>(&self) -> Result<Option<T>> {
        let value = self.value.map(Local::get).transpose();
        value.map_err(|error| blame(error, &format_args!("#:{}", self.name)))
    }

    pub fn required<T: FromScheme>(&self) -> Result<T> {
        let value = self.given()?.or_else(|| T::OMITTED.map(|omitted| omitted()));
        value.ok_or_else(|| keyword_error(format!("Missing keyword argument: #:{}", self.name)))
    }
}

fn keyword_error(message: String) -> Error {
    Error::new("keyword-argument-error", message)
}

#[cold]
fn blame(mut error: Error, argument: &dyn std::fmt::Display) -> Error {
    error.0.message = format!("Argument {argument}: {}", error.message());
    error
}

impl<T: FromScheme> sealed::Parameter for T {}

impl<T: FromScheme> Parameter for T {
    const SHAPE: Shape = if T::OMITTED.is_some() { Shape::Optional } else { Shape::Required };

    #[inline]
    fn take(arguments: &mut Arguments<'_, '_>) -> Result<Self> {
        let omitted = || T::OMITTED.expect("the arguments were counted")();
        arguments.next().unwrap_or_else(|| Ok(omitted()))
    }
}

impl<T: FromScheme> sealed::Parameter for Rest<T> {}

impl<T: FromScheme> Parameter for Rest<T> {
    const SHAPE: Shape = Shape::Rest;

    fn take(arguments: &mut Arguments<'_, '_>) -> Result<Self> {
        std::iter::from_fn(|| arguments.next()).collect::<Result<_>>().map(Rest)
    }
}
