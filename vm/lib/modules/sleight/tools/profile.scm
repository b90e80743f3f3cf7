;;; Reporting where the time goes, for --profile and ,profile. The sampler is in profiler.rs.

(define-module (sleight tools profile)
  #:use-module (ice-9 atomic)
  #:use-module (sleight tools observe)
  #:use-module (srfi srfi-1)
  #:export (profile-thunk))

(define most-procedures 25)
(define most-macros 10)

;; An entry is (SAMPLES MICROSECONDS FRAME ...), and a frame is (NAME . PLACE).
(define entry-samples first)
(define entry-time second)
(define entry-frames cddr)

(define (frame->string frame)
  (if (cdr frame) (string-append (car frame) " (" (cdr frame) ")") (car frame)))

(define (add! table key amount)
  (hashq-set! table key (+ (hashq-ref table key 0) amount)))

(define (print-table rows most noun print-row port)
  (for-each print-row (list-head rows (min most (length rows))))
  (when (> (length rows) most)
    (format port "  and ~a more ~a~%" (- (length rows) most) noun)))

(define (print-procedures entries total port)
  (define self (make-hash-table))
  (define within (make-hash-table))
  (define (self-of frame) (hashq-ref self frame 0))
  (define (ahead? a b)
    (if (= (self-of a) (self-of b))
        (> (hashq-ref within a) (hashq-ref within b))
        (> (self-of a) (self-of b))))
  (define (print-row frame)
    (format port "~6,1f% ~9,1f ~6,1f%  ~a~%" (/ (* 100. (self-of frame)) total)
            (/ (self-of frame) 1000.) (/ (* 100. (hashq-ref within frame)) total)
            (frame->string frame)))
  (for-each (lambda (entry)
              (add! self (last (entry-frames entry)) (entry-time entry))
              (for-each (lambda (frame) (add! within frame (entry-time entry)))
                        (delete-duplicates (entry-frames entry) eq?)))
            entries)
  (format port "~%~a~%" ($paint port 'heading "   self   self ms   total  procedure"))
  (print-table (sort (hash-map->list (lambda (frame _) frame) within) ahead?)
               most-procedures "procedures" print-row port))

;; TALLIES is an association list from the names of macros to their uses and their nanoseconds.
(define (print-macros tallies port)
  (define (print-row tally)
    (format port "~7d ~9,2f  ~a~%" (second tally) (/ (third tally) 1e6) (first tally)))
  (format port "~%~a~%" ($paint port 'heading "   uses        ms  expansion by macro"))
  (print-table (sort tallies (lambda (a b) (> (third a) (third b)))) most-macros "macros" print-row
               port))

(define (folded-stacks entries)
  (define (label frame)
    (string-map (lambda (char) (if (memv char '(#\; #\newline)) #\_ char)) (frame->string frame)))
  (define (line entry)
    (simple-format #f "~A ~A\n" (string-join (map label (entry-frames entry)) ";")
                   (max 1 (entry-time entry))))
  (string-concatenate (sort (map line entries) string<?)))

(define (collector-time)
  (assq-ref (gc-stats) 'gc-time-taken))

;; Returns a procedure that stops profiling, reports on the port that it is given, and returns the
;; folded stacks.
(define (start-profile)
  (define tallies (make-atomic-box '()))
  (define (count-step! step)
    (let* ((name ($macro-use-name (step-use step)))
           (old (atomic-box-ref tallies))
           (tally (or (assq-ref old name) '(0 0)))
           (new (acons name (list (+ (first tally) 1) (+ (second tally) (step-nanoseconds step)))
                       (alist-delete name old eq?))))
      (unless (eq? (atomic-box-compare-and-swap! tallies old new) old)
        (count-step! step))))
  (let* ((stop-watching (watch-expansion! count-step!))
         (collecting (collector-time))
         (profile ($start-profile)))
    (lambda (port)
      (let* ((entries ($stop-profile profile))
             (total (fold + 0 (map entry-time entries))))
        (stop-watching)
        (format port "Profile: ~,1f ms of processor time in ~a samples; ~,1f ms in the collector~%"
                (/ total 1000.) (fold + 0 (map entry-samples entries))
                (/ (- (collector-time) collecting) 1e6))
        (when (positive? total)
          (print-procedures entries total port))
        (when (pair? (atomic-box-ref tallies))
          (print-macros (atomic-box-ref tallies) port))
        (folded-stacks entries)))))

(define (profile-thunk thunk)
  "Calls THUNK, and reports on the current output port however that ends."
  (let ((stop (start-profile)))
    (dynamic-wind noop thunk (lambda () (stop (current-output-port))))))

;; The ports for the files that were asked for, or #f before the first --profile.
(define outputs #f)

(define (write-output stacks port)
  (display (if (string-suffix-ci? ".svg" (port-filename port))
               ($flame-graph (string-join (command-line))
                             (if (string-null? stacks) "[no samples] 1" stacks))
               stacks)
           port)
  (close-port port))

;; That is how a server ends, and the signal's own way would leave no report.
(define (exit-on signal)
  (when (eqv? (car (sigaction signal)) SIG_DFL)
    (sigaction signal (lambda (_) (primitive-exit (+ 128 signal))))))

;; A file is opened at once, so that a bad name does not cost a whole run.
(define (main file)
  (let ((ports (if (string-null? file) '() (list (open-output-file file))))
        (errors (current-error-port)))
    (unless outputs
      (for-each exit-on (list SIGINT SIGTERM))
      (let ((stop (start-profile)))
        (at-exit! (lambda ()
                    (false-if-exception (force-output))
                    (let ((stacks (stop errors)))
                      (for-each (lambda (port) (write-output stacks port)) outputs))))))
    (set! outputs (append ports (or outputs '())))))
