//! `quote`, `begin`, `set!`, `@` and `@@`.

use sleight_datum::{Result, Value};

use crate::Host;
use crate::builtin::Builtin;
use crate::classify::Keyword;
use crate::context::map_identifiers;
use crate::identifier::Id;
use crate::ir::{self, Expr};
use crate::machine::Expander;
use crate::macros::{Flavour, Macro};
use crate::positions::strip_keeping_positions;
use crate::rewrite::strip;
use crate::scope::{Meaning, Scope, Variable};
use crate::syntax::{exactly, uncons};
use crate::task::{Hole, Item, give_name};

impl<'gc> Expander<'_, 'gc> {
    pub(crate) fn quote(&mut self, form: Value<'gc>) -> Result<'gc, Expr<'gc>> {
        let [_, datum] = self.exactly(form, "DATUM")?;
        Ok(self.constant(strip_keeping_positions(self.host, datum)))
    }

    pub(crate) fn begin(&mut self, form: Value<'gc>, scope: Scope<'gc>) -> Result<'gc, Expr<'gc>> {
        let parts = self.at_least(2, form, "EXPRESSION EXPRESSION ...")?;
        self.sequence(&parts[1..], scope)
    }

    pub(crate) fn assignment(
        &mut self,
        form: Value<'gc>,
        scope: Scope<'gc>,
    ) -> Result<'gc, Expr<'gc>> {
        let gc = self.gc;
        let [keyword, place, value] = self.exactly(form, "PLACE VALUE")?;
        if let Some(place) = self.as_module_reference(place, scope)? {
            let form = Value::list(gc, &[keyword, place, value]);
            return Ok(self.postpone(Item::new(gc, form, scope, self.site)));
        }
        if uncons(place).is_some() {
            return self.call_setter(place, value, form, scope);
        }
        let id = self.identifier(place, form)?;
        let meaning = scope.resolve(id);
        match (self.keyword(meaning, scope), meaning) {
            (Keyword::Unready, _) => self.shaped(self.await_keyword(form, scope)?, form, scope),
            (Keyword::Of(definition), _)
                if let flavour @ (Flavour::VariableTransformer | Flavour::Procedure) =
                    definition.flavour() =>
            {
                if flavour == Flavour::Procedure {
                    // Only Scheme code can tell whether it has the property that makes it one.
                    let operands = [definition.implementation(), form, place];
                    let operands = operands.map(|operand| self.constant(operand));
                    let check = self.call_core("$expect-variable-transformer", &operands);
                    self.evaluate(check, Hole::empty(gc));
                }
                let item = self.use_transformer(definition, id, form, scope)?;
                Ok(self.postpone(item))
            }
            (Keyword::Of(definition), _) if !definition.is_legacy() => {
                Err(self.bad_part("not a variable transformer", form, place))
            }
            (_, Meaning::Variable(variable)) => {
                let value = give_name(gc, self.expr(value, scope)?, id.symbol());
                self.write_variable(variable, value, place, scope)
            }
            (_, Meaning::Global(module, name)) => {
                let value = give_name(gc, self.expr(value, scope)?, id.symbol());
                Ok(ir::GlobalSet::new(gc, self.site.origin, module, name, value).into())
            }
            _ => Err(self.bad_part("only a variable can be assigned", form, place)),
        }
    }

    pub(super) fn write_variable(
        &self,
        variable: Variable<'gc>,
        value: Expr<'gc>,
        name: Value<'gc>,
        scope: Scope<'gc>,
    ) -> Result<'gc, Expr<'gc>> {
        if variable.unit() != scope.unit() {
            return Ok(self.call(self.accessor(variable, name, scope)?, &[value]));
        }
        Ok(ir::LocalSet::new(self.gc, variable.local(), value).into())
    }

    /// `(set! (f x ...) value)` is `((setter f) x ... value)`.
    fn call_setter(
        &mut self,
        place: Value<'gc>,
        value: Value<'gc>,
        form: Value<'gc>,
        scope: Scope<'gc>,
    ) -> Result<'gc, Expr<'gc>> {
        let mut parts = self.list(place, form)?;
        parts.push(value);
        let exprs = self.exprs(&parts, scope)?;
        Ok(self.call(self.call_core("setter", &exprs[..1]), &exprs[1..]))
    }

    pub(crate) fn as_module_reference(
        &mut self,
        form: Value<'gc>,
        scope: Scope<'gc>,
    ) -> Result<'gc, Option<Value<'gc>>> {
        let Some(head) = uncons(form).and_then(|(head, _)| Id::of(head)) else { return Ok(None) };
        let Keyword::Of(definition) = self.keyword_as_defined(scope.resolve(head)) else {
            return Ok(None);
        };
        match definition.builtin() {
            Some(Builtin::PublicReference | Builtin::PrivateReference) => {
                self.module_reference(definition, form).map(Some)
            }
            _ => Ok(None),
        }
    }

    /// What stands for `(@ module name)`, `(@@ module name)` or `(@@ @@ module form)`. Finding the
    /// module may load it, so that is left to a task, and the result is not to be looked at before
    /// the task is done.
    pub(crate) fn module_reference(
        &mut self,
        keyword: Macro<'gc>,
        form: Value<'gc>,
    ) -> Result<'gc> {
        let (gc, is_public) = (self.gc, keyword.builtin() == Some(Builtin::PublicReference));
        if let Some([_, word, path, body]) = exactly(form).filter(|_| !is_public)
            && Id::of(word).is_some_and(|word| word.symbol().name() == "@@")
        {
            // Local bindings still count, so the boundary is a scope that has none.
            let home = self.top_level_of(path, false, form)?;
            let moved =
                |id: Id<'gc>| id.sibling(gc, Id::from(id.symbol()).relocated(gc, home, home));
            return map_identifiers(gc, body, moved).map_err(|_| self.too_deep());
        }
        let [_, path, name] = self.exactly(form, "(MODULE-NAME ...) NAME")?;
        let home = self.top_level_of(path, is_public, form)?;
        let name = self.identifier(name, form)?.symbol();
        // A mark of its own keeps the name from being bound by anything.
        let (site, mark) = (self.site, self.take_step(name.into(), form)?);
        self.site = site;
        Ok(Id::from(name).renamed(gc, Some(mark), home).into())
    }

    /// A scope that a task will give the module called `path`, or its interface.
    fn top_level_of(
        &mut self,
        path: Value<'gc>,
        is_public: bool,
        form: Value<'gc>,
    ) -> Result<'gc, Scope<'gc>> {
        for part in self.list(path, form)? {
            self.identifier(part, form)?;
        }
        let mut module = self.call_core("resolve-module", &[self.constant(strip(self.gc, path))]);
        if is_public {
            let found = self.temporary();
            let interface = self.call_core("module-public-interface", &[self.local(found)]);
            module = self.bind(&[found], &[module], self.either(interface, self.local(found)));
        }
        let scope = Scope::top(self.gc, self.host.core_module());
        self.evaluate(module, scope.setting());
        Ok(scope)
    }
}
