;;; TCP, UDP and Unix sockets, all on loopback.

(include "../check.scm")
(use-modules (ice-9 binary-ports) (ice-9 rdelim) (rnrs bytevectors))

(define-syntax-rule (errno-of expression)
  (catch 'system-error
    (lambda () expression)
    (lambda arguments (strerror (system-error-errno arguments)))))

(define (bound style)
  (let ((port (socket PF_INET style 0)))
    (bind port AF_INET INADDR_LOOPBACK 0)
    port))

(define (connected-to address)
  (let ((port (socket (sockaddr:fam address) SOCK_STREAM 0)))
    (connect port address)
    port))

(define (make-non-blocking! port)
  (fcntl port F_SETFL (logior O_NONBLOCK (fcntl port F_GETFL))))

(define buffer (make-bytevector 6 0))

(check-each "address"
  (make-socket-address AF_INET INADDR_LOOPBACK 80)
  (make-socket-address AF_INET6 (inet-pton AF_INET6 "ffff::1") 80)
  (sockaddr:scopeid (make-socket-address AF_INET6 1 80 2 3))
  (sockaddr:path (make-socket-address AF_UNIX "here"))
  (make-socket-address 99 1)
  (make-socket-address AF_INET "127.0.0.1" 80)
  (list (inet-netof #xc0a80101) (inet-lnaof #x7f000001) (inet-makeaddr 127 1)))

(define listener (bound SOCK_STREAM))
(check "not listening" (errno-of (accept listener)))
(check "refused" (errno-of (connected-to (getsockname listener))))
(listen listener 8)
(check "in use" (errno-of (bind (socket PF_INET SOCK_STREAM 0) (getsockname listener))))
(check "no peer" (errno-of (getpeername listener)))
(check "no client" (select (list listener) '() '() 0))

(define client (connected-to (getsockname listener)))
(check "a client" (equal? (select (vector listener) '() '()) (list (vector listener) '() '())))
(define accepted (accept listener))
(define server (car accepted))

(check-each "tcp"
  (equal? (cdr accepted) (getsockname client))
  (equal? (getpeername client) (getsockname server))
  (list (port-filename client) (port-mode client) (port-encoding client))
  (begin (display "λ one\ntwo" client) (read-line server))
  (list (recv! server buffer MSG_PEEK) (recv! server buffer) (bytevector-copy buffer))
  (errno-of (recv! server buffer MSG_DONTWAIT))
  (list (send server #vu8(1 2 3)) (get-bytevector-n client 3))
  (begin (send server #vu8(7) MSG_OOB) (length (caddr (select '() '() (list client)))))
  (list (recv! client buffer MSG_OOB) (bytevector-u8-ref buffer 0))
  (begin (shutdown client 1) (list (recv! server buffer) (eof-object? (read-char server))))
  (shutdown client 3)
  (send client "text")
  (recv! (open-input-string "") buffer)
  (begin (close-port client) (send client #vu8(1))))

(check-each "option"
  (= (getsockopt server SOL_SOCKET SO_TYPE) SOCK_STREAM)
  (begin (setsockopt server IPPROTO_TCP TCP_NODELAY 1) (getsockopt server IPPROTO_TCP TCP_NODELAY))
  (begin (setsockopt server SOL_SOCKET SO_LINGER '(1 . 5)) (getsockopt server SOL_SOCKET SO_LINGER))
  (setsockopt server SOL_SOCKET SO_LINGER 1)
  (errno-of (getsockopt server SOL_SOCKET 9999))
  (errno-of (getsockopt (car (pipe)) SOL_SOCKET SO_TYPE)))

(make-non-blocking! listener)
(define eager (socket PF_INET (logior SOCK_STREAM SOCK_NONBLOCK) 0))
(check-each "non-blocking"
  (accept listener)
  (boolean? (connect eager (getsockname listener)))
  (begin (select '() (list (fileno eager)) '()) (getsockopt eager SOL_SOCKET SO_ERROR))
  (begin (select (list listener) '() '())
         (logtest O_NONBLOCK (fcntl (car (accept listener SOCK_NONBLOCK)) F_GETFL))))

(define one (bound SOCK_DGRAM))
(define other (bound SOCK_DGRAM))
(check-each "udp"
  (sendto one #vu8(1 2 3) (getsockname other))
  (sendto one #vu8(4 5 6 7) AF_INET INADDR_LOOPBACK (sockaddr:port (getsockname other)) 0)
  (sendto one #vu8() (getsockname other) 0)
  (equal? (recvfrom! other buffer) (cons 3 (getsockname one)))
  (list (car (recvfrom! other buffer 0 4 6)) (bytevector-copy buffer))
  (car (recvfrom! other buffer))
  (recvfrom! other buffer 0 4 7)
  (errno-of (sendto one (make-bytevector 70000 0) (getsockname other))))

(define local (socket PF_UNIX SOCK_STREAM 0))
(bind local AF_UNIX "door")
(listen local 1)
(define ends (socketpair AF_UNIX SOCK_STREAM 0))
(check-each "unix"
  (getsockname local)
  (stat:type (stat "door"))
  (let ((guest (connected-to (getsockname local))))
    (write '(hello) guest)
    (read (car (accept local))))
  (errno-of (connected-to (make-socket-address AF_UNIX "wall")))
  (getsockname (car ends))
  (begin (display "ab" (car ends)) (setvbuf (cdr ends) 'block) (read-char (cdr ends)))
  (map length (select (list (cdr ends) (car ends)) (list (car ends)) '() 0 1000))
  (errno-of (select '(50) '() '() 0))
  (select '(a) '() '() 0))
(delete-file "door")

(define numeric (logior AI_NUMERICHOST AI_NUMERICSERV))
(check-each "look-up"
  (getaddrinfo "127.0.0.1" "80" numeric AF_INET SOCK_STREAM)
  (addrinfo:addr (car (getaddrinfo "::1" #f numeric)))
  (addrinfo:addr (car (getaddrinfo #f "80" numeric AF_INET)))
  (catch 'getaddrinfo-error
    (lambda () (getaddrinfo "not a number" #f numeric))
    (lambda (key code) (gai-strerror code)))
  (getaddrinfo #f)
  (gethostbyname "127.0.0.1"))
