;;; Sending on sockets, the parts of their addresses, and waiting for several ports.

;; A blocking socket takes the whole of BYTES, however many calls of the system that needs.
(define ($send-all socket bytes flags address)
  (let next ((start 0))
    (call-with-values (lambda () (apply $send-some socket bytes start flags address))
      (lambda (sent goes-on?)
        (if goes-on? (next (+ start sent)) (+ start sent))))))

(define* (send socket bytes #:optional (flags 0))
  "Sends the bytevector BYTES on SOCKET, bypassing the port's buffer, and returns how many went.
FLAGS may have MSG_OOB, MSG_DONTROUTE and MSG_DONTWAIT."
  ($send-all socket bytes flags '()))

(define (sendto socket bytes address . more)
  "As send, but to ADDRESS: a socket address, or the arguments of make-socket-address. Flags may
follow."
  (let ((count (cond ((vector? address) 0)
                     ((eqv? address AF_UNIX) 1)
                     ((eqv? address AF_INET6) 4)
                     (else 2))))
    (if (= (length more) (+ count 1))
        ($send-all socket bytes (list-ref more count) (cons address (list-head more count)))
        ($send-all socket bytes 0 (cons address more)))))

(define (sockaddr:fam address) (vector-ref address 0))
(define (sockaddr:path address) (vector-ref address 1))
(define (sockaddr:addr address) (vector-ref address 1))
(define (sockaddr:port address) (vector-ref address 2))
(define (sockaddr:flowinfo address) (vector-ref address 3))
(define (sockaddr:scopeid address) (vector-ref address 4))

(define* (select readers writers urgent #:optional seconds (microseconds 0))
  "Waits until one of READERS can be read, one of WRITERS can be written or one of URGENT has
out-of-band data, but for no longer than SECONDS and MICROSECONDS. Each is a list or vector of ports
and descriptors. Returns a list of the three, with only those that are ready. None is, if the time
runs out or an async is due."
  (define (as-list files)
    (if (vector? files) (vector->list files) files))
  (define (now)
    (quotient (get-internal-real-time) 1000))
  (define (deadline)
    (unless (real? seconds)
      ($expected 'select "real number" seconds))
    (unless (and (finite? seconds) (>= seconds 0))
      ($out-of-range 'select seconds))
    (+ (now) (inexact->exact (ceiling (* seconds 1000000))) microseconds))
  (let ((end (and seconds (deadline))))
    (let wait ()
      (let ((ready ($select (as-list readers) (as-list writers) (as-list urgent)
                            (and end (max 0 (- end (now)))))))
        (if ready
            (map (lambda (given ready) (if (vector? given) (list->vector ready) ready))
                 (list readers writers urgent)
                 ready)
            (wait))))))
