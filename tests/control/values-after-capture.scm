;; Several values pass out of each sort of handler after its frames have moved to the heap.
(use-modules (ice-9 exceptions))

(define (three) (call/cc (lambda (k) (k 1 2 3))))
(define-syntax-rule (show expression)
  (begin (write (call-with-values (lambda () expression) list))
         (newline)))

(show (catch 'key three list))
(show (catch 'key three list list))
(show (with-throw-handler #t three list))
(show (with-exception-handler noop
        (lambda ()
          (guard (exception ((string? exception) 'caught))
            (raise-continuable 1)
            (three)))))
