;; What may and may not be in a bracket expression.
(include "regexp-spans.scm")
(for-each (lambda (pattern) (spans pattern "]-c\\é"))
          '("[]-]+" "[^]-]+" "[a-c-]+" "[--a]+" "[[.a.]-z]" "[[=c=]]" "[\\]" "[à-ü]" "[[:alpha:]-]+"
            "[a-c-e]" "[[:alpha:]-z]" "[a-[:alpha:]]" "[[=a=]-z]" "[[.ab.]]" "[[:alpha:]" "[]"))
