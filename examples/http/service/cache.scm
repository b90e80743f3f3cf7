;;; A bounded cache that threads share. When it is full, the oldest entry makes way.

(define-module (service cache)
  #:use-module (ice-9 q)
  #:use-module (ice-9 threads)
  #:use-module (srfi srfi-9)
  #:export (make-cache cache-ref cache-set! cached cache-size))

(define-record-type <cache>
  (%make-cache capacity table keys lock size)
  cache?
  (capacity cache-capacity)
  (table cache-table)
  (keys cache-keys)
  (lock cache-lock)
  (size cache-size set-cache-size!))

(define (make-cache capacity)
  (%make-cache capacity (make-hash-table) (make-q) (make-mutex) 0))

(define (cache-ref cache key)
  (with-mutex (cache-lock cache)
    (hash-ref (cache-table cache) key)))

(define (cache-set! cache key value)
  "VALUE must not be #f."
  (let ((table (cache-table cache)))
    (with-mutex (cache-lock cache)
      (unless (hash-ref table key)
        (if (< (cache-size cache) (cache-capacity cache))
            (set-cache-size! cache (+ (cache-size cache) 1))
            (hash-remove! table (deq! (cache-keys cache))))
        (enq! (cache-keys cache) key))
      (hash-set! table key value))))

(define (cached cache key compute)
  "The value for KEY. If there is none, the thunk COMPUTE makes it, without holding others up."
  (or (cache-ref cache key)
      (let ((value (compute)))
        (cache-set! cache key value)
        value)))
