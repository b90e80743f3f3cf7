;;; SRFI 64.
(include "../check.scm")
(use-modules (srfi srfi-64))

(define (counts runner)
  (map (lambda (count) (count runner))
       (list test-runner-pass-count test-runner-fail-count test-runner-xpass-count
             test-runner-xfail-count test-runner-skip-count)))

(define (recording note)
  (let ((runner (test-runner-null)))
    (test-runner-on-test-end! runner
      (lambda (runner)
        (note (list (test-runner-group-path runner) (test-runner-test-name runner)
                    (test-result-kind runner) (test-result-ref runner 'actual-value)
                    (test-result-ref runner 'source-line)))))
    (test-runner-on-bad-count! runner (lambda (runner count expected) (note (list count expected))))
    (test-runner-on-final! runner (compose note counts))
    runner))

(define-syntax-rule (run body ...)
  (trail (lambda (note) (test-with-runner (recording note) body ...))))

(check "results"
  (run (test-begin "suite" 2)
       (test-equal "equal" '(1) (list 1))
       (test-eqv 1 2)
       (test-eq 'a 'a)
       (test-assert "throws" (car '()))
       (test-approximate 1 1.05 0.1)
       (test-error (car '()))
       (test-error "returns" #t 3)
       (test-end "suite")))

(check "specifiers"
  (run (test-begin "suite")
       (test-group "inner"
         (test-expect-fail 2)
         (test-assert #f)
         (test-assert #t)
         (test-skip "left out")
         (test-assert "left out" (exit 1))
         (test-group "left out" (exit 1)))
       (test-assert "left out" #t)
       (test-apply (test-match-any "b" (test-match-nth 3))
                   (lambda () (test-assert "a" 1) (test-assert "b" 2) (test-assert "c" 3)))
       (test-end)))

(check "cleanup"
  (trail (lambda (note)
           (test-with-runner (test-runner-null)
             (catch 'out
               (lambda () (test-group-with-cleanup "group" (throw 'out) (note 'cleaned)))
               note)))))

(test-begin "simple")
(test-equal 3 (test-read-eval-string "(+ 1 2)"))
(test-expect-fail 1)
(test-assert #f)
(check "wrong name" (test-end "other"))
(test-end "simple")
(check "afterwards" (list (test-runner-current) (file-exists? "simple.log")))
(check "no runner" (test-assert #t))
