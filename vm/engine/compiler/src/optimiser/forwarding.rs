//! The code of a procedure that has to be [revised](crate::revision).

use sleight_datum::{Result, Symbol, Value, Vector};
use sleight_expander::ir::{Clause, Constant, Local};
use sleight_objects::CoreProcedure;

use super::Optimiser;
use super::tree::{Home, Node, OptimisedClause, Step};
use crate::analysis::Usage;
use crate::revision::any_unbound_name;

impl<'a, 'gc> Optimiser<'a, 'gc> {
    /// `(lambda arguments (call-revised itself uses arguments))`
    pub(super) fn forwarding_clause(
        &mut self,
        uses: usize,
    ) -> Result<'gc, OptimisedClause<'a, 'gc>> {
        let gc = self.vm.gc;
        // More of the names that it calls may yet become macros.
        self.dependencies.insert(any_unbound_name());
        let rest = Local::new(gc, Symbol::intern(gc, "arguments"));
        let (none, nothing) = (Vector::new::<Value>(gc, &[]), Constant::new(gc, Value::FALSE));
        let source = Clause::new(gc, none, none, Some(rest), None, false, nothing.into());

        let (itself, list) = (self.new_var(Home::Itself, Usage::default()), self.declare_var(rest));
        let callee = self.constant(CoreProcedure::CallRevised.value(self.vm)?);
        let body = self.block(|this, steps| {
            steps.push(Step::Admit(list, None));
            let arguments = [this.get(itself), this.constant(uses), this.get(list)];
            let (arguments, origin) = (this.slice(&arguments), this.template.lambda().origin());
            Ok(this.node(Node::Call { callee, arguments, keeps_frame: false, origin }))
        })?;
        Ok(OptimisedClause { source, parameters: self.slice(&[list]), body })
    }
}
