//! Deep programs and data need little of the native stack. The command gives itself a large one, so
//! these run in a thread instead.

use sleight::{Action, Options, Session};

const PRELUDE: &str = "
    (define (nest depth wrap inner)
      (if (= depth 0) inner (nest (- depth 1) wrap (wrap inner))))
    (define (run form) (eval form (current-module)))";

#[track_caller]
fn holds(condition: &str) {
    let program = [Action::Evaluate(format!("{PRELUDE} (exit (and {condition} #t))"))];
    let thread = std::thread::Builder::new().stack_size(2 << 20);
    let status = thread.spawn(move || Session::new(Options::default()).run(&program, &[]));
    assert_eq!(status.unwrap().join().unwrap(), 0, "{condition}");
}

#[test]
fn code_nested_a_hundred_thousand_deep() {
    holds("(= 100000 (run (nest 100000 (lambda (e) `(+ 1 ,e)) '(length '()))))");
    holds(
        "(= 100000 (run `(let ((x (length '())))
                           ,(nest 100000 (lambda (e) `(let ((x (+ x 1))) ,e)) 'x))))",
    );
    holds("(run (nest 100000 (lambda (e) `(if ,e (list) #f)) '(list 1)))");
    holds("(run (nest 100000 (lambda (e) `(or (memq 1 (list)) ,e)) #t))");
    holds("(procedure? (run (nest 100000 (lambda (e) `(lambda () ,e)) 0)))");
    holds("(pair? (run (list 'quasiquote (nest 100000 list '(unquote 1)))))");
}

#[test]
fn patterns_and_templates_nested_deeply() {
    holds(
        "(let ((deep (lambda (inner) (nest 100000 list inner))))
           (run `(define-syntax m (syntax-rules () ((_ ,(deep 'x)) ',(deep 'x)))))
           (equal? (deep 7) (run `(m ,(deep 7)))))",
    );
}

#[test]
fn data_nested_a_million_deep() {
    holds(
        "(let ((deep (nest 1000000 list 0)))
           (and (equal? deep (call-with-input-string (object->string deep) read))
                (hash deep 1000)))",
    );
}
