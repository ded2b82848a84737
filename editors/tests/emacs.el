;;; emacs.el --- Drives Eglot through a diagnostic, a hover and a quick fix in net.py -*- lexical-binding: t -*-

(package-initialize)
(require 'ert)
(require 'eglot)
(require 'tenon)

(defun tenon-test-wait (what found)
  "Return the first non-nil value of FOUND, or fail naming WHAT."
  (let ((deadline (+ (float-time) 60)) value)
    (while (not (setq value (funcall found)))
      (when (> (float-time) deadline)
        (ert-fail (concat "gave up waiting for " what)))
      (accept-process-output nil 0.02))
    value))

(defun tenon-test-diagnostics ()
  "Do what Emacs does when it is idle, and return the diagnostics."
  (eglot--signal-textDocument/didChange)
  (flymake-start)
  (accept-process-output nil 0.1)
  (flymake-diagnostics))

(ert-deftest tenon-diagnostic-hover-and-quick-fix ()
  (find-file "net.py")
  (apply #'eglot (eglot--guess-contact))
  (let ((diagnostic (car (tenon-test-wait "a diagnostic" #'tenon-test-diagnostics)))
        hover)
    (should (string-search "576" (flymake-diagnostic-text diagnostic)))
    (should (= (line-number-at-pos (flymake-diagnostic-beg diagnostic)) 6))

    (search-forward "fc(")
    (eglot-hover-eldoc-function (lambda (text &rest _) (setq hover text)))
    (should (string-search "[32, 576]" (tenon-test-wait "a hover" (lambda () hover))))

    (let ((last-nonmenu-event ?\r)
          (completing-read-function (lambda (_prompt choices &rest _) (car (all-completions "" choices)))))
      (eglot-code-actions (point) (1+ (point)) "quickfix" t))
    (should (string-search "nn.Linear(576, 10)" (buffer-string)))
    (tenon-test-wait "the diagnostic to go" (lambda () (null (tenon-test-diagnostics))))))
