//! `syntax-case`, `syntax` and the forms built on them.
//!
//! Patterns and templates are compiled here, and become constants in calls of natives that the
//! engine builds on [`crate::runtime`].

use sleight_datum::{Error, Result, Str, Value, print};

use crate::context::map_identifiers;
use crate::identifier::Id;
use crate::ir::{Expr, Local};
use crate::machine::Expander;
use crate::pattern::Pattern;
use crate::rewrite::strip;
use crate::scope::{PatternVariable, Scope, Variable};
use crate::syntax::{Forms, Syntax, exactly, peel, proper_list};

struct Clause<'gc> {
    pattern: Pattern<'gc>,
    /// Bound to the vector of what matched, or to `#f`.
    matches: Local<'gc>,
    guard: Option<Expr<'gc>>,
    body: Expr<'gc>,
}

impl<'gc> Expander<'_, 'gc> {
    /// As an expression, `syntax-rules` is a procedure.
    pub(crate) fn syntax_rules(
        &mut self,
        form: Value<'gc>,
        scope: Scope<'gc>,
    ) -> Result<'gc, Expr<'gc>> {
        let rules = self.rules(form, scope)?;
        Ok(self.call_core("$rules->procedure", &[self.constant(rules)]))
    }

    pub(crate) fn syntax_case(
        &mut self,
        form: Value<'gc>,
        scope: Scope<'gc>,
    ) -> Result<'gc, Expr<'gc>> {
        let parts = self.at_least(3, form, "EXPRESSION (LITERAL ...) CLAUSE ...")?;
        let (input, literals) = (self.expr(parts[1], scope)?, self.literals(parts[2], form)?);
        let mut clauses = Vec::new();
        for &clause in &parts[3..] {
            let (pattern, guard, body) = match proper_list(clause).as_deref() {
                Some(&[pattern, body]) => (pattern, None, body),
                Some(&[pattern, guard, body]) => (pattern, Some(guard), body),
                _ => {
                    let message = "invalid clause: expected (PATTERN [GUARD] EXPRESSION)";
                    return Err(self.bad_part(message, form, clause));
                }
            };
            let (pattern, matches, inner) = self.bind_pattern(pattern, &literals, form, scope)?;
            let guard = guard.map(|guard| self.expr(guard, inner)).transpose()?;
            clauses.push(Clause { pattern, matches, guard, body: self.expr(body, inner)? });
        }
        Ok(self.dispatch(input, &clauses))
    }

    pub(crate) fn with_syntax(
        &mut self,
        form: Value<'gc>,
        scope: Scope<'gc>,
    ) -> Result<'gc, Expr<'gc>> {
        let parts = self.at_least(3, form, "((PATTERN EXPRESSION) ...) BODY ...")?;
        let (mut patterns, mut inputs) = (Forms::new(), Forms::new());
        for binding in self.list(parts[1], form)? {
            let message = "bad binding: expected (PATTERN EXPRESSION)";
            let [pattern, input] =
                exactly(binding).ok_or_else(|| self.bad_part(message, form, binding))?;
            patterns.push(pattern);
            inputs.push(input);
        }
        let inputs = self.exprs(&inputs, scope)?;
        let (pattern, input) = match (&*patterns, &*inputs) {
            (&[pattern], &[input]) => (pattern, input),
            _ => (Value::list(self.gc, &patterns), self.call_core("list", &inputs)),
        };
        let (pattern, matches, inner) = self.bind_pattern(pattern, &[], form, scope)?;
        let body = self.body(&parts[2..], form, inner)?;
        Ok(self.dispatch(input, &[Clause { pattern, matches, guard: None, body }]))
    }

    pub(crate) fn literals(&self, list: Value<'gc>, form: Value<'gc>) -> Result<'gc, Forms<'gc>> {
        let literals = self.list(list, form)?;
        literals.iter().try_for_each(|&literal| self.identifier(literal, form).map(drop))?;
        Ok(literals)
    }

    /// The pattern, the variable for what it matches, and a scope with its pattern variables.
    fn bind_pattern(
        &mut self,
        pattern: Value<'gc>,
        literals: &[Value<'gc>],
        form: Value<'gc>,
        scope: Scope<'gc>,
    ) -> Result<'gc, (Pattern<'gc>, Local<'gc>, Scope<'gc>)> {
        let gc = self.gc;
        let (pattern, variables) = self.pattern(pattern, pattern, literals, form, scope)?;
        let (matches, inner) = (self.temporary(), scope.child(gc));
        let holder = Some(Variable::new(gc, matches, scope.unit(), Value::FALSE));
        for (index, (id, depth)) in variables.into_iter().enumerate() {
            inner.bind(gc, id, PatternVariable::new(gc, holder, index, depth));
        }
        Ok((pattern, matches, inner))
    }

    fn dispatch(&self, value: Expr<'gc>, clauses: &[Clause<'gc>]) -> Expr<'gc> {
        let input = self.temporary();
        let patterns: Forms = clauses.iter().map(|clause| clause.pattern.into()).collect();
        let patterns = self.constant(Value::list(self.gc, &patterns));
        let refuse = self.call_core("$syntax-mismatch", &[self.local(input), patterns]);
        let attempts = clauses.iter().rev().fold(refuse, |rest, clause| {
            let operands = [self.local(input), self.constant(clause.pattern)];
            let matched = self.local(clause.matches);
            let guarded = |guard| self.branch(matched, guard, self.constant(false));
            let choice = self.branch(clause.guard.map_or(matched, guarded), clause.body, rest);
            self.bind(&[clause.matches], &[self.call_core("$syntax-match", &operands)], choice)
        });
        self.bind(&[input], &[value], attempts)
    }

    /// `syntax`, or if `is_quasi`, `quasisyntax`.
    pub(crate) fn syntax(
        &mut self,
        is_quasi: bool,
        form: Value<'gc>,
        scope: Scope<'gc>,
    ) -> Result<'gc, Expr<'gc>> {
        let [_, template] = self.exactly(form, "TEMPLATE")?;
        self.syntax_template(template, is_quasi, form, scope)
    }

    pub(crate) fn quote_syntax(
        &mut self,
        form: Value<'gc>,
        scope: Scope<'gc>,
    ) -> Result<'gc, Expr<'gc>> {
        let [_, datum] = self.exactly(form, "DATUM")?;
        let gc = self.gc;
        let syntax = map_identifiers(gc, datum, |id| id.renamed(gc, None, scope));
        let syntax = syntax.map_err(|_| self.too_deep())?;
        Ok(self.constant(if syntax.is::<Id>() {
            syntax
        } else {
            Syntax::around(gc, syntax, None).into()
        }))
    }

    pub(crate) fn with_ellipsis(
        &mut self,
        form: Value<'gc>,
        scope: Scope<'gc>,
    ) -> Result<'gc, Expr<'gc>> {
        let parts = self.at_least(3, form, "ELLIPSIS BODY ...")?;
        let inner = scope.with_ellipsis(self.gc, self.identifier(parts[1], form)?);
        self.body(&parts[2..], form, inner)
    }

    /// `(syntax-error message irritant ...)` blames `culprit`: the use of `syntax-rules` that it
    /// is the whole output of, or `#f`.
    pub(crate) fn syntax_error(&self, form: Value<'gc>, culprit: Value<'gc>) -> Error<'gc> {
        let gc = self.gc;
        let parts = proper_list(form).unwrap_or_default();
        let Some(text) = parts.get(1).and_then(|&message| peel(message).get::<Str>()) else {
            return self.malformed(form, "MESSAGE IRRITANT ...");
        };
        let write = |irritant| print::write_to_string(gc, strip(gc, irritant));
        let message = parts[2..].iter().fold(text.to_text(), |text, &it| text + " " + &write(it));
        self.bad_part(&message, culprit, Value::FALSE)
    }
}
