;;; pmatch, and SRFI 2, 8, 26 and 31.
(include "../check.scm")
(use-modules (system base pmatch) (srfi srfi-2) (srfi srfi-8) (srfi srfi-26) (srfi srfi-31))

(check-each "pmatch"
  (map (lambda (form)
         (pmatch form
           (() 'empty)
           ((add ,a ,b) (guard (number? a)) (+ a b))
           (('quoted _ . ,rest) rest)
           (5 'five)
           (else 'other)))
       '(() (add 1 2) (add x 2) (quoted 1 2 3) 5))
  (pmatch 1 (2 3)))

(check-each "and-let*"
  (list (and-let* ()) (and-let* ((x 1))) (and-let* ((x 1) x ((+ x 1)))) (and-let* () 1 2))
  (list (and-let* ((x #f) (y (car x))) y) (and-let* ((x 1) ((odd? x)) (y (+ x 1))) (list x y))))

(check "receive" (receive (a . rest) (values 1 2 3) (list a rest)))

(check-each "cut"
  (list ((cut list 1 <> 3 <>) 2 4) ((cut list 1 <...>) 2 3) ((cut <> 1) -) ((cut list)))
  (trail (lambda (note)
           (let ((late (cut list (note 'cut) <>)) (early (cute list (note 'cute) <>)))
             (note (list (late 1) (early 2)))))))

(check-each "rec"
  ((rec (factorial n) (if (zero? n) 1 (* n (factorial (- n 1))))) 5)
  (car (rec ones (cons 1 (lambda () ones)))))
