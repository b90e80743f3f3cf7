//! Instruction selection, for the call of an intrinsic.
//!
//! The table of instructions says which ones carry out each intrinsic, and what their operands can
//! hold. Of those, the best has the fewest constants to load into registers. It may be one of the
//! mirrored intrinsic, with the arguments exchanged:
//!
//! ```text
//! (< 0 x)   →   JumpIfGreaterSmall a=x b=0
//! (> x y)   →   JumpIfLess a=y b=x
//! ```

use sleight_bytecode::Instruction::CallBuiltin;
use sleight_bytecode::{
    Form, In, Input, InputKind, Out, Output, OutputKind, Receive, ShortRange, Small, TypeFeedback,
};
use sleight_datum::Value;
use sleight_expander::ir::Origin;
use sleight_objects::Intrinsic;

use super::{Destination, Generator};
use crate::optimiser::tree::{Tree, Trees};

/// A form, and whether it takes the arguments in the other order.
#[derive(Clone, Copy)]
struct Choice {
    form: &'static Form,
    is_mirrored: bool,
}

impl Choice {
    fn best(intrinsic: Intrinsic, arguments: Trees<'_, '_>) -> Choice {
        let choices = |intrinsic, is_mirrored| {
            Form::of(intrinsic, arguments.len()).map(move |form| Choice { form, is_mirrored })
        };
        let mirrored = intrinsic.mirrored().into_iter().flat_map(|other| choices(other, true));
        let costed = choices(intrinsic, false).chain(mirrored).filter_map(|choice| {
            let costs = (0..).zip(arguments).map(|(index, tree)| choice.cost(index, tree));
            Some((costs.sum::<Option<usize>>()?, choice))
        });
        costed.min_by_key(|&(cost, _)| cost).expect("the optimiser has found a form").1
    }

    /// The operand for the argument at `index`.
    fn kind(self, index: usize) -> InputKind {
        match self.form.inputs {
            _ if self.form.is_variadic() => InputKind::Registers,
            inputs => inputs[if self.is_mirrored { 1 - index } else { index }],
        }
    }

    /// How many loads of constants the argument takes. `None` if it does not fit.
    fn cost(self, index: usize, argument: Tree<'_, '_>) -> Option<usize> {
        match (self.kind(index), argument.as_constant()) {
            (InputKind::Register | InputKind::Registers, constant) => {
                Some(constant.is_some().into())
            }
            (kind, constant) => kind.holds(constant?).then_some(0),
        }
    }
}

impl<'a, 'gc> Generator<'a, 'gc> {
    /// An intrinsic that has a value, or only an effect.
    pub(super) fn operation(
        &mut self,
        intrinsic: Intrinsic,
        arguments: Trees<'a, 'gc>,
        origin: Origin<'gc>,
        destination: Destination,
    ) {
        let choice = Choice::best(intrinsic, arguments);
        if choice.form.output == OutputKind::Nothing {
            self.scoped(|this| this.emit_as(choice, intrinsic, arguments, Output::Nothing, origin));
            return self.constant(Value::UNSPECIFIED, destination);
        }
        self.produce(destination, |this, to| {
            this.emit_as(choice, intrinsic, arguments, Output::Put(to), origin);
        });
    }

    pub(super) fn emit_intrinsic(
        &mut self,
        intrinsic: Intrinsic,
        arguments: Trees<'a, 'gc>,
        output: Output,
        origin: Origin<'gc>,
    ) {
        self.emit_as(Choice::best(intrinsic, arguments), intrinsic, arguments, output, origin);
    }

    fn emit_as(
        &mut self,
        choice: Choice,
        intrinsic: Intrinsic,
        arguments: Trees<'a, 'gc>,
        output: Output,
        origin: Origin<'gc>,
    ) {
        let mut inputs = self.inputs(choice, arguments);
        if choice.is_mirrored {
            inputs.reverse();
        }
        if let Some(instruction) = (choice.form.build)(&inputs, output) {
            return self.out.emit_at(instruction, origin);
        }
        if choice.is_mirrored {
            inputs.reverse();
        }
        self.call_instead(intrinsic, arguments, &inputs, output, origin);
    }

    /// Evaluates `arguments`. Constants are loaded last, so that none is live during a call.
    fn inputs(&mut self, choice: Choice, arguments: Trees<'a, 'gc>) -> Vec<Input> {
        if choice.form.is_variadic() {
            return vec![Input::Registers(self.push_all(arguments))];
        }
        let mut inputs = vec![Input::Small(Small(0)); arguments.len()];
        for (index, tree) in arguments.iter().enumerate() {
            if tree.as_constant().is_none() {
                inputs[index] = Input::Register(self.operand_before(tree, &arguments[index + 1..]));
            }
        }
        for (index, tree) in arguments.iter().enumerate() {
            let Some(value) = tree.as_constant() else { continue };
            inputs[index] = match (choice.kind(index), Small::of(value)) {
                (InputKind::Register | InputKind::Registers, _) => {
                    Input::Register(self.operand(tree))
                }
                (InputKind::Small | InputKind::SmallInt | InputKind::Byte, Some(small)) => {
                    Input::Small(small)
                }
                _ => Input::Constant(self.out.cell(value)),
            };
        }
        inputs
    }

    /// Stands in for an instruction in a frame too big for its operands.
    fn call_instead(
        &mut self,
        intrinsic: Intrinsic,
        arguments: Trees<'a, 'gc>,
        inputs: &[Input],
        output: Output,
        origin: Origin<'gc>,
    ) {
        let first = self.top;
        for (to, (tree, input)) in (first..).zip(arguments.iter().zip(inputs)) {
            match (tree.as_constant(), input) {
                (Some(value), _) => self.out.load(Out(to), value),
                (None, Input::Register(from)) => self.out.copy(to, from.0),
                (None, _) => unreachable!("what is no constant is in a register"),
            }
        }
        let (feedback, builtin) = (TypeFeedback::default(), self.vm.library().intrinsic(intrinsic));
        let arguments = ShortRange { first, count: arguments.len() as u16 };
        self.out.emit_at(CallBuiltin { feedback, arguments, builtin }, origin);
        self.out.resume(Receive::One, first);
        match output {
            Output::Nothing => {}
            Output::Put(to) => self.out.copy(to.0, first),
            Output::JumpIf(when, target) => self.jump_if_register(In(first), when, target),
        }
    }
}
