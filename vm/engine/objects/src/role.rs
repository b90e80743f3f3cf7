//! The sorts of [`Applicable`](crate::Applicable).

use sleight_datum::{FromValue, Symbol, Value};

/// What an applicable object is. The engine acts on all but the last.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role<'gc> {
    /// Its data is a pair of a fluid, and a converter or `#f`.
    Parameter,
    Continuation,
    /// Its procedure is a [`HostProcedure`](crate::HostProcedure).
    Host,
    /// A winder that [is a release](crate::is_release).
    Release,
    /// One that only the library knows, by this name.
    Library(Symbol<'gc>),
}

impl<'gc> Role<'gc> {
    const KNOWN: [Role<'gc>; 4] = [Role::Parameter, Role::Continuation, Role::Host, Role::Release];

    /// What an object of this role prints as.
    pub fn name(self) -> &'gc str {
        match self {
            Role::Parameter => "parameter",
            Role::Continuation => "continuation",
            Role::Host => "host procedure",
            Role::Release => "release",
            Role::Library(name) => name.name(),
        }
    }
}

impl<'gc> From<Role<'gc>> for Value<'gc> {
    #[inline]
    fn from(role: Role<'gc>) -> Self {
        match role {
            Role::Library(name) => name.into(),
            known => Role::KNOWN.iter().position(|&it| it == known).into(),
        }
    }
}

impl<'gc> FromValue<'gc> for Role<'gc> {
    const EXPECTED: &'static str = "role";

    #[inline]
    fn from_value(value: Value<'gc>) -> Option<Self> {
        match value.get::<usize>() {
            Some(index) => Role::KNOWN.get(index).copied(),
            None => value.get().map(Role::Library),
        }
    }
}
