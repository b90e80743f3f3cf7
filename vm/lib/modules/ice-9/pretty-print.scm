;;; Printing code and data over several lines, or within one short one.

(define-module (ice-9 pretty-print)
  #:export (pretty-print truncated-print))

(define (abbreviation datum)
  "The prefix that DATUM can be written with, such as \"'\", or #f."
  (and (pair? datum)
       (pair? (cdr datum))
       (null? (cddr datum))
       (case (car datum)
         ((quote) "'")
         ((quasiquote) "`")
         ((unquote) ",")
         ((unquote-splicing) ",@")
         (else #f))))

(define (compound? datum)
  (or (pair? datum) (vector? datum)))

(define (atom->string atom display?)
  (object->string atom (if display? display write)))

(define (one-line datum room display?)
  "The text of DATUM as a list of strings, last first, or #f if it is longer than ROOM."
  (define pieces '())
  (define (add! text)
    (set! pieces (cons text pieces))
    (set! room (- room (string-length text)))
    (>= room 0))
  (define (add-items! items separator)
    (cond ((null? items) (add! ")"))
          ((pair? items)
           (and (add! separator) (add-datum! (car items)) (add-items! (cdr items) " ")))
          (else (and (add! " . ") (add-datum! items) (add! ")")))))
  (define (add-datum! datum)
    (cond ((abbreviation datum) => (lambda (prefix) (and (add! prefix) (add-datum! (cadr datum)))))
          ((pair? datum) (and (add! "(") (add-items! datum "")))
          ((vector? datum) (and (add! "#(") (add-items! (vector->list datum) "")))
          (else (add! (atom->string datum display?)))))
  (and (add-datum! datum) pieces))

(define (circular? datum)
  (define open (make-hash-table))
  (let visit ((datum datum))
    (and (compound? datum)
         (case (hashq-ref open datum)
           ((yes) #t)
           ((no) #f)
           (else
            (hashq-set! open datum 'yes)
            (or (if (pair? datum)
                    (or (visit (car datum)) (visit (cdr datum)))
                    (or-map visit (vector->list datum)))
                (begin (hashq-set! open datum 'no) #f)))))))

;; A call to a procedure with a longer name than this has its arguments below the name.
(define longest-hanging-name 5)

(define (headers form)
  "How the operands of FORM that stay on its first line are laid out, or #f if all hang there."
  (case (car form)
    ((lambda lambda* let* letrec define define* define-public define-syntax
      let-syntax letrec-syntax with-syntax syntax-rules)
     '(items))
    ((let) (if (and (pair? (cdr form)) (symbol? (cadr form))) '(name items) '(items)))
    ((if set! case) '(form))
    ((syntax-case) '(name items))
    ((do) '(items items))
    ((begin) '())
    ((cond and or) #f)
    (else (and (> (string-length (symbol->string (car form))) longest-hanging-name) '()))))

(define* (pretty-print datum #:optional given-port
                       #:key (port (or given-port (current-output-port)))
                       (width 79) (max-expr-width 50) display? (per-line-prefix ""))
  "Print DATUM and a newline on PORT, in lines of WIDTH columns that each begin with
PER-LINE-PREFIX. No list longer than MAX-EXPR-WIDTH stays on one line."
  (define margin (- width (string-length per-line-prefix)))
  (define column 0)

  (define (emit text)
    (display text port)
    (set! column (+ column (string-length text))))

  (define (move-to target)
    (when (< target column)
      (newline port)
      (display per-line-prefix port)
      (set! column 0))
    (emit (make-string (- target column) #\space)))

  ;; In all that follows, CLOSERS is how many parentheses will come straight after the datum.
  ;; A LAYOUT is `form' for a list that is code, or `items' for one such as the bindings of a `let'.
  (define (print datum layout closers)
    (cond ((not (compound? datum)) (emit (atom->string datum display?)))
          ((one-line datum (min (- margin column closers) (- max-expr-width 1)) display?)
           => (lambda (pieces) (for-each emit (reverse pieces))))
          ((vector? datum)
           (emit "#")
           (print-items (vector->list datum) closers))
          ((eq? layout 'items) (print-items datum closers))
          ((abbreviation datum)
           => (lambda (prefix)
                (emit prefix)
                (print (cadr datum) 'form closers)))
          ((symbol? (car datum)) (print-form datum closers))
          (else (print-items datum closers))))

  (define (print-first items indent layout closers)
    (move-to indent)
    (print (car items) layout (if (null? (cdr items)) (+ closers 1) 0)))

  (define (print-rest items indent layout closers)
    (cond ((null? items) (emit ")"))
          ((pair? items)
           (print-first items indent layout closers)
           (print-rest (cdr items) indent layout closers))
          (else
           (move-to indent)
           (emit ".")
           (move-to indent)
           (print items layout (+ closers 1))
           (emit ")"))))

  (define (print-items items closers)
    (emit "(")
    (print-rest items column 'form closers))

  (define (print-form form closers)
    (define body-indent (+ column 2))
    (define layout (if (memq (car form) '(cond case)) 'items 'form))
    (emit "(")
    (print (car form) 'form 0)
    (let next ((operands (cdr form)) (headers (headers form)) (indent (+ column 1)))
      (cond ((not headers) (print-rest operands indent layout closers))
            ((or (null? headers) (not (pair? operands)))
             (print-rest operands body-indent layout closers))
            ((eq? (car headers) 'name)
             (emit " ")
             (for-each emit (reverse (one-line (car operands) +inf.0 display?)))
             (next (cdr operands) (cdr headers) (+ column 1)))
            (else
             (print-first operands indent (car headers) closers)
             (next (cdr operands) (cdr headers) indent)))))

  (display per-line-prefix port)
  (if (circular? datum)
      (emit (atom->string datum display?))
      (print datum 'form 0))
  (newline port))

(define* (truncated-print datum #:optional given-port
                          #:key (port (or given-port (current-output-port)))
                          (width 79) display? breadth-first?)
  "Print DATUM on PORT in at most WIDTH characters, with an ellipsis or # for what does not fit.
BREADTH-FIRST? shares the room among the items of a list, rather than favouring the first."
  (define ellipsis (if (string-prefix? "UTF" (port-encoding port)) "…" "..."))
  (define ellipsis-width (string-length ellipsis))

  (define (share items room)
    (if breadth-first?
        (let count ((items items) (n 0))
          (if (and (pair? items) (< n room))
              (count (cdr items) (+ n 1))
              (max 1 (- (quotient room n) 1))))
        (- room 1 ellipsis-width)))

  ;; The text of ITEMS, without their parentheses.
  (define (items->string items room)
    (cond ((null? items) "")
          ((not (pair? items))
           (if (< room 3) ellipsis (string-append ". " (abridge items (- room 2)))))
          ((null? (cdr items)) (abridge (car items) room))
          ((< room (+ 2 ellipsis-width)) ellipsis)
          (else
           (let ((first (abridge (car items) (share items room))))
             (string-append first " "
                            (items->string (cdr items) (- room 1 (string-length first))))))))

  (define (enclose opener items room)
    (let ((room (- room (string-length opener) 1)))
      (if (< room ellipsis-width)
          "#"
          (string-append opener (items->string items room) ")"))))

  (define (abridge-atom atom room)
    (let* ((text (atom->string atom display?))
           (closer (cond ((and (string? atom) (not display?)) "\"")
                         ((string-prefix? "#<" text) ">")
                         (else #f)))
           (kept (- room ellipsis-width 1)))
      (cond ((<= (string-length text) room) text)
            ((and closer (> kept 1)) (string-append (substring text 0 kept) ellipsis closer))
            (else "#"))))

  (define (abridge datum room)
    (cond ((pair? datum) (enclose "(" datum room))
          ((vector? datum) (enclose "#(" (vector->list datum) room))
          (else (abridge-atom datum room))))

  (unless (positive? width)
    (error "truncated-print: the width must be positive:" width))
  (display (abridge datum width) port))
