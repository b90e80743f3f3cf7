;;; SRFI 64: test suites.

(define-module (srfi srfi-64)
  #:use-module (sleight internal test-runners)
  #:re-export (test-runner? test-runner-null test-runner-simple test-runner-reset test-log-to-file
               test-runner-pass-count test-runner-pass-count! test-runner-fail-count
               test-runner-fail-count! test-runner-xpass-count test-runner-xpass-count!
               test-runner-xfail-count test-runner-xfail-count! test-runner-skip-count
               test-runner-skip-count! test-runner-group-stack test-runner-group-stack!
               test-runner-group-path test-runner-aux-value test-runner-aux-value!
               test-runner-test-name test-runner-on-test-begin test-runner-on-test-begin!
               test-runner-on-test-end test-runner-on-test-end! test-runner-on-group-begin
               test-runner-on-group-begin! test-runner-on-group-end test-runner-on-group-end!
               test-runner-on-final test-runner-on-final! test-runner-on-bad-count
               test-runner-on-bad-count! test-runner-on-bad-end-name test-runner-on-bad-end-name!
               test-on-group-begin-simple test-on-group-end-simple test-on-test-end-simple
               test-on-final-simple test-on-bad-count-simple test-on-bad-end-name-simple
               test-result-alist test-result-alist! test-result-ref test-result-set!
               test-result-remove test-result-clear)
  #:export (test-begin test-end test-group test-group-with-cleanup
            test-assert test-eq test-eqv test-equal test-approximate test-error
            test-read-eval-string test-result-kind test-passed?
            test-skip test-expect-fail test-match-name test-match-nth test-match-any test-match-all
            test-runner-current test-runner-get test-runner-factory test-runner-create
            test-apply test-with-runner))

;;; The current runner

(define test-runner-current (make-parameter #f))
(define test-runner-factory (make-parameter test-runner-simple))

(define (test-runner-create)
  "A new runner from the current factory."
  ((test-runner-factory)))

(define (test-runner-get)
  "The current runner, which there must be."
  (or (test-runner-current)
      (error "test-runner not initialized - test-begin missing?")))

(define-syntax-rule (test-with-runner runner body ...)
  "Evaluates the body with RUNNER as the current runner."
  (parameterize ((test-runner-current runner)) body ...))

(define* (test-result-kind #:optional (runner (test-runner-current)))
  "How the latest test went: pass, fail, xpass, xfail or skip."
  (test-result-ref runner 'result-kind))

(define* (test-passed? #:optional (runner (test-runner-get)))
  "The kind of the latest result in a list, if it is pass or xpass, and otherwise #f."
  (memq (test-result-kind runner) '(pass xpass)))

;;; Specifiers. Some count the tests that they see, so every one is asked about every test.

(define (test-match-name name)
  "A specifier of the tests called NAME."
  (lambda (runner) (equal? (test-runner-test-name runner) name)))

(define* (test-match-nth first #:optional (count 1))
  "A specifier of COUNT tests from the FIRST to come, counting from 1."
  (let ((seen 0))
    (lambda (runner)
      (set! seen (+ seen 1))
      (<= first seen (+ first count -1)))))

;; What a program may write in place of a predicate of the runner, and how that becomes one.
(define shorthands
  `((,string? . ,test-match-name)
    (,integer? . ,(lambda (count) (test-match-nth 1 count)))))

(define (as-predicate specifier)
  (let ((shorthand (find (lambda (entry) ((car entry) specifier)) shorthands)))
    (unless (or shorthand (procedure? specifier))
      (error "tests are picked by a name, a count or a procedure, and not by" specifier))
    (if shorthand ((cdr shorthand) specifier) specifier)))

(define (combine-specifiers quantify specifiers)
  (let ((predicates (map as-predicate specifiers)))
    (lambda (runner)
      (quantify ->bool (map (lambda (matches?) (matches? runner)) predicates)))))

(define (test-match-any . specifiers)
  "A specifier of the tests that any of SPECIFIERS picks."
  (combine-specifiers or-map specifiers))

(define (test-match-all . specifiers)
  "A specifier of the tests that all of SPECIFIERS pick."
  (combine-specifiers and-map specifiers))

(define (add-specifier! treatment predicate)
  (let ((runner (test-runner-get)))
    (set-runner-specifiers! runner (acons treatment predicate (runner-specifiers runner)))))

(define (test-skip . specifiers)
  "Skips the tests that all of SPECIFIERS pick, until the group ends."
  (add-specifier! 'skip (apply test-match-all specifiers)))

(define (test-expect-fail . specifiers)
  "Expects the tests that all of SPECIFIERS pick to fail, until the group ends."
  (add-specifier! 'fail (apply test-match-all specifiers)))

(define (test-apply first . rest)
  "Calls the last argument, and runs only those of its tests that one of the specifiers before it
picks. The first argument may be the runner to use."
  (cond ((test-runner? first) (test-with-runner first (apply test-apply rest)))
        ((test-runner-current)
         (let* ((arguments (cons first rest))
                (runner (test-runner-current))
                (outer (runner-specifiers runner)))
           (for-each (lambda (specifier) (add-specifier! 'only (as-predicate specifier)))
                     (drop-right arguments 1))
           ((last arguments))
           (set-runner-specifiers! runner outer)))
        (else (let ((runner (test-runner-create)))
                (apply test-apply runner first rest)
                ((test-runner-on-final runner) runner)))))

;; Whether the test or group that is about to begin is to be skipped (skip), is expected to fail
;; (xfail), or neither (#f).
(define (expectation runner)
  (define (picked? treatment)
    (fold (lambda (specifier picked?)
             (or (and (eq? (car specifier) treatment) ((cdr specifier) runner)) picked?))
           #f
           (runner-specifiers runner)))
  (cond ((and (assq 'only (runner-specifiers runner)) (not (picked? 'only))) 'skip)
        ((picked? 'skip) 'skip)
        ((picked? 'fail) 'xfail)
        (else #f)))

;;; Groups

;; The properties that say what FORM is and where.
(define-syntax source-of
  (lambda (use)
    (syntax-case use ()
      ((_ form)
       (let* ((source (or (syntax-source #'form) '()))
              (file (assq-ref source 'filename))
              (line (assq-ref source 'line)))
         #`(list (cons 'source-form 'form)
                 #,@(if file #`((cons 'source-file #,file)) '())
                 #,@(if line #`((cons 'source-line #,(+ line 1))) '())))))))

;; Defines a macro that stands for a use of WORKER with the properties of the form in front.
(define-syntax-rule (define-located name worker documentation)
  (define-syntax name
    (lambda (form)
      documentation
      (syntax-case form ()
        ((_ . operands) #`(worker (source-of #,form) . operands))))))

(define* (test-begin name #:optional count)
  "Opens the group NAME, which should have COUNT tests. Makes a runner if there is none."
  (unless (test-runner-current)
    (let* ((runner (test-runner-create))
           (on-final (test-runner-on-final runner)))
      (test-runner-on-final! runner (lambda (runner) (on-final runner) (test-runner-current #f)))
      (test-runner-current runner)))
  (let ((runner (test-runner-current)))
    ((test-runner-on-group-begin runner) runner name count)
    (set-runner-groups! runner (cons (list count (runner-total runner) (runner-specifiers runner))
                                     (runner-groups runner)))
    (test-runner-group-stack! runner (cons name (test-runner-group-stack runner)))))

(define* (end-group source #:optional name)
  (let* ((runner (test-runner-get))
         (names (test-runner-group-stack runner)))
    (test-result-alist! runner source)
    (when (null? names)
      (error (string-append (source-prefix runner) "test-end not in a group")))
    (when (and name (not (equal? name (car names))))
      ((test-runner-on-bad-end-name runner) runner name (car names)))
    (apply (lambda (expected total-before specifiers)
             (let ((count (- (runner-total runner) total-before)))
               (when (and expected (not (= count expected)))
                 ((test-runner-on-bad-count runner) runner count expected)))
             (set-runner-specifiers! runner specifiers))
           (car (runner-groups runner)))
    ((test-runner-on-group-end runner) runner)
    (test-runner-group-stack! runner (cdr names))
    (set-runner-groups! runner (cdr (runner-groups runner)))
    (when (null? (cdr names))
      ((test-runner-on-final runner) runner))
    runner))

(define-located test-end end-group
  "Closes the innermost group, which must have the name if one is given.")

(define (run-group source name body)
  (let ((runner (test-runner-current)))
    (when runner
      (test-result-alist! runner (list (cons 'test-name name))))
    (unless (and runner (eq? (expectation runner) 'skip))
      (dynamic-wind (lambda () (test-begin name)) body (lambda () (end-group source name))))))

(define-syntax-rule (group source name body ...)
  (run-group source name (lambda () #f body ...)))

(define-located test-group group
  "Evaluates the body as a group with the name, unless that is to be skipped.")

(define-syntax-rule (test-group-with-cleanup name body ... cleanup)
  "As test-group, and evaluates the last form however the others end."
  (test-group name (dynamic-wind (const #f) (lambda () #f body ...) (lambda () cleanup))))

;;; Tests

(define (tally! runner kind)
  (define (increment! count set-count!)
    (set-count! runner (+ (count runner) 1)))
  (increment! runner-total set-runner-total!)
  (case kind
    ((pass) (increment! test-runner-pass-count test-runner-pass-count!))
    ((fail) (increment! test-runner-fail-count test-runner-fail-count!))
    ((xpass) (increment! test-runner-xpass-count test-runner-xpass-count!))
    ((xfail) (increment! test-runner-xfail-count test-runner-xfail-count!))
    (else (increment! test-runner-skip-count test-runner-skip-count!))))

;; PASSES? is given the runner.
(define (run-test source name passes?)
  (let ((runner (test-runner-get)))
    (test-result-alist! runner (if name (acons 'test-name name source) source))
    (let ((expected (expectation runner)))
      (when expected
        (test-result-set! runner 'result-kind expected))
      ((test-runner-on-test-begin runner) runner)
      (unless (eq? expected 'skip)
        (test-result-set! runner 'result-kind (if (passes? runner)
                                                  (if expected 'xpass 'pass)
                                                  (or expected 'fail)))))
    (tally! runner (test-result-kind runner))
    ((test-runner-on-test-end runner) runner)))

(define (record! runner key value)
  (test-result-set! runner key value)
  value)

;; What THUNK returns, or #f if it throws.
(define (attempt runner thunk)
  (record! runner 'actual-value
           (catch #t thunk (lambda error (record! runner 'actual-error error) #f))))

(define-syntax assertion
  (syntax-rules ()
    ((_ source expression) (assertion source #f expression))
    ((_ source name expression)
     (run-test source name (lambda (runner) (attempt runner (lambda () expression)))))))

(define-syntax comparison
  (syntax-rules ()
    ((_ same? source expected expression) (comparison same? source #f expected expression))
    ((_ same? source name expected expression)
     (run-test source name
               (lambda (runner)
                 (let ((wanted (record! runner 'expected-value expected)))
                   (same? wanted (attempt runner (lambda () expression)))))))))

(define-syntax-rule (by-eq operand ...) (comparison eq? operand ...))
(define-syntax-rule (by-eqv operand ...) (comparison eqv? operand ...))
(define-syntax-rule (by-equal operand ...) (comparison equal? operand ...))

(define (within tolerance)
  (lambda (expected actual)
    (and (number? actual)
         (<= (abs (real-part (- expected actual))) tolerance)
         (<= (abs (imag-part (- expected actual))) tolerance))))

(define-syntax-rule (by-distance operand ... tolerance)
  (comparison (within tolerance) operand ...))

(define-syntax failure
  (syntax-rules ()
    ((_ source expression) (failure source #f #t expression))
    ((_ source type expression) (failure source #f type expression))
    ((_ source name type expression)
     (run-test source name
               (lambda (runner)
                 (record! runner 'expected-error type)
                 (catch #t
                   (lambda () (record! runner 'actual-value expression) #f)
                   (lambda error (record! runner 'actual-error error))))))))

(define-located test-assert assertion
  "Tests that the expression is true. Like every test, it may be given a name first.")

(define-located test-eq by-eq
  "Tests that the second expression is eq? to the first.")

(define-located test-eqv by-eqv
  "Tests that the second expression is eqv? to the first.")

(define-located test-equal by-equal
  "Tests that the second expression is equal? to the first.")

(define-located test-approximate by-distance
  "Tests that the second expression differs from the first by no more than the third.")

(define-located test-error failure
  "Tests that the last expression throws. A type before it is recorded, but not checked.")

(define (test-read-eval-string text)
  "Evaluates the one expression in TEXT."
  (let* ((port (open-input-string text))
         (form (read port)))
    (unless (eof-object? (read-char port))
      (error "(not at eof)"))
    (eval form (current-module))))
