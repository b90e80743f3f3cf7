;;; Winders run in order on every way in and out.
(include "../check.scm")

(define (winding note name thunk)
  (dynamic-wind (lambda () (note (list 'in name))) thunk (lambda () (note (list 'out name)))))

(check "normal" (trail (lambda (note) (winding note 1 (lambda () (note 'body))))))
(check "values" (dynamic-wind list (lambda () (values 1 2)) list))
(check "escape"
       (trail (lambda (note)
                (call/cc (lambda (k)
                           (winding note 1 (lambda () (winding note 2 (lambda () (k 0))))))))))
(check "re-entry"
       (trail (lambda (note)
                (let ((again #f) (done? #f))
                  (winding note 1
                           (lambda ()
                             (winding note 2 (lambda () (call/cc (lambda (k) (set! again k)))))))
                  (unless done? (set! done? #t) (again #f))))))
(check "between siblings"
       (trail (lambda (note)
                (let ((again #f) (done? #f))
                  (winding note 'outer
                           (lambda ()
                             (winding note 'a (lambda () (call/cc (lambda (k) (set! again k)))))
                             (unless done?
                               (set! done? #t)
                               (winding note 'b (lambda () (again #f))))))))))
(check "throw"
       (trail (lambda (note)
                (catch 'up (lambda () (winding note 1 (lambda () (throw 'up)))) note))))
(check "a winder that escapes wins"
       (call/cc (lambda (outer)
                  (call/cc (lambda (inner)
                             (dynamic-wind list (lambda () (inner 1)) (lambda () (outer 'winder)))))
                  'inner)))
(define level (make-parameter 'outside))
(check "a winder sees its own bindings"
       (trail (lambda (note)
                (call/cc (lambda (k)
                           (dynamic-wind list
                                         (lambda () (parameterize ((level 'inside)) (k 0)))
                                         (lambda () (note (level)))))))))
