//! Expressions that are evaluated only to choose where to go.
//!
//! Such an expression never makes its boolean. Each part jumps as soon as it has decided the whole.
//!
//! ```text
//! (if (and (pair? x) (not y)) A B)   →   JumpIfPair when=false x → B
//!                                        JumpIfEqSmall when=false y #f → B
//!                                        A ...
//! ```

use sleight_bytecode::Instruction::*;
use sleight_bytecode::{In, Output, Small, Target};
use sleight_datum::Value;
use sleight_objects::Intrinsic;

use super::assembler::Mark;
use super::{Destination, Generator, Purpose};
use crate::optimiser::tree::{Node, Tree};

impl<'a, 'gc> Generator<'a, 'gc> {
    pub(super) fn conditional(
        &mut self,
        test: Tree<'a, 'gc>,
        consequent: Tree<'a, 'gc>,
        alternative: Tree<'a, 'gc>,
        destination: Destination,
    ) {
        let (otherwise, end) = (self.out.mark(), self.out.mark());
        let is_empty = |tree: Tree| destination == Destination::Nowhere && tree.is_removable();
        let (when, first, second) = if is_empty(consequent) {
            (true, alternative, consequent)
        } else {
            (false, consequent, alternative)
        };
        self.jump_if(test, when, otherwise);
        self.compile(first, destination);
        if !is_empty(second) {
            self.out.jump(end);
        }
        self.out.place(otherwise);
        self.compile(second, destination);
        self.out.place(end);
    }

    pub(super) fn either(
        &mut self,
        first: Tree<'a, 'gc>,
        second: Tree<'a, 'gc>,
        destination: Destination,
    ) {
        let (otherwise, end) = (self.out.mark(), self.out.mark());
        self.scoped(|this| {
            let a = this.operand(first);
            if matches!(destination, Destination::Nowhere)
                || destination == Destination::Register(a.0)
            {
                return this.jump_if_register(a, true, end.target());
            }
            this.jump_if_register(a, false, otherwise.target());
            this.deliver(a.0, destination);
            this.out.jump(end);
        });
        self.out.place(otherwise);
        self.compile(second, destination);
        self.out.place(end);
    }

    pub(super) fn jump_if_register(&mut self, a: In, when: bool, target: Target) {
        let b = Small(Value::FALSE.bits() as i32);
        self.out.emit(JumpIfEqSmall { when: !when, a, b, target });
    }

    pub(super) fn test_value(&mut self, test: Tree<'a, 'gc>, destination: Destination) {
        let (otherwise, end) = (self.out.mark(), self.out.mark());
        self.jump_if(test, false, otherwise);
        self.constant(Value::TRUE, destination);
        self.out.jump(end);
        self.out.place(otherwise);
        self.constant(Value::FALSE, destination);
        self.out.place(end);
    }

    /// Jumps to `mark` if the truth of `tree` is `when`.
    pub(super) fn jump_if(&mut self, tree: Tree<'a, 'gc>, when: bool, mark: Mark) {
        sleight_objects::descend(|| {
            self.scoped(|this| match *tree {
                Node::Constant(value) if value.is_true() == when => this.out.jump(mark),
                Node::Constant(_) => {}
                Node::Test(Intrinsic::IsKind(kind), &[a], _) => {
                    let (a, target) = (this.operand(a), mark.target());
                    this.out.emit(JumpIfKind { when, kind: kind.0, a, target });
                }
                Node::Test(intrinsic, arguments, origin) => {
                    let output = Output::JumpIf(when, mark.target());
                    this.emit_intrinsic(intrinsic, arguments, output, origin)
                }
                Node::If(test, consequent, alternative) => {
                    this.jump_if_conditional(test, consequent, alternative, when, mark)
                }
                Node::Or(first, second) => {
                    this.jump_if_either(first, true, true, second, when, mark)
                }
                Node::Guard { variable, expected, inlined, fallback } => this.guard(
                    [expected, variable.into()],
                    inlined,
                    fallback,
                    Purpose::Test(when, mark),
                ),
                Node::Block(steps, result) => {
                    steps.iter().for_each(|step| this.step(step));
                    this.jump_if(result, when, mark);
                }
                _ => {
                    let a = this.operand(tree);
                    this.jump_if_register(a, when, mark.target());
                }
            });
        });
    }

    fn jump_if_conditional(
        &mut self,
        test: Tree<'a, 'gc>,
        consequent: Tree<'a, 'gc>,
        alternative: Tree<'a, 'gc>,
        when: bool,
        mark: Mark,
    ) {
        let truth = |tree: Tree<'a, 'gc>| tree.as_constant().map(Value::is_true);
        match (truth(consequent), truth(alternative)) {
            (Some(yes), Some(no)) if yes != no => self.jump_if(test, yes == when, mark),
            (Some(outcome), _) => self.jump_if_either(test, true, outcome, alternative, when, mark),
            (_, Some(outcome)) => self.jump_if_either(test, false, outcome, consequent, when, mark),
            (None, None) => {
                let (otherwise, end) = (self.out.mark(), self.out.mark());
                self.jump_if(test, false, otherwise);
                self.jump_if(consequent, when, mark);
                self.out.jump(end);
                self.out.place(otherwise);
                self.jump_if(alternative, when, mark);
                self.out.place(end);
            }
        }
    }

    /// If the truth of `first` is `decisive`, the whole has the truth `outcome`; if not, that of
    /// `second`.
    fn jump_if_either(
        &mut self,
        first: Tree<'a, 'gc>,
        decisive: bool,
        outcome: bool,
        second: Tree<'a, 'gc>,
        when: bool,
        mark: Mark,
    ) {
        let end = self.out.mark();
        self.jump_if(first, decisive, if outcome == when { mark } else { end });
        self.jump_if(second, when, mark);
        self.out.place(end);
    }
}
