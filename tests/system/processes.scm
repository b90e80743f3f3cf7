;;; The environment, and other programs.

(include "../check.scm")

(setenv "SLEIGHT_A" "one=1")
(putenv "SLEIGHT_B=two")
(putenv "SLEIGHT_C=three")
(unsetenv "SLEIGHT_C")

(show (getenv "SLEIGHT_A") (getenv "SLEIGHT_B") (getenv "SLEIGHT_C") (getenv "SLEIGHT") (getenv 'a)
      (and (member "SLEIGHT_B=two" (environ)) #t) (system)
      (status:exit-val (system "test $SLEIGHT_B = two"))
      (status:exit-val (system* "sh" "-c" "exit 3")) (status:term-sig (system "exit 3"))
      (status:term-sig 9) (status:exit-val 9) (status:stop-sig #x137f) (system* "sh" 1)
      (= (getpid) (getppid)) (getpwnam "no such user") (passwd:uid (getpwnam "root"))
      (group:gid (getgrgid 0)) (equal? (gethostname) (utsname:nodename (uname)))
      (string? (setlocale LC_ALL "C")) (setlocale LC_ALL "no such locale"))
