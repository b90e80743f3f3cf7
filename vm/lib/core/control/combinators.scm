;;; Procedures that make or combine others.

(define (identity value)
  "Returns VALUE."
  value)

(define (const . results)
  "A procedure that ignores its arguments and returns RESULTS."
  (lambda ignored (apply values results)))

(define (noop . arguments)
  "The first argument, or #f if there is none."
  (and (pair? arguments) (car arguments)))

(define (negate predicate)
  "A procedure that is true where PREDICATE is false."
  (case-lambda
    ((argument) (not (predicate argument)))
    (arguments (not (apply predicate arguments)))))

(define (compose outer . inner)
  "A procedure that calls the last procedure, and gives the results of each to the one before it."
  (if (null? inner)
      outer
      (let ((inner (apply compose inner)))
        (case-lambda
          ((argument) (call-with-values (lambda () (inner argument)) outer))
          (arguments (call-with-values (lambda () (apply inner arguments)) outer))))))

(define (and=> value procedure)
  "The result of PROCEDURE on VALUE, or #f if VALUE is."
  (and value (procedure value)))
