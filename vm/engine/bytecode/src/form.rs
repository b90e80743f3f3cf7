//! Between the call of an intrinsic and the instructions that carry one out, in both directions.
//!
//! ```text
//!                  Form::of, Form::build
//! (+ x 1) in r3   ──────────────────────▶   AddSmall { to: r3, a: r1, b: 1 }
//!                 ◀──────────────────────
//!                 Instruction::application
//! ```
//!
//! The code generator goes one way, to select an instruction. The machine goes the other, to hand
//! an unusual case to the built-in. Neither has a line for any one instruction.

use std::marker::PhantomData;

use sleight_datum::Value;
use sleight_objects::Intrinsic;

use crate::instruction::FORMS;
use crate::{Cell, In, InRange, Instruction, Out, ShortIn, Small, SmallInt, Target, TypeFeedback};

/// An argument, as an instruction has it.
#[derive(Clone, Copy)]
pub enum Input {
    Register(In),
    /// All the arguments.
    Registers(InRange),
    Small(Small),
    Constant(Cell),
}

/// The arguments that an operand can stand for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum InputKind {
    Register,
    Registers,
    /// Any constant that is [`Small`].
    Small,
    /// A fixnum that is.
    SmallInt,
    /// A fixnum from 0 to 255.
    Byte,
    Constant,
}

impl InputKind {
    pub(crate) const fn of<T: InputOperand>(_: PhantomData<T>) -> InputKind {
        T::KIND
    }

    /// Whether the operand can hold `constant` itself, with no register.
    pub fn holds(self, constant: Value<'_>) -> bool {
        match self {
            InputKind::Register | InputKind::Registers => false,
            InputKind::Small => Small::of(constant).is_some(),
            InputKind::SmallInt => Small::of(constant).is_some() && constant.0.is_int(),
            InputKind::Byte => constant.is::<u8>(),
            InputKind::Constant => true,
        }
    }
}

/// What becomes of the result.
#[derive(Clone, Copy)]
pub enum Output {
    Nothing,
    Put(Out),
    /// Jumps if its truth is this.
    JumpIf(bool, Target),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum OutputKind {
    Nothing,
    Value,
    Jump,
}

impl OutputKind {
    pub(crate) const fn or(self, other: OutputKind) -> OutputKind {
        if matches!(self, OutputKind::Nothing) { other } else { self }
    }
}

/// One instruction's way of carrying out an intrinsic.
pub struct Form {
    pub(crate) intrinsic: Intrinsic,
    pub inputs: &'static [InputKind],
    pub output: OutputKind,
    /// `None` if a register's number is too big for its operand.
    pub build: fn(&[Input], Output) -> Option<Instruction>,
}

impl Form {
    /// The forms of `intrinsic` for `count` arguments, in the order of the table.
    pub fn of(intrinsic: Intrinsic, count: usize) -> impl Iterator<Item = &'static Form> {
        FORMS.iter().filter(move |form| {
            form.intrinsic == intrinsic && (form.inputs.len() == count || form.is_variadic())
        })
    }

    pub fn is_variadic(&self) -> bool {
        self.inputs == [InputKind::Registers]
    }
}

const MAX_INPUTS: usize = 4;

/// The call of an intrinsic that an instruction stands for.
#[derive(Clone, Copy)]
pub struct Application<'a> {
    pub intrinsic: Intrinsic,
    inputs: [Input; MAX_INPUTS],
    count: usize,
    pub feedback: Option<&'a TypeFeedback>,
    to: Option<Out>,
    when: bool,
    target: Option<Target>,
}

impl Application<'_> {
    #[inline(always)]
    pub(crate) fn new<const N: usize>(intrinsic: Intrinsic, given: [Input; N]) -> Self {
        const { assert!(0 < N && N <= MAX_INPUTS) };
        let inputs = std::array::from_fn(|index| given[index.min(N - 1)]);
        let (feedback, to, target) = (None, None, None);
        Application { intrinsic, inputs, count: N, feedback, to, when: false, target }
    }

    #[inline]
    pub fn inputs(&self) -> &[Input] {
        &self.inputs[..self.count]
    }

    /// The first two inputs, or the only one twice.
    #[inline]
    pub fn first_two(&self) -> [Input; 2] {
        [self.inputs[0], self.inputs[1]]
    }

    #[inline]
    pub fn output(&self) -> Output {
        match (self.to, self.target) {
            (Some(to), _) => Output::Put(to),
            (None, Some(target)) => Output::JumpIf(self.when, target),
            (None, None) => Output::Nothing,
        }
    }
}

/// An operand of an instruction that has a form.
pub(crate) trait FormOperand: Sized {
    const OUTPUT: OutputKind = OutputKind::Nothing;

    /// The operand, unless it is an argument.
    fn implied_by(_: Output) -> Option<Self> {
        None
    }

    /// The reverse of `implied_by`.
    #[inline(always)]
    fn add_to<'a>(&'a self, _: &mut Application<'a>) {}
}

impl FormOperand for TypeFeedback {
    fn implied_by(_: Output) -> Option<Self> {
        Some(TypeFeedback::default())
    }

    #[inline(always)]
    fn add_to<'a>(&'a self, application: &mut Application<'a>) {
        application.feedback = Some(self);
    }
}

impl FormOperand for Out {
    const OUTPUT: OutputKind = OutputKind::Value;

    fn implied_by(output: Output) -> Option<Self> {
        if let Output::Put(to) = output { Some(to) } else { None }
    }

    #[inline(always)]
    fn add_to(&self, application: &mut Application<'_>) {
        application.to = Some(*self);
    }
}

impl FormOperand for bool {
    fn implied_by(output: Output) -> Option<Self> {
        if let Output::JumpIf(when, _) = output { Some(when) } else { None }
    }

    #[inline(always)]
    fn add_to(&self, application: &mut Application<'_>) {
        application.when = *self;
    }
}

impl FormOperand for Target {
    const OUTPUT: OutputKind = OutputKind::Jump;

    fn implied_by(output: Output) -> Option<Self> {
        if let Output::JumpIf(_, target) = output { Some(target) } else { None }
    }

    #[inline(always)]
    fn add_to(&self, application: &mut Application<'_>) {
        application.target = Some(*self);
    }
}

/// An operand that is an argument.
pub(crate) trait InputOperand: Sized {
    const KIND: InputKind;

    fn encode(input: Input) -> Option<Self>;

    fn decode(&self) -> Input;
}

macro_rules! input_operands {
    ($(
        $type:ty: $kind:ident,
        $input:ident($given:ident) => $encoded:expr, |$own:ident| $decoded:expr;
    )*) => {$(
        impl FormOperand for $type {}

        impl InputOperand for $type {
            const KIND: InputKind = InputKind::$kind;

            fn encode(input: Input) -> Option<Self> {
                if let Input::$input($given) = input { $encoded } else { None }
            }

            #[inline(always)]
            fn decode(&self) -> Input {
                let $own = *self;
                Input::$input($decoded)
            }
        }
    )*};
}

input_operands! {
    In: Register, Register(it) => Some(it), |it| it;
    ShortIn: Register, Register(it) => it.0.try_into().ok().map(ShortIn), |it| In(it.0.into());
    InRange: Registers, Registers(it) => Some(it), |it| it;
    Small: Small, Small(it) => Some(it), |it| it;
    SmallInt: SmallInt, Small(it) => Some(SmallInt(it.0)), |it| Small(it.0);
    u8: Byte, Small(it) => (it.0 >> 2).try_into().ok(), |it| Small(i32::from(it) << 2);
    Cell: Constant, Constant(it) => Some(it), |it| it;
}
