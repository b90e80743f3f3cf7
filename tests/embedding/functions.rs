//! Rust closures as procedures.

use sleight::{Keywords, Procedure, Rest, Result, Runtime, Symbol};

use crate::{failure, runtimes, written};

#[derive(Debug, Keywords)]
struct Style {
    line_width: u8,
    bold: Option<bool>,
    #[sleight(default = 7, name = "in")]
    indent: u8,
}

fn runtime() -> Runtime {
    let runtime = Runtime::new();
    let shown = |a: u8, b: Option<u8>, rest: Rest<Symbol>| format!("{a} {b:?} {}", rest.len());
    runtime.define_function("shown", "Shows its arguments.", shown).unwrap();
    let styled = |text: Option<String>, Style { line_width, bold, indent }| {
        format!("{text:?} {line_width} {bold:?} {indent}")
    };
    runtime.define_function("styled", "", styled).unwrap();
    runtime
}

#[test]
fn parameters_may_be_optional_or_take_the_rest() {
    let runtime = runtime();
    let all = "(list (shown 1) (shown 1 2) (shown 1 #f 'a 'b) (apply shown '(1 2 c)))";
    let expected = ["1 None 0", "1 Some(2) 0", "1 None 2", "1 Some(2) 1"];
    assert_eq!(runtime.eval::<Vec<String>>(all).unwrap(), expected);
}

#[test]
fn keywords_come_in_any_order() {
    let runtime = runtime();
    let styled = |arguments| runtime.eval::<String>(&format!("(styled {arguments})")).unwrap();
    assert_eq!(styled("#:line-width 1"), "None 1 None 7");
    assert_eq!(
        styled("\"x\" #:in 2 #:bold #f #:line-width 1 #:in 3"),
        "Some(\"x\") 1 Some(false) 3"
    );
}

#[test]
fn bad_arguments_are_named() {
    let runtime = runtime();
    let message = "Wrong number of arguments to #<procedure shown (_ #:optional _ . _)>";
    assert_eq!(failure(&runtime, "(shown)").message(), message);
    for (call, key, message) in [
        ("(shown 300)", "out-of-range", "shown: Argument 1: Value out of range of u8: 300"),
        ("(shown 1 2 3)", "wrong-type-arg", "shown: Argument 3: Wrong type (expecting symbol): 3"),
        ("(styled)", "keyword-argument-error", "styled: Missing keyword argument: #:line-width"),
        ("(styled #:size 1)", "keyword-argument-error", "styled: Unrecognized keyword: #:size"),
        ("(styled #:in)", "keyword-argument-error", "styled: Keyword argument has no value: #:in"),
        ("(styled #f 2)", "keyword-argument-error", "styled: Invalid keyword: 2"),
        (
            "(styled #:line-width 'a)",
            "wrong-type-arg",
            "styled: Argument #:line-width: Wrong type (expecting exact integer): a",
        ),
    ] {
        let error = failure(&runtime, call);
        assert_eq!((error.key(), error.message()), (key, &*format!("In procedure {message}")));
        let caught = format!("(catch '{key} (lambda () {call}) (lambda (key who . _) who))");
        assert!(call.contains(&runtime.eval::<String>(&caught).unwrap()));
    }
}

#[test]
fn a_host_function_is_an_ordinary_procedure() {
    let questions = "(list shown (procedure? shown) (closure? shown) (procedure-name shown)
                           (procedure-documentation shown) (procedure-minimum-arity shown)
                           (procedure-documentation styled) (thunk? shown) (map shown '(1)))";
    let answers = "(#<procedure shown (_ #:optional _ . _)> #t #f shown \"Shows its arguments.\" \
                   (1 1 #t) #f #f (\"1 None 0\"))";
    assert_eq!(written(&runtime(), questions), answers);
}

#[test]
fn a_host_function_may_return_any_number_of_values() {
    for runtime in &runtimes() {
        runtime.define_function("nothing", "", || ()).unwrap();
        runtime.define_function("split", "", |n: u8| Ok((n / 10, n % 10))).unwrap();
        let source =
            "(cons (unspecified? (nothing)) (call-with-values (lambda () (split 42)) list))";
        assert_eq!(written(runtime, source), "(#t 4 2)");
    }
}

#[test]
fn a_host_function_may_make_another() {
    for runtime in &runtimes() {
        let adder = |runtime: &Runtime, a: i64| runtime.procedure("add", "", move |b: i64| a + b);
        runtime.define_function("adder", "", adder).unwrap();
        assert_eq!(written(runtime, "(map (lambda (n) ((adder n) 10)) '(1 2))"), "(11 12)");
    }
}

#[test]
fn a_host_function_outlives_its_last_reference_while_it_runs() {
    for runtime in &runtimes() {
        let text = "kept".repeat(10);
        let once = move |runtime: &Runtime| -> Result<String> {
            runtime.eval::<()>("(set! once #f) (gc) (gc)")?;
            Ok(text.clone())
        };
        runtime.define_function("once", "", once).unwrap();
        assert_eq!(runtime.eval::<String>("(once)").unwrap(), "kept".repeat(10));
    }
}

#[test]
fn host_and_scheme_recur_through_each_other_on_a_small_stack() {
    let recur = || {
        let [runtime, _] = runtimes();
        let source = "(define (down n) (if (zero? n) 0 (+ 1 (via (lambda () (down (- n 1)))))))";
        runtime.eval::<()>(source).unwrap();
        let down: Procedure = runtime.get("down").unwrap();
        assert_eq!(down.call::<u32>(&runtime, 9_000).unwrap(), 9_000);
        assert_eq!(down.call::<u32>(&runtime, -1).unwrap_err().key(), "stack-overflow");
        assert_eq!(down.call::<u32>(&runtime, 3).unwrap(), 3);
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(recur).unwrap().join().unwrap();
}

#[test]
fn the_frames_beneath_a_host_function_are_kept_up_to_date() {
    for runtime in &runtimes() {
        let source = "(let build ((n 40))
                        (if (zero? n)
                            '()
                            (let ((young (list n)))
                              (append (via (lambda () (gc) (build (- n 1)))) young))))";
        assert_eq!(runtime.eval::<Vec<u8>>(source).unwrap(), Vec::from_iter(1..=40));
    }
}
