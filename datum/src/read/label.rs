//! Datum labels: `#0=` and `#0#`.
//!
//! Each label has a placeholder, a pair of `ABSENT` and the datum once that is known. References
//! from inside the datum get the placeholder, and one walk replaces them all afterwards.

use hashbrown::HashSet;

use crate::{Equivalence, Gc, HashTable, Pair, Value, Vector};

#[derive(Clone, Copy, Default)]
pub(super) struct Labels<'gc>(pub Option<HashTable<'gc>>);

fn as_placeholder(value: Value<'_>) -> Option<Pair<'_>> {
    value.as_pair().filter(|pair| pair.car() == Value::ABSENT)
}

/// The datum that `value` stands for, as far as it is known.
fn resolved(mut value: Value<'_>) -> Value<'_> {
    while let Some(placeholder) = as_placeholder(value).filter(|p| p.cdr() != Value::ABSENT) {
        value = placeholder.cdr();
    }
    value
}

impl<'gc> Labels<'gc> {
    /// The placeholder of a label whose datum comes next.
    pub fn declare(&mut self, gc: Gc<'gc>, label: u32) -> Value<'gc> {
        let placeholder = Value::cons(gc, Value::ABSENT, Value::ABSENT);
        let table = self.0.get_or_insert_with(|| HashTable::new(gc));
        table.set(gc, Equivalence::Eq, label.into(), placeholder);
        placeholder
    }

    pub fn get(self, gc: Gc<'gc>, label: u32) -> Option<Value<'gc>> {
        self.0?.get(gc, Equivalence::Eq, label.into()).map(resolved)
    }
}

/// Says what a placeholder stands for. `None` if that is nothing but itself.
pub(super) fn define<'gc>(gc: Gc<'gc>, placeholder: Value<'gc>, datum: Value<'gc>) -> Option<()> {
    as_placeholder(placeholder).filter(|_| datum != placeholder).map(|p| p.set_cdr(gc, datum))
}

pub(super) fn replace_placeholders<'gc>(gc: Gc<'gc>, datum: Value<'gc>) {
    let mut seen = HashSet::new();
    let mut pending = vec![datum];
    while let Some(value) = pending.pop() {
        let mut visit = |part| {
            if as_placeholder(part).is_none() && part.0.is_reference() && seen.insert(part) {
                pending.push(part);
            }
            resolved(part)
        };
        if let Some(pair) = value.as_pair() {
            pair.set_car(gc, visit(pair.car()));
            pair.set_cdr(gc, visit(pair.cdr()));
        } else if let Some(vector) = value.get::<Vector>() {
            for (index, item) in vector.iter().enumerate() {
                vector.set(gc, index, visit(item));
            }
        }
    }
}
