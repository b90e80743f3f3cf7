//! The macro that defines built-ins.

/// Defines built-ins, and lists them in a static called `BUILTINS`.
///
/// ```
/// use sleight_datum::{Error, Result, Str};
/// use sleight_objects::{Optional, Vm, builtins};
///
/// builtins!(
///     /// The character of `text` at `index`, by default the first.
///     #[builtin(name("string-peek", "string-at"), needs(Nothing))]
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
/// [`Parameter`](crate::Parameter) and the result any [`Outcome`](crate::Outcome); `'gc` is in
/// scope. The parentheses let rustfmt format the functions. The attribute has these parts, in
/// order:
///
/// | Part | Says |
/// |---|---|
/// | `name("a", "b")` | Its names. One that begins with `$` is private to the bundled library |
/// | `needs(Files)` | Its [capabilities](crate::Capability), or `Nothing`, or `Everything` |
/// | `otherwise(function)` | Optional: what is called, in place of an error, if they are denied |
/// | `module("ice-9 rdelim")` | Optional: the module that exports it, in place of `(guile)` |
/// | `intrinsic(Car)` | Optional: its [`Intrinsic`](crate::Intrinsic) |
///
/// A built-in that does not say what it needs does not compile.
///
/// ```compile_fail
/// sleight_objects::builtins!(
///     #[builtin(name("format-disk"))]
///     fn format_disk() {}
/// );
/// ```
#[macro_export]
macro_rules! builtins {
    (@needs Nothing) => { $crate::Capabilities::NONE };
    (@needs Everything) => { $crate::Capabilities::ALL };
    (@needs $($need:ident),+) => {
        $crate::Capabilities::NONE $(.with($crate::Capability::$need, true))+
    };
    (@optional) => { None };
    (@optional $value:expr) => { Some($value) };

    ($(
        $(#[doc = $doc:expr])*
        #[builtin(
            name($($name:expr),+ $(,)?),
            needs($($need:ident),+)
            $(, otherwise($stand_in:expr))?
            $(, module($module:expr))?
            $(, intrinsic($intrinsic:expr))?
            $(,)?
        )]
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
            ) -> $crate::Reply<'gc> {
                let outcome = $function($(
                    match <$type as $crate::Parameter<'gc>>::take(vm, &mut _arguments) {
                        Ok(argument) => argument,
                        Err(error) => return $crate::Reply::Signal(error.into()),
                    }
                ),*);
                $crate::Outcome::finish(outcome, vm)
            }

            $crate::Builtin {
                names: &[$($name),+],
                needs: $crate::builtins!(@needs $($need),+),
                stand_in: $crate::builtins!(@optional $($stand_in)?),
                module: $crate::builtins!(@optional $($module)?),
                intrinsic: $crate::builtins!(@optional $({
                    #[allow(unused_imports)]
                    use $crate::Intrinsic::*;
                    $intrinsic
                })?),
                documentation: concat!($($doc, "\n"),*),
                arity: arity(),
                function: call,
            }
        }),*];
    };
}
