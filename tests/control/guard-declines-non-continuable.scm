;; A guard with no matching clause raises again continuably. When the outer handler returns, it is
;; the guard's own handler that has returned from a raise, so the outer one hears of that too.
(use-modules (ice-9 exceptions))

(define (describe exception)
  (if (non-continuable-error? exception) 'non-continuable exception))

(define (note exception)
  (write (describe exception))
  (newline))

(with-exception-handler note
  (lambda ()
    (with-exception-handler note
      (lambda () (guard (exception ((string? exception) 'caught)) (raise-exception 1)))))
  #:unwind? #t)
