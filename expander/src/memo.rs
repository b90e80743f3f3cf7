//! Remembering the host's answers.
//!
//! A form mentions the same few top-level names again and again, and the host has to take a lock
//! and search imports for each. No program runs in this thread between one [`Step`](crate::Step)
//! and the next, so for that long an answer holds.

use std::cell::Cell;

use sleight_datum::{Gc, Span, Symbol, Value};

use crate::builtin::Builtin;
use crate::macros::Macro;
use crate::{Host, Observer};

const SIZE: usize = 64;

/// A module, a name, and the answer for them or `#f`.
type Entry<'gc> = Cell<[Value<'gc>; 3]>;

const fn vacant<'gc>() -> Entry<'gc> {
    Cell::new([Value::fixnum(0); 3])
}

pub(crate) struct Memo<'host, 'gc> {
    host: &'host dyn Host<'gc>,
    pub observer: Option<&'host dyn Observer<'gc>>,
    core: Value<'gc>,
    macros: [Entry<'gc>; SIZE],
    variables: [Entry<'gc>; SIZE / 2],
    /// Names that the expander puts in its output.
    symbols: [Cell<Option<(&'static str, Symbol<'gc>)>>; SIZE / 8],
}

#[inline(always)]
fn recall<'gc>(
    entries: &[Entry<'gc>],
    module: Value<'gc>,
    name: Symbol<'gc>,
    ask: impl FnOnce() -> Option<Value<'gc>>,
) -> Option<Value<'gc>> {
    let index = (name.hash() as usize ^ module.bits() as usize >> 4) % entries.len();
    let (first, second) = (&entries[index], &entries[index ^ 1]);
    let answer_in = |entry: &Entry<'gc>| {
        let [its_module, its_name, answer] = entry.get();
        (its_name == name.into() && its_module == module).then_some(answer)
    };
    if let Some(answer) = answer_in(first).or_else(|| answer_in(second)) {
        return answer.is_true().then_some(answer);
    }
    // Two names may share a pair of entries without driving each other out.
    let answer = ask();
    let entry = if first.get()[1].is::<Symbol>() { second } else { first };
    entry.set([module, name.into(), answer.into()]);
    answer
}

impl<'host, 'gc> Memo<'host, 'gc> {
    #[inline(always)]
    pub fn new(host: &'host dyn Host<'gc>) -> Self {
        Memo {
            host,
            observer: host.observer(),
            core: host.core_module(),
            macros: [const { vacant() }; _],
            variables: [const { vacant() }; _],
            symbols: [const { Cell::new(None) }; _],
        }
    }

    #[inline]
    pub fn symbol(&self, name: &'static str) -> Symbol<'gc> {
        let entry =
            &self.symbols[(name.len() + usize::from(name.as_bytes()[0])) % self.symbols.len()];
        let known = entry.get().filter(|&(text, _)| std::ptr::eq(text, name));
        let symbol = known.map_or_else(|| Symbol::intern(self.gc(), name), |(_, symbol)| symbol);
        entry.set(Some((name, symbol)));
        symbol
    }

    /// The built-in form that `name` is bound to in `module`, or if it is unbound, the auxiliary
    /// keyword that it spells.
    #[inline]
    pub fn builtin_named(&self, module: Value<'gc>, name: Symbol<'gc>) -> Option<Builtin> {
        // The core library renames none, and asking would evaluate each macro that it mentions.
        if module == self.core {
            return Builtin::auxiliary_named(name.name());
        }
        match self.find_macro(module, name) {
            Some(definition) => definition.get::<Macro>()?.builtin(),
            None => {
                let keyword = Builtin::auxiliary_named(name.name())?;
                self.find_variable(module, name).is_none().then_some(keyword)
            }
        }
    }
}

impl<'gc> Host<'gc> for Memo<'_, 'gc> {
    fn gc(&self) -> Gc<'gc> {
        self.host.gc()
    }

    fn current_module(&self) -> Value<'gc> {
        self.host.current_module()
    }

    fn core_module(&self) -> Value<'gc> {
        self.core
    }

    #[inline(always)]
    fn find_macro(&self, module: Value<'gc>, name: Symbol<'gc>) -> Option<Value<'gc>> {
        recall(&self.macros, module, name, || self.host.find_macro(module, name))
    }

    #[inline]
    fn find_variable(&self, module: Value<'gc>, name: Symbol<'gc>) -> Option<Value<'gc>> {
        recall(&self.variables, module, name, || self.host.find_variable(module, name))
    }

    fn define(&self, module: Value<'gc>, name: Symbol<'gc>, value: Value<'gc>) {
        self.macros.iter().chain(&self.variables).for_each(|entry| entry.swap(&vacant()));
        self.host.define(module, name, value);
    }

    fn note_source(&self, datum: Value<'gc>, span: Span<'gc>) {
        self.host.note_source(datum, span);
    }
}
