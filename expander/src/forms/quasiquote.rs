//! `quasiquote`. What has nothing to substitute stays a constant, and a list of any length becomes
//! flat calls of `list`, `cons*` and `append`.

use sleight_datum::{Result, Value, Vector};
use smallvec::SmallVec;

use crate::builtin::Builtin;
use crate::emit::Exprs;
use crate::identifier::Id;
use crate::ir::Expr;
use crate::machine::Expander;
use crate::rewrite::bare;
use crate::scope::Scope;
use crate::syntax::{Elements, exactly, peel, uncons};

#[derive(Clone, Copy)]
enum Piece<'gc> {
    Constant(Value<'gc>),
    Computed(Expr<'gc>),
    /// A list whose elements belong to the list around it.
    Spliced(Expr<'gc>),
}

type Pieces<'gc> = SmallVec<[Piece<'gc>; 8]>;

impl<'gc> Expander<'_, 'gc> {
    pub(crate) fn quasiquote(
        &mut self,
        form: Value<'gc>,
        scope: Scope<'gc>,
    ) -> Result<'gc, Expr<'gc>> {
        let [_, template] = self.exactly(form, "TEMPLATE")?;
        let piece = self.quasi(template, 0, scope)?;
        Ok(self.piece(piece))
    }

    /// `level` counts the quasiquotes that have been entered inside the outermost.
    fn quasi(
        &mut self,
        template: Value<'gc>,
        level: usize,
        scope: Scope<'gc>,
    ) -> Result<'gc, Piece<'gc>> {
        let Some((_, rest)) = uncons(template) else {
            return match peel(template).get() {
                Some(vector) => self.nested(|this| this.quasi_vector(vector, level, scope)),
                None => Ok(Piece::Constant(bare(template))),
            };
        };
        self.nested(|this| match (this.quasi_operator(template, scope), level) {
            (Some((Builtin::Unquote, operand)), 0) => {
                this.expr(operand, scope).map(Piece::Computed)
            }
            (Some((keyword, _)), _) => this.quasi_operands(keyword, rest, level, scope),
            (None, _) => this.quasi_list(Pieces::new(), template, level, scope),
        })
    }

    /// Recognises `(unquote operand)` and `(quasiquote operand)`.
    #[inline]
    fn quasi_operator(&self, form: Value<'gc>, scope: Scope<'gc>) -> Option<(Builtin, Value<'gc>)> {
        let [head, operand] = exactly(form)?;
        let keywords = [Builtin::Unquote, Builtin::Quasiquote];
        Some((scope.keyword_among(Id::of(head)?, &keywords, self.host)?, operand))
    }

    /// A use of `keyword`, at `level`, that is kept in the result.
    fn quasi_operands(
        &mut self,
        keyword: Builtin,
        operands: Value<'gc>,
        level: usize,
        scope: Scope<'gc>,
    ) -> Result<'gc, Piece<'gc>> {
        let inner = if keyword == Builtin::Quasiquote { level + 1 } else { level - 1 };
        let head = Piece::Constant(self.host.symbol(keyword.name()).into());
        self.quasi_list(Pieces::from_slice(&[head]), operands, inner, scope)
    }

    fn quasi_list(
        &mut self,
        mut pieces: Pieces<'gc>,
        list: Value<'gc>,
        level: usize,
        scope: Scope<'gc>,
    ) -> Result<'gc, Piece<'gc>> {
        let mut elements = Elements::of(list);
        // `(a . ,b)` is `(a unquote b)`, so every tail has to be looked at.
        while self.quasi_operator(elements.rest, scope).is_none()
            && let Some(element) = elements.next()
        {
            self.quasi_element(element, level, scope, &mut pieces)?;
        }
        if elements.is_circular() {
            return Err(self.too_deep());
        }
        let tail = self.quasi(elements.rest, level, scope)?;
        Ok(self.join(pieces, tail))
    }

    fn quasi_vector(
        &mut self,
        vector: Vector<'gc>,
        level: usize,
        scope: Scope<'gc>,
    ) -> Result<'gc, Piece<'gc>> {
        let mut pieces = Pieces::new();
        for element in vector.iter() {
            self.quasi_element(element, level, scope, &mut pieces)?;
        }
        Ok(match self.join(pieces, Piece::Constant(Value::NIL)) {
            Piece::Constant(list) => {
                Piece::Constant(Vector::new(self.gc, &list.items().collect::<Vec<_>>()).into())
            }
            list => Piece::Computed(self.call_core("list->vector", &[self.piece(list)])),
        })
    }

    /// As an element, `unquote` and `unquote-splicing` take any number of operands.
    fn quasi_element(
        &mut self,
        element: Value<'gc>,
        level: usize,
        scope: Scope<'gc>,
        pieces: &mut Pieces<'gc>,
    ) -> Result<'gc, ()> {
        let (head, operands) = uncons(element).unwrap_or((Value::FALSE, Value::NIL));
        let keywords = [Builtin::Unquote, Builtin::UnquoteSplicing];
        let keyword = Id::of(head).and_then(|head| scope.keyword_among(head, &keywords, self.host));
        let Some(keyword) = keyword else {
            pieces.push(self.quasi(element, level, scope)?);
            return Ok(());
        };
        if level > 0 {
            pieces.push(self.nested(|this| this.quasi_operands(keyword, operands, level, scope))?);
        } else {
            let piece = if keyword == Builtin::Unquote { Piece::Computed } else { Piece::Spliced };
            let exprs = self.exprs(&self.at_least(1, element, "EXPRESSION ...")?[1..], scope)?;
            pieces.extend(exprs.into_iter().map(piece));
        }
        Ok(())
    }

    fn join(&self, mut pieces: Pieces<'gc>, mut tail: Piece<'gc>) -> Piece<'gc> {
        while let (Some(&last), Piece::Constant(rest)) = (pieces.last(), tail) {
            tail = match last {
                Piece::Constant(first) => Piece::Constant(Value::cons(self.gc, first, rest)),
                Piece::Spliced(list) if rest.is_nil() => Piece::Computed(list),
                _ => break,
            };
            pieces.pop();
        }
        if pieces.is_empty() {
            return tail;
        }
        let (mut lists, mut run) = (Exprs::new(), Exprs::new());
        for piece in pieces {
            let Piece::Spliced(list) = piece else {
                run.push(self.piece(piece));
                continue;
            };
            if !run.is_empty() {
                lists.push(self.call_core("list", &std::mem::take(&mut run)));
            }
            lists.push(list);
        }
        let last = match (run.len(), tail) {
            (0, _) => self.piece(tail),
            (_, Piece::Constant(rest)) if rest.is_nil() => self.call_core("list", &run),
            (count, _) => {
                run.push(self.piece(tail));
                self.call_core(if count == 1 { "cons" } else { "cons*" }, &run)
            }
        };
        lists.push(last);
        Piece::Computed(if lists.len() == 1 { last } else { self.call_core("append", &lists) })
    }

    fn piece(&self, piece: Piece<'gc>) -> Expr<'gc> {
        match piece {
            Piece::Constant(value) => self.constant(value),
            Piece::Computed(expr) | Piece::Spliced(expr) => expr,
        }
    }
}
