//! What older Guiles could see of variables at run time: environments, and `bound?`.
//!
//! Both are paid for only where they are used. An environment is a [`Scope`] whose unit has an
//! accessor for each variable, so `local-eval` is ordinary expansion in that scope.

use sleight_datum::{Gc, ListBuilder, Result, Symbol, Value, heap_struct};

use crate::emit::Exprs;
use crate::identifier::Id;
use crate::ir::Expr;
use crate::kind;
use crate::machine::Expander;
use crate::rewrite::strip;
use crate::scope::{Meaning, Scope, Variable};
use crate::task::Hole;

heap_struct! {
    /// Of a parameter with no default. It reads as `#f` when omitted, and is just that unless
    /// `bound?` asks. Then its default becomes this object, and every reference tests for it.
    pub(crate) struct Omission(kind::OMISSION, "omitted argument") {
        default: Hole<'gc>,
        /// A list of the holes that refer to the parameter, or `#f` once `bound?` has asked.
        references / set_references: Option<Value<'gc>>,
    }
}

/// An environment of `module` and of variables, each given as a name and an accessor.
pub fn environment_of<'gc>(
    gc: Gc<'gc>,
    module: Value<'gc>,
    variables: impl IntoIterator<Item = (Symbol<'gc>, Value<'gc>)>,
) -> Scope<'gc> {
    let scope = Scope::top(gc, module);
    let entry = |(name, accessor): (Symbol<'gc>, Value<'gc>)| {
        Value::cons(gc, scope.bind_variable(gc, name.into()).local(), accessor)
    };
    let accessors = ListBuilder::collect(gc, variables.into_iter().map(entry));
    scope.in_new_unit(gc, accessors)
}

impl<'gc> Expander<'_, 'gc> {
    pub(crate) fn the_environment(
        &mut self,
        form: Value<'gc>,
        scope: Scope<'gc>,
    ) -> Result<'gc, Expr<'gc>> {
        let ([context] | [_, context]) = *self.at_least(1, form, "[IDENTIFIER]")? else {
            return Err(self.malformed(form, "[IDENTIFIER]"));
        };
        let context = self.identifier(context, form)?;
        self.capture(context.alias().and(Some(context)), form, scope)
    }

    /// The keyword is read each time the form is evaluated, and so may be redefined.
    pub(crate) fn run_time_macro(
        &mut self,
        keyword: Meaning<'gc>,
        form: Value<'gc>,
        scope: Scope<'gc>,
    ) -> Result<'gc, Expr<'gc>> {
        let (datum, environment) = (strip(self.gc, form), self.capture(None, form, scope)?);
        let site = Value::list(self.gc, &[form, datum]);
        let operands = [self.reference(keyword, form, scope)?, self.constant(site), environment];
        Ok(self.call_core("$run-macro", &operands))
    }

    /// Code that makes an environment of all the variables in `scope`, as `context` sees them.
    fn capture(
        &mut self,
        context: Option<Id<'gc>>,
        form: Value<'gc>,
        scope: Scope<'gc>,
    ) -> Result<'gc, Expr<'gc>> {
        let mut entries = Exprs::new();
        for variable in scope.variables() {
            let accessor = match self.find_accessor(variable, scope) {
                Some(accessor) => accessor,
                None if variable.unit() == scope.unit() => {
                    self.new_accessor(variable, form, scope)?
                }
                None => continue,
            };
            entries.push(self.call_core("cons", &[self.constant(variable.local()), accessor]));
        }
        let operands =
            [self.constant(scope), self.call_core("list", &entries), self.constant(context)];
        Ok(self.call_core("$make-environment", &operands))
    }

    fn new_accessor(
        &mut self,
        variable: Variable<'gc>,
        form: Value<'gc>,
        scope: Scope<'gc>,
    ) -> Result<'gc, Expr<'gc>> {
        let (value, read) = (self.temporary(), self.read_variable(variable, form, scope)?);
        let write = self.write_variable(variable, self.local(value), form, scope)?;
        let clauses =
            [self.plain_clause(&[], None, read), self.plain_clause(&[value], None, write)];
        Ok(self.procedure(&clauses, Value::NIL, None))
    }

    /// Returns the parameter's default.
    pub(super) fn make_omissible(&self, parameter: Variable<'gc>) -> Expr<'gc> {
        let default = Hole::around(self.gc, self.constant(false));
        parameter.set_omission(self.gc, Omission::new(self.gc, default, Some(Value::NIL)).into());
        default.into()
    }

    pub(crate) fn read_omissible(
        &self,
        parameter: Variable<'gc>,
        omission: Omission<'gc>,
    ) -> Expr<'gc> {
        let value = self.local(parameter.local());
        let Some(references) = omission.references() else {
            return self.branch(self.is_omitted(parameter, omission), self.constant(false), value);
        };
        let hole = Hole::around(self.gc, value);
        omission.set_references(self.gc, Some(Value::cons(self.gc, hole, references)));
        hole.into()
    }

    fn is_omitted(&self, parameter: Variable<'gc>, omission: Omission<'gc>) -> Expr<'gc> {
        self.call_core("eq?", &[self.local(parameter.local()), self.constant(omission)])
    }

    pub(crate) fn is_bound(
        &mut self,
        form: Value<'gc>,
        scope: Scope<'gc>,
    ) -> Result<'gc, Expr<'gc>> {
        let [_, name] = self.exactly(form, "NAME")?;
        Ok(match scope.resolve(self.identifier(name, form)?) {
            Meaning::Global(module, name) => {
                self.call_core("module-defined?", &[self.constant(module), self.constant(name)])
            }
            Meaning::Variable(variable)
                if variable.unit() == scope.unit()
                    && let Some(omission) = variable.omission().get() =>
            {
                self.reveal_omission(variable, omission);
                self.call_core("not", &[self.is_omitted(variable, omission)])
            }
            _ => self.constant(true),
        })
    }

    fn reveal_omission(&self, parameter: Variable<'gc>, omission: Omission<'gc>) {
        let Some(references) = omission.references() else { return };
        omission.set_references(self.gc, None);
        omission.default().fill(self.gc, self.constant(omission));
        for hole in references.items().filter_map(Value::get::<Hole>) {
            hole.fill(self.gc, self.read_omissible(parameter, omission));
        }
    }
}
