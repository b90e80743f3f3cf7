;;; What SRFI 69 and R6RS tables have in common: a table together with its equivalence.
;;;
;;; A table's METHOD is `eq', `eqv' or `equal' if the built-in procedures serve, and otherwise a
;;; pair of a hash function and an association procedure for the `hashx' ones.

(define ($table-method same? hash)
  "HASH takes a key and returns any exact integer."
  (cond ((eq? same? eq?) 'eq)
        ((eq? same? eqv?) 'eqv)
        ((or (eq? same? equal?) (eq? same? string=?)) 'equal)
        (else
         (cons (lambda (key size) (modulo (hash key) size))
               (lambda (key alist)
                 (let search ((alist alist))
                   (cond ((null? alist) #f)
                         ((same? key (caar alist)) (car alist))
                         (else (search (cdr alist))))))))))

(define ($table-ref method table key default)
  (case method
    ((equal) (hash-ref table key default))
    ((eq) (hashq-ref table key default))
    ((eqv) (hashv-ref table key default))
    (else (hashx-ref (car method) (cdr method) table key default))))

(define ($table-set! method table key value)
  (case method
    ((equal) (hash-set! table key value))
    ((eq) (hashq-set! table key value))
    ((eqv) (hashv-set! table key value))
    (else (hashx-set! (car method) (cdr method) table key value)))
  *unspecified*)

(define ($table-remove! method table key)
  (case method
    ((equal) (hash-remove! table key))
    ((eq) (hashq-remove! table key))
    ((eqv) (hashv-remove! table key))
    (else (hashx-remove! (car method) (cdr method) table key)))
  *unspecified*)
