//! Procedures written in Rust.

mod definition;
mod parameters;

pub use self::parameters::*;
use sleight_datum::heap_struct;

use crate::{Capabilities, Intrinsic, Reply, Vm, kind};

pub type Function = for<'gc> fn(Vm<'gc>, Arguments<'gc>) -> Reply<'gc>;

/// A procedure written in Rust. Make one with [`builtins!`](crate::builtins).
#[derive(Clone, Copy)]
pub struct Builtin {
    /// The first is the one that errors mention.
    pub names: &'static [&'static str],
    pub needs: Capabilities,
    /// What a runtime that lacks those calls instead, if that is not to be an error.
    pub stand_in: Option<Function>,
    /// The bundled module that exports it, such as `ice-9 rdelim`, if that is not `(guile)`.
    pub module: Option<&'static str>,
    pub intrinsic: Option<Intrinsic>,
    pub documentation: &'static str,
    pub arity: Arity,
    /// Called only with a number of arguments that `arity` accepts.
    pub function: Function,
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

/// A module's own version of a name that the core library has already, such as SRFI 1's `map`, is
/// private, and is exported without its prefix.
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
