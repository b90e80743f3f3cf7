//! From an optimised tree to bytecode.
//!
//! Registers are allocated like a stack: variables and temporaries take the next free one, and a
//! call's frame begins at the first free one. A result that is wanted there, as an argument or a
//! newly bound variable is, needs no move. An expression writes its destination last, so it may
//! read that register, or use it as a temporary, until then.
//!
//! ```text
//! (lambda (x) (cons (f x) 1))    →    Move r4 r1            ; r2 and r3 begin the new frame
//!                                     CallGlobal r4..5 f    ; which leaves its result in r2
//!                                     LoadImmediate r3 1
//!                                     Cons r2 r2 r3
//!                                     Return r2
//! ```

mod assembler;
mod calls;
mod conditions;
mod parameters;
mod selection;
mod shuffle;

use sleight_bytecode::Instruction::*;
use sleight_bytecode::{Code, Free, In, InRange, Out, OutRange, Register, Source, Tiering};
use sleight_datum::Value;
use sleight_expander::ir::Lambda;
use sleight_objects::Vm;

use self::assembler::{Assembler, Mark};
use crate::optimiser::tree::{
    Home, Label, Node, Optimised, Recipe, Step, Tree, Trees, Var, VarInfo,
};

/// What becomes of an expression's value.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Destination {
    Nowhere,
    Register(Register),
    /// All its values, packed if there is not just one.
    Many(Register),
    Return,
}

/// Where a label is, and the first of the registers of its parameters.
#[derive(Clone, Copy)]
struct Landing {
    mark: Mark,
    first: Register,
}

/// The rarely taken side of a guard, which goes after all the rest.
struct Detour<'a, 'gc> {
    start: Mark,
    tree: Tree<'a, 'gc>,
    purpose: Purpose,
    top: Register,
    rejoin: Mark,
}

#[derive(Clone, Copy)]
enum Purpose {
    Value(Destination),
    /// To jump to the mark if the truth of the value is this.
    Test(bool, Mark),
}

struct Generator<'a, 'gc> {
    vm: Vm<'gc>,
    out: Assembler<'gc>,
    vars: &'a [VarInfo],
    /// Indexed by `Var`.
    registers: Vec<Register>,
    landings: Vec<Option<Landing>>,
    /// Where the procedure can jump to call itself in tail position, and with how many arguments.
    restart: Option<(Landing, usize)>,
    detours: Vec<Detour<'a, 'gc>>,
    /// The first free register.
    top: Register,
}

pub(crate) fn generate<'gc>(
    vm: Vm<'gc>,
    procedure: &Optimised<'_, 'gc>,
    lambda: Lambda<'gc>,
    tiering: Tiering,
) -> Code<'gc> {
    let mut generator = Generator {
        vm,
        out: Assembler::new(tiering.passes()),
        vars: &procedure.vars,
        registers: vec![0; procedure.vars.len()],
        landings: vec![None; procedure.label_count],
        restart: None,
        detours: Vec::new(),
        top: 1,
    };
    let arity = generator.clauses(&procedure.clauses);
    while let Some(Detour { start, tree, purpose, top, rejoin }) = generator.detours.pop() {
        generator.out.place(start);
        generator.top = top;
        generator.compile_for(tree, purpose);
        generator.out.jump(rejoin);
    }
    Code::assemble(vm.gc, generator.out.finish(lambda, arity, &procedure.dependencies))
}

impl<'a, 'gc> Generator<'a, 'gc> {
    /// Runs `body` and frees the registers that it took.
    fn scoped<R>(&mut self, body: impl FnOnce(&mut Self) -> R) -> R {
        let top = self.top;
        let result = body(self);
        self.top = top;
        result
    }

    /// Evaluates `tree` into a new register.
    fn push(&mut self, tree: Tree<'a, 'gc>) -> Register {
        let register = self.top;
        self.compile(tree, Destination::Register(register));
        self.top += 1;
        register
    }

    fn push_all(&mut self, trees: Trees<'a, 'gc>) -> InRange {
        let first = self.top;
        trees.iter().for_each(|tree| _ = self.push(tree));
        InRange { first, count: self.top - first }
    }

    /// The register of a variable that has one, which holds its box if it is boxed.
    fn register_of(&self, var: Var) -> Option<Register> {
        match self.vars[var.0].home {
            Home::Register => Some(self.registers[var.0]),
            Home::Itself => Some(0),
            Home::Free(_) => None,
        }
    }

    /// The register that holds the value of `tree` already.
    fn held_in(&self, tree: Tree<'a, 'gc>) -> Option<Register> {
        match *tree {
            Node::Get(var) if !self.vars[var.0].is_boxed => self.register_of(var),
            _ => None,
        }
    }

    /// As `held_in`, if no other expression can change it.
    fn held_for_good(&self, tree: Tree<'a, 'gc>) -> Option<Register> {
        self.held_in(tree)
            .filter(|_| !matches!(*tree, Node::Get(var) if self.vars[var.0].is_assigned))
    }

    /// A register with the value of `tree`, for an instruction that comes next.
    fn operand(&mut self, tree: Tree<'a, 'gc>) -> In {
        In(self.held_in(tree).unwrap_or_else(|| self.push(tree)))
    }

    /// As `operand`, for an instruction that comes after `later` have been evaluated.
    fn operand_before(&mut self, tree: Tree<'a, 'gc>, later: Trees<'a, 'gc>) -> In {
        if later.iter().all(|later| later.is_removable()) {
            return self.operand(tree);
        }
        In(self.held_for_good(tree).unwrap_or_else(|| self.push(tree)))
    }

    /// A register with what is in the home of `var`.
    fn storage(&mut self, var: Var) -> In {
        let Home::Free(slot) = self.vars[var.0].home else {
            return In(self.register_of(var).unwrap_or(0));
        };
        self.out.emit(LoadFree { to: Out(self.top), slot: Free(slot) });
        self.top += 1;
        In(self.top - 1)
    }

    /// Has `emit` compute one value into the register that it is given, and sends that on.
    fn produce(&mut self, destination: Destination, emit: impl FnOnce(&mut Self, Out)) {
        let register = match destination {
            Destination::Register(register) | Destination::Many(register) => register,
            Destination::Nowhere | Destination::Return => self.top,
        };
        self.scoped(|this| emit(this, Out(register)));
        self.deliver(register, destination);
    }

    fn deliver(&mut self, from: Register, destination: Destination) {
        match destination {
            Destination::Nowhere => {}
            Destination::Register(to) | Destination::Many(to) => self.out.copy(to, from),
            Destination::Return => self.out.emit(Return { value: In(from) }),
        }
    }

    fn constant(&mut self, value: Value<'gc>, destination: Destination) {
        match destination {
            Destination::Nowhere => {}
            Destination::Return if !value.0.is_reference() => {
                self.out.emit(ReturnImmediate { bits: value.bits() })
            }
            _ => self.produce(destination, |this, to| this.out.load(to, value)),
        }
    }

    fn compile(&mut self, tree: Tree<'a, 'gc>, destination: Destination) {
        if destination == Destination::Nowhere && tree.is_removable() {
            return;
        }
        if let Some(register) = self.held_in(tree) {
            return self.deliver(register, destination);
        }
        sleight_objects::descend(|| self.scoped(|this| this.compile_node(tree, destination)));
    }

    fn compile_node(&mut self, tree: Tree<'a, 'gc>, destination: Destination) {
        match *tree {
            Node::Constant(value) => self.constant(value, destination),
            Node::Get(var) => self.produce(destination, |this, to| this.get(var, to)),
            Node::GetHome(var) => {
                let home = self.storage(var);
                self.deliver(home.0, destination);
            }
            Node::GetEarly(var, name, origin) => self.produce(destination, |this, to| {
                this.get(var, to);
                let name = this.out.cell(name.into());
                this.out.emit_at(CheckInitialised { value: In(to.0), name }, origin);
            }),
            Node::Set(var, value) => {
                self.scoped(|this| this.set(var, value));
                self.constant(Value::UNSPECIFIED, destination);
            }
            Node::Global(variable, origin) => self.produce(destination, |this, to| {
                let variable = this.out.variable(variable);
                this.out.emit_at(LoadGlobal { to, variable }, origin);
            }),
            Node::SetGlobal(variable, value, origin) => {
                let (value, variable) = (self.operand(value), self.out.variable(variable));
                self.out.emit_at(StoreGlobal { value, variable }, origin);
                self.constant(Value::UNSPECIFIED, destination);
            }
            Node::If(test, consequent, alternative) => {
                self.conditional(test, consequent, alternative, destination)
            }
            Node::Or(first, second) => self.either(first, second, destination),
            Node::Test(..) => self.test_value(tree, destination),
            Node::Guard { variable, expected, inlined, fallback } => self.guard(
                [expected, variable.into()],
                inlined,
                fallback,
                Purpose::Value(destination),
            ),
            Node::Block(steps, result) => {
                steps.iter().for_each(|step| self.step(step));
                self.compile(result, destination);
            }
            Node::Closure(recipe) => {
                self.produce(destination, |this, to| this.make_closure(recipe, to, |_| true))
            }
            Node::Loop(label, arguments) => {
                let first = self.push_all(arguments).first;
                self.declare_label(&label, first);
                self.label_body(&label, destination);
            }
            Node::Labels(labels, body) => self.labels(labels, body, destination),
            Node::Goto(id, arguments, origin) => {
                self.go_to(self.landings[id].expect("a label is in scope"), arguments, origin)
            }
            Node::Call { callee, arguments, keeps_frame, origin } => match destination {
                Destination::Return if !keeps_frame => self.tail_call(callee, arguments, origin),
                _ => self.call(callee, arguments, origin, destination),
            },
            Node::Extent { kind, parts, callee, arguments, origin } => {
                self.extent(kind, parts, (callee, arguments), origin, destination)
            }
            Node::Builtin(builtin, arguments, origin) => {
                self.call_builtin(builtin, arguments, origin, destination)
            }
            Node::Operation(intrinsic, arguments, origin) => {
                self.operation(intrinsic, arguments, origin, destination)
            }
            Node::Values(values, origin) => self.values(values, origin, destination),
            Node::CallWithValues { producer, consumer, origin } => {
                self.call_with_values(producer, consumer, origin, destination)
            }
        }
    }

    fn compile_for(&mut self, tree: Tree<'a, 'gc>, purpose: Purpose) {
        match purpose {
            Purpose::Value(destination) => self.compile(tree, destination),
            Purpose::Test(when, mark) => self.jump_if(tree, when, mark),
        }
    }

    /// `assumption` is a procedure, and the variable that has to hold it.
    fn guard(
        &mut self,
        assumption: [Value<'gc>; 2],
        inlined: Tree<'a, 'gc>,
        fallback: Tree<'a, 'gc>,
        purpose: Purpose,
    ) {
        let (start, rejoin) = (self.out.mark(), self.out.mark());
        let expected = self.out.adjacent_cells(assumption);
        self.out.emit(JumpUnlessHolds { target: start.target(), expected });
        self.detours.push(Detour { start, tree: fallback, purpose, top: self.top, rejoin });
        if let Purpose::Test(_, mark) = purpose {
            self.out.promise_jump(start, mark);
        }
        self.compile_for(inlined, purpose);
        if !matches!(purpose, Purpose::Value(Destination::Return)) {
            self.out.promise_jump(start, rejoin);
            self.out.place(rejoin);
        }
    }

    fn get(&mut self, var: Var, to: Out) {
        match self.vars[var.0] {
            VarInfo { is_boxed: true, .. } => {
                let boxed = self.storage(var);
                self.out.emit(Unbox { to, boxed });
            }
            VarInfo { home: Home::Free(slot), .. } => {
                self.out.emit(LoadFree { to, slot: Free(slot) })
            }
            _ => self.out.copy(to.0, self.register_of(var).unwrap_or(0)),
        }
    }

    fn set(&mut self, var: Var, value: Tree<'a, 'gc>) {
        if !self.vars[var.0].is_boxed {
            return self.compile(value, Destination::Register(self.registers[var.0]));
        }
        let (value, boxed) = (self.operand(value), self.storage(var));
        self.out.emit(SetBox { boxed, value });
    }

    /// Makes `register`, which holds the first value of `var`, its home.
    fn settle(&mut self, var: Var, register: Register) {
        self.registers[var.0] = register;
        if self.vars[var.0].is_boxed {
            self.out.emit(MakeBox { to: Out(register), value: In(register) });
        }
    }

    fn step(&mut self, step: &Step<'a, 'gc>) {
        match *step {
            Step::Effect(tree) => self.compile(tree, Destination::Nowhere),
            Step::Bind(var, tree) if self.vars[var.0].uses == 0 && tree.is_removable() => {}
            Step::Bind(var, tree) => {
                let register = self.push(tree);
                self.settle(var, register);
            }
            Step::Fix(closures) => self.fix(closures),
            Step::Receive { vars, has_rest, producer, origin } => {
                let (first, count) = (self.top, vars.len() as u32);
                self.compile(producer, Destination::Many(first));
                self.out.emit_at(
                    UnpackValues { has_rest, values: In(first), to: OutRange { first, count } },
                    origin,
                );
                self.top += count;
                (first..).zip(vars).for_each(|(register, &var)| self.settle(var, register));
            }
            Step::Admit(var, default) => self.admit(var, default),
        }
    }

    fn make_closure(
        &mut self,
        recipe: Recipe<'a, 'gc>,
        to: Out,
        exists: impl Fn(Register) -> bool,
    ) {
        let template = self.out.cell(recipe.template.into());
        self.out.emit(MakeClosure { count: recipe.captures.len() as u32, template });
        for chunk in recipe.captures.chunks(3) {
            let sources = std::array::from_fn(|index| {
                match chunk.get(index).map(|&var| (self.vars[var.0].home, self.register_of(var))) {
                    Some((Home::Free(slot), _)) => Source::free(Free(slot)),
                    Some((_, Some(register))) if exists(register) => Source::register(register),
                    _ => Source::NOTHING,
                }
            });
            self.out.emit(Captures { sources });
        }
        self.out.emit(Result { to });
    }

    /// Each closure captures those made before it at once, and is given the later ones afterwards.
    fn fix(&mut self, closures: &[(Var, Recipe<'a, 'gc>)]) {
        let first = self.top;
        self.top += closures.len() as Register;
        (first..).zip(closures).for_each(|(register, (var, _))| self.registers[var.0] = register);
        for (own, &(_, recipe)) in (first..).zip(closures) {
            self.make_closure(recipe, Out(own), |register| register < own);
        }
        for (own, (_, recipe)) in (first..).zip(closures) {
            for (slot, &var) in (0..).zip(recipe.captures) {
                if let Some(later) = self.register_of(var).filter(|&register| register >= own) {
                    self.out.emit(StoreFree { closure: In(own), slot, value: In(later) });
                }
            }
        }
    }

    fn declare_label(&mut self, label: &Label<'a, 'gc>, first: Register) {
        self.landings[label.id] = Some(Landing { mark: self.out.mark(), first });
    }

    fn label_body(&mut self, label: &Label<'a, 'gc>, destination: Destination) {
        let Landing { mark, first } = self.landings[label.id].expect("the label is declared");
        (first..)
            .zip(label.parameters)
            .for_each(|(register, var)| self.registers[var.0] = register);
        self.out.place_for_later(mark);
        self.out.tier_up();
        self.compile(label.body, destination);
    }

    /// The labels share registers for their parameters, since only one runs at a time.
    fn labels(&mut self, labels: &[Label<'a, 'gc>], body: Tree<'a, 'gc>, destination: Destination) {
        let (first, end) = (self.top, self.out.mark());
        self.top +=
            labels.iter().map(|label| label.parameters.len()).max().unwrap_or(0) as Register;
        labels.iter().for_each(|label| self.declare_label(label, first));
        self.compile(body, destination);
        for label in labels {
            self.out.jump(end);
            // A label that comes later may be the only one to jump here.
            self.out.assume_reachable();
            self.label_body(label, destination);
        }
        self.out.place(end);
    }
}
