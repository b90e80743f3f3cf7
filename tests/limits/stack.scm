;; call-with-stack-overflow-handler.
(include "../check.scm")
(use-modules (system vm vm))

(define (height n) (if (= n 0) 0 (+ 1 (height (- n 1)))))
(define (endless) (+ 1 (endless)))

(define (limited words key thunk)
  (call-with-stack-overflow-handler words thunk (lambda () (throw key))))

(show (limited 1000 'deep (lambda () (height 10)))
      (limited 1000 'deep (lambda () (height 2000)))
      (limited 1000 'deep (lambda () (values 1 2)))
      (limited 5000 'deep endless)
      (height 5000)
      (limited 10000 'outer (lambda () (limited 1000 'inner endless)))
      (limited 10000 'outer
               (lambda () (catch 'inner (lambda () (limited 1000 'inner endless)) list)))
      (limited 1000 'deep (lambda () (map (lambda (_) (catch 'deep endless list)) '(1 2 3))))
      (let* ((calls 0)
             (result (call-with-stack-overflow-handler 1000
                       (lambda () (height 3000))
                       (lambda () (set! calls (+ calls 1)) 1000))))
        (list result (< 1 calls 100)))
      (call-with-stack-overflow-handler 1000 endless (lambda () (throw 'done (height 3000))))
      (limited 10000 'outer (lambda () (call-with-stack-overflow-handler 1000 endless endless)))
      (call-with-stack-overflow-handler 1000 endless (const 'more))
      (call-with-stack-overflow-handler 'many endless noop))
