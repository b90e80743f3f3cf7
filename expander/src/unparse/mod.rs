//! From IR back to Scheme that means the same.

mod names;
mod sugar;

use sleight_datum::{Gc, Keyword, ListBuilder, Pair, Str, Symbol, Value, Vector};

use self::names::{Frame, Names};
use crate::ir::{Clause, Expr, Lambda, Local, Parameter};
use crate::support::deeper;

/// How to write a top-level name of a module, or for `None`, a keyword. The result is a symbol, or
/// a form such as `(@@ MODULE NAME)`.
pub type Spelling<'a, 'gc> = &'a dyn Fn(Option<Value<'gc>>, Symbol<'gc>) -> Value<'gc>;

/// `expr` in core forms, one for each node. A variable is renamed only if it has to be.
pub fn unparse<'gc>(gc: Gc<'gc>, expr: Expr<'gc>) -> Value<'gc> {
    Unparser::run(gc, expr, &|_, name| name.into(), false)
}

/// As [`unparse`], but with `cond`, named `let`, internal definitions and the like where they fit.
pub fn unparse_sweetly<'gc>(gc: Gc<'gc>, expr: Expr<'gc>, spell: Spelling<'_, 'gc>) -> Value<'gc> {
    Unparser::run(gc, expr, spell, true)
}

type Forms<'gc> = Vec<Value<'gc>>;

struct Unparser<'a, 'gc> {
    gc: Gc<'gc>,
    names: Names<'gc>,
    spell: Spelling<'a, 'gc>,
    sweetens: bool,
    depth: usize,
}

/// `expr` without the sequences of one that stood in for it during expansion.
fn bare(mut expr: Expr<'_>) -> Expr<'_> {
    while let Expr::Sequence(node) = expr
        && let (1, Some(only)) = (node.body().len(), node.body().each().next())
    {
        expr = only;
    }
    expr
}

fn is_constant<'gc>(expr: Expr<'gc>, value: Value<'gc>) -> bool {
    matches!(bare(expr), Expr::Constant(node) if node.value() == value)
}

fn is_plain(clause: Clause<'_>) -> bool {
    clause.optional().is_empty() && clause.keyed().is_none()
}

fn only_clause(lambda: Lambda<'_>) -> Option<Clause<'_>> {
    lambda.clauses().each().next().filter(|_| lambda.clauses().len() == 1)
}

impl<'a, 'gc> Unparser<'a, 'gc> {
    fn run(gc: Gc<'gc>, expr: Expr<'gc>, spell: Spelling<'a, 'gc>, sweetens: bool) -> Value<'gc> {
        let mut unparser = Unparser { gc, names: Names::of(gc, expr), spell, sweetens, depth: 0 };
        // The first time settles the names.
        unparser.expr(expr);
        unparser.expr(expr)
    }

    fn global(&mut self, module: Option<Value<'gc>>, name: Symbol<'gc>) -> Value<'gc> {
        let spelled = (self.spell)(module, name);
        if let Some(head) = spelled.as_pair().map_or(spelled, Pair::car).get::<Symbol>() {
            self.names.uncover(head.name(), None);
        }
        spelled
    }

    fn keyword(&mut self, name: &str) -> Value<'gc> {
        self.global(None, Symbol::intern(self.gc, name))
    }

    /// The variables that `operands` bind must have been left.
    fn form(&mut self, keyword: &str, operands: &[Value<'gc>]) -> Value<'gc> {
        Value::cons(self.gc, self.keyword(keyword), Value::list(self.gc, operands))
    }

    fn exprs(&mut self, exprs: Vector<'gc>) -> Forms<'gc> {
        exprs.each().map(|expr| self.expr(expr)).collect()
    }

    fn nested<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        self.depth += 1;
        let result = deeper(self.depth, || inside(self));
        self.depth -= 1;
        result
    }

    fn expr(&mut self, expr: Expr<'gc>) -> Value<'gc> {
        let expr = bare(expr);
        self.nested(|this| {
            let sweet = this.sweetens.then(|| this.sugar(expr)).flatten();
            sweet.unwrap_or_else(|| this.node(expr))
        })
    }

    fn body(&mut self, body: Expr<'gc>) -> Forms<'gc> {
        if self.sweetens {
            self.nested(|this| this.sweet_body(body))
        } else {
            vec![self.expr(body)]
        }
    }

    fn node(&mut self, expr: Expr<'gc>) -> Value<'gc> {
        let (keyword, operands) = match expr {
            Expr::Constant(node) => match node.value() {
                value if value.is::<Pair>() || value.is::<Symbol>() || value.is_nil() => {
                    ("quote", vec![value])
                }
                value if value == Value::UNSPECIFIED => ("if", vec![Value::FALSE; 2]),
                value => return value,
            },
            Expr::LocalRef(node) => return self.names.refer(node.local()),
            Expr::GlobalRef(node) => return self.global(Some(node.module()), node.name()),
            Expr::LocalSet(node) => {
                ("set!", vec![self.names.refer(node.local()), self.expr(node.value())])
            }
            Expr::GlobalSet(node) => (
                "set!",
                vec![self.global(Some(node.module()), node.name()), self.expr(node.value())],
            ),
            Expr::GlobalDefine(node) => {
                let name = self.global(Some(node.module()), node.name());
                return self.definition(name, node.value());
            }
            Expr::If(node) => {
                let count = if is_constant(node.alternative(), Value::UNSPECIFIED) { 2 } else { 3 };
                ("if", expr.children().into_iter().take(count).map(|it| self.expr(it)).collect())
            }
            Expr::Sequence(node) => ("begin", self.exprs(node.body())),
            Expr::Call(node) => {
                let operator = self.expr(node.operator());
                return Value::cons(
                    self.gc,
                    operator,
                    Value::list(self.gc, &self.exprs(node.operands())),
                );
            }
            Expr::Lambda(node) => self.procedure(node),
            Expr::Let(node) => {
                let values = self.exprs(node.values());
                let (frame, names) = self.bind_all(node.locals());
                ("let", self.binder(frame, &names, &values, node.body()))
            }
            Expr::Letrec(node) => {
                let (frame, names) = self.bind_all(node.locals());
                let values = self.exprs(node.values());
                ("letrec*", self.binder(frame, &names, &values, node.body()))
            }
        };
        self.form(keyword, &operands)
    }

    fn definition(&mut self, name: Value<'gc>, value: Expr<'gc>) -> Value<'gc> {
        let (keyword, operands) = match bare(value) {
            Expr::Lambda(lambda) if self.sweetens && only_clause(lambda).is_some() => {
                let (keyword, mut operands) = self.nested(|this| this.procedure(lambda));
                operands[0] = Value::cons(self.gc, name, operands[0]);
                (if keyword == "lambda" { "define" } else { "define*" }, operands)
            }
            _ => ("define", vec![name, self.expr(value)]),
        };
        self.form(keyword, &operands)
    }

    fn bind_all(&mut self, locals: Vector<'gc>) -> (Frame<'gc>, Forms<'gc>) {
        let mut frame = Frame::default();
        let names = locals.each().map(|local| self.names.bind(&mut frame, local).into()).collect();
        (frame, names)
    }

    /// The operands of a `let`. It leaves `frame`.
    fn binder(
        &mut self,
        frame: Frame<'gc>,
        names: &[Value<'gc>],
        values: &[Value<'gc>],
        body: Expr<'gc>,
    ) -> Forms<'gc> {
        let gc = self.gc;
        let bindings =
            names.iter().zip(values).map(|(&name, &value)| Value::list(gc, &[name, value]));
        let mut operands = vec![ListBuilder::collect(gc, bindings)];
        operands.extend(self.body(body));
        self.names.leave(frame);
        operands
    }

    fn procedure(&mut self, lambda: Lambda<'gc>) -> (&'static str, Forms<'gc>) {
        let (gc, are_plain) = (self.gc, lambda.clauses().each().all(is_plain));
        let property = |entry: Value<'gc>| match entry.as_pair() {
            Some(pair)
                if pair.car() == Symbol::intern(gc, "documentation").into()
                    && pair.cdr().is::<Str>() =>
            {
                pair.cdr()
            }
            _ => Vector::new(gc, &[entry]).into(),
        };
        let mut operands: Forms = lambda.properties().items().map(property).collect();
        if let Some(clause) = only_clause(lambda) {
            let mut parts = self.clause(clause);
            parts.splice(1..1, operands);
            return (if are_plain { "lambda" } else { "lambda*" }, parts);
        }
        operands.extend(lambda.clauses().each().map(|it| Value::list(gc, &self.clause(it))));
        (if are_plain { "case-lambda" } else { "case-lambda*" }, operands)
    }

    /// The formals, and then the body.
    fn clause(&mut self, clause: Clause<'gc>) -> Forms<'gc> {
        let (gc, mut formals) = (self.gc, ListBuilder::new(self.gc));
        let (mut frame, required) = self.bind_all(clause.required());
        formals.extend(required);
        formals.extend((!clause.optional().is_empty()).then(|| Keyword::intern(gc, "optional")));
        formals.extend(clause.optional().each().map(|it| self.parameter(&mut frame, it)));
        let rest = clause.rest().map(|rest: Local| self.names.bind(&mut frame, rest));
        if let Some(keyed) = clause.keyed() {
            formals.push(Keyword::intern(gc, "key"));
            formals.extend(keyed.each().map(|it| self.parameter(&mut frame, it)));
        }
        formals.extend(clause.allows_other_keys().then(|| Keyword::intern(gc, "allow-other-keys")));
        let mut parts = vec![formals.finish_onto(rest.map_or(Value::NIL, Value::from))];
        parts.extend(self.body(clause.body()));
        self.names.leave(frame);
        parts
    }

    fn parameter(&mut self, frame: &mut Frame<'gc>, parameter: Parameter<'gc>) -> Value<'gc> {
        let default = self.expr(parameter.default());
        let name = self.names.bind(frame, parameter.local());
        match parameter.keyword().filter(|keyword| keyword.symbol() != name) {
            Some(keyword) => Value::list(self.gc, &[name.into(), default, keyword.into()]),
            None if default == Value::FALSE => name.into(),
            None => Value::list(self.gc, &[name.into(), default]),
        }
    }
}
