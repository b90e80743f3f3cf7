;; The request loop of pauses.scm beside one very large structure: shapes.scm SHAPE
;; The shapes are listed at the end. Requests go on replacing entries of a cache
;; until they have allocated more than the structure holds, so it is marked while they run.
;; Prints a checksum, then the time of a request in microseconds: p50, p99, p99.9, p99.99, max.
(use-modules (ice-9 threads))
(define slots 20000)
(define (entry n) (let loop ((i 0) (xs '())) (if (= i 100) xs (loop (+ i 1) (cons (+ n i) xs)))))
(define (sum xs) (let loop ((xs xs) (s 0)) (if (null? xs) s (loop (cdr xs) (+ s (car xs))))))
(define (tabulate size make)
  (do ((table (make-vector size #f)) (i 0 (+ i 1))) ((= i size) table)
    (vector-set! table i (make i))))

(define (percentile histogram count p)
  (let loop ((bin 0) (seen 0))
    (let ((seen (+ seen (vector-ref histogram bin))))
      (if (>= seen (* p count)) bin (loop (+ bin 1) seen)))))

;; Each request also calls `touch` with its number, to use the structure.
(define (serve requests touch)
  (let ((cache (tabulate slots entry))
        (histogram (make-vector 100001 0))
        (ticks (quotient internal-time-units-per-second 1000000)))
    (let loop ((n 0) (check 0) (worst 0))
      (if (< n requests)
          (let* ((start (get-internal-real-time))
                 (slot (modulo (* n 7919) slots))
                 (reply (+ (sum (vector-ref cache slot)) (touch n))))
            (vector-set! cache slot (entry n))
            (let* ((micros (quotient (- (get-internal-real-time) start) ticks))
                   (bin (min micros 100000)))
              (vector-set! histogram bin (+ (vector-ref histogram bin) 1))
              (loop (+ n 1) (+ check reply) (max worst micros))))
          (let ((at (lambda (p) (percentile histogram requests p))))
            (display check)
            (newline)
            (display (append (map at '(1/2 99/100 999/1000 9999/10000)) (list worst)))
            (newline))))))

(define (serve-vector requests size make)
  (let ((table (tabulate size make)))
    (serve requests (lambda (n) (vector-set! table (modulo (* n 7919) size) (make n)) 1))))

;; Each request replaces one key of five million with a new one.
(define (serve-table table)
  (define size 5000000)
  (define (new-key n) (let ((key (list n))) (hashq-set! table key n) key))
  (let ((keys (tabulate size new-key)))
    (serve 4000000
           (lambda (n)
             (let* ((index (modulo (* n 7919) size))
                    (value (hashq-ref table (vector-ref keys index))))
               (hashq-remove! table (vector-ref keys index))
               (vector-set! keys index (new-key n))
               value)))))

(define (serve-below depth)
  (if (= depth 0)
      (begin (serve 1500000 (lambda (n) 1)) 0)
      (let* ((held (list depth)) (rest (serve-below (- depth 1))))
        (+ rest (length held)))))

;; The table goes from nothing to five million keys while requests are timed.
(define (serve-growing table)
  (serve 2500000
         (lambda (n)
           (hashv-set! table n n)
           (hashq-set! table (list n) n)
           (hashv-ref table (quotient n 2)))))

;; Another thread makes a vector of fifty million elements, over and over.
(define (serve-beside-huge-objects)
  (let* ((done? #f)
         (maker (call-with-new-thread
                 (lambda ()
                   (let loop ((fill '()))
                     (unless done?
                       (loop (list (vector-length (make-vector 50000000 fill))))))))))
    (serve 1500000 (lambda (n) 1))
    (set! done? #t)
    (join-thread maker)))

;; Each idle thread waits for a lock, two hundred frames deep.
(define (serve-among count)
  (define gate (make-mutex))
  (define (wait-below depth arrived)
    (if (= depth 0)
        (begin (set-car! arrived #t) (with-mutex gate 0))
        (let* ((held (list depth)) (rest (wait-below (- depth 1) arrived)))
          (+ rest (length held)))))
  (define (start n)
    (let* ((arrived (list #f)) (thread (call-with-new-thread (lambda () (wait-below 200 arrived)))))
      (while (not (car arrived)) (usleep 100))
      thread))
  (for-each join-thread
            (with-mutex gate
              (let ((threads (map start (iota count))))
                (serve 1500000 (lambda (n) 1))
                threads))))

(case (string->symbol (cadr (command-line)))
  ((lists) (serve-vector 3000000 2000000 entry))
  ((vector) (serve-vector 1500000 50000000 (lambda (n) (if (zero? (modulo n 10)) (list n) n))))
  ((weak-table) (serve-table (make-weak-key-hash-table)))
  ((eq-table) (serve-table (make-hash-table)))
  ((stack) (serve-below 1000000))
  ((growing-table) (serve-growing (make-hash-table)))
  ((huge-objects) (serve-beside-huge-objects))
  ((alone) (serve-among 0))
  ((idle-threads) (serve-among 1000))
  (else (error "unknown shape:" (cadr (command-line)))))
