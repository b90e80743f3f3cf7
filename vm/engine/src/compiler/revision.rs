//! Noticing that a procedure calls a name which has since become one of the older macros.
//!
//! The compiler cannot run a transformer. So it gives such a procedure code that only hands its
//! arguments to the library, which expands the source again and calls the result.

use std::sync::atomic::{AtomicBool, Ordering};

use sleight_datum::Value;
use sleight_expander::ir::Lambda;
use sleight_expander::{count_missed_macro_uses, lambda_module};

use crate::Vm;

/// The dependency of code that mentions a name which had no value.
pub(super) fn any_unbound_name<'gc>() -> Value<'gc> {
    Value::FALSE
}

/// Until the first is made, no code is searched for uses of them.
#[derive(Default)]
struct LegacyMacros {
    exist: AtomicBool,
}

impl<'gc> Vm<'gc> {
    /// To be called when an unbound name may be about to get one of the older macros.
    pub fn expect_legacy_macro(self) {
        self.runtime().attachment(LegacyMacros::default).exist.store(true, Ordering::Release);
        let _linker = self.link();
        self.outdate_code_that_relies_on(any_unbound_name());
    }

    /// Whether the runtime has ever made one of the older macros.
    pub fn has_legacy_macros(self) -> bool {
        self.runtime().attachment(LegacyMacros::default).exist.load(Ordering::Acquire)
    }

    /// How many macro uses expanding the source of `lambda` again would find among its calls.
    pub(super) fn missed_macro_uses(self, lambda: Lambda<'gc>) -> usize {
        match lambda_module(lambda).is_true() {
            true => count_missed_macro_uses(&self, lambda.into()),
            false => 0,
        }
    }
}
