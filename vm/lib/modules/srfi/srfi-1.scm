;;; SRFI 1: lists.

(define-module (srfi srfi-1)
  #:re-export
  (append append! assq assv caaaar caaadr caaar caadar caaddr caadr caar cadaar cadadr cadar
   caddar cadddr caddr cadr car cdaaar cdaadr cdaar cdadar cdaddr cdadr cdar cddaar cddadr cddar
   cdddar cddddr cdddr cddr cdr cons cons* filter filter! iota last-pair length list list-ref
   make-list memq memv null? pair? reverse reverse! set-car! set-cdr! (acons . alist-cons)
   (alist-delete . alist-delete!) (reverse! . append-reverse!)
   (delete-duplicates . delete-duplicates!) (list-tail . drop) (car . first) (cadddr . fourth)
   (lset-diff+intersection . lset-diff+intersection!) (lset-difference . lset-difference!)
   (lset-intersection . lset-intersection!) (lset-union . lset-union!) (lset-xor . lset-xor!)
   ($map . map!) (partition . partition!) (list? . proper-list?) ($remove . remove)
   (cadr . second) (list-head . take) (caddr . third))
  #:re-export-and-replace
  (assoc delete delete! list-copy member ($map . map) ($map . map-in-order) ($for-each . for-each)
   ($list-index . list-index)))
