//! Inlining a small recursive procedure into itself, once.
//!
//! That halves the calls and the frames of a recursion. It matters most when the recursion is deep,
//! since the processor predicts only its last few dozen returns.
//!
//! ```text
//! (define (size l) (if (null? l) 0 (+ 1 (size (cdr l)))))
//!   →   (if (null? l) 0 (+ 1 (let ((l (cdr l))) (if (null? l) 0 (+ 1 (size (cdr l)))))))
//! ```

use std::mem;

use sleight_datum::Result;
use sleight_expander::ir::{Call, Clause, Expr, Origin};
use sleight_objects::Closure;

use super::Optimiser;
use super::tree::{Node, Tree, Trees};
use crate::analysis::LambdaNotes;

/// In IR nodes.
pub(super) const MAX_UNROLLED_SIZE: usize = 32;

fn is_tail_of<'gc>(body: Expr<'gc>, call: Call<'gc>) -> bool {
    match body {
        Expr::Call(last) => last == call,
        Expr::If(it) => is_tail_of(it.consequent(), call) || is_tail_of(it.alternative(), call),
        Expr::Sequence(it) => it.body().each().last().is_some_and(|last| is_tail_of(last, call)),
        Expr::Let(it) => is_tail_of(it.body(), call),
        Expr::Letrec(it) => is_tail_of(it.body(), call),
        _ => false,
    }
}

impl<'a, 'gc> Optimiser<'a, 'gc> {
    /// `None` unless `call` is a small procedure of the program's calling itself by its top-level
    /// name. A tail call is left alone, since that is a loop already.
    pub(super) fn unrolled(
        &mut self,
        call: Call<'gc>,
        callee: Tree<'a, 'gc>,
        arguments: Trees<'a, 'gc>,
        origin: Origin<'gc>,
    ) -> Result<'gc, Option<Tree<'a, 'gc>>> {
        let Node::Global(variable, _) = *callee else { return Ok(None) };
        let (own, expected) = (self.template.lambda(), variable.raw_value());
        let is_worth_it = expected.get().map(Closure::lambda) == Some(own)
            && self.inlined.is_none()
            && !variable.is_assigned()
            && LambdaNotes::of(own).size() <= MAX_UNROLLED_SIZE
            && !own.clauses().each().any(|clause: Clause| is_tail_of(clause.body(), call));
        if !is_worth_it {
            return Ok(None);
        }
        // A procedure that is active is never inlined.
        let active = mem::take(&mut self.active);
        let tree = self.inline_with_guard(variable, expected, callee, arguments, origin)?;
        self.active = active;
        Ok(Some(tree))
    }
}
