;;; SRFI 26: procedures made from calls with gaps in them.

(define-module (srfi srfi-26)
  #:export (cut cute))

;; Goes through the slots, gathering the bindings to make at once, the parameters and the call.
(define-syntax specialise
  (syntax-rules (<> <...>)
    ((_ eager? bindings (parameter ...) (item ...))
     (let bindings (lambda (parameter ...) (item ...))))
    ((_ eager? bindings (parameter ...) (item ...) <...>)
     (let bindings (lambda (parameter ... . rest) (apply item ... rest))))
    ((_ eager? bindings (parameter ...) (item ...) <> slot ...)
     (specialise eager? bindings (parameter ... gap) (item ... gap) slot ...))
    ((_ #t (binding ...) parameters (item ...) expression slot ...)
     (specialise #t (binding ... (value expression)) parameters (item ... value) slot ...))
    ((_ #f bindings parameters (item ...) expression slot ...)
     (specialise #f bindings parameters (item ... expression) slot ...))))

(define-syntax-rule (cut operator slot ...)
  "A procedure that makes the call, with an argument for each <> and any number for a last <...>."
  (specialise #f () () () operator slot ...))

(define-syntax-rule (cute operator slot ...)
  "As cut, but the other slots are evaluated once, when the procedure is made."
  (specialise #t () () () operator slot ...))
