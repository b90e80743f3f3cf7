;;; The procedures of SRFI 1 that make lists, take them apart, and treat them as sets.

(in-module (srfi srfi-1))

;;; Making and recognising

(define (xcons cdr car)
  "As cons, with the arguments exchanged."
  (cons car cdr))

(define (list-tabulate length element-at)
  "A list of the results of ELEMENT-AT on each index below LENGTH."
  (unless (and (exact-integer? length) (>= length 0))
    ($expected 'list-tabulate "non-negative integer" length))
  (do ((index (- ($feasible-length length) 1) (- index 1))
       (list '() (cons (element-at index) list)))
      ((< index 0) list)))

(define (circular-list . elements)
  "A list that repeats the arguments for ever."
  (append! elements elements))

(define (dotted-list? value)
  "Whether VALUE is a chain of pairs, perhaps of none, that ends in other than the empty list."
  (not (or (list? value) (circular-list? value))))

(define (not-pair? value)
  "Whether VALUE is anything but a pair."
  (not (pair? value)))

(define (null-list? list)
  "Whether LIST, which must be a proper or a circular list, is empty."
  (cond ((pair? list) #f)
        ((null? list) #t)
        (else (error "not a proper list in null-list?" list))))

;; Whether RELATED? holds of each of ITEMS and the next.
(define ($chain? related? items)
  (or (null? items) (and (every related? items (cdr items)) #t)))

(define (list= same? . lists)
  "Whether the lists are equally long and their elements are the SAME?."
  ($chain? (lambda (as bs) (and (= (length as) (length bs)) (every same? as bs)))
           lists))

;;; Selecting

(define (fifth list) "The fifth element of LIST." (car (cddddr list)))
(define (sixth list) "The sixth element of LIST." (cadr (cddddr list)))
(define (seventh list) "The seventh element of LIST." (caddr (cddddr list)))
(define (eighth list) "The eighth element of LIST." (cadddr (cddddr list)))
(define (ninth list) "The ninth element of LIST." (fifth (cddddr list)))
(define (tenth list) "The tenth element of LIST." (sixth (cddddr list)))

(define (last list)
  "The last element of LIST."
  (car (last-pair list)))

(define (car+cdr pair)
  "Both parts of PAIR."
  (values (car pair) (cdr pair)))

(define (take! list count)
  "As take, but cuts LIST short."
  (if (eqv? count 0)
      '()
      (begin (set-cdr! (list-tail list (- count 1)) '())
             list)))

(define (drop-right! list count)
  "As drop-right, but cuts LIST short."
  (take! list (length (drop-right list count))))

(define (split-at list count)
  "Two lists: the first COUNT elements of LIST, and what follows them."
  (values (list-head list count) (list-tail list count)))

(define (split-at! list count)
  "As split-at, but cuts LIST in two."
  (let ((rest (list-tail list count)))
    (values (take! list count) rest)))

;;; Joining

(define (concatenate! lists)
  "As append!, given a list of the lists."
  (apply append! lists))

(define (zip first . others)
  "A list of lists: the first elements of the arguments, then the second, and so on."
  (apply $map list first others))

(define (unzip1 rows)
  "The first column of ROWS."
  (map car rows))

(define (unzip2 rows)
  "The first two columns of ROWS."
  (values (map car rows) (map cadr rows)))

(define (unzip3 rows)
  "The first three columns of ROWS."
  (values (map car rows) (map cadr rows) (map caddr rows)))

(define (unzip4 rows)
  "The first four columns of ROWS."
  (values (map car rows) (map cadr rows) (map caddr rows) (map cadddr rows)))

(define (unzip5 rows)
  "The first five columns of ROWS."
  (values (map car rows) (map cadr rows) (map caddr rows) (map cadddr rows) (map fifth rows)))

;;; Association lists

(define (alist-copy alist)
  "A copy of ALIST and of each of its entries."
  (map (lambda (entry) (if (pair? entry) (cons (car entry) (cdr entry)) entry))
       alist))

(define* (alist-delete key alist #:optional (same? equal?))
  "A copy of ALIST without the entries whose keys are the SAME? as KEY."
  ($remove (lambda (entry) (same? key (car entry))) alist))

;;; Sets. SAME? always gets its arguments in the order of the lists that they came from.

(define ($has-before? same? list item)
  (find-tail (lambda (element) (same? element item)) list))

(define ($subset? same? as bs)
  (every (lambda (a) (member a bs same?)) as))

(define (lset<= same? . lists)
  "Whether each list is a subset of the next."
  ($chain? (lambda (as bs) ($subset? same? as bs)) lists))

(define (lset= same? . lists)
  "Whether the lists are all the same set."
  ($chain? (lambda (as bs)
             (and ($subset? same? as bs)
                  (every (lambda (b) ($has-before? same? as b)) bs)))
           lists))

(define ($adjoin-all same? list items)
  (fold (lambda (item list) (if ($has-before? same? list item) list (cons item list)))
         list
         items))

(define (lset-adjoin same? list . items)
  "LIST, with those of ITEMS that it lacks in front."
  ($adjoin-all same? list items))

(define (lset-union same? . lists)
  "The first list that is not empty, with what it lacks of the others in front."
  (fold (lambda (list union) (if (null? union) list ($adjoin-all same? union list)))
         '()
         lists))

(define (lset-intersection same? list . others)
  "The elements of LIST that are in all the others."
  (filter (lambda (item) (every (lambda (other) (member item other same?)) others))
          list))

(define ($in-none-of same? lists)
  (lambda (item) (not (any (lambda (list) (member item list same?)) lists))))

(define (lset-difference same? list . others)
  "The elements of LIST that are in none of the others."
  (filter ($in-none-of same? others) list))

(define (lset-diff+intersection same? list . others)
  "Two lists: the elements of LIST that are in none of the others, and the rest."
  (partition ($in-none-of same? others) list))

(define (lset-xor same? . lists)
  "The elements that are in an odd number of the lists."
  (reduce (lambda (bs as)
             (append ($remove (lambda (b) ($has-before? same? as b)) bs)
                     (lset-difference same? as bs)))
           '()
           lists))
