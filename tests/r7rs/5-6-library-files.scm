(import (scheme base) (scheme write)
        (only (guile) add-to-load-path current-filename dirname install-r7rs!))
(install-r7rs!)
(add-to-load-path (dirname (current-filename)))
(import (parts stack))

(write (push '|a b| '("\x3bb;")))
(newline)
