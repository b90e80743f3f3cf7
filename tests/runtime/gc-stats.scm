;;; The collector's figures agree with what a program has done.
(include "../check.scm")

(define (figure name) (assq-ref (gc-stats) name))

(define (growth name thunk)
  (let ((before (figure name)))
    (thunk)
    (- (figure name) before)))

(define kept #f)

(check-each "figures"
  (map (lambda (name) (exact-integer? (figure name)))
       '(gc-time-taken heap-size heap-free-size heap-total-allocated heap-allocated-since-gc
         protected-objects gc-times))
  (<= 1600000 (growth 'heap-total-allocated (lambda () (set! kept (make-list 100000 0)))) 2600000)
  (positive? (growth 'gc-times gc))
  (<= 1600000 (figure 'heap-live-size) (figure 'heap-peak-size))
  (< (figure 'heap-allocated-since-gc) 1000000)
  (let* ((stats (gc-stats)) (histogram (assq-ref stats 'pause-histogram)))
    (list (>= (apply + (map cdr histogram)) (assq-ref stats 'minor-gc-times) 1)
          (apply < (map car histogram))
          (<= (assq-ref stats 'longest-safepoint-wait)
              (assq-ref stats 'longest-pause)
              (caar (last-pair histogram))))))
