;;; Internet addresses, as text and as integers.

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

;; How many of the low bits of an IPv4 address name a host, going by its class.
(define ($host-bits address)
  (cond ((< address #x80000000) 24)
        ((< address #xc0000000) 16)
        (else 8)))

(define (inet-netof address)
  "The network part of the IPv4 ADDRESS."
  (ash address (- ($host-bits address))))

(define (inet-lnaof address)
  "The local part of the IPv4 ADDRESS."
  (bit-extract address 0 ($host-bits address)))

(define (inet-makeaddr network local)
  "The IPv4 address that has those two parts."
  (let ((bits (cond ((< network #x80) 24) ((< network #x10000) 16) ((< network #x1000000) 8)
                    (else 0))))
    (logior (ash network bits) (if (zero? bits) local (bit-extract local 0 bits)))))
