;;; Internet addresses, as text and as integers.

(define AF_INET 2)
(define AF_INET6 10)

(define ($version-6? who family)
  (unless (memv family (list AF_INET AF_INET6))
    ($out-of-range who family))
  (= family AF_INET6))

(define (inet-pton family text)
  "The address that TEXT stands for in FAMILY, as an integer."
  (let ((halves (or ($parse-address ($version-6? 'inet-pton family) text)
                    (scm-error 'misc-error "inet-pton" "Bad address: ~S" (list text) #f))))
    (+ (ash (car halves) 64) (cdr halves))))

(define (inet-ntop family address)
  "The text of the integer ADDRESS in FAMILY."
  (let ((version-6? ($version-6? 'inet-ntop family)))
    (unless (< -1 address (ash 1 (if version-6? 128 32)))
      ($out-of-range 'inet-ntop address))
    ($address-text version-6? (ash address -64) (bit-extract address 0 64))))
