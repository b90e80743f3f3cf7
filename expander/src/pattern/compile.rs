//! From a pattern's source to its tree.

use sleight_datum::{Result, Value, Vector};

use super::{InVector, Literal, Pattern, Quoted, Repetition};
use crate::builtin::Builtin;
use crate::identifier::Id;
use crate::machine::Expander;
use crate::memo::Memo;
use crate::scope::Scope;
use crate::syntax::{Elements, Forms, peel, uncons};

/// Each variable of a pattern in order of index, with the number of ellipses that follow it.
pub(crate) type Variables<'gc> = Vec<(Id<'gc>, usize)>;

struct Compiler<'a, 'gc> {
    host: &'a Memo<'a, 'gc>,
    literals: &'a [Value<'gc>],
    /// The form to blame.
    form: Value<'gc>,
    scope: Scope<'gc>,
    variables: Variables<'gc>,
}

impl<'gc> Expander<'_, 'gc> {
    /// Compiles `pattern`, which is part of `form`. Messages show it as `source`.
    /// [`Value::ABSENT`] in it is a wildcard, whatever `_` means.
    pub(crate) fn pattern(
        &mut self,
        pattern: Value<'gc>,
        source: Value<'gc>,
        literals: &[Value<'gc>],
        form: Value<'gc>,
        scope: Scope<'gc>,
    ) -> Result<'gc, (Pattern<'gc>, Variables<'gc>)> {
        let mut compiler =
            Compiler { host: self.host, literals, form, scope, variables: Vec::new() };
        compiler.refuse_ellipses(self, &[pattern])?;
        let root = compiler.part(self, pattern, 0)?;
        let names: Forms = compiler.variables.iter().map(|&(id, _)| id.into()).collect();
        self.check_distinct(&names, "duplicate pattern variable", form)?;
        Ok((Pattern::new(self.gc, root, names.len(), source), compiler.variables))
    }
}

pub(super) fn is_among<'gc>(literals: &[Value<'gc>], part: Value<'gc>) -> bool {
    let mut literals = literals.iter().filter_map(|&literal| Id::of(literal));
    Id::of(part).is_some_and(|id| literals.any(|literal| literal.is_same(id)))
}

impl<'gc> Compiler<'_, 'gc> {
    fn is_ellipsis(&self, part: Value<'gc>) -> bool {
        self.scope.is_ellipsis(part, self.host) && !is_among(self.literals, part)
    }

    fn refuse_ellipses(
        &self,
        expander: &Expander<'_, 'gc>,
        parts: &[Value<'gc>],
    ) -> Result<'gc, ()> {
        match parts.iter().find(|&&part| self.is_ellipsis(part)) {
            Some(&part) => Err(expander.bad_part("misplaced ellipsis in pattern", self.form, part)),
            None => Ok(()),
        }
    }

    /// `part` is known not to be an ellipsis.
    fn part(
        &mut self,
        expander: &mut Expander<'_, 'gc>,
        part: Value<'gc>,
        depth: usize,
    ) -> Result<'gc> {
        let gc = expander.gc;
        if uncons(part).is_some() {
            return expander.nested(|expander| self.list(expander, part, depth));
        }
        if let Some(vector) = peel(part).get::<Vector>() {
            let list = Value::list(gc, &vector.iter().collect::<Forms>());
            return Ok(InVector::new(gc, self.part(expander, list, depth)?).into());
        }
        Ok(match Id::of(part) {
            Some(id) if is_among(self.literals, part) => Literal::new(gc, id, self.scope).into(),
            Some(_) if self.scope.is_keyword(part, Builtin::Underscore, self.host) => Value::TRUE,
            Some(id) => {
                self.variables.push((id, depth));
                (self.variables.len() - 1).into()
            }
            None if part == Value::ABSENT => Value::TRUE,
            None if peel(part).is_nil() => Value::NIL,
            None => Quoted::new(gc, peel(part)).into(),
        })
    }

    fn list(
        &mut self,
        expander: &mut Expander<'_, 'gc>,
        list: Value<'gc>,
        depth: usize,
    ) -> Result<'gc> {
        let gc = expander.gc;
        let mut elements = Elements::of(list);
        let parts: Forms = elements.by_ref().collect();
        if elements.is_circular() {
            return Err(expander.too_deep());
        }
        let repeated = parts.iter().skip(1).position(|&part| self.is_ellipsis(part));
        self.refuse_ellipses(expander, &[parts[0], elements.rest])?;
        self.refuse_ellipses(expander, repeated.map_or(&[], |index| &parts[index + 2..]))?;
        let mut each = |this: &mut Self, parts: &[Value<'gc>], depth| -> Result<'gc, Forms<'gc>> {
            parts.iter().map(|&part| this.part(expander, part, depth)).collect()
        };
        let Some(repeated) = repeated else {
            let front = each(self, &parts, depth)?;
            return Ok(Value::list_onto(gc, &front, each(self, &[elements.rest], depth)?[0]));
        };
        let front = each(self, &parts[..repeated], depth)?;
        let first = self.variables.len();
        let element = each(self, &[parts[repeated]], depth + 1)?[0];
        let end = self.variables.len();
        let back = each(self, &parts[repeated + 2..], depth)?;
        let rest = Value::list_onto(gc, &back, each(self, &[elements.rest], depth)?[0]);
        let repetition = Repetition::new(gc, element, first, end, rest, back.len());
        Ok(Value::list_onto(gc, &front, repetition.into()))
    }
}
