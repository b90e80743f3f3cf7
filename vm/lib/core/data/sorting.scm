;;; Sorting and merging. Every sort is stable.
;;;
;;; The work is always done in a private vector, so the comparison may do anything, and what is
;;; being sorted changes only once the order is known.

;; Sorts FROM between START and END into the same places in TO, by insertion.
(define ($insertion-sort! from to start end less?)
  (do ((next start (+ next 1))) ((= next end))
    (let ((item (vector-ref from next)))
      (let shift ((hole next))
        (if (and (> hole start) (less? item (vector-ref to (- hole 1))))
            (begin (vector-set! to hole (vector-ref to (- hole 1)))
                   (shift (- hole 1)))
            (vector-set! to hole item))))))

;; Merges the runs of FROM on either side of MIDDLE into the same places in TO.
(define ($merge-runs! from to start middle end less?)
  (let loop ((out start)
             (left start) (a (vector-ref from start))
             (right middle) (b (vector-ref from middle)))
    (if (less? b a)
        (let ((right (+ right 1)))
          (vector-set! to out b)
          (if (< right end)
              (loop (+ out 1) left a right (vector-ref from right))
              (vector-copy! to (+ out 1) from left middle)))
        (let ((left (+ left 1)))
          (vector-set! to out a)
          (if (< left middle)
              (loop (+ out 1) left (vector-ref from left) right b)
              (vector-copy! to (+ out 1) from right end))))))

;; FROM and TO hold the same elements between START and END. Leaves them sorted in TO.
(define ($merge-sort! from to start end less?)
  (if (<= (- end start) 6)
      ($insertion-sort! from to start end less?)
      (let ((middle (quotient (+ start end) 2)))
        ($merge-sort! to from start middle less?)
        ($merge-sort! to from middle end less?)
        ;; Runs that are in order already cost one comparison.
        (if (less? (vector-ref from middle) (vector-ref from (- middle 1)))
            ($merge-runs! from to start middle end less?)
            (vector-copy! to start from start end)))))

;; The elements of ITEMS in order. It may be reused for the result.
(define ($sorted-vector items less?)
  (or ($sort-natively items less?)
      (begin ($merge-sort! (vector-copy items) items 0 (vector-length items) less?)
             items)))

;; A new vector of the elements of SEQUENCE.
(define ($sequence->vector who sequence)
  (cond ((vector? sequence) (vector-copy sequence))
        ((list? sequence) (list->vector sequence))
        ((array? sequence) (list->vector (array->list sequence)))
        (else ($expected who "list or vector" sequence))))

(define (sort sequence less?)
  "A new list or vector of the elements of SEQUENCE, in which none is LESS? than the one before."
  (let ((sorted ($sorted-vector ($sequence->vector 'sort sequence) less?)))
    (cond ((vector? sequence) sorted)
          ((or (pair? sequence) (null? sequence)) (vector->list sorted))
          (else (list->typed-array (array-type sequence) 1 (vector->list sorted))))))

(define (sort! sequence less?)
  "As sort, but puts the elements back in SEQUENCE, which it returns."
  (let* ((sorted ($sorted-vector ($sequence->vector 'sort! sequence) less?))
         (count (vector-length sorted)))
    (cond ((vector? sequence) (vector-copy! sequence 0 sorted))
          ((pair? sequence)
           (do ((index 0 (+ index 1)) (rest sequence (cdr rest))) ((= index count))
             (set-car! rest (vector-ref sorted index))))
          (else
           (do ((index 0 (+ index 1))) ((= index count))
             (array-set! sequence (vector-ref sorted index) index))))
    sequence))

(define (stable-sort sequence less?)
  "As sort, which also keeps equal elements in the order they had."
  (sort sequence less?))

(define (stable-sort! sequence less?)
  "As sort!, which also keeps equal elements in the order they had."
  (sort! sequence less?))

(define (sort-list list less?)
  "As sort, for a list only."
  ($check-list 'sort-list list)
  (sort list less?))

(define (sort-list! list less?)
  "As sort!, for a list only."
  ($check-list 'sort-list! list)
  (sort! list less?))

(define (restricted-vector-sort! vector less? start end)
  "Sorts the elements of VECTOR from START to END."
  (vector-copy! vector start ($sorted-vector (vector-copy vector start end) less?)))

(define (sorted? sequence less?)
  "Whether no element of SEQUENCE is LESS? than the one before."
  (let ((items ($sequence->vector 'sorted? sequence)))
    (let loop ((index 1))
      (or (>= index (vector-length items))
          (and (not (less? (vector-ref items index) (vector-ref items (- index 1))))
               (loop (+ index 1)))))))

(define (merge as bs less?)
  "One sorted list of the elements of two. Of equal elements, those of AS come first."
  ($check-list 'merge as)
  ($check-list 'merge bs)
  (let loop ((as as) (bs bs) (merged '()))
    (cond ((null? as) (append-reverse merged bs))
          ((null? bs) (append-reverse merged as))
          ((less? (car bs) (car as)) (loop as (cdr bs) (cons (car bs) merged)))
          (else (loop (cdr as) bs (cons (car as) merged))))))

(define (merge! as bs less?)
  "As merge, but it may reuse the pairs of the lists."
  (merge as bs less?))
