(export one)
(include "one.scm")
