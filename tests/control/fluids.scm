;;; Fluids, parameters, promises and while.
(include "../check.scm")
(use-modules (srfi srfi-45))

(define colour (make-fluid 'red))
(check "default" (fluid-ref colour))
(check "bound" (list (with-fluids ((colour 'blue)) (fluid-ref colour)) (fluid-ref colour)))
(check "set inside a binding"
       (list (with-fluids ((colour 'blue)) (fluid-set! colour 'green) (fluid-ref colour))
             (fluid-ref colour)))
(check "outer bindings"
       (with-fluids ((colour 1))
         (with-fluids ((colour 2)) (map (lambda (n) (fluid-ref* colour n)) '(0 1 2)))))
(check "unbound" (fluid-ref (make-unbound-fluid)))
(check "dynamic state"
       (let ((state (with-fluids ((colour 'saved)) (current-dynamic-state))))
         (with-fluids ((colour 'other)) (with-dynamic-state state (lambda () (fluid-ref colour))))))

(define width (make-parameter 10 (lambda (n) (* n 2))))
(define height (make-parameter 1))
(check "converter" (list (width) (parameterize ((width 4)) (width))))
(check "parallel" (parameterize ((width (height)) (height (width))) (list (width) (height))))
(check "setting" (begin (height 7) (height)))
(check "not a parameter" (parameterize ((car 1)) 0))
(check "deeply nested"
       (let nest ((n 3000))
         (if (= n 0) (list (width) (height)) (parameterize ((height n)) (nest (- n 1))))))

(check "a promise runs once"
       (trail (lambda (note)
                (let ((promise (delay (note 'ran)))) (force promise) (force promise)))))
(check "a promise that forces itself"
       (letrec ((first? #t)
                (promise (delay (if first?
                                    (begin (set! first? #f) (force promise) 'outer)
                                    'inner))))
         (force promise)))
(check "a chain of lazy promises"
       (force (let count ((n 5000)) (lazy (if (= n 0) (eager 'end) (count (- n 1)))))))

(check "while" (let ((i 0)) (list (while (< i 3) (set! i (+ i 1))) i)))
(check "while inside while"
       (let ((i 0) (turns 0))
         (while (< i 3)
           (let ((j 0))
             (while #t (set! turns (+ turns 1)) (set! j (+ j 1)) (when (> j i) (break)))
             (while (< j 5) (set! turns (+ turns 10)) (set! j (+ j 1))))
           (set! i (+ i 1)))
         turns))
(check "break" (list (while #t (break)) (while #t (break 'value))))
(check "continue"
       (trail (lambda (note)
                (let ((i 0))
                  (while (< i 5) (set! i (+ i 1)) (when (even? i) (continue)) (note i))))))
(define-macro (skip-if test) `(when ,test (continue)))
(check "continue from a macro"
       (trail (lambda (note)
                (let ((i 0))
                  (while (< i 4) (set! i (+ i 1)) (skip-if (odd? i)) (note i))))))
(check "fluids that are set in turn"
       (let ((a (make-fluid)) (b (make-fluid)))
         (for-each (lambda (n) (fluid-set! a n) (fluid-set! b (list (fluid-ref a)))) '(1 2))
         (map fluid-ref (list a b a))))
