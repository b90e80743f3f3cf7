;;; Parsing the patterns of (ice-9 match).
;;;
;;; A parsed pattern is one of these lists, in which P and Q are parsed patterns too:
;;;
;;;   (variable ID)         binds ID, or if the pattern has bound it already, compares with it
;;;   (literal DATUM)       what is equal? to DATUM
;;;   (pair P Q)
;;;   (repeat P Q LEAST N)  a list of LEAST or more Ps, and then N elements that match Q together
;;;   (vector P ...)
;;;   (record TYPE P ...)
;;;   (and P ...)  (or P ...)  (not P)
;;;   (test PREDICATE)
;;;   (apply PROCEDURE P)   that for which the result of PROCEDURE matches P
;;;   (getter ID)  (setter ID)
;;;   (search P Q)          a tree with Q in it, where the lists on the way there begin with Ps

(define-module (sleight internal match-patterns)
  #:export (parse-pattern pattern-variables known-identifier?))

;; The least number of repetitions that FORM asks for, or #f if it is no ellipsis.
(define (repetitions form)
  (case ($keyword-name form)
    ((... ___) 0)
    ((..1) 1)
    (else #f)))

(define (malformed message pattern)
  (syntax-violation 'match message pattern))

(define (parse-pattern pattern)
  (syntax-case pattern ()
    ((head . tail)
     (or (parse-operator ($keyword-name #'head) #'tail)
         (parse-list pattern #'head #'tail)))
    (#(item ...)
     (if (or-map repetitions #'(item ...))
         `(and (test ,#'vector?)
               (apply ,#'vector->list ,(by-element (parse-elements #'(item ...)))))
         `(vector ,@(map parse-pattern #'(item ...)))))
    (_ (cond ((not (identifier? pattern)) `(literal ,pattern))
             ;; With no pattern before it to repeat, as in (a b . ...), an ellipsis is a wildcard.
             ((memq ($keyword-name pattern) '(_ ...)) '(and))
             (else `(variable ,pattern))))))

;; #f unless NAME is an operator and OPERANDS suit it. Otherwise it is a variable in a list.
(define (parse-operator name operands)
  (define (parse-all) (syntax-case operands () ((p ...) (map parse-pattern #'(p ...))) (_ #f)))
  (case name
    ((and or)
     (let ((patterns (parse-all)))
       (and patterns (cons (if (= (length patterns) 1) 'and name) patterns))))
    ((quote quasiquote not get! set!)
     (syntax-case operands ()
       ((operand)
        (case name
          ((quote) `(literal ,#'operand))
          ((quasiquote) (parse-pattern (unquasiquote #'operand)))
          ((not) `(not ,(parse-pattern #'operand)))
          (else (and (identifier? #'operand)
                     (list (if (eq? name 'get!) 'getter 'setter) #'operand)))))
       (_ #f)))
    ((? $ =)
     (syntax-case operands ()
       ((expression p ...)
        (let ((patterns (map parse-pattern #'(p ...))))
          (case name
            ((?) `(and (test ,#'expression) ,@patterns))
            (($) `(record ,#'expression ,@patterns))
            (else (and (= (length patterns) 1) `(apply ,#'expression ,@patterns))))))
       (_ #f)))
    (else #f)))

;; As parse-pattern, for a list whose first element is no operator.
(define (parse-elements items)
  (syntax-case items ()
    ((head . tail) (parse-list items #'head #'tail))))

;; In a vector, a repeated variable stands for each element, and never for the list of them.
(define (by-element pattern)
  (case (car pattern)
    ((pair) `(pair ,(cadr pattern) ,(by-element (caddr pattern))))
    ((repeat) `(repeat (and ,(cadr pattern)) ,@(cddr pattern)))
    (else pattern)))

(define (parse-list pattern head tail)
  (syntax-case tail ()
    ((dots . after)
     (repetitions #'dots)
     (syntax-case #'after ()
       ((item ...)
        (if (or-map repetitions #'(item ...))
            (malformed "a list pattern has more than one ellipsis" pattern)
            `(repeat ,(parse-pattern head) ,(parse-pattern #'after)
                     ,(repetitions #'dots) ,(length #'(item ...)))))
       (_ (malformed "a dotted tail follows an ellipsis" pattern))))
    ((stars target)
     (eq? ($keyword-name #'stars) '***)
     `(search ,(parse-pattern head) ,(parse-pattern #'target)))
    (_ `(pair ,(parse-pattern head) ,(parse-pattern tail)))))

;; The plain pattern that means the same as the quasiquoted TEMPLATE.
(define (unquasiquote template)
  (syntax-case template ()
    ((keyword pattern)
     (eq? ($keyword-name #'keyword) 'unquote)
     #'(and pattern))
    (((keyword pattern) . rest)
     (eq? ($keyword-name #'keyword) 'unquote-splicing)
     #`((and pattern) ___ . #,(unquasiquote #'rest)))
    ((head . tail) #`(#,(unquasiquote #'head) . #,(unquasiquote #'tail)))
    (#(item ...) #`#(#,@(map unquasiquote #'(item ...))))
    (() template)
    (_ #`(quote #,template))))

(define (known-identifier? id ids)
  (or-map (lambda (known) (bound-identifier=? id known)) ids))

;; The variables that a parsed PATTERN binds, but for those in KNOWN.
(define (pattern-variables pattern known)
  (define (add pattern found)
    (case (car pattern)
      ((variable getter setter)
       (let ((id (cadr pattern)))
         (if (or (known-identifier? id found) (known-identifier? id known))
             found
             (cons id found))))
      ((pair vector and or search) (fold add found (cdr pattern)))
      ((record apply) (fold add found (cddr pattern)))
      ((repeat) (add (caddr pattern) (add (cadr pattern) found)))
      (else found)))
  (reverse (add pattern '())))
