;;; The procedures that the sweep must not call, in whichever module.

(define unsafe
  '(;; Files and directories by name.
    access? call-with-input-file call-with-output-file canonicalize-path chdir chmod chown copy-file
    delete-file file-exists? file-is-directory? link lstat mkdir mkdtemp mkstemp mkstemp! open
    open-binary-input-file open-binary-output-file open-file open-file-input-port
    open-file-input/output-port open-file-output-port open-input-file open-io-file open-output-file
    opendir readlink rename-file rmdir search-path stat symlink tmpfile truncate-file utime
    chroot mknod sync tmpnam test-begin with-error-to-file with-input-from-file with-output-to-file
    ;; Files of code.
    %search-load-path compile-file define-module* environment load load-from-path load-in-vicinity
    primitive-load primitive-load-path process-use-modules reload-module resolve-interface
    resolve-module resolve-r6rs-interface
    ;; File descriptors by number, and the standard streams.
    close dup->inport dup->outport dup->port fdes->inport fdes->outport fdopen file-position
    file-set-position fsync ftell pipe seek standard-error-port standard-input-port
    standard-output-port close-fdes dup->fdes dup2 move->fdes open-fdes port-for-each
    primitive-move->fdes read-string!/partial write-string/partial dup flock redirect-port sendfile
    tcgetpgrp tcsetpgrp
    ;; Other programs, and the state of the process.
    close-pipe open-input-output-pipe open-input-pipe open-output-pipe open-pipe open-pipe* pipeline
    execl execle execlp primitive-fork setsid waitpid nice setaffinity setegid seteuid setgid
    setgroups setpgid setpriority setrlimit setuid
    system system* environ putenv setenv unsetenv umask
    getgr getgrgid getgrnam getpw getpwnam getpwuid getgrent getpwent
    ;; Sockets, names on the network, and signals.
    accept bind connect fcntl getaddrinfo gethost gethostbyaddr gethostbyname recv! recvfrom! select
    send sendto socket socketpair
    alarm kill pause raise restore-signals setitimer sigaction
    ;; Threads, and what waits for them or interrupts them.
    call-with-new-thread cancel-thread system-async-mark join-thread make-future touch par-map
    par-for-each n-par-map n-par-for-each n-for-each-par-map lock-mutex wait-condition-variable
    thread-start! thread-sleep! thread-terminate! thread-join! mutex-lock! mutex-unlock!
    channel-send! channel-receive! channel-receive-any!
    ;; Limits, whose effects depend on time.
    call-with-time-limit call-with-time-and-allocation-limits eval-in-sandbox make-sandbox-module
    ;; The insides of the tools.
    at-exit! profile-thunk run-repl survey-file watch-expansion!
    ;; Exiting and waiting.
    emergency-exit exit getopt-long primitive-_exit primitive-exit quit sleep usleep))
