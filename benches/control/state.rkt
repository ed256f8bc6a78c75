#lang racket/base
(require "prompts.rkt")

(define steps 5000000)
(define cell (make-continuation-prompt-tag))
(define (get) (with-subcont cell (λ (k) (λ (s) ((push-prompt cell (k s)) s)))))
(define (put s) (with-subcont cell (λ (k) (λ (_) ((push-prompt cell (k (void))) s)))))

(define (loop i)
  (if (= i 0)
      (λ (s) s)
      (begin (put (remainder (+ (* (get) 31) i) 1000003)) (loop (- i 1)))))

(displayln ((push-prompt cell (loop steps)) 1))
