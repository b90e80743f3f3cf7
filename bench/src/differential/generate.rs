//! Random programs that mix binding forms and macros.
//!
//! Variables come from a handful of names, so that they shadow one another all the time. Every
//! binding gets a value of its own, and a program returns the values that its references found, so
//! any fault of hygiene shows. Macros and procedures call only those defined before them, so every
//! program ends.

use fastrand::Rng;

const VARIABLES: [&str; 4] = ["a", "b", "t", "it"];

/// Names that the generated code and the derived forms rely on. Now and then one is rebound, so
/// no loop may depend on them to end.
const RISKY: [&str; 7] = ["if", "let", "else", "=>", "lambda", "memv", "cons"];

/// What a macro takes in one position.
#[derive(Clone, Copy, PartialEq)]
enum Operand {
    Expression,
    Name,
    /// `(expression ...)`
    Expressions,
    /// `((name expression) ...)`
    Bindings,
}

#[derive(Clone)]
struct Macro {
    name: String,
    operands: Vec<Operand>,
}

/// What the code being generated may mention.
#[derive(Clone, Default)]
struct Scope {
    macros: Vec<Macro>,
    /// Those that are used as `(definer name thunk-name)` among definitions.
    definers: Vec<String>,
    /// Those that are used as `(test name)`, and tell whether the name is one of their literals.
    literal_tests: Vec<String>,
    thunks: Vec<String>,
    identifier_macros: Vec<String>,
    /// Pattern variables of the enclosing templates.
    expressions: Vec<String>,
    names: Vec<String>,
    /// Pattern variables with an ellipsis, written as they are used.
    sequences: Vec<String>,
    binding_lists: Vec<String>,
    is_in_template: bool,
    /// Guile hides the user's variables from a Lisp-style macro whose use another macro rebuilt.
    is_in_operand: bool,
}

struct Generator {
    rng: Rng,
    counter: u32,
}

/// The top-level forms of the program numbered `seed`, one to a line.
pub fn program(seed: u64) -> String {
    let (mut generator, mut scope) =
        (Generator { rng: Rng::with_seed(seed), counter: 0 }, Scope::default());
    let mut text = VARIABLES.map(|name| format!("(define {name} 'top-{name})")).join(" ") + "\n";
    text += "(define-macro (lisp-let name value body) `(let ((,name ,value)) (list t ,body)))\n";
    for _ in 0..generator.rng.usize(1..5) {
        text += &(generator.macro_definition(&mut scope, 3) + "\n");
    }
    let depth = generator.rng.u32(2..5);
    text + &generator.expression(&scope, depth) + "\n"
}

impl Generator {
    fn number(&mut self) -> u32 {
        self.counter += 1;
        self.counter
    }

    fn fresh(&mut self, prefix: &str) -> String {
        format!("{prefix}{}", self.number())
    }

    fn one_in(&mut self, n: u32) -> bool {
        self.rng.u32(0..n) == 0
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> Option<T> {
        self.rng.choice(choices).cloned()
    }

    fn several(&mut self, most: usize, mut each: impl FnMut(&mut Self) -> String) -> String {
        let count = self.rng.usize(0..=most);
        (0..count).map(|_| each(self)).collect::<Vec<_>>().join(" ")
    }

    fn variable(&mut self, scope: &Scope) -> String {
        let from_pattern = self.pick(&scope.names).filter(|_| self.rng.bool());
        from_pattern.unwrap_or_else(|| VARIABLES[self.rng.usize(..VARIABLES.len())].to_owned())
    }

    fn binder(&mut self, scope: &Scope) -> String {
        match self.one_in(40) {
            true => RISKY[self.rng.usize(..RISKY.len())].to_owned(),
            false => self.variable(scope),
        }
    }

    /// Up to `most` names that are spelled differently.
    fn binders(&mut self, scope: &Scope, most: usize) -> Vec<String> {
        let mut names: Vec<_> = (0..most).map(|_| self.binder(scope)).collect();
        names.sort();
        names.dedup();
        names
    }

    fn bindings(&mut self, scope: &Scope, depth: u32) -> String {
        let binding = |this: &mut Self, name| format!("({name} {})", this.value(scope, depth));
        let names = self.binders(scope, 2);
        names.into_iter().map(|name| binding(self, name)).collect::<Vec<_>>().join(" ")
    }

    fn value(&mut self, scope: &Scope, depth: u32) -> String {
        if self.rng.bool() { self.number().to_string() } else { self.expression(scope, depth / 2) }
    }

    fn leaf(&mut self, scope: &Scope) -> String {
        let special = match self.rng.u32(0..8) {
            0..3 => self.pick(&scope.expressions),
            3 => self.pick(&scope.thunks).map(|thunk| format!("({thunk})")),
            4 => self.pick(&scope.identifier_macros),
            5 => self.pick(&scope.sequences).map(|sequence| format!("(list {sequence})")),
            6 => self
                .pick(&scope.literal_tests)
                .map(|test| format!("({test} {})", self.variable(scope))),
            _ => None,
        };
        special.unwrap_or_else(|| self.variable(scope))
    }

    fn expression(&mut self, scope: &Scope, depth: u32) -> String {
        let Some(depth) = depth.checked_sub(1) else {
            return format!("(list {} {})", self.leaf(scope), self.leaf(scope));
        };
        match self.rng.u32(0..10) {
            0..3 if let Some(definition) = self.pick(&scope.macros) => {
                self.macro_use(&definition, scope, depth)
            }
            0..6 => self.binding_form(scope, depth),
            6 => self.local_macro(scope, depth),
            7 => format!("(let () {})", self.body(scope, depth)),
            _ => self.other_form(scope, depth),
        }
    }

    fn binding_form(&mut self, scope: &Scope, depth: u32) -> String {
        let (name, value) = (self.binder(scope), self.value(scope, depth));
        let (body, other) = (self.expression(scope, depth), self.leaf(scope));
        match self.rng.u32(0..10) {
            0 => format!("(let* ({} ({name} {value})) {body})", self.bindings(scope, depth)),
            1 => format!("(letrec (({name} {})) {body})", self.number()),
            2 => format!("((lambda ({name}) {body}) {value})"),
            3 => format!("((lambda* (#:optional ({name} {value}) (o {other})) (list o {body})))"),
            4 => {
                format!(
                    "(let loop (({name} {value}) (n 0)) (case n ((0) (loop {other} 1)) ((1) {body})))"
                )
            }
            5 => format!("(do (({name} {value} (list {other})) (n 0 (+ n 1))) ((= n 2) {body}))"),
            6 => format!("((case-lambda (() {other}) (({name} . more) {body})) {value})"),
            7 if let Some(bindings) = self.pick(&scope.binding_lists) => {
                format!("(let* ({bindings}) {body})")
            }
            8 if !scope.is_in_template && !scope.is_in_operand => {
                let inside = Scope { is_in_operand: true, ..scope.clone() };
                format!("(lisp-let {name} {other} {})", self.expression(&inside, depth))
            }
            _ => format!("(let ({}) {body})", self.bindings(scope, depth)),
        }
    }

    fn other_form(&mut self, scope: &Scope, depth: u32) -> String {
        let (leaf, first) = (self.leaf(scope), self.expression(scope, depth));
        match self.rng.u32(0..8) {
            0 => format!("(begin (set! {} {}) {first})", self.variable(scope), self.number()),
            1 => format!("(or #f (and {leaf} {first}))"),
            2 => format!("(cond (#f 0) ({leaf} => (lambda ({}) {first})))", self.binder(scope)),
            3 => format!("(cond ((not {leaf}) 0) (else {first}))"),
            4 => format!("(case '{} ((a b) {leaf}) (else {first}))", self.variable(scope)),
            5 => format!("`({} ,{leaf} ,@(list {first}) . end)", self.variable(scope)),
            _ => format!("(list {leaf} {first} {})", self.expression(scope, depth)),
        }
    }

    fn macro_use(&mut self, definition: &Macro, scope: &Scope, depth: u32) -> String {
        let scope = &Scope { is_in_operand: true, ..scope.clone() };
        let operands = definition.operands.iter().map(|operand| match operand {
            Operand::Expression => self.expression(scope, depth),
            Operand::Name => self.variable(scope),
            Operand::Expressions => {
                let passed_on = self.pick(&scope.sequences).unwrap_or_default();
                format!("({} {passed_on})", self.several(2, |this| this.leaf(scope)))
            }
            Operand::Bindings => {
                let passed_on = self.pick(&scope.binding_lists).unwrap_or_default();
                format!("({passed_on} {})", self.bindings(scope, depth))
            }
        });
        format!("({} {})", definition.name, operands.collect::<Vec<_>>().join(" "))
    }

    fn local_macro(&mut self, scope: &Scope, depth: u32) -> String {
        let mut inner = scope.clone();
        // Only `let-syntax` may reuse a name, as in `letrec-syntax` that would be a recursion.
        let (keyword, definition) = match self.pick(&scope.macros).filter(|_| self.one_in(3)) {
            Some(outer) if outer.operands.iter().all(|it| is_simple(*it)) => ("let-syntax", outer),
            _ => (["let-syntax", "letrec-syntax"][self.rng.usize(..2)], self.signature(scope)),
        };
        let transformer = self.transformer(&definition, scope, depth);
        inner.macros.push(definition.clone());
        let body = self.macro_use(&definition, &inner, depth);
        // In a body the form would splice, and a name that it shadows would be the body's too.
        format!("(list ({keyword} (({} {transformer})) {body}))", definition.name)
    }

    /// Definitions and then an expression. The variables get constants, so none is read too early.
    fn body(&mut self, scope: &Scope, depth: u32) -> String {
        let (mut scope, mut forms) = (scope.clone(), Vec::new());
        let mut names = self.binders(&scope, 2);
        names.retain(|name| !RISKY.contains(&name.as_str()));
        for _ in 0..self.rng.usize(1..5) {
            let thunk = self.fresh("f");
            forms.push(match (self.rng.u32(0..6), self.pick(&scope.definers)) {
                (0 | 1, Some(definer)) if let Some(name) = names.pop() => {
                    scope.thunks.push(thunk.clone());
                    format!("({definer} {name} {thunk})")
                }
                (0..3, _) if let Some(name) = names.pop() => match self.one_in(4) {
                    true => format!("(define-values ({name}) (values {}))", self.number()),
                    false => format!("(begin (define {name} {}))", self.number()),
                },
                (3, _) => {
                    let definition =
                        format!("(define ({thunk}) {})", self.expression(&scope, depth));
                    scope.thunks.push(thunk);
                    definition
                }
                _ => self.macro_definition(&mut scope, depth),
            });
        }
        forms.join(" ") + " " + &self.expression(&scope, depth)
    }

    fn signature(&mut self, scope: &Scope) -> Macro {
        use Operand::*;
        // An ellipsis in a template would belong to the outer macro.
        let choices = [Expression, Expression, Name, Expressions, Bindings];
        let choices = choices.into_iter().filter(|it| !scope.is_in_template || is_simple(*it));
        let choices: Vec<_> = choices.collect();
        let operands = (0..self.rng.usize(0..4)).filter_map(|_| self.pick(&choices)).collect();
        Macro { name: self.fresh("m"), operands }
    }

    /// Defines a macro of any sort, and adds it to `scope`.
    fn macro_definition(&mut self, scope: &mut Scope, depth: u32) -> String {
        let mut inside = Scope { is_in_template: true, ..scope.clone() };
        let (name, transformer) = match self.rng.u32(0..8) {
            0 => {
                let [definer, name, thunk] = ["d", "p", "p"].map(|prefix| self.fresh(prefix));
                let (own, numbers) =
                    (self.variable(&Scope::default()), [self.number(), self.number()]);
                inside.names.push(name.clone());
                let template = format!(
                    "(begin (define {own} {}) (define ({thunk}) {}) (define {name} {}))",
                    numbers[0],
                    self.expression(&inside, depth / 2),
                    numbers[1]
                );
                scope.definers.push(definer.clone());
                (definer, format!("(syntax-rules () ((_ {name} {thunk}) {template}))"))
            }
            1 => {
                let (test, other, literal) =
                    (self.fresh("is"), self.fresh("p"), self.variable(scope));
                scope.literal_tests.push(test.clone());
                (
                    test,
                    format!(
                        "(syntax-rules ({literal}) ((_ {literal}) 'same) ((_ {other}) 'other))"
                    ),
                )
            }
            2 => {
                let (name, replacement) = (self.fresh("i"), self.expression(&inside, depth / 2));
                scope.identifier_macros.push(name.clone());
                (name, format!("(identifier-syntax {replacement})"))
            }
            _ => {
                let definition = self.signature(scope);
                let transformer = self.transformer(&definition, scope, depth);
                scope.macros.push(definition.clone());
                (definition.name, transformer)
            }
        };
        format!("(define-syntax {name} {transformer})")
    }

    fn transformer(&mut self, definition: &Macro, scope: &Scope, depth: u32) -> String {
        let mut inside = Scope { is_in_template: true, ..scope.clone() };
        let patterns = definition.operands.iter().map(|operand| {
            let (p, q) = (self.fresh("p"), self.fresh("p"));
            let (uses, text) = match operand {
                Operand::Expression => (&mut inside.expressions, p),
                Operand::Name => (&mut inside.names, p),
                Operand::Expressions => (&mut inside.sequences, format!("{p} ...")),
                Operand::Bindings => (&mut inside.binding_lists, format!("({p} {q}) ...")),
            };
            uses.push(text.clone());
            if is_simple(*operand) { text } else { format!("({text})") }
        });
        let pattern = patterns.collect::<Vec<_>>().join(" ");
        if self.rng.bool() {
            return format!(
                "(syntax-rules () ((_ {pattern}) {}))",
                self.expression(&inside, depth)
            );
        }
        let [form, keyword, made] = ["x", "k", "p"].map(|prefix| self.fresh(prefix));
        let context = self.pick(&inside.names).unwrap_or(keyword.clone());
        let identifier = match self.rng.u32(0..3) {
            0 => format!("(datum->syntax #'{keyword} 'it)"),
            1 => format!("(datum->syntax #'{context} '{})", self.variable(&Scope::default())),
            _ => format!("#'{}", self.variable(&inside)),
        };
        inside.names.push(made.clone());
        let template = self.expression(&inside, depth);
        format!(
            "(lambda ({form}) (syntax-case {form} () (({keyword} {pattern}) \
             (with-syntax (({made} {identifier})) #'{template}))))"
        )
    }
}

fn is_simple(operand: Operand) -> bool {
    matches!(operand, Operand::Expression | Operand::Name)
}
