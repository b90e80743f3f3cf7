(use-modules (htmlprag))
(include "../show.scm")

(define page "<!DOCTYPE html><title>T &amp; U</title><p class=a id='b'>one<p>two<br><!-- c -->
<ul><li>x<li><b>y<i>z</b></ul><script>if (a < b) c();</script>&#955;&nbsp;<a href=\"?a=1&b\">")
(show (html->shtml page) (html->sxml-0nf page) (html->sxml-2nf page)
      (shtml->html (html->shtml page))
      (tokenize-html (open-input-string "<a b>c</a>") #t)
      (output (test-htmlprag)))
