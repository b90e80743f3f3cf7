;;; What a transformer can ask about an identifier.

(define-module (system syntax)
  #:export (syntax-local-binding syntax-module syntax-session-id syntax-sourcev))

(define* (syntax-local-binding id #:key (resolve-syntax-parameters? #t))
  "Two values: the sort of binding that ID has, and something that stands for the binding."
  (let ((binding ($syntax-local-binding id resolve-syntax-parameters?)))
    (values (car binding) (cdr binding))))

(define (syntax-module id)
  "The name of the module in which ID was written, or #f if it has no context."
  (and ($identifier-context? id) (module-name ($identifier-module id))))

(define session-id
  (delay (number->string (random (expt 2 128) (random-state-from-platform)) 36)))

(define (syntax-session-id)
  "A string that no other run of a program has."
  (force session-id))

(define (syntax-sourcev syntax)
  "A vector of the file, line and column where SYNTAX was read, or #f."
  (let ((source (syntax-source syntax)))
    (and source
         (list->vector (map (lambda (key) (assq-ref source key)) '(filename line column))))))
