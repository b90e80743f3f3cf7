;;; The string procedures that call a procedure.

(define ($check-substring who string start end)
  ($check-bounds who (string-length string) start end))

;;; Going through a string

(define* (string-for-each procedure string #:optional (start 0) (end (string-length string)))
  "Calls PROCEDURE on each character of STRING from START to END."
  ($check-substring 'string-for-each string start end)
  (do ((index start (+ index 1))) ((>= index end))
    (procedure (string-ref string index))))

(define* (string-for-each-index procedure string #:optional (start 0) (end (string-length string)))
  "Calls PROCEDURE on each index of STRING from START to END."
  ($check-substring 'string-for-each-index string start end)
  (do ((index start (+ index 1))) ((>= index end))
    (procedure index)))

(define* (string-fold kons seed string #:optional (start 0) (end (string-length string)))
  "Replaces SEED by (KONS character SEED) for each character of STRING from START to END."
  ($check-substring 'string-fold string start end)
  (do ((index start (+ index 1))
       (seed seed (kons (string-ref string index) seed)))
      ((>= index end) seed)))

(define* (string-fold-right kons seed string #:optional (start 0) (end (string-length string)))
  "As string-fold, from the right."
  ($check-substring 'string-fold-right string start end)
  (do ((index (- end 1) (- index 1))
       (seed seed (kons (string-ref string index) seed)))
      ((< index start) seed)))

(define ($not-a-char who procedure)
  (scm-error 'misc-error (symbol->string who) "procedure ~S returned non-char" (list procedure) #f))

(define-syntax-rule ($char-from who (procedure argument))
  (let ((result (procedure argument)))
    (if (char? result) result ($not-a-char who procedure))))

(define* (string-map procedure string #:optional (start 0) (end (string-length string)))
  "A string of the results of PROCEDURE on the characters of STRING from START to END."
  ($check-substring 'string-map string start end)
  (do ((index start (+ index 1))
       (chars '() (cons ($char-from 'string-map (procedure (string-ref string index))) chars)))
      ((>= index end) (reverse-list->string chars))))

(define* (string-map! procedure string #:optional (start 0) (end (string-length string)))
  "Replaces each character of STRING from START to END by the result of PROCEDURE on it."
  ($check-substring 'string-map! string start end)
  (do ((index start (+ index 1))) ((>= index end))
    (string-set! string index ($char-from 'string-map! (procedure (string-ref string index))))))

(define ($r7rs-string-map procedure string . others)
  "A string of the results of PROCEDURE on the characters of the strings, to the first end."
  (if (null? others)
      (string-map procedure string)
      (list->string ($map-n procedure (map string->list (cons string others))))))

(define ($r7rs-string-for-each procedure string . others)
  "Calls PROCEDURE on the characters of the strings in order, to the first end."
  (if (null? others)
      (string-for-each procedure string)
      ($for-each-n procedure (map string->list (cons string others)))))

;;; Making a string

(define (string-tabulate procedure length)
  "A string of the results of PROCEDURE on each index below LENGTH."
  (let ((string (make-string length)))
    (do ((index 0 (+ index 1))) ((>= index length) string)
      (string-set! string index ($char-from 'string-tabulate (procedure index))))))

;; The characters last first, and the string that comes after them.
(define ($unfold-chars who stop? char-of next seed final-of)
  (let loop ((seed seed) (chars '()))
    (if (stop? seed)
        (values chars (final-of seed))
        (let ((char ($char-from who (char-of seed))))
          (loop (next seed) (cons char chars))))))

(define* (string-unfold stop? char-of next seed #:optional (base "") (final-of (const "")))
  "BASE, then CHAR-OF each of SEED, (NEXT SEED)... until one is STOP?, then FINAL-OF that one."
  (call-with-values (lambda () ($unfold-chars 'string-unfold stop? char-of next seed final-of))
    (lambda (chars final) (string-append base (reverse-list->string chars) final))))

(define* (string-unfold-right stop? char-of next seed #:optional (base "") (final-of (const "")))
  "As string-unfold, but the string grows to the left."
  (call-with-values
      (lambda () ($unfold-chars 'string-unfold-right stop? char-of next seed final-of))
    (lambda (chars final) (string-append final (list->string chars) base))))

(define (string-xcopy! target at string from . range)
  "Stores in TARGET, from AT on, what xsubstring gives for the other arguments."
  (string-copy! target at (apply xsubstring string from range)))

;;; Comparing

(define ($string-compare a b if-less if-equal if-greater bounds prefix-length less? greater?)
  (let ((mismatch (+ (if (null? bounds) 0 (car bounds)) (apply prefix-length a b bounds))))
    (cond ((apply less? a b bounds) (if-less mismatch))
          ((apply greater? a b bounds) (if-greater mismatch))
          (else (if-equal mismatch)))))

(define (string-compare a b if-less if-equal if-greater . bounds)
  "Calls one of the procedures, by how A compares with B, on the index in A where they part."
  ($string-compare a b if-less if-equal if-greater bounds string-prefix-length string< string>))

(define (string-compare-ci a b if-less if-equal if-greater . bounds)
  "As string-compare, ignoring case."
  ($string-compare a b if-less if-equal if-greater bounds
                   string-prefix-length-ci string-ci< string-ci>))

;;; Testing

(define* (string-any criterion string #:optional (start 0) (end (string-length string)))
  "The first true result of CRITERION on the characters of STRING from START to END, or #f."
  ($check-substring 'string-any string start end)
  (if (and (procedure? criterion) (< start end))
      (let loop ((index start))
        (if (= (+ index 1) end)
            (criterion (string-ref string index))
            (or (criterion (string-ref string index)) (loop (+ index 1)))))
      (and (string-index string criterion start end) #t)))

(define* (string-every criterion string #:optional (start 0) (end (string-length string)))
  "#f if a character of STRING from START to END fails CRITERION, and otherwise its last result."
  ($check-substring 'string-every string start end)
  (if (and (procedure? criterion) (< start end))
      (let loop ((index start))
        (if (= (+ index 1) end)
            (criterion (string-ref string index))
            (and (criterion (string-ref string index)) (loop (+ index 1)))))
      (not (string-skip string criterion start end))))

;;; What the built-in searches hand over to when they are given a predicate of the program's own.
;;; WANTED is the truth value that they look for.

(define-syntax-rule ($gives? wanted predicate string index)
  (if (predicate (string-ref string index)) wanted (not wanted)))

(define ($string-first string predicate start end wanted)
  (let loop ((index start))
    (cond ((>= index end) #f)
          (($gives? wanted predicate string index) index)
          (else (loop (+ index 1))))))

(define ($string-last string predicate start end wanted)
  (let loop ((index (- end 1)))
    (cond ((< index start) #f)
          (($gives? wanted predicate string index) index)
          (else (loop (- index 1))))))

(define ($string-count-by string predicate start end wanted)
  (do ((index start (+ index 1))
       (count 0 (if ($gives? wanted predicate string index) (+ count 1) count)))
      ((>= index end) count)))

(define ($string-keep string predicate start end wanted)
  (do ((index start (+ index 1))
       (kept '() (if ($gives? wanted predicate string index)
                     (cons (string-ref string index) kept)
                     kept)))
      ((>= index end) (reverse-list->string kept))))

(define ($string-split-by string predicate start end wanted)
  (let loop ((end end) (pieces '()))
    (let ((break ($string-last string predicate start end wanted)))
      (if break
          (loop break (cons (substring string (+ break 1) end) pieces))
          (cons (substring string start end) pieces)))))

(define ($string-trim-by string predicate start end both-sides?)
  (let ((start (or ($string-first string predicate start end #f) end)))
    (if both-sides?
        ($string-trim-right-by string predicate start end #f)
        (substring string start end))))

(define ($string-trim-right-by string predicate start end wanted)
  (let ((last ($string-last string predicate start end wanted)))
    (substring string start (if last (+ last 1) start))))
