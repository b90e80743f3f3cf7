(use-modules (srfi srfi-9))
(include "../check.scm")

(define pair-type (make-vtable "pwuw" (lambda (struct port) (display "<pair>" port))))
(define a (make-struct/no-tail pair-type 'x))
(set-struct-vtable-name! pair-type 'pair)
(struct-set!/unboxed a 1 7)
(show a (struct? a) (struct? 1) (struct? pair-type) (struct-vtable? pair-type) (struct-vtable? a)
      (struct-ref a 0) (struct-ref/unboxed a 1) (struct-ref a 2) (struct-ref 'a 0)
      (eq? (struct-vtable a) pair-type) (struct-layout a) (struct-vtable-name pair-type)
      (struct-ref pair-type vtable-index-layout) (make-struct-layout "px"))

;; A vtable with a field of its own.
(define class (make-vtable (string-append standard-vtable-fields "pw")))
(define dog (make-struct/no-tail class (make-struct-layout "pw") #f 'barks))
(define rex (make-struct/no-tail dog "Rex"))
(show (struct-ref (struct-vtable rex) vtable-offset-user) (struct-ref rex 0)
      (eq? (struct-vtable dog) class))

(define callable (make-struct/no-tail <applicable-struct-vtable> (make-struct-layout "pwpw")))
(define f (make-struct/no-tail callable + 'data))
(show (procedure? f) (struct? f) (f 1 2) (struct-ref f 1) (eq? (struct-vtable f) callable)
      (begin (struct-set! f 0 list) (f 1 2)))

(define settable
  (make-struct/no-tail <applicable-struct-with-setter-vtable> (make-struct-layout "pwpw")))
(define head (make-struct/no-tail settable car set-car!))
(show (let ((p (list 1))) (set! (head p) 2) (head p)) (eq? (struct-ref head 0) car))

(define-record-type point (make-point x) point? (x point-x))
(struct-set! point vtable-index-printer (lambda (p port) (display "<point>" port)))
(define base (make-record-type 'base '(a (immutable b)) #:extensible? #t))
(show (make-point 1) (struct-vtable-name point) (struct-layout (make-point 1))
      (record-type-mutable-fields (make-record-type 'child '(c) #:parent base))
      ((record-constructor base '(b)) 1) ((record-constructor base '(b)) 1 2)
      (eq? (make-record-type 'u '(a) #:uid 'u1) (make-record-type 'u '(a) #:uid 'u1))
      (make-record-type 'u '(b) #:uid 'u1))
