;;; The procedures of SRFI 1 that fold, map and search.
;;;
;;; Those that take several lists go as far as the shortest, and have a clause of their own for one.

(in-module (srfi srfi-1))

(define ($check-finite who lists)
  (let loop ((rest lists) (any-finite? #f))
    (cond ((pair? rest) (loop (cdr rest) (or (length+ (car rest)) any-finite?)))
          ((not any-finite?) ($expected who "a list that is not circular" lists)))))

;;; Folding

(define fold
  (case-lambda
    "Replaces SEED by (KONS element ... SEED) for each element of the lists, from the left."
    ((kons seed list)
     ($check-list 'fold list)
     (do ((list list (cdr list))
          (seed seed (kons (car list) seed)))
         ((null? list) seed)))
    ((kons seed as bs)
     (do ((as as (cdr as))
          (bs bs (cdr bs))
          (seed seed (kons (car as) (car bs) seed)))
         ((or (null-list? as) (null-list? bs)) seed)))
    ((kons seed first . others)
     (let loop ((lists (cons first others)) (seed seed))
       (let ((arguments ($cars lists (list seed))))
         (if arguments
             (loop ($cdrs lists) (apply kons arguments))
             seed))))))

(define fold-right
  (case-lambda
    "As fold, from the right."
    ((kons seed list)
     (fold kons seed (reverse list)))
    ((kons seed . lists)
     (fold-right (lambda (row seed) (apply kons (append row (list seed))))
                  seed
                  (apply zip lists)))))

(define (pair-fold kons seed first . others)
  "As fold, but KONS gets the pairs of the lists, whose cdrs it may change."
  (let loop ((lists (cons first others)) (seed seed))
    (if ($cars lists)
        (let ((tails ($cdrs lists)))
          (loop tails (apply kons (append lists (list seed)))))
        seed)))

(define (pair-fold-right kons seed first . others)
  "As pair-fold, from the right."
  (let recur ((lists (cons first others)))
    (if ($cars lists)
        (apply kons (append lists (list (recur ($cdrs lists)))))
        seed)))

(define (reduce combine if-empty list)
  "As fold, with the first element of LIST as the seed."
  (if (null? list)
      if-empty
      (fold combine (car list) (cdr list))))

(define (reduce-right combine if-empty list)
  "As fold-right, with the last element of LIST as the seed."
  (reduce combine if-empty (reverse list)))

(define* (unfold stop? element-of next seed #:optional (tail-of (lambda (seed) '())))
  "A list of ELEMENT-OF each of SEED, (NEXT SEED)... until one is STOP?, before TAIL-OF that one."
  (let loop ((seed seed) (elements '()))
    (if (stop? seed)
        (append-reverse elements (tail-of seed))
        (let ((element (element-of seed)))
          (loop (next seed) (cons element elements))))))

(define* (unfold-right stop? element-of next seed #:optional (tail '()))
  "As unfold, but each element goes in front of the last, and the first in front of TAIL."
  (let loop ((seed seed) (elements tail))
    (if (stop? seed)
        elements
        (let ((element (element-of seed)))
          (loop (next seed) (cons element elements))))))

;;; Mapping

(define $map
  (case-lambda
    "A list of the results of PROCEDURE on the elements of the lists, to the first end."
    ((procedure list)
     ($check-list 'map list)
     ($map-1 procedure list))
    ((procedure as bs)
     ($check-finite 'map (list as bs))
     ($map-2 procedure as bs))
    ((procedure . lists)
     ($check-finite 'map lists)
     ($map-n procedure lists))))

(define $for-each
  (case-lambda
    "Calls PROCEDURE on the elements of the lists in order, to the first end."
    ((procedure list)
     (for-each procedure list))
    ((procedure as bs)
     ($check-finite 'for-each (list as bs))
     ($for-each-2 procedure as bs))
    ((procedure . lists)
     ($check-finite 'for-each lists)
     ($for-each-n procedure lists))))

(define (append-map procedure list . others)
  "The lists that map gives, appended."
  (concatenate (apply $map procedure list others)))

(define (append-map! procedure list . others)
  "As append-map, but links the lists together."
  (concatenate! (apply $map procedure list others)))

(define (filter-map procedure list . others)
  "The results that map gives, but for those that are #f."
  (delq! #f (apply $map procedure list others)))

(define (pair-for-each procedure first . others)
  "As for-each, but PROCEDURE gets the pairs of the lists, whose cdrs it may change."
  (let loop ((lists (cons first others)))
    (when ($cars lists)
      (let ((tails ($cdrs lists)))
        (apply procedure lists)
        (loop tails)))))

(define count
  (case-lambda
    "How many elements of the lists satisfy PREDICATE."
    ((predicate list)
     ($check-list 'count list)
     (do ((list list (cdr list))
          (count 0 (if (predicate (car list)) (+ count 1) count)))
         ((null? list) count)))
    ((predicate . lists)
     (length (apply filter-map predicate lists)))))

;;; Filtering

(define ($remove reject? list)
  "A list of the elements of LIST that do not satisfy REJECT?."
  ($check-list 'remove list)
  (let loop ((list list) (kept '()))
    (cond ((null? list) (reverse kept))
          ((reject? (car list)) (loop (cdr list) kept))
          (else (loop (cdr list) (cons (car list) kept))))))

(define (remove! reject? list)
  "As remove, but reuses the pairs of LIST."
  (filter! (lambda (element) (not (reject? element))) list))

(define (partition predicate list)
  "Two lists: the elements of LIST that satisfy PREDICATE, and the others."
  ($check-list 'partition list)
  (let loop ((list list) (in '()) (out '()))
    (cond ((null? list) (values (reverse in) (reverse out)))
          ((predicate (car list)) (loop (cdr list) (cons (car list) in) out))
          (else (loop (cdr list) in (cons (car list) out))))))

;;; Searching

(define (find-tail predicate list)
  "The first tail of LIST that begins with something that satisfies PREDICATE, or #f."
  (let loop ((list list))
    (cond ((null? list) #f)
          ((predicate (car list)) list)
          (else (loop (cdr list))))))

(define (find predicate list)
  "The first element of LIST that satisfies PREDICATE, or #f."
  (let ((tail (find-tail predicate list)))
    (and tail (car tail))))

;; The search of any, when CONNECTIVE is `or', and of every, when it is `and'.
;; The call on the last elements is a tail call.
(define-syntax-rule ($quantifier documentation connective)
  (case-lambda
    documentation
    ((predicate list)
     (if (pair? list)
         (let loop ((element (car list)) (rest (cdr list)))
           (if (pair? rest)
               (connective (predicate element) (loop (car rest) (cdr rest)))
               (predicate element)))
         (connective)))
    ((predicate first . others)
     (let ((lists (cons first others)))
       (if ($cars lists)
           (let loop ((arguments ($cars lists)) (rests ($cdrs lists)))
             (let ((next ($cars rests)))
               (if next
                   (connective (apply predicate arguments) (loop next ($cdrs rests)))
                   (apply predicate arguments))))
           (connective))))))

(define any
  ($quantifier "The first true result of PREDICATE on the elements of the lists, or #f." or))

(define every
  ($quantifier "#f if PREDICATE is ever false of the lists' elements, else its last result." and))

(define $list-index
  (case-lambda
    "The index of the first elements of the lists that satisfy PREDICATE, or #f."
    ((predicate list)
     (let loop ((list list) (index 0))
       (cond ((null? list) #f)
             ((predicate (car list)) index)
             (else (loop (cdr list) (+ index 1))))))
    ((predicate first . others)
     (let loop ((lists (cons first others)) (index 0))
       (let ((arguments ($cars lists)))
         (cond ((not arguments) #f)
               ((apply predicate arguments) index)
               (else (loop ($cdrs lists) (+ index 1)))))))))

(define (span predicate list)
  "Two lists: the elements at the front of LIST that satisfy PREDICATE, and what follows them."
  (let loop ((list list) (taken '()))
    (if (and (not (null? list)) (predicate (car list)))
        (loop (cdr list) (cons (car list) taken))
        (values (reverse taken) list))))

(define (break predicate list)
  "As span, for the elements that do not satisfy PREDICATE."
  (span (lambda (element) (not (predicate element))) list))

(define (take-while predicate list)
  "The elements at the front of LIST that satisfy PREDICATE."
  (call-with-values (lambda () (span predicate list))
    (lambda (taken rest) taken)))

(define (drop-while predicate list)
  "What follows the elements at the front of LIST that satisfy PREDICATE."
  (let loop ((list list))
    (if (and (not (null? list)) (predicate (car list)))
        (loop (cdr list))
        list)))

(define (span! predicate list)
  "As span, but cuts LIST in two."
  (split-at! list (length (take-while predicate list))))

(define (break! predicate list)
  "As break, but cuts LIST in two."
  (span! (lambda (element) (not (predicate element))) list))

(define (take-while! predicate list)
  "As take-while, but cuts LIST short."
  (take! list (length (take-while predicate list))))
