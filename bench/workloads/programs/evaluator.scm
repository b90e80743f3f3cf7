;; A meta-circular evaluator, which runs some programs, and then runs a smaller evaluator that runs
;; another.
(import (scheme base) (scheme cxr) (scheme write))

;;; Environments are chains of frames.

(define-record-type environment
  (make-environment bindings parent)
  environment?
  (bindings environment-bindings set-environment-bindings!)
  (parent environment-parent))

(define (binding-of name env)
  (cond ((not env) (error "unbound variable" name))
        ((assq name (environment-bindings env)))
        (else (binding-of name (environment-parent env)))))

(define (define-variable! name value env)
  (set-environment-bindings! env (cons (cons name value) (environment-bindings env))))

(define (bind parameters values)
  (cond ((symbol? parameters) (list (cons parameters values)))
        ((and (null? parameters) (null? values)) '())
        ((or (null? parameters) (null? values)) (error "wrong number of arguments"))
        (else (cons (cons (car parameters) (car values)) (bind (cdr parameters) (cdr values))))))

;;; Derived forms are rewritten each time they are met.

(define (expand-let form)
  (if (symbol? (cadr form))
      (let ((name (cadr form)) (bindings (caddr form)))
        `((letrec ((,name (lambda ,(map car bindings) ,@(cdddr form)))) ,name)
          ,@(map cadr bindings)))
      `((lambda ,(map car (cadr form)) ,@(cddr form)) ,@(map cadr (cadr form)))))

(define (expand-let* form)
  (let ((bindings (cadr form)))
    (if (null? bindings)
        `(let () ,@(cddr form))
        `(let (,(car bindings)) (let* ,(cdr bindings) ,@(cddr form))))))

(define (expand-letrec form)
  `((lambda () ,@(map (lambda (binding) (cons 'define binding)) (cadr form)) ,@(cddr form))))

(define (expand-delay form)
  `(make-promise (lambda () ,(cadr form))))

(define derived-forms
  `((let . ,expand-let) (let* . ,expand-let*) (letrec . ,expand-letrec) (delay . ,expand-delay)))

;;; Evaluation.

(define-record-type closure
  (make-closure parameters body env)
  closure?
  (parameters closure-parameters)
  (body closure-body)
  (env closure-env))

(define (evaluate form env)
  (cond ((symbol? form) (cdr (binding-of form env)))
        ((not (pair? form)) form)
        (else
         (case (car form)
           ((quote) (cadr form))
           ((if) (cond ((evaluate (cadr form) env) (evaluate (caddr form) env))
                       ((pair? (cdddr form)) (evaluate (cadddr form) env))
                       (else #f)))
           ((lambda) (make-closure (cadr form) (cddr form) env))
           ((define) (evaluate-definition (cadr form) (cddr form) env))
           ((set!) (set-cdr! (binding-of (cadr form) env) (evaluate (caddr form) env)))
           ((begin) (evaluate-sequence (cdr form) env))
           ((cond) (evaluate-clauses (cdr form) env))
           ((and) (evaluate-until not #t (cdr form) env))
           ((or) (evaluate-until values #f (cdr form) env))
           (else
            (cond ((assq (car form) derived-forms)
                   => (lambda (entry) (evaluate ((cdr entry) form) env)))
                  (else (invoke (evaluate (car form) env)
                                (map (lambda (operand) (evaluate operand env)) (cdr form))))))))))

(define (evaluate-definition target rest env)
  (if (pair? target)
      (define-variable! (car target) (make-closure (cdr target) rest env) env)
      (define-variable! target (evaluate (car rest) env) env)))

(define (evaluate-sequence forms env)
  (cond ((null? (cdr forms)) (evaluate (car forms) env))
        (else (evaluate (car forms) env)
              (evaluate-sequence (cdr forms) env))))

(define (evaluate-clauses clauses env)
  (cond ((null? clauses) #f)
        ((or (eq? (caar clauses) 'else) (evaluate (caar clauses) env))
         (evaluate-sequence (cdar clauses) env))
        (else (evaluate-clauses (cdr clauses) env))))

(define (evaluate-until decisive? default forms env)
  (cond ((null? forms) default)
        ((null? (cdr forms)) (evaluate (car forms) env))
        (else (let ((value (evaluate (car forms) env)))
                (if (decisive? value) value (evaluate-until decisive? default (cdr forms) env))))))

(define (invoke procedure arguments)
  (cond ((closure? procedure)
         (evaluate-sequence (closure-body procedure)
                            (make-environment (bind (closure-parameters procedure) arguments)
                                              (closure-env procedure))))
        ((procedure? procedure) (apply procedure arguments))
        (else (error "not a procedure" procedure))))

(define-syntax primitives
  (syntax-rules ()
    ((_ name ...) (list (cons 'name name) ...))))

(define global
  (make-environment
   (append (primitives + - * = < > remainder abs cons car cdr cadr caddr cadddr list null? pair?
                       symbol? eq? not assq length append)
           `((apply . ,invoke)
             (call/cc . ,(lambda (receiver) (call/cc (lambda (k) (invoke receiver (list k))))))))
   #f))

;;; Programs.

(define prelude
  '((define (map f items)
      (if (null? items) '() (cons (f (car items)) (map f (cdr items)))))
    (define (filter keep? items)
      (cond ((null? items) '())
            ((keep? (car items)) (cons (car items) (filter keep? (cdr items))))
            (else (filter keep? (cdr items)))))
    (define (range low high)
      (if (< low high) (cons low (range (+ low 1) high)) '()))
    (define (make-promise thunk)
      (let ((ready #f) (value #f))
        (lambda ()
          (if (not ready) (begin (set! value (thunk)) (set! ready #t)))
          value)))))

(define queens
  '((define (safe? row placed)
      (let check ((rest placed) (distance 1))
        (or (null? rest)
            (and (not (= (car rest) row))
                 (not (= (abs (- (car rest) row)) distance))
                 (check (cdr rest) (+ distance 1))))))
    (define (count n placed)
      (if (= (length placed) n)
          1
          (apply + (map (lambda (row) (count n (cons row placed)))
                        (filter (lambda (row) (safe? row placed)) (range 0 n))))))
    (count 7 '())))

(define primes
  '((define (from n) (cons n (delay (from (+ n 1)))))
    (define (rest stream) ((cdr stream)))
    (define (without p stream)
      (if (= (remainder (car stream) p) 0)
          (without p (rest stream))
          (cons (car stream) (delay (without p (rest stream))))))
    (define (sieve stream)
      (cons (car stream) (delay (sieve (without (car stream) (rest stream))))))
    (let walk ((stream (sieve (from 2))) (n 250))
      (if (= n 0) (car stream) (walk (rest stream) (- n 1))))))

(define search
  '((define (first-where test items)
      (call/cc (lambda (return) (map (lambda (x) (if (test x) (return x))) items) #f)))
    (define (smallest-factor n)
      (let* ((candidates (range 2 30))
             (found (first-where (lambda (d) (= (remainder n d) 0)) candidates)))
        (or found 0)))
    (apply + (map smallest-factor (range 2 2000)))))

(define tower
  '((define (extend names values env)
      (if (null? names)
          env
          (cons (cons (car names) (car values)) (extend (cdr names) (cdr values) env))))
    (define (run e env)
      (cond ((symbol? e) (cdr (assq e env)))
            ((not (pair? e)) e)
            ((eq? (car e) 'if) (run (if (run (cadr e) env) (caddr e) (cadddr e)) env))
            ((eq? (car e) 'lambda) (lambda values (run (caddr e) (extend (cadr e) values env))))
            (else (apply (run (car e) env) (map (lambda (x) (run x env)) (cdr e))))))
    (run '((lambda (f) (f f 16))
           (lambda (f n) (if (< n 2) n (+ (f f (- n 1)) (f f (- n 2))))))
         (extend '(+ - <) (list + - <) '()))))

(evaluate-sequence prelude global)
(for-each (lambda (program)
            (write (evaluate-sequence program (make-environment '() global)))
            (newline))
          (list queens primes search tower))
