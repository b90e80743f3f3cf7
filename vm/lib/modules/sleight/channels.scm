;;; Channels: queues of messages between threads. A time-out here is a number of seconds to wait.

(define-module (sleight channels)
  #:export (channel-send! channel-receive! channel-receive-any! channel-select))

(define (deadline who timeout)
  (cond ((not timeout) #f)
        ((and (real? timeout) (not (nan? timeout))) (+ ($seconds-now) timeout))
        (else ($expected who "number of seconds" timeout))))

(define (checked who channel)
  (if (channel? channel) channel ($expected who "channel" channel)))

(define* (channel-send! channel message #:optional timeout)
  "Send MESSAGE once CHANNEL has room and return #t, or return #f after TIMEOUT."
  (pair? ($select-channels (list (cons (checked 'channel-send! channel) message))
                           (deadline 'channel-send! timeout))))

(define* (channel-receive! channel #:optional timeout default)
  "Return the next message of CHANNEL, or DEFAULT after TIMEOUT."
  (let ((selected ($select-channels (list (checked 'channel-receive! channel))
                                    (deadline 'channel-receive! timeout))))
    (if selected (cdr selected) default)))

(define* (channel-receive-any! channels #:optional timeout)
  "Return one of CHANNELS and its next message, or #f and #f after TIMEOUT."
  (define who 'channel-receive-any!)
  (let ((selected ($select-channels (map (lambda (channel) (checked who channel)) channels)
                                    (deadline who timeout))))
    (if selected
        (values (list-ref channels (car selected)) (cdr selected))
        (values #f #f))))

;; Each of CHOICES is a pair of an operation and a procedure of its result.
(define (choose choices timeout on-timeout)
  (let ((selected ($select-channels (map car choices) (deadline 'channel-select timeout))))
    (if selected
        ((cdr (list-ref choices (car selected))) (cdr selected))
        (on-timeout))))

;; The words that begin clauses are known by name, since programs often bind `receive' and `send'.
(define-syntax channel-select
  (lambda (form)
    (define (is? word name)
      (eq? (syntax->datum word) name))
    (define (choice clause)
      (syntax-case clause ()
        (((word channel name) body more ...)
         (and (is? #'word 'receive) (identifier? #'name))
         #'(cons (checked 'channel-select channel) (lambda (name) body more ...)))
        (((word channel message) body more ...)
         (is? #'word 'send)
         #'(cons (cons (checked 'channel-select channel) message) (lambda (_) body more ...)))
        (_ (syntax-violation 'channel-select "bad clause" form clause))))
    (define (selection clauses timeout on-timeout)
      #`(choose (list #,@(map choice clauses)) #,timeout #,on-timeout))
    (syntax-case form (else)
      ((_ clause ... (else body more ...))
       (selection #'(clause ...) 0 #'(lambda () body more ...)))
      ((_ clause ... ((word seconds) body more ...))
       (is? #'word 'timeout)
       (selection #'(clause ...) #'seconds #'(lambda () body more ...)))
      ((_ clause more ...)
       (selection #'(clause more ...) #f #f)))))
