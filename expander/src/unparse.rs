//! From IR back to Scheme, for people to read.

use hashbrown::HashMap;
use sleight_datum::{Gc, Keyword, ListBuilder, Pair, Symbol, Value, Vector};

use crate::ir::{Clause, Expr, Local, Parameter};
use crate::support::deeper;

/// `expr` in core forms. Of variables that share a name, each after the first gets a number.
pub fn unparse<'gc>(gc: Gc<'gc>, expr: Expr<'gc>) -> Value<'gc> {
    let mut unparser = Unparser { gc, names: HashMap::new(), counts: HashMap::new(), depth: 0 };
    // The first pass only finds the top-level names, which keep their spelling.
    unparser.expr(expr);
    unparser.names.retain(|variable, _| variable.is::<Symbol>());
    unparser.counts = unparser.names.keys().map(|&name| (name, 1)).collect();
    unparser.expr(expr)
}

struct Unparser<'gc> {
    gc: Gc<'gc>,
    /// How each local and each top-level name is written.
    names: HashMap<Value<'gc>, Value<'gc>>,
    /// How many variables have had each name.
    counts: HashMap<Value<'gc>, usize>,
    depth: usize,
}

impl<'gc> Unparser<'gc> {
    fn form(&mut self, keyword: &str, operands: &[Value<'gc>]) -> Value<'gc> {
        let keyword = self.global(Symbol::intern(self.gc, keyword));
        Value::cons(self.gc, keyword, Value::list(self.gc, operands))
    }

    fn global(&mut self, name: Symbol<'gc>) -> Value<'gc> {
        *self.names.entry(name.into()).or_insert(name.into())
    }

    fn local(&mut self, local: Local<'gc>) -> Value<'gc> {
        *self.names.entry(local.into()).or_insert_with(|| {
            let count = self.counts.entry(local.name().into()).or_default();
            *count += 1;
            match *count - 1 {
                0 => local.name().into(),
                n => Symbol::intern(self.gc, &format!("{}.{n}", local.name().name())).into(),
            }
        })
    }

    fn exprs(&mut self, exprs: Vector<'gc>) -> Vec<Value<'gc>> {
        exprs.each().map(|expr| self.expr(expr)).collect()
    }

    fn expr(&mut self, expr: Expr<'gc>) -> Value<'gc> {
        self.depth += 1;
        let form = deeper(self.depth, || self.node(expr));
        self.depth -= 1;
        form
    }

    fn node(&mut self, expr: Expr<'gc>) -> Value<'gc> {
        let gc = self.gc;
        let (keyword, operands) = match expr {
            Expr::Constant(node) => match node.value() {
                value if value.is::<Pair>() || value.is::<Symbol>() || value.is_nil() => {
                    ("quote", vec![value])
                }
                value => return value,
            },
            Expr::LocalRef(node) => return self.local(node.local()),
            Expr::GlobalRef(node) => return self.global(node.name()),
            Expr::LocalSet(node) => {
                ("set!", vec![self.local(node.local()), self.expr(node.value())])
            }
            Expr::GlobalSet(node) => {
                ("set!", vec![self.global(node.name()), self.expr(node.value())])
            }
            Expr::GlobalDefine(node) => {
                ("define", vec![self.global(node.name()), self.expr(node.value())])
            }
            Expr::If(node) => {
                let parts = [node.test(), node.consequent(), node.alternative()];
                let mut parts = Vec::from(parts.map(|part| self.expr(part)));
                parts.pop_if(|alternative| *alternative == Value::UNSPECIFIED);
                ("if", parts)
            }
            Expr::Sequence(node) => match self.exprs(node.body()) {
                only if only.len() == 1 => return only[0],
                body => ("begin", body),
            },
            Expr::Call(node) => {
                let operator = self.expr(node.operator());
                return Value::cons(gc, operator, Value::list(gc, &self.exprs(node.operands())));
            }
            Expr::Lambda(node) => {
                let clauses: Vec<Clause> = node.clauses().each().collect();
                let is_plain =
                    clauses.iter().all(|it| it.optional().is_empty() && it.keyed().is_none());
                match clauses[..] {
                    [only] => {
                        (if is_plain { "lambda" } else { "lambda*" }, self.clause(only).into())
                    }
                    _ => (
                        if is_plain { "case-lambda" } else { "case-lambda*" },
                        clauses.iter().map(|&it| Value::list(gc, &self.clause(it))).collect(),
                    ),
                }
            }
            Expr::Let(node) => ("let", self.binder(node.locals(), node.values(), node.body())),
            Expr::Letrec(node) => {
                ("letrec*", self.binder(node.locals(), node.values(), node.body()))
            }
        };
        self.form(keyword, &operands)
    }

    fn binder(
        &mut self,
        locals: Vector<'gc>,
        values: Vector<'gc>,
        body: Expr<'gc>,
    ) -> Vec<Value<'gc>> {
        let gc = self.gc;
        let names: Vec<_> = locals.each().map(|local| self.local(local)).collect();
        let bindings = names.into_iter().zip(self.exprs(values));
        let bindings = bindings.map(|(name, value)| Value::list(gc, &[name, value]));
        vec![ListBuilder::collect(gc, bindings), self.expr(body)]
    }

    fn clause(&mut self, clause: Clause<'gc>) -> [Value<'gc>; 2] {
        let gc = self.gc;
        let mut formals = ListBuilder::new(gc);
        formals.extend(clause.required().each().map(|local| self.local(local)));
        let optional = Some(clause.optional()).filter(|optional| !optional.is_empty());
        for (marker, parameters) in [("optional", optional), ("key", clause.keyed())] {
            let Some(parameters) = parameters else { continue };
            formals.push(Keyword::intern(gc, marker));
            formals.extend(parameters.each().map(|parameter: Parameter<'gc>| {
                let parts = [self.local(parameter.local()), self.expr(parameter.default())];
                ListBuilder::collect(
                    gc,
                    parts.into_iter().chain(parameter.keyword().map(Value::from)),
                )
            }));
        }
        formals.extend(clause.allows_other_keys().then(|| Keyword::intern(gc, "allow-other-keys")));
        let rest = clause.rest().map_or(Value::NIL, |rest| self.local(rest));
        [formals.finish_onto(rest), self.expr(clause.body())]
    }
}
