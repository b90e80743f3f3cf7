//! From a template's source to its tree.

use sleight_datum::{Result, Value, Vector};

use super::compile::is_among;
use super::{Each, InVector, Quoted, Template};
use crate::builtin::Builtin;
use crate::emit::{Exprs, TEMPORARY};
use crate::identifier::Id;
use crate::ir::Expr;
use crate::machine::Expander;
use crate::memo::Memo;
use crate::scope::{Binding, Meaning, Scope};
use crate::syntax::{Elements, Forms, Syntax, exactly, peel, proper_list, span_of, uncons};
use crate::table::{self, Table};

/// Where a template's variables come from.
#[derive(Clone, Copy)]
enum Source<'gc> {
    /// The pattern of the same rule, which has put them in the first slots.
    Rule(Table<'gc>),
    /// Enclosing `syntax-case` clauses, at run time.
    Scope,
}

/// How the notation is read at some point of a template.
#[derive(Clone, Copy)]
struct Reading {
    /// Inside `(... template)`, where an ellipsis is an identifier like any other.
    is_escaped: bool,
    /// In a `quasisyntax`, how many more have been entered.
    level: Option<usize>,
}

/// The slots that one ellipsis goes through, as for [`Each`].
#[derive(Default)]
struct Loop {
    lists: Vec<usize>,
    members: Vec<usize>,
}

struct Compiler<'a, 'gc> {
    host: &'a Memo<'a, 'gc>,
    source: Source<'gc>,
    /// Of `syntax-rules`, which has no ellipsis if that is among them.
    literals: &'a [Value<'gc>],
    /// The form to blame.
    form: Value<'gc>,
    scope: Scope<'gc>,
    width: usize,
    /// One for each ellipsis around the current part, outermost first.
    loops: Vec<Loop>,
    /// The code for each value that is needed at run time, and its slot.
    inputs: Exprs<'gc>,
    input_slots: Vec<usize>,
}

impl<'gc> Expander<'_, 'gc> {
    /// The template of a rule whose pattern has `width` `variables`.
    pub(super) fn rule_template(
        &mut self,
        template: Value<'gc>,
        (variables, width): (Table<'gc>, usize),
        literals: &[Value<'gc>],
        form: Value<'gc>,
        scope: Scope<'gc>,
    ) -> Result<'gc, Template<'gc>> {
        let mut compiler = Compiler::new(self.host, Source::Rule(variables), form, scope);
        (compiler.width, compiler.literals) = (width, literals);
        let root = compiler.part(self, template, Reading { is_escaped: false, level: None })?;
        Ok(Template::new(self.gc, root, compiler.width, Vector::new::<usize>(self.gc, &[])))
    }

    /// The code for `syntax` or `quasisyntax`.
    pub(crate) fn syntax_template(
        &mut self,
        template: Value<'gc>,
        is_quasi: bool,
        form: Value<'gc>,
        scope: Scope<'gc>,
    ) -> Result<'gc, Expr<'gc>> {
        let mut compiler = Compiler::new(self.host, Source::Scope, form, scope);
        let reading = Reading { is_escaped: false, level: is_quasi.then_some(0) };
        let root = compiler.part(self, template, reading)?;
        let Compiler { width, mut inputs, input_slots, .. } = compiler;
        if let Some(constant) = as_constant(root) {
            return Ok(self.constant(constant));
        }
        if root.is::<usize>() {
            return Ok(inputs[0]);
        }
        let template = Template::new(self.gc, root, width, Vector::new(self.gc, &input_slots));
        inputs.insert(0, self.constant(template));
        Ok(self.call_core("$syntax-fill", &inputs))
    }
}

fn as_constant(node: Value<'_>) -> Option<Value<'_>> {
    if node.is_nil() { Some(node) } else { node.get().map(Quoted::datum) }
}

impl<'a, 'gc> Compiler<'a, 'gc> {
    fn new(
        host: &'a Memo<'a, 'gc>,
        source: Source<'gc>,
        form: Value<'gc>,
        scope: Scope<'gc>,
    ) -> Self {
        let (loops, inputs, input_slots) = Default::default();
        Compiler { host, source, literals: &[], form, scope, width: 0, loops, inputs, input_slots }
    }

    fn is_ellipsis(&self, part: Value<'gc>, reading: Reading) -> bool {
        // Asking this first saves searching every import for a name that none has.
        let is_variable = match (self.source, Id::of(part)) {
            (Source::Rule(variables), Some(id)) => table::find(variables, id).is_some(),
            _ => false,
        };
        !reading.is_escaped
            && !is_variable
            && self.scope.is_ellipsis(part, self.host)
            && !is_among(self.literals, part)
    }

    fn new_slot(&mut self) -> usize {
        self.width += 1;
        self.width - 1
    }

    fn input(&mut self, value: Expr<'gc>) -> usize {
        let slot = self.new_slot();
        self.inputs.push(value);
        self.input_slots.push(slot);
        slot
    }

    fn part(
        &mut self,
        expander: &mut Expander<'_, 'gc>,
        part: Value<'gc>,
        reading: Reading,
    ) -> Result<'gc> {
        let gc = expander.gc;
        if uncons(part).is_some() {
            return expander.nested(|expander| self.compound(expander, part, reading));
        }
        if let Some(vector) = peel(part).get::<Vector>() {
            let list = Value::list(gc, &vector.iter().collect::<Forms>());
            let list = expander.nested(|it| self.list(it, Forms::new(), list, reading))?;
            return Ok(InVector::new(gc, list).into());
        }
        match Id::of(part) {
            Some(id) => self.identifier(expander, id, part, reading),
            None if peel(part).is_nil() => Ok(Value::NIL),
            None if matches!(self.source, Source::Rule(_)) => {
                Ok(Quoted::new(gc, peel(part)).into())
            }
            None => {
                let context = Id::from(self.host.symbol(TEMPORARY)).renamed(gc, None, self.scope);
                Ok(Quoted::new(gc, Syntax::new(gc, peel(part), context.into(), None).into()).into())
            }
        }
    }

    fn identifier(
        &mut self,
        expander: &mut Expander<'_, 'gc>,
        id: Id<'gc>,
        part: Value<'gc>,
        reading: Reading,
    ) -> Result<'gc> {
        let gc = expander.gc;
        let Some((mut slot, depth)) = self.variable(expander, id, part)? else {
            return match self.source {
                _ if self.is_ellipsis(part, reading) => {
                    Err(expander.bad_part("misplaced ellipsis in template", self.form, part))
                }
                Source::Rule(_) => Ok(id.into()),
                Source::Scope => {
                    Ok(Quoted::new(gc, id.in_template(gc, self.scope, span_of(part)).into()).into())
                }
            };
        };
        // A variable follows the innermost ellipses, and is repeated whole by any others.
        let Some(outermost) = self.loops.len().checked_sub(depth) else {
            return Err(expander.bad_part("missing ellipsis", self.form, part));
        };
        for level in outermost..self.loops.len() {
            self.loops[level].lists.push(slot);
            slot = self.new_slot();
            self.loops[level].members.push(slot);
        }
        Ok(slot.into())
    }

    /// The slot and the depth of `id`, if it is a pattern variable.
    fn variable(
        &mut self,
        expander: &mut Expander<'_, 'gc>,
        id: Id<'gc>,
        part: Value<'gc>,
    ) -> Result<'gc, Option<(usize, usize)>> {
        if let Source::Rule(variables) = self.source {
            return Ok(match table::find(variables, id) {
                Some(Binding::PatternVariable(it)) => Some((it.index(), it.depth())),
                _ => None,
            });
        }
        let Meaning::PatternVariable(variable) = self.scope.resolve(id) else { return Ok(None) };
        let Some(matches) = variable.matches() else { return Ok(None) };
        let matches = expander.read_variable(matches, part, self.scope)?;
        let value =
            expander.call_core("vector-ref", &[matches, expander.constant(variable.index())]);
        Ok(Some((self.input(value), variable.depth())))
    }

    /// The level inside `form`, if that is `(quasisyntax x)` or `(unsyntax x)` in a `quasisyntax`.
    /// It is negative where `x` is to be evaluated.
    fn level_inside(&self, form: Value<'gc>, reading: Reading) -> Option<isize> {
        let (level, [head, _]) = (reading.level? as isize, exactly(form)?);
        let keywords = [Builtin::Unsyntax, Builtin::Quasisyntax];
        let keyword = self.scope.keyword_among(Id::of(head)?, &keywords, self.host)?;
        Some(if keyword == Builtin::Unsyntax { level - 1 } else { level + 1 })
    }

    fn compound(
        &mut self,
        expander: &mut Expander<'_, 'gc>,
        form: Value<'gc>,
        reading: Reading,
    ) -> Result<'gc> {
        match (exactly(form), self.level_inside(form, reading)) {
            (Some([_, operand]), Some(-1)) => {
                let value = expander.expr(operand, self.scope)?;
                Ok(self.input(value).into())
            }
            (Some(_), Some(level)) => self.operands(expander, form, level as usize, reading),
            (Some([head, escaped]), None) if self.is_ellipsis(head, reading) => {
                self.part(expander, escaped, Reading { is_escaped: true, ..reading })
            }
            _ => self.list(expander, Forms::new(), form, reading),
        }
    }

    /// `form` begins with a word of `quasisyntax` that belongs to another level.
    fn operands(
        &mut self,
        expander: &mut Expander<'_, 'gc>,
        form: Value<'gc>,
        level: usize,
        reading: Reading,
    ) -> Result<'gc> {
        let (head, operands) = uncons(form).unwrap_or((form, Value::NIL));
        let head = Forms::from_slice(&[self.part(expander, head, reading)?]);
        self.list(expander, head, operands, Reading { level: Some(level), ..reading })
    }

    fn list(
        &mut self,
        expander: &mut Expander<'_, 'gc>,
        mut nodes: Forms<'gc>,
        list: Value<'gc>,
        reading: Reading,
    ) -> Result<'gc> {
        let gc = expander.gc;
        let mut elements = Elements::of(list);
        while self.level_inside(elements.rest, reading).is_none()
            && let Some(element) = elements.next()
        {
            let around = self.loops.len();
            while uncons(elements.rest).is_some_and(|(next, _)| self.is_ellipsis(next, reading))
                && elements.next().is_some()
            {
                self.loops.push(Loop::default());
            }
            if self.loops.len() == around {
                self.element(expander, element, reading, &mut nodes)?;
                continue;
            }
            let mut node = self.part(expander, element, reading)?;
            for Loop { lists, members } in self.loops.split_off(around).into_iter().rev() {
                if lists.is_empty() {
                    return Err(expander.bad_part("extra ellipsis", self.form, element));
                }
                node =
                    Each::new(gc, node, Vector::new(gc, &lists), Vector::new(gc, &members)).into();
            }
            nodes.push(node);
        }
        if elements.is_circular() {
            return Err(expander.too_deep());
        }
        let tail = self.part(expander, elements.rest, reading)?;
        Ok(nodes.into_iter().rev().fold(tail, |rest, node| {
            match as_constant(node).zip(as_constant(rest)) {
                Some((first, rest)) => Quoted::new(gc, Value::cons(gc, first, rest)).into(),
                None => Value::cons(gc, node, rest),
            }
        }))
    }

    /// As an element, `unsyntax` and `unsyntax-splicing` take any number of operands.
    fn element(
        &mut self,
        expander: &mut Expander<'_, 'gc>,
        element: Value<'gc>,
        reading: Reading,
        nodes: &mut Forms<'gc>,
    ) -> Result<'gc, ()> {
        let gc = expander.gc;
        let head = reading.level.and(uncons(element)).and_then(|(head, _)| Id::of(head));
        let keywords = [Builtin::Unsyntax, Builtin::UnsyntaxSplicing];
        let keyword = head.and_then(|head| self.scope.keyword_among(head, &keywords, self.host));
        let is_splice = keyword == Some(Builtin::UnsyntaxSplicing);
        match keyword.and(reading.level) {
            None => nodes.push(self.part(expander, element, reading)?),
            Some(0) => {
                let parts = proper_list(element);
                let parts = parts.ok_or_else(|| expander.malformed(element, "EXPRESSION ..."))?;
                for value in expander.exprs(&parts[1..], self.scope)? {
                    if !is_splice {
                        nodes.push(self.input(value).into());
                        continue;
                    }
                    let list = self.input(expander.call_core("$syntax->list", &[value]));
                    let (list, member) = (Vector::new(gc, &[list]), self.new_slot());
                    nodes.push(
                        Each::new(gc, member.into(), list, Vector::new(gc, &[member])).into(),
                    );
                }
            }
            Some(level) => {
                nodes.push(expander.nested(|it| self.operands(it, element, level - 1, reading))?);
            }
        }
        Ok(())
    }
}
