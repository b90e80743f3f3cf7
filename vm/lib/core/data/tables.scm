;;; Walking hash tables, tables with a program's own hash function, properties and guardians.

(define (hash-fold proc initial table)
  "Call (PROC key value result) for each entry of TABLE, starting with INITIAL as the result."
  (let ((entries ($hash-entries table)))
    ;; The newest entry comes first, so that consing gives a list in order of insertion.
    (let next ((index (vector-length entries)) (result initial))
      (if (zero? index)
          result
          (next (- index 2)
                (proc (vector-ref entries (- index 2)) (vector-ref entries (- index 1)) result))))))

(define (hash-for-each proc table)
  "Call (PROC key value) for each entry of TABLE."
  (let ((entries ($hash-entries table)))
    (do ((index 0 (+ index 2)))
        ((= index (vector-length entries)))
      (proc (vector-ref entries index) (vector-ref entries (+ index 1))))))

(define (hash-for-each-handle proc table)
  "Call PROC with the pair that holds each key of TABLE and its value."
  (for-each proc ($hash-handles table)))

(define (hash-map->list proc table)
  "The list of (PROC key value) for each entry of TABLE."
  (hash-fold (lambda (key value rest) (cons (proc key value) rest)) '() table))

(define (hash-count matches? table)
  "How many entries of TABLE satisfy (MATCHES? key value)."
  (hash-fold (lambda (key value count) (if (matches? key value) (+ count 1) count)) 0 table))

;;; A program's own hash function is asked for one of this many codes, whatever the size of the
;;; table. It is the number that `hash' has, so the two sorts of procedure can share a table.

(define ($hashx-code hash key)
  (let ((code (hash key 536870912)))
    (if (and (exact-integer? code) (<= 0 code 536870911))
        code
        (scm-error 'out-of-range "hashx" "Value out of range: ~S" (list code) (list code)))))

(define (hashx-get-handle hash assoc table key)
  "As hash-get-handle, by (HASH key size) and (ASSOC key alist)."
  (assoc key ($hash-bucket table ($hashx-code hash key))))

(define (hashx-create-handle! hash assoc table key initial)
  "As hash-create-handle!, by (HASH key size) and (ASSOC key alist)."
  (let ((code ($hashx-code hash key)))
    (or (assoc key ($hash-bucket table code))
        (begin
          ($hash-bucket-set! table code key initial)
          (assq key ($hash-bucket table code))))))

(define* (hashx-ref hash assoc table key #:optional default)
  "As hash-ref, by (HASH key size) and (ASSOC key alist)."
  (let ((handle (hashx-get-handle hash assoc table key)))
    (if handle (cdr handle) default)))

(define (hashx-set! hash assoc table key value)
  "As hash-set!, by (HASH key size) and (ASSOC key alist)."
  (let* ((code ($hashx-code hash key))
         (handle (assoc key ($hash-bucket table code))))
    ($hash-bucket-set! table code (if handle (car handle) key) value)
    value))

(define (hashx-remove! hash assoc table key)
  "As hash-remove!, by (HASH key size) and (ASSOC key alist)."
  (let* ((code ($hashx-code hash key))
         (handle (assoc key ($hash-bucket table code))))
    (when handle
      ($hash-bucket-remove! table code (car handle)))
    handle))

;;; Properties

(define (make-object-property)
  "A procedure with a setter that gives any object a value, #f at first, without keeping it alive."
  (let ((table (make-weak-key-hash-table)))
    (make-procedure-with-setter
     (lambda (object) ($shared-table-ref table object))
     (lambda (object value) ($shared-table-set! table object value)))))

(define $object-properties (make-object-property))

(define (object-properties object)
  "The association list of the properties of OBJECT."
  (or ($object-properties object) '()))

(define (set-object-properties! object properties)
  "Make the association list PROPERTIES the properties of OBJECT."
  (set! ($object-properties object) properties)
  properties)

(define (object-property object key)
  "The property KEY of OBJECT, or #f."
  (assq-ref (object-properties object) key))

(define (set-object-property! object key value)
  "Make VALUE the property KEY of OBJECT."
  (set-object-properties! object (assq-set! (object-properties object) key value))
  value)

;;; Guardians

(define (make-guardian)
  "A procedure that, given an object, guards it; and given none, returns a guarded object that
nothing else refers to any more, or #f."
  (let ((queue (list '())))
    (define guardian
      (case-lambda
        (() ($next-guarded! queue))
        ((object) ($guard! queue object))))
    guardian))
