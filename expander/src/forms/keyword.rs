//! The forms that define macros.

use sleight_datum::{Result, Str, Value};

use super::Formals;
use crate::builtin::Builtin;
use crate::classify::{Keyword, Shape};
use crate::identifier::Id;
use crate::ir::Expr;
use crate::machine::Expander;
use crate::macros::{Flavour, Macro};
use crate::pattern::Rules;
use crate::scope::{LocalMacro, Scope};
use crate::syntax::{Forms, after, peel, uncons};
use crate::task::Destination;

const LOCAL_USAGE: &str = "((KEYWORD TRANSFORMER) ...) BODY ...";

/// What the right-hand side of a macro's definition came to.
enum Transformer<'gc> {
    /// Needs no evaluation.
    Rules(Rules<'gc>),
    Procedure(Expr<'gc>),
    Lisp(Expr<'gc>),
}

impl<'gc> Expander<'_, 'gc> {
    pub(crate) fn defined_keyword(
        &self,
        builtin: Builtin,
        form: Value<'gc>,
    ) -> Result<'gc, Id<'gc>> {
        let target = self.at_least(3, form, usage(builtin))?[1];
        let takes_pattern = matches!(builtin, Builtin::DefineSyntaxRule | Builtin::DefineMacro);
        let name = uncons(target).filter(|_| takes_pattern).map_or(target, |(name, _)| name);
        self.identifier(name, form)
    }

    pub(crate) fn define_keyword(
        &mut self,
        builtin: Builtin,
        form: Value<'gc>,
        name: Id<'gc>,
        destination: Destination<'gc>,
        scope: Scope<'gc>,
    ) -> Result<'gc, ()> {
        let gc = self.gc;
        let is_string = |part| peel(part).is::<Str>();
        let apart = || scope.in_new_unit(gc, Value::NIL);
        let transformer = match (builtin, &self.at_least(3, form, usage(builtin))?[1..]) {
            (Builtin::DefineSyntax | Builtin::DefineSyntaxParameter, &[_, transformer]) => {
                self.transformer(transformer, scope)?
            }
            (Builtin::DefineSyntaxRule, &[pattern, template]) => {
                Transformer::Rules(self.one_rule(pattern, template, Value::FALSE, form, scope)?)
            }
            (Builtin::DefineSyntaxRule, &[pattern, text, template]) if is_string(text) => {
                Transformer::Rules(self.one_rule(pattern, template, peel(text), form, scope)?)
            }
            (Builtin::DefineMacro, &[target, ..]) if uncons(target).is_some() => {
                Transformer::Lisp(self.defined_procedure(Formals::Plain, form, apart())?)
            }
            (Builtin::DefineMacro, &[_, procedure]) => {
                Transformer::Lisp(self.expr(procedure, apart())?)
            }
            (Builtin::DefineMacro, &[_, text, procedure]) if is_string(text) => {
                let operands = [self.expr(procedure, apart())?, self.constant(peel(text))];
                Transformer::Lisp(self.call_core("$documented", &operands))
            }
            (Builtin::Defmacro, &[_, _, _, ..]) => {
                let lambda = Value::cons(gc, self.core_name("lambda"), after(form, 2));
                Transformer::Lisp(self.expr(lambda, apart())?)
            }
            _ => return Err(self.malformed(form, usage(builtin))),
        };
        self.install(transformer, name, builtin == Builtin::DefineSyntaxParameter, destination)
    }

    fn transformer(
        &mut self,
        form: Value<'gc>,
        scope: Scope<'gc>,
    ) -> Result<'gc, Transformer<'gc>> {
        self.nested(|this| match this.classify(form, scope)? {
            (Shape::Builtin(Builtin::SyntaxRules), form) => {
                this.rules(form, scope).map(Transformer::Rules)
            }
            (shape, form) => {
                let apart = scope.in_new_unit(this.gc, Value::NIL);
                if let Shape::Later(item) = shape {
                    item.set_scope(this.gc, apart);
                }
                this.shaped(shape, form, apart).map(Transformer::Procedure)
            }
        })
    }

    fn install(
        &mut self,
        transformer: Transformer<'gc>,
        name: Id<'gc>,
        is_parameter: bool,
        destination: Destination<'gc>,
    ) -> Result<'gc, ()> {
        let (gc, name) = (self.gc, name.symbol());
        let type_name = Macro::type_for(gc, is_parameter);
        let make = match transformer {
            Transformer::Rules(rules) => {
                let (name, rules) = (Some(name), rules.into());
                let definition =
                    Macro::new(gc, name, type_name, Flavour::Rules, rules, Value::FALSE);
                return self.deliver(destination, definition.into());
            }
            Transformer::Procedure(procedure) => {
                let operands = [self.constant(name), self.constant(type_name), procedure];
                self.call_core("make-syntax-transformer", &operands)
            }
            Transformer::Lisp(procedure) => {
                self.call_core("$make-lisp-macro", &[self.constant(name), procedure])
            }
        };
        self.evaluate(make, destination);
        Ok(())
    }

    /// The body of `let-syntax` or `letrec-syntax`, and its scope.
    pub(crate) fn local_syntax(
        &mut self,
        builtin: Builtin,
        form: Value<'gc>,
        scope: Scope<'gc>,
    ) -> Result<'gc, (Forms<'gc>, Scope<'gc>)> {
        let gc = self.gc;
        let parts = self.at_least(3, form, LOCAL_USAGE)?;
        let bindings = self.distinct_bindings(parts[1], form)?;
        let inner = scope.child(gc);
        let declare = |id| {
            let keyword = LocalMacro::new(gc, None);
            inner.bind(gc, id, keyword);
            (id, keyword)
        };
        let keywords: Vec<_> = bindings.ids().map(declare).collect();
        let home = if builtin == Builtin::LetrecSyntax { inner } else { scope };
        for ((id, keyword), &transformer) in keywords.into_iter().zip(&bindings.values) {
            let transformer = self.transformer(transformer, home)?;
            self.install(transformer, id, false, keyword.into())?;
        }
        Ok((Forms::from_slice(&parts[2..]), inner))
    }

    pub(crate) fn syntax_parameterize(
        &mut self,
        form: Value<'gc>,
        scope: Scope<'gc>,
    ) -> Result<'gc, Expr<'gc>> {
        let parts = self.at_least(3, form, LOCAL_USAGE)?;
        let bindings = self.distinct_bindings(parts[1], form)?;
        let mut inner = scope;
        for (id, &transformer) in bindings.ids().zip(&bindings.values) {
            let parameter = match self.keyword_as_defined(scope.resolve(id)) {
                Keyword::Of(definition) if definition.is_parameter() => definition,
                Keyword::Unready => {
                    return self.shaped(self.await_keyword(form, scope)?, form, scope);
                }
                _ => return Err(self.bad_part("invalid syntax parameter", form, id.into())),
            };
            let keyword = LocalMacro::new(self.gc, None);
            let transformer = self.transformer(transformer, scope)?;
            self.install(transformer, id, false, keyword.into())?;
            inner = inner.with_parameter(self.gc, parameter, keyword);
        }
        self.body(&parts[2..], form, inner)
    }
}

fn usage(builtin: Builtin) -> &'static str {
    match builtin {
        Builtin::DefineSyntaxRule => "(KEYWORD . PATTERN) [DOCSTRING] TEMPLATE",
        Builtin::DefineMacro => "(KEYWORD . FORMALS) BODY ...",
        Builtin::Defmacro => "KEYWORD FORMALS BODY ...",
        _ => "KEYWORD TRANSFORMER",
    }
}
