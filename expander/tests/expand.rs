//! The expander by itself, with one module and no way to run code: what forms become, what is said
//! about bad ones, and that nothing is too deep for it.

use sleight_datum::Equivalence::Eq;
use sleight_datum::print::{display_to_string, write_to_string};
use sleight_datum::read::{Cursor, read_text};
use sleight_datum::{Gc, HashTable, Result, Symbol, Value};
use sleight_expander::ir::Expr;
use sleight_expander::{
    Host, Mode, Step, annotate, builtin_macro, expand, resume, unparse, unparse_sweetly,
};

struct OneModule<'gc> {
    gc: Gc<'gc>,
    macros: HashTable<'gc>,
}

impl<'gc> Host<'gc> for OneModule<'gc> {
    fn gc(&self) -> Gc<'gc> {
        self.gc
    }

    fn current_module(&self) -> Value<'gc> {
        self.macros.into()
    }

    fn core_module(&self) -> Value<'gc> {
        self.macros.into()
    }

    fn find_macro(&self, _: Value<'gc>, name: Symbol<'gc>) -> Option<Value<'gc>> {
        self.macros.get(self.gc, Eq, name.into()).or_else(|| builtin_macro(self.gc, name.name()))
    }

    fn find_variable(&self, _: Value<'gc>, _: Symbol<'gc>) -> Option<Value<'gc>> {
        None
    }

    fn define(&self, _: Value<'gc>, name: Symbol<'gc>, value: Value<'gc>) {
        self.macros.set(self.gc, Eq, name.into(), value);
    }
}

/// Expands each form of `text`, and returns the IR of the last.
fn expand_all<'gc>(gc: Gc<'gc>, text: &str) -> Result<'gc, Expr<'gc>> {
    let (host, mut cursor, mut last) =
        (OneModule { gc, macros: HashTable::new(gc) }, Cursor::default(), None);
    while let Some(form) = read_text(gc, text, &mut cursor, Value::FALSE, Some(annotate))? {
        let mut step = expand(&host, form, Mode::Eval)?;
        last = Some(loop {
            match step {
                Step::Done(expr) => break expr,
                Step::Poll { suspended } => step = resume(&host, suspended, Value::FALSE)?,
                _ => panic!("{text} needs code to be run"),
            }
        });
    }
    Ok(last.expect("there is a form"))
}

/// The expansion of `text`, or the column and the message of its error.
fn outcome(text: &str) -> String {
    sleight_datum::with_heap(|gc| match expand_all(gc, text) {
        Ok(expr) => write_to_string(gc, unparse(gc, expr)),
        Err(error) => {
            let message = display_to_string(gc, error.arguments().items().nth(1).unwrap());
            format!("{}: {message}", error.span().unwrap().start().column)
        }
    })
}

#[track_caller]
fn check(text: &str, expected: &str) {
    assert_eq!(outcome(text), expected, "for {text}");
}

#[test]
fn derived_forms_become_core_forms() {
    check("(let* ((a 1) (a a)) a)", "(let ((a 1)) (let ((a a)) a))");
    check("(and a b)", "(if a b #f)");
    check("(or a b)", "(let ((t a)) (if t t b))");
    check("(when a b c)", "(if a (begin b c))");
    check("(cond (a => f) (else b))", "(let ((t a)) (if t (f t) b))");
    check(
        "(case k ((1) a) ((2 3) b))",
        "(let ((t k)) (if (eqv? t 1) a (if (memv t (quote (2 3))) b)))",
    );
    check("(let f ((i f)) (f i))", "(letrec* ((f.1 (lambda (i) (f.1 i)))) (f.1 f))");
    check("(define ((f a) b) b)", "(define f (lambda (a) (lambda (b) b)))");
    check("(set! (f a) b)", "((setter f) a b)");
    check("(lambda* (a #:key (b a)) b)", "(lambda* (a #:key (b a)) b)");
    check("(let () (f) (define a 1) (g) a)", "(letrec* ((t (f)) (a 1)) (begin (g) a))");
}

#[test]
fn quasiquote_computes_only_what_it_must() {
    check("`(a (b) #(c))", "(quote (a (b) #(c)))");
    check("`(a ,b c)", "(cons* (quote a) b (quote (c)))");
    check("`(,@a ,b . ,c)", "(append a (cons b c))");
    check("`(a ,@b)", "(cons (quote a) b)");
    check("`#(,a)", "(list->vector (list a))");
    check(
        "``(,a ,,b)",
        "(list (quote quasiquote) (list (quote (unquote a)) (list (quote unquote) b)))",
    );
}

#[test]
fn introduced_names_are_kept_apart() {
    let twice = "(define-syntax-rule (twice e) (let ((x e)) (list x x)))";
    check(
        &format!("{twice} (lambda (x list) (twice x))"),
        "(lambda (x list.1) (let ((x x)) (list x x)))",
    );
    check(
        "(let () (define-syntax-rule (m) a) (define (f a) (m)) (define a 1) f)",
        "(letrec* ((f (lambda (a.1) a)) (a 1)) f)",
    );
}

#[test]
fn a_name_changes_only_if_it_would_capture() {
    check(
        "(let ((if 1) (t 2)) (or if t))",
        "(let ((if.1 1) (t 2)) (let ((t.1 if.1)) (if t.1 t.1 t)))",
    );
    check("(let ((if 1)) if)", "(let ((if 1)) if)");
    check("(define-syntax-rule (m y) (lambda (x y) x.1)) (m x)", "(lambda (x x.2) x.1)");
    check("(lambda* (#:key list) `(,list))", "(lambda* (#:key (list.1 #f #:list)) (list list.1))");
}

#[test]
fn derived_forms_come_back_unchanged_when_sweetened() {
    for text in [
        "(define (f a . b) \"Text.\" (g) (define c 1) (define* (d #:optional e) e) (d c))",
        "(let* ((a 1) (a a)) (or a (and b c d) e))",
        "(let f ((f f)) (cond (a b c) (d e) (else (when a b c) (unless a b))))",
        "(let () (define (f g) 1) (f f))",
    ] {
        let sweet = sleight_datum::with_heap(|gc| {
            let expr = expand_all(gc, text).unwrap();
            write_to_string(gc, unparse_sweetly(gc, expr, &|_, name| name.into()))
        });
        assert_eq!(sweet, text);
    }
}

#[test]
fn an_introduced_top_level_name_depends_only_on_the_form() {
    let name = |operand| outcome(&format!("(define-syntax-rule (m x) (define t 0)) (m {operand})"));
    assert!(name("a").starts_with("(define t-"));
    assert_eq!(name("a"), name("a"));
    assert_ne!(name("a"), name("b"));
}

#[test]
fn errors_point_at_the_part_at_fault() {
    check("(let ((a 1) (b)) a)", "12: bad binding: expected (NAME VALUE)");
    check("(lambda (a b a) a)", "13: duplicate identifier in argument list");
    check("(f (if))", "3: bad syntax: expected (if TEST THEN [ELSE])");
    check("(define-syntax-rule (m x) (lambda (x) 1))\n(m 5)", "3: expected an identifier");
}

#[test]
fn a_failed_match_names_the_closest_clause() {
    let rules = "(define-syntax m (syntax-rules (to) ((_) 0) ((_ a to (b c)) 1)))\n";
    let closest = "source expression failed to match any pattern; the closest, (_ a to (b c)),";
    for (form, column, reason) in [
        ("(m 1 by 2)", 5, "expects the literal to in place of by"),
        ("(m 1 to 2)", 8, "expects a list in place of 2"),
        ("(m 1 to (2 3 4))", 13, "has no place for 4"),
        ("(m 1 to)", 0, "expects more than the form has"),
    ] {
        check(&format!("{rules}{form}"), &format!("{column}: {closest} {reason}"));
    }
}

#[test]
fn circular_code_is_refused_but_a_circular_constant_is_not() {
    for text in [
        "#0=(f . #0#)",
        "#0=(f #0# #0#)",
        "#0=(begin #0#)",
        "`#0=(a . #0#)",
        "(lambda #0=(a . #0#) 1)",
        "(define #0=(#0# a) 1)",
        "(syntax-rules () ((_ #0=(#0#)) 1))",
    ] {
        let key = sleight_datum::with_heap(|gc| {
            expand_all(gc, text).unwrap_err().key().name().to_owned()
        });
        assert_eq!(key, "syntax-error", "for {text}");
    }
    sleight_datum::with_heap(|gc| {
        let constant = unparse(gc, expand_all(gc, "'(a #0=(b . #0#))").unwrap());
        let cycle = constant.items().nth(1).and_then(|list| list.items().nth(1)).unwrap();
        assert_eq!(cycle.measure(), None);
    });
}

#[test]
fn a_hundred_thousand_levels_fit_on_a_small_stack() {
    const DEPTH: usize = 100_000;
    let nest = |open: &str, middle: &str| open.repeat(DEPTH) + middle + &")".repeat(DEPTH);
    let programs = [
        nest("(let ((x (f x))) ", "x"),
        nest("(let () (define-syntax-rule (m) 1) ", "(m)"),
        nest("(let () 1 (let-syntax () ", "x") + &")".repeat(DEPTH),
        format!("`{}", nest("(a ", ",b")),
        format!("'{}", nest("#(", "")),
        format!("(define-syntax-rule (m {0}) '{0}) (m {0})", nest("(", "x")),
    ];
    let expands = |text: &String| sleight_datum::with_heap(|gc| expand_all(gc, text).is_ok());
    let thread = std::thread::Builder::new().stack_size(2 << 20);
    let results = thread.spawn(move || programs.each_ref().map(expands)).unwrap().join().unwrap();
    assert_eq!(results, [true; 6]);
}
