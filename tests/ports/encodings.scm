;;; Encodings, byte-order marks and conversion strategies.

(use-modules (ice-9 iconv) (ice-9 binary-ports) (ice-9 textual-ports))

(include "../check.scm")

(for-each (lambda (encoding)
            (let ((bytes (string->bytevector "aя\n" encoding)))
              (tell (list encoding bytes (string=? "aя\n" (bytevector->string bytes encoding))))))
          '("UTF-8" "UTF-16" "UTF-16LE" "UTF-32BE" "KOI8-R" "windows-1251" "Shift_JIS" "EUC-JP"))

(define (decoding bytes encoding strategy)
  (let ((port (open-bytevector-input-port bytes)))
    (set-port-encoding! port encoding)
    (set-port-conversion-strategy! port strategy)
    port))
(define (codes port) (map char->integer (string->list (get-string-all port))))

(tell (string->bytevector "\U01f600" "UTF-16BE")
      (codes (decoding #vu8(216 61 222 0) "UTF-16BE" 'error))
      (string->bytevector "éλ" "ISO-8859-1")
      (string->bytevector "éλ" "ISO-8859-1" 'substitute)
      (string->bytevector "éλ" "ISO-8859-1" 'escape)
      (string->bytevector "a" "no such encoding")
      (codes (decoding #vu8(97 255 98 226 130) "UTF-8" 'substitute))
      (codes (decoding #vu8(97 255) "UTF-8" 'error))
      (read (decoding #vu8(40 255 41) "UTF-8" 'error))
      (codes (decoding #vu8(239 187 191 97) "UTF-8" 'error))
      (get-line (decoding #vu8(255 254 10 1 10 0 98 0) "UTF-16" 'error))
      (file-encoding (open-input-string ";;; -*- coding: iso-8859-15 -*-\n"))
      (port-encoding (open-input-string ""))
      (port-encoding (open-bytevector-input-port #vu8())))
