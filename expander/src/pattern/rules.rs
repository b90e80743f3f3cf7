//! `syntax-rules`, which runs without leaving the expander.

use sleight_datum::{Gc, ListBuilder, Result, Str, Value, Vector, heap_struct};

use super::{Filler, Matcher, Pattern, Template, explain};
use crate::identifier::Id;
use crate::machine::Expander;
use crate::origin::{Expansion, Site};
use crate::scope::{PatternVariable, Scope};
use crate::syntax::{Forms, after, exactly, peel, proper_list, uncons};
use crate::{Host, kind, strip, table};

heap_struct! {
    pub struct Rules(kind::RULES, "syntax rules") {
        /// Of [`Rule`].
        rules: Vector<'gc>,
        scope: Scope<'gc>,
        /// A string, or `#f`.
        documentation: Value<'gc>,
    }

    struct Rule(kind::RULE, "syntax rule") {
        pattern: Pattern<'gc>,
        template: Template<'gc>,
    }
}

impl<'gc> Rules<'gc> {
    /// The output of the first rule that matches `form`, if any does.
    #[inline]
    fn rewrite(
        self,
        matcher: &mut Matcher<'_, 'gc>,
        form: Value<'gc>,
        mark: Option<Expansion<'gc>>,
    ) -> Result<'gc, Option<Value<'gc>>> {
        let mut rules = self.rules().each::<Rule>();
        let Some(rule) = rules.find(|rule| matcher.matches(rule.pattern(), form)) else {
            return Ok(None);
        };
        matcher.reserve(rule.template().width());
        let (gc, scope) = (matcher.gc, Some(self.scope()));
        let mut filler = Filler { gc, slots: &mut matcher.slots, mark, scope, work: 0 };
        let output = filler.fill(rule.template())?;
        matcher.work += filler.work;
        Ok(Some(output))
    }

    fn patterns(self) -> impl DoubleEndedIterator<Item = Pattern<'gc>> {
        self.rules().each().map(Rule::pattern)
    }

    /// The place of the rule that `form` is rewritten by, and its pattern.
    pub(crate) fn first_match(
        self,
        host: &dyn Host<'gc>,
        form: Value<'gc>,
        scope: Scope<'gc>,
    ) -> Option<(usize, Pattern<'gc>)> {
        let mut matcher = Matcher::new(host, host.gc(), Some(scope));
        self.patterns().enumerate().find(|&(_, pattern)| matcher.matches(pattern, form))
    }

    /// A list of each pattern as data, less its keyword.
    pub fn operand_patterns(self, gc: Gc<'gc>) -> Value<'gc> {
        ListBuilder::collect(gc, self.patterns().map(|it| strip(gc, after(it.source(), 1))))
    }

    /// The module in which they were written.
    pub fn module(self) -> Value<'gc> {
        self.scope().module()
    }

    /// The rules as a procedure from syntax to syntax.
    pub fn apply(self, host: &dyn Host<'gc>, form: Value<'gc>) -> Result<'gc> {
        let output = self.rewrite(&mut Matcher::new(host, host.gc(), None), form, None)?;
        output
            .ok_or_else(|| explain(host, self.patterns(), form, None).at(host.gc(), Site::NOWHERE))
    }
}

impl<'gc> Expander<'_, 'gc> {
    /// One macro step: `form` is a use of `rules` by the name `name`.
    #[inline]
    pub(crate) fn use_rules(
        &mut self,
        rules: Rules<'gc>,
        name: Id<'gc>,
        form: Value<'gc>,
        scope: Scope<'gc>,
    ) -> Result<'gc> {
        let mark = self.take_step(name, form)?;
        let mut matcher = Matcher::new(self.host, self.gc, Some(scope));
        let output = rules.rewrite(&mut matcher, form, Some(mark))?;
        self.charge(matcher.progress + matcher.work)?;
        output.ok_or_else(|| {
            explain(self.host, rules.patterns(), form, Some(scope)).at(self.gc, self.site)
        })
    }

    /// Compiles a `syntax-rules` form.
    pub(crate) fn rules(&mut self, form: Value<'gc>, scope: Scope<'gc>) -> Result<'gc, Rules<'gc>> {
        let parts = proper_list(form).unwrap_or_default();
        let (notation, literals, mut clauses) = match *parts {
            [_, ellipsis, literals, ref clauses @ ..] if let Some(ellipsis) = Id::of(ellipsis) => {
                (scope.with_ellipsis(self.gc, ellipsis), literals, clauses)
            }
            [_, literals, ref clauses @ ..] => (scope, literals, clauses),
            _ => {
                return Err(self.malformed(form, "[ELLIPSIS] (LITERAL ...) (PATTERN TEMPLATE) ..."));
            }
        };
        let literals = self.literals(literals, form)?;
        let documentation = clauses.first().and_then(|&first| peel(first).get::<Str>());
        clauses = &clauses[usize::from(documentation.is_some())..];
        let mut rules = Forms::new();
        for &clause in clauses {
            let [pattern, template] = exactly(clause).ok_or_else(|| {
                self.bad_part("bad rule: expected (PATTERN TEMPLATE)", form, clause)
            })?;
            rules.push(self.rule(pattern, template, &literals, form, notation)?.into());
        }
        Ok(Rules::new(self.gc, Vector::new(self.gc, &rules), scope, documentation.into()))
    }

    pub(crate) fn one_rule(
        &mut self,
        pattern: Value<'gc>,
        template: Value<'gc>,
        documentation: Value<'gc>,
        form: Value<'gc>,
        scope: Scope<'gc>,
    ) -> Result<'gc, Rules<'gc>> {
        let rule = self.rule(pattern, template, &[], form, scope)?;
        Ok(Rules::new(self.gc, Vector::new(self.gc, &[rule]), scope, documentation))
    }

    fn rule(
        &mut self,
        source: Value<'gc>,
        template: Value<'gc>,
        literals: &[Value<'gc>],
        form: Value<'gc>,
        scope: Scope<'gc>,
    ) -> Result<'gc, Rule<'gc>> {
        let gc = self.gc;
        let Some((_, operands)) = uncons(source) else {
            return Err(self.bad_part("bad pattern: expected (KEYWORD . OPERANDS)", form, source));
        };
        // Whatever stands for the keyword is ignored.
        let pattern = Value::cons(gc, Value::ABSENT, operands);
        let (pattern, variables) = self.pattern(pattern, source, literals, form, scope)?;
        let add = |table, (index, (id, depth))| {
            table::with(gc, table, 0, id, PatternVariable::new(gc, None, index, depth).into())
        };
        let variables = (variables.into_iter().enumerate().fold(None, add), pattern.width());
        Ok(Rule::new(gc, pattern, self.rule_template(template, variables, literals, form, scope)?))
    }
}
