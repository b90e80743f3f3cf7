;; String processing. It makes up a book, then counts its words, fills its paragraphs, checks its
;; spelling, searches it with patterns, compresses it, and encodes it in base 64.
(import (scheme base) (scheme char) (scheme write))

(define seed 1859)
(define (random n)
  (set! seed (modulo (* seed 48271) 2147483647))
  (modulo seed n))

(define (several count make)
  (let loop ((count count) (items '()))
    (if (= count 0) items (loop (- count 1) (cons (make) items)))))

(define (join strings separator)
  (if (null? strings)
      ""
      (apply string-append
             (car strings)
             (map (lambda (s) (string-append separator s)) (cdr strings)))))

(define (split text belongs?)
  (let loop ((end (string-length text)) (at (string-length text)) (pieces '()))
    (if (and (> at 0) (belongs? (string-ref text (- at 1))))
        (loop end (- at 1) pieces)
        (let ((pieces (if (< at end) (cons (substring text at end) pieces) pieces)))
          (if (= at 0) pieces (loop (- at 1) (- at 1) pieces))))))

;;; Tables with strings for keys.

(define (make-table) (make-vector 4093 '()))

(define (hash text)
  (let ((code 0))
    (string-for-each (lambda (c) (set! code (modulo (+ (* code 33) (char->integer c)) 4093))) text)
    code))

(define (table-entry table key)
  (assoc key (vector-ref table (hash key))))

(define (table-add! table key value)
  (let ((code (hash key)))
    (vector-set! table code (cons (cons key value) (vector-ref table code)))))

(define (table-entries table)
  (apply append (vector->list table)))

;;; The book.

(define syllables
  '#("an" "ber" "co" "dis" "e" "for" "gra" "hu" "ing" "jo" "ka" "ly" "men" "no" "o" "pre" "qui"
     "re" "st" "tion" "un" "ver" "wa" "the"))

(define vocabulary
  (list->vector
   (several 2000
            (lambda ()
              (join (several (+ 1 (random 4))
                             (lambda () (vector-ref syllables (random (vector-length syllables)))))
                    "")))))

(define (capitalise text)
  (string-append (string-upcase (substring text 0 1)) (substring text 1 (string-length text))))

(define (sentence)
  (let* ((word (lambda () (vector-ref vocabulary (random (+ 1 (random 2000))))))
         (clause (lambda () (join (several (+ 3 (random 6)) word) " "))))
    (string-append (capitalise (join (several (+ 1 (random 3)) clause) ", ")) ".")))

(define paragraphs
  (several 500 (lambda () (join (several (+ 2 (random 8)) sentence) "  "))))

;;; Counting.

(define (frequencies text)
  (let ((table (make-table)))
    (for-each (lambda (word)
                (let ((entry (table-entry table word)))
                  (if entry (set-cdr! entry (+ (cdr entry) 1)) (table-add! table word 1))))
              (map string-downcase (split text char-alphabetic?)))
    (table-entries table)))

(define (best count entries better?)
  (define (insert entry leaders room)
    (cond ((= room 0) '())
          ((null? leaders) (list entry))
          ((better? entry (car leaders))
           (cons entry (insert (car leaders) (cdr leaders) (- room 1))))
          (else (cons (car leaders) (insert entry (cdr leaders) (- room 1))))))
  (do ((entries entries (cdr entries)) (leaders '() (insert (car entries) leaders count)))
      ((null? entries) leaders)))

(define (ordered-by compare)
  (lambda (a b)
    (if (= (cdr a) (cdr b)) (string<? (car a) (car b)) (compare (cdr a) (cdr b)))))

;;; Filling.

(define (justify words spaces)
  (if (null? (cdr words))
      (car words)
      (let ((gap (quotient spaces (length (cdr words)))))
        (string-append (car words) (make-string gap #\space)
                       (justify (cdr words) (- spaces gap))))))

(define (fill paragraph width)
  (let loop ((words (split paragraph (lambda (c) (not (char-whitespace? c))))) (line '()) (used 0))
    (cond ((null? words) (list (join (reverse line) " ")))
          ((> (+ used (length line) (string-length (car words))) width)
           (cons (justify (reverse line) (- width used)) (loop words '() 0)))
          (else (loop (cdr words) (cons (car words) line) (+ used (string-length (car words))))))))

;;; Spelling.

(define (edit-distance a b)
  (let* ((width (string-length b)) (row (make-vector (+ width 1))))
    (do ((j 0 (+ j 1))) ((> j width))
      (vector-set! row j j))
    (do ((i 0 (+ i 1))) ((= i (string-length a)) (vector-ref row width))
      (vector-set! row 0 (+ i 1))
      (let across ((j 0) (diagonal i))
        (when (< j width)
          (let ((above (vector-ref row (+ j 1))))
            (vector-set! row (+ j 1)
                         (min (+ above 1)
                              (+ (vector-ref row j) 1)
                              (+ diagonal (if (char=? (string-ref a i) (string-ref b j)) 0 1))))
            (across (+ j 1) above)))))))

(define (suggest word entries)
  (caar (best 1
              (map (lambda (entry) (cons (car entry) (edit-distance word (car entry)))) entries)
              (ordered-by <))))

;;; Patterns, in which ? is any character and * is any run of them.

(define (matches? pattern text)
  (let try ((pattern (string->list pattern)) (at 0))
    (let ((more? (< at (string-length text))))
      (cond ((null? pattern) (not more?))
            ((char=? (car pattern) #\*)
             (or (try (cdr pattern) at) (and more? (try pattern (+ at 1)))))
            (else (and more?
                       (or (char=? (car pattern) #\?)
                           (char-ci=? (car pattern) (string-ref text at)))
                       (try (cdr pattern) (+ at 1))))))))

(define (count-matches pattern lines)
  (apply + (map (lambda (line) (if (matches? pattern line) 1 0)) lines)))

;;; Compression, by the method of Lempel, Ziv and Welch.

(define (compress text)
  (let ((table (make-table)))
    (do ((code 0 (+ code 1))) ((= code 128))
      (table-add! table (string (integer->char code)) code))
    (let loop ((start 0) (end 1) (code #f) (next 128) (codes '()))
      (if (> end (string-length text))
          (reverse (cons code codes))
          (let ((phrase (substring text start end)))
            (cond ((table-entry table phrase)
                   => (lambda (entry) (loop start (+ end 1) (cdr entry) next codes)))
                  (else (when (< next 8192) (table-add! table phrase next))
                        (loop (- end 1) end #f (+ next 1) (cons code codes)))))))))

(define (expand codes)
  (let ((phrases (make-vector 8192 #f)) (port (open-output-string)))
    (do ((code 0 (+ code 1))) ((= code 128))
      (vector-set! phrases code (string (integer->char code))))
    (let loop ((previous (vector-ref phrases (car codes))) (codes (cdr codes)) (next 128))
      (write-string previous port)
      (if (null? codes)
          (get-output-string port)
          (let ((known (vector-ref phrases (car codes))))
            (when (< next 8192)
              (vector-set! phrases next
                           (string-append previous (substring (or known previous) 0 1))))
            (loop (vector-ref phrases (car codes)) (cdr codes) (+ next 1)))))))

(define alphabet "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/")

(define (base-64 bytes)
  (let ((port (open-output-string)) (size (bytevector-length bytes)))
    (define (byte i) (if (< i size) (bytevector-u8-ref bytes i) 0))
    (do ((i 0 (+ i 3))) ((>= i size) (get-output-string port))
      (let ((group (+ (* 65536 (byte i)) (* 256 (byte (+ i 1))) (byte (+ i 2)))))
        (do ((k 0 (+ k 1)) (unit 262144 (quotient unit 64))) ((= k 4))
          (write-char (if (> (+ i k) size)
                          #\=
                          (string-ref alphabet (remainder (quotient group unit) 64)))
                      port))))))

(define (report . items)
  (write items)
  (newline))

(let* ((lines (apply append (map (lambda (paragraph) (fill paragraph 72)) paragraphs)))
       (book (join lines "\n"))
       (entries (frequencies book))
       (codes (compress book)))
  (report (length lines) 'lines (length entries) 'words (best 4 entries (ordered-by >)))
  (report (car lines))
  (report (map (lambda (word) (suggest word entries))
               '("discovery" "germination" "unverified" "thermometer" "foregrounding" "quince")))
  (report (map (lambda (pattern) (count-matches pattern lines))
               '("*tion,*" "the*ly*." "*qui??o*ver*" "*a*e*i*o*u*y")))
  (report (string-length book) 'to (length codes) (string=? (expand codes) book))
  (report (hash (base-64 (string->utf8 book)))))
