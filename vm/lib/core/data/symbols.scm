;;; Conveniences for symbols and keywords.

(define (symbol . chars)
  "The symbol whose name is CHARS."
  (list->symbol chars))

(define (list->symbol chars)
  "The symbol whose name is the list CHARS."
  (string->symbol (list->string chars)))

(define (string-ci->symbol name)
  "The symbol that NAME reads as, which is in lower case if the reader is ignoring case."
  (string->symbol (if (memq 'case-insensitive (read-options)) (string-downcase name) name)))

(define (symbol-prefix-proc prefix)
  "A procedure that puts the symbol PREFIX in front of another."
  (lambda (symbol) (symbol-append prefix symbol)))

(define (keyword-like-symbol->keyword symbol)
  "The keyword for a symbol such as :name."
  (symbol->keyword (string->symbol (substring (symbol->string symbol) 1))))

(define $symbol-properties (make-weak-key-hash-table))

(define (symbol-property symbol key)
  "The property KEY of SYMBOL, or #f."
  (assoc-ref (hashq-ref $symbol-properties symbol '()) key))

(define (set-symbol-property! symbol key value)
  "Makes VALUE the property KEY of SYMBOL."
  (hashq-set! $symbol-properties symbol
              (assoc-set! (hashq-ref $symbol-properties symbol '()) key value))
  (if #f #f))

(define (symbol-property-remove! symbol key)
  "Takes the property KEY from SYMBOL."
  (hashq-set! $symbol-properties symbol
              (assoc-remove! (hashq-ref $symbol-properties symbol '()) key))
  (if #f #f))
