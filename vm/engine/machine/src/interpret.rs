//! The interpreter's loop. It has each instruction's common case and nothing else: whatever is rare
//! goes to `general`, so that `frame` and `pc` stay in machine registers.

use std::hint::{cold_path, unreachable_unchecked};
use std::sync::atomic::AtomicU8;
use std::sync::atomic::Ordering::Relaxed;

use sleight_bytecode::{Instruction, Source, TypeFeedback};
use sleight_datum::gc::{Kind, Word};
use sleight_datum::{Bytevector, Record, Str, Value, Vector, kind};
use sleight_objects::{Arguments, Boxed, ExtentKind, Fluid, Mark, Reply};

use crate::Execution;
use crate::entrance::Entrance;
use crate::frame::{Frame, Next, Pc, slot_after, slot_at, slot_of, value_of};

/// The tagged bits of two fixnums. Those add, subtract and compare as the numbers do.
#[inline(always)]
fn fixnums(a: Value<'_>, b: Value<'_>) -> Option<(i64, i64)> {
    ((a.bits() | b.bits()) & 3 == 0).then_some((a.bits() as i64, b.bits() as i64))
}

#[inline(always)]
fn fixnum(a: Value<'_>) -> Option<i64> {
    a.0.is_int().then_some(a.bits() as i64)
}

#[inline(always)]
fn tagged<'gc>(bits: i64) -> Value<'gc> {
    Value(Word::int(bits >> 2))
}

#[inline(always)]
fn flonums(a: Value<'_>, b: Value<'_>) -> Option<(f64, f64)> {
    Some((a.0.as_float()?, b.0.as_float()?))
}

#[inline(always)]
fn flonum<'gc>(x: f64) -> Option<Value<'gc>> {
    Word::float(x).map(Value)
}

#[inline(always)]
fn shifted<'gc>(a: Value<'gc>, count: Value<'gc>) -> Option<Value<'gc>> {
    let (bits, count) = (fixnum(a)?, count.as_fixnum()?);
    if count <= 0 {
        return Some(tagged(bits >> (-count).min(63)));
    }
    (count < 62 && bits << count >> count == bits).then(|| tagged(bits << count))
}

/// A fixnum as an index. A negative one is too big for anything.
#[inline(always)]
fn index_of(value: Value<'_>) -> Option<usize> {
    value.as_fixnum().map(|index| index as usize)
}

#[inline(always)]
fn byte_at<'gc>(bytevector: Value<'gc>, index: Value<'gc>) -> Option<&'gc AtomicU8> {
    bytevector.get::<Bytevector>()?.bytes().get(index_of(index)?)
}

#[inline(always)]
fn record_of<'gc>(value: Value<'gc>, of: Value<'gc>) -> Option<Record<'gc>> {
    value.get::<Record>().filter(|record| record.type_value() == of)
}

/// The `index`th operand of the `Captures` after `pc`.
///
/// # Safety
/// `pc` must be a `MakeClosure` of more than `index` values, running in `frame`.
#[inline(always)]
unsafe fn captured<'gc>(frame: Frame<'gc>, pc: Pc, index: usize) -> Value<'gc> {
    // SAFETY: trusted code, 1, 2 and 4.
    unsafe {
        let Instruction::Captures { sources } = &*pc.add(1 + index / 3) else {
            unreachable_unchecked()
        };
        let source: Source = sources[index % 3];
        match source.as_register() {
            Some(register) => frame.get(register.0),
            None => source.as_free().map_or(Value::FALSE, |slot| frame.free(slot)),
        }
    }
}

impl<'gc> Execution<'_, 'gc> {
    /// Runs until a `Stop`.
    ///
    /// # Safety
    /// `start` must be an instruction of trusted code and the top frame, which is ready for it.
    pub(crate) unsafe fn interpret(&mut self, start: Next<'gc>) {
        use Instruction::*;
        let Next { mut frame, mut pc } = start;
        let (gc, poll) = (self.vm.gc, self.poll);

        macro_rules! get {
            ($register:expr) => {
                frame.get($register.0)
            };
        }
        macro_rules! load {
            ($cell:expr) => {
                Value(slot_of($cell).get())
            };
        }
        macro_rules! go {
            ($next:expr) => {{
                Next { frame, pc } = $next;
                continue;
            }};
        }
        // Leaves the whole instruction to its general form.
        macro_rules! generally {
            () => {{
                cold_path();
                go!(self.execute_generally(frame, pc))
            }};
        }
        macro_rules! common {
            ($option:expr) => {
                match $option {
                    Some(value) => value,
                    None => generally!(),
                }
            };
        }
        macro_rules! put {
            ($to:expr, $value:expr) => {{
                let value = $value;
                frame.set($to.0, value);
            }};
        }
        macro_rules! jump_if {
            ($condition:expr, $target:expr) => {
                if $condition {
                    pc = pc.byte_offset($target.0 as isize);
                    keep_branch();
                    continue;
                }
            };
        }
        macro_rules! compare {
            ($when:expr, $feedback:expr, $a:expr, $operator:tt, $b:expr, $target:expr) => {{
                let (a, b) = (get!($a), get!($b));
                if let Some((a, b)) = fixnums(a, b) {
                    jump_if!((a $operator b) == $when, $target);
                } else {
                    let (a, b) = common!(flonums(a, b));
                    $feedback.note(TypeFeedback::FLONUMS);
                    jump_if!((a $operator b) == $when, $target);
                }
            }};
        }
        macro_rules! compare_small {
            ($when:expr, $a:expr, $operator:tt, $b:expr, $target:expr) => {
                jump_if!((common!(fixnum(get!($a))) $operator $b.bits()) == $when, $target)
            };
        }
        macro_rules! arithmetic {
            ($feedback:expr, $to:expr, $a:expr, $operator:tt, $b:expr, $exact:expr) => {{
                let (a, b) = (get!($a), get!($b));
                if let Some((a, b)) = fixnums(a, b) {
                    put!($to, value_of(common!($exact(a, b)) as u64));
                } else {
                    let (a, b) = common!(flonums(a, b));
                    $feedback.note(TypeFeedback::FLONUMS);
                    put!($to, common!(flonum(a $operator b)));
                }
            }};
        }
        macro_rules! bitwise {
            ($to:expr, $a:expr, $operator:tt, $b:expr) => {{
                let (a, b) = common!(fixnums($a, $b));
                put!($to, tagged(a $operator b));
            }};
        }
        // Enters `$frame`, which has its return address and `count` arguments.
        macro_rules! enter {
            ($frame:expr, $callee:expr, $count:expr, $declined:ident $(, $cell:expr)?) => {{
                let (callee, count): (Value, u32) = ($callee, $count.into());
                let callee_frame = $frame;
                callee_frame.set(0u32, callee);
                if let Some(closure) = callee.get() {
                    let entrance = Entrance::of(closure) $(.cached(gc, slot_after($cell)))?;
                    // The bound is zero when the thread should poll, so this is the poll as well.
                    let end = callee_frame.above(entrance.frame_size as usize);
                    if entrance.accepts(count) && end.0 as usize <= poll.bound() {
                        self.argument_count = count;
                        go!(Next { frame: callee_frame, pc: entrance.body() });
                    }
                } else if let Some(builtin) = callee.get() {
                    go!(self.call_builtin_directly(callee_frame, builtin, count, pc));
                }
                cold_path();
                go!(self.$declined(callee_frame, count, pc))
            }};
        }
        macro_rules! call {
            ($callee:expr, $arguments:expr, $declined:ident $(, $cell:expr)?) => {{
                let callee = $callee;
                let callee_frame = frame.above($arguments.first as usize).below(1);
                callee_frame.set_return_address(pc.add(1));
                enter!(callee_frame, callee, $arguments.count, $declined $(, $cell)?)
            }};
        }

        // SAFETY: see the note on trusted code.
        unsafe {
            loop {
                match *pc {
                    Header { .. }
                    | Enter { .. }
                    | Resume { .. }
                    | Captures { .. }
                    | Result { .. } => unreachable_unchecked(),

                    #[cfg(not(feature = "native"))]
                    TierUp { .. } | TierUpByCount { .. } => unreachable_unchecked(),
                    #[cfg(feature = "native")]
                    TierUp { ref hotness, .. } | TierUpByCount { ref hotness, .. } => {
                        if let Some(entry) = crate::frame::native_entry(pc, self.argument_count) {
                            go!(self.run_native(frame, pc, entry));
                        } else if hotness.pass() {
                            go!(self.tier_up(frame, pc));
                        }
                    }

                    JumpUnlessArity { required, optional, target } => {
                        jump_if!(self.argument_count.wrapping_sub(required.0) > optional, target);
                    }
                    BindOptional { parameters } => self.bind_optional(frame, parameters.0),
                    BindRest { parameters } => self.bind_rest(frame, parameters.0),
                    BindKeys { .. } => go!(self.bind_keys(frame, pc)),
                    JumpIfMorePositional { .. } | RejectArguments { .. } => generally!(),

                    Move { to, from } => put!(to, get!(from)),
                    Move2 { to1, from1, to2, from2 } => {
                        let values = (get!(from1), get!(from2));
                        put!(to1, values.0);
                        put!(to2, values.1);
                    }
                    Move3 { to1, from1, to2, from2, to3, from3 } => {
                        let values = (get!(from1), get!(from2), get!(from3));
                        put!(to1, values.0);
                        put!(to2, values.1);
                        put!(to3, values.2);
                    }
                    LoadImmediate { to, bits } => put!(to, value_of(bits)),
                    LoadConstant { to, constant } => put!(to, load!(constant)),
                    LoadGlobal { to, variable } => {
                        put!(
                            to,
                            common!(Some(load!(variable)).filter(|&value| value != Value::ABSENT))
                        );
                    }
                    StoreGlobal { value, variable } => {
                        if load!(variable) == Value::ABSENT {
                            generally!();
                        }
                        slot_of(variable).set(gc, get!(value).0);
                    }
                    LoadFree { to, slot } => put!(to, frame.free(slot)),
                    StoreFree { closure, slot, value } => {
                        slot_at(get!(closure), Word::CALLABLE_TAG, 1 + slot as usize)
                            .set(gc, get!(value).0);
                    }
                    MakeClosure { count, template } => {
                        let (here, at, template) = (frame, pc, load!(template));
                        let closure =
                            gc.callable(1 + count as usize, |index| match index.checked_sub(1) {
                                None => template.0,
                                Some(index) => captured(here, at, index).0,
                            });
                        pc = pc.add(1 + count.div_ceil(3) as usize);
                        let Result { to } = *pc else { unreachable_unchecked() };
                        put!(to, Value(closure.word()));
                    }
                    MakeBox { to, value } => put!(to, Boxed::new(gc, get!(value)).into()),
                    Unbox { to, boxed } => {
                        put!(to, Value(slot_at(get!(boxed), Word::OBJECT_TAG, 0).get()))
                    }
                    SetBox { boxed, value } => {
                        slot_at(get!(boxed), Word::OBJECT_TAG, 0).set(gc, get!(value).0)
                    }
                    CheckInitialised { value, .. } => {
                        if get!(value) == Value::ABSENT {
                            generally!();
                        }
                    }

                    Call { arguments, callee } => call!(get!(callee), arguments, call_generally),
                    CallGlobal { arguments, callee } => {
                        call!(load!(callee), arguments, call_global_generally, callee)
                    }
                    CallFree { arguments, callee } => {
                        call!(frame.free(callee), arguments, call_generally)
                    }
                    TailCall { arguments, callee } => {
                        enter!(frame, get!(callee), arguments.0, call_generally)
                    }
                    TailCallGlobal { arguments, callee } => {
                        enter!(frame, load!(callee), arguments.0, call_global_generally, callee)
                    }
                    CallBuiltin { arguments, builtin, .. } => {
                        let arguments =
                            Arguments(frame.registers(arguments.first, arguments.count.into()));
                        match (builtin.function)(self.vm, arguments) {
                            Reply::Value(value) => {
                                pc = pc.add(1);
                                let Resume { base, .. } = *pc else { unreachable_unchecked() };
                                put!(base, value);
                            }
                            Reply::Signal(signal) => {
                                cold_path();
                                go!(self.builtin_signalled(frame, pc, signal))
                            }
                        }
                    }
                    CallWithValues { callee, values } => {
                        go!(self.call_with_values(frame, pc, get!(callee), get!(values)))
                    }
                    Return { value } => go!(frame.finish(get!(value))),
                    ReturnImmediate { bits } => go!(frame.finish(value_of(bits))),
                    ReturnValues { values } => go!(self.return_range(frame, pc, values)),
                    UnpackValues { .. } => go!(self.unpack_values(frame, pc)),
                    PackValues { .. } => generally!(),
                    Underflow => go!(self.underflow(frame.get(0u32))),
                    Stop => return,

                    OpenExtent { kind, subject, detail, base } => {
                        let subject = get!(subject);
                        if kind == ExtentKind::Binding && !subject.is::<Fluid>() {
                            generally!();
                        }
                        let position = self.position_of(frame.above(base as usize + 1));
                        self.open_extent(Mark::new(kind, position, subject, get!(detail)));
                    }
                    CloseExtent { .. } => self.close_extent(),
                    FluidRef { to, fluid } => {
                        let value = common!(get!(fluid).get::<Fluid>()).get(self.vm);
                        put!(to, common!(Some(value).filter(|&value| value != Value::ABSENT)));
                    }

                    Jump { target } => jump_if!(true, target),
                    Loop { target } => {
                        jump_if!(!poll.is_tripped(), target);
                        generally!()
                    }
                    JumpUnlessHolds { target, expected } => {
                        let variable = Value(slot_after(expected).get());
                        jump_if!(
                            Value(slot_at(variable, Word::OBJECT_TAG, 0).get()) != load!(expected),
                            target
                        );
                    }
                    JumpIfEq { when, a, b, target } => {
                        jump_if!((get!(a) == get!(b)) == when, target)
                    }
                    JumpIfEqSmall { when, a, b, target } => {
                        jump_if!((get!(a).bits() as i64 == b.bits()) == when, target)
                    }
                    JumpIfEqConstant { when, a, target, b } => {
                        jump_if!((get!(a) == load!(b)) == when, target)
                    }
                    JumpIfEqv { when, a, b, target } => {
                        let (a, b) = (get!(a), get!(b));
                        if a != b && (a.kind().is_some() && a.kind() == b.kind() || a.is_nan()) {
                            generally!();
                        }
                        jump_if!((a == b) == when, target);
                    }
                    JumpIfPair { when, a, target } => {
                        jump_if!(get!(a).as_pair().is_some() == when, target)
                    }
                    JumpIfKind { when, kind, a, target } => {
                        jump_if!((get!(a).kind() == Some(Kind(kind))) == when, target)
                    }
                    JumpIfChar { when, a, target } => {
                        jump_if!(get!(a).as_char().is_some() == when, target)
                    }
                    JumpIfRecord { when, a, target, of } => {
                        let is_one =
                            get!(a).get::<Record>().is_some_and(|record| record.is_a(load!(of)));
                        jump_if!(is_one == when, target);
                    }
                    JumpIfCharEqual { when, a, b, target } => {
                        jump_if!(
                            (common!(get!(a).as_char()) == common!(get!(b).as_char())) == when,
                            target
                        );
                    }
                    JumpIfEven { when, a, target, .. } => {
                        jump_if!((common!(fixnum(get!(a))) & 4 == 0) == when, target)
                    }
                    JumpIfEqual { when, ref feedback, a, b, target } => {
                        compare!(when, feedback, a, ==, b, target)
                    }
                    JumpIfLess { when, ref feedback, a, b, target } => {
                        compare!(when, feedback, a, <, b, target)
                    }
                    JumpIfAtMost { when, ref feedback, a, b, target } => {
                        compare!(when, feedback, a, <=, b, target)
                    }
                    JumpIfEqualSmall { when, a, b, target, .. } => {
                        compare_small!(when, a, ==, b, target)
                    }
                    JumpIfLessSmall { when, a, b, target, .. } => {
                        compare_small!(when, a, <, b, target)
                    }
                    JumpIfGreaterSmall { when, a, b, target, .. } => {
                        compare_small!(when, a, >, b, target)
                    }
                    JumpIfAtMostSmall { when, a, b, target, .. } => {
                        compare_small!(when, a, <=, b, target)
                    }
                    JumpIfAtLeastSmall { when, a, b, target, .. } => {
                        compare_small!(when, a, >=, b, target)
                    }

                    Add { ref feedback, to, a, b } => {
                        arithmetic!(feedback, to, a, +, b, i64::checked_add)
                    }
                    Subtract { ref feedback, to, a, b } => {
                        arithmetic!(feedback, to, a, -, b, i64::checked_sub)
                    }
                    Multiply { ref feedback, to, a, b } => {
                        arithmetic!(feedback, to, a, *, b, |a: i64, b: i64| a.checked_mul(b >> 2))
                    }
                    AddSmall { to, a, b, .. } => {
                        put!(
                            to,
                            value_of(common!(common!(fixnum(get!(a))).checked_add(b.bits())) as u64)
                        );
                    }
                    SubtractSmall { to, a, b, .. } => {
                        put!(
                            to,
                            value_of(common!(common!(fixnum(get!(a))).checked_sub(b.bits())) as u64)
                        );
                    }
                    MultiplySmall { to, a, b, .. } => {
                        put!(
                            to,
                            value_of(
                                common!(common!(fixnum(get!(a))).checked_mul(b.bits() >> 2)) as u64
                            )
                        );
                    }
                    Divide { ref feedback, to, a, b } => {
                        let (a, b) = common!(flonums(get!(a), get!(b)));
                        feedback.note(TypeFeedback::FLONUMS);
                        put!(to, common!(flonum(a / b)));
                    }
                    Quotient { to, a, b, .. } => {
                        let (a, b) = common!(fixnums(get!(a), get!(b)).filter(|&(_, b)| b > 0));
                        put!(to, Value::fixnum(a / b));
                    }
                    Remainder { to, a, b, .. } => {
                        let (a, b) = common!(fixnums(get!(a), get!(b)).filter(|&(_, b)| b > 0));
                        put!(to, tagged(a % b));
                    }
                    Modulo { to, a, b, .. } => {
                        let (a, b) = common!(fixnums(get!(a), get!(b)).filter(|&(_, b)| b > 0));
                        put!(to, tagged(a.rem_euclid(b)));
                    }
                    BitAnd { to, a, b, .. } => bitwise!(to, get!(a), &, get!(b)),
                    BitAndSmall { to, a, b, .. } => bitwise!(to, get!(a), &, tagged(b.bits())),
                    BitOr { to, a, b, .. } => bitwise!(to, get!(a), |, get!(b)),
                    BitXor { to, a, b, .. } => bitwise!(to, get!(a), ^, get!(b)),
                    Shift { to, a, b, .. } => put!(to, common!(shifted(get!(a), get!(b)))),
                    ShiftSmall { to, a, b, .. } => {
                        put!(to, common!(shifted(get!(a), tagged(b.bits()))))
                    }

                    Cons { to, car, cdr } => put!(to, Value::cons(gc, get!(car), get!(cdr))),
                    Car { to, pair } => put!(to, common!(get!(pair).as_pair()).car()),
                    Cdr { to, pair } => put!(to, common!(get!(pair).as_pair()).cdr()),
                    SetCar { pair, value } => {
                        common!(get!(pair).as_pair()).set_car(gc, get!(value))
                    }
                    SetCdr { pair, value } => {
                        common!(get!(pair).as_pair()).set_cdr(gc, get!(value))
                    }
                    MakeList { to, items } => put!(to, self.make_list(frame, items)),
                    MakeVector { to, items } => {
                        put!(to, self.make_object(kind::VECTOR, frame, items))
                    }
                    MakeRecord { to, items } => {
                        put!(to, self.make_object(kind::RECORD, frame, items))
                    }
                    VectorLength { to, vector } => {
                        put!(to, common!(get!(vector).get::<Vector>()).len().into())
                    }
                    VectorRef { to, vector, index } => {
                        let vector = common!(get!(vector).get::<Vector>());
                        put!(to, common!(vector.get(common!(index_of(get!(index))))));
                    }
                    VectorRefSmall { to, vector, index } => {
                        let vector = common!(get!(vector).get::<Vector>());
                        put!(to, common!(vector.get((index.bits() >> 2) as usize)));
                    }
                    VectorSet { vector, index, value } => {
                        let vector = common!(get!(vector).get::<Vector>());
                        common!(vector.set(gc, common!(index_of(get!(index))), get!(value)));
                    }
                    ByteRef { to, bytevector, index } => {
                        put!(
                            to,
                            common!(byte_at(get!(bytevector), get!(index))).load(Relaxed).into()
                        );
                    }
                    ByteSet { bytevector, index, value } => {
                        let byte = common!(byte_at(get!(bytevector), get!(index)));
                        byte.store(common!(get!(value).get()), Relaxed);
                    }
                    StringLength { to, string } => {
                        put!(to, common!(get!(string).get::<Str>()).len().into())
                    }
                    StringRef { to, string, index } => {
                        let string = common!(get!(string).get::<Str>());
                        put!(to, common!(string.get(common!(index_of(get!(index))))).into());
                    }
                    CharToInteger { to, character } => {
                        put!(to, u32::from(common!(get!(character).as_char())).into())
                    }
                    RecordRef { field, record, to, of } => {
                        put!(
                            to,
                            common!(common!(record_of(get!(record), load!(of))).get(field.into()))
                        );
                    }
                    RecordSet { field, record, value, of } => {
                        common!(common!(record_of(get!(record), load!(of))).set(
                            gc,
                            field.into(),
                            get!(value)
                        ));
                    }
                }
                pc = pc.add(1);
            }
        }
    }
}

/// Stops the compiler from turning a jump into a conditional move, which would make every later
/// instruction wait for the test instead of being predicted.
#[inline(always)]
fn keep_branch() {
    std::sync::atomic::compiler_fence(std::sync::atomic::Ordering::SeqCst);
}
