//! Procedures that a host program supplies, as far as Scheme can see them.

use sleight_datum::gc::{Gc, Object};
use sleight_datum::{FromValue, Symbol, Value, value_view};

use crate::{Applicable, Arity, Role, kind};

const NAME: usize = 0;
const REQUIRED: usize = 1;
const OPTIONAL: usize = 2;
const HAS_REST: usize = 3;

/// The procedure of the [`Applicable`] that programs see. Its code is the runtime's business.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct HostProcedure<'gc>(Object<'gc>);

value_view!(HostProcedure, "host procedure", |value| value.as_object(kind::HOST_PROCEDURE));

impl<'gc> HostProcedure<'gc> {
    /// `code` owns so many `bytes`. Keyword parameters do not count in `arity`.
    pub fn new<Code: Send + Sync + 'static>(
        gc: Gc<'gc>,
        name: Symbol<'gc>,
        arity: Arity,
        (code, bytes): (Code, usize),
    ) -> Self {
        let slots: [Value; 4] =
            [name.into(), arity.required.into(), arity.optional.into(), arity.rest.into()];
        HostProcedure(gc.foreign(kind::HOST_PROCEDURE, code, bytes, &slots.map(|slot| slot.0)))
    }

    pub fn wrapped(self, gc: Gc<'gc>) -> Applicable<'gc> {
        Applicable::new(gc, self.into(), Role::Host, Value::FALSE, false)
    }

    fn slot<T: FromValue<'gc>>(self, index: usize) -> T {
        Value(self.0.slots()[index].get()).get().expect("a slot holds what it was made with")
    }

    pub fn name(self) -> Symbol<'gc> {
        self.slot(NAME)
    }

    pub fn arity(self) -> Arity {
        let (required, optional) = (self.slot(REQUIRED), self.slot(OPTIONAL));
        Arity { required, optional, rest: self.slot(HAS_REST) }
    }

    /// `None` if it was made with another type of code.
    #[inline(always)]
    pub fn code<Code: 'static>(self) -> Option<&'gc Code> {
        self.0.payload()
    }
}

impl<'gc> Applicable<'gc> {
    pub fn host_procedure(self) -> Option<HostProcedure<'gc>> {
        self.procedure().get()
    }
}
