;;; Texts and bytes, whole and damaged, in many encodings and under every strategy: converted by
;;; (ice-9 iconv), written to ports, and read from ports in every way.

(use-modules (ice-9 binary-ports) (ice-9 iconv) (ice-9 rdelim) (ice-9 textual-ports)
             (rnrs bytevectors) (srfi srfi-1))

(include "seeded.scm")

;;; Encodings

(define unicode-encodings
  '("UTF-8" "utf-8" "UTF-16" "UTF-16LE" "UTF-16BE" "UTF-32" "UTF-32LE" "UTF-32BE"))

(define other-encodings
  '("ISO-8859-1" "latin1" "US-ASCII" "ASCII" "ISO-8859-2" "ISO-8859-3" "ISO-8859-5" "ISO-8859-6"
    "ISO-8859-7" "ISO-8859-8" "ISO-8859-9" "ISO-8859-11" "latin9" "ISO-8859-16" "windows-1250"
    "CP1251" "windows-1252" "CP1253" "CP1256" "CP437" "CP850" "CP866" "KOI8-R" "KOI8-U" "MACINTOSH"
    "TIS-620" "VISCII" "IBM037" "IBM500" "ISO646-DE" "UCS-2" "UCS-2BE" "UCS-4" "UCS-4LE" "SHIFT_JIS"
    "CP932" "EUC-JP" "eucJP" "EUC-KR" "CP949" "JOHAB" "GB2312" "EUC-CN" "GBK" "CP936" "GB18030"
    "BIG5" "CP950" "EUC-TW"))

;; Guile writes these correctly, but loses characters when it reads them: those that iconv holds
;; back for an accent, the second of two that share a code, and the text around a shift sequence.
(define write-only-encodings
  '("CP1255" "CP1258" "BIG5-HKSCS" "EUC-JISX0213" "ISO-2022-JP" "ISO-2022-KR" "UTF-7" "IBM930"))

(define (an-encoding)
  (pick (if (chance 35) unicode-encodings other-encodings)))

(define (an-output-encoding)
  (if (chance 10) (pick write-only-encodings) (an-encoding)))

(define (a-strategy)
  (pick '(error substitute escape)))

;;; Texts and bytes

;; Each is a first code and a count. The tag characters from U+E0000 are left out, since glibc
;; drops them without a word whatever the strategy.
(define blocks
  '((0 128) (32 95) (128 128) (#xa0 96) (#x100 128) (#x300 48) (#x391 56) (#x410 64) (#x5d0 27)
    (#x621 26) (#xe01 58) (#x2010 32) (#x20ac 1) (#x2500 32) (#x3000 32) (#x3041 83) (#x4e00 512)
    (#xac00 512) (#xe000 16) (#xfeff 1) (#xff61 63) (#xfffd 3) (#x1f600 64) (#x20000 64)))

(define (a-char block)
  (cond ((chance 10) (pick '(#\newline #\space #\, #\\ #\" #\tab #\return)))
        ((chance 30) (integer->char (+ 97 (below 26))))
        (else (let ((block (if (chance 85) block (pick blocks))))
                (integer->char (+ (car block) (below (cadr block))))))))

(define (a-text)
  (let ((block (pick blocks)))
    (list->string (several (below 12) (lambda () (a-char block))))))

(define (damaged bytes)
  (let* ((at (below (+ 1 (length bytes))))
         (before (take bytes at))
         (after (drop bytes at))
         (byte (if (chance 50) (below 256) (pick '(0 10 #x80 #xc0 #xd8 #xdc #xe0 #xed #xf4 #xff)))))
    (case (below 4)
      ((0) before)
      ((1) (append before (list byte) after))
      (else (append before (if (chance 50) (list byte) '()) (if (null? after) '() (cdr after)))))))

(define (a-mark)
  (pick '((239 187 191) (255 254) (254 255) (255 254 0 0) (0 0 254 255))))

(define (some-bytes encoding)
  (let* ((whole (if (chance 15)
                    (several (below 10) (lambda () (below 256)))
                    (bytevector->u8-list (string->bytevector (a-text) encoding 'substitute))))
         (marked (if (chance 10) (append (a-mark) whole) whole)))
    (u8-list->bytevector (fold (lambda (_ bytes) (damaged bytes)) marked (iota (below 3))))))

;;; Outcomes

(define (shown value)
  (cond ((string? value) (cons 'text (map char->integer (string->list value))))
        ((char? value) (char->integer value))
        ((eof-object? value) 'eof)
        ((pair? value) (cons (shown (car value)) (shown (cdr value))))
        ((unspecified? value) 'done)
        (else value)))

(define (outcome thunk)
  (catch #t (lambda () (shown (thunk))) (lambda (key . arguments) key)))

(define (set-up! port encoding strategy)
  (set-port-encoding! port encoding)
  (set-port-conversion-strategy! port strategy)
  port)

;;; Cases

(define (encoding-case)
  (let* ((encoding (an-output-encoding)) (strategy (a-strategy)) (text (a-text)))
    (list 'encode encoding strategy (shown text)
          (outcome (lambda () (string->bytevector text encoding strategy))))))

(define (decoding-case)
  (let* ((encoding (an-encoding)) (strategy (a-strategy)) (bytes (some-bytes encoding)))
    (list 'decode encoding strategy bytes
          (outcome (lambda () (bytevector->string bytes encoding strategy))))))

(define (write-once port)
  (let* ((text (a-text))
         (char (a-char (pick blocks)))
         (how (pick '(display write write-char write-quoted-char write-list format put-string
                      put-u8 set-encoding))))
    (list how
          (outcome (lambda ()
                     (case how
                       ((display) (display text port))
                       ((write) (write text port))
                       ((write-char) (write-char char port))
                       ((write-quoted-char) (write char port))
                       ((write-list) (write (list text (vector char 1)) port))
                       ((format) (simple-format port "~a~s" char text))
                       ((put-string) (put-string port text))
                       ((put-u8) (put-u8 port (below 256)))
                       ((set-encoding) (set-port-encoding! port (an-output-encoding))))
                     #t)))))

(define (writing-case)
  (let* ((encoding (an-output-encoding)) (strategy (a-strategy)))
    (call-with-values open-bytevector-output-port
      (lambda (port contents)
        (set-up! port encoding strategy)
        (let ((steps (several (+ 1 (below 4)) (lambda () (write-once port)))))
          (list 'write encoding strategy steps (contents)))))))

;; Gives BYTES a few at a time, so that characters are split between reads.
(define (trickling-port bytes)
  (let ((at 0) (most (+ 1 (below 3))))
    (make-custom-binary-input-port
     "trickle"
     (lambda (buffer start count)
       (let ((count (min count most (- (bytevector-length bytes) at))))
         (bytevector-copy! bytes at buffer start count)
         (set! at (+ at count))
         count))
     (lambda () at)
     (lambda (position) (set! at position))
     #f)))

;; Guile puts a byte-order mark in front of whatever it unreads in these.
(define (unreads-badly? port)
  (member (port-encoding port) '("UTF-16" "UTF-32")))

(define (read-and-unread port)
  (let ((char (read-char port)))
    (when (and (char? char) (not (unreads-badly? port)))
      (unread-char char port))
    char))

;; To peek, Guile unreads the newline, and so forgets the column.
(define (read-a-line port)
  (let* ((handling (pick (if (unreads-badly? port) '(trim concat) '(trim concat split peek))))
         (line (read-line port handling)))
    (when (eq? handling 'peek)
      (set-port-column! port 0))
    line))

;; Guile's binary input loses the bytes of a mark, so a look at the text gets that out of the way.
(define (read-a-byte port)
  (when (member (port-encoding port) '("UTF-8" "UTF-16" "UTF-32"))
    (false-if-exception (peek-char port)))
  (get-u8 port))

;; An unread U+FFFD can be longer than what it stood for. Guile cannot seek from before the start.
(define (rewind port)
  (and (>= (ftell port) 0) (seek port 0 SEEK_SET)))

(define (read-once port)
  (let* ((how (pick '(read-char read-char peek-char read-line read-delimited get-string-n
                      get-string-all unread get-u8 rewind set-encoding set-strategy)))
         (result (outcome (lambda ()
                            (case how
                              ((read-char) (read-char port))
                              ((peek-char) (peek-char port))
                              ((read-line) (read-a-line port))
                              ((read-delimited) (read-delimited ", " port 'split))
                              ((get-string-n) (get-string-n port (+ 1 (below 4))))
                              ((get-string-all) (get-string-all port))
                              ((unread) (read-and-unread port))
                              ((get-u8) (read-a-byte port))
                              ((rewind) (rewind port))
                              ((set-encoding) (set-port-encoding! port (an-encoding)))
                              ((set-strategy)
                               (set-port-conversion-strategy! port (a-strategy))))))))
    (list how result (ftell port) (port-line port) (port-column port))))

(define (reading-case)
  (let* ((encoding (an-encoding))
         (strategy (a-strategy))
         (bytes (some-bytes encoding))
         (port (if (chance 30) (trickling-port bytes) (open-bytevector-input-port bytes))))
    (set-up! port encoding strategy)
    (list 'read encoding strategy bytes (several (+ 1 (below 8)) (lambda () (read-once port))))))

(for-each-seed
 (lambda ()
   ((pick (list encoding-case decoding-case writing-case reading-case reading-case)))))
