;;; Guile lacks most of this, so the report alone says what is right.

(import (scheme base) (scheme read) (scheme write))
(include "show.scm")

(define (parsed text) (read (open-input-string text)))
(define (written write-to datum)
  (let ((port (open-output-string))) (write-to datum port) (get-output-string port)))
(define ring (parsed "#0=(a b . #0#)"))
(define twins (parsed "(#1=(x) #1#)"))

(show (eq? ring (cddr ring)) (eq? (car twins) (cadr twins))
      (written write ring) (written write twins) (written write-shared twins)
      (written write-simple twins) (equal? ring (parsed "#0=(a b a b . #0#)")) (parsed "#2#"))
