;;; The operators of a pattern are known by binding.
(include "../check.scm")
(use-modules (ice-9 match) ((guile) #:select (and not quote _) #:prefix core:))

(check "prefixed"
       (match '(1 2) ((core:and all (core:_ core:_) (core:not (core:quote x))) all)))
(check "a local and" (let ((and 0)) (match '(1 2) ((and b) (list and b)))))
(check "a local ?" (let ((? 0)) (match '(1 2) ((? b) (list ? b)))))
(check "a local =>" (let ((=> list)) (match 1 (a (=> a) a))))
