//! Sameness and truth.

use sleight_datum::effort::pace;
use sleight_datum::{FromValue, Gc, Result, Value, equal, eqv};
use sleight_engine::{Rest, Vm, builtins};

/// Whether `related` holds of each argument and the next. All of them must be `T`s.
#[inline(always)]
pub(crate) fn chain<'gc, T: FromValue<'gc> + Copy>(
    gc: Gc<'gc>,
    arguments: Rest<'gc>,
    related: impl Fn(T, T) -> bool,
) -> Result<'gc, bool> {
    let Some((first, others)) = arguments.split_first() else { return Ok(true) };
    let (mut previous, mut holds) = (first.expect(gc)?, true);
    for next in others {
        let next = next.expect(gc)?;
        pace(gc)?;
        holds = holds && related(previous, next);
        previous = next;
    }
    Ok(holds)
}

builtins!(
    /// Whether the arguments are all one object.
    #[builtin(name("eq?"), needs(Nothing), intrinsic(Eq))]
    fn is_eq(values: Rest<'gc>) -> bool {
        values.windows(2).all(|pair| pair[0] == pair[1])
    }

    /// Whether the arguments are all one object, or numbers of the same exactness and value.
    #[builtin(name("eqv?"), needs(Nothing), intrinsic(Eqv))]
    fn is_eqv(vm: Vm<'gc>, values: Rest<'gc>) -> Result<'gc, bool> {
        chain(vm.gc, values, eqv)
    }

    /// Whether the arguments all have the same structure and contents. They may be circular.
    #[builtin(name("equal?"), needs(Nothing), intrinsic(Equal))]
    fn is_equal(vm: Vm<'gc>, values: Rest<'gc>) -> Result<'gc, bool> {
        chain(vm.gc, values, equal)
    }

    /// Whether `value` is `#f`.
    #[builtin(name("not"), needs(Nothing), intrinsic(Not))]
    fn not(value: bool) -> bool {
        !value
    }

    /// `#t` for anything but `#f`.
    #[builtin(name("->bool"), needs(Nothing))]
    fn to_boolean(value: bool) -> bool {
        value
    }

    /// Whether `value` is `#t` or `#f`.
    #[builtin(name("boolean?"), needs(Nothing), intrinsic(IsBoolean))]
    fn is_boolean(value: Value<'gc>) -> bool {
        value.is_boolean()
    }

    /// Whether `value` is `#f` or the empty list.
    #[builtin(name("nil?"), needs(Nothing))]
    fn is_nil(value: Value<'gc>) -> bool {
        value.is_nil() || !value.is_true()
    }

    /// Whether the arguments are all `#t` or all `#f`.
    #[builtin(name("$boolean=?"), needs(Nothing))]
    fn booleans_equal(a: Value<'gc>, b: Value<'gc>, others: Rest<'gc>) -> bool {
        a.is_boolean() && a == b && others.iter().all(|&other| other == a)
    }
);
