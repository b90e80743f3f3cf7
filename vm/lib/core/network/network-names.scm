;;; The names of hosts, services and protocols.

(define (addrinfo:flags entry) (vector-ref entry 0))
(define (addrinfo:fam entry) (vector-ref entry 1))
(define (addrinfo:socktype entry) (vector-ref entry 2))
(define (addrinfo:protocol entry) (vector-ref entry 3))
(define (addrinfo:addr entry) (vector-ref entry 4))
(define (addrinfo:canonname entry) (vector-ref entry 5))

(define (gai-strerror code)
  "Words for CODE, the argument of a getaddrinfo-error."
  (unless (exact-integer? code)
    ($expected 'gai-strerror "exact integer" code))
  (string-copy
   (or (assv-ref `((,EAI_AGAIN . "Temporary failure in name resolution")
                   (,EAI_BADFLAGS . "Bad value for ai_flags")
                   (,EAI_FAIL . "Non-recoverable failure in name resolution")
                   (,EAI_FAMILY . "ai_family not supported")
                   (,EAI_MEMORY . "Memory allocation failure")
                   (,EAI_NODATA . "No address associated with hostname")
                   (,EAI_NONAME . "Name or service not known")
                   (,EAI_OVERFLOW . "Result too large for supplied buffer")
                   (,EAI_SERVICE . "Servname not supported for ai_socktype")
                   (,EAI_SOCKTYPE . "ai_socktype not supported")
                   (,EAI_SYSTEM . "System error"))
                 code)
       "Unknown error")))

;;; Hosts

(define (gethost host)
  "The entry for HOST, a name or an IPv4 address, for hostent:name and its like."
  (define (entry name addresses)
    (vector name '() AF_INET 4 addresses))
  (define (fail key)
    (scm-error key "gethost" "Unknown host: ~S" (list host) #f))
  (if (string? host)
      (let ((found (catch 'getaddrinfo-error
                     (lambda () (getaddrinfo host #f AI_CANONNAME AF_INET SOCK_STREAM))
                     (lambda (key code)
                       (fail (if (eqv? code EAI_AGAIN) 'try-again 'host-not-found))))))
        (entry (or (addrinfo:canonname (car found)) host)
               (map (lambda (one) (sockaddr:addr (addrinfo:addr one))) found)))
      (entry (or ($host-name (make-socket-address AF_INET host 0)) (fail 'host-not-found))
             (list host))))

(define (gethostbyname name) (gethost name))
(define (gethostbyaddr address) (gethost address))

(define (hostent:name entry) (vector-ref entry 0))
(define (hostent:aliases entry) (vector-ref entry 1))
(define (hostent:addrtype entry) (vector-ref entry 2))
(define (hostent:length entry) (vector-ref entry 3))
(define (hostent:addr-list entry) (vector-ref entry 4))

;;; Services and protocols

;; The first true result of (CHOOSE name key aliases) for the lines of FILE, or #f.
(define ($search-database file choose)
  (define (try line)
    (let ((words (string-tokenize (substring line 0 (or (string-index line #\#)
                                                        (string-length line))))))
      (and (>= (length words) 2) (choose (car words) (cadr words) (cddr words)))))
  (and (file-exists? file)
       (or-map try (string-split (call-with-input-file file get-string-all) #\newline))))

(define ($no-such-entry who what key)
  (scm-error 'system-error who "no such ~A ~A" (list what key) (list ENOENT)))

(define (getserv service protocol)
  "The entry for SERVICE, a name or a port, over PROTOCOL, such as \"tcp\". It is for servent:port
and its like."
  (define (choose name key aliases)
    (let* ((parts (string-split key #\/))
           (port (string->number (car parts))))
      (and (equal? (cdr parts) (list protocol))
           (member service (cons* name port aliases))
           (vector name aliases port (cadr parts)))))
  (or ($search-database "/etc/services" choose)
      ($no-such-entry "getserv" "service" service)))

(define (getservbyname name protocol) (getserv name protocol))
(define (getservbyport port protocol) (getserv port protocol))

(define (servent:name entry) (vector-ref entry 0))
(define (servent:aliases entry) (vector-ref entry 1))
(define (servent:port entry) (vector-ref entry 2))
(define (servent:proto entry) (vector-ref entry 3))

(define (getproto protocol)
  "The entry for PROTOCOL, a name or a number, for protoent:proto and its like."
  (define (choose name key aliases)
    (let ((number (string->number key)))
      (and (member protocol (cons* name number aliases))
           (vector name aliases number))))
  (or ($search-database "/etc/protocols" choose)
      ($no-such-entry "getproto" "protocol" protocol)))

(define (getprotobyname name) (getproto name))
(define (getprotobynumber number) (getproto number))

(define (protoent:name entry) (vector-ref entry 0))
(define (protoent:aliases entry) (vector-ref entry 1))
(define (protoent:proto entry) (vector-ref entry 2))
