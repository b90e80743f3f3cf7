//! The instruction set, defined once.
//!
//! An instruction is sixteen bytes: an opcode and up to fifteen of operands. That is generous, but
//! it holds a whole word or three full register numbers, so nothing is decoded and no procedure is
//! too big. A call lays a new frame over the top of the caller's:
//!
//! ```text
//! caller:  r0  r1 ...  base        base+1     base+2 ...
//! callee:              return to   r0         r1 ...
//!                      (result)    procedure  arguments
//! ```

use super::feedback::*;
use super::operand::*;
use crate::Builtin;

macro_rules! instructions {
    ($($(#[$meta:meta])* $name:ident $({ $($operand:ident: $type:ty),* })?,)*) => {
        #[derive(Clone, Debug)]
        #[repr(u8, align(16))]
        pub enum Instruction {
            $($(#[$meta])* $name $({ $($operand: $type),* })?,)*
        }

        impl Instruction {
            #[inline]
            pub fn roles(&mut self, mut visit: impl FnMut(Role<'_>)) {
                match self {
                    $(Instruction::$name $({ $($operand),* })? => {
                        $($($operand.roles(&mut visit);)*)?
                    })*
                }
            }

            /// Gives `visit` each operand with its name, and returns the name of the instruction.
            pub fn show(&self, mut visit: impl FnMut(&str, &dyn super::Shown)) -> &'static str {
                match self {
                    $(Instruction::$name $({ $($operand),* })? => {
                        $($(visit(stringify!($operand), $operand);)*)?
                        stringify!($name)
                    })*
                }
            }
        }
    };
}

instructions! {
    // Ways into the native tier, which are left out if that is off.

    /// Begins a loop, or a procedure of fixed arity. Goes on in native code once there is some.
    Warm { heat: Heat, entry: NativeEntry },
    /// Begins any other procedure. `entries` is the address of its native code for each count.
    WarmByCount { heat: Heat, entries: u64 },

    // Parameters. These come first in a procedure, while the number of arguments is known.

    JumpUnlessArity { required: Bound, optional: u32, target: Target },
    /// Jumps if more than `most` arguments come before the first keyword after the required ones.
    JumpIfMorePositional { required: u32, most: u32, target: Target },
    /// Marks omitted parameters as absent.
    BindOptional { parameters: Bound },
    /// As `BindOptional`, and lists the other arguments in the last parameter.
    BindRest { parameters: Bound },
    BindKeys { parameters: Bound, signature: Cell },
    /// Raises the error for arguments that no clause takes.
    RejectArguments { procedure: In },

    // Moving values.

    Move { to: Out, from: In },
    /// Makes both moves at once.
    Move2 { to1: ShortOut, from1: ShortIn, to2: ShortOut, from2: ShortIn },
    Move3 {
        to1: ShortOut, from1: ShortIn, to2: ShortOut, from2: ShortIn, to3: ShortOut, from3: ShortIn
    },
    LoadImmediate { to: Out, bits: u64 },
    LoadConstant { to: Out, constant: Cell },
    LoadGlobal { to: Out, variable: Cell },
    StoreGlobal { value: In, variable: Cell },
    LoadFree { to: Out, slot: Free },
    /// Ties the knot between closures that refer to each other.
    StoreFree { closure: In, slot: u32, value: In },
    MakeClosure { count: u32, template: Cell },
    MakeBox { to: Out, value: In },
    Unbox { to: Out, boxed: In },
    SetBox { boxed: In, value: In },
    /// Raises an error if a `letrec` variable has no value yet.
    CheckInitialised { value: In, name: Cell },

    // Calls and returns.

    Call { arguments: Run, callee: In },
    /// The slot after `callee` holds a guess at where the call goes.
    CallGlobal { arguments: Run, callee: Cell },
    CallFree { arguments: Run, callee: Free },
    TailCall { arguments: InPlace, callee: In },
    TailCallGlobal { arguments: InPlace, callee: Cell },
    /// Makes no frame unless the built-in signals, so the arguments may be anywhere.
    CallBuiltin { seen: Seen, arguments: Run, builtin: &'static Builtin },
    /// Calls `callee` with all the values in `values`.
    CallWithValues { callee: In, values: In },
    Return { value: In },
    ReturnImmediate { bits: u64 },
    ReturnValues { values: LongRun },
    PackValues { to: Out, values: LongRun },
    /// With `has_rest`, the last register gets a list of the values left over.
    UnpackValues { has_rest: bool, values: In, to: OutRun },
    /// Where the bottom frame of the stack buffer returns to.
    Underflow,
    /// Leaves the interpreter.
    Stop,

    // Jumps. One with `when` is taken if the outcome of its test is that.

    Jump { target: Target },
    /// Jumps backwards, unless the thread should poll: then it pauses, and goes on to the `Resume`.
    Loop { target: Target },
    /// Guards an inlined procedure. The variable is the constant after `expected`.
    JumpUnlessHolds { target: Target, expected: Cell },
    JumpIfEq { when: bool, a: In, b: In, target: Target },
    JumpIfEqSmall { when: bool, a: In, b: Small, target: Target },
    JumpIfEqConstant { when: bool, a: ShortIn, target: Target, b: Cell },
    JumpIfEqv { when: bool, a: In, b: In, target: Target },
    JumpIfPair { when: bool, a: In, target: Target },
    JumpIfKind { when: bool, kind: u8, a: In, target: Target },
    JumpIfChar { when: bool, a: In, target: Target },
    JumpIfRecord { when: bool, a: ShortIn, target: Target, of: Cell },
    JumpIfCharEqual { when: bool, a: In, b: In, target: Target },
    JumpIfEven { when: bool, seen: Seen, a: In, target: Target },
    JumpIfEqual { when: bool, seen: Seen, a: In, b: In, target: Target },
    JumpIfLess { when: bool, seen: Seen, a: In, b: In, target: Target },
    JumpIfAtMost { when: bool, seen: Seen, a: In, b: In, target: Target },
    JumpIfEqualSmall { when: bool, seen: Seen, a: In, b: Small, target: Target },
    JumpIfLessSmall { when: bool, seen: Seen, a: In, b: Small, target: Target },
    JumpIfGreaterSmall { when: bool, seen: Seen, a: In, b: Small, target: Target },
    JumpIfAtMostSmall { when: bool, seen: Seen, a: In, b: Small, target: Target },
    JumpIfAtLeastSmall { when: bool, seen: Seen, a: In, b: Small, target: Target },

    // Arithmetic. A `Small` here is a fixnum.

    Add { seen: Seen, to: Out, a: In, b: In },
    AddSmall { seen: Seen, to: Out, a: In, b: Small },
    Subtract { seen: Seen, to: Out, a: In, b: In },
    SubtractSmall { seen: Seen, to: Out, a: In, b: Small },
    Multiply { seen: Seen, to: Out, a: In, b: In },
    MultiplySmall { seen: Seen, to: Out, a: In, b: Small },
    Divide { seen: Seen, to: Out, a: In, b: In },
    Quotient { seen: Seen, to: Out, a: In, b: In },
    Remainder { seen: Seen, to: Out, a: In, b: In },
    Modulo { seen: Seen, to: Out, a: In, b: In },
    BitAnd { seen: Seen, to: Out, a: In, b: In },
    BitAndSmall { seen: Seen, to: Out, a: In, b: Small },
    BitOr { seen: Seen, to: Out, a: In, b: In },
    BitXor { seen: Seen, to: Out, a: In, b: In },
    /// To the left, or to the right if `b` is negative.
    Shift { seen: Seen, to: Out, a: In, b: In },
    ShiftSmall { seen: Seen, to: Out, a: In, b: Small },

    // Data.

    Cons { to: Out, car: In, cdr: In },
    Car { to: Out, pair: In },
    Cdr { to: Out, pair: In },
    SetCar { pair: In, value: In },
    SetCdr { pair: In, value: In },
    MakeList { to: Out, items: LongRun },
    MakeVector { to: Out, items: LongRun },
    VectorLength { to: Out, vector: In },
    VectorRef { to: Out, vector: In, index: In },
    VectorRefSmall { to: Out, vector: In, index: Small },
    VectorSet { vector: In, index: In, value: In },
    ByteRef { to: Out, bytevector: In, index: In },
    ByteSet { bytevector: In, index: In, value: In },
    StringLength { to: Out, string: In },
    StringRef { to: Out, string: In, index: In },
    CharToInteger { to: Out, character: In },
    /// The first of `items` is a record type, and the others are as many as its fields.
    MakeRecord { to: Out, items: LongRun },
    RecordRef { field: u8, record: ShortIn, to: Out, of: Cell },
    RecordSet { field: u8, record: ShortIn, value: In, of: Cell },

    // Data that lies among the instructions and is never executed.

    /// Begins all code, and leads from a return address to the object that owns it.
    Header { code: u64 },
    /// What a call checks before it goes on to the next instruction.
    Enter { required: Bound, optional: u32, frame_size: u32 },
    /// Follows each call, and is what a return address points to. `index` is the distance to the
    /// header. `live` says which registers below `base` the collector should see.
    Resume { receive: Receive, base: Out, index: u32, live: u32 },
    /// The values for the `MakeClosure` before it.
    Captures { sources: [Source; 3] },
    /// Where the `MakeClosure` before it puts the closure.
    Result { to: Out },
}

const _: () = assert!(size_of::<Instruction>() == 16);

impl Instruction {
    /// Whether execution can go on to the next instruction.
    pub fn falls_through(&self) -> bool {
        use Instruction::*;
        !matches!(
            self,
            Jump { .. }
                | TailCall { .. }
                | TailCallGlobal { .. }
                | Return { .. }
                | ReturnImmediate { .. }
                | ReturnValues { .. }
                | RejectArguments { .. }
        )
    }
}
