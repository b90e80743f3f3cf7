;;; strftime has the directives of GNU date, and strptime follows the variable TZ.
(include "helpers.scm")

(check "offsets" (strftime "%z %:z %::z %:::z" (localtime 0 "AAA-5:30")))
(check "others" (strftime "%q %N %3N %s %%s %-d %" (gmtime 10000000)))
(check "no zone" (strftime "[%Z]" (car (strptime "%Y" "2000"))))
(setenv "TZ" "EST5")
(tzset)
(check "seconds" (strptime "%s" "86400"))
