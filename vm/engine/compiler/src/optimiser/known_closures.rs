//! Closures whose making the optimiser has seen, and which it may therefore do without.
//!
//! A library procedure such as `catch` is inlined with its parameters bound to the caller's
//! `lambda`s. Each use of one is then replaced: a call by its body, the body of an extent by a call
//! that passes what it would have captured, and a handler by a closure that is made only if an
//! escape comes. That leaves the first closure unused, and it is dropped.
//!
//! ```text
//! (with-fluid* f 1 (lambda () (g x y)))   →   (Extent Binding f 1 (Call lifted x y))
//!                                             where lifted is (lambda (x y) (g x y))
//! ```

use sleight_bytecode::TemplateCode;
use sleight_datum::{Result, Value};
use sleight_expander::ir::{Local, Origin};
use sleight_objects::{Closure, Template};

use super::tree::{Label, Node, Recipe, Step, Tree, Trees, Var, VarInfo};
use super::{Environment, Meaning, Optimiser};
use crate::analysis::{LambdaNotes, plain_clause};
use crate::revision::missed_macro_uses;

/// A thunk that captures more than this is given its closure.
const MAX_LIFTED_CAPTURES: usize = 12;

impl<'a, 'gc> Optimiser<'a, 'gc> {
    /// `var`, which is never assigned, has been bound to `value`.
    pub(super) fn note_binding(&mut self, var: Var, value: Tree<'a, 'gc>) {
        if let Node::Closure(recipe) = *value {
            self.known_closures.insert(var.0, recipe);
        }
    }

    /// How `tree` was made, if it is a known closure. The caller may then leave `tree` out.
    pub(super) fn known_closure(&mut self, tree: Tree<'a, 'gc>) -> Option<Recipe<'a, 'gc>> {
        match *tree {
            Node::Closure(recipe) => Some(recipe),
            Node::Get(var) => {
                let recipe = self.known_closures.get(&var.0).copied();
                self.may_have_dead_closures |= recipe.is_some();
                recipe
            }
            _ => None,
        }
    }

    pub(super) fn inline_known(
        &mut self,
        callee: Tree<'a, 'gc>,
        arguments: Trees<'a, 'gc>,
        origin: Origin<'gc>,
    ) -> Result<'gc, Option<Tree<'a, 'gc>>> {
        let recipe = self.known_closure(callee);
        let Some(Recipe { template, captures }) =
            recipe.filter(|recipe| self.is_inlinable(recipe.template.lambda()))
        else {
            return Ok(None);
        };
        let key = |local: Local<'gc>| Value::from(local).bits();
        let variables = template.captures().each().zip(captures);
        let environment: Environment = (variables.map(|(it, &var)| (key(it), Meaning::Var(var))))
            .chain(
                template.known_constants().map(|(it, value)| (key(it), Meaning::Constant(value))),
            )
            .collect();
        self.inline(template.lambda(), Some(environment), arguments, origin)
    }

    /// A callee and arguments that do what calling `thunk` does, with no closure if that can be.
    pub(super) fn lifted(&mut self, thunk: Tree<'a, 'gc>) -> (Tree<'a, 'gc>, Trees<'a, 'gc>) {
        let vm = self.vm;
        let can_lift = |Recipe { template, captures }: &Recipe<'a, 'gc>| {
            let lambda = template.lambda();
            plain_clause(lambda).is_some_and(|clause| clause.required().is_empty())
                && captures.len() <= MAX_LIFTED_CAPTURES
                && LambdaNotes::of(lambda).own_name().is_none()
                && missed_macro_uses(vm, lambda) == 0
        };
        let Some(Recipe { template, captures }) = self.known_closure(thunk).filter(can_lift) else {
            return (thunk, &[]);
        };
        let locals: Vec<Local> = template.captures().each().collect();
        let lifted = Template::uncompiled(vm.gc, template.lambda(), &locals, template.constants());
        lifted.set_lifted(vm.gc, true);
        let arguments: Vec<_> = captures.iter().map(|&var| self.node(Node::GetHome(var))).collect();
        (self.constant(Closure::closed(vm.gc, lifted)), self.slice(&arguments))
    }

    /// `procedure`, for a place that is seldom reached and only calls it.
    pub(super) fn made_on_demand(&mut self, procedure: Tree<'a, 'gc>) -> Tree<'a, 'gc> {
        self.known_closure(procedure).map_or(procedure, |recipe| self.node(Node::Closure(recipe)))
    }
}

/// Counts exactly the uses of each variable. Those in a binding that is unused do not count.
pub(super) struct UseCounter<'v>(pub &'v mut [VarInfo]);

impl UseCounter<'_> {
    fn all(&mut self, trees: Trees<'_, '_>) {
        trees.iter().for_each(|tree| self.count(tree));
    }

    fn vars(&mut self, vars: &[Var]) {
        vars.iter().for_each(|var| self.0[var.0].uses += 1);
    }

    pub fn count(&mut self, tree: Tree<'_, '_>) {
        sleight_objects::descend(|| match *tree {
            Node::Constant(_) | Node::Global(..) => {}
            Node::Get(var) | Node::GetHome(var) | Node::GetEarly(var, ..) => self.vars(&[var]),
            Node::Set(var, value) => {
                self.vars(&[var]);
                self.count(value);
            }
            Node::SetGlobal(_, value, _) => self.count(value),
            Node::If(test, consequent, alternative) => self.all(&[test, consequent, alternative]),
            Node::Or(first, second)
            | Node::Guard { inlined: first, fallback: second, .. }
            | Node::CallWithValues { producer: first, consumer: second, .. } => {
                self.all(&[first, second])
            }
            Node::Block(steps, result) => {
                self.count(result);
                steps.iter().rev().for_each(|step| self.step(step));
            }
            Node::Closure(recipe) => self.vars(recipe.captures),
            Node::Loop(Label { body, .. }, arguments)
            | Node::Call { callee: body, arguments, .. } => {
                self.count(body);
                self.all(arguments);
            }
            Node::Labels(labels, body) => {
                labels.iter().for_each(|label| self.count(label.body));
                self.count(body);
            }
            Node::Extent { parts: [subject, detail], callee, arguments, .. } => {
                self.all(&[subject, detail, callee]);
                self.all(arguments);
            }
            Node::Goto(_, arguments, _)
            | Node::Builtin(_, arguments, _)
            | Node::Operation(_, arguments, _)
            | Node::Test(_, arguments, _)
            | Node::Values(arguments, _) => self.all(arguments),
        });
    }

    fn step(&mut self, step: &Step<'_, '_>) {
        match *step {
            Step::Bind(var, tree) if self.0[var.0].uses == 0 && tree.is_removable() => {}
            Step::Effect(tree)
            | Step::Bind(_, tree)
            | Step::Receive { producer: tree, .. }
            | Step::Admit(_, Some(tree)) => self.count(tree),
            Step::Fix(closures) => closures.iter().for_each(|(_, it)| self.vars(it.captures)),
            Step::Admit(_, None) => {}
        }
    }
}
