//! Denying scripts what they may not do outside their runtime.
//!
//! Each built-in declares what it needs. A runtime that lacks a capability gets a library in which
//! the built-ins behind it refuse. So no way of reaching a binding, `@@` and `(sleight core)`
//! included, leads to the real thing.

use std::sync::OnceLock;

use sleight_datum::Error;
use sleight_engine::{Arguments, Builtin, Capabilities, InRuntime, Library, Reply, Vm};

fn refuse<'gc>(vm: Vm<'gc>, _: Arguments<'gc>) -> Reply<'gc> {
    let error = Error::new(vm.gc, "permission-denied", "The host does not allow this", &[]);
    Reply::Signal(error.into())
}

pub(crate) fn capabilities_of(vm: Vm<'_>) -> Capabilities {
    *vm.runtime().attachment(Capabilities::default)
}

pub(crate) fn library_with(allowed: Capabilities) -> &'static Library {
    static LIBRARIES: [OnceLock<Library>; Capabilities::COUNT] =
        [const { OnceLock::new() }; Capabilities::COUNT];
    if allowed == Capabilities::ALL {
        return crate::library();
    }
    let is_allowed = |builtin: &Builtin| allowed.includes(builtin.needs);
    let denied = |it: &Builtin| Builtin { function: it.stand_in.unwrap_or(refuse), ..*it };
    let restrict = |group: &'static [Builtin]| -> &'static [Builtin] {
        if group.iter().all(is_allowed) {
            return group;
        }
        Vec::leak(group.iter().map(|it| if is_allowed(it) { *it } else { denied(it) }).collect())
    };
    LIBRARIES[allowed.index()].get_or_init(|| {
        let groups = crate::builtins::all().into_iter().map(restrict);
        crate::bundled::library_of(&Vec::from_iter(groups))
    })
}
