;;; A call in tail position adds no frame, whatever it goes through.
(include "../check.scm")

;; How many frames of this file's code are waiting after N turns of (STEP again).
(define (frames-after n step)
  (let turn ((n n))
    (if (= n 0)
        (call/cc (lambda (k) (length ((@ (sleight core) $continuation-sites) k 1000))))
        (step (lambda () (turn (- n 1)))))))

(define-syntax-rule (check-constant label (again) body)
  (check label (let ((step (lambda (again) body)))
                 (- (frames-after 50 step) (frames-after 5 step)))))

(check-constant "a call that is not in tail position" (again) (+ 0 (again)))
(check-constant "if" (again) (if (opaque #t) (again) 0))
(check-constant "cond =>" (again) (cond (again => (lambda (f) (f)))))
(check-constant "case" (again) (case (opaque 1) ((1) (again))))
(check-constant "and, or" (again) (and (opaque #t) (or (opaque #f) (again))))
(check-constant "when" (again) (when (opaque #t) (again)))
(check-constant "do" (again) (do ((i 0 (+ i 1))) ((= i 2) (again))))
(check-constant "apply" (again) (apply again '()))
(check-constant "apply as a value" (again) ((opaque apply) again '()))
(check-constant "call/cc" (again) (call/cc (lambda (k) (again))))
(check-constant "call-with-values" (again) (call-with-values values again))
(check-constant "primitive-eval" (again) (primitive-eval (list again)))
(check-constant "a prompt's handler" (again)
  (call-with-prompt 'p (lambda () (abort-to-prompt 'p)) (lambda (k) (again))))
(check-constant "catch's handler" (again) (catch 'k (lambda () (throw 'k)) (lambda _ (again))))
