;;; Guile's hash tables.

(use-modules (ice-9 hash-table) (srfi srfi-9))

(define-syntax-rule (show expression ...)
  (begin
    (begin
      (write (catch #t (lambda () expression) (lambda (key . arguments) key)))
      (newline))
    ...))

(define (sorted table) (sort (hash-map->list cons table) (lambda (a b) (< (cdr a) (cdr b)))))
(define-record-type <point> (point x y) point? (x x) (y y))
(define table (make-hash-table))
(define keys (list "text" 'symbol '(1 (2 "3")) #(1.5) (expt 10 30) (point 1 2) #vu8(1) #\c car))

(for-each (lambda (key value) (hash-set! table key value)) keys (iota (length keys)))
(show (map (lambda (key) (hash-ref table key))
           (list (string #\t #\e #\x #\t) (list 1 (list 2 "3")) (expt 10 30) (point 1 2) car 'no))
      (hash-ref table 'no 'default)
      (hash-count (lambda (key value) (even? value)) table)
      (hash-fold (lambda (key value sum) (+ value sum)) 0 table)
      (list (hash-remove! table "text") (hash-remove! table "text") (hash-ref table "text"))
      (begin (set-cdr! (hash-get-handle table 'symbol) 10) (hash-ref table 'symbol))
      (let ((handle (hash-create-handle! table 'new 0)))
        (hash-set! table 'new 11)
        (list handle (eq? handle (hash-get-handle table 'new))))
      (begin (hash-for-each (lambda (key value) (hash-remove! table key)) table) (sorted table))
      (begin (hashq-set! table (list 1) 1) (hashq-ref table (list 1)))
      (begin (hashv-set! table 1e200 2) (list (hashv-ref table 1e200) (hashv-ref table 1e100)))
      (begin (hash-for-each-handle (lambda (h) (set-cdr! h (- (cdr h)))) table) (sorted table))
      (begin (hash-clear! table) (sorted table))
      (sorted (alist->hash-table '(("a" . 1) ("b" . 2) ("a" . 3))))
      (hash-ref 'not-a-table 1)
      (hash 1 0))

(define (hash-ci key size) (hash (string-downcase key) size))
(define (assoc-ci key alist)
  (cond ((null? alist) #f)
        ((string-ci=? key (caar alist)) (car alist))
        (else (assoc-ci key (cdr alist)))))
(show (begin
        (hashx-set! hash-ci assoc-ci table "Key" 1)
        (hashx-set! hash-ci assoc-ci table "KEY" 2)
        (hashx-create-handle! hash-ci assoc-ci table "other" 3)
        (sorted table))
      (hashx-ref hash-ci assoc-ci table "kEy")
      (begin (hashx-remove! hash-ci assoc-ci table "key") (sorted table)))

;; Keys and codes stay good when the collector moves objects.
(define objects (map list (iota 1000)))
(define codes (map (lambda (object) (hashq object 1000003)) objects))
(for-each (lambda (object) (hashq-set! table object (car object))) objects)
(gc)
(show (and-map (lambda (object) (eqv? (hashq-ref table object) (car object))) objects)
      (equal? codes (map (lambda (object) (hashq object 1000003)) objects)))
