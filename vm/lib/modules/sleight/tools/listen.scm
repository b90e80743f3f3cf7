;;; Serving REPLs on a socket, for --listen.

(define-module (sleight tools listen)
  #:use-module (ice-9 rdelim)
  #:use-module (ice-9 threads)
  #:use-module (sleight tools observe)
  #:use-module (sleight tools repl))

(define (default-path)
  (in-vicinity (or (getenv "XDG_RUNTIME_DIR") (getenv "TMPDIR") "/tmp")
               (simple-format #f "sleight-~A.sock" (getpid))))

;; Whether PATH is a socket that a process left behind.
(define (abandoned? path)
  (and (false-if-exception (eq? (stat:type (lstat path)) 'socket))
       (call-with-port (socket PF_UNIX (logior SOCK_STREAM SOCK_NONBLOCK) 0)
         (lambda (probe)
           (catch 'system-error
             (lambda () (connect probe AF_UNIX path) #f)
             (lambda arguments (eqv? (system-error-errno arguments) ECONNREFUSED)))))))

;; Nobody can connect until it is listened on, so there is time to set its permissions.
(define (bound-to-path path)
  (let ((listener (socket PF_UNIX SOCK_STREAM 0)))
    (when (abandoned? path)
      (delete-file path))
    (bind listener AF_UNIX path)
    (let ((whole (canonicalize-path path)))
      (at-exit! (lambda () (false-if-exception (delete-file whole)))))
    (chmod path #o600)
    listener))

(define (bound-to-port port)
  (let ((listener (socket PF_INET SOCK_STREAM 0)))
    (setsockopt listener SOL_SOCKET SO_REUSEADDR 1)
    (bind listener AF_INET INADDR_LOOPBACK port)
    listener))

;; A web page can have a browser send a request to a port of this machine, and choose most of its
;; text. The control characters are those of a TLS greeting.
(define (from-browser? first-line)
  (or (regexp-exec (make-regexp "^[^ ()]+ .* HTTP/[0-9]") first-line)
      (string-any (lambda (char) (and (char<? char #\space) (not (char-whitespace? char))))
                  first-line)))

(define (make-asker client)
  (define greeted? #f)
  (define (next-line)
    (let ((line (read-line client 'concat)))
      (cond ((or greeted? (eof-object? line)) line)
            ((from-browser? line) the-eof-object)
            (else (set! greeted? (string-any char-set:graphic line))
                  line))))
  (lambda (prompt code?)
    (display prompt client)
    (force-output client)
    (let gather ((text ""))
      (let ((line (next-line)))
        (set-port-column! client 0)
        (cond ((eof-object? line) (if (string-null? text) line text))
              (($complete-input? (string-append text line)) (string-append text line))
              (else (gather (string-append text line))))))))

(define (serve client)
  (setvbuf client 'line)
  (catch 'system-error
    (lambda ()
      (parameterize ((current-input-port client)
                     (current-output-port client)
                     (current-error-port client)
                     (current-warning-port client))
        (run-repl (make-asker client) (lambda (thunk) (thunk)))))
    noop)
  (false-if-exception (close-port client)))

(define (accept-for-ever listener)
  (catch 'system-error
    (lambda ()
      (let ((client (car (accept listener))))
        (call-with-new-thread (lambda () (serve client)))))
    ;; There may be no descriptor to spare just now.
    (lambda _ (usleep 100000)))
  (accept-for-ever listener))

(define (bound-to place)
  (define (fail reason)
    (error (simple-format #f "Cannot listen on ~A: ~A" place reason)))
  (catch 'system-error
    (lambda ()
      (cond ((string? place) (bound-to-path place))
            ((< place 65536) (bound-to-port place))
            (else (fail "There is no such port"))))
    (lambda arguments (fail (strerror (system-error-errno arguments))))))

(define (main argument)
  (let* ((port (and (string-every char-numeric? argument) (string->number argument)))
         (path (if (string-null? argument) (default-path) argument))
         (listener (bound-to (or port path))))
    (listen listener 8)
    (simple-format (current-error-port) "sleight: a REPL is listening on ~A\n"
                   (if port
                       (simple-format #f "127.0.0.1:~A" (sockaddr:port (getsockname listener)))
                       path))
    (call-with-new-thread (lambda () (accept-for-ever listener)))))
