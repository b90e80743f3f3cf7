//! Binding forms and closures.
//!
//! A variable that is bound to a constant or to another variable gets no home: its uses become
//! that. A closure captures only what is left, and one with nothing left is itself a constant.
//!
//! ```text
//! (let ((n 10) (y x)) (lambda () (+ y n)))   →   (Closure capturing x, in which n is 10)
//! ```

use sleight_bytecode::TemplateCode;
use sleight_datum::{ListBuilder, Result, Value, Vector};
use sleight_expander::ir::{Clause, Expr, Lambda, Letrec, Local};
use sleight_objects::{Closure, Template};

use super::tree::{Home, Label, Node, Recipe, Step, Tree, Var, VarInfo};
use super::{Meaning, Optimiser};
use crate::analysis::{LambdaNotes, Representation, Usage, bare, plain_clause};

pub(super) type Steps<'a, 'gc> = Vec<Step<'a, 'gc>>;

fn as_lambda(expr: Expr<'_>) -> Lambda<'_> {
    let Expr::Lambda(lambda) = bare(expr) else {
        unreachable!("only a lambda's variable has such a representation")
    };
    lambda
}

impl<'a, 'gc> Optimiser<'a, 'gc> {
    pub(super) fn new_var(&mut self, home: Home, usage: Usage) -> Var {
        let var = Var(self.vars.len());
        let is_assigned = usage.is_assigned || usage.is_early;
        self.vars.push(VarInfo { home, is_assigned, is_boxed: usage.is_shared_box(), uses: 0 });
        if is_assigned && !usage.is_shared_box() {
            self.unboxed.push((var, self.calls));
        }
        var
    }

    pub(super) fn declare_var(&mut self, local: Local<'gc>) -> Var {
        let var = self.new_var(Home::Register, Usage::of(local));
        self.declare(local, Meaning::Var(var));
        var
    }

    /// Opens a scope, in which `body` takes steps and then gives the result.
    pub(super) fn block(
        &mut self,
        body: impl FnOnce(&mut Self, &mut Steps<'a, 'gc>) -> Result<'gc, Tree<'a, 'gc>>,
    ) -> Result<'gc, Tree<'a, 'gc>> {
        let outer = self.unboxed.len();
        let mut steps = Vec::new();
        let mut result = body(self, &mut steps)?;
        // A continuation that is captured during a call copies the frame, so an assigned variable
        // can stay in its register only if its scope makes no call.
        for (var, calls_before) in self.unboxed.drain(outer..) {
            self.vars[var.0].is_boxed = self.calls > calls_before;
        }
        steps.retain(|step| match *step {
            Step::Effect(tree) => !tree.is_removable(),
            Step::Bind(var, tree) => self.vars[var.0].uses > 0 || !tree.is_removable(),
            _ => true,
        });
        if let (Some(&Step::Bind(var, first)), &Node::If(&Node::Get(a), &Node::Get(b), second)) =
            (steps.last(), result)
            && [a, b] == [var; 2]
            && self.vars[var.0].uses == 2
        {
            steps.pop();
            result = self.node(match first {
                Node::Test(..) => Node::If(first, self.constant(true), second),
                _ => Node::Or(first, second),
            });
        }
        Ok(if steps.is_empty() {
            result
        } else {
            self.node(Node::Block(self.slice(&steps), result))
        })
    }

    /// What `tree` stands for, if that can be repeated or put off at no cost and no risk.
    fn as_atom(&self, tree: Tree<'a, 'gc>) -> Option<Meaning<'gc>> {
        match *tree {
            Node::Constant(value) => Some(Meaning::Constant(value)),
            Node::Get(var) if !self.vars[var.0].is_assigned => Some(Meaning::Var(var)),
            _ => None,
        }
    }

    /// Evaluates `tree` now, and returns an atom for its value. Use that through `again`.
    pub(super) fn settle(
        &mut self,
        tree: Tree<'a, 'gc>,
        steps: &mut Steps<'a, 'gc>,
    ) -> Tree<'a, 'gc> {
        if self.as_atom(tree).is_some() {
            return tree;
        }
        let var = self.new_var(Home::Register, Usage::default());
        steps.push(Step::Bind(var, tree));
        self.note_binding(var, tree);
        self.node(Node::Get(var))
    }

    /// Counts one more use of an atom.
    pub(super) fn again(&mut self, atom: Tree<'a, 'gc>) -> Tree<'a, 'gc> {
        if let Node::Get(var) = *atom {
            self.vars[var.0].uses += 1;
        }
        atom
    }

    pub(super) fn bind(
        &mut self,
        local: Local<'gc>,
        value: Tree<'a, 'gc>,
        steps: &mut Steps<'a, 'gc>,
    ) {
        let usage = Usage::of(local);
        if !usage.is_used {
            return steps.push(Step::Effect(value));
        }
        if let Some(atom) = self.as_atom(value).filter(|_| !usage.is_assigned) {
            return self.declare(local, atom);
        }
        let var = self.declare_var(local);
        steps.push(Step::Bind(var, value));
        if let (Node::Closure(recipe), false) = (value, usage.is_assigned) {
            self.declare(local, Meaning::Closure(var, recipe.template.lambda()));
            self.note_binding(var, value);
        }
    }

    /// Declares a procedure that needs no closure, if `local` is one.
    fn declare_merged(
        &mut self,
        local: Local<'gc>,
        value: Expr<'gc>,
        labels: &mut Vec<(usize, Clause<'gc>)>,
    ) -> bool {
        let clause = || plain_clause(as_lambda(value)).expect("a merged procedure is plain");
        match Usage::of(local).representation {
            Representation::Value | Representation::Closure => return false,
            Representation::Inline | Representation::Loop => {
                self.declare(local, Meaning::Deferred(clause()))
            }
            Representation::Label => labels.push((self.declare_label(local), clause())),
        }
        true
    }

    pub(super) fn declare_label(&mut self, local: Local<'gc>) -> usize {
        let id = self.reached.len();
        self.reached.push(false);
        self.declare(local, Meaning::Label(id));
        id
    }

    pub(super) fn label(&mut self, id: usize, clause: Clause<'gc>) -> Result<'gc, Label<'a, 'gc>> {
        let mut parameters = Vec::new();
        let body = self.block(|this, steps| {
            parameters.extend(clause.required().each().map(|local| this.declare_var(local)));
            steps.extend(parameters.iter().map(|&var| Step::Admit(var, None)));
            this.lower(clause.body())
        })?;
        Ok(Label { id, parameters: self.slice(&parameters), body })
    }

    /// `body`, and those of `declared`, which is in order of number, that it can reach.
    fn with_labels(
        &mut self,
        declared: &[(usize, Clause<'gc>)],
        body: Expr<'gc>,
    ) -> Result<'gc, Tree<'a, 'gc>> {
        let mut next = self.newly_reached.len();
        let body = self.lower(body)?;
        if declared.is_empty() {
            return Ok(body);
        }
        let mut labels = Vec::new();
        while let Some(&id) = self.newly_reached.get(next) {
            if let Ok(index) = declared.binary_search_by_key(&id, |label| label.0) {
                labels.push(self.label(id, declared[index].1)?);
            }
            next += 1;
        }
        Ok(if labels.is_empty() {
            body
        } else {
            self.node(Node::Labels(self.slice(&labels), body))
        })
    }

    /// A chain of `let`s becomes one block.
    pub(super) fn lower_let(
        &mut self,
        mut locals: Vector<'gc>,
        mut values: Vector<'gc>,
        mut body: Expr<'gc>,
    ) -> Result<'gc, Tree<'a, 'gc>> {
        self.block(|this, steps| {
            let mut labels = Vec::new();
            loop {
                // The variables are distinct from all others, so binding each at once captures
                // nothing.
                for (local, value) in locals.each().zip(values.each()) {
                    if !this.declare_merged(local, value, &mut labels) {
                        let value = this.lower(value)?;
                        this.bind(local, value, steps);
                    }
                }
                match bare(body) {
                    Expr::Let(inner) if labels.is_empty() => {
                        (locals, values, body) = (inner.locals(), inner.values(), inner.body())
                    }
                    _ => return this.with_labels(&labels, body),
                }
            }
        })
    }

    pub(super) fn lower_letrec(&mut self, form: Letrec<'gc>) -> Result<'gc, Tree<'a, 'gc>> {
        let members = || form.locals().each::<Local>().zip(form.values().each::<Expr>());
        self.block(|this, steps| {
            let mut labels = Vec::new();
            let mut closures = Vec::new();
            for (local, value) in members() {
                let usage = Usage::of(local);
                if usage.is_early {
                    let var = this.declare_var(local);
                    steps.push(Step::Bind(var, this.constant(Value::ABSENT)));
                } else if !this.declare_merged(local, value, &mut labels)
                    && usage.representation == Representation::Closure
                    && usage.is_used
                {
                    closures.push((local, as_lambda(value)));
                }
            }
            closures.sort_by_key(|&(local, _)| Usage::of(local).made_before);
            let mut waiting = &closures[..];
            for (position, (local, value)) in members().enumerate() {
                let usage = Usage::of(local);
                if usage.representation != Representation::Value {
                    continue;
                }
                let due = waiting
                    .iter()
                    .take_while(|&&(local, _)| Usage::of(local).made_before <= position)
                    .count();
                this.fix(waiting.split_off(..due).unwrap_or_default(), steps);
                let value = this.lower(value)?;
                match usage.is_early.then(|| this.meaning(local)) {
                    Some(Meaning::Var(var)) => {
                        this.vars[var.0].uses += 1;
                        steps.push(Step::Effect(this.node(Node::Set(var, value))));
                    }
                    _ => this.bind(local, value, steps),
                }
            }
            this.fix(waiting, steps);
            this.with_labels(&labels, form.body())
        })
    }

    /// Makes closures that may refer to each other.
    fn fix(&mut self, group: &[(Local<'gc>, Lambda<'gc>)], steps: &mut Steps<'a, 'gc>) {
        for &(local, lambda) in group {
            let var = self.new_var(Home::Register, Usage::default());
            self.declare(local, Meaning::Closure(var, lambda));
        }
        // One that needs nothing but constants is a constant, which may make others so.
        for &(local, lambda) in group.iter().chain(group.iter().rev()) {
            let is_constant = |local| matches!(self.meaning(local), Meaning::Constant(_));
            if !is_constant(local) && LambdaNotes::of(lambda).free().each().all(is_constant) {
                let template = self.recipe(lambda).template;
                self.declare(
                    local,
                    Meaning::Constant(Closure::closed(self.vm.gc, template).into()),
                );
            }
        }
        let mut recipes = Vec::new();
        for &(local, lambda) in group {
            if let Meaning::Closure(var, _) = self.meaning(local) {
                recipes.push((var, self.recipe(lambda)));
            }
        }
        if !recipes.is_empty() {
            steps.push(Step::Fix(self.slice(&recipes)));
        }
    }

    fn recipe(&mut self, lambda: Lambda<'gc>) -> Recipe<'a, 'gc> {
        let gc = self.vm.gc;
        let (mut locals, mut captures, mut constants) =
            (Vec::new(), Vec::new(), ListBuilder::new(gc));
        for local in LambdaNotes::of(lambda).free().each() {
            match self.meaning(local) {
                Meaning::Constant(value) => constants.push(Value::cons(gc, local, value)),
                Meaning::Var(var) | Meaning::Closure(var, _) => {
                    self.vars[var.0].uses += 1;
                    locals.push(local);
                    captures.push(var);
                }
                Meaning::Deferred(_) | Meaning::Label(_) => {
                    unreachable!("such a procedure is not captured")
                }
            }
        }
        Recipe {
            template: Template::uncompiled(gc, lambda, &locals, constants.finish()),
            captures: self.slice(&captures),
        }
    }

    pub(super) fn closure(&mut self, lambda: Lambda<'gc>) -> Tree<'a, 'gc> {
        let recipe = self.recipe(lambda);
        if recipe.captures.is_empty() {
            return self.constant(Closure::closed(self.vm.gc, recipe.template));
        }
        self.node(Node::Closure(recipe))
    }
}
