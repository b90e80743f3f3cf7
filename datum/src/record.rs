//! Records and their types.

use sleight_gc::{Gc, Object};

use crate::{Symbol, Value, Vector, heap_struct, kind, value_view};

heap_struct! {
    pub struct RecordType(kind::RECORD_TYPE, "record type") {
        name: Symbol<'gc>,
        /// The names of all the fields, those of the ancestors first.
        fields: Vector<'gc>,
        /// The ancestors, the most distant first, so that a subtype test is one comparison.
        /// Native code reads this by position.
        ancestors: Vector<'gc>,
        /// A procedure of a record and a port, or `#f`.
        printer / set_printer: Value<'gc>,
        /// What else `make-record-type` was told, which only Scheme code looks at.
        properties: Value<'gc>,
    }
}

impl<'gc> RecordType<'gc> {
    #[inline]
    pub fn is_subtype_of(self, ancestor: RecordType<'gc>) -> bool {
        self == ancestor
            || self.ancestors().get(ancestor.ancestors().len()) == Some(ancestor.into())
    }
}

/// The record's type, then its fields.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Record<'gc>(Object<'gc>);

value_view!(Record, "record", |value| value.as_object(kind::RECORD));

impl<'gc> Record<'gc> {
    #[inline]
    pub fn new(gc: Gc<'gc>, of: RecordType<'gc>, fields: &[Value<'gc>]) -> Self {
        let slot =
            |index: usize| index.checked_sub(1).map_or(Value::from(of), |field| fields[field]).0;
        Record(
            gc.object(kind::RECORD, 1 + fields.len(), slot).unwrap_or_else(|error| error.abort()),
        )
    }

    /// The type, unchecked, for a quick comparison.
    #[inline(always)]
    pub fn type_value(self) -> Value<'gc> {
        self.0.slots().first().map_or(Value::FALSE, |slot| Value(slot.get()))
    }

    #[inline]
    pub fn record_type(self) -> RecordType<'gc> {
        self.type_value().get().expect("a record begins with its type")
    }

    /// Whether the record's type is `of` or descends from it.
    #[inline(always)]
    pub fn is_a(self, of: Value<'gc>) -> bool {
        self.type_value() == of || self.descends_from(of)
    }

    #[inline(never)]
    fn descends_from(self, of: Value<'gc>) -> bool {
        of.get().is_some_and(|ancestor| self.record_type().is_subtype_of(ancestor))
    }

    #[inline(always)]
    pub fn get(self, field: usize) -> Option<Value<'gc>> {
        self.0.slots().get(field.wrapping_add(1).max(1)).map(|slot| Value(slot.get()))
    }

    /// `None` if there is no such field.
    #[inline(always)]
    pub fn set(self, gc: Gc<'gc>, field: usize, value: Value<'gc>) -> Option<()> {
        self.0.slots().get(field.wrapping_add(1).max(1)).map(|slot| slot.set(gc, value.0))
    }

    pub fn fields(self) -> impl DoubleEndedIterator<Item = Value<'gc>> + ExactSizeIterator {
        self.0.slots().iter().skip(1).map(|slot| Value(slot.get()))
    }
}
