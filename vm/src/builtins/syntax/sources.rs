//! Source properties: positions, and anything else, attached to plain data.
//!
//! Files are read as syntax, which needs none of this. It serves data that programs `read` or build
//! and then evaluate.

use sleight_datum::Equivalence::Eq;
use sleight_datum::gc::Root;
use sleight_datum::{
    Error, HashTable, List, ListBuilder, Position, Result, Span, Symbol, Value, Weakness,
};
use sleight_engine::{Vm, builtins};
use sleight_expander::annotate;

/// Positions are carried from data to syntax down to this depth, and for this many pairs.
const MAX_DEPTH: usize = 200;
const MAX_PAIRS: usize = 1 << 20;

struct Properties(Root);

/// From each object to a [`Span`] or an association list.
fn table(vm: Vm<'_>) -> HashTable<'_> {
    let new = || Properties(vm.gc.root(Value::from(HashTable::weak(vm.gc, Weakness::Keys)).0));
    let table = vm.runtime().attachment(new).0.get(vm.gc).and_then(|word| Value(word).get());
    table.expect("the root holds a table of this heap")
}

/// The position that `properties` give, if they give one.
pub(super) fn span_from<'gc>(vm: Vm<'gc>, properties: Value<'gc>) -> Option<Span<'gc>> {
    if let Some(span) = properties.get() {
        return Some(span);
    }
    let entries = properties.get::<List>()?.iter().filter_map(Value::as_pair);
    let property = |name| {
        let is_named = |key: Value<'gc>| key.get::<Symbol>().is_some_and(|key| key.name() == name);
        entries.clone().find(|entry| is_named(entry.car())).map(|entry| entry.cdr())
    };
    let start = Position { line: property("line")?.get()?, column: property("column")?.get()? };
    Some(Span::new(vm.gc, property("filename").unwrap_or(Value::FALSE), start, start))
}

/// `form` with the positions in its source properties turned into syntax.
pub(crate) fn with_positions<'gc>(vm: Vm<'gc>, form: Value<'gc>) -> Value<'gc> {
    let table = Some(form).filter(|form| form.as_pair().is_some()).map(|_| table(vm));
    let table = table.filter(|table| !table.is_empty());
    table.and_then(|table| locate_parts(vm, table, form, 0, &mut { MAX_PAIRS })).unwrap_or(form)
}

fn locate_parts<'gc>(
    vm: Vm<'gc>,
    table: HashTable<'gc>,
    form: Value<'gc>,
    depth: usize,
    budget: &mut usize,
) -> Option<Value<'gc>> {
    if form.as_pair().is_none() {
        return Some(form);
    }
    let (mut parts, mut pairs, mut is_changed) = (ListBuilder::new(vm.gc), form.pairs(), false);
    for pair in pairs.by_ref() {
        *budget = budget.checked_sub(1).filter(|_| depth < MAX_DEPTH)?;
        let part = locate_parts(vm, table, pair.car(), depth + 1, budget)?;
        is_changed |= part != pair.car();
        parts.push(part);
    }
    let list = if is_changed { parts.finish_onto(pairs.rest) } else { form };
    let span = table.get(vm.gc, Eq, form).and_then(|properties| span_from(vm, properties));
    Some(span.map_or(list, |span| annotate(vm.gc, list, span)))
}

/// Gives `datum` the source properties of `span`.
pub(crate) fn note_span<'gc>(vm: Vm<'gc>, datum: Value<'gc>, span: Span<'gc>) {
    table(vm).set(vm.gc, Eq, datum, span.into());
}

builtins!(
    /// Whether `value` can have source properties.
    #[name("supports-source-properties?")]
    fn supports_source_properties(value: Value<'gc>) -> bool {
        value.0.is_reference() && !value.is::<Symbol>() && !value.is::<sleight_datum::Keyword>()
    }

    /// The source properties of `value`, as an association list.
    #[name("source-properties")]
    fn source_properties(vm: Vm<'gc>, value: Value<'gc>) -> Value<'gc> {
        let properties = table(vm).get(vm.gc, Eq, value).unwrap_or(Value::NIL);
        properties.get().map_or(properties, |span| sleight_expander::source_properties(vm.gc, span))
    }

    /// Replaces all the source properties of `value`.
    #[name("set-source-properties!")]
    fn set_source_properties(
        vm: Vm<'gc>,
        value: Value<'gc>,
        properties: List<'gc>,
    ) -> Result<'gc, ()> {
        if !value.0.is_reference() {
            return Err(Error::wrong_type(vm.gc, "non-immediate", value));
        }
        table(vm).set(vm.gc, Eq, value, properties.into());
        Ok(())
    }

    /// `(cons first rest)`, with the source properties of `original`.
    #[name("cons-source")]
    fn cons_source(
        vm: Vm<'gc>,
        original: Value<'gc>,
        first: Value<'gc>,
        rest: Value<'gc>,
    ) -> Value<'gc> {
        let (table, pair) = (table(vm), Value::cons(vm.gc, first, rest));
        if let Some(properties) = table.get(vm.gc, Eq, original) {
            table.set(vm.gc, Eq, pair, properties);
        }
        pair
    }
);
