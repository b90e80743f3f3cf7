;;; The procedures on ports, all of which are in the default environment too.

(define-module (ice-9 ports)
  #:re-export (current-input-port current-output-port current-error-port current-warning-port
               set-current-input-port set-current-output-port set-current-error-port port?
               input-port? output-port? file-port? port-closed? port-mode close-port
               close-input-port close-output-port eof-object? the-eof-object read-char peek-char
               unread-char unread-string char-ready? drain-input force-output flush-all-ports
               setvbuf port-encoding set-port-encoding! port-conversion-strategy
               set-port-conversion-strategy! port-filename set-port-filename! port-line
               set-port-line! port-column set-port-column! seek ftell file-position
               file-set-position truncate-file SEEK_SET SEEK_CUR SEEK_END open-file
               open-input-file open-output-file open-io-file OPEN_READ OPEN_WRITE OPEN_BOTH
               *null-device* %make-void-port call-with-port call-with-input-file
               call-with-output-file call-with-input-string call-with-output-string
               with-input-from-port with-output-to-port with-error-to-port with-input-from-file
               with-output-to-file with-error-to-file with-input-from-string with-output-to-string
               with-error-to-string fileno isatty? fdopen fdes->inport fdes->outport port->fdes
               dup->port dup->inport dup->outport duplicate-port dup->fdes dup2 fdes->ports
               move->fdes primitive-move->fdes port-for-each current-load-port
               %port-property %set-port-property! dup redirect-port port-revealed
               set-port-revealed! adjust-port-revealed! release-port-handle))
