(use-modules (sxml transform))
(include "../show.scm")

(define rules
  `((b . ,(lambda (tag . body) `("**" ,body "**")))
    (note *macro* . ,(lambda (tag . body) `(b "note: " ,@body)))
    (raw *preorder* . ,(lambda (tag . body) (length body)))
    (*text* . ,(lambda (tag text) text))
    (*default* . ,(lambda (tag . body) body))))
(define result (pre-post-order '(p "a " (note "b") (raw (b "c") "d")) rules))
(show result (output (SRV:send-reply result)))
