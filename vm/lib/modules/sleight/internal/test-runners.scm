;;; The test runners of SRFI 64: their state, and the simple runner's reports.

(define-module (sleight internal test-runners)
  #:use-module (srfi srfi-9)
  #:export (test-runner? test-runner-null test-runner-simple test-runner-reset test-log-to-file
            test-runner-pass-count test-runner-pass-count!
            test-runner-fail-count test-runner-fail-count!
            test-runner-xpass-count test-runner-xpass-count!
            test-runner-xfail-count test-runner-xfail-count!
            test-runner-skip-count test-runner-skip-count!
            test-runner-group-stack test-runner-group-stack! test-runner-group-path
            test-runner-aux-value test-runner-aux-value! test-runner-test-name
            test-runner-on-test-begin test-runner-on-test-begin!
            test-runner-on-test-end test-runner-on-test-end!
            test-runner-on-group-begin test-runner-on-group-begin!
            test-runner-on-group-end test-runner-on-group-end!
            test-runner-on-final test-runner-on-final!
            test-runner-on-bad-count test-runner-on-bad-count!
            test-runner-on-bad-end-name test-runner-on-bad-end-name!
            test-on-group-begin-simple test-on-group-end-simple test-on-test-end-simple
            test-on-final-simple test-on-bad-count-simple test-on-bad-end-name-simple
            test-result-alist test-result-alist! test-result-ref test-result-set!
            test-result-remove test-result-clear
            runner-specifiers set-runner-specifiers! runner-groups set-runner-groups!
            runner-total set-runner-total! source-prefix))

(define-record-type test-runner
  (make-runner)
  test-runner?
  (passes test-runner-pass-count test-runner-pass-count!)
  (failures test-runner-fail-count test-runner-fail-count!)
  (unexpected-passes test-runner-xpass-count test-runner-xpass-count!)
  (expected-failures test-runner-xfail-count test-runner-xfail-count!)
  (skips test-runner-skip-count test-runner-skip-count!)
  (total runner-total set-runner-total!)
  ;; Pairs of skip, fail or only, and a predicate that picks the tests that this applies to.
  (specifiers runner-specifiers set-runner-specifiers!)
  (group-names test-runner-group-stack test-runner-group-stack!)
  ;; For each open group, how many tests it should have, and the total and specifiers before it.
  (groups runner-groups set-runner-groups!)
  (result test-result-alist test-result-alist!)
  (auxiliary test-runner-aux-value test-runner-aux-value!)
  (on-test-begin test-runner-on-test-begin test-runner-on-test-begin!)
  (on-test-end test-runner-on-test-end test-runner-on-test-end!)
  (on-group-begin test-runner-on-group-begin test-runner-on-group-begin!)
  (on-group-end test-runner-on-group-end test-runner-on-group-end!)
  (on-final test-runner-on-final test-runner-on-final!)
  (on-bad-count test-runner-on-bad-count test-runner-on-bad-count!)
  (on-bad-end-name test-runner-on-bad-end-name test-runner-on-bad-end-name!))

(define (test-runner-reset runner)
  "Makes RUNNER forget every test, group and specifier."
  (for-each (lambda (set-count!) (set-count! runner 0))
            (list test-runner-pass-count! test-runner-fail-count! test-runner-xpass-count!
                  test-runner-xfail-count! test-runner-skip-count! set-runner-total!))
  (for-each (lambda (set-list!) (set-list! runner '()))
            (list set-runner-specifiers! test-runner-group-stack! set-runner-groups!
                  test-result-alist!)))

(define (runner-with . callbacks)
  (let ((runner (make-runner)))
    (test-runner-reset runner)
    (for-each (lambda (set-callback! callback) (set-callback! runner callback))
              (list test-runner-on-test-begin! test-runner-on-test-end!
                    test-runner-on-group-begin! test-runner-on-group-end! test-runner-on-final!
                    test-runner-on-bad-count! test-runner-on-bad-end-name!)
              callbacks)
    runner))

(define (test-runner-null)
  "A runner that counts and reports nothing."
  (apply runner-with (make-list 7 (const #f))))

(define (test-runner-simple)
  "A runner that prints failures and totals, and keeps a log."
  (runner-with log-test-begin test-on-test-end-simple
               test-on-group-begin-simple test-on-group-end-simple test-on-final-simple
               test-on-bad-count-simple test-on-bad-end-name-simple))

(define (test-runner-group-path runner)
  "The names of the open groups, outermost first."
  (reverse (test-runner-group-stack runner)))

(define (test-runner-test-name runner)
  "The name of the current test or group."
  (test-result-ref runner 'test-name ""))

;;; The properties of the latest result

(define* (test-result-ref runner key #:optional default)
  "The property KEY, or DEFAULT."
  (let ((entry (assq key (test-result-alist runner))))
    (if entry (cdr entry) default)))

(define (test-result-set! runner key value)
  "Makes VALUE the property KEY."
  (test-result-alist! runner (assq-set! (test-result-alist runner) key value)))

(define (test-result-remove runner key)
  "Removes the property KEY."
  (test-result-alist! runner (alist-delete key (test-result-alist runner))))

(define (test-result-clear runner)
  "Removes every property."
  (test-result-alist! runner '()))

;;; The simple runner, whose auxiliary value is the port of its log

;; #t to name the log after the suite, the name of a file, a port, or #f for no log.
(define test-log-to-file #t)

(define (note runner template . arguments)
  (let ((port (test-runner-aux-value runner)))
    (when (output-port? port)
      (apply simple-format port template arguments))))

(define (announce runner template . arguments)
  (apply simple-format #t template arguments)
  (apply note runner template arguments))

(define (source-prefix runner)
  (let ((line (test-result-ref runner 'source-line)))
    (if line
        (simple-format #f "~A:~A: " (test-result-ref runner 'source-file "") line)
        "")))

(define (open-log runner suite)
  (display "%%%% Starting test ")
  (display suite)
  (let ((file (if (eq? test-log-to-file #t) (simple-format #f "~A.log" suite) test-log-to-file)))
    (when (string? file)
      (simple-format #t "  (Writing full log to \"~A\")" file))
    (test-runner-aux-value! runner (if (string? file) (open-output-file file) file)))
  (newline)
  (note runner "%%%% Starting test ~A\n" suite))

(define (test-on-group-begin-simple runner name count)
  (when (null? (test-runner-group-stack runner))
    (open-log runner name))
  (note runner "Group begin: ~A\n" name))

(define (test-on-group-end-simple runner)
  (note runner "Group end: ~A\n" (car (test-runner-group-stack runner))))

(define description-keys '(test-name source-file source-line source-form))

(define (log-test-begin runner)
  (note runner "Test begin:\n")
  (for-each (lambda (key)
              (and=> (test-result-ref runner key)
                     (lambda (value) (note runner "  ~A: ~S\n" key value))))
            description-keys))

(define (test-on-test-end-simple runner)
  (let ((verdict (assq-ref '((fail . "FAIL") (xpass . "XPASS"))
                           (test-result-ref runner 'result-kind)))
        (name (test-result-ref runner 'test-name)))
    (when verdict
      (simple-format #t "~A~A~A~A\n" (source-prefix runner) verdict (if name " " "") (or name ""))))
  (note runner "Test end:\n")
  (for-each (lambda (entry)
              (unless (memq (car entry) description-keys)
                (note runner "  ~A: ~S\n" (car entry) (cdr entry))))
            (test-result-alist runner)))

(define (test-on-final-simple runner)
  (for-each (lambda (label count)
              (when (positive? (count runner))
                (announce runner "# of ~A~A\n" (string-pad-right label 21) (count runner))))
            '("expected passes" "expected failures" "unexpected successes" "unexpected failures"
              "skipped tests")
            (list test-runner-pass-count test-runner-xfail-count test-runner-xpass-count
                  test-runner-fail-count test-runner-skip-count))
  (when (output-port? (test-runner-aux-value runner))
    (force-output (test-runner-aux-value runner))))

(define (test-on-bad-count-simple runner count expected)
  (announce runner "*** Total number of tests was ~A but should be ~A. ***\n" count expected)
  (announce runner "*** Discrepancy indicates testsuite error or exceptions. ***\n"))

(define (test-on-bad-end-name-simple runner end-name begin-name)
  (error (simple-format #f "~Atest-end ~A does not match test-begin ~A"
                        (source-prefix runner) end-name begin-name)))
