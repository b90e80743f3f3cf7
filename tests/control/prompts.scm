;;; Delimited continuations.
(include "../check.scm")
(use-modules (ice-9 control))

(define tag (make-prompt-tag))
(define (capture thunk) (call-with-prompt tag thunk (lambda (k) k)))

(check "no abort" (call-with-prompt tag (lambda () (values 1 2)) list))
(check "arguments"
       (call-with-prompt tag (lambda () (abort-to-prompt tag 1 2)) (lambda (k a b) (+ a b))))
(check "composed twice"
       (let ((k (capture (lambda () (* 2 (abort-to-prompt tag))))))
         (+ 1 (k (k 5)))))
(check "nearest prompt with the tag"
       (call-with-prompt 'a
         (lambda () (list (call-with-prompt 'b (lambda () (abort-to-prompt 'a)) (lambda (k) 'b))))
         (lambda (k) (list 'a (k 'resumed)))))
(check "an inner prompt is carried along"
       (let ((k (capture (lambda ()
                           (call-with-prompt 'inner
                             (lambda () (abort-to-prompt 'inner (abort-to-prompt tag)))
                             (lambda (k value) (list 'handled value)))))))
         (list (k 1) (k 2))))
(check "winders"
       (trail (lambda (note)
                (let ((k (capture (lambda ()
                                    (dynamic-wind (lambda () (note 'in))
                                                  (lambda () (note (abort-to-prompt tag)))
                                                  (lambda () (note 'out)))))))
                  (k 1)
                  (k 2)))))
(define inner (make-fluid 'none))
(define outer (make-fluid 'none))
(check "bindings inside are kept, those outside are the caller's"
       (let ((k (with-fluids ((outer 'old))
                  (capture (lambda ()
                             (with-fluids ((inner 'kept))
                               (abort-to-prompt tag)
                               (map fluid-ref (list inner outer))))))))
         (with-fluids ((outer 'new) (inner 'hidden)) (k))))
(check "handlers outside are the caller's"
       (let ((k (catch 'up
                  (lambda () (capture (lambda () (abort-to-prompt tag) (throw 'up))))
                  (lambda _ 'old))))
         (catch 'up k (lambda _ 'new))))
(check "a long-running generator"
       (let run ((next (lambda () (do ((i 0 (+ i 1))) ((= i 5000) #f) (abort-to-prompt tag i))))
                 (sum 0))
         (let ((step (call-with-prompt tag next cons)))
           (if step (run (car step) (+ sum (cdr step))) sum))))
(check "shift and reset" (reset (+ 1 (shift k (k (k 10))))))
(check "shift twice" (reset (list (shift k (append (k 1) (k 2))) (shift k (k 'x)))))
(check "%" (% (+ 1 (abort (lambda (k) (k 1))))))
(check "let/ec" (let/ec return (for-each (lambda (x) (when (> x 1) (return x 'found))) '(1 2 3))))
(check "unknown prompt" (abort-to-prompt 'nowhere))
(check "escape after its extent" ((call/ec (lambda (k) k)) 1))
