//! Source properties: positions, and anything else, attached to plain data.
//!
//! Files are read as syntax, which needs none of this. It serves data that programs `read`, quote
//! or build, and then evaluate.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use sleight_datum::Equivalence::Eq;
use sleight_datum::gc::Root;
use sleight_datum::{
    Error, Gc, HashTable, Keyword, List, ListBuilder, Position, Result, Span, Symbol, Value,
    Vector, Weakness,
};
use sleight_engine::{InRuntime, Vm, builtins};
use sleight_expander::{Host, annotate};

/// Positions are carried from data to syntax down to this depth, and for this many pairs.
const MAX_DEPTH: usize = 200;
const MAX_PAIRS: usize = 1 << 20;

/// A flonum that fits in a word never dies, so the properties of those are dropped at this many.
const MAX_FLONUMS: usize = 1024;

struct Shared {
    objects: Root,
    flonums: Root,
    /// Whether anything has properties, other than the program's own constants.
    has_data: AtomicBool,
}

/// A runtime's source properties. Each table maps a value to a [`Span`] or an association list.
pub(crate) struct Sources<'gc> {
    gc: Gc<'gc>,
    shared: Arc<Shared>,
}

impl<'gc> Sources<'gc> {
    pub fn of(vm: Vm<'gc>) -> Self {
        let gc = vm.gc;
        let root = |table: HashTable<'gc>| gc.root(Value::from(table).0);
        let new = || Shared {
            objects: root(HashTable::weak(gc, Weakness::Keys)),
            flonums: root(HashTable::new(gc)),
            has_data: AtomicBool::new(false),
        };
        Sources { gc, shared: vm.runtime().attachment(new) }
    }

    fn table_for(&self, key: Value<'gc>) -> HashTable<'gc> {
        let root = if key.0.is_reference() { &self.shared.objects } else { &self.shared.flonums };
        let table = root.get(self.gc).and_then(|word| Value(word).get());
        table.expect("the root holds a table of this heap")
    }

    fn get(&self, key: Value<'gc>) -> Option<Value<'gc>> {
        self.table_for(key).get(self.gc, Eq, key)
    }

    fn set(&self, key: Value<'gc>, properties: Value<'gc>) {
        let table = self.table_for(key);
        if !key.0.is_reference() && table.len() >= MAX_FLONUMS {
            table.clear(self.gc);
        }
        table.set(self.gc, Eq, key, properties);
        self.shared.has_data.store(true, Relaxed);
    }

    /// Gives `datum` the source properties of `span`, if it can have any.
    pub fn note_read(&self, datum: Value<'gc>, span: Span<'gc>) {
        if supports_source_properties(datum) {
            self.set(datum, span.into());
        }
    }
}

/// The expander's host, where what is quoted is to keep its position.
pub(crate) struct PositionKeeper<'gc>(pub Vm<'gc>);

impl<'gc> Host<'gc> for PositionKeeper<'gc> {
    fn gc(&self) -> Gc<'gc> {
        self.0.gc
    }

    fn current_module(&self) -> Value<'gc> {
        Host::current_module(&self.0)
    }

    fn core_module(&self) -> Value<'gc> {
        Host::core_module(&self.0)
    }

    fn find_macro(&self, module: Value<'gc>, name: Symbol<'gc>) -> Option<Value<'gc>> {
        self.0.find_macro(module, name)
    }

    fn find_variable(&self, module: Value<'gc>, name: Symbol<'gc>) -> Option<Value<'gc>> {
        self.0.find_variable(module, name)
    }

    fn define(&self, module: Value<'gc>, name: Symbol<'gc>, value: Value<'gc>) {
        Host::define(&self.0, module, name, value);
    }

    fn note_source(&self, datum: Value<'gc>, span: Span<'gc>) {
        let table = Sources::of(self.0).table_for(datum);
        if table.get(self.0.gc, Eq, datum).is_none() {
            table.set(self.0.gc, Eq, datum, span.into());
        }
    }
}

/// The position that `properties` give, if they give one.
pub(super) fn span_from<'gc>(vm: Vm<'gc>, properties: Value<'gc>) -> Option<Span<'gc>> {
    if let Some(span) = properties.get() {
        return Some(span);
    }
    let at = |file, line: Value<'gc>, column: Value<'gc>| {
        let start = Position { line: line.get()?, column: column.get()? };
        Some(Span::new(vm.gc, file, start, start))
    };
    if let Some(parts) = properties.get::<Vector>() {
        return at(parts.get(0)?, parts.get(1)?, parts.get(2)?);
    }
    let entries = properties.get::<List>()?.iter().filter_map(Value::as_pair);
    let property = |name| {
        let is_named = |key: Value<'gc>| key.get::<Symbol>().is_some_and(|key| key.name() == name);
        entries.clone().find(|entry| is_named(entry.car())).map(|entry| entry.cdr())
    };
    at(property("filename").unwrap_or(Value::FALSE), property("line")?, property("column")?)
}

/// `form` with the positions in its source properties turned into syntax. Nearly every program has
/// quoted lists, so those alone are no reason to search a form that was built around them.
pub(crate) fn with_positions<'gc>(vm: Vm<'gc>, form: Value<'gc>) -> Value<'gc> {
    // A sandbox is not told which file its code was quoted in.
    let may_ask = || {
        let name = Symbol::intern(vm.gc, "source-properties");
        vm.current_module().variable(vm, name).is_some()
    };
    let is_quoted = |sources: &Sources<'gc>| sources.get(form).is_some() && may_ask();
    locate(vm, form, |sources| sources.shared.has_data.load(Relaxed) || is_quoted(sources))
}

/// As [`with_positions`], but only if `form` itself has source properties.
pub(super) fn with_own_positions<'gc>(vm: Vm<'gc>, form: Value<'gc>) -> Value<'gc> {
    locate(vm, form, |sources| sources.get(form).is_some())
}

fn locate<'gc>(
    vm: Vm<'gc>,
    form: Value<'gc>,
    is_worthwhile: impl FnOnce(&Sources<'gc>) -> bool,
) -> Value<'gc> {
    let sources = form.as_pair().map(|_| Sources::of(vm)).filter(is_worthwhile);
    let table = sources.map(|sources| sources.table_for(form));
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

builtins!(
    /// Whether `value` can have source properties.
    #[builtin(name("supports-source-properties?"), needs(Nothing))]
    fn supports_source_properties(value: Value<'gc>) -> bool {
        let is_object = value.0.is_reference() && !value.is::<Symbol>() && !value.is::<Keyword>();
        is_object || value.as_flonum().is_some()
    }

    /// The source properties of `value`, as an association list.
    #[builtin(name("source-properties"), needs(Nothing))]
    fn source_properties(vm: Vm<'gc>, value: Value<'gc>) -> Value<'gc> {
        let properties = Sources::of(vm).get(value).unwrap_or(Value::NIL);
        properties.get().map_or(properties, |span| sleight_expander::source_properties(vm.gc, span))
    }

    /// Replaces all the source properties of `value`.
    #[builtin(name("set-source-properties!"), needs(Nothing))]
    fn set_source_properties(
        vm: Vm<'gc>,
        value: Value<'gc>,
        properties: List<'gc>,
    ) -> Result<'gc, ()> {
        if !value.0.is_reference() && !supports_source_properties(value) {
            return Err(Error::wrong_type(vm.gc, "non-immediate", value));
        }
        Sources::of(vm).set(value, properties.into());
        Ok(())
    }

    /// `(cons first rest)`, with the source properties of `original`.
    #[builtin(name("cons-source"), needs(Nothing))]
    fn cons_source(
        vm: Vm<'gc>,
        original: Value<'gc>,
        first: Value<'gc>,
        rest: Value<'gc>,
    ) -> Value<'gc> {
        let (sources, pair) = (Sources::of(vm), Value::cons(vm.gc, first, rest));
        if let Some(properties) = sources.get(original) {
            sources.set(pair, properties);
        }
        pair
    }
);
