//! Calls, jumps with arguments, and multiple values.

use sleight_bytecode::Instruction::*;
use sleight_bytecode::{
    Cell, Free, In, InPlace, Instruction, Out, Receive, Register, ShortRange, TypeFeedback,
};
use sleight_datum::Value;
use sleight_expander::ir::Origin;
use sleight_objects::{Builtin, ExtentKind, Intrinsic};

use super::{Destination, Generator, Landing};
use crate::optimiser::tree::{Home, Node, Tree, Trees, VarInfo};

impl<'a, 'gc> Generator<'a, 'gc> {
    /// The cell to call through, for a callee that is a top-level variable or a constant.
    fn callee_cell(&mut self, callee: Tree<'a, 'gc>) -> Option<Cell> {
        match *callee {
            Node::Global(variable, _) => Some(self.out.variable(variable)),
            Node::Constant(value) => Some(self.out.adjacent_cells([value, Value::fixnum(0)])),
            _ => None,
        }
    }

    fn push_arguments(&mut self, arguments: Trees<'a, 'gc>) -> ShortRange {
        ShortRange { first: self.push_all(arguments).first, count: arguments.len() as u16 }
    }

    /// Follows a call that leaves its result in `base`.
    fn receive(&mut self, base: Register, destination: Destination, may_drop_frame: bool) {
        let receive = match destination {
            Destination::Return if may_drop_frame => Receive::Tail,
            Destination::Return | Destination::Register(_) => Receive::One,
            Destination::Nowhere | Destination::Many(_) => Receive::Many,
        };
        self.out.resume(receive, base);
        self.deliver(base, destination);
    }

    pub(super) fn call(
        &mut self,
        callee: Tree<'a, 'gc>,
        arguments: Trees<'a, 'gc>,
        origin: Origin<'gc>,
        destination: Destination,
    ) {
        let base = self.top;
        let call = self.prepare_call(callee, arguments);
        self.out.emit_at(call, origin);
        self.receive(base, destination, false);
    }

    /// Nothing comes between opening the extent and the call, or between its return and closing. So
    /// wherever the thread can pause, each open extent has the frame of its body.
    pub(super) fn extent(
        &mut self,
        kind: ExtentKind,
        parts: [Tree<'a, 'gc>; 2],
        (callee, arguments): (Tree<'a, 'gc>, Trees<'a, 'gc>),
        origin: Origin<'gc>,
        destination: Destination,
    ) {
        let [subject, detail] =
            parts.map(|part| In(self.held_for_good(part).unwrap_or_else(|| self.push(part))));
        let base = self.top;
        let call = self.prepare_call(callee, arguments);
        self.out.emit_at(OpenExtent { kind, subject, detail, base }, origin);
        self.out.emit_at(call, origin);
        self.out.resume(Receive::Many, base);
        self.out.emit(CloseExtent { kind });
        self.deliver(base, destination);
    }

    /// Evaluates all that a call needs, for a frame that begins after the first free register.
    fn prepare_call(&mut self, callee: Tree<'a, 'gc>, arguments: Trees<'a, 'gc>) -> Instruction {
        let base = self.top;
        self.top += 1;
        let free_slot = match *callee {
            Node::Get(var)
                if let VarInfo { home: Home::Free(slot), is_boxed: false, .. } =
                    self.vars[var.0] =>
            {
                Some(Free(slot))
            }
            _ => None,
        };
        if let Some(callee) = self.callee_cell(callee) {
            self.top += 1;
            CallGlobal { arguments: self.push_arguments(arguments), callee }
        } else if let Some(callee) = free_slot {
            self.top += 1;
            CallFree { arguments: self.push_arguments(arguments), callee }
        } else {
            let callee = In(self.held_for_good(callee).unwrap_or_else(|| self.push(callee)));
            self.top = base + 2;
            Call { arguments: self.push_arguments(arguments), callee }
        }
    }

    pub(super) fn tail_call(
        &mut self,
        callee: Tree<'a, 'gc>,
        arguments: Trees<'a, 'gc>,
        origin: Origin<'gc>,
    ) {
        if let (Some(0), Some((landing, count))) = (self.held_in(callee), self.restart)
            && count == arguments.len()
        {
            return self.go_to(landing, arguments, origin);
        }
        let count = InPlace(arguments.len() as u16);
        if let Some(callee) = self.callee_cell(callee) {
            self.shuffle(1, arguments);
            return self.out.emit_at(TailCallGlobal { arguments: count, callee }, origin);
        }
        // The callee has to be clear of the registers that the arguments go to.
        let end = 1 + Register::from(count.0);
        self.top = self.top.max(end);
        let is_clear = |register: &Register| !(1..end).contains(register);
        let callee =
            In(self.held_for_good(callee).filter(is_clear).unwrap_or_else(|| self.push(callee)));
        self.shuffle(1, arguments);
        self.out.emit_at(TailCall { arguments: count, callee }, origin);
    }

    pub(super) fn go_to(
        &mut self,
        Landing { mark, first }: Landing,
        arguments: Trees<'a, 'gc>,
        origin: Origin<'gc>,
    ) {
        self.shuffle(first, arguments);
        // Every cycle has a backward jump, so only those need to poll.
        if self.out.is_placed(mark) {
            self.out.repeat(mark, self.top.max(first + arguments.len() as Register), origin);
        }
        self.out.jump(mark);
    }

    pub(super) fn call_builtin(
        &mut self,
        builtin: &'static Builtin,
        arguments: Trees<'a, 'gc>,
        origin: Origin<'gc>,
        destination: Destination,
    ) {
        let base = self.top;
        let first = arguments.first().and_then(|first| self.held_in(first));
        let is_in_order = |first: &Register| {
            (*first..)
                .zip(arguments)
                .all(|(register, argument)| self.held_in(argument) == Some(register))
        };
        let arguments = match first.filter(is_in_order) {
            Some(first) => ShortRange { first, count: arguments.len() as u16 },
            None => self.push_arguments(arguments),
        };
        self.out
            .emit_at(CallBuiltin { feedback: TypeFeedback::default(), arguments, builtin }, origin);
        self.receive(base, destination, true);
    }

    pub(super) fn values(
        &mut self,
        values: Trees<'a, 'gc>,
        origin: Origin<'gc>,
        destination: Destination,
    ) {
        match destination {
            Destination::Nowhere => {
                values.iter().for_each(|value| self.compile(value, destination))
            }
            Destination::Register(to) if values.is_empty() => {
                self.call_builtin(
                    self.vm.library().intrinsic(Intrinsic::Values),
                    values,
                    origin,
                    Destination::Register(to),
                );
            }
            Destination::Register(to) => {
                let first = self.push_all(values).first;
                self.out.copy(to, first);
            }
            Destination::Many(to) => {
                let values = self.push_all(values);
                self.out.emit(PackValues { to: Out(to), values });
            }
            Destination::Return => {
                let values = self.push_all(values);
                self.out.emit_at(ReturnValues { values }, origin);
            }
        }
    }

    /// `consumer` is an atom, so it does not matter that it is evaluated second.
    pub(super) fn call_with_values(
        &mut self,
        producer: Tree<'a, 'gc>,
        consumer: Tree<'a, 'gc>,
        origin: Origin<'gc>,
        destination: Destination,
    ) {
        let base = self.top;
        self.compile(producer, Destination::Many(base));
        self.top += 1;
        let callee = self.operand(consumer);
        self.out.emit_at(CallWithValues { callee, values: In(base) }, origin);
        self.receive(base, destination, true);
    }
}
