//! Errors and panics, in both directions.

use std::num::ParseIntError;
use std::panic::{AssertUnwindSafe, catch_unwind};

use sleight::{Error, FromScheme, Local, Result, Runtime, Value};

use crate::{failure, runtimes, written};

#[test]
fn an_error_has_a_key_a_message_a_location_and_a_backtrace() {
    for runtime in &runtimes() {
        let source = "(define (inner x)\n  (+ 1 (car x)))\n\
                      (define (outer) (list (via (lambda () (list (apply inner '(5)))))))\n\
                      (list (apply outer '()))";
        let error = runtime.eval_named::<()>("job.scm", source).unwrap_err();
        assert_eq!(error.key(), "wrong-type-arg");
        assert!(error.to_string().starts_with("job.scm:2:8: In procedure car: "), "{error}");
        let calls: Vec<_> = error.backtrace().iter().map(ToString::to_string).collect();
        for call in ["job.scm:3:45", "job.scm:3:23, in outer", "job.scm:4:7"] {
            assert!(calls.iter().any(|it| it == call), "{calls:?}");
        }
    }
}

#[test]
fn errors_in_the_text_have_locations() {
    let runtime = Runtime::new();
    for (source, key, line) in [
        ("1\n(let ((x)) x)", "syntax-error", 2),
        ("1\n\n#<", "read-error", 3),
        ("x", "unbound-variable", 1),
    ] {
        let error = failure(&runtime, source);
        assert_eq!((error.key(), error.location().unwrap().line), (key, line));
        assert_eq!(error.to_string().matches("<string>").count(), 1, "{error}");
    }
}

#[test]
fn an_error_of_a_host_function_is_placed_at_its_call() {
    let runtime = Runtime::new();
    runtime
        .define_function("fail", "", || Err::<(), _>(Error::new("my-key", "100~ sure")))
        .unwrap();
    for source in ["(define (f)\n (fail))\n(f)", "(define (f)\n (list (fail)))\n(f)"] {
        let error = failure(&runtime, source);
        assert_eq!((error.key(), error.message()), ("my-key", "In procedure fail: 100~ sure"));
        assert_eq!(error.location().unwrap().line, 2);
    }
}

#[test]
fn any_object_crosses_the_host_unchanged() {
    for runtime in &runtimes() {
        let source = "(let ((token (list 1)))
                        (with-exception-handler (lambda (e) (eq? e token))
                          (lambda () (via (lambda () (raise-exception token))))
                          #:unwind? #t))";
        assert_eq!(written(runtime, source), "#t");
        assert_eq!(
            written(runtime, "(catch 'k (lambda () (via (lambda () (throw 'k 1 2)))) list)"),
            "(k 1 2)"
        );
        runtime.define_function("raise!", "", |it: Value| Err::<(), _>(Error::raise(it))).unwrap();
        let error = failure(runtime, "(raise! 42)");
        assert_eq!(error.key(), "%exception");
        assert_eq!(error.exception().unwrap().get::<u8>(runtime).unwrap(), 42);
    }
}

#[test]
fn a_rust_error_comes_back_as_itself() {
    for runtime in &runtimes() {
        let parse = |text: String| text.parse::<u8>().map_err(Error::external);
        runtime.define_function("parse", "", parse).unwrap();
        let error = failure(runtime, "(via (lambda () (parse \"x\")))");
        assert_eq!(error.downcast_ref::<ParseIntError>(), "x".parse::<u8>().err().as_ref());
    }
}

#[test]
fn an_error_unwinds_before_it_reaches_the_host() {
    let runtime = Runtime::new();
    failure(
        &runtime,
        "(define left #f) (dynamic-wind noop (lambda () (error 1)) (lambda () (set! left #t)))",
    );
    assert!(runtime.get::<bool>("left").unwrap());
    let error =
        failure(&runtime, "(dynamic-wind noop (lambda () (throw 'a)) (lambda () (throw 'b)))");
    assert_eq!(error.key(), "b");
}

#[test]
fn exiting_ends_only_the_call() {
    for runtime in &runtimes() {
        for source in ["(exit 3)", "(primitive-exit 3)", "(via (lambda () (primitive-_exit 3)))"] {
            let error = failure(runtime, source);
            assert_eq!((error.key(), error.exit_status()), ("quit", Some(3)));
        }
        assert_eq!(written(runtime, "(via (lambda () 1))"), "1");
    }
}

struct Touchy;

impl FromScheme for Touchy {
    fn from_scheme(_: Local<'_>) -> Result<Touchy> {
        panic!("in a conversion")
    }
}

#[test]
fn a_panic_poisons_nothing() {
    for runtime in &runtimes() {
        runtime.define_function("explode", "", |n: u8| -> u8 { panic!("number {n}") }).unwrap();
        runtime.define_function("touchy", "", |_: Touchy| ()).unwrap();
        let inner = |runtime: &Runtime| runtime.eval::<Touchy>("(list 1)").map(drop);
        runtime.define_function("inner", "", inner).unwrap();
        let error = failure(runtime, "(via (lambda () (explode 1)))");
        assert_eq!(error.message(), "In procedure explode: Panic: number 1");
        let source = "(map (lambda (thunk) (catch #t thunk (lambda (key . _) key)))
                           (list inner (lambda () (touchy 1))))";
        assert_eq!(written(runtime, source), "(rust-panic rust-panic)");
        assert!(catch_unwind(AssertUnwindSafe(|| runtime.eval::<Touchy>("1"))).is_err());
        std::thread::scope(|threads| drop(threads.spawn(|| runtime.collect().unwrap())));
        assert_eq!(written(runtime, "(via (lambda () (+ 1 2)))"), "3");
    }
}
