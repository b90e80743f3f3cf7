//! `quote`, `begin`, `set!`, `@` and `@@`.

use sleight_datum::{Result, Value};

use crate::Host;
use crate::builtin::Builtin;
use crate::classify::Keyword;
use crate::identifier::Id;
use crate::ir::{self, Expr};
use crate::machine::Expander;
use crate::macros::{Flavour, Macro};
use crate::rewrite::strip;
use crate::scope::{Meaning, Scope, Variable};
use crate::syntax::uncons;
use crate::task::{Item, give_name};

impl<'gc> Expander<'_, 'gc> {
    pub(crate) fn quote(&mut self, form: Value<'gc>) -> Result<'gc, Expr<'gc>> {
        let [_, datum] = self.exactly(form, "DATUM")?;
        Ok(self.constant(strip(self.gc, datum)))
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
        if let Some(id) = self.as_module_reference(place, scope)? {
            let form = Value::list(gc, &[keyword, id.into(), value]);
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
                if definition.flavour() == Flavour::VariableTransformer =>
            {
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
    ) -> Result<'gc, Option<Id<'gc>>> {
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

    /// An identifier for `(@ module name)`. Finding the module may load it, so that is left to a
    /// task, and the identifier is not to be resolved before the task is done.
    pub(crate) fn module_reference(
        &mut self,
        keyword: Macro<'gc>,
        form: Value<'gc>,
    ) -> Result<'gc, Id<'gc>> {
        let gc = self.gc;
        let [_, path, name] = self.exactly(form, "(MODULE-NAME ...) NAME")?;
        for part in self.list(path, form)? {
            self.identifier(part, form)?;
        }
        let name = self.identifier(name, form)?.symbol();
        let mut module = self.call_core("resolve-module", &[self.constant(strip(gc, path))]);
        if keyword.builtin() == Some(Builtin::PublicReference) {
            let found = self.temporary();
            let interface = self.call_core("module-public-interface", &[self.local(found)]);
            module = self.bind(&[found], &[module], self.either(interface, self.local(found)));
        }
        let scope = Scope::top(gc, self.host.core_module());
        self.evaluate(module, scope.setting());
        // A mark of its own keeps the name from being bound by anything.
        let (site, mark) = (self.site, self.take_step(name.into(), form)?);
        self.site = site;
        Ok(Id::from(name).renamed(gc, Some(mark), scope))
    }
}
