;;; Parsing the options of a command line.

(define-module (ice-9 getopt-long)
  #:export (getopt-long option-ref))

;; An option of the grammar is its name and then its properties, each a list of a key and a value.
(define (property option key)
  (and=> (assq key (cdr option)) cadr))

(define (check-option option)
  (for-each (lambda (entry)
              (case (car entry)
                ((value required? predicate) #t)
                ((single-char)
                 (unless (char? (cadr entry))
                   (error "`single-char' value must be a char!")))
                (else (error "invalid getopt-long option property:" (car entry)))))
            (cdr option)))

(define (long-option? word)
  (string-prefix? "--" word))

(define (short-option? word)
  (and (> (string-length word) 1)
       (char=? (string-ref word 0) #\-)
       (char-alphabetic? (string-ref word 1))))

(define* (getopt-long command-line grammar #:key stop-at-first-non-option)
  "An association list of the options of GRAMMAR that are in COMMAND-LINE, last first, after the
other arguments under the key (). If the command line is wrong, says so and exits."
  (define (refuse reason spelling)
    (simple-format (current-error-port) "~A: ~A: ~A\n" (car command-line) reason spelling)
    (exit 1))
  (define (refuse-option reason option)
    (refuse reason (symbol-append '-- (car option))))

  (define (finish found operands)
    (for-each (lambda (option)
                (when (and (property option 'required?) (not (assq (car option) found)))
                  (refuse-option "option must be specified" option)))
              grammar)
    (acons '() operands found))

  (define (scan words found operands)
    (define (accept option value words)
      (unless (or (eq? value #t) ((or (property option 'predicate) identity) value))
        (refuse-option "option predicate failed" option))
      (scan words (acons (car option) value found) operands))
    ;; The value, if OPTION takes one, is the first of WORDS.
    (define (take-value option words)
      (cond ((not (property option 'value)) (accept option #t words))
            ((and (pair? words) (not (long-option? (car words))) (not (short-option? (car words))))
             (accept option (car words) (cdr words)))
            ((eq? (property option 'value) 'optional) (accept option #t words))
            (else (refuse-option "option must be specified with argument" option))))
    (define (long word)
      (let* ((equals (string-index word #\=))
             (spelling (if equals (string-take word equals) word))
             (option (or (assq (string->symbol (string-drop spelling 2)) grammar)
                         (refuse "no such option" spelling))))
        (cond ((not equals) (take-value option (cdr words)))
              ((property option 'value) (accept option (string-drop word (+ equals 1)) (cdr words)))
              (else (refuse-option "option does not support argument" option)))))
    ;; What follows the letter is more options if it begins with another, and otherwise a word.
    (define (short word)
      (let ((letter (string-ref word 1))
            (more (string-drop word 2)))
        (take-value (or (find (lambda (option) (eqv? (property option 'single-char) letter))
                               grammar)
                        (refuse "no such option" (string #\- letter)))
                    (cond ((string-null? more) (cdr words))
                          ((char-alphabetic? (string-ref more 0))
                           (cons (string-append "-" more) (cdr words)))
                          (else (cons more (cdr words)))))))
    (cond ((null? words) (finish found (reverse operands)))
          ((string=? (car words) "--") (finish found (append-reverse operands (cdr words))))
          ((long-option? (car words)) (long (car words)))
          ((short-option? (car words)) (short (car words)))
          (stop-at-first-non-option (finish found words))
          (else (scan (cdr words) found (cons (car words) operands)))))

  (for-each check-option grammar)
  (scan (cdr command-line) '() '()))

(define (option-ref options key default)
  "The value of the option KEY in what getopt-long gave, or DEFAULT."
  (or (assq-ref options key) default))
