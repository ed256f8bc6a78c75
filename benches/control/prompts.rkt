#lang racket/base
;; CDC's operators on Racket's own prompts. Applying a continuation is pushSubCont.
(provide push-prompt with-subcont abort)

(define (run thunk) (thunk))

(define-syntax-rule (push-prompt tag body)
  (call-with-continuation-prompt (λ () body) tag run))

(define-syntax-rule (abort tag body)
  (abort-current-continuation tag (λ () body)))

(define-syntax-rule (with-subcont tag receiver)
  (call-with-composable-continuation (λ (k) (abort tag (receiver k))) tag))
