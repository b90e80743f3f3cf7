;;; What a worker does with a connection that has something to say.

(define-module (service connection)
  #:use-module (rnrs bytevectors)
  #:use-module (service message)
  #:use-module (srfi srfi-9)
  #:export (make-connection connection-socket connection-overdue? serve-connection! hang-up!))

(define-record-type <connection>
  (%make-connection socket patience unread since)
  connection?
  (socket connection-socket)
  ;; How many seconds the client has to send a whole request, and to take a response.
  (patience connection-patience)
  ;; The beginning of a request; or #f after a refusal, when the rest of the input is thrown away.
  (unread connection-unread set-connection-unread!)
  (since connection-since set-connection-since!))

(define (make-connection socket patience)
  (%make-connection socket patience #vu8() (get-internal-real-time)))

(define (restart-clock! connection)
  (set-connection-since! connection (get-internal-real-time)))

(define (connection-overdue? connection)
  (> (- (get-internal-real-time) (connection-since connection))
     (* (connection-patience connection) internal-time-units-per-second)))

(define (hang-up! connection)
  (close-port (connection-socket connection)))

;; The value of THUNK, or #f if it would have had to wait.
(define (unless-blocked thunk)
  (catch 'system-error
    thunk
    (lambda arguments
      (if (eqv? (system-error-errno arguments) EAGAIN) #f (apply throw arguments)))))

;; Returns whether the client took all of BYTES in time.
(define (transmit! connection bytes)
  (let ((socket (connection-socket connection)))
    (restart-clock! connection)
    (let next ((bytes bytes))
      (let ((sent (or (unless-blocked (lambda () (send socket bytes MSG_DONTWAIT))) 0)))
        (cond ((= sent (bytevector-length bytes)) #t)
              ((connection-overdue? connection) #f)
              (else (select '() (list (fileno socket)) '() 1)
                    (next (subbytes bytes sent (bytevector-length bytes)))))))))

(define (answer request handler keep-alive?)
  (define (encode response)
    (response->bytes response keep-alive? (not (eq? (request-method request) 'HEAD))))
  (catch #t
    (lambda () (encode (handler request)))
    (lambda (key . arguments)
      (print-exception (current-error-port) #f key arguments)
      (encode (respond 500)))))

;; Closing a socket that has unread input resets it, and the client might then lose the response.
(define (wind-down! connection)
  (shutdown (connection-socket connection) 1)
  (set-connection-unread! connection #f)
  #t)

(define (answer-requests! connection bytes handler)
  (let next ((start 0))
    (call-with-values (lambda () (parse-request bytes start))
      (lambda (request end)
        (if request
            (let ((keep-alive? (request-keeps-alive? request)))
              (and (transmit! connection (answer request handler keep-alive?))
                   (if keep-alive? (next end) (wind-down! connection))))
            (begin
              (set-connection-unread! connection (subbytes bytes start (bytevector-length bytes)))
              #t))))))

(define (serve-connection! connection buffer handler)
  "Takes in what has arrived, by way of BUFFER, and has HANDLER answer each request that is whole.
It never waits for input. Returns whether the connection should be kept."
  (define (serve)
    (let* ((socket (connection-socket connection))
           (count (unless-blocked (lambda () (recv! socket buffer MSG_DONTWAIT))))
           (unread (connection-unread connection)))
      (cond ((eqv? count 0) #f)
            ((not (and count unread)) #t)
            (else (catch 'refusal
                    (lambda ()
                      (answer-requests! connection (join-bytes unread (subbytes buffer 0 count))
                                        handler))
                    (lambda (key status)
                      (and (transmit! connection (response->bytes (respond status) #f #t))
                           (wind-down! connection))))))))
  (and (catch 'system-error serve (lambda _ #f))
       (not (connection-overdue? connection))))
