//! Expanding code a second time, because a name that it calls has become a macro.
//!
//! Guile 1.8 looked for a macro when it first evaluated a form, so programs for it may use one of
//! the older flavours above its definition. Such a use has been expanded as a call. Nothing marks
//! it, and no other call pays for it: a procedure has its source anyway, and is *revised* from that
//! if it is found to call a macro when it is about to be compiled.

use sleight_datum::{Gc, Result, Value, Vector, heap_struct};

use crate::emit::Locals;
use crate::forms::written_lambda;
use crate::ir::{self, Expr};
use crate::machine::Expander;
use crate::macros::Macro;
use crate::task::{Item, give_name};
use crate::{Host, kind};

heap_struct! {
    /// What to expand, to get a procedure from accessors to the revised `lambda`.
    pub struct Revision(kind::REVISION, "revision") {
        lambda: ir::Lambda<'gc>,
        /// The [`ir::Local`]s from outside that it mentions, one for each accessor.
        free: Vector<'gc>,
    }
}

/// How many of the calls in `expr` are of a top-level name that holds one of the older macros.
pub fn count_missed_macro_uses<'gc>(host: &dyn Host<'gc>, expr: Expr<'gc>) -> usize {
    let is_missed = |expr: &Expr<'gc>| {
        let Expr::Call(call) = expr else { return false };
        let Expr::GlobalRef(operator) = call.operator() else { return false };
        let value = host.find_macro(operator.module(), operator.name());
        value.and_then(Value::get).is_some_and(Macro::is_legacy)
    };
    expr.descendants().filter(is_missed).count()
}

/// What to expand in place of `expr`, if that is a part of a top-level form which was expanded
/// before the parts above it had run.
pub fn top_level_source(expr: Expr<'_>) -> Option<Value<'_>> {
    let Expr::Sequence(sequence) = expr else { return None };
    Some(sequence.source()).filter(|source| source.is_true())
}

/// `expr`, which is the IR of the top-level `item`, with the means to revise it.
pub(crate) fn revisable<'gc>(gc: Gc<'gc>, expr: Expr<'gc>, item: Item<'gc>) -> Expr<'gc> {
    ir::Sequence::from_parts(gc, Vector::new(gc, &[expr]), item.into()).into()
}

impl<'gc> Expander<'_, 'gc> {
    pub(crate) fn revise_top_level(&mut self, item: Item<'gc>) -> Result<'gc, Expr<'gc>> {
        self.site = item.site();
        self.top_level_in(item.form(), item.scope().child(self.gc))
    }

    pub(crate) fn revise_procedure(&mut self, revision: Revision<'gc>) -> Result<'gc, Expr<'gc>> {
        let (gc, old) = (self.gc, revision.lambda());
        let Some((form, scope)) = written_lambda(self, old) else {
            return Err(self.error("the procedure has no source", Value::FALSE));
        };
        self.site.origin = old.origin();
        // Those that `local-eval` supplied are still good, unlike those of an earlier revision.
        let is_constant =
            |entry: &Value| entry.as_pair().is_some_and(|it| !it.cdr().is::<ir::Local>());
        let inherited = scope.unit().accessors().items().filter(is_constant);
        let parameters: Locals = revision.free().iter().map(|_| self.temporary()).collect();
        let own = revision.free().iter().zip(&parameters).map(|(it, &by)| Value::cons(gc, it, by));
        let accessors = inherited.chain(own).fold(Value::NIL, |rest, it| Value::cons(gc, it, rest));

        let mut new = self.expr(form, scope.in_new_unit(gc, accessors))?;
        if let Some(name) = old.name() {
            new = give_name(gc, new, name);
        }
        // Without a source, it is not revised in its turn.
        if let Expr::Lambda(lambda) = new {
            lambda.set_source(gc, Value::FALSE);
        }
        Ok(self.plain_procedure(&parameters, None, new))
    }
}
