//! The core IR: what expansion leaves, what `macroexpand` returns, and what the compiler reads.
//!
//! It lives on the heap, because a procedure is compiled at its first call and again whenever a
//! binding it relied on changes. Each [`Local`] is bound by exactly one node, and a node appears
//! once in a tree. A tree may be as deep as the source was.

use sleight_datum::{Keyword, Symbol, Value, Vector, heap_enum, heap_struct};

use crate::kind;

/// Where a node came from: a `Span`, `#f`, or whatever else [`crate::locate`] understands.
pub type Origin<'gc> = Value<'gc>;

heap_enum! {
    pub enum Expr("expanded code") {
        Constant = kind::CONSTANT,
        LocalRef = kind::LOCAL_REF,
        LocalSet = kind::LOCAL_SET,
        GlobalRef = kind::GLOBAL_REF,
        GlobalSet = kind::GLOBAL_SET,
        GlobalDefine = kind::GLOBAL_DEFINE,
        If = kind::IF,
        Sequence = kind::SEQUENCE,
        Call = kind::CALL,
        Lambda = kind::LAMBDA,
        Let = kind::LET,
        Letrec = kind::LETREC,
    }
}

heap_struct! {
    /// A lexical variable. Its identity is what binds; the name is for people.
    pub struct Local(kind::LOCAL, "lexical variable", from_parts) {
        name: Symbol<'gc>,
        /// The compiler's notes on how the variable is used. `#f` until it has any.
        notes / set_notes: Value<'gc>,
    }

    pub struct Constant(kind::CONSTANT, "constant") {
        value: Value<'gc>,
    }

    pub struct LocalRef(kind::LOCAL_REF, "lexical reference") {
        origin: Origin<'gc>,
        local: Local<'gc>,
    }

    pub struct LocalSet(kind::LOCAL_SET, "lexical assignment") {
        local: Local<'gc>,
        value: Expr<'gc>,
    }

    pub struct GlobalRef(kind::GLOBAL_REF, "top-level reference") {
        origin: Origin<'gc>,
        module: Value<'gc>,
        name: Symbol<'gc>,
    }

    pub struct GlobalSet(kind::GLOBAL_SET, "top-level assignment") {
        origin: Origin<'gc>,
        module: Value<'gc>,
        name: Symbol<'gc>,
        value: Expr<'gc>,
    }

    pub struct GlobalDefine(kind::GLOBAL_DEFINE, "top-level definition") {
        origin: Origin<'gc>,
        module: Value<'gc>,
        name: Symbol<'gc>,
        value: Expr<'gc>,
    }

    pub struct If(kind::IF, "conditional") {
        test: Expr<'gc>,
        consequent: Expr<'gc>,
        alternative: Expr<'gc>,
    }

    pub struct Sequence(kind::SEQUENCE, "sequence", from_parts) {
        /// One [`Expr`] or more.
        body: Vector<'gc>,
        /// `#f`, or what [`crate::top_level_source`] reads.
        source: Value<'gc>,
    }

    pub struct Call(kind::CALL, "call") {
        origin: Origin<'gc>,
        operator: Expr<'gc>,
        /// Of [`Expr`], evaluated from left to right.
        operands: Vector<'gc>,
    }

    pub struct Lambda(kind::LAMBDA, "lambda", from_parts) {
        origin: Origin<'gc>,
        name / set_name: Option<Symbol<'gc>>,
        /// An association list: `documentation`, and whatever else the source declared.
        properties: Value<'gc>,
        /// `#f`, or what [`crate::lambda_source`] and [`crate::lambda_module`] read.
        source / set_source: Value<'gc>,
        /// Of [`Clause`], tried in order.
        clauses: Vector<'gc>,
        /// The compiler's notes on what the procedure captures. `#f` until it has any.
        notes / set_notes: Value<'gc>,
    }

    /// One parameter list and its body. Parameters come into scope in the order of these fields.
    pub struct Clause(kind::CLAUSE, "lambda clause") {
        /// Of [`Local`].
        required: Vector<'gc>,
        /// Of [`Parameter`].
        optional: Vector<'gc>,
        rest: Option<Local<'gc>>,
        /// Of [`Parameter`]; `None` if there is no `#:key`.
        keyed: Option<Vector<'gc>>,
        allows_other_keys: bool,
        body: Expr<'gc>,
    }

    /// A parameter that may be omitted.
    pub struct Parameter(kind::PARAMETER, "parameter") {
        local: Local<'gc>,
        keyword: Option<Keyword<'gc>>,
        default: Expr<'gc>,
    }

    /// Binds in parallel.
    pub struct Let(kind::LET, "let") {
        /// Of [`Local`].
        locals: Vector<'gc>,
        /// Of [`Expr`], one for each local.
        values: Vector<'gc>,
        body: Expr<'gc>,
    }

    /// Has the meaning of `letrec*`. A loop is a `Letrec` whose body calls the procedure it binds.
    pub struct Letrec(kind::LETREC, "letrec") {
        /// Of [`Local`]. An expression among definitions is bound to one that nothing uses.
        locals: Vector<'gc>,
        /// Of [`Expr`], one for each local.
        values: Vector<'gc>,
        body: Expr<'gc>,
    }
}

impl<'gc> Local<'gc> {
    #[inline]
    pub fn new(gc: sleight_datum::Gc<'gc>, name: Symbol<'gc>) -> Self {
        Local::from_parts(gc, name, Value::FALSE)
    }
}

impl<'gc> Sequence<'gc> {
    #[inline(always)]
    pub fn new(gc: sleight_datum::Gc<'gc>, body: Vector<'gc>) -> Self {
        Sequence::from_parts(gc, body, Value::FALSE)
    }
}
