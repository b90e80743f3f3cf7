//! Bodies and top-level forms, where definitions may stand.
//!
//! There are two passes. The first finds out what each form is, splicing `begin`s, binding the
//! names that are defined and installing macros. The second expands what is left, now that every
//! name is known. [`top_level`](crate::top_level) has what is special to the top level.

use sleight_datum::{Result, Value, heap_struct};

use crate::Host;
use crate::builtin::Builtin;
use crate::classify::Shape;
use crate::emit::{Exprs, Locals};
use crate::forms::Formals;
use crate::identifier::Id;
use crate::ir::{self, Expr};
use crate::kind;
use crate::machine::Expander;
use crate::origin::Site;
use crate::revision::revisable;
use crate::scope::{Global, LocalMacro, Scope};
use crate::syntax::{Forms, proper_list};
use crate::task::{Destination, Hole, Item, Scan};

heap_struct! {
    pub(crate) struct Body(kind::BODY, "body") {
        /// The form that has the body. Its scope is the one that takes the definitions.
        whole: Item<'gc>,
        is_top_level: bool,
        /// A list of what the present pass has not reached.
        pending / set_pending: Value<'gc>,
        /// What it has made, last first. The first pass takes [`Item`]s, and makes items,
        /// [`Definition`]s and IR. The second makes pairs of a local, or `#f`, and IR.
        entries / set_entries: Value<'gc>,
        /// A list of the identifiers defined.
        names / set_names: Value<'gc>,
        ends_in_expression / set_ends_in_expression: bool,
        /// While forms are run as they are found, the tail of `pending` where that stops.
        eager_until / set_eager_until: Option<Value<'gc>>,
        /// What the next introduced top-level name is derived from, once there has been one.
        fingerprint / set_fingerprint: Option<u32>,
    }

    pub(crate) struct Definition(kind::DEFINITION, "definition") {
        /// The `define` or `define*` form.
        item: Item<'gc>,
        formals: Formals,
        /// An [`ir::Local`] or a [`Global`].
        target: Value<'gc>,
    }
}

impl<'gc> Expander<'_, 'gc> {
    /// `forms` are the body of `whole`.
    pub(crate) fn body(
        &mut self,
        forms: &[Value<'gc>],
        whole: Value<'gc>,
        scope: Scope<'gc>,
    ) -> Result<'gc, Expr<'gc>> {
        let (gc, site) = (self.gc, self.site);
        let open =
            |this: &Self| this.open_body(Item::new(gc, whole, scope.child(gc), site), Some(scope));
        let (&[form], false) = (forms, self.must_postpone()) else {
            let body = open(self);
            self.splice(body, forms, body.whole().scope());
            return self.nested(|this| this.scan(body));
        };
        // Most bodies are one expression, which needs neither a scope nor two passes.
        self.nested(|this| match this.classify(form, scope)? {
            (Shape::Later(item), _) => {
                let body = open(this);
                item.set_scope(gc, body.whole().scope());
                body.set_pending(gc, Value::list(gc, &[item.into()]));
                this.scan(body)
            }
            (Shape::Builtin(builtin), form) if builtin.may_define() => {
                let body = open(this);
                this.splice(body, &[form], body.whole().scope());
                this.scan(body)
            }
            (shape, form) => this.shaped(shape, form, scope),
        })
    }

    /// `outside` is the scope around the body, unless that is a top-level form.
    pub(crate) fn open_body(&self, whole: Item<'gc>, outside: Option<Scope<'gc>>) -> Body<'gc> {
        whole.scope().set_outside(self.gc, outside.or(Some(whole.scope())));
        let nil = Value::NIL;
        Body::new(self.gc, whole, outside.is_none(), nil, nil, nil, false, None, None)
    }

    /// Makes `forms` the next that the first pass looks at.
    pub(crate) fn splice(&self, body: Body<'gc>, forms: &[Value<'gc>], scope: Scope<'gc>) {
        let gc = self.gc;
        let add = |pending, &form| Value::cons(gc, Item::new(gc, form, scope, self.site), pending);
        body.set_pending(gc, forms.iter().rev().fold(body.pending(), add));
    }

    /// Does what remains of both passes.
    pub(crate) fn scan(&mut self, body: Body<'gc>) -> Result<'gc, Expr<'gc>> {
        let gc = self.gc;
        loop {
            let is_first_pass = body.whole().scope().is_open();
            let Some(next) = body.pending().as_pair() else {
                if !is_first_pass {
                    return Ok(self.assemble(body));
                }
                self.close(body)?;
                continue;
            };
            if self.must_postpone() {
                let hole = Hole::empty(gc);
                self.schedule(Scan::new(gc, body, hole));
                return Ok(hole.into());
            }
            if body.eager_until() == Some(next.into()) {
                body.set_eager_until(gc, None);
            }
            body.set_pending(gc, next.cdr());
            if is_first_pass {
                let item: Item = next.car().expect(gc)?;
                self.site = item.site();
                self.nested(|this| this.scan_item(body, item))?;
            } else {
                let definition = next.car().get::<Definition>();
                let local = definition.and_then(|it| it.target().get::<ir::Local>());
                let mut expr = self.entry(next.car())?;
                if body.is_top_level()
                    && !body.entries().is_nil()
                    && let Some(item) = definition.map(Definition::item).or(next.car().get())
                {
                    expr = revisable(gc, expr, item);
                }
                let finished = Value::cons(gc, local, expr);
                body.set_entries(gc, Value::cons(gc, finished, body.entries()));
            }
        }
    }

    fn scan_item(&mut self, body: Body<'gc>, item: Item<'gc>) -> Result<'gc, ()> {
        let gc = self.gc;
        let scope = match body.is_top_level() {
            true => item.scope().in_module(gc, self.host.current_module()),
            false => item.scope(),
        };
        let (shape, form) = self.classify(item.form(), scope)?;
        body.set_ends_in_expression(gc, false);
        // The second pass enters the form again, and it counts as one level only.
        let site = Site { depth: item.depth(), ..self.site };
        match shape {
            Shape::Later(item) => body.set_pending(gc, Value::cons(gc, item, body.pending())),
            Shape::Builtin(Builtin::Begin) => {
                let parts = proper_list(form).ok_or_else(|| self.malformed(form, "FORM ..."))?;
                self.splice(body, &parts[1..], scope);
            }
            Shape::Builtin(builtin @ (Builtin::LetSyntax | Builtin::LetrecSyntax)) => {
                let (forms, inner) = self.local_syntax(builtin, form, scope)?;
                self.splice(body, &forms, inner);
            }
            Shape::Builtin(Builtin::DefineValues) => {
                self.splice(body, &self.define_values(form)?, scope);
            }
            Shape::Builtin(Builtin::EvalWhen) if body.is_top_level() => {
                self.top_level_eval_when(body, form, scope)?;
            }
            Shape::Builtin(builtin @ (Builtin::Define | Builtin::DefineStar)) => {
                let formals =
                    if builtin == Builtin::Define { Formals::Plain } else { Formals::Extended };
                let target = self.declare_variable(body, self.defined_name(form)?);
                let item = Item::new(gc, form, scope, site);
                self.add_entry(body, Definition::new(gc, item, formals, target).into())?;
            }
            Shape::Builtin(builtin) if builtin.defines_macro() => {
                let name = self.defined_keyword(builtin, form)?;
                let destination = self.declare_keyword(body, name);
                self.define_keyword(builtin, form, name, destination, scope)?;
                if body.is_top_level() {
                    body.set_entries(gc, Value::cons(gc, self.unspecified(), body.entries()));
                }
            }
            _ => {
                body.set_ends_in_expression(gc, true);
                self.add_entry(body, Item::new(gc, form, scope, site).into())?;
            }
        }
        Ok(())
    }

    fn declare_variable(&mut self, body: Body<'gc>, name: Id<'gc>) -> Value<'gc> {
        if body.is_top_level() {
            return self.declare_global_variable(body, name).into();
        }
        body.set_names(self.gc, Value::cons(self.gc, name, body.names()));
        body.whole().scope().bind_variable(self.gc, name).local().into()
    }

    fn declare_keyword(&mut self, body: Body<'gc>, name: Id<'gc>) -> Destination<'gc> {
        if body.is_top_level() {
            return self.declare_global(body, name).into();
        }
        let keyword = LocalMacro::new(self.gc, None);
        body.set_names(self.gc, Value::cons(self.gc, name, body.names()));
        body.whole().scope().bind(self.gc, name, keyword);
        keyword.into()
    }

    fn add_entry(&mut self, body: Body<'gc>, mut entry: Value<'gc>) -> Result<'gc, ()> {
        if body.eager_until().is_some() {
            let (expr, value) = (self.entry(entry)?, Hole::empty(self.gc));
            self.evaluate(expr, value);
            entry = value.into();
        }
        body.set_entries(self.gc, Value::cons(self.gc, entry, body.entries()));
        Ok(())
    }

    /// The IR of an entry. For a local definition, that is its value.
    fn entry(&mut self, entry: Value<'gc>) -> Result<'gc, Expr<'gc>> {
        let Some(definition) = entry.get::<Definition>() else {
            return match entry.get() {
                Some(item) => self.item(item),
                None => entry.expect(self.gc),
            };
        };
        let item = definition.item();
        self.site = item.site();
        let (formals, form, scope) = (definition.formals(), item.form(), item.scope());
        let value = self.nested(|this| this.defined_value(formals, form, scope))?;
        Ok(definition.target().get().map_or(value, |global: Global| {
            ir::GlobalDefine::new(self.gc, item.origin(), global.module(), global.name(), value)
                .into()
        }))
    }

    /// Ends the first pass, and makes its entries the input of the second.
    fn close(&mut self, body: Body<'gc>) -> Result<'gc, ()> {
        let (gc, whole) = (self.gc, body.whole());
        self.site = whole.site();
        if !body.is_top_level() && !body.ends_in_expression() {
            return Err(self.error("body should end with an expression", whole.form()));
        }
        let names: Forms = body.names().items().collect();
        self.check_distinct(&names, "invalid or duplicate identifier in definition", whole.form())?;
        whole.scope().set_outside(gc, None);
        let in_order =
            body.entries().items().fold(Value::NIL, |rest, it| Value::cons(gc, it, rest));
        body.set_pending(gc, in_order);
        body.set_entries(gc, Value::NIL);
        Ok(())
    }

    /// A `letrec*` of all as far as the last local definition, around the rest.
    fn assemble(&self, body: Body<'gc>) -> Expr<'gc> {
        let (mut locals, mut exprs) = (Locals::new(), Exprs::new());
        for entry in body.entries().items().filter_map(Value::as_pair) {
            let unused = || (!locals.is_empty()).then(|| self.temporary());
            locals.extend(entry.car().get().or_else(unused));
            exprs.extend(entry.cdr().get());
        }
        locals.reverse();
        exprs.reverse();
        let (values, tail) = exprs.split_at(locals.len());
        self.bind_recursively(&locals, values, self.in_order(tail))
    }
}
