//! Putting the body of a small procedure in place of a call, with its arguments matched to its
//! parameters now rather than at run time.
//!
//! ```text
//! (define* (scale x #:key (by 2)) (* x by))
//! (scale (f) #:by 10)     →     (let ((x (f))) (* x 10))
//! ```

use std::mem;

use sleight_datum::{Keyword, Result, Value};
use sleight_expander::ir::{Clause, Lambda, Origin, Parameter};
use sleight_objects::{Closure, Inlined, Intrinsic, clause_arity};

use super::tree::{Node, Tree};
use super::unrolling::MAX_UNROLLED_SIZE;
use super::{Environment, Meaning, Optimiser};
use crate::Captured;
use crate::analysis::LambdaNotes;
use crate::revision::missed_macro_uses;

/// In IR nodes. Beyond this the call is a small part of the cost.
const MAX_SIZE: usize = 24;
/// For a procedure that is passed a `lambda`, which inlining may make needless.
const MAX_HIGHER_ORDER_SIZE: usize = 48;
const MAX_DEPTH: usize = 4;

/// Which argument each optional and keyword parameter gets.
struct Matching {
    positional: usize,
    keys: Vec<Option<usize>>,
}

fn keyword_of<'gc>(argument: Tree<'_, 'gc>) -> Option<Keyword<'gc>> {
    argument.as_constant()?.get()
}

/// `None` unless the outcome is certain, and no error.
fn match_keywords<'gc>(clause: Clause<'gc>, arguments: &[Tree<'_, 'gc>]) -> Option<Matching> {
    let Some(keyed) = clause.keyed() else {
        let most = clause.required().len() + clause.optional().len();
        return Some(Matching { positional: arguments.len().min(most), keys: Vec::new() });
    };
    let mut positional = clause.required().len();
    for argument in arguments.iter().skip(positional).take(clause.optional().len()) {
        match argument {
            _ if keyword_of(argument).is_some() => break,
            Node::Constant(_) | Node::Test(..) | Node::Closure(_) => positional += 1,
            _ => return None,
        }
    }
    let mut keys = vec![None; keyed.len()];
    for index in (positional..arguments.len()).step_by(2) {
        let keyword = keyword_of(arguments[index]).filter(|_| index + 1 < arguments.len())?;
        match keyed.each::<Parameter>().position(|parameter| parameter.keyword() == Some(keyword)) {
            Some(key) => keys[key] = Some(index + 1),
            None if clause.allows_other_keys() => {}
            None => return None,
        }
    }
    Some(Matching { positional, keys })
}

fn choose_clause<'gc>(
    lambda: Lambda<'gc>,
    arguments: &[Tree<'_, 'gc>],
) -> Option<(Clause<'gc>, Matching)> {
    let clause = lambda.clauses().each::<Clause>().find(|&clause| {
        let arity = clause_arity(clause);
        arity.accepts(arguments.len())
            || (clause.keyed().is_some() && arguments.len() >= arity.required)
    })?;
    Some((clause, match_keywords(clause, arguments)?))
}

impl<'a, 'gc> Optimiser<'a, 'gc> {
    pub(super) fn is_inlinable(&self, lambda: Lambda<'gc>) -> bool {
        self.is_inlinable_up_to(lambda, MAX_SIZE)
    }

    fn is_inlinable_up_to(&self, lambda: Lambda<'gc>, max_size: usize) -> bool {
        let notes = LambdaNotes::of(lambda);
        notes.size() <= max_size
            && !notes.contains_closure()
            && notes.own_name().is_none()
            && self.active.len() <= MAX_DEPTH
            && !self.active.contains(&lambda)
            && missed_macro_uses(self.vm, lambda) == 0
    }

    /// Inlines a closure that exists already, so what it captured is constant.
    pub(super) fn inline_closure(
        &mut self,
        closure: Closure<'gc>,
        arguments: &'a [Tree<'a, 'gc>],
        origin: Origin<'gc>,
    ) -> Result<'gc, Option<Tree<'a, 'gc>>> {
        let is_lambda = |argument: &Tree<'a, 'gc>| match **argument {
            Node::Constant(value) => value.is::<Closure>(),
            Node::Get(var) => self.known_closures.contains_key(&var.0),
            other => matches!(other, Node::Closure(_)),
        };
        let size = if arguments.iter().any(is_lambda) {
            MAX_HIGHER_ORDER_SIZE
        } else if closure.lambda() == self.template.lambda() {
            MAX_UNROLLED_SIZE
        } else {
            MAX_SIZE
        };
        if !self.is_inlinable_up_to(closure.lambda(), size) {
            return Ok(None);
        }
        let captured = Captured::all(closure).map(|captured| {
            let value = captured.get().filter(|_| !captured.is_boxed())?;
            Some((Value::from(captured.local).bits(), Meaning::Constant(value)))
        });
        match captured.collect() {
            Some(environment) => {
                self.inline(closure.lambda(), Some(environment), arguments, origin)
            }
            None => Ok(None),
        }
    }

    /// `environment` is the lambda's own, unless it is in scope here.
    pub(super) fn inline(
        &mut self,
        lambda: Lambda<'gc>,
        environment: Option<Environment<'gc>>,
        arguments: &'a [Tree<'a, 'gc>],
        origin: Origin<'gc>,
    ) -> Result<'gc, Option<Tree<'a, 'gc>>> {
        let Some((clause, matching)) = choose_clause(lambda, arguments) else { return Ok(None) };
        let outer_environment = environment.map(|own| mem::replace(&mut self.environment, own));
        let outer_origin = mem::replace(&mut self.call_origin, origin);
        let call = Inlined::call(self.vm.gc, self.template.lambda(), origin);
        let outer_inlined = self.inlined.replace((lambda, call));
        self.active.push(lambda);
        let body = self.inline_clause(clause, &matching, arguments, origin)?;
        self.active.pop();
        (self.call_origin, self.inlined) = (outer_origin, outer_inlined);
        if let Some(outer) = outer_environment {
            self.environment = outer;
        }
        Ok(Some(body))
    }

    fn inline_clause(
        &mut self,
        clause: Clause<'gc>,
        matching: &Matching,
        arguments: &[Tree<'a, 'gc>],
        origin: Origin<'gc>,
    ) -> Result<'gc, Tree<'a, 'gc>> {
        self.block(|this, steps| {
            let arguments: Vec<_> =
                arguments.iter().map(|argument| this.settle(argument, steps)).collect();
            let supply = |this: &mut Self,
                          parameter: Parameter<'gc>,
                          index: Option<usize>,
                          steps: &mut _| {
                let value = match index {
                    Some(index) => this.again(arguments[index]),
                    None => this.lower(parameter.default())?,
                };
                this.bind(parameter.local(), value, steps);
                Ok(())
            };
            for (local, argument) in clause.required().each().zip(&arguments) {
                let argument = this.again(argument);
                this.bind(local, argument, steps);
            }
            for (index, parameter) in (clause.required().len()..).zip(clause.optional().each()) {
                supply(
                    this,
                    parameter,
                    Some(index).filter(|&index| index < matching.positional),
                    steps,
                )?;
            }
            if let Some(local) = clause.rest() {
                let rest: Vec<_> =
                    arguments[matching.positional..].iter().map(|atom| this.again(atom)).collect();
                let list = this.operation(Intrinsic::List, &rest, origin);
                this.bind(local, list, steps);
            }
            for (parameter, &index) in
                clause.keyed().into_iter().flat_map(|keyed| keyed.each()).zip(&matching.keys)
            {
                supply(this, parameter, index, steps)?;
            }
            this.lower(clause.body())
        })
    }
}
