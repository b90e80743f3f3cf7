;;; Raising and handling.
(include "../check.scm")
(use-modules (ice-9 exceptions))

(check "continuable"
       (with-exception-handler (lambda (n) (* n 2)) (lambda () (+ 1 (raise-continuable 20)))))
(check "unwinding"
       (with-exception-handler list (lambda () (+ 1 (raise-exception 'up))) #:unwind? #t))
(check "a handler that returns"
       (guard (e (#t (non-continuable-error? e)))
         (with-exception-handler list (lambda () (raise-exception 'up)))))
(check "a handler runs inside the outer handler"
       (with-exception-handler
        (lambda (e) (list 'outer e))
        (lambda ()
          (with-exception-handler (lambda (e) (raise-continuable (list 'inner e)))
                                  (lambda () (raise-continuable 0))))))
(check "by type"
       (with-exception-handler
        (lambda (e) 'error)
        (lambda ()
          (with-exception-handler (lambda (e) 'warning) (lambda () (error "broken"))
                                  #:unwind? #t #:unwind-for-type &warning))
        #:unwind? #t #:unwind-for-type &error))
(check "by key"
       (with-exception-handler exception-args (lambda () (throw 'k 1 2))
                               #:unwind? #t #:unwind-for-type 'k))
(check "catch sees a raised object" (catch #t (lambda () (raise-exception 42)) list))
(check "and can throw it again"
       (guard (e (#t e)) (catch #t (lambda () (raise-exception 42)) throw)))
(check "raising #f" (guard (e ((not e) 'false)) (raise-exception #f)))
(check "throw handler runs before unwinding"
       (trail (lambda (note)
                (catch 'k
                  (lambda () (dynamic-wind list (lambda () (throw 'k)) (lambda () (note 'unwound))))
                  (lambda _ (note 'caught))
                  (lambda _ (note 'observed))))))

(check "guard =>" (guard (e ((assq 'a e) => cdr) (else 'other)) (raise-exception '((a . 1)))))
(check "guard else" (guard (e ((number? e) 'number) (else 'other)) (raise-exception 'x)))
(check "guard passes on"
       (guard (e (#t (list 'outer e))) (guard (e ((number? e) 'inner)) (raise-exception 'x))))
(check "many guards decline"
       (guard (e (#t e))
         (let nest ((n 2000))
           (if (= n 0) (raise-exception 'up) (guard (e ((string? e) 0)) (nest (- n 1)))))))
(check "guard without an error" (guard (e (#f 0)) (values 1 2)))

(define (caught thunk) (with-exception-handler identity thunk #:unwind? #t))
(let ((e (caught (lambda () (error "broken:" 1 "two")))))
  (check "error" (list (error? e) (exception-kind e) (exception-irritants e))))
(check "classes of built-in errors"
       (list (assertion-failure? (caught (lambda () (car (opaque 1)))))
             (undefined-variable-error? (caught (lambda () nowhere)))
             (syntax-error? (caught (lambda () (eval '(if) (current-module)))))
             (lexical-error? (caught (lambda () (call-with-input-string "(" read))))
             (quit-exception? (caught exit))))

(define-exception-type &late &error make-late late? (minutes late-minutes))
(let ((e (make-exception (make-late 5) (make-exception-with-message "train"))))
  (check "compound" (list (late? e) (error? e) (warning? e) (late-minutes e) (exception-message e)))
  (check "parts" (length (simple-exceptions e))))
(check "accessor of another type" (late-minutes (make-warning)))
