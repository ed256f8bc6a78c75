#lang racket/base
(require "prompts.rkt")

(define n 12)
(define search (make-continuation-prompt-tag))
(define (fail) (abort search 0))
(define (column)
  (with-subcont search
    (λ (k)
      (let each ([i 1] [total 0])
        (if (> i n) total (each (+ i 1) (+ total (push-prompt search (k i)))))))))

(define (safe? c distance placed)
  (or (null? placed)
      (let ([q (car placed)])
        (and (not (= q c)) (not (= q (+ c distance))) (not (= q (- c distance)))
             (safe? c (+ distance 1) (cdr placed))))))

(define (place row placed)
  (if (= row n)
      1
      (let ([c (column)])
        (if (safe? c 1 placed) (place (+ row 1) (cons c placed)) (fail)))))

(displayln (push-prompt search (place 0 '())))
