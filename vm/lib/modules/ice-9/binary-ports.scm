;;; Reading and writing bytes, bytevector ports, and ports made of procedures.

(define-module (ice-9 binary-ports)
  #:re-export (($get-string-n! . get-string-n!))
  #:export (eof-object open-bytevector-input-port open-bytevector-output-port
            call-with-input-bytevector call-with-output-bytevector
            make-custom-binary-input-port make-custom-binary-output-port
            make-custom-binary-input/output-port))

(define (eof-object)
  "The end-of-file object."
  the-eof-object)

(define* (open-bytevector-input-port bytes #:optional transcoder)
  "A port that reads BYTES."
  (transcoded (open-input-bytevector bytes) transcoder))

(define* (open-bytevector-output-port #:optional transcoder)
  "Two values: a port, and a thunk that takes from it all that has been written so far."
  (let ((port (open-output-bytevector)))
    (values (transcoded port transcoder)
            (lambda () ($take-output-bytevector port)))))

(define (transcoded port transcoder)
  (if transcoder
      ((module-ref (resolve-interface '(rnrs io ports)) 'transcoded-port) port transcoder)
      port))

(define (call-with-input-bytevector bytes proc)
  "Call PROC with a port that reads BYTES."
  (proc (open-input-bytevector bytes)))

(define (call-with-output-bytevector proc)
  "Call PROC with a port, and return the bytes that it wrote there."
  (let ((port (open-output-bytevector)))
    (proc port)
    (get-output-bytevector port)))

(define (check-procedure object)
  (unless (procedure? object)
    ($expected #f "procedure" object)))

(define (reader read!)
  (check-procedure read!)
  (lambda (size)
    (let ((bytes (make-bytevector size)))
      (values bytes (read! bytes 0 size)))))

(define (writer write!)
  (check-procedure write!)
  (lambda (bytes)
    (let next ((start 0))
      (let ((left (- (bytevector-length bytes) start)))
        (unless (zero? left)
          (let ((count (write! bytes start left)))
            (unless (and (exact-integer? count) (<= 0 count left))
              (scm-error 'out-of-range "write!" "Value out of range: ~S" (list count) (list count)))
            (next (+ start count))))))))

(define (custom-port id mode read write get-position set-position! close)
  (unless (string? id)
    ($expected #f "string" id))
  (for-each check-procedure (delq #f (list get-position set-position! close)))
  (let ((port ($custom-port mode read write get-position set-position! close)))
    (setvbuf port 'block 1024)
    port))

(define (make-custom-binary-input-port id read! get-position set-position! close)
  "A port that reads by (READ! bytevector start count), which returns how many bytes it stored.
The other procedures may be #f."
  (custom-port id "rb" (reader read!) #f get-position set-position! close))

(define (make-custom-binary-output-port id write! get-position set-position! close)
  "A port that writes by (WRITE! bytevector start count), which returns how many bytes it took.
The other procedures may be #f."
  (custom-port id "wb" #f (writer write!) get-position set-position! close))

(define (make-custom-binary-input/output-port id read! write! get-position set-position! close)
  "A port that reads by READ! and writes by WRITE!, as those for one direction do."
  (custom-port id "r+b" (reader read!) (writer write!) get-position set-position! close))
