//! Pairs and lists.

use sleight_gc::Gc;

use crate::{FromValue, Value, value_view};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pair<'gc>(sleight_gc::Pair<'gc>);

value_view!(Pair, "pair", |value| value.0.as_pair());

impl<'gc> Pair<'gc> {
    #[inline(always)]
    pub fn new(gc: Gc<'gc>, car: Value<'gc>, cdr: Value<'gc>) -> Self {
        Pair(gc.pair(car.0, cdr.0))
    }

    #[inline(always)]
    pub fn car(self) -> Value<'gc> {
        Value(self.0.slots()[0].get())
    }

    #[inline(always)]
    pub fn cdr(self) -> Value<'gc> {
        Value(self.0.slots()[1].get())
    }

    #[inline(always)]
    pub fn set_car(self, gc: Gc<'gc>, value: Value<'gc>) {
        self.0.slots()[0].set(gc, value.0);
    }

    #[inline(always)]
    pub fn set_cdr(self, gc: Gc<'gc>, value: Value<'gc>) {
        self.0.slots()[1].set(gc, value.0);
    }
}

impl<'gc> Value<'gc> {
    #[inline(always)]
    pub fn cons(gc: Gc<'gc>, car: impl Into<Value<'gc>>, cdr: impl Into<Value<'gc>>) -> Self {
        Pair::new(gc, car.into(), cdr.into()).into()
    }

    #[inline(always)]
    pub fn as_pair(self) -> Option<Pair<'gc>> {
        self.get()
    }

    #[inline]
    pub fn list(gc: Gc<'gc>, items: &[Value<'gc>]) -> Self {
        Value::list_onto(gc, items, Value::NIL)
    }

    #[inline]
    pub fn list_onto(gc: Gc<'gc>, items: &[Value<'gc>], tail: Value<'gc>) -> Self {
        items.iter().rev().fold(tail, |list, &item| Value::cons(gc, item, list))
    }

    /// The pairs of a list of any shape. It never ends on a circular one, so take input from a
    /// program as a [`List`] instead.
    #[inline(always)]
    pub fn pairs(self) -> Pairs<'gc> {
        Pairs { rest: self }
    }

    /// The cars of [`pairs`](Self::pairs).
    #[inline(always)]
    pub fn items(self) -> impl Iterator<Item = Value<'gc>> + Clone {
        self.pairs().map(Pair::car)
    }

    /// The number of pairs in a list and what ends it, or `None` if it is circular.
    #[inline]
    pub fn measure(self) -> Option<(usize, Value<'gc>)> {
        // Brent's method: one pointer runs, and a landmark jumps to it at each power of two.
        let (mut rest, mut landmark, mut length) = (self, self, 0usize);
        while let Some(pair) = rest.as_pair() {
            rest = pair.cdr();
            length += 1;
            if rest == landmark {
                return None;
            }
            if length.is_power_of_two() {
                landmark = rest;
            }
        }
        Some((length, rest))
    }
}

#[derive(Clone)]
pub struct Pairs<'gc> {
    /// What has not been visited; at the end, the tail.
    pub rest: Value<'gc>,
}

impl<'gc> Iterator for Pairs<'gc> {
    type Item = Pair<'gc>;

    #[inline(always)]
    fn next(&mut self) -> Option<Pair<'gc>> {
        let pair = self.rest.as_pair()?;
        self.rest = pair.cdr();
        Some(pair)
    }
}

/// A list that was proper when it was measured. Iterating ends even if another thread changes it.
#[derive(Clone, Copy, Debug)]
pub struct List<'gc> {
    head: Value<'gc>,
    length: usize,
}

impl<'gc> FromValue<'gc> for List<'gc> {
    const EXPECTED: &'static str = "list";

    #[inline]
    fn from_value(head: Value<'gc>) -> Option<Self> {
        let (length, tail) = head.measure()?;
        tail.is_nil().then_some(List { head, length })
    }
}

impl<'gc> From<List<'gc>> for Value<'gc> {
    fn from(list: List<'gc>) -> Self {
        list.head
    }
}

impl<'gc> List<'gc> {
    pub fn len(self) -> usize {
        self.length
    }

    pub fn is_empty(self) -> bool {
        self.length == 0
    }

    #[inline]
    pub fn pairs(self) -> impl Iterator<Item = Pair<'gc>> + Clone {
        self.head.pairs().take(self.length)
    }

    #[inline]
    pub fn iter(self) -> impl Iterator<Item = Value<'gc>> + Clone {
        self.pairs().map(Pair::car)
    }
}

/// Builds a list front to back.
pub struct ListBuilder<'gc> {
    gc: Gc<'gc>,
    head: Value<'gc>,
    last: Option<Pair<'gc>>,
}

impl<'gc> ListBuilder<'gc> {
    #[inline]
    pub fn new(gc: Gc<'gc>) -> Self {
        ListBuilder { gc, head: Value::NIL, last: None }
    }

    #[inline]
    pub fn collect(gc: Gc<'gc>, items: impl IntoIterator<Item: Into<Value<'gc>>>) -> Value<'gc> {
        let mut list = ListBuilder::new(gc);
        list.extend(items);
        list.finish()
    }

    #[inline(always)]
    fn link(&mut self, next: Value<'gc>) {
        match self.last {
            Some(last) => last.set_cdr(self.gc, next),
            None => self.head = next,
        }
    }

    #[inline(always)]
    pub fn push(&mut self, item: impl Into<Value<'gc>>) {
        let pair = Pair::new(self.gc, item.into(), Value::NIL);
        self.link(pair.into());
        self.last = Some(pair);
    }

    #[inline]
    pub fn extend(&mut self, items: impl IntoIterator<Item: Into<Value<'gc>>>) {
        items.into_iter().for_each(|item| self.push(item));
    }

    #[inline]
    pub fn finish(self) -> Value<'gc> {
        self.head
    }

    #[inline]
    pub fn finish_onto(mut self, tail: Value<'gc>) -> Value<'gc> {
        self.link(tail);
        self.head
    }
}
