;;; The list procedures of the default environment that call a procedure.
;;;
;;; Results are gathered backwards and then copied, never linked in place, so a continuation that
;;; re-enters one of these leaves the lists that it has already returned as they were.

(define (map-in-order procedure list . lists)
  "As map, which also goes from left to right."
  (apply map procedure list lists))

(define ($check-list who list)
  (unless (list? list)
    ($not-a-list who list)))

(define ($not-a-list who list)
  (scm-error 'wrong-type-arg (symbol->string who) "Not a list: ~S" (cons list '()) #f))

(define ($check-length who list wanted)
  (unless (= (length list) wanted)
    (scm-error 'wrong-type-arg (symbol->string who) "List of wrong length: ~S" (cons list '()) #f)))

(define ($check-lengths who first others)
  (let ((wanted (length first)))
    (do ((others others (cdr others))) ((null? others))
      ($check-length who (car others) wanted))))

;; These go as far as the shortest list does.

(define ($map-1 procedure list)
  (do ((list list (cdr list))
       (results '() (cons (procedure (car list)) results)))
      ((not (pair? list)) (reverse results))))

(define ($map-2 procedure as bs)
  (do ((as as (cdr as))
       (bs bs (cdr bs))
       (results '() (cons (procedure (car as) (car bs)) results)))
      ((not (and (pair? as) (pair? bs))) (reverse results))))

(define ($map-n procedure lists)
  (let loop ((lists lists) (results '()))
    (let ((arguments ($cars lists)))
      (if arguments
          (loop ($cdrs lists) (cons (apply procedure arguments) results))
          (reverse results)))))

(define ($for-each-2 procedure as bs)
  (when (and (pair? as) (pair? bs))
    (procedure (car as) (car bs))
    ($for-each-2 procedure (cdr as) (cdr bs))))

(define ($for-each-n procedure lists)
  (let ((arguments ($cars lists)))
    (when arguments
      (apply procedure arguments)
      ($for-each-n procedure ($cdrs lists)))))

(define map
  (case-lambda
    "A list of the results of PROCEDURE on the elements of the lists, which must be equally long."
    ((procedure list)
     ($check-list 'map list)
     ($map-1 procedure list))
    ((procedure as bs)
     ($check-length 'map bs (length as))
     ($map-2 procedure as bs))
    ((procedure list . lists)
     ($check-lengths 'map list lists)
     ($map-n procedure (cons list lists)))))

(define for-each
  (case-lambda
    "Calls PROCEDURE on the elements of the lists in order. They must be equally long."
    ((procedure list)
     ($check-list 'for-each list)
     (do ((list list (cdr list))) ((null? list))
       (procedure (car list))))
    ((procedure as bs)
     ($check-length 'for-each bs (length as))
     ($for-each-2 procedure as bs))
    ((procedure list . lists)
     ($check-lengths 'for-each list lists)
     ($for-each-n procedure (cons list lists)))))

(define (and-map predicate list)
  "#f if PREDICATE is false of an element of LIST, and otherwise its last result."
  (let loop ((list list) (result #t))
    (if (and result (not (null? list)))
        (loop (cdr list) (predicate (car list)))
        result)))

(define (or-map predicate list)
  "The first true result of PREDICATE on the elements of LIST, or #f."
  (let loop ((list list))
    (and (not (null? list))
         (or (predicate (car list)) (loop (cdr list))))))

(define (filter keep? list)
  "A list of the elements of LIST that satisfy KEEP?."
  ($check-list 'filter list)
  (let loop ((list list) (kept '()))
    (cond ((null? list) (reverse kept))
          ((keep? (car list)) (loop (cdr list) (cons (car list) kept)))
          (else (loop (cdr list) kept)))))

(define (filter! keep? list)
  "As filter, but reuses the pairs of LIST."
  ($check-list 'filter! list)
  (let ((head (cons #f list)))
    (let loop ((last-kept head) (list list))
      (cond ((null? list) (cdr head))
            ((keep? (car list)) (loop list (cdr list)))
            (else (set-cdr! last-kept (cdr list))
                  (loop last-kept (cdr list)))))))

;; What the built-in searches hand over to when they are given a predicate of the program's own.

(define ($member-by item list same?)
  (let loop ((list list))
    (cond ((null? list) #f)
          ((same? item (car list)) list)
          (else (loop (cdr list))))))

(define ($assoc-by key alist same?)
  (let loop ((alist alist))
    (cond ((null? alist) #f)
          ((same? key (caar alist)) (car alist))
          (else (loop (cdr alist))))))

(define ($delete-by item list same?)
  (filter (lambda (element) (not (same? item element))) list))

(define ($delete-by! item list same?)
  (filter! (lambda (element) (not (same? item element))) list))

(define ($delete-duplicates-by list same?)
  (let loop ((list list) (kept '()))
    (if (null? list)
        (reverse kept)
        (let ((item (car list)))
          (let search ((earlier kept))
            (cond ((null? earlier) (loop (cdr list) (cons item kept)))
                  ((same? (car earlier) item) (loop (cdr list) kept))
                  (else (search (cdr earlier)))))))))

(define (copy-tree tree)
  "A copy of TREE that shares no pair or vector with it."
  ;; Brent's method: going round a cycle comes back to the ancestor at the last power of two.
  (let copy ((tree tree) (landmark #f) (depth 1))
    (define (copy-part part)
      (when (eq? tree landmark)
        ($expected 'copy-tree "non-circular data" tree))
      (copy part (if (zero? (logand depth (- depth 1))) tree landmark) (+ depth 1)))
    (cond ((pair? tree) (cons (copy-part (car tree)) (copy-part (cdr tree))))
          ((vector? tree) ($vector-map copy-part tree))
          (else tree))))
