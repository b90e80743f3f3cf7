;;; A queue that threads share.

(define-module (service queue)
  #:use-module (ice-9 q)
  #:use-module (ice-9 threads)
  #:use-module (srfi srfi-9)
  #:export (make-queue queue-put! queue-take! queue-close!))

(define-record-type <queue>
  (%make-queue items lock changed closed?)
  queue?
  (items queue-items)
  (lock queue-lock)
  (changed queue-changed)
  (closed? queue-closed? set-queue-closed?!))

(define (make-queue)
  (%make-queue (make-q) (make-mutex) (make-condition-variable) #f))

(define (queue-put! queue item)
  (with-mutex (queue-lock queue)
    (enq! (queue-items queue) item))
  (signal-condition-variable (queue-changed queue)))

(define (queue-take! queue)
  "Waits for the oldest item. Returns #f once the queue is closed and empty."
  (with-mutex (queue-lock queue)
    (let wait ()
      (cond ((not (q-empty? (queue-items queue))) (deq! (queue-items queue)))
            ((queue-closed? queue) #f)
            (else (wait-condition-variable (queue-changed queue) (queue-lock queue))
                  (wait))))))

(define (queue-close! queue)
  (with-mutex (queue-lock queue)
    (set-queue-closed?! queue #t))
  (broadcast-condition-variable (queue-changed queue)))
