;;; Hash tables from association lists. Where a key repeats, the first entry counts.

(define-module (ice-9 hash-table)
  #:export (alist->hash-table alist->hashq-table alist->hashv-table alist->hashx-table))

(define (alist->table create-handle! alist)
  (let ((table (make-hash-table)))
    (for-each (lambda (entry) (create-handle! table (car entry) (cdr entry))) alist)
    table))

(define (alist->hash-table alist)
  "A table of the entries of ALIST, for hash-ref."
  (alist->table hash-create-handle! alist))

(define (alist->hashq-table alist)
  "A table of the entries of ALIST, for hashq-ref."
  (alist->table hashq-create-handle! alist))

(define (alist->hashv-table alist)
  "A table of the entries of ALIST, for hashv-ref."
  (alist->table hashv-create-handle! alist))

(define (alist->hashx-table hash assoc alist)
  "A table of the entries of ALIST, for hashx-ref with HASH and ASSOC."
  (alist->table (lambda (table key value) (hashx-create-handle! hash assoc table key value))
                alist))
