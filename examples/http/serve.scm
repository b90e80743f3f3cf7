;;; An HTTP/1.1 service. It runs unchanged under Guile 3.0. See docs/networking.md.
;;;
;;;   sleight examples/http/serve.scm [--host ADDRESS] [--port N] [--workers N] [--patience SECONDS]

(add-to-load-path (dirname (current-filename)))

(use-modules (ice-9 getopt-long)
             (service handlers)
             (service server))

(define options
  (getopt-long (command-line)
               '((host (value #t)) (port (value #t)) (workers (value #t)) (patience (value #t)))))

(define (fail template . arguments)
  (format (current-error-port) "serve: ~a~%" (apply format #f template arguments))
  (exit 1))

(define (number-option name default least most)
  (let* ((text (option-ref options name #f))
         (number (if text (string->number text) default)))
    (if (and (exact-integer? number) (<= least number most))
        number
        (fail "--~a takes a whole number from ~a to ~a, not ~s" name least most text))))

(define host (option-ref options 'host "127.0.0.1"))

(define server
  (let ((port (number-option 'port 8080 0 65535)))
    (catch #t
      (lambda ()
        (make-server host port
                     #:workers (number-option 'workers 4 1 256)
                     #:patience (number-option 'patience 30 1 86400)))
      (lambda (key . arguments)
        (case key
          ((system-error)
           (fail "cannot listen on ~a, port ~a: ~a" host port
                 (strerror (system-error-errno (cons key arguments)))))
          ((getaddrinfo-error) (fail "--host takes a numeric address, not ~s" host))
          (else (apply throw key arguments)))))))

;; A file with an error in it leaves the service running.
(define (reload-handlers signal)
  (catch #t
    (lambda ()
      (save-module-excursion (lambda () (primitive-load (%search-load-path "service/handlers"))))
      (display "reloaded the handlers\n"))
    (lambda (key . arguments) (print-exception (current-error-port) #f key arguments))))

(setvbuf (current-output-port) 'line)
(sigaction SIGPIPE SIG_IGN)
(sigaction SIGHUP reload-handlers)
(for-each (lambda (signal) (sigaction signal (lambda (signal) (stop-server! server))))
          (list SIGTERM SIGINT))

(format #t "listening on http://~a:~a/~%"
        (if (string-index host #\:) (string-append "[" host "]") host)
        (server-port server))
;; The name is looked up for each request, so the procedure can be redefined.
(run-server server (lambda (request) (route request)))
(display "stopped\n")
