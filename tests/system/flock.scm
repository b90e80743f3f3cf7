;;; A lock keeps out other openings of the file until it is given up.
(include "helpers.scm")

(define first (open-output-file "a"))
(define second (open-input-file "a"))

(flock first LOCK_SH)
(check "shared twice" (errno-of (flock second (logior LOCK_SH LOCK_NB))))
(check "exclusive" (errno-of (flock (fileno second) (logior LOCK_EX LOCK_NB))))
(flock first LOCK_UN)
(check "afterwards" (errno-of (flock second LOCK_EX)))
