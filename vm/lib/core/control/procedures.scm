;;; Procedure properties and source properties.

;; A procedure is here once a program has changed its properties.
(define $changed-properties (make-weak-key-hash-table))

(define ($expect-procedure who value)
  (unless (procedure? value)
    (scm-error 'wrong-type-arg who "Wrong type (expecting procedure): ~S"
               (list value) (list value))))

(define ($properties who procedure)
  ($expect-procedure who procedure)
  (or ($shared-table-ref $changed-properties procedure)
      ($declared-properties procedure)))

;; ENTRIES is not changed, as the program may hold it.
(define ($with-property entries key value)
  (let loop ((rest entries) (seen '()))
    (cond ((null? rest) (acons key value entries))
          ((eq? (caar rest) key) (append (reverse seen) (acons key value (cdr rest))))
          (else (loop (cdr rest) (cons (car rest) seen))))))

(define (procedure-properties procedure)
  "The properties of PROCEDURE, as an association list."
  ($properties "procedure-properties" procedure))

(define (procedure-property procedure key)
  "The property KEY of PROCEDURE, or #f."
  (assq-ref ($properties "procedure-property" procedure) key))

(define (set-procedure-properties! procedure entries)
  "Replaces all the properties of PROCEDURE by the association list ENTRIES."
  ($expect-procedure "set-procedure-properties!" procedure)
  (unless (and (list? entries) (and-map pair? entries))
    (scm-error 'wrong-type-arg "set-procedure-properties!"
               "Wrong type (expecting association list): ~S" (list entries) (list entries)))
  ($shared-table-set! $changed-properties procedure entries)
  (if #f #f))

(define (set-procedure-property! procedure key value)
  "Sets the property KEY of PROCEDURE."
  (let ((entries ($properties "set-procedure-property!" procedure)))
    (set-procedure-properties! procedure ($with-property entries key value))))

(define (procedure-name procedure)
  "The name of PROCEDURE, as a symbol, or #f."
  (assq-ref ($properties "procedure-name" procedure) 'name))

(define (procedure-documentation procedure)
  "The documentation string of PROCEDURE, or #f."
  (assq-ref ($properties "procedure-documentation" procedure) 'documentation))

(define (procedure-source procedure)
  "The source property of PROCEDURE, or else the lambda form that made it. #f for a built-in."
  (or (assq-ref ($properties "procedure-source" procedure) 'source)
      ($written-source procedure)))

(define (source-property value key)
  "The source property KEY of VALUE, or #f."
  (assq-ref (source-properties value) key))

(define (set-source-property! value key datum)
  "Sets the source property KEY of VALUE."
  (set-source-properties! value ($with-property (source-properties value) key datum)))
