;;; POSIX regular expressions, and (ice-9 regex).
(include "../check.scm")
(use-modules (ice-9 regex))

(define (groups pattern text . flags)
  (let ((match (regexp-exec (apply make-regexp pattern flags) text)))
    (and match (map (lambda (group) (match:substring match group)) (iota (match:count match))))))

(check-each "extended"
  (groups "([0-9]+)-([a-z]*)(x)?" "ab 12-cd!")
  (list (groups "a|ab|abc" "abcd") (groups "a?(ab)?" "ab") (groups "(a*)(a*)" "aa"))
  (list (groups "a{2}" "aaa") (groups "a{2,}" "aaa") (groups "a{,2}" "aaa") (groups "a+?" "aa"))
  (list (groups "[]a]+" "x]a") (groups "[^]a]+" "]xy") (groups "[a\\-]+" "\\-a")
        (groups "[&&~]" "~"))
  (list (groups "[[:upper:][:digit:]]+" "aB1c") (groups "[[:punct:]]+" "a$+.")
        (groups "[[.-.]]" "-"))
  (list (groups "\\w+\\s\\S" "-a_1 b") (groups "\\<b\\w*\\>" "ab bc") (groups "\\d\\." "1.d."))
  (list (groups "^b" "a\nb") (groups "a.b" "a\nb") (groups "()|x" "") (groups "a)" "a)")))

(check-each "flags"
  (groups "ab[c-d]" "ABC" regexp/icase)
  (list (groups "^b$" "a\nb\nc" regexp/newline) (groups "a[^x]b|a.b" "a\nb" regexp/newline))
  (list (groups "\\(a\\{2\\}\\)+(b|c)" "aa+(b|c)" regexp/basic)
        (groups "*a^$b" "*a^$b" regexp/basic))
  (list (regexp-exec (make-regexp "^b") "ab" 1) (regexp-exec (make-regexp "^b") "b" 0 regexp/notbol)
        (regexp-exec (make-regexp "b$") "b" 0 regexp/noteol))
  (list (regexp? (make-regexp "")) (regexp? "")))

(for-each (lambda (pattern) (check pattern (make-regexp pattern)))
          '("(" "[a" "a{2" "a{3,2}" "[z-a]" "[[:word:]]" "a\\"))

(check-each "matches"
  (let ((match (string-match "(b+)(x)?" "abbc")))
    (list (regexp-match? match) (match:string match) (match:start match) (match:end match 1)
          (match:start match 2) (match:prefix match) (match:suffix match)))
  (string-match "a" "a" 2)
  (map match:start (list-matches "x*" "axxb"))
  (list (map match:start (list-matches "^a" "aa"))
        (fold-matches "a" "aba" 0 (lambda (m n) (+ n 1))))
  (match:start (string-match "b" (string-append (make-string 20000 #\a) "b")))
  (regexp-quote "a.b*[c]^$\\(){}+?|-")
  (regexp-substitute #f (string-match "(x)" "axb") 'post 1 "-" 'pre)
  (list (regexp-substitute/global #f "x*" "axxb" 'pre "-" 'post)
        (regexp-substitute/global #f "x" "axbxc" 'pre (compose string-upcase match:substring) 'post)
        (regexp-substitute/global #f "x" "axbxc" 'pre "-")
        (regexp-substitute/global #f "y" "ax" "-")))
