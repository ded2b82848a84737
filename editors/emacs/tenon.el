;;; tenon.el --- Tensor shapes for Python -*- lexical-binding: t -*-

;; Version: 0.1.0
;; Package-Requires: ((emacs "27.1"))

;;; Commentary:

;; Registers Tenon's language server with Eglot and with lsp-mode.
;; Eglot runs one server for a buffer, so there Tenon takes the place of
;; any other.  lsp-mode runs it beside the others.

;;; Code:

(defgroup tenon nil
  "Tensor shapes for Python."
  :group 'python)

(defcustom tenon-command '("tenon" "server")
  "The program and arguments that start Tenon's language server."
  :type '(repeat string))

(defvar eglot-server-programs)
(declare-function lsp-register-client "ext:lsp-mode")
(declare-function lsp-stdio-connection "ext:lsp-mode")
(declare-function make-lsp-client "ext:lsp-mode")

(with-eval-after-load 'eglot
  (add-to-list 'eglot-server-programs
               (cons '(python-mode python-ts-mode)
                     (lambda (&rest _) tenon-command))))

(with-eval-after-load 'lsp-mode
  (lsp-register-client
   (make-lsp-client :server-id 'tenon
                    :new-connection (lsp-stdio-connection (lambda () tenon-command))
                    :major-modes '(python-mode python-ts-mode)
                    :add-on? t)))

(provide 'tenon)
;;; tenon.el ends here
