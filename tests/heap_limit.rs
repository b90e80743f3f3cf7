//! Running out of memory, by the heap's own limit or the system's, is an error like any other.

use sleight::{Action, Options, Session};

const PRELUDE: &str = "
(define (outcome thunk) (catch #t (lambda () (thunk) 'returned) (lambda (key . _) key)))
(define (hoard make) (let loop ((kept '())) (loop (cons (make) kept))))
(define (check . thunks)
  (for-each (lambda (thunk)
              (unless (eq? (outcome thunk) 'out-of-memory) (exit 2))
              (unless (= (apply + (map 1+ (iota 100000))) 5000050000) (exit 3)))
            thunks))";

const WAYS_TO_RUN_OUT: &str = "
(check (lambda () (hoard (lambda () 1)))
       (lambda () (hoard (lambda () (make-vector 10000 0))))
       (lambda () (hoard (lambda () (make-string 3000000))))
       (lambda () (do ((table (make-hash-table)) (n 0 (+ n 1))) (#f) (hash-set! table n n)))
       (lambda () (let grow ((text \"x\")) (grow (string-append text text))))
       (lambda () (make-list 500000000 0))
       (lambda () (apply append (make-list 5000 (iota 20000)))))";

fn limited() -> Session {
    let mut options = Options::default();
    options.heap.max_bytes = Some(24 << 20);
    Session::new(options)
}

fn run(session: &mut Session, program: &str) -> u8 {
    session.run(&[Action::Evaluate(format!("{PRELUDE}{program}"))], &[])
}

#[test]
fn the_error_is_caught_and_the_runtime_goes_on() {
    let program = "
      (check (lambda () (let deeper () (+ 1 (deeper))))
             (lambda () (hoard gensym))
             (lambda ()
               (let ((port (open-output-string)) (line (make-string 1000 #\\x)))
                 (let loop () (display line port) (loop)))))";
    let mut session = limited();
    assert_eq!(run(&mut session, WAYS_TO_RUN_OUT), 0);
    assert_eq!(run(&mut session, program), 0);
}

#[test]
fn a_large_object_is_refused_only_if_live_data_leaves_no_room() {
    let program = "
      (do ((n 0 (+ n 1))) ((= n 10)) (vector-fill! (make-vector 2000000 n) 0))
      (define kept (make-vector 2000000 0))
      (check (lambda () (set! kept (cons kept (make-vector 2000000 0)))))";
    assert_eq!(run(&mut limited(), program), 0);
}

#[test]
fn inlined_arithmetic_is_not_refused_for_dead_data() {
    let program = "
      (define (power n) (ash 1 n))
      (do ((i 0 (+ i 1))) ((= i 12)) (integer-length (power (+ i 60000000))))
      (check (lambda () (hoard (lambda () (power (+ (random 2) 60000000))))))";
    assert_eq!(run(&mut limited(), program), 0);
}

#[test]
fn catching_does_not_get_a_program_past_the_limit() {
    let program = "
      (let ((kept '()))
        (let again ()
          (outcome (lambda () (let loop () (set! kept (cons 1 kept)) (loop))))
          (when (> (assq-ref (gc-stats) 'heap-peak-size) 60000000) (exit 2))
          (again)))";
    let mut session = limited();
    assert_eq!(run(&mut session, program), 1);
    assert_eq!(run(&mut session, "(check (lambda () (hoard list)))"), 0);
}

#[test]
#[cfg(target_os = "linux")]
fn the_systems_refusal_is_caught_too() {
    let status = std::process::Command::new("sh")
        .args(["-c", "ulimit -v 700000 && exec \"$0\" -c \"$1\"", env!("CARGO_BIN_EXE_sleight")])
        .arg(format!("{PRELUDE}{WAYS_TO_RUN_OUT}"))
        .status();
    assert_eq!(status.unwrap().code(), Some(0));
}
