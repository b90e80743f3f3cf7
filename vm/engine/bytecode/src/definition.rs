//! The macro that makes all the rest from the table of instructions.

/// See `instruction.rs`. In `plain`, `-> !` marks an instruction after which the next never runs.
/// In `intrinsic`, `= Name(a, b)` says which intrinsic the instruction carries out, and which of
/// its operands are that one's arguments.
macro_rules! instructions {
    (@falls_through) => { true };
    (@falls_through $never:ty) => { false };

    (
        plain {$(
            $(#[doc = $doc:literal])+
            $name:ident $({ $($operand:ident: $type:ty),* })? $(-> $never:ty)?,
        )*}
        intrinsic {$(
            $(#[doc = $its_doc:literal])+
            $its_name:ident { $($its_operand:ident: $its_type:ty),* }
                = $intrinsic:ident($($argument:ident),*),
        )*}
    ) => {
        #[derive(Clone, Debug)]
        #[repr(u8, align(16))]
        pub enum Instruction {
            $($(#[doc = $doc])+ $name $({ $($operand: $type),* })?,)*
            $($(#[doc = $its_doc])+ $its_name { $($its_operand: $its_type),* },)*
        }

        /// A pattern for every instruction that carries out an intrinsic, so that a match which
        /// treats them alike can still be exhaustive.
        #[macro_export]
        macro_rules! any_intrinsic {
            () => { $($crate::Instruction::$its_name { .. })|* };
        }

        pub(crate) static FORMS: &[Form] = &[$(Form {
            intrinsic: Intrinsic::$intrinsic,
            inputs: &const {
                $(#[allow(unused_variables)] let $its_operand = PhantomData::<$its_type>;)*
                [$(InputKind::of($argument)),*]
            },
            output: OutputKind::Nothing $(.or(<$its_type>::OUTPUT))*,
            build: |inputs, output| {
                let mut inputs = inputs.iter().copied();
                $(
                    #[allow(unused_assignments, unused_mut)]
                    let mut $its_operand = <$its_type>::implied_by(output);
                )*
                $($argument = InputOperand::encode(inputs.next()?);)*
                Some(Instruction::$its_name { $($its_operand: $its_operand?),* })
            },
        }),*];

        impl Instruction {
            /// Gives `visit` all that the instruction does with its operands.
            #[inline]
            pub fn accesses(&mut self, mut visit: impl FnMut(Access<'_>)) {
                match self {
                    $(Instruction::$name $({ $($operand),* })? => {
                        $($($operand.accesses(&mut visit);)*)?
                    })*
                    $(Instruction::$its_name { $($its_operand),* } => {
                        $($its_operand.accesses(&mut visit);)*
                    })*
                }
            }

            /// Gives `visit` each operand with its name, and returns the name of the instruction.
            pub fn show(&self, mut visit: impl FnMut(&str, &dyn Shown)) -> &'static str {
                match self {
                    $(Instruction::$name $({ $($operand),* })? => {
                        $($(visit(stringify!($operand), $operand);)*)?
                        stringify!($name)
                    })*
                    $(Instruction::$its_name { $($its_operand),* } => {
                        $(visit(stringify!($its_operand), $its_operand);)*
                        stringify!($its_name)
                    })*
                }
            }

            /// Whether execution can go on to the next instruction.
            #[inline]
            pub fn falls_through(&self) -> bool {
                match self {
                    $(Instruction::$name { .. } => instructions!(@falls_through $($never)?),)*
                    $(Instruction::$its_name { .. } => true,)*
                }
            }

            /// The call of an intrinsic that the instruction stands for, if it stands for one.
            #[inline]
            pub fn application(&self) -> Option<Application<'_>> {
                match self {
                    $(Instruction::$name { .. } => None,)*
                    $(Instruction::$its_name { $($its_operand),* } => {
                        let inputs = [$($argument.decode()),*];
                        let mut application = Application::new(Intrinsic::$intrinsic, inputs);
                        $($its_operand.add_to(&mut application);)*
                        Some(application)
                    })*
                }
            }
        }
    };
}

pub(crate) use instructions;
