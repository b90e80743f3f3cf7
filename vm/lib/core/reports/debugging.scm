;;; What programs use to look at themselves, and to warn of old ways.

(define $object-numbers (make-weak-key-hash-table))
(define $last-object-number 0)

;; Objects move, so each is given a number instead. The low bits keep the three kinds apart.
(define (object-address object)
  "An integer that belongs to OBJECT alone for as long as it lives."
  (cond ((and (exact-integer? object) (<= most-negative-fixnum object most-positive-fixnum))
         (logand (+ (* 4 object) 2) #xffffffffffffffff))
        ((char? object) (+ (* 256 (char->integer object)) 12))
        ((hashq-ref $object-numbers object))
        (else (set! $last-object-number (+ $last-object-number 16))
              (hashq-set! $object-numbers object $last-object-number)
              $last-object-number)))

(define after-gc-hook (make-hook))

(define (gc)
  "Frees all that is unreachable, then runs after-gc-hook."
  ($collect)
  (run-hook after-gc-hook))

(define (gc-run-time)
  "The time that the collector has taken, in internal time units."
  (quotient (* (assq-ref (gc-stats) 'gc-time-taken) internal-time-units-per-second) 1000000000))

(define* (backtrace #:optional highlights)
  "Writes the calls that are waiting for this one to the current output port, the latest last."
  (display "Backtrace:\n")
  (for-each (lambda (site)
              (let ((place ($locate (cdr site))))
                (when place
                  (simple-format #t "  ~A~A\n" ($place->string place)
                                 (if (car site) (simple-format #f ", in ~A" (car site)) "")))))
            (reverse (call/cc (lambda (here) ($continuation-sites here ($debug-option 'depth)))))))

;; Stacks are not objects, so there is nothing to tag.
(define-syntax-rule (start-stack tag expression)
  (begin tag expression))

;; Only depth, the number of calls that backtrace shows, changes what Sleight does.
(define $debug-settings
  '((backwards . #f) (width . 79) (depth . 20) (backtrace . #t) (stack . 0) (show-file-name . #t)
    (warn-deprecated . #f) (debug . #f)))

(define ($debug-option name)
  (assq-ref $debug-settings name))

(define ($set-debug-option! name value)
  (unless (assq name $debug-settings)
    (error "Unknown option name:" name))
  (set! $debug-settings (acons name value (alist-delete name $debug-settings))))

(define (debug-options . ignored)
  (append-map (lambda (entry)
                 (case (cdr entry)
                   ((#f) '())
                   ((#t) (list (car entry)))
                   (else (list (car entry) (cdr entry)))))
               $debug-settings))

(define (debug-enable . names)
  (for-each (lambda (name) ($set-debug-option! name #t)) names)
  (debug-options))

(define (debug-disable . names)
  (for-each (lambda (name) ($set-debug-option! name #f)) names)
  (debug-options))

(define-syntax-rule (debug-set! name value)
  (begin ($set-debug-option! 'name value)
         (debug-options)))

(define (include-deprecated-features) #t)

(define-syntax-rule (begin-deprecated form ...)
  (begin form ...))

(define $deprecation-warnings (make-hash-table))

(define (issue-deprecation-warning . messages)
  "Writes MESSAGES to the warning port, once, if GUILE_WARN_DEPRECATED is `detailed'."
  (let ((text (string-join messages "\n" 'suffix)))
    (when (and (or ($debug-option 'warn-deprecated)
                   (equal? (getenv "GUILE_WARN_DEPRECATED") "detailed"))
               (not (hash-ref $deprecation-warnings text)))
      (hash-set! $deprecation-warnings text #t)
      (display text (current-warning-port)))))
