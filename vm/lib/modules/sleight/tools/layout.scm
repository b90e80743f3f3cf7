;;; Printing code as a Scheme programmer would indent it.

(define-module (sleight tools layout)
  #:use-module (srfi srfi-9)
  #:export (print-code make-word))

;; An atom that is printed as TEXT, in the colour for ROLE unless that is #f. It is laid out as the
;; symbol KEYWORD would be.
(define-record-type <word>
  (make-word text role keyword)
  word?
  (text word-text)
  (role word-role)
  (keyword word-keyword))

(define margin 90)
(define longest-unbroken 64)
(define longest-hanging-operator 24)
;; Deeper code is indented no further, or the output would grow with the square of its depth.
(define deepest-indent 64)

(define (compound? datum)
  (or (pair? datum) (vector? datum)))

(define (atom-text atom)
  (if (word? atom) (word-text atom) (object->string atom)))

(define (keyword-of form)
  (if (word? (car form)) (word-keyword (car form)) (car form)))

(define (abbreviation datum)
  (and (pair? datum)
       (pair? (cdr datum))
       (null? (cddr datum))
       (not (and (symbol? (cadr datum)) (string-prefix? "@" (symbol->string (cadr datum)))))
       (assq-ref '((quote . "'") (quasiquote . "`") (unquote . ",") (unquote-splicing . ",@")
                   (syntax . "#'") (quasisyntax . "#`") (unsyntax . "#,")
                   (unsyntax-splicing . "#,@"))
                 (keyword-of datum))))

;; How many operands of FORM stay on its first line, or #f if it is no form with a body.
(define (header-length form)
  (case (keyword-of form)
    ((begin case-lambda case-lambda* match-lambda) 0)
    ((let) (if (and (pair? (cdr form)) (not (list? (cadr form)))) 2 1))
    ((do syntax-case defmacro) 2)
    ((lambda lambda* λ let* letrec letrec* let-values let*-values let-syntax letrec-syntax
      with-syntax parameterize with-fluids when unless case match guard catch eval-when
      syntax-rules syntax-parameterize library define define* define-public define-values
      define-syntax define-syntax-rule define-macro define-module define-library
      define-record-type)
     1)
    (else #f)))

(define (has-formals? form)
  (memq (keyword-of form) '(lambda lambda* define define*)))

(define (only-atoms? form)
  (and (list? form) (not (or-map compound? form))))

;; Whether FORM is easier to read over several lines, however short it is.
(define (wants-lines? form)
  (and (list? form)
       (> (length form) 2)
       (case (keyword-of form)
         ((define define*) (pair? (cadr form)))
         ((cond case-lambda syntax-rules) #t)
         ((let let* lambda) (> (length form) 3))
         (else #f))))

;; What is left of ROOM once DATUM is on one line, or #f if it does not fit.
(define (room-after datum room)
  (cond ((or (not room) (negative? room)) #f)
        ((abbreviation datum)
         => (lambda (prefix) (room-after (cadr datum) (- room (string-length prefix)))))
        ((vector? datum)
         (and (<= (vector-length datum) room) (room-after (vector->list datum) (- room 1))))
        ((pair? datum)
         (let next ((rest datum) (room (- room 1)))
           (cond ((not room) #f)
                 ((null? rest) (and (>= room 0) room))
                 ((pair? rest) (next (cdr rest) (room-after (car rest) (- room 1))))
                 (else (room-after rest (- room 3))))))
        (else (let ((left (- room (string-length (atom-text datum)))))
                (and (>= left 0) left)))))

(define* (print-code code #:optional (port (current-output-port)) (start 0))
  "Prints CODE and a newline. It begins at the column START, which PORT has reached."
  (define column start)
  (define colourful? ($colourful? port))

  (define* (emit text #:optional role)
    (display (if (and role colourful?) ($coloured role text) text) port)
    (set! column (+ column (string-length text))))

  (define (new-line indent)
    (newline port)
    (set! column 0)
    (emit (make-string (min indent deepest-indent) #\space)))

  (define (fits? datum)
    (room-after datum (max 20 (min longest-unbroken (- margin column)))))

  ;; A STYLE is code; data, for what is quoted; or flat, for what is known to fit on the line.
  (define (print datum style)
    (cond ((not (compound? datum)) (emit (atom-text datum) (and (word? datum) (word-role datum))))
          ((abbreviation datum)
           => (lambda (prefix)
                (emit prefix (and (word? (car datum)) (word-role (car datum))))
                (print (cadr datum) (if (and (eq? style 'code) (equal? prefix "'")) 'data style))))
          ((vector? datum)
           (emit "#(")
           (print-items (vector->list datum) column (if (eq? style 'flat) style 'data) #t))
          (else
           (let ((flat? (or (eq? style 'flat)
                            (and (fits? datum)
                                 (not (and (eq? style 'code) (wants-lines? datum)))))))
             (emit "(")
             (cond (flat? (print-items datum column 'flat #t))
                   ((or (eq? style 'data) (not (symbol? (keyword-of datum))))
                    (print-items datum column style #t))
                   (else (print-form datum)))))))

  ;; Prints the rest of a list. Atoms fill a line, unless they follow a list or are code.
  (define (print-items items indent style first?)
    (let next ((items items) (first? first?) (previous '(list)))
      (define (separate item)
        (cond (first?)
              ((or (eq? style 'flat)
                   (and (keyword? previous) (not (keyword? item)))
                   (and (eq? style 'data) (not (compound? previous)) (not (compound? item))
                        (room-after item (- margin column 1))))
               (emit " "))
              (else (new-line indent))))
      (cond ((null? items) (emit ")"))
            ((pair? items)
             (separate (car items))
             (print (car items) style)
             (next (cdr items) #f (car items)))
            (else (emit " . ")
                  (print items style)
                  (emit ")")))))

  (define (print-form form)
    (let ((indent column)
          (count (header-length form)))
      (print (car form) 'code)
      (cond (count
             (let header ((operands (cdr form)) (count count))
               (cond ((and (positive? count) (pair? operands))
                      (emit " ")
                      (print (car operands) (if (has-formals? form) 'data 'code))
                      (header (cdr operands) (- count 1)))
                     (else (print-items operands (+ indent 1) 'code #f)))))
            ((and (pair? (cdr form))
                  (<= (- column indent) longest-hanging-operator)
                  (or (< column (/ margin 2)) (<= (- column indent) 4)))
             (emit " ")
             (print-items (cdr form) column (if (only-atoms? form) 'data 'code) #t))
            (else (print-items (cdr form) indent 'code #f)))))

  (if ((@@ (ice-9 pretty-print) circular?) code)
      (write-shared code port)
      (print code 'code))
  (newline port))
