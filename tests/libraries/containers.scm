;;; Queues, streams, vlists and vhashes.
(include "../check.scm")
(use-modules (ice-9 q) (ice-9 streams) (ice-9 vlist) (ice-9 list))

(check-each "queues"
  (trail (lambda (note)
           (let ((queue (make-q)))
             (q-push! queue 2) (enq! queue 3) (q-push! queue 1) (enq! queue 4)
             (note (list (q? queue) (q-length queue) (q-front queue) (q-rear queue)))
             (q-remove! queue 4)
             (note (deq! queue)) (note (q-pop! queue)) (note (q-rear queue)) (deq! queue)
             (note (list (q-empty? queue) (q-front (enq! queue 5)))))))
  (deq! (make-q))
  (q? '(() . 1)))

(define naturals (make-stream (lambda (n) (cons n (+ n 1))) 0))

(check-each "streams"
  (list (stream-car (stream-cdr naturals)) (stream-null? naturals)
        (stream-null? (list->stream '())))
  (stream->list (stream-map + naturals (vector->stream #(10 20))))
  (stream->vector (port->stream (open-input-string "a (b)") read))
  (stream->list&length (list->stream '(1 2)))
  (stream->reversed-list&length (list->stream '(1 2)))
  (stream-fold cons* '() (list->stream '(a b)) naturals)
  (trail (lambda (note) (stream-for-each note (list->stream '(1 2))))))

(define digits (list->vlist (iota 10)))

(check-each "vlists"
  (list digits (vlist-length digits) (vlist-head digits) (vlist-ref digits 7) (vlist? digits))
  (vlist-ref digits 10)
  (let ((tail (vlist-drop digits 8))) (list (vlist-cons 'a tail) (vlist-cons 'b tail) digits))
  (list (vlist-take digits 2) (vlist-reverse digits) (vlist-filter odd? digits)
        (vlist-delete 0 (vlist-map - digits)) (vlist-append (vlist-take digits 1) digits))
  (list (vlist-null? (vlist-tail (vlist-cons 1 vlist-null))) (vlist-fold-right cons '() digits))
  (list (vlist-unfold zero? - 1- 3) (vlist-unfold-right zero? - 1- 3)))

(define squares (alist->vhash (map (lambda (n) (cons n (* n n))) (iota 20))))

(check-each "vhashes"
  (list (vhash? squares) (vhash? digits) (vhash-assoc 7 squares) (vhash-assoc 20 squares))
  (let* ((one (vhash-cons "k" 1 squares)) (two (vhash-cons "k" 2 one)))
    (list (vhash-assoc "k" squares) (vhash-assoc "k" one) (vhash-fold* cons '() "k" two)
          (vhash-assoc "k" (vhash-cons "k" 3 one)) (vhash-assoc "k" (vhash-delete "k" two))))
  (let ((small (vhash-consq 'a 1 (vhash-consq 'b 2 vlist-null))))
    (list (vhash-assq 'b small) (vhash-fold acons '() small) (vhash-fold-right acons '() small)
          (vlist->list (vhash-delq 'a small))))
  (vhash-assv 1.5 (vhash-consv 1.5 'x vlist-null)))

(check "by value" (list (rassq 'b '((1 . a) (2 . b))) (rassoc "c" '((1 . "a")))))
