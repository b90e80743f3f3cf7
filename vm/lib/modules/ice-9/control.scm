;;; Delimited control operators.

(define-module (ice-9 control)
  #:re-export (call-with-prompt abort-to-prompt default-prompt-tag make-prompt-tag
               (call/ec . call-with-escape-continuation))
  #:export (% abort shift reset shift* reset* let-escape-continuation let/ec))

(define (abort . arguments)
  (apply abort-to-prompt (default-prompt-tag) arguments))

(define-syntax %
  (syntax-rules ()
    ((_ expression) (% expression default-handler))
    ((_ expression handler) (% (default-prompt-tag) expression handler))
    ((_ tag expression handler) (call-with-prompt tag (lambda () expression) handler))))

(define-syntax-rule (reset body more ...)
  (reset* (lambda () body more ...)))

(define-syntax-rule (shift continuation body more ...)
  (shift* (lambda (continuation) body more ...)))

(define-syntax-rule (let-escape-continuation escape body more ...)
  ($let/ec escape body more ...))

(define-syntax-rule (let/ec escape body more ...)
  (let-escape-continuation escape body more ...))

(define (default-handler continuation procedure)
  (% (procedure continuation)))

(define (reset* thunk)
  (% (thunk) (lambda (continuation procedure) (procedure continuation))))

(define (shift* receiver)
  (abort (lambda (continuation)
           (reset (receiver (lambda results (reset (apply continuation results))))))))
