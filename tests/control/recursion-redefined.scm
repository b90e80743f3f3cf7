;; A recursive procedure that has been inlined into itself still sees its name change, at any depth.
(define (depth items)
  (if (null? items) 0 (begin ((car items)) (+ 1 (depth (cdr items))))))

(define original depth)
(define (define-depth! value) (module-define! (current-module) 'depth value))
(define (replace!) (define-depth! (lambda (items) 100)))

(do ((before 0 (+ before 1))) ((= before 4))
  (define-depth! original)
  (write (original (append (make-list before noop) (list replace! noop noop))))
  (newline))
