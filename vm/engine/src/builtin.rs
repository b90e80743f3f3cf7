//! Procedures written in Rust.

use sleight_datum::{Error, FromValue, IntoValue, Result, Value, heap_struct};

use crate::{Control, Signal, Vm, kind};

/// Defines built-ins, and lists them in a static called `BUILTINS`.
///
/// ```
/// use sleight_datum::{Error, Result, Str};
/// use sleight_engine::{Optional, Vm, builtins};
///
/// builtins!(
///     /// The character of `text` at `index`, by default the first.
///     #[name("string-peek", "string-at")]
///     fn string_peek(vm: Vm<'gc>, text: Str<'gc>, index: Optional<usize>) -> Result<'gc, char> {
///         let index = index.or(0);
///         text.get(index).ok_or_else(|| Error::out_of_range(vm.gc, index.into()))
///     }
/// );
///
/// assert_eq!(BUILTINS[0].names[1], "string-at");
/// assert_eq!((BUILTINS[0].arity.required, BUILTINS[0].arity.optional), (1, 1));
/// ```
///
/// Arity, argument errors and the docstring all come from the definition. The parameters may be any
/// [`Parameter`] and the result any [`Outcome`]; `'gc` is in scope. A name that begins with `$` is
/// private to the bundled library. The parentheses let rustfmt format the functions.
#[macro_export]
macro_rules! builtins {
    ($(
        $(#[doc = $doc:expr])*
        #[name($($name:expr),+ $(,)?)]
        $visibility:vis fn $function:ident($($parameter:ident: $type:ty),* $(,)?) $(-> $result:ty)?
        $body:block
    )*) => {
        $(
            $(#[doc = $doc])*
            #[inline]
            #[allow(clippy::extra_unused_lifetimes, clippy::needless_lifetimes)]
            #[allow(clippy::too_many_arguments)]
            $visibility fn $function<'gc>($($parameter: $type),*) $(-> $result)? $body
        )*

        pub static BUILTINS: &[$crate::Builtin] = &[$({
            #[allow(clippy::extra_unused_lifetimes)]
            const fn arity<'gc>() -> $crate::Arity {
                $crate::Arity::NONE $(.then(<$type as $crate::Parameter<'gc>>::ARITY))*
            }

            fn call<'gc>(
                vm: $crate::Vm<'gc>,
                mut _arguments: $crate::Arguments<'gc>,
            ) -> $crate::Control<'gc> {
                let outcome = $function($(
                    <$type as $crate::Parameter<'gc>>::take(vm, &mut _arguments)?
                ),*);
                $crate::Outcome::finish(outcome, vm)
            }

            $crate::Builtin {
                names: &[$($name),+],
                module: module_path!(),
                documentation: concat!($($doc, "\n"),*),
                arity: arity(),
                function: call,
            }
        }),*];
    };
}

/// A procedure written in Rust. Make one with [`builtins!`].
#[derive(Clone, Copy)]
pub struct Builtin {
    /// The first is the one that errors mention.
    pub names: &'static [&'static str],
    /// The Rust module that defines it, by which a host denies whole groups.
    pub module: &'static str,
    pub documentation: &'static str,
    pub arity: Arity,
    /// Called only with a number of arguments that `arity` accepts.
    pub function: for<'gc> fn(Vm<'gc>, Arguments<'gc>) -> Control<'gc>,
}

impl Builtin {
    pub fn name(&self) -> &'static str {
        self.names[0]
    }

    /// What programs know it as.
    pub fn public_name(&self) -> &'static str {
        public_name(self.name())
    }

    /// The doc comment, without the space that follows each `///`.
    pub fn docstring(&self) -> String {
        self.documentation.lines().map(str::trim).collect::<Vec<_>>().join("\n")
    }
}

/// A private procedure that a module exports is exported without its prefix.
pub(crate) fn public_name(name: &str) -> &str {
    let prefixes = ["$r7rs-", "$r7rs:", "$r6rs-", "$"];
    prefixes.iter().find_map(|prefix| name.strip_prefix(prefix)).unwrap_or(name)
}

impl std::fmt::Debug for Builtin {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.name())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Arity {
    pub required: usize,
    pub optional: usize,
    pub rest: bool,
}

impl Arity {
    pub const NONE: Arity = Arity { required: 0, optional: 0, rest: false };

    /// The arity of these parameters followed by those.
    pub const fn then(self, next: Arity) -> Arity {
        assert!(!self.rest || next.required + next.optional == 0, "nothing follows `Rest`");
        assert!(self.optional == 0 || next.required == 0, "`Optional` follows what is required");
        Arity {
            required: self.required + next.required,
            optional: self.optional + next.optional,
            rest: self.rest || next.rest,
        }
    }

    #[inline(always)]
    pub fn accepts(self, count: usize) -> bool {
        count >= self.required && (self.rest || count - self.required <= self.optional)
    }
}

heap_struct! {
    /// A built-in as a value.
    pub struct BuiltinProcedure(kind::BUILTIN, "built-in procedure") {
        /// Its number in the library.
        index: usize,
    }
}

impl<'gc> BuiltinProcedure<'gc> {
    #[inline(always)]
    pub fn definition(self, vm: Vm<'gc>) -> &'static Builtin {
        vm.library().builtin(self.index())
    }
}

/// The arguments that a built-in's parameters have not taken yet.
pub struct Arguments<'gc>(pub(crate) &'gc [Value<'gc>]);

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

/// A type that a built-in may return: any [`IntoValue`], a `Result` or [`Control`] of one, or a
/// [`Signal`]. `Which` only keeps the implementations apart.
pub trait Outcome<'gc, Which> {
    fn finish(self, vm: Vm<'gc>) -> Control<'gc>;
}

impl<'gc, T: IntoValue<'gc>> Outcome<'gc, Value<'gc>> for T {
    #[inline(always)]
    fn finish(self, vm: Vm<'gc>) -> Control<'gc> {
        Ok(self.into_value(vm.gc))
    }
}

impl<'gc, T: IntoValue<'gc>, E: Into<Signal<'gc>>> Outcome<'gc, Error<'gc>>
    for std::result::Result<T, E>
{
    #[inline(always)]
    fn finish(self, vm: Vm<'gc>) -> Control<'gc> {
        self.map(|value| value.into_value(vm.gc)).map_err(Into::into)
    }
}

impl<'gc> Outcome<'gc, Signal<'gc>> for Signal<'gc> {
    #[inline(always)]
    fn finish(self, _: Vm<'gc>) -> Control<'gc> {
        Err(self)
    }
}
