//! Copying a form with some of its parts replaced, and `syntax->datum`.

use hashbrown::{HashMap, HashSet};
use sleight_datum::{Gc, ListBuilder, Pair, Value, Vector, effort};

use crate::identifier::Alias;
use crate::limits::{MAX_ELEMENTS, MAX_NESTING};
use crate::support::deeper;
use crate::syntax::{Forms, Syntax, peel};

/// What to do with a part of a form that is neither a pair nor a vector.
pub(crate) enum Visit<'gc> {
    Replace(Value<'gc>),
    /// Go on into this in its place.
    Enter(Value<'gc>),
    /// Go on into the datum, and keep a wrapper with the same note.
    Within(Syntax<'gc>),
}

/// The form was circular, or had more parts or levels than were allowed, or the thread is over a
/// limit.
pub(crate) struct TooLarge;

pub(crate) struct Rewriter<'gc, F> {
    gc: Gc<'gc>,
    visit: F,
    /// How many parts have been seen.
    pub count: usize,
    max_count: usize,
    max_depth: usize,
}

impl<'gc, F: FnMut(Value<'gc>) -> Visit<'gc>> Rewriter<'gc, F> {
    pub fn new(gc: Gc<'gc>, visit: F) -> Self {
        Rewriter { gc, visit, count: 0, max_count: MAX_ELEMENTS, max_depth: MAX_NESTING }
    }

    /// Vectors, lists and tails of lists in which nothing changes are not copied.
    pub fn rewrite(&mut self, form: Value<'gc>) -> Result<Value<'gc>, TooLarge> {
        self.part(form, 0)
    }

    #[inline(always)]
    fn tally(&mut self, parts: usize) -> Result<(), TooLarge> {
        self.count += parts;
        if self.count > self.max_count || effort::is_overdrawn(self.gc) {
            Err(TooLarge)
        } else {
            Ok(())
        }
    }

    #[inline(always)]
    fn part(&mut self, mut form: Value<'gc>, depth: usize) -> Result<Value<'gc>, TooLarge> {
        let mut wrapper = None;
        if !is_compound(form) {
            form = match (self.visit)(form) {
                Visit::Replace(replacement) => return Ok(replacement),
                Visit::Enter(inner) => inner,
                Visit::Within(syntax) => wrapper.insert(syntax).datum(),
            };
        }
        let new = deeper(depth, || self.contents(form, depth + 1))?;
        Ok(match wrapper {
            Some(old) => Syntax::new(self.gc, peel(new), old.note(), None).into(),
            None => new,
        })
    }

    fn contents(&mut self, form: Value<'gc>, depth: usize) -> Result<Value<'gc>, TooLarge> {
        if depth > self.max_depth {
            return Err(TooLarge);
        }
        if let Some(vector) = form.get() {
            return self.vector(vector, depth);
        }
        // The pairs from `unchanged` up to the present one have not been copied.
        let (mut copy, mut unchanged, mut pairs) =
            (ListBuilder::new(self.gc), form.pairs(), form.pairs());
        let mut run = 0;
        for pair in pairs.by_ref() {
            self.tally(1)?;
            let (old, new) = (pair.car(), self.part(pair.car(), depth)?);
            if new == old {
                run += 1;
                continue;
            }
            unchanged.by_ref().take(run).for_each(|pair| copy.push(pair.car()));
            copy.push(new);
            (unchanged, run) = (pair.cdr().pairs(), 0);
        }
        let tail = if pairs.rest.is_nil() { Value::NIL } else { self.part(pairs.rest, depth)? };
        if tail == pairs.rest {
            return Ok(copy.finish_onto(unchanged.rest));
        }
        copy.extend(unchanged.take(run).map(Pair::car));
        Ok(copy.finish_onto(tail))
    }

    #[inline(never)]
    fn vector(&mut self, vector: Vector<'gc>, depth: usize) -> Result<Value<'gc>, TooLarge> {
        self.tally(vector.len())?;
        let old = ListBuilder::collect(self.gc, vector.iter());
        let new = self.contents(old, depth)?;
        let copy = || Vector::new(self.gc, &new.items().collect::<Forms>());
        Ok(if new == old { vector } else { copy() }.into())
    }
}

#[inline(always)]
fn is_compound(form: Value<'_>) -> bool {
    form.is::<Pair>() || form.is::<Vector>()
}

/// `form` without its wrapper, and as a symbol if it is an alias.
#[inline(always)]
pub(crate) fn bare(form: Value<'_>) -> Value<'_> {
    let form = peel(form);
    form.get::<Alias>().map_or(form, |alias| alias.symbol().into())
}

/// `syntax->datum`. What holds no syntax is returned as it is, and cycles are preserved.
#[inline]
pub fn strip<'gc>(gc: Gc<'gc>, form: Value<'gc>) -> Value<'gc> {
    let datum = bare(form);
    if is_compound(datum) { strip_and_count(gc, datum).0 } else { datum }
}

/// Also tells how many parts there were.
pub(crate) fn strip_and_count<'gc>(gc: Gc<'gc>, form: Value<'gc>) -> (Value<'gc>, usize) {
    if let Some(count) = count_if_plain(form, 0, 0) {
        return (form, count);
    }
    let visit = |part| match bare(part) {
        datum if is_compound(datum) => Visit::Enter(datum),
        datum => Visit::Replace(datum),
    };
    // Nearly every form is a modest tree, which needs no record of what has been seen.
    let mut tree = Rewriter { gc, visit, count: 0, max_count: 1 << 20, max_depth: 1 << 12 };
    match tree.rewrite(form) {
        Ok(datum) => (datum, tree.count),
        Err(TooLarge) => (strip_graph(gc, form), tree.max_count),
    }
}

/// `count` plus the number of parts, if `form` is a small tree of pairs that holds no syntax. What
/// `define-macro` makes is usually that, and this is far quicker than rewriting it.
fn count_if_plain(mut form: Value<'_>, mut count: usize, depth: usize) -> Option<usize> {
    const MAX_COUNT: usize = 1 << 12;
    const MAX_DEPTH: usize = 32;
    let is_plain = |atom: Value| bare(atom) == atom && !atom.is::<Vector>();
    while let Some(pair) = form.as_pair().filter(|_| count < MAX_COUNT && depth < MAX_DEPTH) {
        count = match pair.car() {
            list if list.is::<Pair>() => count_if_plain(list, count + 1, depth + 1)?,
            atom => is_plain(atom).then_some(count + 1)?,
        };
        form = pair.cdr();
    }
    (!form.is::<Pair>() && is_plain(form)).then_some(count)
}

fn children(node: Value<'_>) -> impl Iterator<Item = Value<'_>> {
    let of_pair = node.as_pair().into_iter().flat_map(|pair| [pair.car(), pair.cdr()]);
    of_pair.chain(node.get::<Vector>().into_iter().flat_map(Vector::iter))
}

#[cold]
fn strip_graph<'gc>(gc: Gc<'gc>, form: Value<'gc>) -> Value<'gc> {
    let (mut nodes, mut unvisited, mut has_syntax) = (HashSet::new(), vec![form], false);
    while let Some(part) = unvisited.pop() {
        let node = bare(part);
        has_syntax |= node != part;
        if is_compound(node) && nodes.insert(node) {
            unvisited.extend(children(node));
        }
    }
    if !has_syntax {
        return form;
    }
    let shallow_copy = |node: Value<'gc>| match node.as_pair() {
        Some(pair) => Value::cons(gc, pair.car(), pair.cdr()),
        None => Vector::new(gc, &children(node).collect::<Forms>()).into(),
    };
    let copies: HashMap<_, _> = nodes.into_iter().map(|node| (node, shallow_copy(node))).collect();
    let stripped = |part| copies.get(&bare(part)).copied().unwrap_or(bare(part));
    for copy in copies.values() {
        if let Some(pair) = copy.as_pair() {
            pair.set_car(gc, stripped(pair.car()));
            pair.set_cdr(gc, stripped(pair.cdr()));
        } else if let Some(vector) = copy.get::<Vector>() {
            for (index, element) in vector.iter().enumerate() {
                vector.set(gc, index, stripped(element));
            }
        }
    }
    stripped(form)
}
