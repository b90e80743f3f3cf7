;;; Hooks: lists of procedures to be called when something happens.

(define $hook (make-record-type 'hook '(arity procedures)))
(define $make-hook (record-constructor $hook))
(define $hook-arity (record-accessor $hook 'arity))
(define $set-hook-procedures! (record-modifier $hook 'procedures))
(define $hook-procedures (record-accessor $hook 'procedures))
(define hook? (record-predicate $hook))

(define* (make-hook #:optional (arity 0))
  "An empty hook for procedures of ARITY arguments."
  (cond ((not (exact-integer? arity)) ($expected 'make-hook "exact integer" arity))
        ((<= 0 arity 16) ($make-hook arity '()))
        (else ($out-of-range 'make-hook arity))))

(define (hook-empty? hook)
  "Whether HOOK has no procedures."
  (null? ($hook-procedures hook)))

(define (hook->list hook)
  "The procedures of HOOK, in the order in which they are called."
  (list-copy ($hook-procedures hook)))

(define* (add-hook! hook procedure #:optional last?)
  "Makes PROCEDURE the first of HOOK, or the last if LAST? is true."
  (let ((arity (and (procedure? procedure) (procedure-minimum-arity procedure)))
        (wanted ($hook-arity hook))
        (others (delq procedure ($hook-procedures hook))))
    (unless (and arity
                 (<= (car arity) wanted)
                 (or (caddr arity) (<= wanted (+ (car arity) (cadr arity)))))
      ($expected 'add-hook! "procedure with the hook's arity" procedure))
    ($set-hook-procedures! hook (if last? (append others (list procedure)) (cons procedure others)))
    (if #f #f)))

(define (remove-hook! hook procedure)
  "Takes PROCEDURE from HOOK."
  ($set-hook-procedures! hook (delq procedure ($hook-procedures hook)))
  (if #f #f))

(define (reset-hook! hook)
  "Takes all the procedures from HOOK."
  ($set-hook-procedures! hook '())
  (if #f #f))

(define (run-hook hook . arguments)
  "Calls each procedure of HOOK on ARGUMENTS."
  (unless (= (length arguments) ($hook-arity hook))
    (scm-error 'misc-error "run-hook" "Hook ~S requires ~A arguments"
               (list hook ($hook-arity hook)) #f))
  (for-each (lambda (procedure) (apply procedure arguments))
            ($hook-procedures hook)))
