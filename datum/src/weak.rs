//! Weak references.

use sleight_gc::{Gc, Object};

use crate::{Value, kind, value_view};

/// Refers to a value without keeping it alive.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Weak<'gc>(Object<'gc>);

value_view!(Weak, "weak reference", |value| value.as_object(kind::WEAK));

impl<'gc> Weak<'gc> {
    pub fn new(gc: Gc<'gc>, target: Value<'gc>) -> Self {
        Weak(gc.weak(kind::WEAK, target.0, &[]))
    }

    /// Unlike `get`, does not prolong the life of the target.
    pub fn is_cleared(self) -> bool {
        self.0.is_cleared()
    }

    /// `None` once the target has been collected.
    #[inline]
    pub fn get(self, gc: Gc<'gc>) -> Option<Value<'gc>> {
        self.0.weak_target(gc).map(Value)
    }
}
