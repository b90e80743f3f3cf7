;;; Accounts and groups.

(define (passwd:name account) (vector-ref account 0))
(define (passwd:passwd account) (vector-ref account 1))
(define (passwd:uid account) (vector-ref account 2))
(define (passwd:gid account) (vector-ref account 3))
(define (passwd:gecos account) (vector-ref account 4))
(define (passwd:dir account) (vector-ref account 5))
(define (passwd:shell account) (vector-ref account 6))

(define (group:name group) (vector-ref group 0))
(define (group:passwd group) (vector-ref group 1))
(define (group:gid group) (vector-ref group 2))
(define (group:mem group) (vector-ref group 3))

;; For each file that is being walked, the lines that are left.
(define $unread-lines (make-hash-table))

;; What LOOK-UP finds for the name on the next line of FILE, or #f after the last.
(define ($next-entry file look-up)
  (let ((lines (or (hash-ref $unread-lines file)
                   (string-split (call-with-input-file file get-string-all) #\newline))))
    (hash-set! $unread-lines file (if (pair? lines) (cdr lines) '()))
    (and (pair? lines)
         (or (false-if-exception (look-up (car (string-split (car lines) #\:))))
             ($next-entry file look-up)))))

(define ($rewind-entries file)
  (hash-remove! $unread-lines file)
  *unspecified*)

(define (getpwent)
  "The next account in /etc/passwd, or #f. setpwent and endpwent go back to the first."
  ($next-entry "/etc/passwd" getpw))

(define* (setpw #:optional open?) ($rewind-entries "/etc/passwd"))
(define (setpwent) (setpw #t))
(define (endpwent) (setpw))

(define (getgrent)
  "The next group in /etc/group, or #f. setgrent and endgrent go back to the first."
  ($next-entry "/etc/group" getgr))

(define* (setgr #:optional open?) ($rewind-entries "/etc/group"))
(define (setgrent) (setgr #t))
(define (endgrent) (setgr))
