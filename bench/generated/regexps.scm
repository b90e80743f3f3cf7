;;; Regular expressions, each with flags and a few texts: where every group matched, or the error.
;;;
;;; The comments that begin "Left out" name the shapes on which the C library's matcher, which Guile
;;; uses, is plainly wrong or never returns.

(include "seeded.scm")
(use-modules (ice-9 regex) (srfi srfi-1) (srfi srfi-9))

(setlocale LC_ALL "C.UTF-8")

;;; The state of a case

(define basic? #f)
;; What the pattern and its texts are made of.
(define letters '())
(define may-refer-back? #f)
(define groups-opened 0)
;; The number and the piece of each group that a back reference may name.
(define groups-closed '())

(define alphabets
  '("ab" "ab" "abc" "abc" "aAbB" "ab \n" "a_1 -" "aé É" "aλΛςσ" "a\u0915\u093f\u0967 " "sSſkß"
    "a\xa0\u2003\u200d\t" "a.*[]^$\\" "a(){}|+?" "a中\U01f600,"))

(define (letter)
  (pick letters))

(define (operator text)
  (if basic? (string-append "\\" text) text))

;;; Pieces of patterns

(define-record-type <piece>
  (piece text empty-ways traits)
  piece?
  (text piece-text)
  ;; In how many ways it can match the empty string.
  (empty-ways piece-empty-ways)
  ;; What it contains: the numbers of its groups, the texts of its assertions, and the symbols
  ;; group, assertion, choice, repetition, reference and empty-reference.
  (traits piece-traits))

(define (nullable? piece)
  (positive? (piece-empty-ways piece)))

(define (has? trait piece)
  (member trait (piece-traits piece)))

(define (joined pieces separator combine-ways . traits)
  (piece (string-join (map piece-text pieces) separator)
         (apply combine-ways (map piece-empty-ways pieces))
         (append traits (append-map piece-traits pieces))))

(define (literal)
  (let ((char (letter)))
    (if (string-index (if basic? ".*[^$\\" ".*[^$\\(){}|+?") char)
        (string #\\ char)
        (string char))))

(define (bracket)
  ;; These three would change what the bracket is. The jumbles below have them everywhere.
  (define (plain-letter)
    (let ((char (letter)))
      (if (string-index "[]^" char) (plain-letter) char)))
  (define (element)
    (case (below 12)
      ((0 1 2) (format #f "[:~a:]" (pick '(alnum alpha blank cntrl digit graph lower print punct
                                           space upper xdigit))))
      ((3 4) (let ((ends (sort (several 2 plain-letter) char<?)))
               (string (first ends) #\- (second ends))))
      ((5) (pick '("a-z" "A-Z" "0-9" "α-ω" " -~" "[.a.]" "[=b=]" "[.-.]" "[.a.]-c")))
      (else (string (plain-letter)))))
  (let* ((opener (pick '("[" "[" "[" "[" "[^" "[^" "[]" "[^]" "[-")))
         (elements (several (+ 1 (below 3)) element)))
    (string-append opener (string-concatenate elements) (if (chance 5) "-]" "]"))))

(define (assertion)
  (let ((text (pick '("^" "^" "$" "$" "\\b" "\\B" "\\<" "\\>" "\\`" "\\'"))))
    (piece text 1 (list 'assertion text))))

(define (group depth)
  (set! groups-opened (+ groups-opened 1))
  (let* ((number groups-opened)
         (body (alternatives (- depth 1))))
    (when (<= number 9)
      (set! groups-closed (acons number body groups-closed)))
    (piece (string-append (operator "(") (piece-text body) (operator ")"))
           (piece-empty-ways body)
           (cons* 'group number (piece-traits body)))))

(define (back-reference)
  (let* ((target (pick groups-closed))
         (text (format #f "\\~a" (car target))))
    (if (nullable? (cdr target))
        (piece text 1 '(reference empty-reference))
        (piece text 0 '(reference)))))

(define (atom depth)
  (cond ((and (positive? depth) (chance (if may-refer-back? 50 35))) (group depth))
        ((and may-refer-back? (pair? groups-closed) (chance 50)) (back-reference))
        (else (piece (cond ((chance 65) (literal))
                           ((chance 50) (bracket))
                           (else (pick '("." "." "." "\\w" "\\W" "\\s" "\\S"))))
                     0
                     '()))))

;; The text of a repetition, its least count, and its greatest or #f.
(define (repetition large?)
  (define (braces . arguments)
    (string-append (operator "{") (apply format #f arguments) (operator "}")))
  (let* ((least (below 3))
         (most (+ least (below (if large? 300 3)))))
    (case (below 12)
      ((0 1 2 3) (list "*" 0 #f))
      ((4 5) (list (operator "+") 1 #f))
      ((6 7) (list (operator "?") 0 1))
      ((8) (list (braces "~a" most) most most))
      ((9) (if (chance 50) (list (braces "~a," least) least #f) (list (braces ",~a" most) 0 most)))
      (else (list (braces "~a,~a" least most) least most)))))

(define (repeated operand text least most)
  (let ((ways (piece-empty-ways operand))
        (copied? (> (or most (+ least 1)) 1)))
    (cond
     ;; Left out: an assertion in an item that is written out twice or more. The copies lose it, so
     ;; that (\wb|\'c)+ matches all of "abc".
     ((and copied? (has? 'assertion operand)) operand)
     ;; Left out: a loop around what is empty in several ways. (()|a|())* on "a" never returns.
     ((and (not most) (> ways 1)) operand)
     ;; Left out: with back references, repeating what may be empty. (a*)*b\1 on "aab" has its
     ;; group end at -1, and (a*){2}b\1 does not match "ab".
     ((and may-refer-back? (nullable? operand)) operand)
     ;; Left out: repeating a group that has a back reference in it. It may never return.
     ((and (has? 'group operand) (has? 'reference operand)) operand)
     (else
      ;; Left out: a back reference to a group that is written out twice or more, or that repeats
      ;; a repetition. Matches are missed: (a+){2}\1 does not match "aaaa".
      (when (or copied? (has? 'repetition operand))
        (set! groups-closed (remove (lambda (group) (has? (car group) operand)) groups-closed)))
      (piece (string-append (piece-text operand) text)
             (* (expt ways least) (if (eqv? least most) 1 (+ ways 1)))
             (cons 'repetition (piece-traits operand)))))))

(define (item depth)
  ;; Left out: inner assertions with back references. They may go unchecked, or hide a match.
  (if (and (chance 8) (not may-refer-back?))
      (assertion)
      (let* ((operand (atom depth))
             (large? (and (null? (piece-traits operand)) (not may-refer-back?) (chance 3))))
        (fold (lambda (how operand) (apply repeated operand how))
              operand
              (several (cond (large? 1) ((chance 55) 0) ((chance 95) 1) (else 2))
                       (lambda () (repetition large?)))))))

(define (alternatives depth)
  (let ((closed-before groups-closed)
        (closed-here '()))
    (define (branch)
      (set! groups-closed closed-before)
      (let ((items (several (pick '(0 1 1 1 1 2 2 2 2 3 3 4)) (lambda () (item depth)))))
        (set! closed-here (lset-union eq? closed-here groups-closed))
        (joined items "" *)))
    (let ((branches (several (pick '(1 1 1 1 2 2 3)) branch)))
      (set! groups-closed closed-here)
      (if (null? (cdr branches)) (car branches) (joined branches (operator "|") + 'choice)))))

(define (suits-back-references? body)
  (and (has? 'reference body)
       ;; Left out: long patterns, over which the C library takes exponential time.
       (< (string-length (piece-text body)) 50)
       ;; Left out: alternatives with a back reference that may be empty. Matches are missed:
       ;; (a?|b?()(b+)|b)((\3|a*)\2\2) does not match "aaba".
       (not (and (has? 'empty-reference body) (has? 'choice body)))))

(define (pattern-body)
  (set! groups-opened 0)
  (set! groups-closed '())
  (let ((body (alternatives (pick '(0 1 1 2 2 3)))))
    (if (or (not may-refer-back?) (suits-back-references? body)) body (pattern-body))))

;;; Cases

(define (maybe percent item)
  (if (chance percent) (list item) '()))

;; Searches a new text, and gives each match to SHOW.
(define (search regexp show)
  (let* ((text (list->string (several (below (if (chance 10) 30 10)) letter)))
         (start (if (chance 20) (below (+ (string-length text) 1)) 0))
         (flags (if (chance 20) (below 4) 0)))
    (if (chance 15)
        (list text flags (map show (list-matches regexp text flags))
              (regexp-substitute/global #f regexp text 'pre "<" 0 ">" 'post))
        (list text start flags (and=> (regexp-exec regexp text start flags) show)))))

(define (outcome pattern flags show)
  (list pattern flags
        (catch 'regular-expression-syntax
          (lambda ()
            (let ((regexp (apply make-regexp pattern flags)))
              (several 4 (lambda () (search regexp show)))))
          (lambda (key . _) key))))

(define (without-groups match)
  (vector (match:string match) (cons (match:start match) (match:end match))))

;; Left out, though not wrong: the groups, where several ways to match may end on different
;; assertions. Which wins depends on how the C library happens to number its states.
(define (ties-on-assertions? body closer)
  (and (has? 'choice body)
       (> (+ (count (lambda (trait) (eq? trait 'assertion)) (piece-traits body))
             (string-length closer))
          1)))

(define (well-formed-case flags)
  (set! may-refer-back? (chance 25))
  (let* ((opener (if (chance 10) "^" ""))
         (body (pattern-body))
         (closer (if (chance 10) "$" "")))
    ;; Left out: newlines beside an inner ^ or $, without regexp/newline. Whether they then count
    ;; depends on the groups: a$. matches "a\n", and (a$). does not.
    (when (and (or (has? "^" body) (has? "$" body)) (not (memv regexp/newline flags)))
      (set! letters (delete #\newline letters)))
    ;; Left out: groups with inner assertions, beyond ASCII. An assertion before a character of
    ;; several bytes is not checked: the group of (|λ*$)[λ]*x takes a λ of "λλx".
    (when (and (has? 'group body) (has? 'assertion body))
      (set! letters (filter (lambda (char) (char<? char #\x80)) letters)))
    (outcome (string-append opener (piece-text body) closer)
             flags
             ;; Left out: the groups, where a back reference may be empty. Some that took part are
             ;; given as unset, or end before they begin: (a*)(\1*) on "".
             (if (or (has? 'empty-reference body) (ties-on-assertions? body closer))
                 without-groups
                 identity))))

;; Scraps of syntax in any order, which are often not a pattern at all.
(define (jumbled-case flags)
  ;; Left out: a backslash before a small letter, which with regexp/icase matches nothing.
  (define scraps
    '("A" "A" "Z" "1" "2" "," "-" "-" "." "*" "+" "?" "|" "^" "$" "(" ")" "{" "}" "[" "[" "]" "]"
      "\\(" "\\)" "\\{" "\\}" "\\|" "\\+" "\\?" "\\1" "\\2" "\\<" "\\W" "\\\\" "\\" "[^" "[:" ":]"
      "[." ".]" "[=" "=]" "[:alpha:]" "[:word:]" "{1,2}" "{2,1}" "{99999}" "É"))
  (let ((pattern (string-concatenate (several (+ 1 (below 6)) (lambda () (pick scraps))))))
    (set! letters (string->list (string-append "a" pattern)))
    (outcome pattern flags identity)))

(for-each-seed
 (lambda ()
   (set! basic? (chance 30))
   (set! letters (string->list (pick alphabets)))
   (let* ((case-flags (maybe 15 regexp/icase))
          (line-flags (maybe 20 regexp/newline))
          (flags (append (if basic? (list regexp/basic) '()) case-flags line-flags)))
     (if (chance 15) (jumbled-case flags) (well-formed-case flags)))))
