;;; Lazy lists. A stream is a promise of the empty list, or of a pair of an element and a stream.

(define-module (ice-9 streams)
  #:export (make-stream stream-car stream-cdr stream-null? list->stream vector->stream port->stream
            stream->list stream->reversed-list stream->list&length stream->reversed-list&length
            stream->vector stream-fold stream-for-each stream-map))

(define (make-stream step state)
  "A stream that ends if (STEP STATE) is no pair, and else has its car, and its cdr as the state."
  (delay (let ((next (step state)))
           (if (pair? next)
               (cons (car next) (make-stream step (cdr next)))
               '()))))

(define (stream-car stream)
  "The first element of STREAM."
  (car (force stream)))

(define (stream-cdr stream)
  "What follows the first element of STREAM."
  (cdr (force stream)))

(define (stream-null? stream)
  "Whether STREAM has no elements."
  (null? (force stream)))

(define (list->stream list)
  "A stream of the elements of LIST."
  (make-stream identity list))

(define (vector->stream vector)
  "A stream of the elements of VECTOR."
  (make-stream (lambda (index)
                 (and (< index (vector-length vector))
                      (cons (vector-ref vector index) (+ index 1))))
               0))

(define (port->stream port read)
  "A stream of what READ gives for PORT, up to the end of the file."
  (make-stream (lambda (port)
                 (let ((item (read port)))
                   (and (not (eof-object? item)) (cons item port))))
               port))

;; A pair of the first elements of STREAMS and their rests, or #f if one of them is empty.
(define (step-all streams)
  (and (not (or-map stream-null? streams))
       (cons (map stream-car streams) (map stream-cdr streams))))

(define stream-fold
  (case-lambda
    "Replaces SEED by (KONS element ... SEED) for each element of the streams, to the first end."
    ((kons seed stream)
     (if (stream-null? stream)
         seed
         (stream-fold kons (kons (stream-car stream) seed) (stream-cdr stream))))
    ((kons seed stream . others)
     (stream-fold (lambda (row seed) (apply kons (append row (list seed))))
                  seed
                  (make-stream step-all (cons stream others))))))

(define (stream-for-each procedure stream . others)
  "Calls PROCEDURE on the elements of the streams in order, to the first end."
  (stream-fold (lambda (result unspecified) unspecified)
               (if #f #f)
               (apply stream-map procedure stream others)))

(define (stream-map procedure stream . others)
  "A stream of the results of PROCEDURE on the elements of the streams, to the first end."
  (make-stream (lambda (streams)
                 (let ((next (step-all streams)))
                   (and next (cons (apply procedure (car next)) (cdr next)))))
               (cons stream others)))

(define (stream->reversed-list stream)
  "A list of the elements of STREAM, last first."
  (stream-fold cons '() stream))

(define (stream->list stream)
  "A list of the elements of STREAM."
  (reverse (stream->reversed-list stream)))

(define (stream->vector stream)
  "A vector of the elements of STREAM."
  (list->vector (stream->list stream)))

(define (with-length list)
  (values list (length list)))

(define (stream->list&length stream)
  "What stream->list gives, and its length."
  (with-length (stream->list stream)))

(define (stream->reversed-list&length stream)
  "What stream->reversed-list gives, and its length."
  (with-length (stream->reversed-list stream)))
