//! Macros in Rust, and expanding without running.

use sleight::{Error, Runtime};

use crate::{failure, runtimes, written};

fn define_macros(runtime: &Runtime) {
    runtime
        .define_macro("my-or", "The first true value.", |form| match form.items()?[..] {
            [_] => form.scope().value(false),
            [_, only] => Ok(only),
            [_, first, ref others @ ..] => form.scope().quasiquote(
                "(let ((t ,first)) (if t t (my-or ,@others)))",
                &[("first", first), ("others", form.scope().list(others.iter().copied()))],
            ),
            [] => Err(form.wrong_type("a call")),
        })
        .unwrap();
    runtime
        .define_macro("with-it", "", |form| {
            let [keyword, value, body] = form.items()?[..] else {
                return Err(Error::new("syntax-error", "expected a value and a body"));
            };
            let it = keyword.alongside(form.scope().symbol("it"))?;
            let parts = [("it", it), ("value", value), ("body", body)];
            form.scope().quasiquote("(let ((,it ,value)) (vector-ref `#(1) 0) ,body)", &parts)
        })
        .unwrap();
}

#[test]
fn a_macro_is_hygienic_unless_it_asks() {
    for runtime in &runtimes() {
        define_macros(runtime);
        assert_eq!(written(runtime, "(let ((t 5) (if list) (let #f)) (my-or let #f t))"), "5");
        assert_eq!(written(runtime, "(with-it 20 (+ it 1))"), "21");
    }
}

#[test]
fn a_macro_means_what_it_does_in_its_own_module() {
    let runtime = Runtime::new();
    let library = runtime.in_module("my macros").unwrap();
    library.eval::<()>("(define secret 42)").unwrap();
    library.define_macro("reveal", "", |form| Ok(form.scope().symbol("secret"))).unwrap();
    assert_eq!(written(&runtime, "(use-modules (my macros)) (define secret 0) (reveal)"), "42");
}

#[test]
fn a_macro_is_an_ordinary_macro_object() {
    let runtime = Runtime::new();
    define_macros(&runtime);
    let source = "
        (module-define! (current-module) 'alias (module-ref (current-module) 'my-or))
        (let* ((m (module-ref (current-module) 'my-or)) (transformer (macro-transformer m)))
          (list (macro? m) (macro-type m) (macro-name m) (procedure-documentation transformer)
                (syntax->datum (transformer #'(my-or 1))) (alias #f 2)))";
    assert_eq!(written(&runtime, source), "(#t macro my-or \"The first true value.\" 1 2)");
}

#[test]
fn an_error_in_a_macro_is_a_syntax_error_at_the_use() {
    let runtime = Runtime::new();
    define_macros(&runtime);
    let error = failure(&runtime, "(list\n (with-it 1))");
    assert_eq!(error.key(), "syntax-error");
    assert_eq!(
        error.to_string(),
        "<string>:2:2: with-it: expected a value and a body in form (with-it 1)"
    );
}

#[test]
fn expanding_runs_nothing() {
    let runtime = Runtime::new();
    define_macros(&runtime);
    let expanded = runtime.expand("(my-or (error \"ran\") 2)").unwrap();
    assert_eq!(expanded.write(&runtime).unwrap(), "(let ((t (error \"ran\"))) (if t t 2))");
    assert_eq!(runtime.expand("(if)").unwrap_err().key(), "syntax-error");
    assert_eq!(runtime.expand("1 2").unwrap_err().key(), "read-error");
}
