//! The intrinsics from which the library builds `catch`, `dynamic-wind` and their like.
//!
//! The body of an extent gives one word: a value, several values packed, or an *escape*, which is
//! the values for a handler. So the code after it is ordinary code, and a handler is a branch.
//!
//! ```text
//! (catch 'key thunk handler)   →   (let ((outcome (Extent Catch 'key #f (Call thunk))))
//!                                    (if (IsKind ESCAPE outcome)
//!                                        (CallWithValues outcome handler)
//!                                        (Unpack outcome)))
//! ```

use sleight_datum::{Result, Value};
use sleight_expander::ir::{Clause, Lambda, Origin};
use sleight_objects::{Closure, ExtentKind, Intrinsic, Procedure, kind};

use super::Optimiser;
use super::tree::{Node, Tree, Trees};
use crate::analysis::Usage;

/// Whether no call of `lambda` can use its first argument.
pub fn ignores_first_argument(lambda: Lambda<'_>) -> bool {
    lambda.clauses().each().all(|clause: Clause| {
        let is_plain = clause.optional().is_empty() && clause.keyed().is_none();
        let first = clause.required().each().next().or(clause.rest().filter(|_| is_plain));
        first.is_some_and(|local| !Usage::of(local).is_used)
    })
}

impl<'a, 'gc> Optimiser<'a, 'gc> {
    /// `None` if `intrinsic` is none of these, or the built-in has to be called.
    pub(super) fn control(
        &mut self,
        intrinsic: Intrinsic,
        arguments: Trees<'a, 'gc>,
        origin: Origin<'gc>,
    ) -> Result<'gc, Option<Tree<'a, 'gc>>> {
        Ok(match (intrinsic, arguments) {
            (Intrinsic::CallInExtent(kind), &[subject, detail, thunk]) => {
                Some(self.extent(kind, [subject, detail], thunk, origin)?)
            }
            (Intrinsic::Unpack, &[packed]) => Some(self.unpack(packed, origin)?),
            (Intrinsic::ApplyToPacked, &[procedure, packed]) => {
                let consumer = self.made_on_demand(procedure);
                Some(self.call_with_packed(consumer, packed, origin))
            }
            (Intrinsic::IgnoresFirst, &[procedure]) => {
                let constant = procedure.as_constant().and_then(Value::get).map(Closure::template);
                let template = constant.or(self.known_closure(procedure).map(|it| it.template));
                template.map(|template| self.constant(ignores_first_argument(template.lambda())))
            }
            (Intrinsic::IsProcedure, &[value]) => {
                let constant = value.as_constant().map(Value::is::<Procedure>);
                constant.or(self.known_closure(value).map(|_| true)).map(|it| self.constant(it))
            }
            _ => None,
        })
    }

    fn extent(
        &mut self,
        kind: ExtentKind,
        parts: [Tree<'a, 'gc>; 2],
        thunk: Tree<'a, 'gc>,
        origin: Origin<'gc>,
    ) -> Result<'gc, Tree<'a, 'gc>> {
        if kind == ExtentKind::Winding
            && let Some(body) = self.body_that_never_polls(thunk, origin)?
        {
            return Ok(body);
        }
        let (callee, arguments) = self.lifted(thunk);
        self.calls += 1;
        Ok(self.node(Node::Extent { kind, parts, callee, arguments, origin }))
    }

    /// No interrupt can come during such a winder, so it needs no extent to hold them off.
    fn body_that_never_polls(
        &mut self,
        thunk: Tree<'a, 'gc>,
        origin: Origin<'gc>,
    ) -> Result<'gc, Option<Tree<'a, 'gc>>> {
        let (calls, labels) = (self.calls, self.reached.len());
        let body = match thunk.as_constant().and_then(Value::get) {
            Some(closure) => self.inline_closure(closure, &[], origin)?,
            None => self.inline_known(thunk, &[], origin)?,
        };
        Ok(body.filter(|_| (self.calls, self.reached.len()) == (calls, labels)))
    }

    fn unpack(&mut self, packed: Tree<'a, 'gc>, origin: Origin<'gc>) -> Result<'gc, Tree<'a, 'gc>> {
        let library = self.vm.library();
        let values = library.procedure(self.vm.gc, library.intrinsic(Intrinsic::Values));
        self.block(|this, steps| {
            let packed = this.settle(packed, steps);
            let uses = [(); 3].map(|()| this.again(packed));
            let are_several =
                Node::Test(Intrinsic::IsKind(kind::VALUES), this.slice(&uses[..1]), origin);
            let several = this.call_with_packed(this.constant(values), uses[1], origin);
            Ok(this.node(Node::If(this.node(are_several), several, uses[2])))
        })
    }

    fn call_with_packed(
        &mut self,
        consumer: Tree<'a, 'gc>,
        producer: Tree<'a, 'gc>,
        origin: Origin<'gc>,
    ) -> Tree<'a, 'gc> {
        self.calls += 1;
        self.node(Node::CallWithValues { producer, consumer, origin })
    }
}
