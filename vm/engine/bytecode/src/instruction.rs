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
//!
//! A jump that has a `when` is taken if the outcome of its test is that. Operands are in the order
//! that packs them.

use std::marker::PhantomData;

use sleight_objects::{Builtin, ExtentKind, Intrinsic};

use crate::definition::instructions;
use crate::feedback::*;
use crate::form::{FormOperand, InputOperand};
use crate::operand::*;
use crate::{Application, Form, InputKind, OutputKind, Shown};

instructions! {
    plain {
        // Ways into the native tier, which are left out if that is off.

        /// Begins a procedure of fixed arity, or a loop. It counts passes until there is native
        /// code, and then goes on in that. At a loop, this is on-stack replacement.
        TierUp { hotness: Hotness, entry: NativeEntry },
        /// Begins any other procedure. `entries` is the address of its native code for each count.
        TierUpByCount { hotness: Hotness, entries: u64 },

        // Parameters. These come first in a procedure, while the number of arguments is known.

        /// Jumps unless there are `required` arguments and at most `optional` more.
        JumpUnlessArity { required: Bound, optional: u32, target: Target },
        /// Jumps if over `most` arguments come before the first keyword after the required ones.
        JumpIfMorePositional { required: u32, most: u32, target: Target },
        /// Marks omitted parameters as absent.
        BindOptional { parameters: Bound },
        /// As `BindOptional`, and lists the other arguments in the last parameter.
        BindRest { parameters: Bound },
        /// Moves keyword arguments to their parameters, as the `KeySignature` says.
        BindKeys { parameters: Bound, signature: Cell },
        /// Raises the error for arguments that no clause takes.
        RejectArguments { procedure: In } -> !,

        // Moving values.

        /// `to = from`
        Move { to: Out, from: In },
        /// Makes two moves at once.
        Move2 { to1: ShortOut, from1: ShortIn, to2: ShortOut, from2: ShortIn },
        /// Makes three moves at once.
        Move3 {
            to1: ShortOut, from1: ShortIn,
            to2: ShortOut, from2: ShortIn,
            to3: ShortOut, from3: ShortIn
        },
        /// Loads a value that is no reference.
        LoadImmediate { to: Out, bits: u64 },
        /// Loads any other constant.
        LoadConstant { to: Out, constant: Cell },
        /// Reads a top-level variable, which is an error if that is unbound.
        LoadGlobal { to: Out, variable: Cell },
        /// Assigns a top-level variable, which is an error if that is unbound.
        StoreGlobal { value: In, variable: Cell },
        /// Reads what the running closure has captured.
        LoadFree { to: Out, slot: Free },
        /// Ties the knot between closures that refer to each other.
        StoreFree { closure: In, slot: u32, value: In },
        /// Makes a closure of `count` values. `Captures` and a `Result` follow.
        MakeClosure { count: u32, template: Cell },
        /// Makes the box in which closures and continuations share an assigned variable.
        MakeBox { to: Out, value: In },
        /// Reads such a variable.
        Unbox { to: Out, boxed: In },
        /// Assigns it.
        SetBox { boxed: In, value: In },
        /// Raises an error if a `letrec` variable has no value yet.
        CheckInitialised { value: In, name: Cell },

        // Calls and returns. A `Resume` follows each call that is not in tail position.

        /// Calls the value of a register, in a frame that begins just below `arguments`.
        Call { arguments: ShortRange, callee: In },
        /// Calls the value of a variable or a constant. The slot after `callee` is an inline cache
        /// of where the call goes.
        CallGlobal { arguments: ShortRange, callee: Cell },
        /// Calls what the running closure has captured.
        CallFree { arguments: ShortRange, callee: Free },
        /// As `Call`, in the caller's own frame.
        TailCall { arguments: InPlace, callee: In } -> !,
        /// As `CallGlobal`, in the caller's own frame.
        TailCallGlobal { arguments: InPlace, callee: Cell } -> !,
        /// Makes no frame unless the built-in signals, so the arguments may be anywhere.
        CallBuiltin { feedback: TypeFeedback, arguments: ShortRange, builtin: &'static Builtin },
        /// Calls `callee` with all the values in `values`.
        CallWithValues { callee: In, values: In },
        /// Puts `value` in place of the return address, and goes on after that.
        Return { value: In } -> !,
        /// Returns a value that is no reference.
        ReturnImmediate { bits: u64 } -> !,
        /// Returns any number of values but one.
        ReturnValues { values: InRange } -> !,
        /// Puts any number of values in one register.
        PackValues { to: Out, values: InRange },
        /// The reverse. With `has_rest`, the last register gets a list of the values left over.
        UnpackValues { has_rest: bool, values: In, to: OutRange },
        /// Where the bottom frame of the stack buffer returns to. It brings back older frames.
        Underflow -> !,
        /// Leaves the interpreter.
        Stop -> !,

        // Extents. Between these two there is one call, whose frame begins after `base`.

        /// Pushes a mark. To bind a fluid, it exchanges `detail` for the value of `subject`.
        OpenExtent { kind: ExtentKind, subject: In, detail: In, base: u32 },
        /// Pops the mark, and undoes what opening it did.
        CloseExtent { kind: ExtentKind },

        // Jumps.

        /// Jumps forwards, or back after a `Loop` has paused.
        Jump { target: Target } -> !,
        /// Jumps back, unless the thread should poll: then it pauses, and goes on to a `Resume`.
        Loop { target: Target },
        /// Guards an inlined procedure. The variable is the constant after `expected`.
        JumpUnlessHolds { target: Target, expected: Cell },
        /// Tests whether `a` is a heap object of `kind`, such as a string.
        JumpIfKind { when: bool, kind: u8, a: In, target: Target },

        // Data that lies among the instructions and is never executed.

        /// Begins all code, and leads from a return address to the object that owns it.
        Header { code: u64 },
        /// What a call checks before it goes on to the next instruction.
        Enter { required: Bound, optional: u32, frame_size: u32 },
        /// Follows each call, and is what a return address points to. `index` is the distance to
        /// the header. `live` says which registers below `base` the collector should see.
        Resume { receive: Receive, base: Out, index: u32, live: u32 },
        /// The values for the `MakeClosure` before it.
        Captures { sources: [Source; 3] },
        /// Where the `MakeClosure` before it puts the closure.
        Result { to: Out },
    }

    // The code generator picks the one of these that needs the fewest constants in registers.
    intrinsic {
        // Tests.

        /// `(eq? a b)`
        JumpIfEq { when: bool, a: In, b: In, target: Target } = Eq(a, b),
        /// `(eq? a b)` with a small constant. With `#f`, this is the test of any `if`.
        JumpIfEqSmall { when: bool, a: In, b: Small, target: Target } = Eq(a, b),
        /// `(eq? a b)` with any other constant.
        JumpIfEqConstant { when: bool, a: ShortIn, target: Target, b: Cell } = Eq(a, b),
        /// `(eqv? a b)`
        JumpIfEqv { when: bool, a: In, b: In, target: Target } = Eqv(a, b),
        /// `(pair? a)`
        JumpIfPair { when: bool, a: In, target: Target } = IsPair(a),
        /// `(char? a)`
        JumpIfChar { when: bool, a: In, target: Target } = IsChar(a),
        /// Tests whether `a` is a record of the type `of`, or of a descendant.
        JumpIfRecord { when: bool, a: ShortIn, target: Target, of: Cell } = IsRecord(of, a),
        /// `(char=? a b)`
        JumpIfCharEqual { when: bool, a: In, b: In, target: Target } = CharEqual(a, b),
        /// `(even? a)`
        JumpIfEven { when: bool, feedback: TypeFeedback, a: In, target: Target } = IsEven(a),
        /// `(= a b)`
        JumpIfEqual { when: bool, feedback: TypeFeedback, a: In, b: In, target: Target }
            = NumberEqual(a, b),
        /// `(< a b)`, or `(> b a)`
        JumpIfLess { when: bool, feedback: TypeFeedback, a: In, b: In, target: Target }
            = Less(a, b),
        /// `(<= a b)`, or `(>= b a)`
        JumpIfAtMost { when: bool, feedback: TypeFeedback, a: In, b: In, target: Target }
            = AtMost(a, b),
        /// `(= a 7)`
        JumpIfEqualSmall { when: bool, feedback: TypeFeedback, a: In, b: SmallInt, target: Target }
            = NumberEqual(a, b),
        /// `(< a 7)`
        JumpIfLessSmall { when: bool, feedback: TypeFeedback, a: In, b: SmallInt, target: Target }
            = Less(a, b),
        /// `(> a 7)`
        JumpIfGreaterSmall {
            when: bool, feedback: TypeFeedback, a: In, b: SmallInt, target: Target
        } = Greater(a, b),
        /// `(<= a 7)`
        JumpIfAtMostSmall { when: bool, feedback: TypeFeedback, a: In, b: SmallInt, target: Target }
            = AtMost(a, b),
        /// `(>= a 7)`
        JumpIfAtLeastSmall {
            when: bool, feedback: TypeFeedback, a: In, b: SmallInt, target: Target
        } = AtLeast(a, b),

        // Arithmetic.

        /// `(+ a b)`
        Add { feedback: TypeFeedback, to: Out, a: In, b: In } = Add(a, b),
        /// `(+ a 7)`
        AddSmall { feedback: TypeFeedback, to: Out, a: In, b: SmallInt } = Add(a, b),
        /// `(- a b)`
        Subtract { feedback: TypeFeedback, to: Out, a: In, b: In } = Subtract(a, b),
        /// `(- a 7)`
        SubtractSmall { feedback: TypeFeedback, to: Out, a: In, b: SmallInt } = Subtract(a, b),
        /// `(* a b)`
        Multiply { feedback: TypeFeedback, to: Out, a: In, b: In } = Multiply(a, b),
        /// `(* a 7)`
        MultiplySmall { feedback: TypeFeedback, to: Out, a: In, b: SmallInt } = Multiply(a, b),
        /// `(/ a b)`
        Divide { feedback: TypeFeedback, to: Out, a: In, b: In } = Divide(a, b),
        /// `(quotient a b)`
        Quotient { feedback: TypeFeedback, to: Out, a: In, b: In } = Quotient(a, b),
        /// `(remainder a b)`
        Remainder { feedback: TypeFeedback, to: Out, a: In, b: In } = Remainder(a, b),
        /// `(modulo a b)`
        Modulo { feedback: TypeFeedback, to: Out, a: In, b: In } = Modulo(a, b),
        /// `(logand a b)`
        BitAnd { feedback: TypeFeedback, to: Out, a: In, b: In } = BitAnd(a, b),
        /// `(logand a 7)`
        BitAndSmall { feedback: TypeFeedback, to: Out, a: In, b: SmallInt } = BitAnd(a, b),
        /// `(logior a b)`
        BitOr { feedback: TypeFeedback, to: Out, a: In, b: In } = BitOr(a, b),
        /// `(logxor a b)`
        BitXor { feedback: TypeFeedback, to: Out, a: In, b: In } = BitXor(a, b),
        /// `(ash a b)`: to the left, or to the right if `b` is negative.
        Shift { feedback: TypeFeedback, to: Out, a: In, b: In } = Shift(a, b),
        /// `(ash a 7)`
        ShiftSmall { feedback: TypeFeedback, to: Out, a: In, b: SmallInt } = Shift(a, b),

        // Data.

        /// `(cons car cdr)`
        Cons { to: Out, car: In, cdr: In } = Cons(car, cdr),
        /// `(car pair)`
        Car { to: Out, pair: In } = Car(pair),
        /// `(cdr pair)`
        Cdr { to: Out, pair: In } = Cdr(pair),
        /// `(set-car! pair value)`
        SetCar { pair: In, value: In } = SetCar(pair, value),
        /// `(set-cdr! pair value)`
        SetCdr { pair: In, value: In } = SetCdr(pair, value),
        /// `(list item ...)`
        MakeList { to: Out, items: InRange } = List(items),
        /// `(vector item ...)`
        MakeVector { to: Out, items: InRange } = Vector(items),
        /// `(vector-length vector)`
        VectorLength { to: Out, vector: In } = VectorLength(vector),
        /// `(vector-ref vector index)`
        VectorRef { to: Out, vector: In, index: In } = VectorRef(vector, index),
        /// `(vector-ref vector 7)`
        VectorRefSmall { to: Out, vector: In, index: SmallInt } = VectorRef(vector, index),
        /// `(vector-set! vector index value)`
        VectorSet { vector: In, index: In, value: In } = VectorSet(vector, index, value),
        /// `(bytevector-u8-ref bytevector index)`
        ByteRef { to: Out, bytevector: In, index: In } = ByteRef(bytevector, index),
        /// `(bytevector-u8-set! bytevector index value)`
        ByteSet { bytevector: In, index: In, value: In } = ByteSet(bytevector, index, value),
        /// `(string-length string)`
        StringLength { to: Out, string: In } = StringLength(string),
        /// `(string-ref string index)`
        StringRef { to: Out, string: In, index: In } = StringRef(string, index),
        /// `(char->integer character)`
        CharToInteger { to: Out, character: In } = CharToInteger(character),
        /// `(fluid-ref fluid)`
        FluidRef { to: Out, fluid: In } = FluidRef(fluid),
        /// The first of `items` is a record type, and the others are as many as its fields.
        MakeRecord { to: Out, items: InRange } = MakeRecord(items),
        /// Reads a field of a record, which must be of the type `of` or of a descendant.
        RecordRef { field: u8, record: ShortIn, to: Out, of: Cell } = RecordRef(of, field, record),
        /// Assigns it.
        RecordSet { field: u8, record: ShortIn, value: In, of: Cell }
            = RecordSet(of, field, record, value),
    }
}

const _: () = assert!(size_of::<Instruction>() == 16);
