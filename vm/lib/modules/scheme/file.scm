;;; R7RS: files.

(define-module (scheme file)
  #:use-module (sleight internal r7rs-io)
  #:re-export (call-with-input-file call-with-output-file open-input-file open-output-file
               with-input-from-file with-output-to-file delete-file file-exists?
               open-binary-input-file open-binary-output-file))
