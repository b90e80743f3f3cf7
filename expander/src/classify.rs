//! Finding out what a form is, which means using macros until it is something else.

use sleight_datum::{Result, Value};

use crate::Host;
use crate::builtin::Builtin;
use crate::identifier::Id;
use crate::limits::MAX_STEPS;
use crate::machine::Expander;
use crate::macros::{Flavour, Macro};
use crate::origin::Expansion;
use crate::pattern::Rules;
use crate::scope::{LocalMacro, Meaning, Scope, associated};
use crate::syntax::{peel, uncons};
use crate::task::{Item, Transform};

#[derive(Clone, Copy)]
pub(crate) enum Shape<'gc> {
    Datum,
    Reference(Meaning<'gc>),
    /// With the meaning of the operator, if that is an identifier.
    Call(Option<Meaning<'gc>>),
    Builtin(Builtin),
    /// A use of a macro that does its work when the form is evaluated.
    RunTimeMacro(Meaning<'gc>),
    /// Not known until the postponed tasks are done. The item will then hold the form.
    Later(Item<'gc>),
}

/// What an identifier names, as far as macros go.
pub(crate) enum Keyword<'gc> {
    No,
    Of(Macro<'gc>),
    /// A local macro whose transformer has yet to be evaluated.
    Unready,
}

/// A syntax parameter has the meaning that it was given around `scope`.
#[inline]
pub(crate) fn keyword_in<'gc>(
    host: &(impl Host<'gc> + ?Sized),
    meaning: Meaning<'gc>,
    scope: Option<Scope<'gc>>,
) -> Keyword<'gc> {
    let of_local =
        |local: LocalMacro<'gc>| local.definition().map_or(Keyword::Unready, Keyword::Of);
    let keyword = match meaning {
        Meaning::Global(module, name) => {
            host.find_macro(module, name).and_then(Value::get).map_or(Keyword::No, Keyword::Of)
        }
        Meaning::LocalMacro(local) => of_local(local),
        Meaning::Variable(_) | Meaning::PatternVariable(_) => Keyword::No,
    };
    let (&Keyword::Of(definition), Some(scope)) = (&keyword, scope) else { return keyword };
    associated(scope.setting().parameters(), definition)
        .and_then(Value::get)
        .map_or(keyword, of_local)
}

impl<'gc> Expander<'_, 'gc> {
    /// Also returns the form that has the shape, and moves the site to it.
    #[inline]
    pub(crate) fn classify(
        &mut self,
        mut form: Value<'gc>,
        scope: Scope<'gc>,
    ) -> Result<'gc, (Shape<'gc>, Value<'gc>)> {
        // The use of `syntax-rules` that `form` is the output of.
        let mut input = Value::FALSE;
        loop {
            self.site.enter_form(form);
            let head = uncons(form).map(|(head, _)| head);
            let Some(id) = Id::of(head.unwrap_or(form)) else {
                return match head {
                    Some(head) => self.classify_by_operator(head, form, scope),
                    None => Ok((Shape::Datum, form)),
                };
            };
            let meaning = scope.resolve(id);
            let definition = match (self.keyword(meaning, scope), head) {
                (Keyword::No, Some(_)) => return Ok((Shape::Call(Some(meaning)), form)),
                (Keyword::No, None) => return Ok((Shape::Reference(meaning), form)),
                (Keyword::Unready, _) => return Ok((self.await_keyword(form, scope)?, form)),
                (Keyword::Of(definition), None) if definition.is_legacy() => {
                    return Ok((Shape::Reference(meaning), form));
                }
                (Keyword::Of(definition), _) => definition,
            };
            let shape = match (definition.builtin(), definition.flavour()) {
                (Some(_), _) | (_, Flavour::Rules | Flavour::Lisp) if head.is_none() => {
                    return Err(self.error("a macro's name cannot be used as a value", form));
                }
                (Some(Builtin::PublicReference | Builtin::PrivateReference), _) => {
                    let form = self.module_reference(definition, form)?;
                    self.later(form, scope)
                }
                (Some(Builtin::SyntaxError), _) => return Err(self.syntax_error(form, input)),
                (Some(builtin), _) => Shape::Builtin(builtin),
                (_, Flavour::Rules) if self.must_postpone() => self.later(form, scope),
                (_, Flavour::Rules) if let Some(observer) = self.host.observer => {
                    input = form;
                    form = self.use_rules_observed(observer, definition, id, form, scope)?;
                    continue;
                }
                (_, Flavour::Rules) => {
                    let rules: Rules = definition.implementation().expect(self.gc)?;
                    (input, form) = (form, self.use_rules(rules, id, form, scope)?);
                    continue;
                }
                (_, Flavour::Evaluating | Flavour::Answering) => Shape::RunTimeMacro(meaning),
                (_, Flavour::Unknown) => {
                    return Err(self.error("the macro is of a type that cannot be expanded", form));
                }
                _ => Shape::Later(self.use_transformer(definition, id, form, scope)?),
            };
            return Ok((shape, form));
        }
    }

    /// The operator is not an identifier, but `(@ module name)` may still name a macro.
    fn classify_by_operator(
        &mut self,
        operator: Value<'gc>,
        form: Value<'gc>,
        scope: Scope<'gc>,
    ) -> Result<'gc, (Shape<'gc>, Value<'gc>)> {
        let shape = match (self.as_module_reference(operator, scope)?, peel(form).as_pair()) {
            (Some(head), Some(call)) => self.later(Value::cons(self.gc, head, call.cdr()), scope),
            _ => Shape::Call(None),
        };
        Ok((shape, form))
    }

    #[inline]
    pub(crate) fn keyword(&self, meaning: Meaning<'gc>, scope: Scope<'gc>) -> Keyword<'gc> {
        keyword_in(self.host, meaning, Some(scope))
    }

    /// Takes no notice of `syntax-parameterize`.
    #[inline]
    pub(crate) fn keyword_as_defined(&self, meaning: Meaning<'gc>) -> Keyword<'gc> {
        keyword_in(self.host, meaning, None)
    }

    fn later(&self, form: Value<'gc>, scope: Scope<'gc>) -> Shape<'gc> {
        Shape::Later(Item::new(self.gc, form, scope, self.site))
    }

    pub(crate) fn await_keyword(
        &self,
        form: Value<'gc>,
        scope: Scope<'gc>,
    ) -> Result<'gc, Shape<'gc>> {
        if !self.has_postponed() {
            return Err(self.error("a macro is used before its transformer is ready", form));
        }
        Ok(self.later(form, scope))
    }

    /// Counts a macro step, and moves the site into its output.
    #[inline]
    pub(crate) fn take_step(
        &mut self,
        name: Id<'gc>,
        form: Value<'gc>,
    ) -> Result<'gc, Expansion<'gc>> {
        self.steps += 1;
        self.forms_since_poll += 1;
        if self.steps > MAX_STEPS {
            return Err(self.runaway(&format!("expansion did not end in {MAX_STEPS} macro steps")));
        }
        Ok(self.site.enter_macro(self.gc, name.symbol(), form, self.steps as u32))
    }

    /// Schedules the call of a transformer, whose output the item will hold.
    pub(crate) fn use_transformer(
        &mut self,
        definition: Macro<'gc>,
        name: Id<'gc>,
        form: Value<'gc>,
        scope: Scope<'gc>,
    ) -> Result<'gc, Item<'gc>> {
        self.take_step(name, form)?;
        let item = Item::new(self.gc, form, scope, self.site);
        self.schedule(Transform::new(self.gc, item, definition));
        Ok(item)
    }
}
