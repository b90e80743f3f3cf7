(use-modules (srfi srfi-88))
(include "../show.scm")

(show (keyword? name:) (keyword->string name:) (string->keyword "a b") '(a: b))
