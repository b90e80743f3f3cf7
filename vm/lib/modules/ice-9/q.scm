;;; Queues. A queue is a pair of a list and its last pair, or #f if it has none.

(define-module (ice-9 q)
  #:export (make-q q? q-empty? q-empty-check q-length q-front q-rear
            enq! deq! q-push! q-pop! q-remove! sync-q!))

(define (make-q)
  "An empty queue."
  (cons '() #f))

(define (last-pair-of list)
  (and (pair? list) (last-pair list)))

(define (q? value)
  "Whether VALUE is a queue."
  (and (pair? value)
       (list? (car value))
       (eq? (cdr value) (last-pair-of (car value)))))

(define (sync-q! queue)
  "Mends QUEUE after its list has been changed by other means, and returns it."
  (set-cdr! queue (last-pair-of (car queue)))
  queue)

(define (q-empty? queue)
  "Whether QUEUE has no elements."
  (null? (car queue)))

(define (q-empty-check queue)
  "Throws q-empty if QUEUE has no elements."
  (when (q-empty? queue)
    (throw 'q-empty queue)))

(define (q-length queue)
  "The number of elements in QUEUE."
  (length (car queue)))

(define (q-front queue)
  "The first element of QUEUE."
  (q-empty-check queue)
  (caar queue))

(define (q-rear queue)
  "The last element of QUEUE."
  (q-empty-check queue)
  (cadr queue))

(define (enq! queue item)
  "Adds ITEM at the back of QUEUE, and returns the queue."
  (let ((last (list item)))
    (if (q-empty? queue)
        (set-car! queue last)
        (set-cdr! (cdr queue) last))
    (set-cdr! queue last)
    queue))

(define (q-push! queue item)
  "Adds ITEM at the front of QUEUE, and returns the queue."
  (set-car! queue (cons item (car queue)))
  (if (cdr queue) queue (sync-q! queue)))

(define (q-pop! queue)
  "Takes the first element from QUEUE, and returns it."
  (let ((item (q-front queue)))
    (set-car! queue (cdar queue))
    (when (q-empty? queue)
      (set-cdr! queue #f))
    item))

(define deq! q-pop!)

(define (q-remove! queue item)
  "Takes from QUEUE all that is eq? to ITEM, and returns the queue."
  (set-car! queue (delq! item (car queue)))
  (sync-q! queue))
