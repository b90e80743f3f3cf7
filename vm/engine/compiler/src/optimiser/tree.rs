//! One procedure as the optimiser leaves it: close to the machine, but without registers or jumps.

use sleight_datum::{Symbol, Value};
use sleight_expander::ir::{Clause, Origin};
use sleight_objects::{Builtin, ExtentKind, Intrinsic, Template, Variable};

pub type Tree<'a, 'gc> = &'a Node<'a, 'gc>;
pub type Trees<'a, 'gc> = &'a [Tree<'a, 'gc>];

/// Indexes [`Optimised::vars`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Var(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Home {
    /// One that the code generator chooses.
    Register,
    /// A slot of the running closure.
    Free(u32),
    /// It is the running closure.
    Itself,
}

#[derive(Clone, Copy, Debug)]
pub struct VarInfo {
    pub home: Home,
    pub is_assigned: bool,
    /// Whether its home holds a box, and the box the value.
    pub is_boxed: bool,
    /// At least the number of uses in the tree.
    pub uses: usize,
}

#[derive(Clone, Copy)]
pub enum Node<'a, 'gc> {
    Constant(Value<'gc>),
    Get(Var),
    /// As `Get`, for a `letrec` variable that may have no value yet.
    GetEarly(Var, Symbol<'gc>, Origin<'gc>),
    /// What is in the home of a variable: its box, if it has one.
    GetHome(Var),
    Set(Var, Tree<'a, 'gc>),
    Global(Variable<'gc>, Origin<'gc>),
    SetGlobal(Variable<'gc>, Tree<'a, 'gc>, Origin<'gc>),
    If(Tree<'a, 'gc>, Tree<'a, 'gc>, Tree<'a, 'gc>),
    /// The first value if it is true, or else the second.
    Or(Tree<'a, 'gc>, Tree<'a, 'gc>),
    /// `inlined` if `variable` still holds `expected`.
    Guard {
        variable: Variable<'gc>,
        expected: Value<'gc>,
        inlined: Tree<'a, 'gc>,
        fallback: Tree<'a, 'gc>,
    },
    Block(&'a [Step<'a, 'gc>], Tree<'a, 'gc>),
    Closure(Recipe<'a, 'gc>),
    /// Runs the label with these arguments. Its own body may jump to it.
    Loop(Label<'a, 'gc>, Trees<'a, 'gc>),
    /// The tree and the labels may jump to any of the labels.
    Labels(&'a [Label<'a, 'gc>], Tree<'a, 'gc>),
    /// Only in tail position in the node that has the label.
    Goto(usize, Trees<'a, 'gc>, Origin<'gc>),
    Call {
        callee: Tree<'a, 'gc>,
        arguments: Trees<'a, 'gc>,
        keeps_frame: bool,
        origin: Origin<'gc>,
    },
    /// Evaluates a subject and a detail, and makes the call in a new extent. Gives its values
    /// packed.
    Extent {
        kind: ExtentKind,
        parts: [Tree<'a, 'gc>; 2],
        callee: Tree<'a, 'gc>,
        arguments: Trees<'a, 'gc>,
        origin: Origin<'gc>,
    },
    /// With as many arguments as it takes.
    Builtin(&'static Builtin, Trees<'a, 'gc>, Origin<'gc>),
    /// An intrinsic that is one instruction.
    Operation(Intrinsic, Trees<'a, 'gc>, Origin<'gc>),
    /// An intrinsic that is one conditional jump.
    Test(Intrinsic, Trees<'a, 'gc>, Origin<'gc>),
    /// Any number of values but one.
    Values(Trees<'a, 'gc>, Origin<'gc>),
    CallWithValues {
        producer: Tree<'a, 'gc>,
        consumer: Tree<'a, 'gc>,
        origin: Origin<'gc>,
    },
}

#[derive(Clone, Copy)]
pub enum Step<'a, 'gc> {
    Effect(Tree<'a, 'gc>),
    Bind(Var, Tree<'a, 'gc>),
    /// Closures that may capture each other.
    Fix(&'a [(Var, Recipe<'a, 'gc>)]),
    /// With `has_rest`, the last variable gets a list of the values left over.
    Receive {
        vars: &'a [Var],
        has_rest: bool,
        producer: Tree<'a, 'gc>,
        origin: Origin<'gc>,
    },
    /// Brings a parameter, whose argument is in its register, into scope. It may have a default.
    Admit(Var, Option<Tree<'a, 'gc>>),
}

/// How to make a closure. A boxed variable is captured as its box.
#[derive(Clone, Copy)]
pub struct Recipe<'a, 'gc> {
    pub template: Template<'gc>,
    pub captures: &'a [Var],
}

#[derive(Clone, Copy)]
pub struct Label<'a, 'gc> {
    pub id: usize,
    pub parameters: &'a [Var],
    pub body: Tree<'a, 'gc>,
}

pub struct OptimisedClause<'a, 'gc> {
    pub source: Clause<'gc>,
    /// In the order of their registers: required, optional, rest, keys.
    pub parameters: &'a [Var],
    pub body: Tree<'a, 'gc>,
}

pub struct Optimised<'a, 'gc> {
    pub clauses: Vec<OptimisedClause<'a, 'gc>>,
    pub vars: Vec<VarInfo>,
    pub label_count: usize,
    /// The names and variables whose change outdates the code.
    pub dependencies: Vec<Value<'gc>>,
}

impl<'gc> Node<'_, 'gc> {
    pub fn as_constant(&self) -> Option<Value<'gc>> {
        match *self {
            Node::Constant(value) => Some(value),
            _ => None,
        }
    }

    /// Whether it is certain to give just one.
    pub fn has_one_value(&self) -> bool {
        matches!(self, Node::Constant(_) | Node::Get(_) | Node::Operation(..) | Node::Test(..))
    }

    /// Whether it can be left out if its value is not wanted.
    pub fn is_removable(&self) -> bool {
        matches!(self, Node::Constant(_) | Node::Get(_) | Node::GetHome(_) | Node::Closure(_))
    }
}
