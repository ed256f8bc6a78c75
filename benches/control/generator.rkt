#lang racket/base
(require "prompts.rkt")

(define depth 22)
(define walker (make-continuation-prompt-tag))
(define (yield x) (with-subcont walker (λ (k) (cons x k))))

(struct node (left label right))

(define (build d)
  (and (> d 0) (let ([child (build (- d 1))]) (node child d child))))

(define (walk tree)
  (and tree (begin (walk (node-left tree)) (yield (node-label tree)) (walk (node-right tree)))))

(define (consume step total)
  (if step (consume (push-prompt walker ((cdr step) (void))) (+ total (car step))) total))

(displayln (consume (push-prompt walker (walk (build depth))) 0))
