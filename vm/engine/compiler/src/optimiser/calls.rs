//! Choosing how to make each call. The first of these that fits is taken:
//!
//! | The operator | The call becomes |
//! |---|---|
//! | A `lambda`, or a local procedure that is called only here | Its body |
//! | A local procedure that is only called in tail position | A jump |
//! | A built-in that nothing has assigned | An instruction, or a call with no frame |
//! | A small procedure of the library's | Its body |
//! | A small procedure of the program's, even the caller itself | Its body, behind a guard |
//! | A small `lambda` that was passed to something inlined | Its body |
//! | Anything else | A call |

use sleight_datum::{Result, Value};
use sleight_expander::ir::{Call, Clause, Expr, Local, Origin};
use sleight_objects::{
    Applicable, Builtin, BuiltinProcedure, Closure, CoreProcedure, Intrinsic, Procedure, Variable,
};

use super::tree::{Node, Step, Tree};
use super::{Meaning, Optimiser};
use crate::analysis::{Representation, Usage, bare, directly_applied};

/// More arguments than an instruction can count are passed in a list.
const MAX_DIRECT_ARGUMENTS: usize = u16::MAX as usize;

impl<'a, 'gc> Optimiser<'a, 'gc> {
    fn operands(&mut self, call: Call<'gc>) -> Result<'gc, &'a [Tree<'a, 'gc>]> {
        let arena = self.arena;
        Ok(arena
            .alloc_slice_try_fill_iter(call.operands().each().map(|operand| self.lower(operand)))?)
    }

    pub(super) fn call(&mut self, call: Call<'gc>) -> Result<'gc, Tree<'a, 'gc>> {
        if let Some(clause) = directly_applied(call) {
            return self.lower_let(clause.required(), call.operands(), clause.body());
        }
        let origin = self.origin(call.origin());
        if let Expr::LocalRef(operator) = bare(call.operator())
            && let Some(tree) = self.call_local(operator.local(), call)?
        {
            return Ok(tree);
        }
        let callee = self.lower(call.operator())?;
        let known = self.known_value(callee);
        if let Some(builtin) = known.and_then(Value::get::<BuiltinProcedure>)
            && builtin.definition(self.vm).intrinsic == Some(Intrinsic::CallWithValues)
            && let (Some(producer), Some(consumer), 2) =
                (call.operands().get(0), call.operands().get(1), call.operands().len())
        {
            return self.call_with_values(
                producer.expect(self.vm.gc)?,
                consumer.expect(self.vm.gc)?,
                origin,
            );
        }
        let arguments = self.operands(call)?;
        match self.unrolled(call, callee, arguments, origin)? {
            Some(tree) => Ok(tree),
            None => self.apply(callee, arguments, origin),
        }
    }

    /// A call of a local procedure that is a jump, or whose body goes here.
    fn call_local(
        &mut self,
        local: Local<'gc>,
        call: Call<'gc>,
    ) -> Result<'gc, Option<Tree<'a, 'gc>>> {
        Ok(match self.meaning(local) {
            Meaning::Label(id) => {
                let arguments = self.operands(call)?;
                if !std::mem::replace(&mut self.reached[id], true) {
                    self.newly_reached.push(id);
                }
                Some(self.node(Node::Goto(id, arguments, self.origin(call.origin()))))
            }
            Meaning::Deferred(clause) => {
                let arguments = self.operands(call)?;
                Some(self.place_body(local, clause, arguments)?)
            }
            Meaning::Closure(var, lambda) if self.is_inlinable(lambda) => {
                let (arguments, origin) = (self.operands(call)?, self.origin(call.origin()));
                Some(match self.inline(lambda, None, arguments, origin)? {
                    Some(body) => body,
                    None => {
                        let callee = self.get(var);
                        self.call_unknown(callee, arguments, origin)
                    }
                })
            }
            _ => None,
        })
    }

    fn place_body(
        &mut self,
        local: Local<'gc>,
        clause: Clause<'gc>,
        arguments: &'a [Tree<'a, 'gc>],
    ) -> Result<'gc, Tree<'a, 'gc>> {
        if Usage::of(local).representation == Representation::Loop {
            let id = self.declare_label(local);
            self.reached[id] = true;
            let label = self.label(id, clause)?;
            return Ok(self.node(Node::Loop(label, arguments)));
        }
        self.block(|this, steps| {
            clause
                .required()
                .each()
                .zip(arguments)
                .for_each(|(local, value)| this.bind(local, value, steps));
            this.lower(clause.body())
        })
    }

    /// The value of `callee`, if the code may rely on it without a guard.
    fn known_value(&mut self, callee: Tree<'a, 'gc>) -> Option<Value<'gc>> {
        match *callee {
            Node::Constant(value) => Some(value),
            Node::Global(variable, _) => {
                let value = variable.trusted_value()?;
                self.dependencies.insert(variable.into());
                Some(value)
            }
            _ => None,
        }
    }

    pub(super) fn apply(
        &mut self,
        callee: Tree<'a, 'gc>,
        arguments: &'a [Tree<'a, 'gc>],
        origin: Origin<'gc>,
    ) -> Result<'gc, Tree<'a, 'gc>> {
        let known = self.known_value(callee);
        if let Some(builtin) = known
            .and_then(Value::get::<BuiltinProcedure>)
            .map(|builtin| builtin.definition(self.vm))
            && builtin.arity.accepts(arguments.len())
        {
            if let Some(tree) =
                builtin.intrinsic.and_then(|it| self.intrinsic(it, arguments, origin))
            {
                return Ok(tree);
            }
            if let Some(intrinsic) = builtin.intrinsic
                && let Some(tree) = self.control(intrinsic, arguments, origin)?
            {
                return Ok(tree);
            }
            if arguments.len() <= MAX_DIRECT_ARGUMENTS {
                return Ok(self.call_builtin(builtin, arguments, origin));
            }
        }
        if let Some(closure) = known.and_then(Value::get::<Closure>) {
            if self.never_returns(closure, arguments.len()) {
                self.calls += 1;
                return Ok(self.node(Node::Call { callee, arguments, keeps_frame: true, origin }));
            }
            if let Some(body) = self.inline_closure(closure, arguments, origin)? {
                return Ok(body);
            }
        } else if let Some(outer) =
            known.filter(|&it| self.is_worth_opening(it)).and_then(Value::get)
        {
            return self.apply_inner(outer, arguments, origin);
        } else if let Node::Global(variable, _) = *callee
            && !variable.is_assigned()
            && self.is_worth_opening(variable.raw_value())
        {
            return self.inline_with_guard(
                variable,
                variable.raw_value(),
                callee,
                arguments,
                origin,
            );
        } else if let Some(body) = self.inline_known(callee, arguments, origin)? {
            return Ok(body);
        }
        Ok(self.call_unknown(callee, arguments, origin))
    }

    /// Whether a call of `procedure` would be better for knowing it.
    fn is_worth_opening(&self, procedure: Value<'gc>) -> bool {
        match procedure.get() {
            Some(Procedure::Builtin(_)) => true,
            Some(Procedure::Closure(closure)) => self.is_inlinable(closure.lambda()),
            // One level is enough, and a chain of them could be any length.
            Some(Procedure::Applicable(outer)) => {
                outer.procedure().is::<Closure>() && self.is_worth_opening(outer.procedure())
            }
            None => false,
        }
    }

    /// Calls what `outer` stands for. This is how reading a parameter becomes reading its fluid.
    fn apply_inner(
        &mut self,
        outer: Applicable<'gc>,
        arguments: &'a [Tree<'a, 'gc>],
        origin: Origin<'gc>,
    ) -> Result<'gc, Tree<'a, 'gc>> {
        let data = outer.passes_data().then(|| self.constant(outer.data()));
        let arguments = self.slice(&[data.as_slice(), arguments].concat());
        self.apply(self.constant(outer.procedure()), arguments, origin)
    }

    /// Whether the call raises an error. It then keeps the caller's frame even in tail position, so
    /// that the error can say where it came from.
    fn never_returns(&self, closure: Closure<'gc>, count: usize) -> bool {
        use CoreProcedure::*;
        match CoreProcedure::of(self.vm, closure) {
            Some(Error | Throw | ScmError | R7rsError | R6rsError | AssertionViolation) => {
                count <= MAX_DIRECT_ARGUMENTS
            }
            // With more arguments it may be continuable.
            Some(RaiseException | Raise) => count == 1,
            _ => false,
        }
    }

    /// A program's own procedure can be redefined at any moment, even under a loop that never ends,
    /// so its inlined body is used only while the variable still holds it.
    pub(super) fn inline_with_guard(
        &mut self,
        variable: Variable<'gc>,
        expected: Value<'gc>,
        callee: Tree<'a, 'gc>,
        arguments: &'a [Tree<'a, 'gc>],
        origin: Origin<'gc>,
    ) -> Result<'gc, Tree<'a, 'gc>> {
        self.block(|this, steps| {
            let settled: Vec<_> =
                arguments.iter().map(|argument| this.settle(argument, steps)).collect();
            let settled = this.slice(&settled);
            settled.iter().for_each(|atom| _ = this.again(atom));
            let call = this.call_unknown(callee, settled, origin);
            let inlined = match expected.get() {
                Some(closure) => this.inline_closure(closure, settled, origin)?,
                // An applicable object, or the program's own name for a built-in.
                None => {
                    let copies: Vec<_> = settled.iter().map(|atom| this.again(atom)).collect();
                    Some(this.apply(this.constant(expected), this.slice(&copies), origin)?)
                }
            };
            let Some(inlined) = inlined else { return Ok(call) };
            let outdate = this.link_late(Intrinsic::Outdate, &[], origin);
            let fallback = this.node(Node::Block(this.slice(&[Step::Effect(outdate)]), call));
            Ok(this.node(Node::Guard { variable, expected, inlined, fallback }))
        })
    }

    fn call_unknown(
        &mut self,
        callee: Tree<'a, 'gc>,
        arguments: &'a [Tree<'a, 'gc>],
        origin: Origin<'gc>,
    ) -> Tree<'a, 'gc> {
        if arguments.len() > MAX_DIRECT_ARGUMENTS {
            let list = self.node(Node::Operation(Intrinsic::List, arguments, origin));
            return self.call_intrinsic(Intrinsic::Apply, &[callee, list], origin);
        }
        self.calls += 1;
        self.node(Node::Call { callee, arguments, keeps_frame: false, origin })
    }

    fn call_builtin(
        &mut self,
        builtin: &'static Builtin,
        arguments: &'a [Tree<'a, 'gc>],
        origin: Origin<'gc>,
    ) -> Tree<'a, 'gc> {
        self.calls += 1;
        self.node(Node::Builtin(builtin, arguments, origin))
    }

    pub(super) fn call_intrinsic(
        &mut self,
        intrinsic: Intrinsic,
        arguments: &[Tree<'a, 'gc>],
        origin: Origin<'gc>,
    ) -> Tree<'a, 'gc> {
        self.call_builtin(self.vm.library().intrinsic(intrinsic), self.slice(arguments), origin)
    }

    fn call_with_values(
        &mut self,
        producer: Expr<'gc>,
        consumer: Expr<'gc>,
        origin: Origin<'gc>,
    ) -> Result<'gc, Tree<'a, 'gc>> {
        let only_clause = |expr| match bare(expr) {
            Expr::Lambda(lambda) if lambda.clauses().len() == 1 => {
                lambda.clauses().each::<Clause>().next()
            }
            _ => None,
        };
        let positional = |expr| {
            only_clause(expr)
                .filter(|clause| clause.optional().is_empty() && clause.keyed().is_none())
        };
        self.block(|this, steps| {
            // Both operands are evaluated before the producer is called.
            let thunk = positional(producer)
                .filter(|clause| clause.required().is_empty() && clause.rest().is_none());
            let mut operand = |this: &mut Self, expr| {
                let tree = this.lower(expr)?;
                let atom = this.settle(tree, steps);
                Ok(this.again(atom))
            };
            let producer =
                thunk.map_or_else(|| operand(this, producer).map(Err), |clause| Ok(Ok(clause)))?;
            let consumer = positional(consumer)
                .map_or_else(|| operand(this, consumer).map(Err), |clause| Ok(Ok(clause)))?;
            let producer = match producer {
                Ok(clause) => this.lower(clause.body())?,
                Err(procedure) => this.apply(procedure, &[], origin)?,
            };
            let clause = match (consumer, *producer) {
                (Ok(clause), _) => clause,
                (Err(consumer), Node::Values(values, _)) => {
                    return this.apply(consumer, values, origin);
                }
                (Err(consumer), _) => {
                    this.calls += 1;
                    return Ok(this.node(Node::CallWithValues { producer, consumer, origin }));
                }
            };
            match *producer {
                Node::Values(values, _)
                    if clause.rest().is_none() && clause.required().len() == values.len() =>
                {
                    clause
                        .required()
                        .each()
                        .zip(values)
                        .for_each(|(local, value)| this.bind(local, value, steps));
                }
                _ => {
                    let locals = clause.required().each().chain(clause.rest());
                    let vars: Vec<_> = locals.map(|local| this.declare_var(local)).collect();
                    steps.push(Step::Receive {
                        vars: this.slice(&vars),
                        has_rest: clause.rest().is_some(),
                        producer,
                        origin,
                    });
                }
            }
            this.lower(clause.body())
        })
    }
}
