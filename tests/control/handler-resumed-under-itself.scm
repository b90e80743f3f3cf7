;; A handler that is suspended, and resumed where it is still installed, does not see its own raise.
(define (handler exception)
  (abort-to-prompt 'pause)
  (raise-exception (list 'from-handler exception)))

(write (with-exception-handler (lambda (exception) (list 'outer exception))
         (lambda ()
           (with-exception-handler handler
             (lambda ()
               (call-with-prompt 'pause
                 (lambda () (raise-exception 1))
                 (lambda (resume) (resume))))))
         #:unwind? #t))
(newline)
