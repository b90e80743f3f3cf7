;;; SRFI 69 and (rnrs hashtables).

(use-modules (srfi srfi-69) ((rnrs hashtables) #:prefix r6:))

(include "../check.scm")

(define (sorted table) (sort (hash-table->alist table) (lambda (a b) (< (cdr a) (cdr b)))))
(define table (alist->hash-table '((a . 1) (b . 2) (a . 3))))
(define folded (make-hash-table string-ci=? string-ci-hash))

(tell (list (hash-table? table) (hash-table-size table) (hash-table-exists? table 'b))
      (list (hash-table-ref table 'a) (hash-table-ref table 'z (lambda () 'none)))
      (hash-table-ref table 'z)
      (begin
        (hash-table-update! table 'a 1+)
        (hash-table-update! table 'c 1+ (lambda () 10))
        (hash-table-update!/default table 'd 1+ 20)
        (hash-table-delete! table 'b)
        (sorted table))
      (list (hash-table-fold table (lambda (k v sum) (+ v sum)) 0) (length (hash-table-keys table)))
      (let ((copy (hash-table-copy table)))
        (hash-table-set! copy 'e 30)
        (list (hash-table-size table) (sort (hash-table-values (hash-table-merge! table copy)) <)))
      (begin (hash-table-set! folded "Ab" 1) (hash-table-set! folded "aB" 2) (sorted folded))
      (eq? (hash-table-equivalence-function folded) string-ci=?)
      (< (hash '(a) 7) 7))

(define modular
  (r6:make-hashtable (lambda (n) (modulo n 10)) (lambda (a b) (zero? (modulo (- a b) 10)))))
(tell (begin
        (r6:hashtable-set! modular 3 'three)
        (r6:hashtable-update! modular 13 list #f)
        (call-with-values (lambda () (r6:hashtable-entries modular)) list))
      (list (r6:hashtable-ref modular 4 'none) (r6:hashtable-contains? modular 23))
      (let ((frozen (r6:hashtable-copy modular)))
        (r6:hashtable-delete! modular 33)
        (list (r6:hashtable-mutable? frozen)
              (r6:hashtable-size frozen)
              (r6:hashtable-size modular)))
      (r6:hashtable-set! (r6:hashtable-copy modular) 1 2)
      (let ((table (r6:make-eqv-hashtable)))
        (r6:hashtable-set! table 1.5 'x)
        (list (r6:hashtable-keys table) (r6:hashtable-hash-function table))))
