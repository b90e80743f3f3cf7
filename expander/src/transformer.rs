//! The way into and out of a transformer that is written in Scheme.
//!
//! The input is wrapped once, and `syntax-case` wraps each piece that it takes out. So on the way
//! back a wrapper means "from the use, leave it alone", and only the pairs that the transformer
//! built are walked, to mark the identifiers that came from its templates. A wrapper that has the
//! scope of some other use was saved from there, and what it holds is relocated.

use sleight_datum::{Error, Gc, Result, Symbol, Value};

use crate::context::{adopt_into_form, relocate};
use crate::identifier::Id;
use crate::limits::WORK_PER_ELEMENT;
use crate::machine::Expander;
use crate::macros::Flavour;
use crate::origin::{Expansion, locate};
use crate::positions::note_source;
use crate::rewrite::{Rewriter, TooLarge, Visit, strip_and_count};
use crate::scope::Scope;
use crate::syntax::{Elements, Syntax, after, peel, span_of};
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
                if span_of(item.form()).is_some() {
                    let written = Elements::of(after(item.form(), 1));
                    for (operand, datum) in written.zip(operands.items()) {
                        note_source(self.host, operand, datum);
                    }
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
            Flavour::Lisp | Flavour::Memoizing => {
                let form = adopt_into_form(self.host, output, item.form(), item.scope());
                form.map_err(|_| self.too_deep())?
            }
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
        let mut rewriter = Rewriter::new(gc, |part: Value<'gc>| {
            let Some(syntax) = part.get::<Syntax>() else {
                raw_symbol = raw_symbol.or(part.get::<Symbol>());
                return Visit::Replace(part.get().map_or(part, |id| marked(gc, id, mark).into()));
            };
            let form = match syntax.scope() {
                Some(home) if home == scope => {
                    Ok(if syntax.note().is_true() { part } else { syntax.datum() })
                }
                Some(home) => relocate(gc, part, home, scope),
                None if syntax.note().is::<Id>() => Ok(syntax.datum()),
                None => mark_converted(gc, part, mark, scope),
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

/// `id` with `mark`, if it is from a template and has none yet.
#[inline(always)]
fn marked<'gc>(gc: Gc<'gc>, id: Id<'gc>, mark: Option<Expansion<'gc>>) -> Id<'gc> {
    match id.alias() {
        Some(alias) if !alias.cause().is_true() => alias.parent().renamed(gc, mark, alias.scope()),
        _ => id,
    }
}

/// Marks what `datum->syntax` or `read-syntax` made, for a use in `scope`. A symbol there has no
/// context. It refers to the top level, and its two aliases tell it from any that a template has.
fn mark_converted<'gc>(
    gc: Gc<'gc>,
    form: Value<'gc>,
    mark: Option<Expansion<'gc>>,
    scope: Scope<'gc>,
) -> std::result::Result<Value<'gc>, TooLarge> {
    let mut top = None;
    let visit = |part: Value<'gc>| match (part.get::<Syntax>(), part.get::<Id>()) {
        (Some(syntax), _) => match syntax.scope() {
            None => Visit::Within(syntax),
            Some(home) if home == scope => Visit::Replace(part),
            Some(home) => Visit::Replace(relocate(gc, part, home, scope).unwrap_or(part)),
        },
        (_, Some(id)) if id.alias().is_some() => Visit::Replace(marked(gc, id, mark).into()),
        (_, Some(id)) => {
            let top = *top.get_or_insert_with(|| Scope::top(gc, scope.module()));
            Visit::Replace(id.renamed(gc, None, top).renamed(gc, mark, top).into())
        }
        (None, None) => Visit::Replace(part),
    };
    Rewriter::new(gc, visit).rewrite(form)
}
