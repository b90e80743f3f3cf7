//! `lambda`, `lambda*`, `case-lambda` and `case-lambda*`.

use sleight_datum::{Gc, Keyword, ListBuilder, Result, Str, Symbol, Value, Vector};
use smallvec::SmallVec;

use crate::emit::Locals;
use crate::ir::{self, Clause, Expr, Local, Parameter};
use crate::machine::Expander;
use crate::rewrite::strip;
use crate::scope::Scope;
use crate::support::fixnum_enum;
use crate::syntax::{Elements, Forms, after, peel, proper_list, uncons};

fixnum_enum! {
    /// What a parameter list may hold.
    pub(crate) enum Formals {
        Plain,
        /// Also `#:optional`, `#:key`, `#:allow-other-keys` and `#:rest`.
        Extended,
    }
}

impl Formals {
    fn keyword(self) -> &'static str {
        match self {
            Formals::Plain => "lambda",
            Formals::Extended => "lambda*",
        }
    }

    /// The source of a procedure not written with `lambda`. This stands in for the keyword.
    pub(super) fn source<'gc>(
        self,
        gc: Gc<'gc>,
        formals: Value<'gc>,
        body: Value<'gc>,
    ) -> Value<'gc> {
        Value::list_onto(gc, &[self.into(), formals], body)
    }
}

/// The module that `lambda` was written in, or `#f` if the expander made it up.
pub fn lambda_module(lambda: ir::Lambda<'_>) -> Value<'_> {
    let scope = lambda.source().as_pair().and_then(|source| source.car().get());
    scope.map_or(Value::FALSE, Scope::module)
}

/// A form that expands to `lambda`, and the scope in which it does.
pub(crate) fn written_lambda<'gc>(
    expander: &Expander<'_, 'gc>,
    lambda: ir::Lambda<'gc>,
) -> Option<(Value<'gc>, Scope<'gc>)> {
    let (scope, mut form) = uncons(lambda.source())?;
    if let Some((head, rest)) = uncons(form)
        && let Some(formals) = head.get::<Formals>()
    {
        form = Value::cons(expander.gc, expander.core_name(formals.keyword()), rest);
    }
    Some((form, scope.get()?))
}

/// What `procedure-source` gives for `lambda`.
pub fn lambda_source<'gc>(gc: Gc<'gc>, lambda: ir::Lambda<'gc>) -> Value<'gc> {
    let source = lambda.source().as_pair().map_or(Value::FALSE, |source| strip(gc, source.cdr()));
    match uncons(source).and_then(|(head, rest)| Some((head.get::<Formals>()?, rest))) {
        Some((formals, rest)) => Value::cons(gc, Symbol::intern(gc, formals.keyword()), rest),
        None => source,
    }
}

/// The parts of an extended parameter list, in the order they must come.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Section {
    Required,
    Optional,
    Key,
    AllowOtherKeys,
    Rest,
}

/// A parameter list, sorted but not yet checked in detail.
#[derive(Default)]
struct Signature<'gc> {
    required: Forms<'gc>,
    optional: Vec<Value<'gc>>,
    keyed: Option<Vec<Value<'gc>>>,
    allows_other_keys: bool,
    rest: Option<Value<'gc>>,
}

const BAD_FORMALS: &str = "invalid argument list";

impl<'gc> Expander<'_, 'gc> {
    pub(crate) fn lambda(
        &mut self,
        kind: Formals,
        form: Value<'gc>,
        scope: Scope<'gc>,
    ) -> Result<'gc, Expr<'gc>> {
        let parts = self.at_least(3, form, "FORMALS BODY ...")?;
        self.one_clause_procedure(kind, parts[1], &parts[2..], form, form, scope)
    }

    /// The procedure of `(define (head . formals) body ...)`, where `head` may be such a list too.
    pub(super) fn defined_procedure(
        &mut self,
        kind: Formals,
        form: Value<'gc>,
        scope: Scope<'gc>,
    ) -> Result<'gc, Expr<'gc>> {
        let gc = self.gc;
        let parts = self.at_least(3, form, "(NAME . FORMALS) BODY ...")?;
        let (mut head, mut formals) = uncons(parts[1]).unwrap_or((Value::FALSE, Value::NIL));
        let (mut body, mut curried) = (after(form, 2), None);
        while let Some(outer) = uncons(head) {
            let inner = Value::list_onto(gc, &[self.core_name(kind.keyword()), formals], body);
            (body, curried) = (Value::list(gc, &[inner]), Some(inner));
            (head, formals) = outer;
        }
        let forms = if curried.is_some() { curried.as_slice() } else { &parts[2..] };
        self.one_clause_procedure(kind, formals, forms, kind.source(gc, formals, body), form, scope)
    }

    fn one_clause_procedure(
        &mut self,
        kind: Formals,
        formals: Value<'gc>,
        body: &[Value<'gc>],
        source: Value<'gc>,
        form: Value<'gc>,
        scope: Scope<'gc>,
    ) -> Result<'gc, Expr<'gc>> {
        let mut properties = ListBuilder::new(self.gc);
        let body = self.take_properties(body, 1, &mut properties);
        let clause = self.clause(kind, formals, body, form, scope)?;
        Ok(self.procedure(&[clause], properties.finish(), Some((source, scope))))
    }

    pub(crate) fn case_lambda(
        &mut self,
        kind: Formals,
        form: Value<'gc>,
        scope: Scope<'gc>,
    ) -> Result<'gc, Expr<'gc>> {
        let parts = self.at_least(1, form, "(FORMALS BODY ...) ...")?;
        let (mut clauses, mut properties) = (SmallVec::<[_; 4]>::new(), ListBuilder::new(self.gc));
        for &clause in self.take_properties(&parts[1..], 0, &mut properties) {
            let Some(parts) = proper_list(clause).filter(|parts| parts.len() >= 2) else {
                return Err(self.bad_part("bad clause: expected (FORMALS BODY ...)", form, clause));
            };
            let body = self.take_properties(&parts[1..], 1, &mut properties);
            clauses.push(self.clause(kind, parts[0], body, form, scope)?);
        }
        Ok(self.procedure(&clauses, properties.finish(), Some((form, scope))))
    }

    /// Moves docstrings and `#((key . value) ...)` from the front of `forms`, of which at least
    /// `keep` are left.
    #[inline]
    fn take_properties<'forms>(
        &self,
        mut forms: &'forms [Value<'gc>],
        keep: usize,
        properties: &mut ListBuilder<'gc>,
    ) -> &'forms [Value<'gc>] {
        let gc = self.gc;
        while forms.len() > keep {
            let first = peel(forms[0]);
            match first.get::<Vector>() {
                Some(entries) if entries.iter().all(|entry| uncons(entry).is_some()) => {
                    properties.extend(entries.iter().map(|entry| strip(gc, entry)));
                }
                None if first.is::<Str>() => {
                    properties.push(Value::cons(gc, Symbol::intern(gc, "documentation"), first));
                }
                _ => break,
            }
            forms = &forms[1..];
        }
        forms
    }

    fn clause(
        &mut self,
        kind: Formals,
        formals: Value<'gc>,
        body: &[Value<'gc>],
        form: Value<'gc>,
        scope: Scope<'gc>,
    ) -> Result<'gc, Clause<'gc>> {
        let gc = self.gc;
        let mut signature = Signature::default();
        self.parse_formals(kind, formals, form, &mut signature)?;
        let mut scope = scope.child(gc);
        let mut required = Locals::new();
        for &name in &signature.required {
            required.push(self.plain_parameter(name, form, scope)?);
        }
        let optional = self.parameters(&signature.optional, false, form, &mut scope)?;
        let rest =
            signature.rest.map(|name| self.plain_parameter(name, form, scope)).transpose()?;
        let keyed = (signature.keyed.as_deref())
            .map(|keyed| self.parameters(keyed, true, form, &mut scope))
            .transpose()?;

        let names = &mut signature.required;
        let omissible = signature.optional.iter().chain(signature.keyed.iter().flatten());
        names.extend(omissible.map(|&spec| uncons(spec).map_or(spec, |(name, _)| name)));
        names.extend(signature.rest);
        self.check_distinct(names, "duplicate identifier in argument list", form)?;

        let (required, body) = (Vector::new(gc, &required), self.body(body, form, scope)?);
        Ok(Clause::new(gc, required, optional, rest, keyed, signature.allows_other_keys, body))
    }

    #[inline]
    fn parse_formals(
        &self,
        kind: Formals,
        formals: Value<'gc>,
        form: Value<'gc>,
        signature: &mut Signature<'gc>,
    ) -> Result<'gc, ()> {
        let (mut elements, mut section) = (Elements::of(formals), Section::Required);
        for element in elements.by_ref() {
            let marker = peel(element).get::<Keyword>().filter(|_| kind == Formals::Extended);
            match (marker.map(|marker| marker.symbol().name()), section) {
                (None, Section::Required) => signature.required.push(element),
                (None, Section::Optional) => signature.optional.push(element),
                (None, Section::Key) => signature.keyed.get_or_insert_default().push(element),
                (None, Section::Rest) if signature.rest.is_none() => signature.rest = Some(element),
                (Some("optional"), Section::Required) => section = Section::Optional,
                (Some("key"), Section::Required | Section::Optional) => {
                    (section, signature.keyed) = (Section::Key, Some(Vec::new()));
                }
                (Some("allow-other-keys"), Section::Key) => {
                    (section, signature.allows_other_keys) = (Section::AllowOtherKeys, true);
                }
                (Some("rest"), _) if section < Section::Rest => section = Section::Rest,
                _ => return Err(self.bad_part(BAD_FORMALS, form, element)),
            }
        }
        match (section == Section::Rest, elements.is_proper()) {
            (false, true) => {}
            (false, false) => signature.rest = Some(elements.rest),
            (true, true) if signature.rest.is_some() => {}
            (true, _) => return Err(self.bad_part(BAD_FORMALS, form, formals)),
        }
        Ok(())
    }

    #[inline]
    fn plain_parameter(
        &self,
        name: Value<'gc>,
        form: Value<'gc>,
        scope: Scope<'gc>,
    ) -> Result<'gc, Local<'gc>> {
        Ok(scope.bind_variable(self.gc, self.identifier(name, form)?).local())
    }

    /// Each default sees only the parameters before it, so `scope` moves inwards at each.
    #[inline]
    fn parameters(
        &mut self,
        specs: &[Value<'gc>],
        is_keyed: bool,
        form: Value<'gc>,
        scope: &mut Scope<'gc>,
    ) -> Result<'gc, Vector<'gc>> {
        let gc = self.gc;
        let mut parameters = SmallVec::<[Parameter; 4]>::new();
        for &spec in specs {
            let (name, default, keyword) = match proper_list(spec).as_deref() {
                None => (spec, None, None),
                Some(&[name, default]) => (name, Some(default), None),
                Some(&[name, default, keyword]) if is_keyed && peel(keyword).is::<Keyword>() => {
                    (name, Some(default), peel(keyword).get())
                }
                _ => return Err(self.bad_part(BAD_FORMALS, form, spec)),
            };
            let id = self.identifier(name, form)?;
            let default = default.map(|default| self.expr(default, *scope)).transpose()?;
            *scope = scope.child(gc);
            let variable = scope.bind_variable(gc, id);
            let default = default.unwrap_or_else(|| self.make_omissible(variable));
            let keyword = is_keyed.then(|| keyword.unwrap_or_else(|| id.symbol().keyword(gc)));
            parameters.push(Parameter::new(gc, variable.local(), keyword, default));
        }
        Ok(Vector::new(gc, &parameters))
    }
}
