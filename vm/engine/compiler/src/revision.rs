//! Noticing that a procedure calls a name which has since become one of the older macros.
//!
//! The compiler cannot run a transformer. So it gives such a procedure code that only hands its
//! arguments to the library, which expands the source again and calls the result.

use sleight_datum::Value;
use sleight_expander::ir::Lambda;
use sleight_expander::{count_missed_macro_uses, lambda_module};
use sleight_objects::Vm;

/// The dependency of code that mentions a name which had no value.
pub(crate) fn any_unbound_name<'gc>() -> Value<'gc> {
    Value::FALSE
}

/// To be called when an unbound name may be about to get one of the older macros.
pub fn expect_legacy_macro(vm: Vm<'_>) {
    let _linker = vm.link();
    vm.context.globals.set_has_legacy_macros(vm.gc, true);
    crate::invalidate(vm, any_unbound_name());
}

/// Whether the runtime has ever made one of the older macros. Until then, no code is searched for
/// uses of them.
pub fn has_legacy_macros(vm: Vm<'_>) -> bool {
    vm.context.globals.has_legacy_macros()
}

/// How many macro uses expanding the source of `lambda` again would find among its calls.
pub(crate) fn missed_macro_uses<'gc>(vm: Vm<'gc>, lambda: Lambda<'gc>) -> usize {
    let may_have_some = has_legacy_macros(vm) && lambda_module(lambda).is_true();
    if may_have_some { count_missed_macro_uses(&vm, lambda.into()) } else { 0 }
}
