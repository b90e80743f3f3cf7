//! Continuations and dynamic state across the frames of a host function.

use sleight::{Procedure, Runtime};

use crate::{failure, runtimes, written};

#[test]
fn parameters_are_seen_through_the_host() {
    for runtime in &runtimes() {
        let source = "(define p (make-parameter 1)) (parameterize ((p 2)) (via p))";
        assert_eq!(written(runtime, source), "2");
        let source = "(with-output-to-string (lambda () (via (lambda () (display 'hi)))))";
        assert_eq!(written(runtime, source), "\"hi\"");
    }
}

#[test]
fn a_jump_leaves_through_the_host_in_order() {
    for runtime in &runtimes() {
        let noted = |runtime: &Runtime, thunk: Procedure| {
            let result = thunk.call::<()>(runtime, ());
            assert_eq!(result.as_ref().unwrap_err().key(), "non-local-exit");
            runtime.eval::<()>("(note 'host)").and(result)
        };
        runtime.define_function("noted", "", noted).unwrap();
        let source = "
            (define notes '())
            (define (note what) (set! notes (cons what notes)))
            (define (guarded name thunk) (dynamic-wind (const #f) thunk (lambda () (note name))))
            (define (cross jump)
              (guarded 'outer (lambda () (noted (lambda () (guarded 'inner jump))))))
            (note (call/cc (lambda (k) (cross (lambda () (k 'full))))))
            (note (call-with-prompt 'p (lambda () (cross (lambda () (abort-to-prompt 'p 'prompt))))
                                    (lambda (k value) value)))
            (reverse notes)";
        assert_eq!(written(runtime, source), "(inner host outer full inner host outer prompt)");
    }
}

#[test]
fn a_host_function_can_cancel_a_jump() {
    for runtime in &runtimes() {
        let absorb = |runtime: &Runtime, thunk: Procedure| thunk.call::<()>(runtime, ()).is_ok();
        runtime.define_function("absorb", "", absorb).unwrap();
        assert_eq!(
            written(runtime, "(call/cc (lambda (k) (list (absorb (lambda () (k 1))))))"),
            "(#f)"
        );
    }
}

#[test]
fn a_call_that_a_host_function_made_cannot_be_entered_again() {
    for runtime in &runtimes() {
        for source in [
            "(define k (via (lambda () (call/cc identity)))) (k 1)",
            "(call-with-prompt 'p (lambda () (via (lambda () (abort-to-prompt 'p))))
                               (lambda (k) (k)))",
            "(define k (via (lambda () (call/cc identity)))) (via (lambda () (k 1)))",
        ] {
            assert!(failure(runtime, source).message().starts_with("Cannot re-enter"));
        }
    }
}

#[test]
fn continuations_work_as_usual_within_such_a_call() {
    for runtime in &runtimes() {
        let source = "(via (lambda ()
                             (let* ((n 0) (again (call/cc identity)))
                               (set! n (+ n 1))
                               (if (< n 5) (again again) n))))";
        assert_eq!(written(runtime, source), "5");
    }
}

#[test]
fn a_later_call_may_resume_an_earlier_one() {
    for runtime in &runtimes() {
        let start = "(define resume #f) (* 2 (call/cc (lambda (k) (set! resume k) 1)))";
        assert_eq!(written(runtime, start), "2");
        assert_eq!(
            runtime.get::<Procedure>("resume").unwrap().call::<u8>(runtime, 21).unwrap(),
            42
        );
    }
}
