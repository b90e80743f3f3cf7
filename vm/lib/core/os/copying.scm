;;; Copying the contents of files.

(define $copying-piece-size 262144)

;; Calls USE with the port that OPEN-PORT returns, and closes that however USE ends. An error of the
;; system is put down to WHO.
(define ($call-with-own-port who open-port use)
  (define port #f)
  (catch 'system-error
    (lambda ()
      (dynamic-wind noop
                    (lambda ()
                      (set! port (open-port))
                      (call-with-port port use))
                    (lambda () (when port ($discard-port port)))))
    (lambda (key _ . details) (apply throw key who details))))

;; Writes to the port OUT what (NEXT-PIECE DONE SIZE) returns, until that is the end of the file or
;; LIMIT bytes have gone. LIMIT may be #f. Returns how many went.
(define ($pour next-piece out limit)
  (let pour ((done 0))
    (let* ((size (if limit (min (- limit done) $copying-piece-size) $copying-piece-size))
           (piece (if (zero? size) the-eof-object (next-piece done size))))
      (cond ((eof-object? piece) done)
            (else (put-bytevector out piece)
                  (force-output out)
                  (pour (+ done (bytevector-length piece))))))))

(define (copy-file old new)
  "Copies the contents of the file OLD to NEW. If that exists, it keeps its permissions. If not, it
gets those of OLD, less the umask."
  (define (refuse errno name)
    (scm-error 'system-error #f "~A: ~S" (list (strerror errno) name) (list errno)))
  (define (regular? file)
    (eq? (stat:type (stat file)) 'regular))
  (define (open-target source)
    (let ((target (and (string? new) (stat new #f))))
      (when (eq? (stat:type source) 'directory)
        (refuse EISDIR old))
      ;; Emptying the target would destroy the source.
      (when (and target
                 (eq? (stat:type target) 'regular)
                 (= (stat:dev target) (stat:dev source))
                 (= (stat:ino target) (stat:ino source)))
        (refuse EINVAL new))
      (open new (logior O_WRONLY O_CREAT O_TRUNC O_CLOEXEC) (stat:perms source))))
  (define (copy in out)
    (if (and (regular? in) (regular? out))
        (do () ((zero? ($copy-piece in out))))
        ($pour (lambda _ (get-bytevector-some in)) out #f)))
  ($call-with-own-port "copy-file"
                       (lambda () (open old (logior O_RDONLY O_CLOEXEC)))
                       (lambda (in)
                         ($call-with-own-port "copy-file"
                                              (lambda () (open-target (stat in)))
                                              (lambda (out) (copy in out)))))
  *unspecified*)

(define* (sendfile out in count #:optional offset)
  "Sends COUNT bytes from IN to OUT, which are file ports or descriptors, and returns how many there
were. With OFFSET they come from there, and the position of IN stays. Buffers are bypassed."
  (define (unbuffered file mode use)
    ($call-with-own-port "sendfile" (lambda () (fdopen (dup->fdes file) mode)) use))
  (unless (and (exact-integer? count) (>= count 0))
    ($expected 'sendfile "count of bytes" count))
  (unbuffered out "w0"
              (lambda (out)
                (if offset
                    ($pour (lambda (done size) ($read-at in (+ offset done) size)) out count)
                    (unbuffered in "r0"
                                (lambda (in)
                                  ($pour (lambda (_ size) (get-bytevector-n in size))
                                         out
                                         count)))))))
