//! Turns the core IR of one procedure into a [`tree`], using what is true of the top level now.
//!
//! It is one pass. Constants and copies are propagated as variables are bound, and a call is looked
//! at once its operands have been: folded, made an instruction, inlined, or left as a call. The
//! lambdas inside are not entered unless they are inlined; each is optimised at its own first call.
//!
//! ```text
//! (define (area r)                        (Multiply 3.14
//!   (let ((pi 3.14) (x r))          →       (Guard square (Multiply r r)    ; if still the same
//!     (* pi (square x))))                                 (Call square r))) ; if redefined
//! ```

mod bindings;
mod calls;
mod control;
mod forwarding;
mod inlining;
mod intrinsics;
mod known_closures;
pub mod tree;
mod unrolling;

use bumpalo::Bump;
use hashbrown::{HashMap, HashSet};
use sleight_datum::{Result, Symbol, Value};
use sleight_expander::ir::{Clause, Expr, GlobalRef, Lambda, Local, Origin, Parameter};
use sleight_objects::{Inlined, Intrinsic, Module, Template, Variable, Vm};

use self::known_closures::UseCounter;
use self::tree::{Home, Node, Optimised, OptimisedClause, Recipe, Step, Tree, Var, VarInfo};
use crate::analysis::{LambdaNotes, Usage, bare};
use crate::revision::{any_unbound_name, missed_macro_uses};

pub use self::control::ignores_first_argument;

/// What a lexical variable stands for.
#[derive(Clone, Copy)]
enum Meaning<'gc> {
    Constant(Value<'gc>),
    Var(Var),
    /// A variable that always holds a closure of this lambda.
    Closure(Var, Lambda<'gc>),
    /// A procedure whose body goes where its one call is.
    Deferred(Clause<'gc>),
    /// The index of a label in `Optimiser::reached`.
    Label(usize),
}

/// Keyed by the bits of a `Local`, which cannot move during a compilation.
type Environment<'gc> = HashMap<u64, Meaning<'gc>>;

struct Optimiser<'a, 'gc> {
    vm: Vm<'gc>,
    arena: &'a Bump,
    template: Template<'gc>,
    generation: usize,
    environment: Environment<'gc>,
    vars: Vec<VarInfo>,
    /// For each label, whether anything jumps to it.
    reached: Vec<bool>,
    /// Labels in the order they were first jumped to.
    newly_reached: Vec<usize>,
    /// How many calls have been made, any of which might capture the continuation.
    calls: usize,
    /// The assigned variables in scope that have no box yet, each with `calls` when it was bound.
    unboxed: Vec<(Var, usize)>,
    /// The lambdas whose bodies are being optimised, outermost first.
    active: Vec<Lambda<'gc>>,
    /// Stands in for origins that inlined library code does not have.
    call_origin: Origin<'gc>,
    /// The innermost procedure that is being inlined, and its call.
    inlined: Option<(Lambda<'gc>, Inlined<'gc>)>,
    dependencies: HashSet<Value<'gc>>,
    /// Whether the procedure assigns a variable that it had already relied on.
    must_restart: bool,
    /// By the number of the variable that holds each.
    known_closures: HashMap<usize, Recipe<'a, 'gc>>,
    may_have_dead_closures: bool,
}

pub(crate) fn optimise<'a, 'gc>(
    vm: Vm<'gc>,
    arena: &'a Bump,
    template: Template<'gc>,
    generation: usize,
) -> Result<'gc, Optimised<'a, 'gc>> {
    let lambda = template.lambda();
    loop {
        let mut optimiser = Optimiser {
            vm,
            arena,
            template,
            generation,
            environment: Environment::default(),
            vars: Vec::new(),
            reached: Vec::new(),
            newly_reached: Vec::new(),
            calls: 0,
            unboxed: Vec::new(),
            active: vec![lambda],
            call_origin: Value::FALSE,
            inlined: None,
            dependencies: HashSet::default(),
            must_restart: false,
            known_closures: HashMap::default(),
            may_have_dead_closures: false,
        };
        optimiser.declare_captures();
        // Whoever lifted a thunk has looked for those, and has no closure to expand it again in.
        let missed = if template.is_lifted() { 0 } else { missed_macro_uses(vm, lambda) };
        let clauses: Vec<_> = match missed {
            0 => lambda.clauses().each().map(|it| optimiser.clause(it)).collect::<Result<_>>()?,
            uses => vec![optimiser.forwarding_clause(uses)?],
        };
        if !optimiser.must_restart {
            let Optimiser { mut vars, reached, dependencies, .. } = optimiser;
            if optimiser.may_have_dead_closures {
                vars.iter_mut().for_each(|var| var.uses = 0);
                clauses.iter().for_each(|clause| UseCounter(&mut vars).count(clause.body));
            }
            return Ok(Optimised {
                clauses,
                vars,
                label_count: reached.len(),
                dependencies: dependencies.into_iter().collect(),
            });
        }
    }
}

/// What a top-level name refers to.
enum Global<'gc> {
    Variable(Variable<'gc>),
    /// A procedure of the core library, as bundled code sees it.
    Fixed(Value<'gc>),
    Missing,
}

impl<'a, 'gc> Optimiser<'a, 'gc> {
    fn node(&self, node: Node<'a, 'gc>) -> Tree<'a, 'gc> {
        self.arena.alloc(node)
    }

    fn slice<T: Copy>(&self, items: &[T]) -> &'a [T] {
        self.arena.alloc_slice_copy(items)
    }

    fn constant(&self, value: impl Into<Value<'gc>>) -> Tree<'a, 'gc> {
        self.node(Node::Constant(value.into()))
    }

    fn origin(&self, origin: Origin<'gc>) -> Origin<'gc> {
        match self.inlined {
            _ if !origin.is_true() => self.call_origin,
            Some((lambda, call)) => Inlined::new(self.vm.gc, lambda, origin, Some(call)).into(),
            None => origin,
        }
    }

    fn declare(&mut self, local: Local<'gc>, meaning: Meaning<'gc>) {
        self.environment.insert(Value::from(local).bits(), meaning);
    }

    fn meaning(&self, local: Local<'gc>) -> Meaning<'gc> {
        self.environment[&Value::from(local).bits()]
    }

    fn declare_captures(&mut self) {
        for (slot, local) in (0..).zip(self.template.captures().each()) {
            let home = if self.template.is_lifted() { Home::Register } else { Home::Free(slot) };
            let var = self.new_var(home, Usage::of(local));
            self.declare(local, Meaning::Var(var));
        }
        for (local, value) in self.template.known_constants() {
            self.declare(local, Meaning::Constant(value));
        }
        if let Some(local) = LambdaNotes::of(self.template.lambda()).own_name() {
            let var = self.new_var(Home::Itself, Usage::default());
            self.declare(local, Meaning::Var(var));
        }
    }

    fn clause(&mut self, source: Clause<'gc>) -> Result<'gc, OptimisedClause<'a, 'gc>> {
        let optional = |parameter: Parameter<'gc>| (parameter.local(), Some(parameter.default()));
        let all = (source.required().each().map(|local| (local, None)))
            .chain(source.optional().each().map(optional))
            .chain(source.rest().map(|local| (local, None)))
            .chain(source.keyed().into_iter().flat_map(|keyed| keyed.each().map(optional)));
        // The captures were the first variables to be declared.
        let lifted = if self.template.is_lifted() { self.template.captures().len() } else { 0 };
        let mut parameters: Vec<_> = (0..lifted).map(Var).collect();
        let body = self.block(|this, steps| {
            for (local, default) in all {
                let default = default.map(|default| this.lower(default)).transpose()?;
                let var = this.declare_var(local);
                parameters.push(var);
                steps.push(Step::Admit(var, default));
            }
            this.lower(source.body())
        })?;
        Ok(OptimisedClause { source, parameters: self.slice(&parameters), body })
    }

    fn lower(&mut self, expr: Expr<'gc>) -> Result<'gc, Tree<'a, 'gc>> {
        sleight_objects::descend(|| match bare(expr) {
            Expr::Constant(constant) => Ok(self.constant(constant.value())),
            Expr::LocalRef(reference) => Ok(self.local_ref(reference.local(), reference.origin())),
            Expr::LocalSet(set) => {
                let Meaning::Var(var) = self.meaning(set.local()) else {
                    unreachable!("an assigned variable has a home")
                };
                self.vars[var.0].uses += 1;
                let value = self.lower(set.value())?;
                Ok(self.node(Node::Set(var, value)))
            }
            Expr::GlobalRef(reference) => self.global_ref(reference),
            Expr::GlobalSet(set) => {
                let value = self.lower(set.value())?;
                self.global_set(set.module(), set.name(), value, self.origin(set.origin()))
            }
            Expr::GlobalDefine(form) => {
                let arguments = [
                    self.constant(form.module()),
                    self.constant(form.name()),
                    self.lower(form.value())?,
                ];
                Ok(self.call_intrinsic(Intrinsic::Define, &arguments, self.origin(form.origin())))
            }
            Expr::If(form) => {
                let test = self.lower(form.test())?;
                let test = self.unroll_membership(test);
                if let Some(value) = test.as_constant() {
                    return self.lower(if value.is_true() {
                        form.consequent()
                    } else {
                        form.alternative()
                    });
                }
                let (consequent, alternative) =
                    (self.lower(form.consequent())?, self.lower(form.alternative())?);
                Ok(self.node(Node::If(test, consequent, alternative)))
            }
            Expr::Sequence(sequence) => self.block(|this, steps| {
                let mut body = sequence.body().each();
                let last = body.next_back();
                for expr in body {
                    steps.push(Step::Effect(this.lower(expr)?));
                }
                last.map_or(Ok(this.constant(())), |last| this.lower(last))
            }),
            Expr::Call(call) => self.call(call),
            Expr::Lambda(lambda) => Ok(self.closure(lambda)),
            Expr::Let(form) => self.lower_let(form.locals(), form.values(), form.body()),
            Expr::Letrec(form) => self.lower_letrec(form),
        })
    }

    fn get(&mut self, var: Var) -> Tree<'a, 'gc> {
        self.vars[var.0].uses += 1;
        self.node(Node::Get(var))
    }

    fn local_ref(&mut self, local: Local<'gc>, origin: Origin<'gc>) -> Tree<'a, 'gc> {
        match self.meaning(local) {
            Meaning::Constant(value) => self.constant(value),
            Meaning::Var(var) if Usage::of(local).is_early => {
                self.vars[var.0].uses += 1;
                self.node(Node::GetEarly(var, local.name(), self.origin(origin)))
            }
            Meaning::Var(var) | Meaning::Closure(var, _) => self.get(var),
            Meaning::Deferred(_) | Meaning::Label(_) => {
                unreachable!("such a procedure is only called")
            }
        }
    }

    fn resolve(&mut self, module: Value<'gc>, name: Symbol<'gc>) -> Result<'gc, Global<'gc>> {
        let module: Module = module.expect(self.vm.gc)?;
        let Some(variable) = module.link_variable(self.vm, name) else {
            self.dependencies.insert(any_unbound_name());
            return Ok(Global::Missing);
        };
        if variable.get(self.vm)?.is_none() {
            self.dependencies.insert(any_unbound_name());
        }
        if let Some(original) = variable.original().filter(|_| module.is_bundled()) {
            return Ok(Global::Fixed(original));
        }
        self.dependencies.insert(name.into());
        Ok(Global::Variable(variable))
    }

    fn global_ref(&mut self, reference: GlobalRef<'gc>) -> Result<'gc, Tree<'a, 'gc>> {
        let (module, name, origin) =
            (reference.module(), reference.name(), self.origin(reference.origin()));
        Ok(match self.resolve(module, name)? {
            Global::Variable(variable) => self.node(Node::Global(variable, origin)),
            Global::Fixed(value) => self.constant(value),
            Global::Missing => self.link_late(
                Intrinsic::LateRef,
                &[self.constant(module), self.constant(name)],
                origin,
            ),
        })
    }

    fn global_set(
        &mut self,
        module: Value<'gc>,
        name: Symbol<'gc>,
        value: Tree<'a, 'gc>,
        origin: Origin<'gc>,
    ) -> Result<'gc, Tree<'a, 'gc>> {
        // An exported variable exists before it is defined, and may get its first value this way.
        let variable = match self.resolve(module, name)? {
            Global::Variable(variable) if variable.raw_value() != Value::ABSENT => Some(variable),
            Global::Variable(_) | Global::Fixed(_) | Global::Missing => None,
        };
        let Some(variable) = variable else {
            return Ok(self.link_late(
                Intrinsic::LateSet,
                &[self.constant(module), self.constant(name), value],
                origin,
            ));
        };
        self.must_restart |=
            !variable.is_assigned() && self.dependencies.contains(&Value::from(variable));
        variable.allow_assignment(self.vm);
        Ok(self.node(Node::SetGlobal(variable, value, origin)))
    }

    /// Calls a built-in that may find this code out of date, and is told how to say so.
    fn link_late(
        &mut self,
        intrinsic: Intrinsic,
        arguments: &[Tree<'a, 'gc>],
        origin: Origin<'gc>,
    ) -> Tree<'a, 'gc> {
        let own = [self.constant(self.template), self.constant(self.generation)];
        self.call_intrinsic(intrinsic, &[&own, arguments].concat(), origin)
    }
}
