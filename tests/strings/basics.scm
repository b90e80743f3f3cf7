;;; Making, changing and comparing strings.
(include "../check.scm")

(define (codes text) (map char->integer (string->list text)))
(define (changed text change) (let ((copy (string-copy text))) (change copy) copy))

(check-each "making"
  (list (string) (string #\a #\b) (make-string 2 #\x) (list->string '(#\a)) (string? "")
        (string? 1))
  (list->string '(1))
  (list (string->list "abc") (string->list "abc" 1) (string->list "abc" 1 2))
  (list (reverse-list->string '(#\a #\b)) (string-tabulate (lambda (i) (string-ref "xyz" i)) 2))
  (list (substring "hello" 1 3) (substring "hello" 5) (string-copy "hello" 3)
        (string-copy "ab" 0 1))
  (substring "hello" 3 2)
  (substring "hello" 0 6)
  (map (lambda (cut) (cut "hello" 2))
       (list string-take string-drop string-take-right string-drop-right substring/shared))
  (string-take-right "a" 2)
  (list (string-pad "abc" 5) (string-pad "abc" 2) (string-pad-right "abc" 5 #\.)
        (string-pad-right "abc" 2) (string-pad "abcd" 3 #\. 1 3))
  (list (string-unfold null? car cdr '(#\a #\b) "<" (const ">"))
        (string-unfold-right null? car cdr '(#\a #\b) "<" (const "()"))))

(check-each "joining"
  (list (string-append) (string-append "a" "" "bc") (string-concatenate '("a" "b")))
  (codes (string-append "\xe9" "\u03bb" "a"))
  (string-append "a" 'b)
  (list (string-concatenate-reverse '("a" "b")) (string-concatenate-reverse '("a" "b") "cd" 1))
  (map (lambda (grammar) (string-join '("a" "b") ":" grammar)) '(infix strict-infix prefix suffix))
  (list (string-join '("a" "b")) (string-join '()) (string-join '() ":" 'suffix))
  (string-join '() ":" 'strict-infix)
  (list (string-replace "abcd" "XY" 1 2) (string-replace "abcd" "XYZ" 1 1 1 2))
  (list (xsubstring "abc" -1) (xsubstring "abc" 1 8))
  (list (string-reverse "abc") (string-reverse "abcd" 1 3)))

(check-each "changing"
  (list ((opaque string-length) "abc") ((opaque string-ref) "abc" 1) (string-null? ""))
  (string-ref "abc" 3)
  (codes (changed "abc" (lambda (s) (string-set! s 1 #\x3bb))))
  (changed "abc" (lambda (s) (string-set! s 3 #\a)))
  (changed "abcd" (lambda (s) (string-fill! s #\x 1 3) (substring-fill! s 0 1 #\y)))
  (changed "abcde" (lambda (s) (string-copy! s 1 s 0 3)))
  (changed "abcde" (lambda (s) (string-copy! s 0 s 2)))
  (codes (changed "abc" (lambda (s) (string-copy! s 1 "\u03bbx"))))
  (changed "ab" (lambda (s) (string-copy! s 1 "xy")))
  (changed "abcd" (lambda (s) (substring-move! "xyz" 1 3 s 0) (string-reverse! s 1)))
  (changed "abcd" (lambda (s) (string-xcopy! s 0 "xy" 1 4) (string-map! char-upcase s 2))))

(check-each "comparing"
  (map (lambda (order?) (list (order? "a" "ab" "b") (order? "ab" "ab") (order? "b" "AB")
                              (order? "a" "A") (order? "\xff" "\u0100")))
       (list string=? string<? string>? string<=? string>=?
             string-ci=? string-ci<? string-ci>? string-ci<=? string-ci>=?))
  (string=? "a" (substring "a\u03bb" 0 1) (changed "\u03bb" (lambda (s) (string-set! s 0 #\a))))
  (string=? "a" 'a)
  (map (lambda (order?) (list (order? "xab" "ab" 1) (order? "abc" "ABD" 0 2 0 2) (order? "a" "b")))
       (list string= string<> string< string> string<= string>=
             string-ci= string-ci<> string-ci< string-ci> string-ci<= string-ci>=))
  (list (string-compare "abc" "abd" - list list) (string-compare-ci "xAb" "ab" - list - 1))
  (map (lambda (relate) (list (relate "ab" "abc") (relate "BC" "abc") (relate "bc" "abc")))
       (list string-prefix? string-prefix-ci? string-suffix? string-suffix-ci? string-prefix-length
             string-prefix-length-ci string-suffix-length string-suffix-length-ci))
  (list (= (string-hash "ab" 97) (string-hash "xab" 97 1))
        (= (string-hash-ci "AB") (string-hash-ci "ab"))))

(check-each "case"
  (list (string-upcase "a1b") (string-downcase "AbC") (string-upcase "abcd" 1 3))
  (list (string-titlecase "hello wORLD it's") (string-capitalize "a1b"))
  (changed "ab CD" (lambda (s) (string-upcase! s 0 1) (string-downcase! s 4)))
  (map codes (list (string-upcase "\xdf\xff") (string-downcase "\u0391\u03a3")))
  (map (lambda (normalize) (codes (normalize "e\u0301\xe9\ufb01")))
       (list string-normalize-nfc string-normalize-nfd string-normalize-nfkc string-normalize-nfkd))
  (list (string-utf8-length "a\xe9\u4e2d") (string-bytes-per-char "\u4e2d")))

(check-each "iterating"
  (list (string-map char-upcase "abc" 1) (string-fold cons '() "abc")
        (string-fold-right cons 0 "ab"))
  (string-map char->integer "a")
  (trail (lambda (note) (string-for-each note "abc" 1) (string-for-each-index note "abc" 0 2)))
  (string-for-each identity "abc" 4))
