//! Matching a form against a pattern.

use sleight_datum::{Gc, ListBuilder, Value, Vector, equal};
use smallvec::SmallVec;

use super::{InVector, Literal, Pattern, Quoted, Repetition, Slots};
use crate::Host;
use crate::identifier::Id;
use crate::scope::Scope;
use crate::support::deeper;
use crate::syntax::{Elements, Forms, Syntax};

/// A list at least this long is passed on with its length, so that a macro which recurs down it
/// does not walk it again at each step.
const WORTH_MEASURING: usize = 12;

/// Where a match failed.
#[derive(Clone, Copy)]
pub(super) struct Failure<'gc> {
    pub pattern: Value<'gc>,
    pub form: Value<'gc>,
}

pub(crate) struct Matcher<'host, 'gc> {
    host: &'host dyn Host<'gc>,
    pub gc: Gc<'gc>,
    /// For `syntax-rules`, the scope of the use. `None` if the input is a program's syntax object,
    /// whose wrappers have the scope and must be kept around each piece.
    scope: Option<Scope<'gc>>,
    pub slots: Slots<'gc>,
    /// How many elements were matched.
    pub progress: usize,
    /// How many were only counted.
    pub work: usize,
    pub(super) failure: Failure<'gc>,
}

impl<'host, 'gc> Matcher<'host, 'gc> {
    #[inline]
    pub fn new(host: &'host dyn Host<'gc>, gc: Gc<'gc>, scope: Option<Scope<'gc>>) -> Self {
        let failure = Failure { pattern: Value::FALSE, form: Value::FALSE };
        Matcher { host, gc, scope, slots: Slots::new(), progress: 0, work: 0, failure }
    }

    /// If `form` matches, the first slots hold the pattern's variables.
    #[inline]
    pub fn matches(&mut self, pattern: Pattern<'gc>, form: Value<'gc>) -> bool {
        self.reserve(pattern.width());
        self.part(pattern.root(), form, None, 0)
    }

    #[inline]
    pub fn reserve(&mut self, width: usize) {
        while self.slots.len() < width {
            self.slots.push(Value::FALSE);
        }
    }

    /// `wrapper` is the syntax object that `form` was taken from.
    #[inline(always)]
    fn part(
        &mut self,
        pattern: Value<'gc>,
        form: Value<'gc>,
        wrapper: Option<Syntax<'gc>>,
        depth: usize,
    ) -> bool {
        let Some(index) = pattern.get::<usize>() else {
            return pattern == Value::TRUE
                || deeper(depth, || self.structure(pattern, form, wrapper, depth + 1));
        };
        // The end of a list stays `()`, so that `null?` can be asked of a matched tail.
        let wrapper = wrapper.filter(|_| !form.is_nil());
        self.slots[index] =
            wrapper.map_or(form, |wrapper| Syntax::around(self.gc, form, wrapper.scope()).into());
        true
    }

    /// Takes `form` out of its wrapper, if it has one, and notes what that tells.
    #[inline(always)]
    fn open(
        &self,
        form: Value<'gc>,
        wrapper: &mut Option<Syntax<'gc>>,
        length: &mut Option<usize>,
    ) -> Value<'gc> {
        let Some(syntax) = form.get::<Syntax>() else { return form };
        if self.scope.is_none() && wrapper.is_none_or(|outer| outer.scope().is_none()) {
            *wrapper = Some(syntax);
        }
        *length = length.or(syntax.known_length());
        syntax.datum()
    }

    fn structure(
        &mut self,
        mut pattern: Value<'gc>,
        mut form: Value<'gc>,
        mut wrapper: Option<Syntax<'gc>>,
        depth: usize,
    ) -> bool {
        let mut length = None;
        while let Some(pair) = pattern.as_pair() {
            let Some(cell) = self.open(form, &mut wrapper, &mut length).as_pair() else {
                return self.fail(pattern, form);
            };
            if !self.part(pair.car(), cell.car(), wrapper, depth) {
                return false;
            }
            (pattern, form) = (pair.cdr(), cell.cdr());
            length = length.map(|length| length.saturating_sub(1));
            self.progress += 1;
        }
        if pattern.is::<usize>() || pattern == Value::TRUE {
            return self.part(pattern, form, wrapper, depth);
        }
        let datum = self.open(form, &mut wrapper, &mut length);
        let is_match = if pattern.is_nil() {
            datum.is_nil()
        } else if let Some(repetition) = pattern.get() {
            return self.repetition(repetition, datum, length, wrapper, depth);
        } else if let Some(literal) = pattern.get() {
            datum.get().is_some_and(|id| self.is_literal(id, literal, wrapper))
        } else if let Some(quoted) = pattern.get::<Quoted>() {
            equal(quoted.datum(), datum)
        } else if let Some((pattern, vector)) = pattern.get::<InVector>().zip(datum.get::<Vector>())
        {
            let list = Value::list(self.gc, &vector.iter().collect::<Forms>());
            return self.part(pattern.list(), list, wrapper, depth);
        } else {
            false
        };
        is_match || self.fail(pattern, form)
    }

    fn is_literal(&self, id: Id<'gc>, literal: Literal<'gc>, wrapper: Option<Syntax<'gc>>) -> bool {
        let scope = self.scope.or_else(|| wrapper?.scope());
        let scope = scope.unwrap_or_else(|| Scope::top(self.gc, self.host.current_module()));
        literal.scope().resolve(literal.id()).agrees_with(scope.resolve(id), self.host)
    }

    fn repetition(
        &mut self,
        repetition: Repetition<'gc>,
        mut list: Value<'gc>,
        length: Option<usize>,
        mut wrapper: Option<Syntax<'gc>>,
        depth: usize,
    ) -> bool {
        let (element, rest) = (repetition.element(), repetition.rest());
        let Some((length, is_proper)) = length.map(|n| (n, true)).or_else(|| self.measure(list))
        else {
            return self.fail(repetition.into(), list);
        };
        if let Some(index) = element.get::<usize>()
            && rest.is_nil()
            && is_proper
            && self.scope.is_some()
        {
            let measured = || Syntax::new(self.gc, list, length.into(), None).into();
            self.slots[index] = if length < WORTH_MEASURING { list } else { measured() };
            return true;
        }
        let variables = repetition.first()..repetition.end();
        let mut lists: SmallVec<[_; 4]> =
            variables.clone().map(|_| ListBuilder::new(self.gc)).collect();
        for _ in repetition.reserved()..length {
            let Some(cell) = self.open(list, &mut wrapper, &mut None).as_pair() else { break };
            if !self.part(element, cell.car(), wrapper, depth) {
                return false;
            }
            for (list, &value) in lists.iter_mut().zip(&self.slots[variables.clone()]) {
                list.push(value);
            }
            list = cell.cdr();
            self.progress += 1;
        }
        for (slot, list) in self.slots[variables].iter_mut().zip(lists) {
            *slot = list.finish();
        }
        self.part(rest, list, wrapper, depth)
    }

    /// The number of elements and whether the list is proper, or `None` if it is circular.
    #[inline]
    fn measure(&mut self, list: Value<'gc>) -> Option<(usize, bool)> {
        let (mut elements, mut count) = (Elements::of(list), 0);
        let known = loop {
            let known = elements.rest.get().and_then(Syntax::known_length);
            if known.is_some() || elements.next().is_none() {
                break known;
            }
            count += 1;
        };
        self.work += count;
        match known {
            Some(more) => Some((count + more, true)),
            None => (!elements.is_circular()).then(|| (count, elements.is_proper())),
        }
    }

    #[inline]
    fn fail(&mut self, pattern: Value<'gc>, form: Value<'gc>) -> bool {
        self.failure = Failure { pattern, form };
        false
    }
}
