;;; Pattern matching.
;;;
;;; A pattern becomes nested tests. The code for what follows success appears once. Failure is a
;;; tail call of a local procedure, which the compiler makes a jump.

(define-module (ice-9 match)
  #:use-module (sleight internal match-patterns)
  #:export (match match-lambda match-lambda* match-let match-let* match-letrec))

;;; In what follows, VALUE is an identifier for what is being matched, and BOUND lists the variables
;;; that the pattern has bound so far. SUCCEED makes the code that goes on from there, given a
;;; longer such list. FAIL is the code that gives up. PLACE is #f, or the expressions
;;; (GET SETTER ARGUMENT ...) for where the value came from.
;;;
;;; A variable that is in BOUND compares instead of binding. Under an ellipsis it compares with each
;;; element, except that `x ...' in a list compares with all of them as a list. What an ellipsis
;;; gathers from a compound pattern joins BOUND only if more elements follow. That is Guile's rule,
;;; and programs count on it when they use a name again, as in (((key . _) ...) ((key . _) ...)).

(define (temporary)
  (car (generate-temporaries '(t))))

(define (generate pattern value place bound succeed fail)
  (define (provided test)
    #`(if #,test #,(succeed bound) #,fail))
  (define (bind id expression)
    #`(let ((#,id #,expression)) #,(succeed (cons id bound))))
  (define (the-place)
    (or place (syntax-violation 'match "get! and set! need a part of something" (cadr pattern))))
  (let ((operands (cdr pattern)))
    (case (car pattern)
      ((variable)
       (if (known-identifier? (car operands) bound)
           (provided #`(equal? #,value #,(car operands)))
           (bind (car operands) value)))
      ((literal) (provided #`(equal? #,value '#,(car operands))))
      ((test) (provided #`(#,(car operands) #,value)))
      ((getter) (bind (car operands) #`(lambda () #,(car (the-place)))))
      ((setter) (bind (car operands) #`(lambda (new) (#,@(cdr (the-place)) new))))
      ((pair)
       #`(if (pair? #,value)
             #,(generate-parts operands (pair-places value) bound succeed fail)
             #,fail))
      ((vector)
       (let ((place-at (lambda (i) (list #`(vector-ref #,value #,i) #'vector-set! value i))))
         #`(if (and (vector? #,value) (eq? (vector-length #,value) #,(length operands)))
               #,(generate-indexed operands place-at bound succeed fail)
               #,fail)))
      ((record)
       (let* ((type (car operands))
              (place-at (lambda (i)
                          (list #`($record-ref #,type #,i #,value) #'$record-set! type i value))))
         #`(if ($record? #,type #,value)
               #,(generate-indexed (cdr operands) place-at bound succeed fail)
               #,fail)))
      ((apply)
       (let ((result (temporary)))
         #`(let ((#,result (#,(car operands) #,value)))
             #,(generate (cadr operands) result place bound succeed fail))))
      ((and)
       (let next ((patterns operands) (bound bound))
         (if (null? patterns)
             (succeed bound)
             (generate (car patterns) value place bound
                       (lambda (bound) (next (cdr patterns) bound))
                       fail))))
      ((or) (generate-or pattern value place bound succeed fail))
      ((not)
       (let ((proceed (temporary)))
         #`(let ((#,proceed (lambda () #,(succeed bound))))
             #,(generate (car operands) value place bound (lambda (bound) fail) #`(#,proceed)))))
      ((repeat) (apply generate-repeat value bound succeed fail operands))
      ((search) (apply generate-search value bound succeed fail operands)))))

(define (pair-places pair)
  (list (list #`(car #,pair) #'set-car! pair)
        (list #`(cdr #,pair) #'set-cdr! pair)))

(define (generate-indexed patterns place-at bound succeed fail)
  (generate-parts patterns (map place-at (iota (length patterns))) bound succeed fail))

;; Matches each of PATTERNS with what is in its place.
(define (generate-parts patterns places bound succeed fail)
  (define (continue bound)
    (generate-parts (cdr patterns) (cdr places) bound succeed fail))
  (cond ((null? patterns) (succeed bound))
        ((equal? (car patterns) '(and)) (continue bound))
        ;; These look at the value once, so it needs no name.
        ((memq (caar patterns) '(variable literal))
         (generate (car patterns) (caar places) #f bound continue fail))
        (else (let ((part (temporary)))
                #`(let ((#,part #,(caar places)))
                    #,(generate (car patterns) part (car places) bound continue fail))))))

;; Code that tries (GENERATOR item fail) for each of ITEMS in turn, and in the end does FAIL.
(define (in-turn generator items fail)
  (cond ((null? items) fail)
        ((null? (cdr items)) (generator (car items) fail))
        (else (let ((next (temporary)))
                #`(let ((#,next (lambda () #,(in-turn generator (cdr items) fail))))
                    #,(generator (car items) #`(#,next)))))))

(define (generate-or pattern value place bound succeed fail)
  (let ((variables (pattern-variables pattern bound))
        (join (temporary)))
    (define (try choice fail)
      (define (jump bound-here)
        (let ((own (if (null? variables) '() (pattern-variables choice bound))))
          #`(#,join #,@(map (lambda (id) (and (known-identifier? id own) id)) variables))))
      (generate choice value place bound jump fail))
    #`(let ((#,join (lambda #,variables #,(succeed (append variables bound)))))
        #,(in-turn try (cdr pattern) fail))))

;; Each variable of a repeated pattern has a list in which its values are gathered, last first.
(define (gather variables lists)
  (map (lambda (id list) #`(cons #,id #,list)) variables lists))

(define (bind-gathered variables lists body)
  #`(let #,(map (lambda (id list) #`(#,id (reverse #,list))) variables lists) #,body))

(define (generate-repeat value bound succeed fail item after least after-length)
  ;; The code that BODY makes from an identifier for the number of repetitions, if there are enough.
  (define (counting body)
    (let ((count (temporary)))
      #`(let ((#,count (if (list? #,value) (- (length #,value) #,after-length) -1)))
          (if (< #,count #,least) #,fail #,(body count)))))
  (define (generate-after rest bound)
    (generate after rest #f bound succeed fail))
  (define (as-one-list count)
    (with-syntax (((items rest) (generate-temporaries '(items rest))))
      #`(let ((items (list-head #,value #,count)) (rest (list-tail #,value #,count)))
          #,(generate item #'items #f bound (lambda (bound) (generate-after #'rest bound)) fail))))
  (define (one-by-one total)
    (let* ((variables (pattern-variables item bound))
           (lists (generate-temporaries variables)))
      (with-syntax (((loop rest count element) (generate-temporaries '(loop rest count element))))
        (define (again bound)
          #`(loop (cdr rest) (- count 1) #,@(gather variables lists)))
        #`(let loop ((rest #,value) (count #,total) #,@(map (lambda (l) #`(#,l '())) lists))
            (if (eq? count 0)
                #,(bind-gathered variables lists
                                 (if (= after-length 0)
                                     (succeed bound)
                                     (generate-after #'rest (append variables bound))))
                (let ((element (car rest)))
                  #,(generate item #'element (car (pair-places #'rest)) bound again fail)))))))
  (cond ((not (or (equal? item '(and)) (eq? (car item) 'variable))) (counting one-by-one))
        ((> after-length 0) (counting (if (equal? item '(and)) one-by-one as-one-list)))
        (else #`(if #,(if (= least 0) #`(list? #,value) #`(and (pair? #,value) (list? #,value)))
                    #,(generate item value #f bound succeed fail)
                    #,fail))))

;; Depth first. RETRY is a procedure that goes on to the next place to look.
(define (generate-search value bound succeed fail step target)
  (let* ((variables (pattern-variables step bound))
         (lists (generate-temporaries variables)))
    (with-syntax (((visit tree retry descend head siblings rest)
                   (generate-temporaries '(visit tree retry descend head siblings rest))))
      (define (arrive bound)
        (bind-gathered variables lists (succeed bound)))
      (define (visit-children bound)
        #`(let siblings ((rest (cdr tree)))
            (if (pair? rest)
                (visit (car rest) (lambda () (siblings (cdr rest))) #,@(gather variables lists))
                (retry))))
      #`(let visit ((tree #,value) (retry (lambda () #,fail))
                    #,@(map (lambda (list) #`(#,list '())) lists))
          (let ((descend (lambda ()
                           (if (pair? tree)
                               (let ((head (car tree)))
                                 #,(generate step #'head #f bound visit-children #'(retry)))
                               (retry)))))
            #,(generate target #'tree #f bound arrive #'(descend)))))))

;;; Clauses. A parsed clause is a pair of its pattern and its body.

(define (parse-clause clause)
  (syntax-case clause ()
    ((pattern first . rest) (cons (parse-pattern #'pattern) #'(first . rest)))
    (_ (syntax-violation 'match "a clause needs a pattern and a body" clause))))

(define (generate-body body fail)
  (syntax-case body ()
    (((arrow escape) . rest)
     (eq? ($keyword-name #'arrow) '=>)
     #`(let ((escape (lambda () #,fail))) . rest))
    (_ #`(let () . #,body))))

(define (wants-pair? clause)
  (eq? (caar clause) 'pair))

;; CLAUSES in runs, each of which is one clause or several that want a pair.
(define (group-clauses clauses)
  (fold-right (lambda (clause groups)
                 (if (and (wants-pair? clause) (pair? groups) (wants-pair? (caar groups)))
                     (cons (cons clause (car groups)) (cdr groups))
                     (cons (list clause) groups)))
               '()
               clauses))

;; The clauses of a run share the test for a pair, and the fetching of its car.
(define (generate-group clauses value place fail)
  (define (body-of clause fail)
    (lambda (bound) (generate-body (cdr clause) fail)))
  (if (null? (cdr clauses))
      (generate (caar clauses) value place '() (body-of (car clauses) fail) fail)
      (let ((head (temporary))
            (places (pair-places value)))
        (define (try clause fail)
          (define (match-tail bound)
            (generate-parts (cddar clause) (cdr places) bound (body-of clause fail) fail))
          (generate (cadar clause) head (car places) '() match-tail fail))
        #`(if (pair? #,value)
              (let ((#,head (car #,value))) #,(in-turn try clauses fail))
              #,fail))))

(define (no-match value)
  (throw 'match-error "match" "no matching pattern" value))

(define-syntax match
  (lambda (form)
    "Evaluates the body of the first clause whose pattern the value of the expression matches."
    (syntax-case form ()
      ((_ expression first other ...)
       (let ((value (temporary))
             (place (list #'expression #'set! #'expression)))
         #`(let ((#,value expression))
             #,(in-turn (lambda (clauses fail) (generate-group clauses value place fail))
                        (group-clauses (map parse-clause #'(first other ...)))
                        #`(no-match #,value))))))))

(define-syntax-rule (match-lambda clause ...)
  "A procedure that matches its one argument."
  (lambda (argument) (match argument clause ...)))

(define-syntax-rule (match-lambda* clause ...)
  "A procedure that matches the list of its arguments."
  (lambda arguments (match arguments clause ...)))

(define-syntax match-let*
  (syntax-rules ()
    "As let*, with patterns in place of variables."
    ((_ () body ...) (let () body ...))
    ((_ ((pattern expression) binding ...) body ...)
     (match expression (pattern (match-let* (binding ...) body ...))))))

(define-syntax match-let
  (lambda (form)
    "As let, with patterns in place of variables."
    (syntax-case form ()
      ((_ ((pattern expression) ...) body ...)
       (with-syntax (((value ...) (generate-temporaries #'(pattern ...))))
         #'(let ((value expression) ...) (match-let* ((pattern value) ...) body ...))))
      ((_ name ((pattern expression) ...) body ...)
       (with-syntax (((value ...) (generate-temporaries #'(pattern ...))))
         #'(let name ((value expression) ...) (match-let* ((pattern value) ...) body ...)))))))

(define-syntax match-letrec
  (lambda (form)
    "As letrec, with patterns in place of variables."
    (syntax-case form ()
      ((_ ((pattern expression) ...) body ...)
       (with-syntax (((variable ...) (pattern-variables (parse-pattern #'(and pattern ...)) '())))
         #'(let ()
             (define-values (variable ...)
               (match-let ((pattern expression) ...) (values variable ...)))
             (let () body ...)))))))
