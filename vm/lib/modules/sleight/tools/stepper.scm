;;; Showing expansion one macro use at a time, for --trace-macros and ,step.
;;;
;;; What the user wrote is printed as it is. A name that a step introduced has that step's number
;;; raised after it, and one that has no such step has a ring.

(define-module (sleight tools stepper)
  #:use-module (sleight tools layout)
  #:use-module (sleight tools observe)
  #:export (make-step-printer))

;; No more of a form is shown. It may be circular.
(define most-parts 2000)

(define (raised number)
  (string-map (lambda (digit) (string-ref "⁰¹²³⁴⁵⁶⁷⁸⁹" (- (char->integer digit) 48)))
              (number->string number)))

;; The syntax FORM as data, with what (CONVERT identifier symbol) gives for each identifier.
(define (expose form convert)
  (define room most-parts)
  (define (walk form)
    (let ((datum ($peel form)))
      (set! room (- room 1))
      (cond ((and (negative? room) (not (null? datum))) (make-word "…" 'aside #f))
            ((pair? datum)
             (let ((head (walk (car datum))))
               (cons head (walk (cdr datum)))))
            ((vector? datum)
             (let ((items (walk (vector->list datum))))
               (list->vector (if (list? items) items (append (drop-tail items) '(…))))))
            ((or (symbol? datum) (identifier? datum)) (convert datum (syntax->datum datum)))
            (else datum))))
  (define (drop-tail items)
    (if (pair? items) (cons (car items) (drop-tail (cdr items))) '()))
  (walk form))

(define (place-of origin)
  (and=> ($locate origin) $place->string))

(define (heading step)
  (let* ((pattern (step-pattern step))
         (defined (and pattern ($locate ($span-of pattern)))))
    (string-append
     (if pattern
         (format #f "clause~@[ ~a,~] ~a" (and=> (step-clause step) 1+) ($abridged pattern))
         (if ($unhygienic-macro? (step-macro step)) "unhygienic" "procedural"))
     (if defined (simple-format #f " at ~A:~A" (car defined) (cadr defined)) ""))))

(define* (make-step-printer port all? #:optional (before-next noop))
  "A procedure that prints the step it is given, unless that is of a built-in macro and ALL? is
false. It calls BEFORE-NEXT between two that it prints, and returns whether it printed."
  (define numbers (make-weak-key-hash-table))
  (define count 0)

  (define (annotate identifier symbol)
    (let* ((use ($introducer identifier))
           (number (and use (hashq-ref numbers use))))
      (if use
          (make-word (string-append (object->string symbol) (if number (raised number) "°"))
                     (if (eqv? number count) 'introduced 'earlier)
                     symbol)
          symbol)))

  ;; Such a macro leaves no marks, so whatever name its input lacks must be its own.
  (define (unhygienic-output step)
    (let ((given (make-hash-table)))
      (expose (cdr ($peel (step-input step))) (lambda (_ symbol) (hashq-set! given symbol #t)))
      (expose (step-output step)
              (lambda (_ symbol)
                (if (hashq-ref given symbol)
                    symbol
                    (make-word (string-append (object->string symbol) "°") 'introduced symbol))))))

  (define (print step)
    (let ((use (step-use step)))
      (unless (zero? count)
        (before-next))
      (set! count (+ count 1))
      (hashq-set! numbers use count)
      (simple-format port "~A~A\n  ~A\n    "
                     ($paint port 'heading
                             (simple-format #f "Step ~A: ~A" count ($macro-use-name use)))
                     (if (place-of use) (string-append ", from " (place-of use)) "")
                     ($paint port 'aside (heading step)))
      (print-code (expose (step-input step) annotate) port 4)
      (display "  → " port)
      (print-code (if (and ($unhygienic-macro? (step-macro step)) (pair? ($peel (step-input step))))
                      (unhygienic-output step)
                      (expose (step-output step) annotate))
                  port 4)
      (newline port)))

  (lambda (step)
    (and (or all? (not ($built-in-macro? (step-macro step))))
         (begin (print step) #t))))

(define (main argument)
  (watch-expansion! (make-step-printer (current-error-port) (equal? argument "all"))))
