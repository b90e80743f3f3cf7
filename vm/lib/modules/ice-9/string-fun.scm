;;; Older string utilities. Those that split a string call a procedure on the pieces.

(define-module (ice-9 string-fun)
  #:re-export ((string-trim . sans-leading-whitespace)
               (string-trim-right . sans-trailing-whitespace)
               (string-trim-both . sans-surrounding-whitespace))
  #:export (split-after-char split-before-char split-discarding-char
            split-after-char-last split-before-char-last split-discarding-char-last
            split-after-predicate split-before-predicate split-discarding-predicate
            separate-fields-after-char separate-fields-before-char separate-fields-discarding-char
            string-prefix-predicate string-prefix=? has-trailing-newline? sans-final-newline
            string-replace-substring))

;; A procedure that splits at the character that FIND finds, leaving LEFT copies of it in the first
;; piece and RIGHT in the second. If there is none, the whole string is the piece named by WHOLE.
(define (splitter find left right whole)
  (lambda (criterion text receiver)
    (let ((at (find text criterion)))
      (cond (at (receiver (string-take text (+ at left)) (string-drop text (- (+ at 1) right))))
            ((eq? whole 'first) (receiver text ""))
            (else (receiver "" text))))))

(define split-after-char (splitter string-index 1 0 'first))
(define split-before-char (splitter string-index 0 1 'first))
(define split-discarding-char (splitter string-index 0 0 'first))

(define split-after-char-last (splitter string-rindex 1 0 'second))
(define split-before-char-last (splitter string-rindex 0 1 'second))
(define split-discarding-char-last (splitter string-rindex 0 0 'first))

(define split-after-predicate split-after-char)
(define split-before-predicate split-before-char)
(define split-discarding-predicate split-discarding-char)

(define (separate-fields-discarding-char char text receiver)
  "Calls RECEIVER on the pieces of TEXT between the CHARs."
  (apply receiver (string-split text char)))

(define (separate-fields-after-char char text receiver)
  "Calls RECEIVER on the pieces of TEXT that end with each CHAR, and on what is left."
  (let ((fields (string-split text char)))
    (apply receiver
           (append (map (lambda (field) (string-append field (string char))) (drop-right fields 1))
                   (last-pair fields)))))

(define (separate-fields-before-char char text receiver)
  "Calls RECEIVER on what comes before the first CHAR in TEXT, and on the piece that each begins."
  (let ((fields (string-split text char)))
    (apply receiver
           (car fields)
           (map (lambda (field) (string-append (string char) field)) (cdr fields)))))

(define (string-prefix-predicate related?)
  "A predicate of a prefix and a string: whether it is RELATED? to that much of the string."
  (lambda (prefix text)
    (and (<= (string-length prefix) (string-length text))
         (related? prefix (string-take text (string-length prefix))))))

(define string-prefix=? (string-prefix-predicate string=?))

(define (has-trailing-newline? text)
  "Whether TEXT ends with a newline."
  (string-suffix? "\n" text))

(define (sans-final-newline text)
  "TEXT without the newline that ends it, if one does."
  (if (has-trailing-newline? text) (string-drop-right text 1) text))

(define (string-replace-substring text old new)
  "A copy of TEXT with NEW in place of each OLD."
  (when (string-null? old)
    ($expected 'string-replace-substring "non-empty string" old))
  (let loop ((start 0) (pieces '()))
    (let ((at (string-contains text old start)))
      (if at
          (loop (+ at (string-length old)) (cons* new (substring text start at) pieces))
          (string-concatenate-reverse pieces (substring text start))))))
