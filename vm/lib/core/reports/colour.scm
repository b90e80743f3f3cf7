;;; Colour, for reports and tools.

(define ($colourful? port)
  (and (isatty? port)
       (not (getenv "NO_COLOR"))
       (not (equal? (getenv "TERM") "dumb"))))

;; TEXT, in the colour for ROLE if PORT should have colour.
(define ($paint port role text)
  (if ($colourful? port) ($coloured role text) text))

(define ($coloured role text)
  (string-append "\x1b["
                 (case role
                   ((place heading) "1")
                   ((fault) "1;31")
                   ((hint earlier) "36")
                   ((introduced) "1;35")
                   ((aside) "2"))
                 "m" text "\x1b[0m"))
