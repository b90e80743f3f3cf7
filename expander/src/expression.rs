//! From a form in expression context to IR.

use sleight_datum::{Result, Value};

use crate::builtin::Builtin;
use crate::classify::Shape;
use crate::emit::Exprs;
use crate::identifier::Id;
use crate::ir::{self, Expr};
use crate::limits::WORK_PER_FORM;
use crate::machine::Expander;
use crate::rewrite::strip;
use crate::scope::{Meaning, Scope, Variable, associated};
use crate::syntax::{Elements, peel, uncons};
use crate::task::Item;

impl<'gc> Expander<'_, 'gc> {
    pub(crate) fn expr(&mut self, form: Value<'gc>, scope: Scope<'gc>) -> Result<'gc, Expr<'gc>> {
        // The two commonest forms need no level of their own.
        if let Some(id) = Id::of(form)
            && let Meaning::Variable(variable) = scope.resolve(id)
        {
            let outside = self.site.origin;
            self.work += WORK_PER_FORM;
            self.site.enter_form(form);
            let reference = self.read_variable(variable, form, scope);
            self.site.origin = outside;
            return reference;
        }
        let datum = peel(form);
        if !datum.0.is_reference() && !datum.is_nil() {
            self.work += WORK_PER_FORM;
            return Ok(self.constant(datum));
        }
        self.any_expr(form, scope)
    }

    #[inline(never)]
    fn any_expr(&mut self, form: Value<'gc>, scope: Scope<'gc>) -> Result<'gc, Expr<'gc>> {
        if uncons(form).is_some() && self.must_postpone() {
            return Ok(self.postpone(Item::new(self.gc, form, scope, self.site)));
        }
        self.nested(|this| {
            let (shape, form) = this.classify(form, scope)?;
            this.shaped(shape, form, scope)
        })
    }

    pub(crate) fn item(&mut self, item: Item<'gc>) -> Result<'gc, Expr<'gc>> {
        self.site = item.site();
        self.expr(item.form(), item.scope())
    }

    #[inline]
    pub(crate) fn exprs(
        &mut self,
        forms: &[Value<'gc>],
        scope: Scope<'gc>,
    ) -> Result<'gc, Exprs<'gc>> {
        let mut exprs = Exprs::new();
        for &form in forms {
            exprs.push(self.expr(form, scope)?);
        }
        Ok(exprs)
    }

    /// Expressions in order, with no definitions among them.
    pub(crate) fn sequence(
        &mut self,
        forms: &[Value<'gc>],
        scope: Scope<'gc>,
    ) -> Result<'gc, Expr<'gc>> {
        if let [form] = *forms {
            return self.expr(form, scope);
        }
        let exprs = self.exprs(forms, scope)?;
        Ok(self.in_order(&exprs))
    }

    #[inline]
    pub(crate) fn shaped(
        &mut self,
        shape: Shape<'gc>,
        form: Value<'gc>,
        scope: Scope<'gc>,
    ) -> Result<'gc, Expr<'gc>> {
        match shape {
            Shape::Datum if peel(form).is_nil() => {
                Err(self.error("unexpected syntax: an empty list must be quoted", form))
            }
            Shape::Datum => Ok(self.constant(strip(self.gc, form))),
            Shape::Reference(meaning) => self.reference(meaning, form, scope),
            Shape::Call(operator) => self.application(operator, form, scope),
            Shape::Builtin(builtin) => self.builtin_form(builtin, form, scope),
            Shape::RunTimeMacro(keyword) => self.run_time_macro(keyword, form, scope),
            Shape::Later(item) => Ok(self.postpone(item)),
        }
    }

    #[inline]
    pub(crate) fn reference(
        &mut self,
        meaning: Meaning<'gc>,
        form: Value<'gc>,
        scope: Scope<'gc>,
    ) -> Result<'gc, Expr<'gc>> {
        match meaning {
            Meaning::Variable(variable) => self.read_variable(variable, form, scope),
            Meaning::Global(module, name) => {
                Ok(ir::GlobalRef::new(self.gc, self.site.origin, module, name).into())
            }
            Meaning::PatternVariable(_) => {
                Err(self.error("reference to pattern variable outside syntax form", form))
            }
            Meaning::LocalMacro(local) => Ok(self.constant(local.definition())),
        }
    }

    #[inline]
    pub(crate) fn read_variable(
        &mut self,
        variable: Variable<'gc>,
        form: Value<'gc>,
        scope: Scope<'gc>,
    ) -> Result<'gc, Expr<'gc>> {
        if variable.unit() != scope.unit() {
            return Ok(self.call(self.accessor(variable, form, scope)?, &[]));
        }
        Ok(match variable.omission().get() {
            Some(omission) => self.read_omissible(variable, omission),
            None => self.local(variable.local()),
        })
    }

    /// The procedure that reaches a variable of code that is running already.
    pub(crate) fn accessor(
        &self,
        variable: Variable<'gc>,
        form: Value<'gc>,
        scope: Scope<'gc>,
    ) -> Result<'gc, Expr<'gc>> {
        let message = "identifier out of context: its variable does not exist when this code runs";
        self.find_accessor(variable, scope).ok_or_else(|| self.error(message, form))
    }

    pub(crate) fn find_accessor(
        &self,
        variable: Variable<'gc>,
        scope: Scope<'gc>,
    ) -> Option<Expr<'gc>> {
        let accessor = associated(scope.unit().accessors(), variable.local())?;
        Some(accessor.get().map_or_else(|| self.constant(accessor), |holder| self.local(holder)))
    }

    fn application(
        &mut self,
        meaning: Option<Meaning<'gc>>,
        form: Value<'gc>,
        scope: Scope<'gc>,
    ) -> Result<'gc, Expr<'gc>> {
        let mut elements = Elements::of(form);
        let head = elements.next().unwrap_or(form);
        let operator = match meaning {
            Some(meaning) => {
                let site = self.site;
                self.site.enter_form(head);
                let operator = self.reference(meaning, head, scope)?;
                self.site = site;
                operator
            }
            None => self.expr(head, scope)?,
        };
        let mut operands = Exprs::new();
        for operand in elements.by_ref() {
            operands.push(self.expr(operand, scope)?);
        }
        if !elements.is_proper() {
            return Err(self.error("a call must be a proper list", form));
        }
        Ok(self.call(operator, &operands))
    }

    fn builtin_form(
        &mut self,
        builtin: Builtin,
        form: Value<'gc>,
        scope: Scope<'gc>,
    ) -> Result<'gc, Expr<'gc>> {
        use crate::forms::Formals::{Extended, Plain};
        use Builtin::*;
        match builtin {
            Quote => self.quote(form),
            Quasiquote => self.quasiquote(form, scope),
            If => self.if_form(form, scope),
            Set => self.assignment(form, scope),
            Begin => self.begin(form, scope),
            EvalWhen => self.eval_when(form, scope),
            Lambda | GreekLambda => self.lambda(Plain, form, scope),
            LambdaStar => self.lambda(Extended, form, scope),
            CaseLambda => self.case_lambda(Plain, form, scope),
            CaseLambdaStar => self.case_lambda(Extended, form, scope),
            Let => self.let_form(form, scope),
            LetStar => self.let_star(form, scope),
            Letrec | LetrecStar => self.letrec(form, scope),
            Do => self.do_loop(form, scope),
            Cond => self.cond(form, scope),
            Case => self.case(form, scope),
            And => self.and(form, scope),
            Or => self.or(form, scope),
            When => self.when(true, form, scope),
            Unless => self.when(false, form, scope),
            LetSyntax | LetrecSyntax => {
                let (body, inner) = self.local_syntax(builtin, form, scope)?;
                self.sequence(&body, inner)
            }
            SyntaxParameterize => self.syntax_parameterize(form, scope),
            SyntaxRules => self.syntax_rules(form, scope),
            SyntaxCase => self.syntax_case(form, scope),
            Syntax => self.syntax(false, form, scope),
            Quasisyntax => self.syntax(true, form, scope),
            QuoteSyntax => self.quote_syntax(form, scope),
            WithSyntax => self.with_syntax(form, scope),
            WithEllipsis => self.with_ellipsis(form, scope),
            SyntaxError => Err(self.syntax_error(form, Value::FALSE)),
            TheEnvironment => self.the_environment(form, scope),
            IsBound => self.is_bound(form, scope),
            Define
            | DefineStar
            | DefineValues
            | DefineSyntax
            | DefineSyntaxRule
            | DefineSyntaxParameter
            | DefineMacro
            | Defmacro => {
                let message =
                    "definition in expression context, where definitions are not allowed,";
                Err(self.error(message, form))
            }
            PublicReference | PrivateReference | Else | Arrow | Underscore | Ellipsis | Unquote
            | UnquoteSplicing | Unsyntax | UnsyntaxSplicing => {
                let message = format!("bad use of '{}' syntactic keyword", builtin.name());
                Err(self.bad_part(&message, form, Value::FALSE))
            }
        }
    }
}
