//! Built-ins that are single instructions.

use sleight_datum::Value;
use sleight_expander::ir::Origin;

use super::{Destination, Generator};
use crate::bytecode::Instruction::{self, *};
use crate::bytecode::{In, Out, Receive, Run, Seen, ShortIn, Small};
use crate::compiler::optimiser::tree::{Node, Operation, Trees};

pub(super) fn small_fixnum(value: Value<'_>) -> Option<Small> {
    Small::of(value).filter(|_| value.0.is_int())
}

impl<'a, 'gc> Generator<'a, 'gc> {
    pub(super) fn operation(
        &mut self,
        operation: Operation<'gc>,
        arguments: Trees<'a, 'gc>,
        origin: Origin<'gc>,
        destination: Destination,
    ) {
        if self.scoped(|this| this.mutation(operation, arguments, origin)) {
            return self.constant(Value::UNSPECIFIED, destination);
        }
        self.produce(destination, |this, to| {
            let instruction = this.with_small_operand(operation, arguments, to);
            let instruction = instruction
                .unwrap_or_else(|| this.with_registers(operation, arguments, origin, to));
            this.out.emit_at(instruction, origin);
        });
    }

    /// Emits `operation` if it is one that has no value.
    fn mutation(
        &mut self,
        operation: Operation<'gc>,
        arguments: Trees<'a, 'gc>,
        origin: Origin<'gc>,
    ) -> bool {
        let instruction = match operation {
            Operation::SetCar | Operation::SetCdr => {
                let [pair, value] = self.operands(arguments);
                if operation == Operation::SetCar {
                    SetCar { pair, value }
                } else {
                    SetCdr { pair, value }
                }
            }
            Operation::VectorSet => {
                let [vector, index, value] = self.operands(arguments);
                VectorSet { vector, index, value }
            }
            Operation::ByteSet => {
                let [bytevector, index, value] = self.operands(arguments);
                ByteSet { bytevector, index, value }
            }
            Operation::RecordSet(of, field) => {
                let [record, value] = self.operands(arguments);
                let Ok(short) = u16::try_from(record.0) else {
                    self.call_record_builtin(
                        "$record-set!",
                        &[of.into(), field.into()],
                        &[record, value],
                        origin,
                    );
                    return true;
                };
                RecordSet { field, record: ShortIn(short), value, of: self.out.cell(of.into()) }
            }
            _ => return false,
        };
        self.out.emit_at(instruction, origin);
        true
    }

    fn with_small_operand(
        &mut self,
        operation: Operation<'gc>,
        arguments: Trees<'a, 'gc>,
        to: Out,
    ) -> Option<Instruction> {
        let (other, b) = match (operation, arguments) {
            (_, &[other, &Node::Constant(b)]) => (other, small_fixnum(b)?),
            (
                Operation::Add | Operation::Multiply | Operation::BitAnd,
                &[&Node::Constant(b), other],
            ) => (other, small_fixnum(b)?),
            _ => return None,
        };
        let seen = Seen::default();
        Some(match operation {
            Operation::Add => AddSmall { seen, to, a: self.operand(other), b },
            Operation::Subtract => SubtractSmall { seen, to, a: self.operand(other), b },
            Operation::Multiply => MultiplySmall { seen, to, a: self.operand(other), b },
            Operation::BitAnd => BitAndSmall { seen, to, a: self.operand(other), b },
            Operation::Shift => ShiftSmall { seen, to, a: self.operand(other), b },
            Operation::VectorRef => VectorRefSmall { to, vector: self.operand(other), index: b },
            _ => return None,
        })
    }

    fn with_registers(
        &mut self,
        operation: Operation<'gc>,
        arguments: Trees<'a, 'gc>,
        origin: Origin<'gc>,
        to: Out,
    ) -> Instruction {
        match operation {
            Operation::List => MakeList { to, items: self.push_all(arguments) },
            Operation::Vector => MakeVector { to, items: self.push_all(arguments) },
            Operation::Record => MakeRecord { to, items: self.push_all(arguments) },
            Operation::Car => Car { to, pair: self.operand(arguments[0]) },
            Operation::Cdr => Cdr { to, pair: self.operand(arguments[0]) },
            Operation::VectorLength => VectorLength { to, vector: self.operand(arguments[0]) },
            Operation::StringLength => StringLength { to, string: self.operand(arguments[0]) },
            Operation::CharToInteger => CharToInteger { to, character: self.operand(arguments[0]) },
            Operation::RecordRef(of, field) => {
                let record = self.operand(arguments[0]);
                match u16::try_from(record.0) {
                    Ok(short) => RecordRef {
                        field,
                        record: ShortIn(short),
                        to,
                        of: self.out.cell(of.into()),
                    },
                    Err(_) => Move {
                        to,
                        from: self.call_record_builtin(
                            "$record-ref",
                            &[of.into(), field.into()],
                            &[record],
                            origin,
                        ),
                    },
                }
            }
            _ => {
                let [a, b] = self.operands(arguments);
                binary(operation, to, a, b)
            }
        }
    }

    /// Stands in for a record instruction in a frame too big for it. Returns where the result is.
    pub(super) fn call_record_builtin(
        &mut self,
        name: &str,
        constants: &[Value<'gc>],
        operands: &[In],
        origin: Origin<'gc>,
    ) -> In {
        let first = self.top;
        (first..).zip(constants).for_each(|(to, &value)| self.out.load(Out(to), value));
        (first + constants.len() as u32..)
            .zip(operands)
            .for_each(|(to, from)| self.out.copy(to, from.0));
        let arguments = Run { first, count: (constants.len() + operands.len()) as u16 };
        self.out.emit_at(
            CallBuiltin {
                seen: Seen::default(),
                arguments,
                builtin: self.vm.library().builtin_named(name),
            },
            origin,
        );
        self.out.resume(Receive::One, first);
        In(first)
    }
}

fn binary(operation: Operation<'_>, to: Out, a: In, b: In) -> Instruction {
    let seen = Seen::default();
    match operation {
        Operation::Add => Add { seen, to, a, b },
        Operation::Subtract => Subtract { seen, to, a, b },
        Operation::Multiply => Multiply { seen, to, a, b },
        Operation::Divide => Divide { seen, to, a, b },
        Operation::Quotient => Quotient { seen, to, a, b },
        Operation::Remainder => Remainder { seen, to, a, b },
        Operation::Modulo => Modulo { seen, to, a, b },
        Operation::BitAnd => BitAnd { seen, to, a, b },
        Operation::BitOr => BitOr { seen, to, a, b },
        Operation::BitXor => BitXor { seen, to, a, b },
        Operation::Shift => Shift { seen, to, a, b },
        Operation::ByteRef => ByteRef { to, bytevector: a, index: b },
        Operation::Cons => Cons { to, car: a, cdr: b },
        Operation::VectorRef => VectorRef { to, vector: a, index: b },
        Operation::StringRef => StringRef { to, string: a, index: b },
        _ => unreachable!("{operation:?} does not take two registers"),
    }
}
