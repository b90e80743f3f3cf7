;; The question mark and the escapes that stand in for a character are in the port's encoding.
(include "../check.scm")
(include "encoded.scm")

(check "EBCDIC" (string->bytevector "aλ" "IBM037" 'substitute))
(check "UCS-2" (string->bytevector "\U01f600" "UCS-2BE" 'escape))
