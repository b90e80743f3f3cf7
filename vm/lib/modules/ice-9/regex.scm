;;; Using the matches of regular expressions.
;;;
;;; A match is a vector of the string, and then a pair of a start and an end for the whole match and
;;; for each group. Both are -1 for a group that took no part.

(define-module (ice-9 regex)
  #:export (regexp-match? match:string match:count match:start match:end match:substring
            match:prefix match:suffix regexp-quote string-match fold-matches list-matches
            regexp-substitute regexp-substitute/global))

(define (regexp-match? value)
  "Whether VALUE is a match."
  (define (range? item)
    (and (pair? item) (integer? (car item)) (integer? (cdr item))))
  (and (vector? value)
       (positive? (vector-length value))
       (string? (vector-ref value 0))
       (and-map range? (vector->list value 1))))

(define (match:string match)
  "The string that was searched."
  (vector-ref match 0))

(define (match:count match)
  "The number of groups, counting the whole match as one."
  (- (vector-length match) 1))

(define* (match:start match #:optional (group 0))
  "Where GROUP begins, or #f if it took no part."
  (let ((start (car (vector-ref match (+ group 1)))))
    (and (>= start 0) start)))

(define* (match:end match #:optional (group 0))
  "Where GROUP ends, or #f if it took no part."
  (let ((end (cdr (vector-ref match (+ group 1)))))
    (and (>= end 0) end)))

(define* (match:substring match #:optional (group 0))
  "What GROUP matched, or #f if it took no part."
  (let ((start (match:start match group)))
    (and start (substring (match:string match) start (match:end match group)))))

(define (match:prefix match)
  "What comes before the match."
  (substring (match:string match) 0 (match:start match)))

(define (match:suffix match)
  "What comes after the match."
  (substring (match:string match) (match:end match)))

(define (regexp-quote text)
  "A pattern, either basic or extended, that matches just TEXT."
  (define (add-quoted char rest)
    (case char
      ((#\* #\. #\\ #\^ #\$ #\[) (cons* #\\ char rest))
      ;; A backslash would make these special in the basic syntax.
      ((#\( #\) #\{ #\} #\+ #\? #\|) (cons* #\[ char #\] rest))
      (else (cons char rest))))
  (list->string (string-fold-right add-quoted '() text)))

(define* (string-match pattern text #:optional (start 0) #:rest ignored)
  "The first match of the string PATTERN in TEXT from START on, or #f."
  (regexp-exec (make-regexp pattern) text start))

(define* (fold-matches regexp text seed kons #:optional (flags 0))
  "Replaces SEED by (KONS match SEED) for each match in TEXT of REGEXP, which may be a string."
  (define compiled (if (regexp? regexp) regexp (make-regexp regexp)))
  (define (search start)
    (and (<= start (string-length text))
         (regexp-exec compiled text start (if (zero? start) flags (logior flags regexp/notbol)))))
  ;; An empty match does not count if it is the first from where another ended.
  (define (next-match start)
    (let ((match (search start)))
      (if (and match (= (match:start match) (match:end match)))
          (search (+ start 1))
          match)))
  (let loop ((match (search 0)) (seed seed))
    (if match
        (let ((seed (kons match seed)))
          (loop (next-match (match:end match)) seed))
        seed)))

(define* (list-matches regexp text #:optional (flags 0))
  "A list of the matches in TEXT of REGEXP, which may be a string."
  (reverse (fold-matches regexp text '() cons flags)))

;; Calls WRITE on PORT, or if that is #f, on a port whose text it returns.
(define (to-port port write)
  (if port (write port) (call-with-output-string write)))

;; Writes any item but pre and post.
(define (write-item item match port)
  (display (cond ((string? item) item)
                 ((integer? item) (match:substring match item))
                 ((procedure? item) (item match))
                 (else (error "Not a string, a group's number, a procedure, pre or post:" item)))
           port))

(define (regexp-substitute port match . items)
  "Writes ITEMS to PORT, or gives a string if that is #f. Each is a string, the number of a group
of MATCH, or pre or post for what comes before or after it."
  (to-port port
           (lambda (port)
             (for-each (lambda (item)
                         (case item
                           ((pre) (display (match:prefix match) port))
                           ((post) (display (match:suffix match) port))
                           (else (write-item item match port))))
                       items))))

(define (regexp-substitute/global port regexp text . items)
  "As regexp-substitute, for the first match of REGEXP in TEXT, but post does the same for the rest
of the text. An item may also be a procedure of the match."
  (define (write-from start matches port)
    (define (write item)
      (let ((match (car matches)))
        (case item
          ((pre) (display (substring text start (match:start match)) port))
          ((post) (write-from (match:end match) (cdr matches) port))
          (else (write-item item match port)))))
    (if (null? matches)
        (display (substring text start) port)
        ;; The last item, which is usually post, is a tail call.
        (let loop ((items items))
          (cond ((null? items) *unspecified*)
                ((null? (cdr items)) (write (car items)))
                (else (write (car items)) (loop (cdr items)))))))
  (to-port port (lambda (port) (write-from 0 (list-matches regexp text) port))))
