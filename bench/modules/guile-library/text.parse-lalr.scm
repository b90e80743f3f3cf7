(use-modules (text parse-lalr))
(include "../show.scm")

(define parse
  (lalr-parser (NUMBER OPEN CLOSE (left: + -) (left: * /))
               (e (e + e) : (+ $1 $3) (e - e) : (- $1 $3) (e * e) : (* $1 $3) (e / e) : (/ $1 $3)
                  (OPEN e CLOSE) : $2 (NUMBER) : $1)))
(define (run . tokens)
  (parse (lambda ()
           (if (null? tokens)
               '*eoi*
               (let ((token (car tokens)))
                 (set! tokens (cdr tokens))
                 (if (number? token) (cons 'NUMBER token) token))))
         (lambda message (throw 'bad-parse))))
(show (run 1 '+ 2 '* 3) (run 'OPEN 1 '- 2 'CLOSE '/ 4) (error-key (run 1 '+ '+))
      (output (print-states)))
