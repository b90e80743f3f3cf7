;;; Parsing requests and writing responses. Nothing here touches a socket.

(define-module (service message)
  #:use-module (rnrs bytevectors)
  #:use-module (srfi srfi-9)
  #:export (parse-request request-method request-path request-header request-body
            request-keeps-alive? respond refuse response->bytes subbytes join-bytes))

(define longest-head 8192)
(define longest-body 65536)

(define-record-type <request>
  (make-request method path version headers body)
  request?
  (method request-method)
  (path request-path)
  (version request-version)
  (headers request-headers)
  (body request-body set-request-body!))

(define-record-type <response>
  (make-response status type body)
  response?
  (status response-status)
  (type response-type)
  (body response-body))

(define (subbytes bytes start end)
  (let ((part (make-bytevector (- end start))))
    (bytevector-copy! bytes start part 0 (- end start))
    part))

(define (join-bytes first second)
  (let* ((middle (bytevector-length first))
         (whole (make-bytevector (+ middle (bytevector-length second)))))
    (bytevector-copy! first 0 whole 0 middle)
    (bytevector-copy! second 0 whole middle (bytevector-length second))
    whole))

;;; Requests

(define (refuse status)
  "Gives up on the request, and on its connection."
  (throw 'refusal status))

(define (request-header request name)
  "The value of the header NAME, which is in lower case, or #f."
  (assoc-ref (request-headers request) name))

(define (request-keeps-alive? request)
  (let ((wish (string-downcase (or (request-header request "connection") ""))))
    (if (string=? (request-version request) "HTTP/1.0")
        (string=? wish "keep-alive")
        (not (string-contains wish "close")))))

;; Two values: the lines of the head at START, and where it ends. Both are #f if it is unfinished.
(define (split-head bytes start)
  (let scan ((index start) (line-start start) (lines '()))
    (cond ((> (- index start) longest-head) (refuse 431))
          ((= index (bytevector-length bytes)) (values #f #f))
          (else
           (let ((byte (bytevector-u8-ref bytes index))
                 (next (+ index 1)))
             (cond ((or (<= 32 byte 126) (= byte 9)) (scan next line-start lines))
                   ((not (= byte 13)) (refuse 400))
                   ((= next (bytevector-length bytes)) (values #f #f))
                   ((not (= (bytevector-u8-ref bytes next) 10)) (refuse 400))
                   ((> index line-start)
                    (scan (+ next 1) (+ next 1)
                          (cons (utf8->string (subbytes bytes line-start index)) lines)))
                   ((null? lines) (scan (+ next 1) (+ next 1) lines))
                   (else (values (reverse lines) (+ next 1)))))))))

(define (parse-header line)
  (let* ((colon (or (string-index line #\:) (refuse 400)))
         (name (substring line 0 colon)))
    (when (or (string-null? name) (string-index name char-set:blank))
      (refuse 400))
    (cons (string-downcase name) (string-trim-both (substring line (+ colon 1))))))

(define (parse-head lines)
  (let ((words (string-split (car lines) #\space)))
    (unless (and (= (length words) 3)
                 (string-prefix? "/" (cadr words))
                 (string-prefix? "HTTP/" (caddr words)))
      (refuse 400))
    (unless (member (caddr words) '("HTTP/1.1" "HTTP/1.0"))
      (refuse 505))
    (let ((path (car (string-split (cadr words) #\?))))
      (make-request (string->symbol (car words))
                    (delete "" (string-split path #\/))
                    (caddr words)
                    (map parse-header (cdr lines))
                    #f))))

(define (body-length request)
  (let ((texts (filter (lambda (header) (string=? (car header) "content-length"))
                       (request-headers request))))
    (cond ((request-header request "transfer-encoding") (refuse 501))
          ((null? texts) 0)
          ((or (pair? (cdr texts)) (not (string-every char-numeric? (cdar texts)))) (refuse 400))
          (else (let ((size (or (string->number (cdar texts)) (refuse 400))))
                  (if (> size longest-body) (refuse 413) size))))))

(define (parse-request bytes start)
  "Two values: the request at START in BYTES, or #f if it is unfinished, and where the next begins.
A bad one is refused."
  (call-with-values (lambda () (split-head bytes start))
    (lambda (lines body-start)
      (let* ((request (and lines (parse-head lines)))
             (end (and request (+ body-start (body-length request)))))
        (cond ((and end (<= end (bytevector-length bytes)))
               (when (and (string=? (request-version request) "HTTP/1.1")
                          (not (request-header request "host")))
                 (refuse 400))
               (set-request-body! request (subbytes bytes body-start end))
               (values request end))
              (else (values #f start)))))))

;;; Responses

(define reasons
  '((200 . "OK") (201 . "Created") (400 . "Bad Request") (404 . "Not Found")
    (413 . "Content Too Large") (431 . "Request Header Fields Too Large")
    (500 . "Internal Server Error") (501 . "Not Implemented") (505 . "HTTP Version Not Supported")))

(define (reason status)
  (or (assv-ref reasons status) "Unknown"))

(define* (respond status #:optional (body (string-append (reason status) "\n")))
  "A response whose BODY is text or a bytevector."
  (if (string? body)
      (make-response status "text/plain; charset=utf-8" (string->utf8 body))
      (make-response status "application/octet-stream" body)))

(define (response->bytes response keep-alive? with-body?)
  (let* ((status (response-status response))
         (body (response-body response))
         (head (string->utf8
                (string-append "HTTP/1.1 " (number->string status) " " (reason status)
                               "\r\nContent-Type: " (response-type response)
                               "\r\nContent-Length: " (number->string (bytevector-length body))
                               "\r\nConnection: " (if keep-alive? "keep-alive" "close")
                               "\r\n\r\n"))))
    (if with-body? (join-bytes head body) head)))
