;;; Whatever can be made of the start of a zone's name counts.
(include "helpers.scm")

(for-each (lambda (zone)
            (check zone (strftime "%d %H:%M:%S %Z" (localtime 1690000000 zone))))
          '("" "XYZ" "Nowhere/Land" "ab" "VERYLONGNAME-3" "AAA+25" "AAA1:30:15" "AAA3BBB1"
            "AAA-10BBB,M10.1.0,M4.1.0/3" "AAA0BBB,J1/0,J365/25" "AAA0BBB,202/5,300"))
