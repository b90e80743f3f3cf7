//! What can be learnt about a top-level form without knowing any top-level value.
//!
//! The findings are left as notes on the IR's variables and lambdas, so each procedure can later be
//! compiled on its own, in time proportional to its own size. Analysing a form twice leaves the
//! same notes, so threads may share one.
//!
//! Three things are decided:
//! - which local procedures need no closure, because their calls can be jumps ([`Representation`]);
//! - the order in which a `letrec` makes its closures, and which variables are needed too early;
//! - what each remaining lambda captures.
//!
//! ```text
//! (lambda (n)                              notes
//!   (define (step i) (* i n))              step: Inline, since it has one call
//!   (let loop ((i 0) (found '()))          loop: Loop, since it calls itself in tail position
//!     (if (= i n)
//!         (lambda () found)                this lambda: a closure that captures `found`
//!         (loop (+ i 1) (cons (step i) found)))))
//! ```

mod groups;
mod notes;
mod walk;

use sleight_datum::{Gc, Result, Vector};
use sleight_expander::ir::{Lambda, Local};

pub(crate) use self::notes::{
    LambdaNotes, Representation, Usage, bare, directly_applied, plain_clause,
};

/// Indexes `Analysis::variables`.
type VariableId = usize;
/// Indexes `Analysis::functions`. Each lambda has one, and an enclosing lambda's is the lower.
type FunctionId = usize;
/// Two expressions have the same context if they are in tail position in the same thing.
type ContextId = usize;

struct Variable<'gc> {
    local: Local<'gc>,
    usage: Usage,
    is_in_scope: bool,
    /// The function that binds it.
    function: FunctionId,
    /// The function that is its initial value.
    value: Option<FunctionId>,
    /// Where it is the operator of a call, and with how many operands.
    calls: Vec<(Position, usize)>,
    /// Whether it is used in any other way.
    escapes: bool,
    /// For a `letrec` variable: the index of its group in `Analysis::groups`, and its own there.
    member_of: Option<(usize, usize)>,
}

struct Function<'gc> {
    lambda: Lambda<'gc>,
    parent: FunctionId,
    /// The context of the body.
    context: ContextId,
    /// Itself, or the function that it has been made part of.
    merged_into: FunctionId,
    /// The variable that always holds the running closure, if there is one.
    own_name: Option<VariableId>,
    /// The variables from outside that it uses, with repeats.
    outer_uses: Vec<VariableId>,
    size: usize,
    contains_closure: bool,
}

#[derive(Clone, Copy)]
struct Position {
    function: FunctionId,
    context: ContextId,
}

/// A `letrec` that is being walked.
struct Group {
    /// The member whose initial value is being walked.
    current: Option<usize>,
    /// For each member, the members that its initial value mentions.
    mentions: Vec<Vec<usize>>,
}

struct Analysis<'gc> {
    gc: Gc<'gc>,
    ids: hashbrown::HashMap<u64, VariableId>,
    variables: Vec<Variable<'gc>>,
    functions: Vec<Function<'gc>>,
    /// For each context: itself, or the one that it has been made part of.
    contexts: Vec<ContextId>,
    groups: Vec<Group>,
    /// How many nodes have been walked.
    nodes: usize,
}

/// Leaves notes on all of `root`, which is an error if that uses a variable outside its scope.
pub(crate) fn annotate<'gc>(gc: Gc<'gc>, root: Lambda<'gc>) -> Result<'gc, ()> {
    let (ids, variables, functions, contexts, groups) = Default::default();
    let mut analysis = Analysis { gc, ids, variables, functions, contexts, groups, nodes: 0 };
    analysis.walk_lambda(root, 0)?;
    analysis.note_captures();
    for variable in &analysis.variables {
        variable.local.set_notes(gc, variable.usage.into());
    }
    Ok(())
}

/// The representative of `id` in a union-find forest, whose paths are halved on the way.
fn find<T>(nodes: &mut [T], mut id: usize, link: fn(&mut T) -> &mut usize) -> usize {
    loop {
        let parent = *link(&mut nodes[id]);
        if parent == id {
            return id;
        }
        let grandparent = *link(&mut nodes[parent]);
        *link(&mut nodes[id]) = grandparent;
        id = grandparent;
    }
}

impl<'gc> Analysis<'gc> {
    fn new_context(&mut self) -> ContextId {
        self.contexts.push(self.contexts.len());
        self.contexts.len() - 1
    }

    fn context_of(&mut self, context: ContextId) -> ContextId {
        find(&mut self.contexts, context, |link| link)
    }

    fn owner_of(&mut self, function: FunctionId) -> FunctionId {
        find(&mut self.functions, function, |function| &mut function.merged_into)
    }

    /// Works outwards: what a function needs from outside, its parent needs too.
    fn note_captures(&mut self) {
        for id in (0..self.functions.len()).rev() {
            let mut uses = std::mem::take(&mut self.functions[id].outer_uses);
            uses.retain(|&variable| self.variables[variable].function < id);
            uses.sort_unstable();
            uses.dedup();
            let is_closure = self.owner_of(id) == id;
            let Function { lambda, parent, own_name, size, contains_closure, .. } =
                self.functions[id];
            if is_closure {
                let own_name = own_name.filter(|name| uses.contains(name));
                uses.retain(|&variable| Some(variable) != own_name);
                uses.iter().for_each(|&variable| self.variables[variable].usage.is_captured = true);
                let free: Vec<Local> =
                    uses.iter().map(|&variable| self.variables[variable].local).collect();
                let own_name = own_name.map(|variable| self.variables[variable].local);
                let notes = LambdaNotes::new(
                    self.gc,
                    Vector::new(self.gc, &free),
                    own_name,
                    size,
                    contains_closure,
                );
                lambda.set_notes(self.gc, notes.into());
            }
            self.functions[parent].contains_closure |= id > 0 && (is_closure || contains_closure);
            self.functions[parent].outer_uses.append(&mut uses);
        }
    }
}
