;;; SRFI 69: basic hash tables.

(define-module (srfi srfi-69)
  #:use-module (srfi srfi-9)
  #:replace (make-hash-table hash-table? hash)
  #:re-export (string-hash (string-hash-ci . string-ci-hash))
  #:export (alist->hash-table hash-table-equivalence-function hash-table-hash-function
            hash-table-ref hash-table-ref/default hash-table-set! hash-table-delete!
            hash-table-exists? hash-table-update! hash-table-update!/default
            hash-table-size hash-table-keys hash-table-values hash-table-walk hash-table-fold
            hash-table->alist hash-table-copy hash-table-merge! hash-by-identity))

(define-record-type srfi-69:hash-table
  (wrap entries method same? hash)
  hash-table?
  (entries entries)
  (method method)
  (same? hash-table-equivalence-function)
  (hash hash-table-hash-function))

(define default-bound most-positive-fixnum)
(define missing (list 'missing))

(define* (hash key #:optional (bound default-bound))
  "A number below BOUND that is the same for keys that are equal?."
  ((@ (guile) hash) key bound))

(define* (hash-by-identity key #:optional (bound default-bound))
  "A number below BOUND that is the same for keys that are eq?."
  (hashq key bound))

(define (hash-for same?)
  (cond ((eq? same? eq?) hash-by-identity)
        ((eq? same? string=?) string-hash)
        ((eq? same? string-ci=?) string-hash-ci)
        (else hash)))

(define (with-bound hash)
  (let ((arity (procedure-minimum-arity hash)))
    (if (equal? arity '(1 0 #f)) hash (lambda (key) (hash key 536870909)))))

(define* (make-hash-table #:optional (same? equal?) (hash (hash-for same?)) #:key weak #:rest size)
  "A table whose keys are compared by SAME? and hashed by HASH. WEAK is key, value or key-or-value."
  (wrap (case weak
          ((#f) ((@ (guile) make-hash-table)))
          ((key) (make-weak-key-hash-table))
          ((value) (make-weak-value-hash-table))
          ((key-or-value) (make-doubly-weak-hash-table))
          (else (error "Invalid weak hash table type" weak)))
        ($table-method same? (with-bound hash))
        same?
        hash))

(define (alist->hash-table alist . options)
  "A table of the entries of ALIST, of which the first counts for each key. OPTIONS are those of
make-hash-table."
  (let ((table (apply make-hash-table options)))
    (for-each (lambda (entry) (hash-table-update!/default table (car entry) identity (cdr entry)))
              alist)
    table))

(define (hash-table-ref/default table key default)
  "The value of KEY in TABLE, or DEFAULT."
  ($table-ref (method table) (entries table) key default))

(define* (hash-table-ref table key #:optional fail)
  "The value of KEY in TABLE, or else the result of the thunk FAIL."
  (let ((value (hash-table-ref/default table key missing)))
    (cond ((not (eq? value missing)) value)
          (fail (fail))
          (else (error "Key not in table" key table)))))

(define (hash-table-exists? table key)
  "Whether TABLE has KEY."
  (not (eq? (hash-table-ref/default table key missing) missing)))

(define (hash-table-set! table key value)
  "Make VALUE the value of KEY in TABLE."
  ($table-set! (method table) (entries table) key value))

(define (hash-table-delete! table key)
  "Remove KEY from TABLE."
  ($table-remove! (method table) (entries table) key))

(define* (hash-table-update! table key proc #:optional fail)
  "Replace the value of KEY in TABLE, or else the result of FAIL, by what PROC makes of it."
  (hash-table-set! table key (proc (hash-table-ref table key fail))))

(define (hash-table-update!/default table key proc default)
  "Replace the value of KEY in TABLE, or else DEFAULT, by what PROC makes of it."
  (hash-table-set! table key (proc (hash-table-ref/default table key default))))

(define (hash-table-size table)
  "The number of entries in TABLE."
  ($hash-size (entries table)))

(define (hash-table-fold table proc initial)
  "Call (PROC key value result) for each entry of TABLE, starting with INITIAL as the result."
  (hash-fold proc initial (entries table)))

(define (hash-table-walk table proc)
  "Call (PROC key value) for each entry of TABLE."
  (hash-for-each proc (entries table)))

(define (hash-table-keys table)
  "The list of the keys of TABLE."
  (hash-map->list (lambda (key value) key) (entries table)))

(define (hash-table-values table)
  "The list of the values in TABLE."
  (hash-map->list (lambda (key value) value) (entries table)))

(define (hash-table->alist table)
  "The entries of TABLE as an association list."
  (hash-map->list cons (entries table)))

(define (hash-table-copy table)
  "A new table with the entries and the equivalence of TABLE."
  (wrap ($hash-copy (entries table))
        (method table)
        (hash-table-equivalence-function table)
        (hash-table-hash-function table)))

(define (hash-table-merge! table other)
  "Add the entries of OTHER to TABLE, and return TABLE."
  (hash-table-walk other (lambda (key value) (hash-table-set! table key value)))
  table)
