;; What the R7RS workloads use and Chez Scheme lacks, or has in another form.

(define-syntax define-record-type
  (lambda (form)
    (syntax-case form ()
      ((_ type (constructor argument ...) predicate (field accessor modifier ...) ...)
       (with-syntax (((clause ...)
                      (map (lambda (names)
                             (syntax-case names ()
                               ((f a) #'(immutable f a))
                               ((f a m) #'(mutable f a m))))
                           #'((field accessor modifier ...) ...))))
         #'(begin
             (r6rs:define-record-type (type make predicate)
               (nongenerative)
               (sealed #t)
               (fields clause ...))
             (define (constructor argument ...)
               (make field ...))))))))

(define (square x)
  (* x x))

(define (write-string text . port)
  (put-string (if (null? port) (current-output-port) (car port)) text))

(define (vector-append . vectors)
  (list->vector (apply append (map vector->list vectors))))
