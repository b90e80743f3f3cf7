//! Telling a tool of each use of a macro. With no observer, nothing here runs.

use std::time::{Duration, Instant};

use sleight_datum::{Result, Value};

use crate::identifier::Id;
use crate::machine::Expander;
use crate::macros::Macro;
use crate::origin::Expansion;
use crate::pattern::{Pattern, Rules};
use crate::scope::Scope;
use crate::syntax::Syntax;
use crate::task::Transform;

/// One use of a macro that is not a built-in form.
pub struct MacroStep<'gc> {
    /// It is the mark on what the step introduced.
    pub expansion: Option<Expansion<'gc>>,
    pub definition: Macro<'gc>,
    pub input: Value<'gc>,
    pub output: Value<'gc>,
    /// The pattern that matched the whole input, as it was written.
    pub pattern: Option<Value<'gc>>,
    /// For `syntax-rules`, which clause that was, from 0.
    pub clause: Option<usize>,
    /// For `syntax-rules`, how long it took. Any other transformer is run by the expander's caller.
    pub time: Option<Duration>,
}

pub trait Observer<'gc> {
    fn observe(&self, step: MacroStep<'gc>);
}

/// The mark of the latest macro use that introduced `form`, if that is such an identifier.
pub fn introducer(form: Value<'_>) -> Option<Expansion<'_>> {
    Id::of(form)?.lineage().find_map(|alias| alias.mark())
}

impl<'gc> Expander<'_, 'gc> {
    #[cold]
    pub(crate) fn use_rules_observed(
        &mut self,
        observer: &dyn Observer<'gc>,
        definition: Macro<'gc>,
        name: Id<'gc>,
        input: Value<'gc>,
        scope: Scope<'gc>,
    ) -> Result<'gc> {
        let (rules, start): (Rules, _) =
            (definition.implementation().expect(self.gc)?, Instant::now());
        let output = self.use_rules(rules, name, input, scope)?;
        let (time, expansion) = (Some(start.elapsed()), self.site.expansion);
        let (clause, pattern) = rules.first_match(self.host, input, scope).unzip();
        let pattern = pattern.map(Pattern::source);
        observer.observe(MacroStep { expansion, definition, input, output, pattern, clause, time });
        Ok(output)
    }

    /// Gives a transformer's `input` room to note the pattern that it matches.
    #[cold]
    pub(crate) fn observed_input(&self, task: Transform<'gc>, input: Syntax<'gc>) -> Syntax<'gc> {
        let note = Value::cons(self.gc, input.note(), false);
        let input = Syntax::new(self.gc, input.datum(), note, input.scope());
        task.item().set_form(self.gc, input.into());
        input
    }

    #[cold]
    pub(crate) fn report_output(
        &self,
        observer: &dyn Observer<'gc>,
        task: Transform<'gc>,
        output: Value<'gc>,
    ) {
        let (input, definition) = (task.item().form(), task.definition());
        let note = input.get().and_then(Syntax::observer_note);
        let pattern = note.and_then(|note| note.cdr().get()).map(Pattern::source);
        let (expansion, clause, time) = (self.site.expansion, None, None);
        observer.observe(MacroStep { expansion, definition, input, output, pattern, clause, time });
    }
}
