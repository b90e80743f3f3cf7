//! Expressions that are evaluated only to choose where to go.

use sleight_datum::Value;
use sleight_expander::ir::Origin;

use super::assembler::Mark;
use super::operations::small_fixnum;
use super::{Destination, Generator, Purpose};
use crate::bytecode::Instruction::{self, *};
use crate::bytecode::{In, Out, Seen, ShortIn, Small};
use crate::compiler::optimiser::tree::{Node, Test, Tree, Trees};

/// The test that gives the same answer with its operands exchanged.
fn mirrored(test: Test<'_>) -> Test<'_> {
    match test {
        Test::Less => Test::Greater,
        Test::Greater => Test::Less,
        Test::AtMost => Test::AtLeast,
        Test::AtLeast => Test::AtMost,
        symmetric => symmetric,
    }
}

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
                return this.jump_if_register(a, true, end);
            }
            this.jump_if_register(a, false, otherwise);
            this.deliver(a.0, destination);
            this.out.jump(end);
        });
        self.out.place(otherwise);
        self.compile(second, destination);
        self.out.place(end);
    }

    fn jump_if_register(&mut self, a: In, when: bool, mark: Mark) {
        let b = Small(Value::FALSE.bits() as i32);
        self.out.emit(JumpIfEqSmall { when: !when, a, b, target: mark.target() });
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
        crate::descend(|| {
            self.scoped(|this| match *tree {
                Node::Constant(value) if value.is_true() == when => this.out.jump(mark),
                Node::Constant(_) => {}
                Node::Test(test, arguments, origin) => {
                    this.jump_if_test(test, arguments, origin, when, mark)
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
                    this.jump_if_register(a, when, mark);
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

    fn jump_if_test(
        &mut self,
        test: Test<'gc>,
        arguments: Trees<'a, 'gc>,
        origin: Origin<'gc>,
        when: bool,
        mark: Mark,
    ) {
        let target = mark.target();
        let instruction = match (test, arguments) {
            (Test::Pair, &[a]) => JumpIfPair { when, a: self.operand(a), target },
            (Test::Kind(kind), &[a]) => {
                JumpIfKind { when, kind: kind.0, a: self.operand(a), target }
            }
            (Test::Char, &[a]) => JumpIfChar { when, a: self.operand(a), target },
            (Test::Even, &[a]) => {
                JumpIfEven { when, seen: Seen::default(), a: self.operand(a), target }
            }
            (Test::Record(of), &[a]) => {
                let a = self.operand(a);
                let Ok(short) = u16::try_from(a.0) else {
                    let a = self.call_record_builtin("$record?", &[of.into()], &[a], origin);
                    return self.jump_if_register(a, when, mark);
                };
                JumpIfRecord { when, a: ShortIn(short), target, of: self.out.cell(of.into()) }
            }
            (_, &[&Node::Constant(b), a]) => {
                self.comparison_with_constant(mirrored(test), a, b, when, mark)
            }
            (_, &[a, &Node::Constant(b)]) => self.comparison_with_constant(test, a, b, when, mark),
            _ => {
                let [a, b] = self.operands(arguments);
                comparison(test, a, b, when, mark)
            }
        };
        self.out.emit_at(instruction, origin);
    }

    fn comparison_with_constant(
        &mut self,
        test: Test<'gc>,
        a: Tree<'a, 'gc>,
        constant: Value<'gc>,
        when: bool,
        mark: Mark,
    ) -> Instruction {
        let (a, target, seen) = (self.operand(a), mark.target(), Seen::default());
        match (test, small_fixnum(constant), Small::of(constant), u16::try_from(a.0)) {
            (Test::Eq, _, Some(b), _) => JumpIfEqSmall { when, a, b, target },
            (Test::Eq, _, _, Ok(a)) => {
                JumpIfEqConstant { when, a: ShortIn(a), target, b: self.out.cell(constant) }
            }
            (Test::Equal, Some(b), ..) => JumpIfEqualSmall { when, seen, a, b, target },
            (Test::Less, Some(b), ..) => JumpIfLessSmall { when, seen, a, b, target },
            (Test::Greater, Some(b), ..) => JumpIfGreaterSmall { when, seen, a, b, target },
            (Test::AtMost, Some(b), ..) => JumpIfAtMostSmall { when, seen, a, b, target },
            (Test::AtLeast, Some(b), ..) => JumpIfAtLeastSmall { when, seen, a, b, target },
            _ => {
                self.out.load(Out(self.top), constant);
                comparison(test, a, In(self.top), when, mark)
            }
        }
    }
}

fn comparison(test: Test<'_>, a: In, b: In, when: bool, mark: Mark) -> Instruction {
    let (target, seen) = (mark.target(), Seen::default());
    match test {
        Test::Eq => JumpIfEq { when, a, b, target },
        Test::Eqv => JumpIfEqv { when, a, b, target },
        Test::CharEqual => JumpIfCharEqual { when, a, b, target },
        Test::Equal => JumpIfEqual { when, seen, a, b, target },
        Test::Less => JumpIfLess { when, seen, a, b, target },
        Test::AtMost => JumpIfAtMost { when, seen, a, b, target },
        Test::Greater | Test::AtLeast => comparison(mirrored(test), b, a, when, mark),
        Test::Pair | Test::Kind(_) | Test::Char | Test::Record(_) | Test::Even => {
            unreachable!("{test:?} takes one argument")
        }
    }
}
