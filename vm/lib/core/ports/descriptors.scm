;;; File descriptors by number.

(define (port-for-each procedure)
  "Call PROCEDURE on each port that has a file open."
  (for-each procedure ($file-ports)))

(define* (open-fdes name flags #:optional (permissions #o666))
  "Open the file NAME as open does, and return a bare descriptor."
  (let* ((port (open name flags permissions))
         (number (fcntl port F_DUPFD 0)))
    (fcntl number F_SETFD (if (logtest flags O_CLOEXEC) FD_CLOEXEC 0))
    (close-port port)
    number))

(define (dup source . target)
  "A copy of the port or descriptor SOURCE, on the descriptor TARGET if that is given."
  (let ((number (apply dup->fdes source target)))
    (if (port? source) (fdopen number (port-mode source)) number)))

(define (redirect-port old new)
  "Make the port NEW use the file that the port OLD has open."
  (for-each (lambda (port) (when (output-port? port) (force-output port))) (list old new))
  (when (input-port? new)
    (drain-input new))
  (dup2 (fileno old) (fileno new)))

(define (move->fdes source target)
  "Move the port or bare descriptor SOURCE to the descriptor TARGET."
  (cond ((port? source)
         (primitive-move->fdes source target)
         (set-port-revealed! source 1)
         source)
        ((= source target) target)
        (else (dup->fdes source target) ($close-descriptor source) target)))

(define (fdes->ports number)
  "The ports that use the descriptor NUMBER."
  (filter (lambda (port) (= (fileno port) number)) ($file-ports)))

;;; Revealed counts

;; The ports whose descriptors the program knows by number, with a count of how often. Being here
;; keeps a port from being collected, which would close its descriptor.
(define $revealed-ports (make-hash-table))
(define $revealed-since-pruning 0)

(define (port-revealed port)
  "How often PORT's descriptor has been given out. Unless that is zero, PORT is not collected."
  (hashq-ref $revealed-ports port (if (< (fileno port) 3) 1 0)))

(define (set-port-revealed! port count)
  "Set what port-revealed returns."
  (unless (exact-integer? count)
    ($expected 'set-port-revealed! "exact integer" count))
  (if (or (< (fileno port) 3) (positive? count))
      (hashq-set! $revealed-ports port count)
      (hashq-remove! $revealed-ports port))
  ($prune-revealed-ports!))

(define (adjust-port-revealed! port change)
  "Add CHANGE to the revealed count of PORT."
  (set-port-revealed! port (+ (port-revealed port) change)))

(define (release-port-handle port)
  "Take one from the revealed count of PORT, unless that is zero."
  (when (positive? (port-revealed port))
    (adjust-port-revealed! port -1)))

;; Now and then, lets go of the ports that have been closed.
(define ($prune-revealed-ports!)
  (set! $revealed-since-pruning (modulo (+ $revealed-since-pruning 1) 64))
  (when (zero? $revealed-since-pruning)
    (for-each (lambda (port) (hashq-remove! $revealed-ports port))
              (filter port-closed? (hash-map->list (lambda (port _) port) $revealed-ports)))))
