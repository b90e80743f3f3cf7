//! Short ways to make IR at the present site.

use sleight_datum::{Value, Vector};
use smallvec::SmallVec;

use crate::Host;
use crate::identifier::Id;
use crate::ir::{self, Expr, Local};
use crate::machine::Expander;
use crate::scope::Scope;

/// The name of each variable that the expander makes up.
pub(crate) const TEMPORARY: &str = "%t";

pub(crate) type Exprs<'gc> = SmallVec<[Expr<'gc>; 8]>;
pub(crate) type Locals<'gc> = SmallVec<[Local<'gc>; 8]>;

impl<'gc> Expander<'_, 'gc> {
    #[inline]
    pub(crate) fn constant(&self, value: impl Into<Value<'gc>>) -> Expr<'gc> {
        ir::Constant::new(self.gc, value.into()).into()
    }

    pub(crate) fn unspecified(&self) -> Expr<'gc> {
        self.constant(Value::UNSPECIFIED)
    }

    #[inline]
    pub(crate) fn local(&self, local: Local<'gc>) -> Expr<'gc> {
        ir::LocalRef::new(self.gc, self.site.origin, local).into()
    }

    /// A variable that no identifier is bound to.
    pub(crate) fn temporary(&self) -> Local<'gc> {
        Local::new(self.gc, self.host.symbol(TEMPORARY))
    }

    #[inline]
    pub(crate) fn call(&self, operator: Expr<'gc>, operands: &[Expr<'gc>]) -> Expr<'gc> {
        ir::Call::new(self.gc, self.site.origin, operator, Vector::new(self.gc, operands)).into()
    }

    /// A call of a procedure in the core module.
    pub(crate) fn call_core(&self, name: &'static str, operands: &[Expr<'gc>]) -> Expr<'gc> {
        let (module, name) = (self.host.core_module(), self.host.symbol(name));
        self.call(ir::GlobalRef::new(self.gc, self.site.origin, module, name).into(), operands)
    }

    /// An identifier that means what `name` means in the core module, for a form that is
    /// rewritten to others.
    pub(crate) fn core_name(&self, name: &'static str) -> Value<'gc> {
        let core = Scope::top(self.gc, self.host.core_module());
        Id::from(self.host.symbol(name)).renamed(self.gc, None, core).into()
    }

    #[inline]
    pub(crate) fn branch(
        &self,
        test: Expr<'gc>,
        then: Expr<'gc>,
        otherwise: Expr<'gc>,
    ) -> Expr<'gc> {
        ir::If::new(self.gc, test, then, otherwise).into()
    }

    pub(crate) fn in_order(&self, exprs: &[Expr<'gc>]) -> Expr<'gc> {
        match *exprs {
            [] => self.unspecified(),
            [expr] => expr,
            _ => ir::Sequence::new(self.gc, Vector::new(self.gc, exprs)).into(),
        }
    }

    #[inline]
    pub(crate) fn bind(
        &self,
        locals: &[Local<'gc>],
        values: &[Expr<'gc>],
        body: Expr<'gc>,
    ) -> Expr<'gc> {
        if locals.is_empty() {
            return body;
        }
        ir::Let::new(self.gc, Vector::new(self.gc, locals), Vector::new(self.gc, values), body)
            .into()
    }

    pub(crate) fn bind_recursively(
        &self,
        locals: &[Local<'gc>],
        values: &[Expr<'gc>],
        body: Expr<'gc>,
    ) -> Expr<'gc> {
        if locals.is_empty() {
            return body;
        }
        let (locals, values) = (Vector::new(self.gc, locals), Vector::new(self.gc, values));
        ir::Letrec::new(self.gc, locals, values, body).into()
    }

    /// `(or first otherwise)`.
    pub(crate) fn either(&self, first: Expr<'gc>, otherwise: Expr<'gc>) -> Expr<'gc> {
        let value = self.temporary();
        self.bind(&[value], &[first], self.branch(self.local(value), self.local(value), otherwise))
    }

    #[inline]
    pub(crate) fn plain_clause(
        &self,
        required: &[Local<'gc>],
        rest: Option<Local<'gc>>,
        body: Expr<'gc>,
    ) -> ir::Clause<'gc> {
        let (required, optional) =
            (Vector::new(self.gc, required), Vector::new::<Value>(self.gc, &[]));
        ir::Clause::new(self.gc, required, optional, rest, None, false, body)
    }

    #[inline]
    pub(crate) fn procedure(
        &self,
        clauses: &[ir::Clause<'gc>],
        properties: Value<'gc>,
        source: Option<(Value<'gc>, Scope<'gc>)>,
    ) -> Expr<'gc> {
        let (gc, origin) = (self.gc, self.site.origin);
        let clauses = Vector::new(gc, clauses);
        let source = source.map(|(form, scope)| Value::cons(gc, scope, form)).into();
        ir::Lambda::from_parts(gc, origin, None, properties, source, clauses, Value::FALSE).into()
    }

    /// A procedure that has no source.
    pub(crate) fn plain_procedure(
        &self,
        required: &[Local<'gc>],
        rest: Option<Local<'gc>>,
        body: Expr<'gc>,
    ) -> Expr<'gc> {
        self.procedure(&[self.plain_clause(required, rest, body)], Value::NIL, None)
    }
}
