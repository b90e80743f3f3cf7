//! `eqv?` and `equal?`.

use std::sync::atomic::AtomicU8;
use std::sync::atomic::Ordering::Relaxed;

use hashbrown::HashMap;
use sleight_gc::Slot;

use crate::{Bitvector, Bytevector, Chars, Gc, Str, Value, effort, kind, number};

/// The three predicates that tables and searches can go by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Equivalence {
    Eq,
    Eqv,
    Equal,
}

impl Equivalence {
    #[inline(always)]
    pub fn holds<'gc>(self, a: Value<'gc>, b: Value<'gc>) -> bool {
        match self {
            Equivalence::Eq => a == b,
            Equivalence::Eqv => eqv(a, b),
            Equivalence::Equal => equal(a, b),
        }
    }

    /// For a search, which must [pace](crate::effort::pace) itself before it trusts a failure.
    #[inline(always)]
    pub fn holds_in_time<'gc>(self, gc: Gc<'gc>, a: Value<'gc>, b: Value<'gc>) -> bool {
        !effort::is_overdrawn(gc) && self.holds(a, b)
    }
}

#[inline]
pub fn eqv<'gc>(a: Value<'gc>, b: Value<'gc>) -> bool {
    a == b || (a.kind().is_some() && number::is_number(a) || a.is_nan()) && number::eqv(a, b)
}

/// Whether two values unfold to the same, perhaps infinite, tree.
#[inline]
pub fn equal<'gc>(a: Value<'gc>, b: Value<'gc>) -> bool {
    a == b || (a.0.is_reference() && b.0.is_reference() || a.is_nan()) && equal_objects(a, b)
}

/// The slots of a pair, vector, record or syntax object that `equal?` and `hash` look into.
/// Those of a record begin with its type.
#[inline(always)]
pub(crate) fn parts<'gc>(value: Value<'gc>) -> Option<&'gc [Slot<'gc>]> {
    if let Some(pair) = value.0.as_pair() {
        return Some(pair.slots());
    }
    let object = value.0.as_object()?;
    match object.kind() {
        kind::VECTOR | kind::RECORD => Some(object.slots()),
        kind::SYNTAX => object.slots().get(..1),
        kind::ALIAS => object.slots().get(..2),
        _ => None,
    }
}

type Slots<'gc> = &'gc [Slot<'gc>];

enum Surface<'gc> {
    Decided(bool),
    /// It depends on these, of which there are equally many.
    Parts(Slots<'gc>, Slots<'gc>),
}

#[inline(always)]
fn surface<'gc>(a: Value<'gc>, b: Value<'gc>) -> Surface<'gc> {
    if a == b {
        return Surface::Decided(true);
    }
    match (parts(a), parts(b)) {
        (Some(x), Some(y)) if a.kind() == b.kind() && x.len() == y.len() => Surface::Parts(x, y),
        _ => Surface::Decided((a.kind().is_some() || a.is_nan()) && equal_leaves(a, b)),
    }
}

fn equal_leaves<'gc>(a: Value<'gc>, b: Value<'gc>) -> bool {
    if let (Some(a), Some(b)) = (a.get::<Str>(), b.get::<Str>()) {
        match (a.chars(), b.chars()) {
            (Chars::Narrow(a), Chars::Narrow(b)) => equal_bytes(a, b),
            (a, b) => a.len() == b.len() && a.iter().eq(b.iter()),
        }
    } else if let (Some(a), Some(b)) = (a.get::<Bytevector>(), b.get::<Bytevector>()) {
        a.equals(b)
    } else if let (Some(a), Some(b)) = (a.get::<Bitvector>(), b.get::<Bitvector>()) {
        a.equals(b)
    } else {
        eqv(a, b)
    }
}

#[inline]
fn equal_bytes(a: &[AtomicU8], b: &[AtomicU8]) -> bool {
    a.len() == b.len() && a.iter().zip(b).all(|(a, b)| a.load(Relaxed) == b.load(Relaxed))
}

/// How many words are compared by plain recursion, which needs no setting up.
const RECURSION_BUDGET: usize = 400;

fn equal_objects<'gc>(a: Value<'gc>, b: Value<'gc>) -> bool {
    equal_if_small(a, b, &mut { RECURSION_BUDGET }).unwrap_or_else(|| equal_if_large(a, b))
}

/// `None` once the budget is spent.
fn equal_if_small<'gc>(mut a: Value<'gc>, mut b: Value<'gc>, budget: &mut usize) -> Option<bool> {
    loop {
        *budget = budget.checked_sub(words_in(a).max(2))?;
        let (xs, ys) = match surface(a, b) {
            Surface::Decided(answer) => return Some(answer),
            Surface::Parts(xs, ys) => (xs, ys),
        };
        let ([xs @ .., x], [ys @ .., y]) = (xs, ys) else { return Some(true) };
        for (x, y) in xs.iter().zip(ys).map(|(x, y)| (Value(x.get()), Value(y.get()))) {
            if x != y && !equal_if_small(x, y, budget)? {
                return Some(false);
            }
        }
        (a, b) = (Value(x.get()), Value(y.get()));
    }
}

/// Walks both values side by side.
#[inline(never)]
fn equal_if_large<'gc>(mut a: Value<'gc>, mut b: Value<'gc>) -> bool {
    let mut memory = Memory { classes: Classes::default(), unrecorded: UNRECORDED_WORK, streak: 0 };
    let mut pending: Vec<(Slots, Slots)> = Vec::new();
    let (mut xs, mut ys): (Slots, Slots) = (&[], &[]);
    loop {
        if a != b && memory.is_news(a, b) {
            match surface(a, b) {
                Surface::Decided(true) => {}
                Surface::Decided(false) => return false,
                Surface::Parts(inner_xs, inner_ys) => {
                    if !xs.is_empty() {
                        pending.push((xs, ys));
                    }
                    (xs, ys) = (inner_xs, inner_ys);
                }
            }
        }
        if xs.is_empty() {
            let Some(outer) = pending.pop() else { return true };
            (xs, ys) = outer;
        }
        (a, b) = (Value(xs[0].get()), Value(ys[0].get()));
        (xs, ys) = (&xs[1..], &ys[1..]);
    }
}

const UNRECORDED_WORK: usize = 4096;
const RECORDED_STREAK: usize = 12;

/// Which objects have been assumed equal. Remembering is slow, so it is done in short bursts, which
/// go on for as long as they keep meeting known objects. That ends every cycle, and compares shared
/// structure in time proportional to its size and not to that of the tree it unfolds to.
struct Memory<'gc> {
    classes: Classes<'gc>,
    /// How many more words may be compared before the next burst.
    unrecorded: usize,
    /// How many new objects the burst has met in a row.
    streak: usize,
}

impl<'gc> Memory<'gc> {
    /// Whether `a` and `b` have yet to be compared, which they are taken to be from now on.
    #[inline(always)]
    fn is_news(&mut self, a: Value<'gc>, b: Value<'gc>) -> bool {
        if let Some(left) = self.unrecorded.checked_sub(words_in(a)) {
            self.unrecorded = left;
            return true;
        }
        let is_news = self.classes.merge(a, b);
        self.streak = if is_news { self.streak + 1 } else { 0 };
        if self.streak == RECORDED_STREAK {
            (self.unrecorded, self.streak) = (UNRECORDED_WORK, 0);
        }
        is_news
    }
}

/// Roughly how much there is to compare in `value` itself.
#[inline(always)]
fn words_in(value: Value<'_>) -> usize {
    let Some(object) = value.0.as_object() else { return 2 };
    match (value.get::<Str>(), value.get::<Bytevector>(), value.get::<Bitvector>()) {
        (Some(text), ..) => text.len() / 8,
        (_, Some(bytes), _) => bytes.bytes().len() / 8,
        (.., Some(bits)) => bits.length() / 64,
        _ if let Some(q) = value.get::<number::Fraction>() => {
            (q.numerator.bit_length() + q.denominator.bit_length()) as usize / 64
        }
        _ => object.slots().len(),
    }
}

/// Union-find: each object points towards the representative of its class.
#[derive(Default)]
struct Classes<'gc>(HashMap<Value<'gc>, Value<'gc>>);

impl<'gc> Classes<'gc> {
    fn representative(&mut self, mut object: Value<'gc>) -> Value<'gc> {
        while let Some(&parent) = self.0.get(&object) {
            let Some(&grandparent) = self.0.get(&parent) else { return parent };
            self.0.insert(object, grandparent);
            object = grandparent;
        }
        object
    }

    /// False if they were in one class already.
    fn merge(&mut self, a: Value<'gc>, b: Value<'gc>) -> bool {
        let (a, b) = (self.representative(a), self.representative(b));
        a != b && self.0.insert(a, b).is_none()
    }
}
