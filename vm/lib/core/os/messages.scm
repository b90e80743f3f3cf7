;;; The interface of gettext. No catalogue is read, so messages are those of the C locale.

(define* (gettext message #:optional domain category)
  (unless (string? message)
    ($expected 'gettext "string" message))
  message)

(define* (ngettext singular plural count #:optional domain category)
  (gettext (if (= count 1) singular plural)))

(define $text-domain "messages")
(define $domain-folders (make-hash-table))
(define $domain-encodings (make-hash-table))

(define* (textdomain #:optional domain)
  (when domain
    (set! $text-domain (gettext domain)))
  $text-domain)

(define ($domain-setting table domain value default)
  (when value
    (hash-set! table domain value))
  (hash-ref table domain default))

(define* (bindtextdomain domain #:optional folder)
  ($domain-setting $domain-folders domain folder "/usr/share/locale"))

(define* (bind-textdomain-codeset domain #:optional encoding)
  ($domain-setting $domain-encodings domain encoding #f))
