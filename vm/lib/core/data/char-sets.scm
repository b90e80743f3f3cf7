;;; The standard character sets, and the procedures of SRFI 14 that call a procedure.

(define char-set:lower-case ($char-set-matching "\\p{Ll}"))
(define char-set:upper-case ($char-set-matching "\\p{Lu}"))
(define char-set:title-case ($char-set-matching "\\p{Lt}"))
(define char-set:letter ($char-set-matching "\\p{L}"))
(define char-set:digit ($char-set-matching "\\p{Nd}"))
(define char-set:letter+digit (char-set-union char-set:letter char-set:digit))
(define char-set:punctuation ($char-set-matching "\\p{P}"))
(define char-set:symbol ($char-set-matching "\\p{S}"))
(define char-set:graphic ($char-set-matching "[\\p{L}\\p{M}\\p{N}\\p{P}\\p{S}]"))
(define char-set:whitespace ($char-set-matching "[\\p{Z}\\t-\\r]"))
(define char-set:blank ($char-set-matching "[\\p{Zs}\\t]"))
(define char-set:printing (char-set-union char-set:graphic char-set:whitespace))
(define char-set:iso-control ($char-set-matching "\\p{Cc}"))
(define char-set:designated ($char-set-matching "\\p{Assigned}"))
(define char-set:hex-digit (string->char-set "0123456789abcdefABCDEF"))
(define char-set:ascii (ucs-range->char-set 0 128))
(define char-set:empty (char-set))
(define char-set:full (char-set-complement char-set:empty))

(define (->char-set value)
  "VALUE, which is a character set, a string or a character, as a character set."
  (cond ((char-set? value) value)
        ((string? value) (string->char-set value))
        ((char? value) (char-set value))
        (else ($expected '->char-set "character set, string or character" value))))

;;; Going through a set, in order of code point

(define (char-set-fold kons seed set)
  "Replaces SEED by (KONS character SEED) for each character of SET."
  (string-fold kons seed (char-set->string set)))

(define (char-set-for-each procedure set)
  "Calls PROCEDURE on each character of SET."
  (string-for-each procedure (char-set->string set)))

(define (char-set-map procedure set)
  "The set of the results of PROCEDURE on the characters of SET."
  (list->char-set (map procedure (char-set->list set))))

(define (char-set-count predicate set)
  "How many characters of SET satisfy PREDICATE."
  (string-count (char-set->string set) predicate))

(define (char-set-every predicate set)
  "#f if PREDICATE is false of a character of SET, and otherwise its last result."
  (string-every predicate (char-set->string set)))

(define (char-set-any predicate set)
  "The first true result of PREDICATE on the characters of SET, or #f."
  (string-any predicate (char-set->string set)))

(define* (char-set-filter predicate set #:optional (base (char-set)))
  "The characters of BASE, and those of SET that satisfy PREDICATE."
  (string->char-set (string-filter predicate (char-set->string set)) base))

(define* (char-set-unfold stop? char-of next seed #:optional (base (char-set)))
  "The characters of BASE, and CHAR-OF each of SEED, (NEXT SEED)... until one is STOP?."
  (list->char-set (unfold-right stop? char-of next seed) base))

(define (char-set-diff+intersection set . others)
  "Two sets: the characters of SET that are in none of the others, and the rest."
  (let ((union (apply char-set-union others)))
    (values (char-set-difference set union) (char-set-intersection set union))))

;;; Changing a set. Each is as the procedure without the `!', but leaves the result in SET.

(define (char-set-adjoin! set . chars)
  ($char-set-assign! set (list->char-set chars set)))

(define (char-set-delete! set . chars)
  ($char-set-assign! set (apply char-set-delete set chars)))

(define (char-set-complement! set)
  ($char-set-assign! set (char-set-complement set)))

(define (char-set-union! set . others)
  ($char-set-assign! set (apply char-set-union set others)))

(define (char-set-intersection! set . others)
  ($char-set-assign! set (apply char-set-intersection set others)))

(define (char-set-difference! set . others)
  ($char-set-assign! set (apply char-set-difference set others)))

(define (char-set-xor! set . others)
  ($char-set-assign! set (apply char-set-xor set others)))

(define (char-set-diff+intersection! set other . others)
  (call-with-values (lambda () (apply char-set-diff+intersection set other others))
    (lambda (difference intersection)
      (values ($char-set-assign! set difference) intersection))))

(define (list->char-set! chars set)
  ($char-set-assign! set (list->char-set chars set)))

(define (string->char-set! string set)
  ($char-set-assign! set (string->char-set string set)))

(define (ucs-range->char-set! start end strict? set)
  ($char-set-assign! set (ucs-range->char-set start end strict? set)))

(define (char-set-filter! predicate domain set)
  ($char-set-assign! set (char-set-filter predicate domain set)))

(define (char-set-unfold! stop? char-of next seed set)
  ($char-set-assign! set (char-set-unfold stop? char-of next seed set)))
