;;; SRFI 14.
(include "../check.scm")
(use-modules (srfi srfi-14))

(define (set text) (string->char-set text))
(define (members . sets) (map char-set->string sets))

(check-each "making"
  (char-set #\c #\a #\b #\x)
  (members (list->char-set '(#\b #\a) (set "z")) (ucs-range->char-set 97 100) (->char-set #\a)
           (->char-set "ba") (char-set-copy (set "a")) (char-set-filter char-numeric? (set "a1"))
           (char-set-unfold null? car cdr '(#\b #\a)) (char-set-map char-upcase (set "ab")))
  (char-set 1))

(check-each "asking"
  (list (char-set? (set "")) (char-set? "") (char-set-size (set "abca"))
        (char-set->list (set "ba")))
  (map (lambda (c) (char-set-contains? (set "b\u03bb\u03bc") c))
       (string->list "ab\u03ba\u03bb\u03bc\u03bd"))
  (list (char-set= (set "ab") (set "ba")) (char-set= (set "a") (set "b")) (char-set=)
        (char-set<= (set "a") (set "ab") (set "abc")) (char-set<= (set "ac") (set "ab")))
  (= (char-set-hash (set "ab") 100) (char-set-hash (set "ba") 100))
  (list (char-set-count char-numeric? (set "a12")) (char-set-any char-numeric? (set "a1"))
        (char-set-every char-numeric? (set "a1")) (char-set-fold cons '() (set "ab")))
  (trail (lambda (note) (char-set-for-each note (set "ba")))))

(check-each "algebra"
  (apply members (map (lambda (combine) (combine (set "abc") (set "bcd") (set "ce")))
                      (list char-set-union char-set-intersection char-set-difference char-set-xor
                            char-set-union! char-set-intersection! char-set-difference!
                            char-set-xor!)))
  (members (char-set-adjoin (set "a") #\b) (char-set-delete (set "abc") #\b) (char-set-union))
  (let* ((original (set "a")) (copy (char-set-copy original)))
    (char-set-adjoin! original #\b #\c)
    (char-set-delete! original #\a)
    (members original copy)))

(check-each "standard sets"
  (map (lambda (chars) (char-set-size (char-set-intersection chars char-set:ascii)))
       (list char-set:lower-case char-set:upper-case char-set:title-case char-set:letter
             char-set:digit char-set:letter+digit char-set:graphic char-set:printing
             char-set:whitespace char-set:iso-control char-set:punctuation char-set:symbol
             char-set:hex-digit char-set:blank char-set:empty))
  (map char-set-size (list char-set:full char-set:whitespace char-set:blank char-set:title-case)))
