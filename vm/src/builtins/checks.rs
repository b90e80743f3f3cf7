//! Argument checks for the procedures that are written in Scheme, with the errors of built-ins.

use sleight_datum::{Error, Result, Str, Symbol, Value};
use sleight_engine::{Vm, builtins};

use super::range::between;

builtins!(
    /// Raises the error of the procedure `who` for an argument that is not a `description`.
    #[builtin(name("$expected"), needs(Nothing))]
    fn expected(
        vm: Vm<'gc>,
        who: Option<Symbol<'gc>>,
        description: Str<'gc>,
        value: Value<'gc>,
    ) -> Result<'gc> {
        let error = Error::wrong_type(vm.gc, &description.to_text(), value);
        Err(who.map_or(error, |who| error.in_procedure(vm.gc, who.name())).in_no_procedure(vm.gc))
    }

    /// Raises the error of the procedure `who` for an argument that is too large or too small.
    #[builtin(name("$out-of-range"), needs(Nothing))]
    fn out_of_range(vm: Vm<'gc>, who: Symbol<'gc>, value: Value<'gc>) -> Result<'gc> {
        Err(Error::out_of_range(vm.gc, value).in_procedure(vm.gc, who.name()))
    }

    /// Raises an error of the procedure `who` unless `start` and `end` select part of a sequence
    /// of `length` elements.
    #[builtin(name("$check-bounds"), needs(Nothing))]
    fn check_bounds(
        vm: Vm<'gc>,
        who: Symbol<'gc>,
        length: usize,
        start: Value<'gc>,
        end: Value<'gc>,
    ) -> Result<'gc, ()> {
        let range = || between(vm.gc, length, start.expect(vm.gc)?, end.expect(vm.gc)?);
        range().map(drop).map_err(|error| error.in_procedure(vm.gc, who.name()))
    }
);
