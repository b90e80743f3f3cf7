//! The general form of each instruction of which the interpreter has only the common case.
//!
//! For an instruction that carries out an intrinsic, that is the built-in itself.

use std::slice;

use sleight_bytecode::{
    Application, Cell, Input, Instruction, Output, Target, TypeFeedback, any_intrinsic,
};
use sleight_datum::gc::Word;
use sleight_datum::{Error, Result, Value, eqv, number};
use sleight_objects::{
    Arguments, ExtentKind, Fluid, Intrinsic, Mark, Reply, Values, Variable, count_positional,
    unbound_error, wrong_argument_count,
};

use crate::Execution;
use crate::frame::{Frame, Next, Pc, slot_of, value_of};
use crate::transfer::{Task, callee_frame};

/// # Safety
/// `cell` must be the value of a variable, as one that holds `ABSENT` is.
pub(crate) unsafe fn variable_of<'gc>(cell: Cell) -> Variable<'gc> {
    // SAFETY: the value is the first slot, which follows the header.
    unsafe { value_of(cell.0 as u64 - 8 + Word::OBJECT_TAG) }
        .get()
        .expect("only a variable is unbound")
}

impl<'gc> Execution<'_, 'gc> {
    /// # Safety
    /// `pc` must be running in `frame`, which is the top frame.
    #[inline(never)]
    pub(crate) unsafe fn execute_generally(&mut self, frame: Frame<'gc>, pc: Pc) -> Next<'gc> {
        // SAFETY: the instruction's registers are live (trusted code, 1), and a `Resume` follows a
        // `Loop` (2). An error takes over the frame, as raising it never returns.
        unsafe {
            if let Instruction::Loop { .. } = *pc {
                return self.pause(callee_frame(frame, pc), Task::Perform(Value::UNSPECIFIED));
            }
            let mut effect = self.general_effect(frame, &*pc);
            if effect.is_err_and(|error| error.awaits_collection(self.vm.gc)) {
                effect = self.general_effect_on_credit(frame, &*pc);
            }
            match effect {
                Ok(None) => Next { frame, pc: pc.add(1) },
                Ok(Some(target)) => Next { frame, pc: pc.byte_offset(target.0 as isize) },
                Err(error) => self.transfer(frame, error.into(), pc),
            }
        }
    }

    /// There can be no collection in the middle of a procedure, so a big number cannot wait for
    /// one.
    #[cold]
    #[inline(never)]
    unsafe fn general_effect_on_credit(
        &mut self,
        frame: Frame<'gc>,
        instruction: &Instruction,
    ) -> Result<'gc, Option<Target>> {
        // SAFETY: the instruction has failed once, and so has had no effect.
        self.vm.gc.on_credit(|| unsafe { self.general_effect(frame, instruction) })
    }

    /// Carries out an instruction, and says where it jumps if it does.
    #[inline(always)]
    #[deny(clippy::wildcard_enum_match_arm)]
    #[rustfmt::skip]
    unsafe fn general_effect(
        &mut self,
        frame: Frame<'gc>,
        instruction: &Instruction,
    ) -> Result<'gc, Option<Target>> {
        use Instruction::*;
        let gc = self.vm.gc;
        // SAFETY: the instruction's registers are live, and its cells are the code's own (trusted
        // code, 1 and 3).
        unsafe {
            match *instruction {
                any_intrinsic!() => {
                    self.apply_intrinsic(frame, instruction.application().unwrap_unchecked())
                }
                JumpIfMorePositional { required, most, target } => {
                    let arguments = frame.registers(1, self.argument_count as usize);
                    let positional = count_positional(arguments, required as usize, usize::MAX);
                    Ok((positional > most as usize).then_some(target))
                }
                RejectArguments { procedure } => {
                    Err(wrong_argument_count(gc, frame.get(procedure.0)))
                }
                LoadGlobal { variable, .. } | StoreGlobal { variable, .. } => {
                    Err(variable_of(variable).unbound_error(gc))
                }
                CheckInitialised { name, .. } => Err(unbound_error(gc, Value(slot_of(name).get()))),
                OpenExtent { kind, subject, detail, base } => {
                    let [subject, detail] = [subject, detail].map(|it| frame.get(it.0));
                    if kind == ExtentKind::Binding {
                        subject.expect::<Fluid>(gc).map_err(|error| error.in_no_procedure(gc))?;
                    }
                    let position = self.position_of(frame.above(base as usize + 1));
                    self.vm.open_extent(Mark::new(kind, position, subject, detail));
                    Ok(None)
                }
                CloseExtent { .. } => {
                    self.vm.close_extent();
                    Ok(None)
                }
                PackValues { to, values } => {
                    let values = frame.registers(values.first, values.count as usize);
                    frame.set(to.0, Values::pack(gc, values));
                    Ok(None)
                }
                TierUp { .. } | TierUpByCount { .. } | JumpUnlessArity { .. }
                | BindOptional { .. } | BindRest { .. } | BindKeys { .. } | Move { .. }
                | Move2 { .. } | Move3 { .. } | LoadImmediate { .. } | LoadConstant { .. }
                | LoadFree { .. } | StoreFree { .. } | MakeClosure { .. } | MakeBox { .. }
                | Unbox { .. } | SetBox { .. } | Call { .. } | CallGlobal { .. }
                | CallFree { .. } | TailCall { .. } | TailCallGlobal { .. } | CallBuiltin { .. }
                | CallWithValues { .. } | Return { .. } | ReturnImmediate { .. }
                | ReturnValues { .. } | UnpackValues { .. } | Jump { .. } | Loop { .. }
                | JumpUnlessHolds { .. } | JumpIfKind { .. } | Header { .. } | Enter { .. }
                | Resume { .. } | Captures { .. } | Instruction::Result { .. } | Underflow
                | Stop => {
                    unreachable!("{instruction:?} has no general form")
                }
            }
        }
    }

    /// # Safety
    /// `application` must be that of an instruction which is running in `frame`.
    #[inline(always)]
    unsafe fn apply_intrinsic(
        &self,
        frame: Frame<'gc>,
        application: Application<'_>,
    ) -> Result<'gc, Option<Target>> {
        let mut arguments = [Value::FALSE; 4];
        for (argument, &input) in arguments.iter_mut().zip(application.inputs()) {
            // SAFETY: the registers are live, a `Small` is no reference, and a cell is the code's
            // own (trusted code, 1 and 3).
            *argument = unsafe {
                match input {
                    Input::Register(register) => frame.get(register.0),
                    Input::Small(small) => value_of(small.bits() as u64),
                    Input::Constant(cell) => Value(slot_of(cell).get()),
                    Input::Registers(_) => unreachable!("making an object has no general form"),
                }
            };
        }
        let arguments = &arguments[..application.inputs().len()];
        if let (Some(feedback), [a, .., b] | [a @ b]) = (application.feedback, arguments) {
            let sort = TypeFeedback::sort_of(*a, *b);
            feedback.note(if sort == TypeFeedback::FIXNUMS { TypeFeedback::OTHER } else { sort });
        }
        let value = self.value_of_intrinsic(application.intrinsic, arguments).map_err(|error| {
            let builtin = self.vm.library().intrinsic(application.intrinsic);
            error.in_procedure(self.vm.gc, builtin.public_name())
        })?;
        Ok(match application.output() {
            Output::Nothing => None,
            Output::Put(to) => {
                // SAFETY: the register is inside the frame (trusted code, 1).
                unsafe { frame.set(to.0, value) };
                None
            }
            Output::JumpIf(when, target) => (value.is_true() == when).then_some(target),
        })
    }

    /// The numeric tower is common enough here to be called without looking the built-in up.
    #[inline(always)]
    fn value_of_intrinsic(&self, intrinsic: Intrinsic, arguments: &[Value<'gc>]) -> Result<'gc> {
        let gc = self.vm.gc;
        match (intrinsic, arguments) {
            (_, &[a, b]) if let Some(compute) = intrinsic.arithmetic() => compute(gc, a, b),
            (Intrinsic::Eqv, &[a, b]) => Ok(eqv(a, b).into()),
            (Intrinsic::NumberEqual, &[a, b]) => number::equal(gc, a, b).map(Value::from),
            (_, &[a, b]) if let Some(holds) = intrinsic.comparison() => {
                Ok(number::compare(gc, a, b)?.is_some_and(holds).into())
            }
            _ => {
                // SAFETY: a built-in has nowhere to keep a borrow of its arguments.
                let lent = unsafe { slice::from_raw_parts(arguments.as_ptr(), arguments.len()) };
                match (self.vm.library().intrinsic(intrinsic).function)(self.vm, Arguments(lent)) {
                    Reply::Value(value) => Ok(value),
                    Reply::Signal(signal) => Err(signal
                        .0
                        .get::<Error>()
                        .expect("an intrinsic that has an instruction signals only errors")),
                }
            }
        }
    }
}
