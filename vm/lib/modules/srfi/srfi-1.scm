;;; SRFI 1: lists.

(define-module (srfi srfi-1)
  #:re-export
  (append append! assq assv caaaar caaadr caaar caadar caaddr caadr caar cadaar cadadr cadar
   caddar cadddr caddr cadr car cdaaar cdaadr cdaar cdadar cdaddr cdadr cdar cddaar cddadr cddar
   cdddar cddddr cdddr cddr cdr cons cons* filter filter! iota last-pair length
   list list-ref make-list memq memv null? pair? reverse reverse! set-car!
   set-cdr! (acons . alist-cons) ($alist-copy . alist-copy) ($alist-delete . alist-delete)
   ($alist-delete . alist-delete!) ($any . any) ($append-map . append-map)
   ($append-map! . append-map!) ($append-reverse . append-reverse) (reverse! . append-reverse!)
   ($break . break) ($break! . break!) ($car+cdr . car+cdr) ($circular-list . circular-list)
   ($circular-list? . circular-list?) ($concatenate . concatenate) ($concatenate! . concatenate!)
   ($count . count) ($delete-duplicates . delete-duplicates)
   ($delete-duplicates . delete-duplicates!) ($dotted-list? . dotted-list?) (list-tail . drop)
   ($drop-right . drop-right) ($drop-right! . drop-right!) ($drop-while . drop-while)
   ($eighth . eighth) ($every . every) ($fifth . fifth) ($filter-map . filter-map) ($find . find)
   ($find-tail . find-tail) (car . first) ($fold . fold) ($fold-right . fold-right)
   (cadddr . fourth) ($last . last) ($length+ . length+) ($list-tabulate . list-tabulate)
   ($list= . list=) ($lset-adjoin . lset-adjoin)
   ($lset-diff+intersection . lset-diff+intersection)
   ($lset-diff+intersection . lset-diff+intersection!) ($lset-difference . lset-difference)
   ($lset-difference . lset-difference!) ($lset-intersection . lset-intersection)
   ($lset-intersection . lset-intersection!) ($lset-union . lset-union)
   ($lset-union . lset-union!) ($lset-xor . lset-xor) ($lset-xor . lset-xor!) ($lset<= . lset<=)
   ($lset= . lset=) ($map . map!) ($ninth . ninth) ($not-pair? . not-pair?)
   ($null-list? . null-list?) ($pair-fold . pair-fold) ($pair-fold-right . pair-fold-right)
   ($pair-for-each . pair-for-each) ($partition . partition) ($partition . partition!)
   (list? . proper-list?) ($reduce . reduce) ($reduce-right . reduce-right) ($remove . remove)
   ($remove! . remove!) (cadr . second) ($seventh . seventh) ($sixth . sixth) ($span . span)
   ($span! . span!) ($split-at . split-at) ($split-at! . split-at!) (list-head . take)
   ($take! . take!) ($take-right . take-right) ($take-while . take-while)
   ($take-while! . take-while!) ($tenth . tenth) (caddr . third) ($unfold . unfold)
   ($unfold-right . unfold-right) ($unzip1 . unzip1) ($unzip2 . unzip2) ($unzip3 . unzip3)
   ($unzip4 . unzip4) ($unzip5 . unzip5) ($xcons . xcons) ($zip . zip))
  #:re-export-and-replace
  (assoc delete delete! list-copy member ($map . map) ($map . map-in-order) ($for-each . for-each)
   ($list-index . list-index)))
