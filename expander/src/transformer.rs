//! The way into and out of a transformer that is written in Scheme.
//!
//! The input is wrapped once, and `syntax-case` wraps each piece that it takes out. So on the way
//! back a wrapper means "from the use, leave it alone", and only the pairs that the transformer
//! built are walked, to mark the identifiers that came from its templates.

use sleight_datum::{Error, Gc, Result, Symbol, Value};

use crate::identifier::Id;
use crate::limits::WORK_PER_ELEMENT;
use crate::machine::Expander;
use crate::macros::Flavour;
use crate::origin::{Expansion, locate};
use crate::rewrite::{Rewriter, TooLarge, Visit, strip_and_count};
use crate::scope::Scope;
use crate::syntax::{Syntax, after, peel};
use crate::task::Transform;

impl<'gc> Expander<'_, 'gc> {
    /// The procedure to call, and its arguments.
    pub(crate) fn transformer_call(
        &mut self,
        task: Transform<'gc>,
    ) -> Result<'gc, (Value<'gc>, Value<'gc>)> {
        let (gc, item, definition) = (self.gc, task.item(), task.definition());
        self.site = item.site();
        let arguments = match definition.flavour() {
            Flavour::Lisp => {
                let operands = self.as_data(after(item.form(), 1))?;
                if !operands.measure().is_some_and(|(_, tail)| tail.is_nil()) {
                    let error = Error::wrong_type(gc, "list of operands", operands);
                    return Err(error.at(gc, locate(item.origin())));
                }
                operands
            }
            Flavour::Memoizing => {
                let environment = item.scope().in_new_unit(gc, Value::NIL);
                Value::list(gc, &[self.as_data(item.form())?, environment.into()])
            }
            _ => {
                let span = locate(item.origin()).into();
                let mut input = Syntax::new(gc, peel(item.form()), span, Some(item.scope()));
                if self.host.observer.is_some() {
                    input = self.observed_input(task, input);
                }
                Value::list(gc, &[input.into()])
            }
        };
        Ok((definition.implementation(), arguments))
    }

    fn as_data(&mut self, form: Value<'gc>) -> Result<'gc> {
        let (datum, count) = strip_and_count(self.gc, form);
        self.charge(count * WORK_PER_ELEMENT)?;
        Ok(datum)
    }

    pub(crate) fn accept_output(
        &mut self,
        task: Transform<'gc>,
        output: Value<'gc>,
    ) -> Result<'gc, ()> {
        let item = task.item();
        self.site = item.site();
        let form = match task.definition().flavour() {
            Flavour::Lisp | Flavour::Memoizing => output,
            _ => self.mark_output(output, item.form(), item.scope())?,
        };
        if let Some(observer) = self.host.observer {
            self.report_output(observer, task, form);
        }
        item.set_form(self.gc, form);
        Ok(())
    }

    fn mark_output(
        &mut self,
        output: Value<'gc>,
        input: Value<'gc>,
        scope: Scope<'gc>,
    ) -> Result<'gc> {
        let (gc, mark) = (self.gc, self.site.expansion);
        let (mut raw_symbol, mut is_too_large) = (None, false);
        let marked = |id: Id<'gc>| match id.alias() {
            Some(alias) if alias.mark().is_none() => {
                alias.parent().renamed(gc, mark, alias.scope())
            }
            _ => id,
        };
        let mut rewriter = Rewriter::new(gc, |part: Value<'gc>| {
            let Some(syntax) = part.get::<Syntax>() else {
                raw_symbol = raw_symbol.or(part.get::<Symbol>());
                return Visit::Replace(part.get().map_or(part, |id| marked(id).into()));
            };
            let form = match syntax.scope() {
                Some(home) if home.module() == scope.module() => {
                    Ok(if syntax.note().is_true() { part } else { syntax.datum() })
                }
                // Input that was saved in another module keeps the meaning it had there.
                Some(home) => introduce(gc, part, mark, home),
                None => map_identifiers(gc, part, marked),
            };
            is_too_large |= form.is_err();
            Visit::Replace(form.unwrap_or(part))
        });
        let (form, count) = (rewriter.rewrite(output), rewriter.count);
        self.charge(count * WORK_PER_ELEMENT)?;
        match (form, raw_symbol) {
            (Ok(form), None) if !is_too_large => Ok(form),
            (Ok(_), Some(symbol)) => {
                Err(self.bad_part("encountered raw symbol in macro output", input, symbol.into()))
            }
            _ => Err(self.runaway("the macro's output is circular or too large")),
        }
    }
}

/// `form` as if it were a template in `scope`.
pub(crate) fn introduce<'gc>(
    gc: Gc<'gc>,
    form: Value<'gc>,
    mark: Option<Expansion<'gc>>,
    scope: Scope<'gc>,
) -> std::result::Result<Value<'gc>, TooLarge> {
    map_identifiers(gc, form, |id| id.renamed(gc, mark, scope))
}

/// Keeps spans, and leaves alone any piece of a transformer's input within `form`.
pub(crate) fn map_identifiers<'gc>(
    gc: Gc<'gc>,
    form: Value<'gc>,
    map: impl Fn(Id<'gc>) -> Id<'gc>,
) -> std::result::Result<Value<'gc>, TooLarge> {
    let visit = |part: Value<'gc>| match part.get::<Syntax>() {
        Some(syntax) if syntax.scope().is_none() || part == form => Visit::Within(syntax),
        _ => Visit::Replace(part.get().map_or(part, |id| map(id).into())),
    };
    Rewriter::new(gc, visit).rewrite(form)
}
