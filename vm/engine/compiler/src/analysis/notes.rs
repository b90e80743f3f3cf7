//! The notes that analysis leaves on the IR.

use sleight_datum::{Value, Vector, heap_struct};
use sleight_expander::ir::{Call, Clause, Expr, Lambda, Local};
use sleight_objects::kind;

/// What a variable is at run time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Representation {
    #[default]
    Value,
    /// Never assigned, and bound to a lambda that needs a closure.
    Closure,
    /// A procedure with one call, where its body goes.
    Inline,
    /// As `Inline`, but it also calls itself in tail position.
    Loop,
    /// A procedure whose calls are all in tail position in the form that binds it.
    Label,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Usage {
    pub representation: Representation,
    pub is_used: bool,
    pub is_assigned: bool,
    pub is_captured: bool,
    /// Whether a `letrec` may need the variable before it has its value.
    pub is_early: bool,
    /// For a `Closure` of a `letrec`: the member before whose initial value it is made, or the
    /// number of members if it is made just before the body.
    pub made_before: usize,
}

impl Usage {
    const REPRESENTATIONS: [Representation; 5] = [
        Representation::Value,
        Representation::Closure,
        Representation::Inline,
        Representation::Loop,
        Representation::Label,
    ];

    pub fn of(local: Local<'_>) -> Usage {
        let bits: usize = local.notes().get().unwrap_or_default();
        Usage {
            representation: Usage::REPRESENTATIONS[bits & 7],
            is_used: bits & 8 != 0,
            is_assigned: bits & 16 != 0,
            is_captured: bits & 32 != 0,
            is_early: bits & 64 != 0,
            made_before: bits >> 7,
        }
    }

    /// Whether the variable is in a box whatever its procedure does, as all closures must agree.
    pub fn is_shared_box(self) -> bool {
        self.is_early || (self.is_assigned && self.is_captured)
    }
}

impl From<Usage> for Value<'_> {
    fn from(usage: Usage) -> Self {
        let flags = [usage.is_early, usage.is_captured, usage.is_assigned, usage.is_used];
        let high =
            flags.into_iter().fold(usage.made_before, |bits, flag| bits << 1 | usize::from(flag));
        (high << 3 | usage.representation as usize).into()
    }
}

heap_struct! {
    /// Of a lambda that becomes a closure.
    pub(crate) struct LambdaNotes(kind::LAMBDA_NOTES, "notes") {
        /// The [`Local`]s from outside that it uses, other than `own_name`.
        free: Vector<'gc>,
        /// The variable by which it refers to itself.
        own_name: Option<Local<'gc>>,
        /// In nodes.
        size: usize,
        contains_closure: bool,
    }
}

impl<'gc> LambdaNotes<'gc> {
    pub fn of(lambda: Lambda<'gc>) -> Self {
        lambda.notes().get().expect("a lambda is analysed before it is used")
    }
}

/// `expr` without the sequences of one in which the expander leaves forms that it postponed.
pub(crate) fn bare(mut expr: Expr<'_>) -> Expr<'_> {
    while let Expr::Sequence(sequence) = expr
        && let (Some(only), 1) = (sequence.body().each().next(), sequence.body().len())
    {
        expr = only;
    }
    expr
}

/// The only clause of `lambda`, if that has required parameters alone.
pub(crate) fn plain_clause(lambda: Lambda<'_>) -> Option<Clause<'_>> {
    let clause: Clause = lambda.clauses().get(0).filter(|_| lambda.clauses().len() == 1)?.get()?;
    (clause.optional().is_empty() && clause.rest().is_none() && clause.keyed().is_none())
        .then_some(clause)
}

/// The clause of a call that is just a `let` in other words.
pub(crate) fn directly_applied(call: Call<'_>) -> Option<Clause<'_>> {
    let Expr::Lambda(lambda) = bare(call.operator()) else { return None };
    plain_clause(lambda).filter(|clause| clause.required().len() == call.operands().len())
}
