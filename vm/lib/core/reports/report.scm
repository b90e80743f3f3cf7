;;; Putting exceptions into words.

(define $exception-printers (make-hash-table))

(define (set-exception-printer! key printer)
  (hashq-set! $exception-printers key printer))

(define (print-exception port frame key arguments)
  (define (default-printer)
    (simple-format port "Throw to key `~A' with args `~A'." key
                   (or (false-if-exception (object->string arguments)) "#<cannot be printed>")))
  (catch #t
    (lambda ()
      ((or (hashq-ref $exception-printers key) $print-by-convention)
       port key arguments default-printer))
    (lambda _ (default-printer)))
  (newline port)
  (force-output port))

(define ($print-by-convention port key arguments default-printer)
  (define (shaped? count)
    (and (list? arguments) (= (length arguments) count) (string? (cadr arguments))))
  (cond ((and (eq? key '%exception) (= (length arguments) 1))
         ($print-raised-object port (car arguments)))
        ((and (eq? key 'syntax-error) (shaped? 5))
         (apply $print-syntax-error port arguments))
        ((and (eq? key 'keyword-argument-error) (shaped? 4) (pair? (cadddr arguments)))
         (simple-format port "~A: ~S" (cadr arguments) (car (cadddr arguments))))
        ((and (shaped? 4) (or (not (caddr arguments)) (list? (caddr arguments))))
         (let ((text (apply format #f (cadr arguments) (or (caddr arguments) '()))))
           (when (car arguments)
             (simple-format port "In procedure ~A: " (car arguments)))
           (display text port)))
        (else (default-printer))))

(define ($print-syntax-error port who message source form subform)
  (when who
    (simple-format port "~A: " who))
  (display message port)
  (cond (subform (simple-format port " in subform ~A of ~A" ($abridged subform) ($abridged form)))
        (form (simple-format port " in form ~A" ($abridged form)))))

(define ($print-raised-object port object)
  (define (print-part part)
    (let ((type (record-type-descriptor part)))
      (simple-format port "\n  ~A" (record-type-name type))
      (for-each (lambda (name index) (simple-format port " ~A: ~S" name (struct-ref part index)))
                (record-type-fields type)
                (iota (length (record-type-fields type))))))
  (define (field type)
    (let ((part ($exception-part type object)))
      (and part (struct-ref part 0))))
  (cond ((not (exception? object))
         (simple-format port "Raised an object that is not an exception: ~S" object))
        (($exception-part &message object)
         (when (field &origin)
           (simple-format port "In procedure ~A: " (field &origin)))
         (display (field &message) port)
         (for-each (lambda (irritant) (simple-format port " ~S" irritant))
                   (or (field &irritants) '())))
        (($exception-part &non-continuable object)
         (display "A handler returned from an exception that cannot be continued" port))
        (else (display "Raised an exception:" port)
              (for-each print-part (simple-exceptions object)))))

(define (display-error frame port who message irritants data)
  (print-exception port frame 'misc-error (list who message irritants data)))

(define $calls-at-each-end 6)

;; CALLS is as $waiting-calls returns it. PLACE is where the innermost went wrong, or #f.
(define ($call-lines calls place)
  (define (same-line? a b)
    (and b (equal? (list-head a 2) (list-head b 2))))
  (let next ((calls calls) (previous place) (lines '()))
    (cond ((null? calls) (reverse lines))
          ((integer? (caar calls))
           (next (cdr calls) previous (cons ($recursion-line (caar calls) (cdar calls)) lines)))
          (else
           (let ((name (caar calls))
                 (place ($locate (cdar calls))))
             (next (cdr calls) place
                   ;; A top-level form is there both as code and as the extent around that.
                   (if (if name (equal? place previous) (same-line? place previous))
                       lines
                       (cons (simple-format #f "called from ~A~A" ($place->string place)
                                            (if name (simple-format #f ", in ~A" name) ""))
                             lines))))))))

(define ($recursion-line count names)
  (simple-format #f "... ~A more call~A in ~A" count (if (= count 1) "" "s")
                 (string-join (map (lambda (name) (object->string (or name 'lambda))) names) ", ")))

(define ($print-calls lines port)
  (define (print line)
    (simple-format port "  ~A\n" line))
  (let ((hidden (- (length lines) (* 2 $calls-at-each-end))))
    (cond ((> hidden 1)
           (for-each print (list-head lines $calls-at-each-end))
           (print (simple-format #f "... ~A more callers" hidden))
           (for-each print (list-tail lines (+ $calls-at-each-end hidden))))
          (else (for-each print lines)))))

;; The origin of the code that raised EXCEPTION while CALLS were waiting, or #f.
(define ($fault-origin exception calls)
  (let ((fault (fluid-ref $latest-fault)))
    (if (and (eq? (car fault) (exception-args exception)) ($locate (cdr fault)))
        (cdr fault)
        (and (pair? calls) (cdar calls)))))

;; Writes "FILE:LINE:COLUMN: CAUSE", then the calls that were waiting in CONTINUATION.
(define ($report-uncaught exception continuation port)
  (let* ((key (exception-kind exception))
         (arguments (exception-args exception))
         (calls ($waiting-calls continuation))
         (origin ($fault-origin exception calls))
         (place ($locate origin))
         (cause (call-with-output-string (lambda (port) (print-exception port #f key arguments)))))
    ;; The reader's messages say where they are already.
    (unless (and place (eq? key 'read-error) (string-prefix? (or (car place) "") cause))
      (simple-format port "~A: " ($paint port 'place (if place ($place->string place) "sleight"))))
    (simple-format port "~A\n" ($paint port 'fault (string-drop-right cause 1)))
    (when place
      ($print-excerpt origin port))
    ($print-macro-uses ($uses-to-report key arguments origin) port)
    ;; The top-level form that holds a syntax error is no caller.
    ($print-calls ($call-lines (if (and (eq? key 'syntax-error) (pair? calls) (not (caar calls)))
                                   (cdr calls)
                                   calls)
                               place)
                  port)
    (for-each (lambda (hint) (simple-format port "  ~A\n" ($paint port 'hint hint)))
              (or (false-if-exception ($hints key arguments origin)) '()))))
