;;; Searching strings, by each sort of criterion.
(include "../check.scm")

(define text "11ab1c11")

(for-each
 (lambda (label criterion)
   (check-each label
     (map (lambda (search) (list (search text criterion) (search text criterion 2 6)
                                 (search text criterion 3 3)))
          (list string-index string-rindex string-skip string-skip-right string-count
                string-trim string-trim-right string-trim-both))
     (list (string-filter criterion text) (string-delete criterion text 1 6))
     (list (string-split text criterion) (string-split "" criterion)
           (string-trim-both "1" criterion))
     (map (lambda (test) (list (test criterion text) (test criterion text 0 2) (test criterion "")))
          (list string-any string-every))
     (string-index text criterion 9)))
 '("character" "set" "class" "predicate")
 (list #\1 char-set:digit char-numeric? (lambda (c) (memv c '(#\1)))))

(check-each "others"
  (string-index text "1")
  (map (lambda (trim) (trim " \t a b\n")) (list string-trim string-trim-right string-trim-both))
  (list (string-tokenize " one  two.\n") (string-tokenize "a1b22" char-set:digit 2))
  (list (string-contains text "1c") (string-contains text "1" 2) (string-contains text "")
        (string-contains text "c111") (string-contains "" "a") (string-contains-ci text "AB"))
  (string-contains (string-append "\u03bb" (make-string 300 #\a) "b")
                   (string-append (make-string 50 #\a) "b")))

(check "a difference is found at every place in a long string"
       (and-map (lambda (index)
                  (let* ((plain (make-string 50 #\a)) (marked (string-copy plain)))
                    (string-set! marked index #\xe9)
                    (and (eqv? (string-index marked #\xe9) index)
                         (= (string-prefix-length plain marked) index)
                         (string<? plain marked)
                         (string=? (symbol->string (string->symbol marked)) marked))))
                (iota 50)))
