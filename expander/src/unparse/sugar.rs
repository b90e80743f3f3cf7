//! Recognising the derived forms that make expanded code readable.

use sleight_datum::{Value, Vector};

use super::names::Frame;
use super::{Forms, Unparser, bare, is_constant, is_plain, only_clause};
use crate::ir::{Clause, Expr, If, Let, Letrec, Local};

/// How many nodes are searched to see that the first values of a loop do not mention the loop.
const LONGEST_SEARCH: usize = 1000;

fn as_if(expr: Expr<'_>) -> Option<If<'_>> {
    if let Expr::If(node) = bare(expr) { Some(node) } else { None }
}

fn refers_to<'gc>(expr: Expr<'gc>, local: Local<'gc>) -> bool {
    matches!(bare(expr), Expr::LocalRef(node) if node.local() == local)
}

fn only_binding<'gc>(locals: Vector<'gc>, values: Vector<'gc>) -> Option<(Local<'gc>, Expr<'gc>)> {
    locals.each().zip(values.each()).next().filter(|_| locals.len() == 1)
}

fn as_single_let(expr: Expr<'_>) -> Option<(Local<'_>, Expr<'_>, Expr<'_>)> {
    let Expr::Let(node) = bare(expr) else { return None };
    only_binding(node.locals(), node.values()).map(|(local, value)| (local, value, node.body()))
}

/// The name, the procedure and the first values of a named `let`.
fn as_loop(node: Letrec<'_>) -> Option<(Local<'_>, Clause<'_>, Vector<'_>)> {
    let (label, value) = only_binding(node.locals(), node.values())?;
    let (Expr::Lambda(lambda), Expr::Call(call)) = (bare(value), bare(node.body())) else {
        return None;
    };
    let clause = only_clause(lambda).filter(|&it| is_plain(it) && it.rest().is_none())?;
    let mentions_label = |expr| match expr {
        Expr::LocalSet(node) => node.local() == label,
        _ => refers_to(expr, label),
    };
    let mut parts = call.operands().each().flat_map(Expr::descendants).enumerate();
    let fits = refers_to(call.operator(), label)
        && lambda.properties().is_nil()
        && clause.required().len() == call.operands().len()
        && parts.all(|(count, part)| count < LONGEST_SEARCH && !mentions_label(part));
    fits.then(|| (label, clause, call.operands()))
}

impl<'gc> Unparser<'_, 'gc> {
    pub(super) fn sugar(&mut self, expr: Expr<'gc>) -> Option<Value<'gc>> {
        let (keyword, operands) = match expr {
            Expr::Sequence(_) => ("begin", self.sequence(expr)),
            Expr::If(node) => self.conditional(node)?,
            Expr::Let(_) if self.as_or(expr).is_some() => ("or", self.alternatives(expr)),
            Expr::Let(node) => ("let*", self.let_star(node)?),
            Expr::Letrec(node) => match as_loop(node) {
                Some((label, clause, values)) => ("let", self.named_let(label, clause, values)),
                None => ("let", [vec![Value::NIL], self.body(expr)].concat()),
            },
            _ => return None,
        };
        Some(self.form(keyword, &operands))
    }

    fn sequence(&mut self, expr: Expr<'gc>) -> Forms<'gc> {
        let (mut waiting, mut forms) = (vec![expr], Forms::new());
        while let Some(next) = waiting.pop() {
            match next {
                Expr::Sequence(_) => waiting.extend(next.children().into_iter().rev()),
                _ => forms.push(self.expr(next)),
            }
        }
        forms
    }

    /// Forms that may begin with definitions.
    pub(super) fn sweet_body(&mut self, body: Expr<'gc>) -> Forms<'gc> {
        let node = match bare(body) {
            Expr::Letrec(node) if as_loop(node).is_none() => node,
            _ => return self.sequence(body),
        };
        let (mut frame, mut forms) = (Frame::default(), Forms::new());
        let name = |local| {
            (!self.names.is_temporary(local, 0)).then(|| self.names.bind(&mut frame, local))
        };
        let names: Vec<_> = node.locals().each().map(name).collect();
        for (name, value) in names.into_iter().zip(node.values().each()) {
            match name {
                Some(name) => forms.push(self.definition(name.into(), value)),
                None => forms.extend(self.sequence(value)),
            }
        }
        forms.extend(self.sequence(node.body()));
        self.names.leave(frame);
        forms
    }

    fn conditional(&mut self, node: If<'gc>) -> Option<(&'static str, Forms<'gc>)> {
        let is_and = |node: &If<'gc>| is_constant(node.alternative(), Value::FALSE);
        let is_nothing = |expr| is_constant(expr, Value::UNSPECIFIED);
        let is_sequence = |expr| matches!(bare(expr), Expr::Sequence(_));
        let (test, then, otherwise) = (node.test(), node.consequent(), node.alternative());
        Some(if is_and(&node) && as_if(then).as_ref().is_some_and(is_and) {
            let (mut rest, mut tests) = (Expr::from(node), Forms::new());
            while let Some(link) = as_if(rest).filter(is_and) {
                tests.push(self.expr(link.test()));
                rest = link.consequent();
            }
            tests.push(self.expr(rest));
            ("and", tests)
        } else if as_if(otherwise).is_some() {
            ("cond", self.clauses(node))
        } else if is_nothing(then) && !is_nothing(otherwise) {
            ("unless", self.guarded(test, otherwise))
        } else if is_nothing(otherwise) && is_sequence(then) {
            ("when", self.guarded(test, then))
        } else {
            return None;
        })
    }

    fn guarded(&mut self, test: Expr<'gc>, body: Expr<'gc>) -> Forms<'gc> {
        // A variable with one of these names would be taken for a part of `cond`.
        self.names.uncover("else", None);
        self.names.uncover("=>", None);
        [vec![self.expr(test)], self.sequence(body)].concat()
    }

    fn clauses(&mut self, first: If<'gc>) -> Forms<'gc> {
        let (gc, mut rest, mut clauses) = (self.gc, Expr::from(first), Forms::new());
        while let Some(link) = as_if(rest) {
            clauses.push(Value::list(gc, &self.guarded(link.test(), link.consequent())));
            rest = link.alternative();
        }
        if !is_constant(rest, Value::UNSPECIFIED) {
            let test = Some(self.keyword("else")).filter(|word| word.as_pair().is_none());
            let body = Value::list(gc, &self.sequence(rest));
            clauses.push(Value::cons(gc, test.unwrap_or(Value::TRUE), body));
        }
        clauses
    }

    fn as_or(&self, expr: Expr<'gc>) -> Option<(Expr<'gc>, Expr<'gc>)> {
        let (local, first, body) = as_single_let(expr)?;
        let choice = as_if(body).filter(|_| self.names.is_temporary(local, 2))?;
        let fits = refers_to(choice.test(), local) && refers_to(choice.consequent(), local);
        fits.then(|| (first, choice.alternative()))
    }

    fn alternatives(&mut self, mut rest: Expr<'gc>) -> Forms<'gc> {
        let mut tests = Forms::new();
        while let Some((first, others)) = self.as_or(rest) {
            tests.push(self.expr(first));
            rest = others;
        }
        tests.push(self.expr(rest));
        tests
    }

    fn let_star(&mut self, node: Let<'gc>) -> Option<Forms<'gc>> {
        let as_link =
            |this: &Self, expr| as_single_let(expr).filter(|_| this.as_or(expr).is_none());
        as_link(self, node.into()).and(as_link(self, node.body()))?;
        let (mut rest, mut frames) = (Expr::from(node), Vec::new());
        let (mut names, mut values) = (Forms::new(), Forms::new());
        while let Some((local, value, body)) = as_link(self, rest) {
            let mut frame = Frame::default();
            values.push(self.expr(value));
            names.push(self.names.bind(&mut frame, local).into());
            frames.push(frame);
            rest = body;
        }
        let operands = self.binder(Frame::default(), &names, &values, rest);
        frames.into_iter().rev().for_each(|frame| self.names.leave(frame));
        Some(operands)
    }

    fn named_let(
        &mut self,
        label: Local<'gc>,
        clause: Clause<'gc>,
        values: Vector<'gc>,
    ) -> Forms<'gc> {
        let (values, mut outer) = (self.exprs(values), Frame::default());
        let label = self.names.bind(&mut outer, label);
        let (frame, names) = self.bind_all(clause.required());
        let operands = self.binder(frame, &names, &values, clause.body());
        self.names.leave(outer);
        [vec![label.into()], operands].concat()
    }
}
