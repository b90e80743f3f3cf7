;;; R6RS hash tables.

(define-module (rnrs hashtables)
  #:use-module (srfi srfi-9)
  #:re-export (string-hash (string-hash-ci . string-ci-hash) symbol-hash)
  #:export (make-eq-hashtable make-eqv-hashtable make-hashtable hashtable? hashtable-size
            hashtable-ref hashtable-set! hashtable-delete! hashtable-contains? hashtable-update!
            hashtable-copy hashtable-clear! hashtable-keys hashtable-entries
            hashtable-equivalence-function hashtable-hash-function hashtable-mutable? equal-hash))

(define-record-type r6rs:hashtable
  (wrap entries method same? hash mutable?)
  hashtable?
  (entries entries)
  (method method)
  (same? hashtable-equivalence-function)
  (hash hashtable-hash-function)
  (mutable? hashtable-mutable?))

(define missing (list 'missing))

(define (equal-hash key)
  "A number that is the same for keys that are equal?."
  (hash key most-positive-fixnum))

(define* (make-hashtable hash same? #:optional size)
  "A table whose keys are hashed by HASH and compared by SAME?."
  (wrap (make-hash-table) ($table-method same? hash) same? hash #t))

(define* (make-eq-hashtable #:optional size)
  "A table whose keys are compared by eq?."
  (make-hashtable #f eq?))

(define* (make-eqv-hashtable #:optional size)
  "A table whose keys are compared by eqv?."
  (make-hashtable #f eqv?))

(define (mutable-entries table who)
  (if (hashtable-mutable? table)
      (entries table)
      (raise-exception
       (make-exception ((@ (ice-9 exceptions) make-assertion-failure))
                       ((@ (ice-9 exceptions) make-exception-with-origin) who)
                       ((@ (ice-9 exceptions) make-exception-with-message) "Hashtable is immutable")
                       ((@ (ice-9 exceptions) make-exception-with-irritants) (list table))))))

(define (hashtable-size table)
  "The number of entries in TABLE."
  ($hash-size (entries table)))

(define (hashtable-ref table key default)
  "The value of KEY in TABLE, or DEFAULT."
  ($table-ref (method table) (entries table) key default))

(define (hashtable-contains? table key)
  "Whether TABLE has KEY."
  (not (eq? (hashtable-ref table key missing) missing)))

(define (hashtable-set! table key value)
  "Make VALUE the value of KEY in TABLE."
  ($table-set! (method table) (mutable-entries table 'hashtable-set!) key value))

(define (hashtable-delete! table key)
  "Remove KEY from TABLE."
  ($table-remove! (method table) (mutable-entries table 'hashtable-delete!) key))

(define (hashtable-update! table key proc default)
  "Replace the value of KEY in TABLE, or else DEFAULT, by what PROC makes of it."
  (hashtable-set! table key (proc (hashtable-ref table key default))))

(define* (hashtable-clear! table #:optional size)
  "Remove all the entries of TABLE."
  (hash-clear! (mutable-entries table 'hashtable-clear!)))

(define* (hashtable-copy table #:optional mutable?)
  "A new table with the entries and the equivalence of TABLE."
  (wrap ($hash-copy (entries table))
        (method table)
        (hashtable-equivalence-function table)
        (hashtable-hash-function table)
        (and mutable? #t)))

(define (hashtable-keys table)
  "A vector of the keys of TABLE."
  (list->vector (hash-map->list (lambda (key value) key) (entries table))))

(define (hashtable-entries table)
  "Two values: a vector of the keys of TABLE, and a vector of their values."
  (let ((pairs (hash-map->list cons (entries table))))
    (values (list->vector (map car pairs)) (list->vector (map cdr pairs)))))
