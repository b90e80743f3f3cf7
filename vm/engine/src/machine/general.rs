//! The general form of each instruction whose common case the interpreter has, and the instructions
//! that are too big to be part of its loop.
//!
//! Every function here must be given an instruction of trusted code and the top frame, which is
//! running it.

use std::cmp::Ordering;
use std::hint::unreachable_unchecked;
use std::{ptr, slice};

use sleight_datum::gc::{Kind, Word};
use sleight_datum::{Error, Value, eqv, number};

use super::Run;
use super::frame::{Frame, Next, Pc, slot_of, value_of};
use super::transfer::{Task, callee_frame};
use crate::arguments::{KeySignature, count_positional};
use crate::builtin::public_name;
use crate::bytecode::{
    Cell, In, Instruction, LongRun, Out, Receive, Register, Seen, Small, Target,
};
use crate::signal::Values;
use crate::variable::unbound_error;
use crate::{Arguments, Variable};

/// Keyword parameters up to this many are matched without allocating.
const FEW_KEYS: usize = 8;

/// # Safety
/// `cell` must be the value of a variable, as one that holds `ABSENT` is.
unsafe fn variable_of<'gc>(cell: Cell) -> Variable<'gc> {
    // SAFETY: the value is the first slot, which follows the header.
    unsafe { value_of(cell.0 as u64 - 8 + Word::OBJECT_TAG) }
        .get()
        .expect("only a variable is unbound")
}

impl<'gc> Run<'_, 'gc> {
    /// # Safety
    /// See above.
    #[inline(never)]
    pub(super) unsafe fn execute_generally(&mut self, frame: Frame<'gc>, pc: Pc) -> Next<'gc> {
        // SAFETY: the caller's promise. An error takes over the frame, as raising it never returns.
        unsafe {
            if let Instruction::Loop { .. } = *pc {
                return self.pause(callee_frame(frame, pc), Task::Perform(Value::UNSPECIFIED));
            }
            if let Some(numeric) = (*pc).as_numeric() {
                let sort = numeric.sort(|register| frame.get(register.0));
                numeric.seen.note(if sort == Seen::FIXNUMS { Seen::OTHER } else { sort });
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
    ) -> sleight_datum::Result<'gc, Option<Target>> {
        // SAFETY: the instruction has failed once, and so has had no effect.
        self.vm.gc.on_credit(|| unsafe { self.general_effect(frame, instruction) })
    }

    /// Carries out an instruction, and says where it jumps if it does.
    #[inline(always)]
    unsafe fn general_effect(
        &mut self,
        frame: Frame<'gc>,
        instruction: &Instruction,
    ) -> sleight_datum::Result<'gc, Option<Target>> {
        use Instruction::*;
        let (vm, gc) = (self.vm, self.vm.gc);
        // SAFETY: see the note on trusted code.
        unsafe {
            let get = |register: In| frame.get(register.0);
            let small = |operand: Small| value_of(operand.bits() as u64);
            let constant = |cell: Cell| Value(slot_of(cell).get());
            let put = |to: Out, value: Value<'gc>| {
                frame.set(to.0, value);
                None
            };
            let arithmetic = |to, name, result: sleight_datum::Result<'gc>| {
                Ok(put(to, result.map_err(|error| error.in_procedure(gc, name))?))
            };
            let compare = |when, name, a, b, holds: fn(Ordering) -> bool, target| {
                let order =
                    number::compare(gc, a, b).map_err(|error| error.in_procedure(gc, name))?;
                Ok((order.is_some_and(holds) == when).then_some(target))
            };
            let equal = |when, a, b, target| {
                let is_equal =
                    number::equal(gc, a, b).map_err(|error| error.in_procedure(gc, "="))?;
                Ok((is_equal == when).then_some(target))
            };
            // For what is rare enough to look up: the built-in that the instruction stands for.
            let builtin = |name: &str, arguments: &[Value<'gc>]| {
                let arguments =
                    Arguments(slice::from_raw_parts(arguments.as_ptr(), arguments.len()));
                (vm.library().builtin_named(name).function)(vm, arguments).map_err(|signal| {
                    let error =
                        signal.0.get::<Error>().expect("an inlined built-in signals only errors");
                    error.in_procedure(gc, public_name(name))
                })
            };

            match *instruction {
                JumpIfMorePositional { required, most, target } => {
                    let arguments = frame.run(1, self.argument_count as usize);
                    let positional = count_positional(arguments, required as usize, usize::MAX);
                    Ok((positional > most as usize).then_some(target))
                }
                RejectArguments { procedure } => Err(self.wrong_argument_count(get(procedure))),
                LoadGlobal { variable, .. } | StoreGlobal { variable, .. } => {
                    Err(variable_of(variable).unbound_error(gc))
                }
                CheckInitialised { name, .. } => Err(unbound_error(gc, constant(name))),
                PackValues { to, values } => {
                    Ok(put(to, Values::pack(gc, frame.run(values.first, values.count as usize))))
                }

                JumpIfEqv { when, a, b, target } => {
                    Ok((eqv(get(a), get(b)) == when).then_some(target))
                }
                JumpIfCharEqual { a, b, .. } => {
                    let culprit = if get(a).is::<char>() { get(b) } else { get(a) };
                    Err(Error::wrong_type(gc, "character", culprit).in_procedure(gc, "char=?"))
                }
                JumpIfEven { when, a, target, .. } => {
                    Ok((builtin("even?", &[get(a)])?.is_true() == when).then_some(target))
                }
                JumpIfEqual { when, a, b, target, .. } => equal(when, get(a), get(b), target),
                JumpIfEqualSmall { when, a, b, target, .. } => {
                    equal(when, get(a), small(b), target)
                }
                JumpIfLess { when, a, b, target, .. } => {
                    compare(when, "<", get(a), get(b), Ordering::is_lt, target)
                }
                JumpIfAtMost { when, a, b, target, .. } => {
                    compare(when, "<=", get(a), get(b), Ordering::is_le, target)
                }
                JumpIfLessSmall { when, a, b, target, .. } => {
                    compare(when, "<", get(a), small(b), Ordering::is_lt, target)
                }
                JumpIfGreaterSmall { when, a, b, target, .. } => {
                    compare(when, ">", get(a), small(b), Ordering::is_gt, target)
                }
                JumpIfAtMostSmall { when, a, b, target, .. } => {
                    compare(when, "<=", get(a), small(b), Ordering::is_le, target)
                }
                JumpIfAtLeastSmall { when, a, b, target, .. } => {
                    compare(when, ">=", get(a), small(b), Ordering::is_ge, target)
                }

                Add { to, a, b, .. } => arithmetic(to, "+", number::add(gc, get(a), get(b))),
                AddSmall { to, a, b, .. } => arithmetic(to, "+", number::add(gc, get(a), small(b))),
                Subtract { to, a, b, .. } => {
                    arithmetic(to, "-", number::subtract(gc, get(a), get(b)))
                }
                SubtractSmall { to, a, b, .. } => {
                    arithmetic(to, "-", number::subtract(gc, get(a), small(b)))
                }
                Multiply { to, a, b, .. } => {
                    arithmetic(to, "*", number::multiply(gc, get(a), get(b)))
                }
                MultiplySmall { to, a, b, .. } => {
                    arithmetic(to, "*", number::multiply(gc, get(a), small(b)))
                }
                Divide { to, a, b, .. } => arithmetic(to, "/", number::divide(gc, get(a), get(b))),
                Quotient { to, a, b, .. } => {
                    arithmetic(to, "quotient", number::quotient(gc, get(a), get(b)))
                }
                Remainder { to, a, b, .. } => {
                    arithmetic(to, "remainder", number::remainder(gc, get(a), get(b)))
                }
                Modulo { to, a, b, .. } => {
                    arithmetic(to, "modulo", number::modulo(gc, get(a), get(b)))
                }
                BitAnd { to, a, b, .. } => Ok(put(to, builtin("logand", &[get(a), get(b)])?)),
                BitAndSmall { to, a, b, .. } => {
                    Ok(put(to, builtin("logand", &[get(a), small(b)])?))
                }
                BitOr { to, a, b, .. } => Ok(put(to, builtin("logior", &[get(a), get(b)])?)),
                BitXor { to, a, b, .. } => Ok(put(to, builtin("logxor", &[get(a), get(b)])?)),
                Shift { to, a, b, .. } => Ok(put(to, builtin("ash", &[get(a), get(b)])?)),
                ShiftSmall { to, a, b, .. } => Ok(put(to, builtin("ash", &[get(a), small(b)])?)),

                Car { to, pair } => Ok(put(to, builtin("car", &[get(pair)])?)),
                Cdr { to, pair } => Ok(put(to, builtin("cdr", &[get(pair)])?)),
                SetCar { pair, value } => {
                    builtin("set-car!", &[get(pair), get(value)]).and(Ok(None))
                }
                SetCdr { pair, value } => {
                    builtin("set-cdr!", &[get(pair), get(value)]).and(Ok(None))
                }
                VectorLength { to, vector } => {
                    Ok(put(to, builtin("vector-length", &[get(vector)])?))
                }
                VectorRef { to, vector, index } => {
                    Ok(put(to, builtin("vector-ref", &[get(vector), get(index)])?))
                }
                VectorRefSmall { to, vector, index } => {
                    Ok(put(to, builtin("vector-ref", &[get(vector), small(index)])?))
                }
                VectorSet { vector, index, value } => {
                    builtin("vector-set!", &[get(vector), get(index), get(value)]).and(Ok(None))
                }
                ByteRef { to, bytevector, index } => {
                    Ok(put(to, builtin("$bytevector-u8-ref", &[get(bytevector), get(index)])?))
                }
                ByteSet { bytevector, index, value } => {
                    builtin("$bytevector-u8-set!", &[get(bytevector), get(index), get(value)])
                        .and(Ok(None))
                }
                StringLength { to, string } => {
                    Ok(put(to, builtin("string-length", &[get(string)])?))
                }
                StringRef { to, string, index } => {
                    Ok(put(to, builtin("string-ref", &[get(string), get(index)])?))
                }
                CharToInteger { to, character } => {
                    Ok(put(to, builtin("char->integer", &[get(character)])?))
                }
                RecordRef { field, record, to, of } => Ok(put(
                    to,
                    builtin("$record-ref", &[constant(of), field.into(), frame.get(record.0)])?,
                )),
                RecordSet { field, record, value, of } => builtin(
                    "$record-set!",
                    &[constant(of), field.into(), frame.get(record.0), get(value)],
                )
                .and(Ok(None)),
                _ => unreachable!("{instruction:?} has only a common case"),
            }
        }
    }

    /// # Safety
    /// As for `call_generally`; `site` is the call.
    #[inline(never)]
    pub(super) unsafe fn call_global_generally(
        &mut self,
        frame: Frame<'gc>,
        count: u32,
        site: Pc,
    ) -> Next<'gc> {
        // SAFETY: the caller's promise.
        unsafe {
            match *site {
                Instruction::CallGlobal { callee, .. }
                | Instruction::TailCallGlobal { callee, .. }
                    if frame.get(0u32) == Value::ABSENT =>
                {
                    self.transfer(frame, variable_of(callee).unbound_error(self.vm.gc).into(), site)
                }
                _ => self.call_generally(frame, count, site),
            }
        }
    }

    /// # Safety
    /// See above.
    #[inline(always)]
    pub(super) unsafe fn bind_optional(&self, frame: Frame<'gc>, parameters: Register) {
        // SAFETY: the parameters are inside the frame.
        (self.argument_count..parameters)
            .for_each(|index| unsafe { frame.set(index + 1, Value::ABSENT) });
    }

    /// # Safety
    /// See above.
    #[inline(never)]
    pub(super) unsafe fn bind_rest(&self, frame: Frame<'gc>, rest: Register) {
        // SAFETY: the arguments follow register 0, and the parameters are inside the frame.
        unsafe {
            let others = frame.run(rest, (self.argument_count + 1).saturating_sub(rest) as usize);
            frame.set(rest, Value::list(self.vm.gc, others));
            self.bind_optional(frame, rest - 1);
        }
    }

    /// # Safety
    /// See above.
    #[inline(never)]
    pub(super) unsafe fn bind_keys(&mut self, frame: Frame<'gc>, pc: Pc) -> Next<'gc> {
        // SAFETY: the arguments follow register 0, and the other parameters are filled in first.
        unsafe {
            let Instruction::BindKeys { parameters, signature } = *pc else {
                unreachable_unchecked()
            };
            let signature: KeySignature = Value(slot_of(signature).get()).get().unwrap_unchecked();
            self.bind_optional(frame, parameters.0);
            let count = self.argument_count as usize;
            let registers =
                slice::from_raw_parts_mut(frame.above(1).0, count.max(parameters.0 as usize));
            let bound = match signature.keywords().len() {
                keys @ ..=FEW_KEYS => signature.bind(
                    self.vm.gc,
                    registers,
                    count,
                    &mut [Value::ABSENT; FEW_KEYS][..keys],
                ),
                keys => {
                    signature.bind(self.vm.gc, registers, count, &mut vec![Value::ABSENT; keys])
                }
            };
            match bound {
                Ok(()) => Next { frame, pc: pc.add(1) },
                Err(error) => self.transfer(frame, error.into(), pc),
            }
        }
    }

    /// # Safety
    /// See above.
    #[inline(never)]
    pub(super) unsafe fn call_with_values(
        &mut self,
        frame: Frame<'gc>,
        pc: Pc,
        callee: Value<'gc>,
        values: Value<'gc>,
    ) -> Next<'gc> {
        // SAFETY: the caller's promise.
        unsafe { self.apply_to_values(callee_frame(frame, pc), pc, callee, values) }
    }

    /// # Safety
    /// As for `call_generally`; `pc` is the call.
    #[inline(always)]
    pub(super) unsafe fn apply_to_values(
        &mut self,
        frame: Frame<'gc>,
        pc: Pc,
        callee: Value<'gc>,
        values: Value<'gc>,
    ) -> Next<'gc> {
        // SAFETY: the caller's promise.
        unsafe {
            let (frame, task) = match values.get::<Values>() {
                Some(values) => self.spread(frame, callee, values.iter().len(), values.iter()),
                None => self.spread(frame, callee, 1, [values].into_iter()),
            };
            self.transfer(frame, task, pc)
        }
    }

    /// # Safety
    /// See above.
    #[inline(never)]
    pub(super) unsafe fn return_run(
        &mut self,
        frame: Frame<'gc>,
        pc: Pc,
        values: LongRun,
    ) -> Next<'gc> {
        // SAFETY: the caller's promise.
        unsafe {
            let (address, count) = (frame.return_address(), values.count as usize);
            // A caller that would only unpack the values gets them straight in its registers.
            if let Instruction::UnpackValues { has_rest: false, values: packed, to } =
                *address.pc().add(1)
                && (packed.0, to.count) == (address.base(), values.count)
                && address.receive() == Receive::Many
            {
                let caller = frame.below(address.base() as usize + 1);
                ptr::copy(
                    frame.above(values.first as usize).0,
                    caller.above(to.first as usize).0,
                    count,
                );
                return Next { frame: caller, pc: address.pc().add(2) };
            }
            let values = Values::pack(self.vm.gc, frame.run(values.first, count));
            match address.receive() {
                Receive::Many => frame.finish(values),
                _ => self.transfer(frame, Task::Perform(values), pc),
            }
        }
    }

    /// # Safety
    /// See above.
    #[inline(never)]
    pub(super) unsafe fn unpack_values(&mut self, frame: Frame<'gc>, pc: Pc) -> Next<'gc> {
        let gc = self.vm.gc;
        // SAFETY: the caller's promise; each register of `to` is written, and no other.
        unsafe {
            let Instruction::UnpackValues { has_rest, values, to } = *pc else {
                unreachable_unchecked()
            };
            let received = frame.get(values.0);
            let several = received.get::<Values>();
            let count = several.map_or(1, |values| values.iter().len());
            let value =
                |index: usize| several.and_then(|values| values.get(index)).unwrap_or(received);
            let required = to.count as usize - usize::from(has_rest);
            if count < required || (count > required && !has_rest) {
                let message = "Wrong number of values returned to continuation (expected ~A)";
                let error = Error::new(gc, "wrong-number-of-args", message, &[required.into()]);
                return self.transfer(frame, error.into(), pc);
            }
            (0..required).for_each(|index| frame.set(to.first + index as Register, value(index)));
            if has_rest {
                let rest = (required..count)
                    .rfold(Value::NIL, |list, index| Value::cons(gc, value(index), list));
                frame.set(to.first + required as Register, rest);
            }
            Next { frame, pc: pc.add(1) }
        }
    }

    /// # Safety
    /// `items` must be live.
    #[inline(never)]
    pub(super) unsafe fn make_list(&self, frame: Frame<'gc>, items: LongRun) -> Value<'gc> {
        // SAFETY: the caller's promise.
        Value::list(self.vm.gc, unsafe { frame.run(items.first, items.count as usize) })
    }

    /// # Safety
    /// `items` must be live.
    #[inline(never)]
    pub(super) unsafe fn make_object(
        &self,
        kind: Kind,
        frame: Frame<'gc>,
        items: LongRun,
    ) -> Value<'gc> {
        // SAFETY: the caller's promise.
        let items = unsafe { frame.run(items.first, items.count as usize) };
        let object = self.vm.gc.object(kind, items.len(), |index| items[index].0);
        Value(object.unwrap_or_else(|error| error.abort()).word())
    }
}
