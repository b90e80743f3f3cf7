;;; Sharing a few workers among many connections.
;;;
;;;   listener ─▶ dispatcher ─▶ queue of the ready ─▶ workers
;;;                   ▲                                  │
;;;                   └──────── list of the served ──────┘
;;;
;;; The dispatcher watches every connection that no worker has. So one that is idle, or slow to send
;;; its request, keeps no worker waiting.

(define-module (service server)
  #:use-module (ice-9 atomic)
  #:use-module (ice-9 threads)
  #:use-module (rnrs bytevectors)
  #:use-module (service connection)
  #:use-module (service queue)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-9)
  #:use-module (srfi srfi-11)
  #:export (make-server server-port run-server stop-server!))

;; Guile's select takes no descriptor above 1023. More clients wait in the system's queue.
(define most-connections 900)

(define-record-type <server>
  (%make-server listener workers patience bell ready served stopping?)
  server?
  (listener server-listener)
  (workers server-workers)
  (patience server-patience)
  ;; A pair of sockets: a byte sent on the first wakes the dispatcher.
  (bell server-bell)
  (ready server-ready)
  ;; An atomic box of a list, with #f for each connection that was closed.
  (served server-served)
  (stopping? server-stopping? set-server-stopping?!))

(define (set-non-blocking! socket)
  (fcntl socket F_SETFL (logior O_NONBLOCK (fcntl socket F_GETFL))))

(define* (make-server host port #:key (workers 4) (patience 30))
  "A server that listens on PORT of HOST, a numeric address."
  (let* ((place (car (getaddrinfo host (number->string port)
                                  (logior AI_NUMERICHOST AI_NUMERICSERV) AF_UNSPEC SOCK_STREAM)))
         (listener (socket (addrinfo:fam place) SOCK_STREAM 0)))
    (setsockopt listener SOL_SOCKET SO_REUSEADDR 1)
    (setsockopt listener IPPROTO_TCP TCP_NODELAY 1)
    (set-non-blocking! listener)
    (bind listener (addrinfo:addr place))
    (listen listener 1024)
    (%make-server listener workers patience (socketpair AF_UNIX SOCK_STREAM 0) (make-queue)
                  (make-atomic-box '()) #f)))

(define (server-port server)
  (sockaddr:port (getsockname (server-listener server))))

(define (ring! server)
  (send (car (server-bell server)) #vu8(0)))

(define (stop-server! server)
  "Makes run-server return, once the requests that have arrived are answered."
  (set-server-stopping?! server #t)
  (ring! server))

;;; Workers

(define (hand-back! server connection)
  (let* ((box (server-served server))
         (others (atomic-box-ref box)))
    (cond ((not (eq? (atomic-box-compare-and-swap! box others (cons connection others)) others))
           (hand-back! server connection))
          ((null? others) (ring! server)))))

(define (make-buffer)
  (make-bytevector 16384))

(define (work server handler)
  (let ((buffer (make-buffer)))
    (let next ()
      (let ((connection (queue-take! (server-ready server))))
        (when connection
          (hand-back! server (cond ((serve-connection! connection buffer handler) connection)
                                   (else (hang-up! connection) #f)))
          (next))))))

;;; The dispatcher

;; The connections of up to COUNT clients that are waiting.
(define (admit server count)
  (let ((client (and (positive? count)
                     (catch 'system-error
                       (lambda () (accept (server-listener server)))
                       ;; There may be no descriptor to spare, which trying at once would not cure.
                       (lambda _ (usleep 10000) #f)))))
    (if client
        (cons (make-connection (car client) (server-patience server)) (admit server (- count 1)))
        '())))

;; Queues those of IDLE whose sockets are in READY, hangs up on the overdue, and returns the rest
;; and how many were hung up on.
(define (sort-out! server idle ready)
  (let ((ready? (make-hash-table)))
    (for-each (lambda (socket) (hashq-set! ready? socket #t)) ready)
    (let next ((idle idle) (rest '()) (closed 0))
      (cond ((null? idle) (values (reverse rest) closed))
            ((hashq-ref ready? (connection-socket (car idle)))
             (queue-put! (server-ready server) (car idle))
             (next (cdr idle) rest closed))
            ((connection-overdue? (car idle))
             (hang-up! (car idle))
             (next (cdr idle) rest (+ closed 1)))
            (else (next (cdr idle) (cons (car idle) rest) closed))))))

;; Returns the connections that are idle when the server stops.
(define (dispatch server)
  (let ((listener (server-listener server))
        (bell (cdr (server-bell server)))
        (chimes (make-bytevector 256)))
    (let next ((idle '()) (open 0))
      (let* ((sockets (cons bell (map connection-socket idle)))
             (ready (car (select (if (< open most-connections) (cons listener sockets) sockets)
                                 '() '() 1))))
        (when (memq bell ready)
          (recv! bell chimes))
        (if (server-stopping? server)
            idle
            (let*-values (((rest closed) (sort-out! server idle ready))
                          ((new) (admit server
                                        (if (memq listener ready) (- most-connections open) 0)))
                          ((served) (atomic-box-swap! (server-served server) '())))
              (next (append rest (reverse (delq #f served)) new)
                    (- (+ open (length new)) closed (count not served)))))))))

(define (run-server server handler)
  "Answers each request with the response that HANDLER makes for it, until stop-server! is called."
  (let* ((workers (list-tabulate (server-workers server)
                                 (lambda (_) (begin-thread (work server handler)))))
         (idle (dispatch server))
         (buffer (make-buffer)))
    (close-port (server-listener server))
    (queue-close! (server-ready server))
    (for-each join-thread workers)
    ;; Each connection gets one last turn, for what has arrived since it was looked at.
    (for-each (lambda (connection)
                (serve-connection! connection buffer handler)
                (hang-up! connection))
              (append idle (delq #f (atomic-box-ref (server-served server)))))))
