;;; The parts of reading and printing that call Scheme procedures, and their options.

(define %read-hash-procedures (make-fluid '()))

(define (read-hash-procedure char)
  "The procedure that reads what follows # and CHAR, or #f."
  (assv-ref (fluid-ref %read-hash-procedures) char))

(define (read-hash-extend char proc)
  "Make the reader call PROC with CHAR and the port when it meets # and CHAR. #f undoes that."
  (unless (and (char? char) (or (not proc) (procedure? proc)))
    (scm-error 'wrong-type-arg "read-hash-extend" "Expected a character and a procedure: ~S ~S"
               (list char proc) #f))
  (let ((others (filter (lambda (entry) (not (eqv? (car entry) char)))
                        (fluid-ref %read-hash-procedures))))
    (fluid-set! %read-hash-procedures (if proc (acons char proc others) others))))

(define* (read #:optional (port (current-input-port)))
  "The next datum from PORT, or the end-of-file object."
  ($read port 'positions (fluid-ref %read-hash-procedures)))

(define* (read-syntax #:optional (port (current-input-port)))
  "As read, but the datum and its parts are syntax objects that know where they were."
  ($read port 'syntax (fluid-ref %read-hash-procedures)))

(define primitive-read read)

(define ($read-after-waiting port product extensions suspended count)
  ($fill-port port count)
  ($read port product extensions suspended))

(define ($read-after-extension port product extensions suspended char)
  ($read port product extensions suspended ((assv-ref extensions char) char port)))

;;; Options

;; These are kept for programs that save and restore them. Nothing is highlighted.
(define $highlights (list (cons 'highlight-suffix "}") (cons 'highlight-prefix "{")))

(define ($highlight-option reader? name)
  (and (not reader?) (assq name $highlights)))

(define ($all-options reader?)
  (if reader?
      ($options #t)
      (apply append ($options #f) (map (lambda (it) (list (car it) (cdr it))) $highlights))))

(define ($change-option! reader? name value)
  (let ((highlight ($highlight-option reader? name)))
    (if highlight (set-cdr! highlight value) ($set-option! reader? name value))))

(define ($switch-options! reader? names on?)
  (for-each (lambda (name) ($change-option! reader? name on?)) names)
  ($all-options reader?))

;; In SETTINGS a switch that is on stands alone, and any other option is followed by its value.
(define ($for-each-option reader? settings visit-switch visit-other)
  (let next ((settings settings))
    (cond ((null? settings) #t)
          ((or (memq (car settings) '(keywords quote-keywordish-symbols))
               ($highlight-option reader? (car settings)))
           (visit-other (car settings) (cadr settings))
           (next (cddr settings)))
          (else
           (visit-switch (car settings))
           (next (cdr settings))))))

(define ($options-interface reader? settings)
  (define (change! name value)
    ($change-option! reader? name value))
  (when (list? settings)
    ($for-each-option reader? ($all-options reader?)
                      (lambda (name) (change! name #f))
                      (lambda (name value) (when reader? (change! name #f))))
    ($for-each-option reader? settings (lambda (name) (change! name #t)) change!))
  ($all-options reader?))

(define* (read-options #:optional settings)
  "The read options that are on. A list of SETTINGS in the same form replaces them."
  ($options-interface #t settings))

(define* (print-options #:optional settings)
  "The print options that are on. A list of SETTINGS in the same form replaces them."
  ($options-interface #f settings))

(define read-options-interface read-options)
(define print-options-interface print-options)

(define (read-enable . names)
  "Switch on the read options with these NAMES."
  ($switch-options! #t names #t))

(define (read-disable . names)
  "Switch off the read options with these NAMES."
  ($switch-options! #t names #f))

(define (print-enable . names)
  "Switch on the print options with these NAMES."
  ($switch-options! #f names #t))

(define (print-disable . names)
  "Switch off the print options with these NAMES."
  ($switch-options! #f names #f))

(define-syntax-rule (read-set! name value)
  ($switch-options! #t '(name) value))

(define-syntax-rule (print-set! name value)
  ($switch-options! #f '(name) value))

;;; Records with printers of their own

;; A printer that meets one of these again is in a cycle.
(define $records-being-printed (make-fluid '()))

(define ($print-record record port)
  (let* ((outer (fluid-ref $records-being-printed))
         (again (memq record outer)))
    (if again
        (simple-format port "#~a#" (- (length again) (length outer)))
        (with-fluids (($records-being-printed (cons record outer)))
          ((or ($record-printer record) $print-weak-vector) record port)))))

(define ($print-weak-vector vector port)
  (simple-format port "#w~s" (map (lambda (index) (weak-vector-ref vector index))
                                  (iota (weak-vector-length vector)))))

(define ($print-pieces pieces port)
  (define (print-to port)
    (for-each (lambda (piece)
                (if (string? piece) (display piece port) ($print-record piece port)))
              pieces))
  (if port (print-to port) (call-with-output-string print-to)))

(define* ($render object #:optional width truncates?)
  (call-with-output-string
    (lambda (port)
      (if width
          ((module-ref (resolve-interface '(ice-9 pretty-print))
                       (if truncates? 'truncated-print 'pretty-print))
           object port #:width width)
          ($print-record object port)))))

(define ($render-and-format requests to template arguments)
  (let ((texts (map (lambda (request) (apply $render request)) requests)))
    (apply $format-rendered texts to template arguments)))

;;; Conveniences

(define* (object->string object #:optional (printer write))
  "The text that PRINTER, by default write, makes of OBJECT."
  (cond ((eq? printer write) (simple-format #f "~s" object))
        ((eq? printer display) (simple-format #f "~a" object))
        (else (call-with-output-string (lambda (port) (printer object port))))))

(define (peek . objects)
  "Write OBJECTS as a comment on a line of their own, and return the last."
  (simple-format #t "~%;;; ~s~%" objects)
  (car (last-pair objects)))

(define pk peek)

(define (warn . objects)
  "Display OBJECTS as a warning on the current warning port, and return the last."
  (simple-format (current-warning-port) "~%;;; WARNING ~a~%" objects)
  (car (last-pair objects)))
