;;; Times broken down and put together again, in zones that are named or spelt out.
(include "seeded.scm")

(define (number low high)
  (number->string (+ low (below (+ (- high low) 1)))))

(define (joined . makers)
  (string-concatenate (map-in-order (lambda (it) (if (string? it) it (it))) makers)))

(define (maybe percent . makers)
  (lambda () (if (chance percent) (apply joined makers) "")))

(define (between low high)
  (lambda () (number low high)))

(define (one-of . texts)
  (lambda () (pick texts)))

(define (clock most-hours)
  (lambda ()
    (joined (one-of "" "" "+" "-") (between 0 most-hours)
            (maybe 30 ":" (between 0 59) (maybe 30 ":" (between 0 59))))))

(define (change)
  (joined ","
          (lambda ()
            (case (below 4)
              ((0) (joined "J" (between 1 365)))
              ((1) (number 0 365))
              (else (joined "M" (between 1 12) "." (between 1 5) "." (between 0 6)))))
          ;; glibc reads no plus sign here.
          (maybe 50 "/" (lambda () (string-delete #\+ ((clock 100)))))))

;; Summer time always has its dates, because without them glibc borrows from a file that not every
;; system has, and shifts the changes by hours.
(define (rule)
  (joined (one-of "AAA" "LONGISHNAME" "<+03>" "<A-1>")
          (clock 14)
          (maybe 80 (one-of "BBB" "<-02>") (maybe 30 (clock 14)) change change)))

(define place
  (one-of "Europe/Paris" ":America/New_York" "Australia/Lord_Howe" "Asia/Kolkata" "Europe/Dublin"
          "Africa/Casablanca" "America/Nuuk" "Pacific/Apia" "UTC" "Nowhere/Land" ""))

(for-each-seed
 (lambda ()
   (let* ((zone (if (chance 70) (rule) (place)))
          ;; glibc applies the changes of 1970 to every earlier year.
          (time (* 3 (+ 11000000 (below 300000000) (below 300000000) (below 300000000))))
          (local (localtime time zone)))
     (list zone time local (strftime "%c %j %U %V %z %:z %Z" local) (mktime local zone)))))
