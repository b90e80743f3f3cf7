(import (scheme base) (scheme file) (scheme read) (scheme write))
(include "show.scm")

(define (caught thunk) (guard (object (#t object)) (thunk)))
(define failure (caught (lambda () (error "went wrong:" 1 "two"))))
(define unreadable (caught (lambda () (read (open-input-string "(a")))))
(define missing (caught (lambda () (open-input-file "no-such-file"))))

(show (with-exception-handler (lambda (x) (* x 2)) (lambda () (+ 1 (raise-continuable 20))))
      (call/cc (lambda (k) (with-exception-handler k (lambda () (raise 'boom)))))
      (with-exception-handler (lambda (x) 'returned) (lambda () (raise 'boom)))
      (with-exception-handler
       (lambda (x) (list 'outer x))
       (lambda ()
         (with-exception-handler (lambda (x) (raise-continuable (list 'inner x)))
                                 (lambda () (raise-continuable 1)))))
      (with-exception-handler
       (lambda (x) 5)
       (lambda () (guard (e ((string? e) 'no)) (+ 1 (raise-continuable 'passed)))))
      (error-object? failure) (error-object? 'boom) (error-object-message failure)
      (error-object-irritants failure) (error-object-irritants (caught (lambda () (error "x"))))
      (error-object? (caught (lambda () (car 1))))
      (map read-error? (list unreadable missing failure 1))
      (map file-error? (list unreadable missing failure 1)))
